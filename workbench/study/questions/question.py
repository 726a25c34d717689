"""What a question tells the command line, the app and the reports about itself."""

import inspect
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from workbench.core.controls import Control
from workbench.core.errors import InputError
from workbench.core.plan import CAR_POOLS
from workbench.study.finding import Finding
from workbench.study.questions.explanation import Explanation, Phrases


class AskedOf(Enum):
    """What a question's function takes first."""

    COMMUTERS = auto()
    """`(commuters, roads, rules)`."""
    DAYS = auto()
    """`(days, roads, rules)`, with the commuters of each day."""
    CAR_POOLS = auto()
    """`(plan)`, of car pools. The command makes the plan first."""
    SAVED_CAR_POOLS = auto()
    """`(plan)`, of car pools. The command reads the plan that people were given."""
    ANY_PLAN = auto()
    """`(plan)`, of whichever service the app shows."""


def numbers_in(text: str) -> list[Any]:
    """Read "5, 10, 15". The word "all" stands for None."""
    try:
        return [None if word == "all" else float(word) for word in re.findall(r"[^,;\s%]+", text.lower())]
    except ValueError:
        raise InputError(f"{text!r} is not a list of numbers. Write it like 5, 10, 15.") from None


@dataclass(frozen=True)
class TextControl(Control):
    """A control whose value is typed as text. Unless `read` is given, it is a list of numbers."""

    kind: type = str
    read: Callable[[str], Any] = numbers_in
    metavar: str = "LIST"
    repeatable: bool = False
    """Whether its flag may be given several times. The texts are then joined with semicolons."""


@dataclass(frozen=True, kw_only=True)
class Question:
    """One question. Storage needs no description: any finding is saved with its summary and tables."""

    kind: str
    """`finding.kind`, which also names its files."""
    title: str
    """Its button in the app."""
    prompt: str
    """The question as a planner would put it, above its form."""
    heading: str
    """Of its section in a report."""
    asked_of: AskedOf
    function: Callable[..., Finding]
    """It is also given whichever of these it takes: `cluster_size`, `method`, `factors`, `time_limit`, `seed`,
    `scheduler`, `resume`, `progress` and `stop`. If it takes `service`, it gets that service's `options`."""
    controls: tuple[Control, ...] = ()
    """Its own keyword arguments. Their defaults are the function's."""
    usual: Callable[[str], Mapping[str, Any]] = lambda service: {}
    """For a service's name: what the form starts with, and what the command uses when it is given none of it."""
    not_for: Callable[[str], Collection[str]] = lambda service: ()
    """For a service's name: the controls that do not apply to it, which the form hides."""
    explain: Callable[[Finding, Phrases], Explanation]
    prints_table: bool = False
    """Whether the terminal shows the explanation's table too."""
    notices: Callable[[Finding], Iterable[str]] | None = None
    """Lines for the terminal, where each person in `finding.people` must be told something."""
    who_takes_part: str = "Everyone is assumed to take part."
    varies_rules: bool = False
    """Whether it tries other ride rules, so that no one set can be stated."""

    def takes(self, name: str) -> bool:
        """Tell whether the function has this parameter."""
        return name in inspect.signature(self.function).parameters

    def arguments(self, entered: Mapping[str, Any]) -> dict[str, Any]:
        """Turn the values of flags or of a form into keyword arguments. None stands for a value not given."""
        given = {
            control.name: control.read(value) if isinstance(control, TextControl) else value
            for control in self.controls
            if (value := entered[control.name]) is not None
        }
        service = given.get("service", CAR_POOLS)
        usual = self.usual(service)
        if given.keys().isdisjoint([*usual, *self.not_for(service)]):
            given |= usual
        return given

    def ask(self, subject: Iterable[Any], arguments: Mapping[str, Any], **offered: Any) -> Finding:
        """Call the function with what it is asked of, its own arguments, and whatever it takes of `offered`."""
        own = {control.name for control in self.controls}
        taken = {name: value for name, value in offered.items() if self.takes(name) and name not in own}
        return self.function(*subject, **taken, **arguments)


def as_typed(values: Iterable[Any] | None, separator: str) -> str:
    """Write a list as `numbers_in` reads it."""
    return separator.join("all" if value is None else str(value) for value in values or ())
