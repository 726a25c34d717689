"""The service chooser, and the controls of whichever service is chosen."""

from dataclasses import replace
from functools import cache, partial
from typing import Any

import ipywidgets as widgets

from workbench.app import parts
from workbench.app.control_widgets import bound_widget, table_upload
from workbench.app.state import State
from workbench.core.controls import Control
from workbench.core.rules import RULE_CONTROLS
from workbench.services.pool_cars.options import POOL_CARS, TITLE
from workbench.services.registry import SERVICES
from workbench.services.service import FileControl, Service

TIME_LIMITS = (2, 5, 10, 20, 30, 60, 120, 300, 600)
TIME_LIMIT = Control(
    "time_limit", "Time limit", "A longer search may save more cars", float, TIME_LIMITS, "s", advanced=True
)


def service_chooser(state: State) -> Any:
    titles = {service.title: name for name, service in SERVICES.items()} | {TITLE: POOL_CARS}
    menu = widgets.Dropdown(description="Service", options=titles)
    widgets.link((state, "service"), (menu, "value"))
    return menu


def plan_controls(state: State) -> tuple[Any, Any]:
    """Return the main controls, and the advanced ones folded away."""
    return _controls(state, advanced=False), parts.folded_lazily("Advanced", lambda: _controls(state, advanced=True))


def _controls(state: State, *, advanced: bool) -> Any:
    """A service's controls are made when it is first chosen."""
    box = parts.column(kind="stack")

    @cache
    def widgets_of(name: str) -> list[Any]:
        service = SERVICES[name]
        rules = [rule for rule in rule_controls(service) if rule.name not in service.rule_switches]
        options = [control for control in (*service.controls, TIME_LIMIT) if control.advanced == advanced]
        files = [_file(state, service, file) for file in service.files if file.advanced == advanced]
        return [
            *(_rule(state, rule) for rule in rules if rule.advanced == advanced),
            *(_option_and_its_rules(state, service, control) for control in options),
            *files,
        ]

    def update(_: object = None) -> None:
        if state.service in SERVICES:  # pool cars have a panel of their own
            box.children = widgets_of(state.service)

    state.observe(update, "service")
    update()
    return box


def rule_controls(service: Service) -> list[Control]:
    return [rule for rule in RULE_CONTROLS if rule.name in service.rules]


def _rule(state: State, control: Control) -> Any:
    def write(value: Any) -> None:
        state.rules = replace(state.rules, **{control.name: value})

    return bound_widget(state, "rules", control, lambda: getattr(state.rules, control.name), write)


def _option(state: State, service: Service, control: Control) -> Any:
    write = partial(state.set_option, service.name, control.name)
    return bound_widget(state, "options", control, lambda: state.options_of(service)[control.name], write)


def _option_and_its_rules(state: State, service: Service, control: Control) -> Any:
    """A rule that this option turns on is shown below it, while it is on."""
    option = _option(state, service, control)
    rules = [_rule(state, rule) for rule in RULE_CONTROLS if service.rule_switches.get(rule.name) == control.name]
    if not rules:
        return option

    def update(_: object = None) -> None:
        for rule in rules:
            parts.show(rule, option.value)

    option.observe(update, "value")
    update()
    return parts.column(option, *rules, kind="stack")


def _file(state: State, service: Service, file: FileControl) -> Any:
    write, label = partial(state.set_file, service.name, file.name), f"Upload {file.label.lower()}"
    upload = table_upload(
        state, "service_files", label, lambda: state.options_of(service)[file.name], write, file.columns_of
    )
    return parts.column(upload, parts.hint(f"{file.hint}. Without one: {file.unset}."))
