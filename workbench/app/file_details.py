"""The form for what a planner may say about a trips file, a topic at a time."""

from functools import cache, partial
from typing import Any, NamedTuple

import ipywidgets as widgets
from markupsafe import Markup

from workbench.app import parts
from workbench.app.control_widgets import table_upload
from workbench.app.state import State
from workbench.trips import FIELDS, ColumnsNeededError, DayNeededError, guess_columns
from workbench.trips.options import READ_CONTROLS, TABLES

ABSENT = "(not in this file)"
OPTIONS_BY_TOPIC = {
    "Home": ("homes",),
    "Work": ("work", "sites"),
    "Hours": ("arrive", "leave", "profile"),
    "Travel": (),
    "Person": (),
    "Other": ("crs",),
}


class Topic(NamedTuple):
    title: str
    usual: tuple[str, ...]
    rare: tuple[str, ...]
    """Fields that stay folded away unless the file has them."""
    options: tuple[str, ...] = ()


def topics() -> list[Topic]:
    def fields_of(title: str, *, usual: bool) -> tuple[str, ...]:
        return tuple(name for name, field in FIELDS.items() if field.topic == title and field.usual == usual)

    return [
        Topic(title=title, usual=fields_of(title, usual=True), rare=fields_of(title, usual=False), options=options)
        for title, options in OPTIONS_BY_TOPIC.items()
    ]


def details_form(state: State) -> Any:
    """While the file cannot be read, the topics that would mend it are shown; the rest wait to be asked for."""
    all_topics, whole, grid = topics(), parts.fold_toggle("Change how it is read"), parts.column(kind="topics")
    box_of = cache(partial(_topic_box, state))
    pinned: set[Topic] = set()

    def update(_: object = None) -> None:
        error = state.checked.error
        if isinstance(error, ColumnsNeededError):
            pinned.update(topic for topic in all_topics if set(error.fields) & {*topic.usual, *topic.rare})
        elif not error or isinstance(error, DayNeededError):
            pinned.clear()
        elif not pinned:
            pinned.update(all_topics)
        grid.children = [box_of(topic) for topic in all_topics if whole.value or topic in pinned]

    whole.observe(update, "value")
    state.observe(update, "checked")
    update()
    return parts.column(whole, grid)


def _topic_box(state: State, topic: Topic) -> Any:
    menus = {field: widgets.Dropdown(description=FIELDS[field].label) for field in (*topic.usual, *topic.rare)}
    more = parts.folded(f"More {topic.title.lower()} columns", *(menus[field] for field in topic.rare))
    parts.show(more, topic.rare)

    def choose(field: str, header: str) -> None:
        state.choose_column(field, None if header == ABSENT else header)

    def update(_: object = None) -> None:
        if draft := state.draft:
            review, error = state.checked.review, state.checked.error
            chosen = review.columns if review else {**guess_columns(draft.table), **draft.options.columns}
            asked = error.fields if isinstance(error, ColumnsNeededError) else ()
            headers = [ABSENT, *draft.table.cells.columns]
            for field, menu in menus.items():
                known = chosen.get(field) in headers and field not in asked
                parts.offer(menu, headers, chosen[field] if known else ABSENT)
            more.toggle.value |= any(chosen.get(field) or field in asked for field in topic.rare)

    def fold_for_new_file(change: Any) -> None:
        if change.old and change.new and change.old.table is not change.new.table:
            more.toggle.value = False

    for field, menu in menus.items():
        parts.on_choice(menu, partial(choose, field))
    state.observe(update, "checked")
    state.observe(fold_for_new_file, "draft")
    update()
    options = [(_table_upload if name in TABLES else _text_box)(state, name) for name in topic.options]
    title = parts.html(Markup("<h3>{}</h3>").format(topic.title))
    return parts.column(title, *(menus[field] for field in topic.usual), more, *options, kind="topic")


def _text_box(state: State, name: str) -> Any:
    control = READ_CONTROLS[name]
    box = widgets.Text(description=control.label, placeholder=control.hint, continuous_update=False)

    def enter(change: Any) -> None:
        text = change.new.strip() or None
        if state.draft and text != getattr(state.draft.options, name):
            state.read_with(**{name: text})

    def update(_: object = None) -> None:
        box.value = (state.draft and getattr(state.draft.options, name)) or ""

    update()
    box.observe(enter, "value")
    state.observe(update, "draft")
    return box


def _table_upload(state: State, name: str) -> Any:
    def read() -> Any:
        return state.draft and getattr(state.draft.options, name)

    return table_upload(state, "draft", READ_CONTROLS[name].label, read, lambda new: state.read_with(**{name: new}))
