"""The settings of live matching, checked."""

from dataclasses import dataclass

from workbench.core.controls import checked_number
from workbench.core.errors import InputError
from workbench.core.rules import RideRules

METHODS = ("heuristic", "exact")


@dataclass(frozen=True)
class MatchingOptions:
    driver_pct: float | None = None
    notice_min: float = 30
    walk_metres: float = 400
    wait_min: float | None = None
    transfers: int = 2
    transfer_wait_min: float = 5
    negotiate: bool = False
    method: str = "heuristic"

    def __post_init__(self) -> None:
        for setting, name, high in (
            ("driver_pct", "The share who drive, in percent,", 100),
            ("notice_min", "The notice in minutes", 1440),
            ("walk_metres", "The longest walk in metres", 5000),
            ("wait_min", "The longest wait in minutes", 240),
            ("transfers", "The number of transfers", 2),
            ("transfer_wait_min", "The longest wait at a transfer, in minutes,", 240),
        ):
            if (value := getattr(self, setting)) is not None or setting not in ("driver_pct", "wait_min"):
                object.__setattr__(self, setting, checked_number(value, name, 0, high, whole=setting == "transfers"))
        if not isinstance(self.negotiate, bool):
            raise InputError(f"negotiate must be True or False, not {self.negotiate!r}.")
        if self.method not in METHODS:
            raise InputError(f"The method must be {' or '.join(METHODS)}, not {self.method!r}.")

    def wait_seconds(self, rules: RideRules) -> int:
        return round(60 * (rules.delta_min if self.wait_min is None else self.wait_min))
