"""A form for each question, made from what the question says of itself, and one for the comparison."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import ipywidgets as widgets

from workbench.app import parts
from workbench.app.control_widgets import widget_for
from workbench.app.state import State
from workbench.carpool.solve import DEFAULT_TIME_LIMIT
from workbench.core.controls import Control, with_defaults
from workbench.core.errors import InputError
from workbench.core.plan import CAR_POOLS, Plan
from workbench.services.registry import SERVICES, title_of
from workbench.study.checking import check_days
from workbench.study.comparison import compare
from workbench.study.factors import FACTOR_CONTROLS
from workbench.study.finding import Finding
from workbench.study.questions.question import AskedOf, Question, TextControl, as_typed
from workbench.study.questions.registry import QUESTIONS


@dataclass(frozen=True)
class Form:
    kind: str
    title: str
    prompt: str
    fields: list[Any]
    answer: Callable[..., Finding]
    """Takes `progress` and `stop`, and runs off the event loop."""


def comparison_form(state: State) -> Form:
    boxes = {name: widgets.Checkbox(True, description=title_of(name), indent=False) for name in SERVICES}
    sizing = widgets.Checkbox(True, description="Find the best size of shuttle", indent=False)
    seconds = widgets.FloatText(DEFAULT_TIME_LIMIT, description="Seconds for each service")
    hint = (
        "Each service keeps its settings from What is possible, such as whether shuttles keep the detour limit. "
        "Your own plans stay as they are. "
        "Costs are set under Questions."
    )

    def answer(**running: Any) -> Finding:
        options = {name: state.options_of(service) for name, service in SERVICES.items()}
        for name, given in options.items():
            unsized = {setting: value for setting, value in given.items() if setting != "seats"}
            if sizing.value and SERVICES[name].sizes(unsized):
                options[name] = unsized
        running |= {"options": options, "time_limit": seconds.value}
        (commuters, roads, rules), names = _data(state), [name for name, box in boxes.items() if box.value]
        return compare(commuters, roads, rules, services=names, factors=state.factors, **running)

    fields = [parts.hint(hint), parts.row(*boxes.values()), sizing, seconds]
    return Form(
        kind="compare", title="Compare", prompt="Which service suits these commuters?", fields=fields, answer=answer
    )


def plan_in_question(state: State, kind: str) -> Plan | None:
    """Most questions are about car pools, whichever service is shown."""
    if kind == "compare" or QUESTIONS[kind].asked_of is AskedOf.ANY_PLAN:
        return state.plan or state.latest(CAR_POOLS)
    return state.latest(CAR_POOLS)


def form_of(state: State, question: Question) -> Form:
    controls = with_defaults(question.controls, question.function)
    usual = question.usual(CAR_POOLS)
    boxes = {control.name: box_for(control, usual.get(control.name, control.default)) for control in controls}
    factor_boxes = _factor_boxes(state) if question.takes("factors") else {}

    def answer(**running: Any) -> Finding:
        service = boxes["service"].value if "service" in boxes else CAR_POOLS
        hidden = question.not_for(service)
        arguments = question.arguments(
            {each.name: None if each.name in hidden else entered_in(each, boxes[each.name]) for each in controls}
        )
        typed = {each.name: entered_in(each, factor_boxes[each.name]) for each in FACTOR_CONTROLS if factor_boxes}
        changed = {name: value for name, value in typed.items() if value != _shown_factor(state, name)}
        if question.takes("resume"):
            running["resume"] = state.scratch(question.kind)
        options = {name: value for name, value in state.options_of(SERVICES[service]).items() if name != "time_limit"}
        running |= {"options": options, "cluster_size": options.get("cluster_size")}
        return question.ask(_subject(state, question), arguments, factors=replace(state.factors, **changed), **running)

    fields = [*boxes.values(), *factor_boxes.values()]
    if "service" in boxes:
        boxes["service"].observe(lambda change: _fit_to_service(question, boxes, change.old, change.new), "value")
        fields.insert(1, parts.hint("The service keeps its other settings from What is possible."))
    return Form(kind=question.kind, title=question.title, prompt=question.prompt, fields=fields, answer=answer)


def _fit_to_service(question: Question, boxes: dict[str, Any], old: str, new: str) -> None:
    """Hide what the service does not have. Refill a list whose usual values differ, as the seats of shuttles do."""
    before, usual = question.usual(old), question.usual(new)
    for name, box in boxes.items():
        parts.show(box, name not in question.not_for(new))
        if name in usual and usual[name] != before.get(name, usual[name]):
            box.value = as_typed(usual[name], ", ")


def box_for(control: Control, value: Any) -> Any:
    """Numbers are typed here, where a plan has sliders. One that may be left out is typed as text."""
    if control.unset:
        return widgets.Text(_as_text(value), description=control.label, placeholder=control.unset)
    if control.kind in (int, float):
        number_box = widgets.IntText if control.kind is int else widgets.FloatText
        return number_box(value, description=control.label, tooltip=control.hint)
    box = widget_for(control)
    box.value = as_typed(value, ", ") if isinstance(control, TextControl) else value
    return box


def _as_text(value: Any) -> str:
    return "" if value is None else str(value)


def entered_in(control: Control, box: Any) -> Any:
    if not isinstance(box.value, str):
        return box.value
    text = box.value.strip()
    if not text and control.default is None:
        return None
    if control.kind is str:
        return text
    try:
        return control.kind(text.rstrip("%"))
    except ValueError:
        wanted = "a whole number" if control.kind is int else "a number"
        raise InputError(f"{control.label} is {text!r}. Write {wanted}, or leave it empty.") from None


def _factor_boxes(state: State) -> dict[str, Any]:
    boxes = {}
    for control in FACTOR_CONTROLS:
        label = control.label.removeprefix("The ")  # with it, the longest are cut off
        shortened = replace(control, label=label[0].upper() + label[1:])
        boxes[control.name] = box_for(shortened, _shown_factor(state, control.name))

    def fill(_: object) -> None:
        for name, box in boxes.items():
            value = _shown_factor(state, name)
            box.value = _as_text(value) if isinstance(box.value, str) else value

    state.observe(fill, "factors")
    return boxes


def _shown_factor(state: State, name: str) -> Any:
    value = getattr(state.factors, name)
    return round(value, 4) if isinstance(value, float) else value


def _subject(state: State, question: Question) -> tuple[Any, ...]:
    if question.asked_of is AskedOf.COMMUTERS:
        return _data(state)
    if question.asked_of is AskedOf.DAYS:
        return _days(state), state.roads, state.rules
    if not (plan := plan_in_question(state, question.kind)):
        raise InputError("This needs a plan. Under What is possible, choose Car pools and press Solve.")
    return (plan,)


def _data(state: State) -> tuple[Any, Any, Any]:
    if not (state.checked.commuters and state.roads):
        raise InputError("This needs trips and roads. Give them under Your people.")
    return state.commuters(), state.roads, state.rules


def _days(state: State) -> dict[str, Any]:
    if not (state.draft and state.roads):
        raise InputError("This needs roads, and a trips file with a column of dates or weekdays.")
    checked = check_days(state.draft, state.addresses, state.roads)
    if lacking := [day for day, each in checked.items() if not each.commuters]:
        raise InputError(f"Nobody can be planned on {lacking[0]}. Choose that day under Trips to see why.")
    return {day: state.hand_rules.with_pairs_in(each.commuters) for day, each in checked.items() if each.commuters}
