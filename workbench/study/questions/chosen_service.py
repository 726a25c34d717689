"""The service that a sweep or a week plans, with its own settings."""

import re
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from workbench.core.commuters import Commuters
from workbench.core.controls import Control
from workbench.core.errors import InputError
from workbench.core.plan import CAR_POOLS, Plan
from workbench.core.rules import RideRules, checked_time_limit
from workbench.core.travel import TravelSource
from workbench.services.registry import SERVICES, title_of
from workbench.services.service import Service
from workbench.study.comparison import check_service_names
from workbench.study.questions.series import seconds_for

AXES = ("delta_min", "detour_pct", "seats", "cluster_size")
"""The settings that several services have, and that a sweep can vary."""
AXIS_WORDS = dict(zip(AXES, ("time shift", "detour", "seats", "neighbourhood size"), strict=True))
SERVICE = Control(
    "service", "What to plan", "The service to plan", str, tuple(SERVICES), words=tuple(map(title_of, SERVICES))
)
SWITCHES = {"yes": True, "true": True, "no": False, "false": False}


@dataclass(frozen=True)
class ChosenService:
    """A setting is one of the service's own if it has a control of that name, and otherwise a ride rule."""

    service: Service
    rules: RideRules
    options: Mapping[str, Any]
    """Every one of its own settings."""

    @classmethod
    def of(cls, name: str, rules: RideRules, options: Mapping[str, Any] | None = None) -> "ChosenService":
        check_service_names([str(name)])
        if not isinstance(options, Mapping | None):
            raise InputError('The options must be a dict of the service\'s own settings, such as {"seats": 8}.')
        service = SERVICES[name]
        usual = {control.name: service.default(control.name) for control in (*service.controls, *service.files)}
        chosen = cls(service, rules, usual)
        for setting in options or {}:
            chosen.control(setting)
        return chosen.with_settings(options or {})

    @property
    def is_car_pools(self) -> bool:
        return self.service.name == CAR_POOLS

    @property
    def searches(self) -> bool:
        """A search has a plan whenever it is stopped. A simulation must reach the end of its day."""
        return self.service.takes("iterations")

    def has(self, name: str) -> bool:
        return name in self.options or name in self.service.rules_kept(self.options)

    def value(self, name: str) -> Any:
        """Seats of its own that are left unset are those of the ride rules."""
        own = self.options.get(name)
        return getattr(self.rules, name, None) if own is None else own

    def control(self, name: str) -> Control:
        for control in (*self.service.controls, *self.service.files):
            if control.name == name:
                return control
        raise InputError(
            f"The service {self.service.name!r} has no setting {name!r} of its own. It has: {', '.join(self.options)}."
        )

    def require(self, name: str) -> None:
        if not self.has(name) and (switch := self.service.rule_switches.get(name)):
            raise InputError(
                f"The service {self.service.name!r} keeps the {AXIS_WORDS.get(name, name)} only with its setting "
                f"{switch}. Turn that on, or leave out {name}."
            )
        if not self.has(name):
            others = [other for other in SERVICES if ChosenService.of(other, self.rules).has(name)]
            called = f"{AXIS_WORDS[name]} ({name})" if name in AXIS_WORDS else f"setting {name}"
            raise InputError(
                f"The service {self.service.name!r} has no {called}. "
                f"Leave it out, or choose a service that has it: {', '.join(others)}."
            )

    def with_settings(self, settings: Mapping[str, Any]) -> "ChosenService":
        """Change some rules or settings of its own, and check them all."""
        own = {name: value for name, value in settings.items() if name in self.options}
        options = {**self.options, **own}
        for name in settings:
            replace(self, options=options).require(name)
        rules = replace(self.rules, **{name: value for name, value in settings.items() if name not in own})
        self.service.check(**options, **({"iterations": None} if self.searches else {}))
        return replace(self, rules=rules, options=options | {name: self._plain(name, own[name]) for name in own})

    def _plain(self, name: str, value: Any) -> Any:
        """A list of numbers arrives as floats or as NumPy's, and a study stores plain ones."""
        kind = self.control(name).kind
        return kind(value) if kind in (int, float) and value is not None else value

    def seconds_each(self, time_limit: float | None, people: int) -> float:
        if time_limit is None and not self.searches:
            return self.service.default("time_limit")
        return checked_time_limit(seconds_for(time_limit, people))

    def check_scheduler(self, scheduler: str | None) -> None:
        """Other services need people's needs and the roads themselves, which stay on this machine."""
        if scheduler and not self.is_car_pools:
            raise InputError("Only car pools can be planned on a cluster. Leave out the scheduler.")

    def plan(
        self, commuters: Commuters, roads: TravelSource, seconds: float, seed: int, stops: Sequence[threading.Event]
    ) -> Plan:
        run = {"time_limit": seconds, "seed": seed, "stop": _AnyStop(stops)}
        return self.service.plan(commuters, roads, self.rules, **self.options, **run)

    def summary(self) -> dict[str, Any]:
        """For a finding's summary. Free text and files are left out, as a depot could be someone's home."""
        settings = {name: self.value(name) for name in AXES if self.has(name)}
        for control in self.service.controls:
            value, is_free_text = self.options[control.name], control.kind is str and not control.steps
            if value != self.service.default(control.name) and not is_free_text:
                settings[control.name] = value
        return {"service": self.service.name, "settings": settings}

    def read_options(self, texts: Sequence[str]) -> dict[str, Any]:
        """Read its own settings from texts such as "walk-metres=300"."""
        options = {}
        for text in texts:
            if not (parts := re.fullmatch(r"\s*-*([\w-]+)\s*=(.*)", text, re.DOTALL)):
                raise InputError(f"{text!r} is not a setting. Write it like walk_metres=300.")
            control = self.control(parts[1].replace("-", "_"))
            options[control.name] = _read_value(control, parts[2].strip())
        return options


def _read_value(control: Control, text: str) -> Any:
    if not text and control.unset:
        return None
    try:
        return SWITCHES[text.lower()] if control.kind is bool else control.kind(text)
    except (KeyError, ValueError):
        wanted = {bool: "yes or no", int: "a whole number", float: "a number"}[control.kind]
        raise InputError(f"{control.name} is {text!r}. Write {wanted}.") from None


class _AnyStop(threading.Event):
    """A service takes one event, and a series has two: Stop and Ctrl-C."""

    def __init__(self, stops: Sequence[threading.Event]) -> None:
        super().__init__()
        self._stops = stops

    def is_set(self) -> bool:
        return any(stop.is_set() for stop in self._stops)
