"""What commuters are asked to put up with."""

import math
from dataclasses import dataclass, field
from numbers import Real

from workbench.core.errors import InputError

MOST_SEATS = 8
MOST_PEOPLE_A_ROUTE = 12


def checked_number(value: object, name: str, low: float, high: float, *, whole: bool = False) -> float:
    """Return a setting as a plain number, or say what it must be."""
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    if not low <= number <= high or (whole and not number.is_integer()):
        kind = "a whole number" if whole else "a number"
        raise InputError(f"{name} must be {kind} from {low:,} to {high:,}, not {value!r}.")
    return int(number) if number.is_integer() else number


def checked_time_limit(seconds: object) -> float:
    return checked_number(seconds, "The time limit in seconds", 0, 1_000_000)


def checked_seed(seed: object) -> int:
    return int(checked_number(seed, "The seed", 0, 2**32 - 1, whole=True))


@dataclass(frozen=True)
class RideRules:
    """Limits that hold for every rider, the driver included."""

    delta_min: float = 10
    """Time shift Δ: minutes by which anyone may arrive at work late, or leave it early or late."""
    detour_pct: float = 50
    """Detour R: by how many percent a ride may outlast the direct drive."""
    seats: int = 4
    """Seats K: people in a car, driver included."""
    stop_seconds: int = 30
    """Time taken by each pickup and each drop-off."""
    strict_arrival: bool = field(default=False, kw_only=True)
    """Nobody is delivered to work more than Δ early."""
    reuse_seats: bool = field(default=False, kw_only=True)
    """A freed seat may be taken again: never more than K aboard, but up to 12 people along one route."""

    def __post_init__(self) -> None:
        for setting, name, low, high, whole in (
            ("delta_min", "The time shift in minutes", 0, 240, False),
            ("detour_pct", "The detour in percent", 0, 1000, False),
            ("seats", "The number of seats", 1, MOST_SEATS, True),
            ("stop_seconds", "The stop time in seconds", 0, 1800, True),
        ):
            object.__setattr__(self, setting, checked_number(getattr(self, setting), name, low, high, whole=whole))
        for setting in ("strict_arrival", "reuse_seats"):
            if not isinstance(getattr(self, setting), bool):
                raise InputError(f"{setting} must be True or False, not {getattr(self, setting)!r}.")


def checked_rules(rules: RideRules | None) -> RideRules:
    if not isinstance(rules, RideRules | None):
        raise InputError("The rules must be a RideRules, such as RideRules(delta_min=10, detour_pct=50, seats=4).")
    return rules or RideRules()
