"""Widgets from `Control`s."""

from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as widgets

from workbench.app import parts
from workbench.app.controls import Slider, UploadButton
from workbench.app.jobs import Job
from workbench.app.state import State
from workbench.core.controls import Control, value_text
from workbench.tables import Table, Upload, open_table


def bound_widget(
    state: State, trait: str, control: Control, read: Callable[[], Any], write: Callable[[Any], None]
) -> Any:
    """Keep a widget and one value of the state equal."""
    widget = widget_for(control)
    widget.value = read()
    state.observe(lambda _: setattr(widget, "value", read()), trait)
    widget.observe(lambda change: write(change.new) if change.new != read() else None, "value")
    return widget


def table_upload(
    state: State,
    trait: str,
    label: str,
    read: Callable[[], Table | None],
    write: Callable[[Table | None], object],
    check: Callable[[Table], object] = lambda table: None,
) -> Any:
    """Return a button that uploads one table of the state, with the name of the one in use and a way to remove it."""
    opening, in_use, forget = Job(), parts.html(), parts.button("Remove", lambda: write(None))

    def checked(upload: Upload) -> Table:
        check(table := open_table(upload))
        return table

    def update(_: object = None) -> None:
        table = read()
        in_use.value = parts.note(table.name if table else "")
        parts.show(forget, table)

    state.observe(update, trait)
    update()
    button = UploadButton(
        label, opening, lambda file: opening.start(f"Reading {file.name}", partial(checked, file), write)
    )
    return parts.column(parts.row(button, in_use, forget), parts.status(opening))


def widget_for(control: Control) -> Any:
    """Return a tick box, a slider, a menu or a text box. The caller sets its `value`."""
    if control.kind is bool:
        return widgets.Checkbox(description=control.label, indent=False, tooltip=control.hint)
    if control.kind is not str:
        return Slider(control.label, control.hint, control.steps, partial(value_text, control))
    if control.steps:
        return widgets.Dropdown(
            description=control.label,
            options=[(value_text(control, step), step) for step in control.steps],
            tooltip=control.hint,
        )
    return widgets.Text(description=control.label, placeholder=control.hint, tooltip=control.hint)
