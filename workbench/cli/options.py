"""Groups of options that several commands share."""

import functools
import inspect
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, is_dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Option

from workbench.carpool.solve import DEFAULT_TIME_LIMIT
from workbench.core.errors import InputError
from workbench.core.rules import RideRules

RULES, RUN = "Ride rules", "Solving and results"


def with_option_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Let a command take dataclasses, whose fields typer then sees as options."""
    flat = [parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in _leaves(command)]

    @functools.wraps(command)
    def flat_command(**options: Any) -> None:
        _call(command, options)

    flat_command.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    flat_command.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return flat_command


def _leaves(function: Any) -> Iterator[inspect.Parameter]:
    for parameter in inspect.signature(function).parameters.values():
        yield from _leaves(parameter.annotation) if is_dataclass(parameter.annotation) else [parameter]


def _call(function: Any, options: dict[str, Any]) -> Any:
    parameters = inspect.signature(function).parameters.items()
    return function(
        **{
            name: _call(p.annotation, options) if is_dataclass(p.annotation) else options[name]
            for name, p in parameters
        }
    )


@dataclass(frozen=True)
class RuleOptions:
    delta: Annotated[float, Option(help="Time shift Δ, in minutes.", rich_help_panel=RULES)] = RideRules.delta_min
    detour: Annotated[float, Option(help="Detour R, in percent.", rich_help_panel=RULES)] = RideRules.detour_pct
    seats: Annotated[int, Option(help="Seats K, driver included.", rich_help_panel=RULES)] = RideRules.seats
    stop_seconds: Annotated[int, Option(help="Time for each stop.", rich_help_panel=RULES)] = RideRules.stop_seconds
    strict_arrival: Annotated[
        bool, Option("--strict-arrival", help="Nobody reaches work more than Δ early.", rich_help_panel=RULES)
    ] = False
    reuse_seats: Annotated[
        bool, Option("--reuse-seats", help="A freed seat may be taken again on the way.", rich_help_panel=RULES)
    ] = False

    def rules(self) -> RideRules:
        return RideRules(
            self.delta,
            self.detour,
            self.seats,
            self.stop_seconds,
            strict_arrival=self.strict_arrival,
            reuse_seats=self.reuse_seats,
        )


@dataclass(frozen=True)
class RunOptions:
    time_limit: Annotated[float, Option(help="Seconds for the whole solve.", rich_help_panel=RUN)] = DEFAULT_TIME_LIMIT
    seed: Annotated[int, Option(help="Seed of the random choices.", rich_help_panel=RUN)] = 0
    out: Annotated[Path, Option(help="Folder for the results.", rich_help_panel=RUN)] = Path("out")
    units: Annotated[Literal["km", "miles"], Option(help="Units of distance.", rich_help_panel=RUN)] = "km"

    def check_folder(self) -> None:
        """Fail before the solve rather than after it."""
        try:
            self.out.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=self.out).close()
        except OSError as error:
            raise InputError(
                f"Cannot write to {self.out} ({error.strerror}). Give another folder with --out."
            ) from None
