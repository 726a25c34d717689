"""What a service tells the command line, the app and the reports about itself."""

import hashlib
import inspect
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from workbench.core.controls import Control
from workbench.core.plan import Plan
from workbench.core.summary import Summary, VehicleSummary
from workbench.tables import Table

Distance = Callable[[float], str]
"""Writes metres in the reader's units."""


class Exhibit(NamedTuple):
    """A titled table of a report, with its cells already in words."""

    title: str
    lead: str
    table: pd.DataFrame


@dataclass(frozen=True)
class Account:
    """A plan in plain words. It goes into shared reports, so it names no one."""

    headline: str
    proof: str
    """How good the plan is proved to be, or that nothing is proved."""
    figures: Sequence[tuple[str, str]] = ()
    """Beyond those that every service has."""
    assumptions: Sequence[tuple[str, str]] = ()
    cautions: Sequence[str] = ()
    exhibits: Sequence[Exhibit] = ()
    participation: Sequence[tuple[str, str]] = (
        ("Taking part", "everyone is assumed to take part"),
        ("Driving alone", "the comparison is with every trip driven alone by the fastest way, at its wanted time"),
    )
    """The assumptions that come first: who takes part, and what the plan is compared with."""


class ServiceWords(NamedTuple):
    """What maps and tables call things."""

    vehicle: str = "Vehicle"
    all_vehicles: str = "Vehicles and cars"
    planned: str = "Planned"


@dataclass(frozen=True, kw_only=True)
class FileControl(Control):
    """A further table that a service reads. It is a flag of the command, and an upload in the app."""

    columns_of: Callable[[Table], Mapping[str, str]]
    """Says which header each field is read from, or raises an `InputError`."""

    @property
    def digest_key(self) -> str:
        return f"{self.name}_digest"

    def digest(self, table: Table | None) -> str | None:
        """Of the cells in use. A plan keeps it in its settings, so that the app can tell when the table has changed."""
        if table is None:
            return None
        cells = [(name, table.cells[header].tolist()) for name, header in sorted(self.columns_of(table).items())]
        return hashlib.blake2b(json.dumps(cells).encode(), digest_size=12).hexdigest()


@dataclass(frozen=True, kw_only=True)
class Service:
    name: str
    """As in `plan.service`."""
    title: str
    plan: Callable[..., Plan]
    """Takes `(commuters, roads, rules, *, <controls>, time_limit, seed, progress, stop)`, all with defaults.

    It may also take `iterations` and `scheduler`, which become flags, and `start`, which gets the app's last plan.
    """
    check: Callable[..., object] = lambda **settings: None
    """Takes the controls as keywords, with `iterations` if `plan` does, and refuses bad ones before a file is read."""
    describe: Callable[[Plan[Any], Distance], Account]
    cut_short: Callable[[Plan[Any]], str] = lambda plan: ""
    """Says what the time limit left undone, if that could decide the plan's row in a comparison."""
    summary_type: type[Summary] = VehicleSummary
    older_figures: Mapping[str, Any] = field(default_factory=dict)
    """The value of each figure in a study that was saved before the summary had it."""
    older_settings: Mapping[str, Any] = field(default_factory=dict)
    """Likewise, the value of each control before the service had it."""
    rules: tuple[str, ...]
    """The fields of `RideRules` that it keeps."""
    rule_switches: Mapping[str, str] = field(default_factory=dict)
    """For a rule that it keeps only on request, the control that turns it on."""
    peoples_rules: tuple[str, ...] = ()
    """The kinds of people's own rules that it keeps, of those in `core.peoples_rules.RULE_WORDS`."""
    controls: tuple[Control, ...]
    files: tuple[FileControl, ...] = ()
    """Further tables that `plan` and `check` take, each of kind `Path`."""
    sizes: Callable[[Mapping[str, Any]], Sequence[int]] = lambda given: ()
    """The seats that a comparison tries, from the settings that it was given. With none, it makes one plan."""
    guarantees_ride_home: bool
    paid_drivers: bool = False
    refuses_trips: bool = True
    """Whether being unserved is ordinary, and means driving alone. If not, only those with no car can be left out."""
    words: ServiceWords = field(default_factory=ServiceWords)
    tables: tuple[str, ...] = ()
    """The names that `plan.tables` may hold, so that their files can be checked before the solve."""

    def takes(self, name: str) -> bool:
        return name in inspect.signature(self.plan).parameters

    def rules_kept(self, settings: Mapping[str, Any]) -> list[str]:
        switches = self.rule_switches
        return [rule for rule in self.rules if rule not in switches or settings.get(switches[rule])]

    def default(self, name: str) -> Any:
        return inspect.signature(self.plan).parameters[name].default
