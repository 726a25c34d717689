"""Forms for what a planner may say about a trips file."""

from functools import partial
from typing import Any

import ipywidgets as widgets

from workbench.app import parts
from workbench.app.controls import UploadButton
from workbench.app.jobs import Job
from workbench.app.state import State
from workbench.tables import Upload, open_table
from workbench.trips import FIELDS, guess_columns

ABSENT = "(not in this file)"
TEXTS = {
    "work": ("Everyone's workplace", "address, or latitude, longitude"),
    "arrive": ("Everyone arrives", "08:30"),
    "leave": ("Everyone leaves", "17:00"),
    "profile": ("Or draw hours from", "office"),
    "crs": ("Coordinate system", "EPSG:27700"),
}
TABLES = {"sites": "Upload a table of sites", "homes": "Upload a list of homes"}


def columns_form(state: State) -> Any:
    menus = {field: widgets.Dropdown(description=label) for field, label in FIELDS.items()}

    def choose(field: str, header: str) -> None:
        state.read_with(columns={**state.draft.options.columns, field: None if header == ABSENT else header})

    def update(_: object = None) -> None:
        if draft := state.draft:
            review = state.checked.review
            chosen = review.columns if review else {**guess_columns(draft.table), **draft.options.columns}
            headers = [ABSENT, *draft.table.cells.columns]
            for field, menu in menus.items():
                parts.offer(menu, headers, chosen.get(field) if chosen.get(field) in headers else ABSENT)

    for field, menu in menus.items():
        parts.on_choice(menu, partial(choose, field))
    state.observe(update, "checked")
    update()
    return parts.column(*menus.values(), kind="fields")


def details_form(state: State) -> Any:
    boxes = {
        name: widgets.Text(description=label, placeholder=f"e.g. {example}", continuous_update=False)
        for name, (label, example) in TEXTS.items()
    }
    opening, tables = Job(), parts.html()
    forget = parts.button("Remove these tables", lambda: state.read_with(**dict.fromkeys(TABLES)))

    def enter(name: str, change: Any) -> None:
        text = change.new.strip() or None
        if state.draft and text != getattr(state.draft.options, name):
            state.read_with(**{name: text})

    def read(name: str, upload: Upload) -> None:
        opening.start(f"Reading {upload.name}", partial(open_table, upload), lambda new: state.read_with(**{name: new}))

    def update(_: object = None) -> None:
        if draft := state.draft:
            for name, box in boxes.items():
                box.value = getattr(draft.options, name) or ""
            given = {name: table.name for name in TABLES if (table := getattr(draft.options, name))}
            tables.value = parts.note("; ".join(f"{name} from {file}" for name, file in given.items()))
            parts.show(forget, given)

    for name, box in boxes.items():
        box.observe(partial(enter, name), "value")
    state.observe(update, "draft")
    update()
    uploads = [UploadButton(label, opening, partial(read, name)) for name, label in TABLES.items()]
    return parts.column(
        parts.column(*boxes.values(), kind="fields"), parts.row(*uploads, tables, forget), parts.status(opening)
    )
