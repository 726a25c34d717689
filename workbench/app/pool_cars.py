"""Pool cars as a service to plan. They have tables of their own, and their answer is a finding."""

import math
import threading
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import pandas as pd

from workbench.app import parts
from workbench.app.control_widgets import bound_widget
from workbench.app.controls import DownloadButton, UploadButton
from workbench.app.jobs import Job, on_this_loop
from workbench.app.plan_controls import TIME_LIMITS
from workbench.app.state import State
from workbench.core.controls import Control
from workbench.core.errors import RowProblem
from workbench.services.pool_cars.options import DEFAULT_TIME_LIMIT, FLEET, KINDS, MODE_TITLES, SETTINGS, TABLES
from workbench.services.pool_cars.reading.cells import amounts
from workbench.services.pool_cars.reading.columns import TITLES
from workbench.services.pool_cars.reading.sheets import find_tables
from workbench.study.finding import Finding
from workbench.study.pool_cars import SAMPLES, TEMPLATES, digest, plan_pool_cars
from workbench.study.sample import is_sample
from workbench.tables import Upload, open_table
from workbench.views.exports.spreadsheets import xlsx_bytes
from workbench.views.reports.findings import assumed, section_of
from workbench.views.reports.report import write_report

TIME_LIMIT = Control(
    "time_limit",
    "Time limit",
    "For the whole solve",
    float,
    TIME_LIMITS,
    "s",
    advanced=True,
    default=DEFAULT_TIME_LIMIT,
)
MODE = "pool-cars-mode"
"""The key of `State.options` that holds the mode. Each mode's own options are under its kind of finding."""
ROWS_SHOWN = 10


class PoolCarsPanel:
    def __init__(self, state: State) -> None:
        self._state, self._reading, self._drawing, self._stop = state, Job(), Job(), threading.Event()
        self._job, self._shown = Job(), object()
        self._modes = widgets.Dropdown(
            description="Question", options={title: mode for mode, title in MODE_TITLES.items()}
        )
        self._modes.value = self._mode
        self._modes.observe(lambda change: state.set_option(MODE, "mode", change.new), "value")
        self._widgets = {
            mode: [self._widget(mode, each) for each in (*SETTINGS[mode], TIME_LIMIT)] for mode in SETTINGS
        }
        self._main, self._advanced = parts.column(kind="stack"), parts.column()
        self._solve, self._halt = parts.button("Solve", self._start, primary=True), parts.button("Stop", self._end)
        self._tables, self._lacking, self._outdated = parts.html(), parts.html(), parts.html()
        self._answer = parts.styled(parts.html(), "finding", "scrolling")
        self._forget = parts.button("Remove tables", lambda: setattr(state, "pool_tables", {}))
        blanks = [
            DownloadButton("Template", "pool-cars-template.xlsx", partial(_write_workbook, TEMPLATES)),
            DownloadButton("Sample", "pool-cars-sample.xlsx", partial(_write_workbook, SAMPLES)),
        ]
        self._downloads = [
            DownloadButton(
                "Report", "pool-cars.html", lambda path: write_report(self._finding, path, units=state.units)
            ),
            DownloadButton("Lists (Excel)", "pool-cars.xlsx", self._write_lists),
        ]
        controls = [
            self._modes,
            self._tables,
            parts.row(UploadButton("Upload", self._reading, self._read), *blanks, self._forget),
            *(parts.status(job) for job in (self._reading, *(button.job for button in blanks))),
            self._main,
            parts.column(parts.row(self._solve, self._halt, kind="even"), self._lacking),
            parts.row(*self._downloads),
            *(parts.status(button.job) for button in self._downloads),
            parts.folded("Advanced", self._advanced),
        ]
        statuses = parts.status(self._job), parts.status(self._drawing)
        self.parts = controls, parts.column(*statuses, self._outdated, self._answer, kind="result")
        state.observe(self._update, ["options", "findings", "pool_tables", "roads", "units", "factors"])
        state.observe(self._abandon, ["roads", "replaced"])
        self._job.observe(self._update, "busy")
        self._update()

    @property
    def _mode(self) -> str:
        return self._state.options.get(MODE, {}).get("mode", FLEET)

    @property
    def _finding(self) -> Any:
        return self._state.findings.get(KINDS[self._mode])

    def _value(self, mode: str, control: Control) -> Any:
        """An amount with no slider is kept as it was typed."""
        default = control.default
        if _is_typed(control):
            default = "" if default is None else f"{default:g}"
        return self._state.options.get(KINDS[mode], {}).get(control.name, default)

    def _widget(self, mode: str, control: Control) -> tuple[bool, Any]:
        shown = replace(control, kind=str, hint=control.unset or control.hint) if _is_typed(control) else control
        read, write = partial(self._value, mode, control), partial(self._state.set_option, KINDS[mode], control.name)
        return control.advanced, bound_widget(self._state, "options", shown, read, write)

    def _options(self) -> dict[str, Any]:
        values = ((control, self._value(self._mode, control)) for control in SETTINGS[self._mode])
        return {control.name: _amount(control, value) if _is_typed(control) else value for control, value in values}

    def _read(self, upload: Upload) -> None:
        def keep(tables: dict[str, Any]) -> None:
            self._state.pool_tables = self._state.pool_tables | tables

        self._reading.start(f"Reading {upload.name}", lambda: find_tables(upload), keep)

    def _start(self) -> None:
        state, mode, options = self._state, self._mode, self._options()
        self._stop = stop = threading.Event()

        @on_this_loop
        def show(progress: Any) -> None:
            if self._job.busy and stop is self._stop:
                self._job.busy = progress.stage

        options |= {"time_limit": self._value(mode, TIME_LIMIT), "factors": state.factors, "skip_problems": True}
        work = partial(plan_pool_cars, state.pool_tables or None, state.roads, mode=mode, **options)
        self._job.start("Reading the tables", lambda: work(progress=show, stop=stop), state.keep_finding)

    def _end(self) -> None:
        self._stop.set()

    def _abandon(self, _: object) -> None:
        """Other roads, or another study: a solve that is running no longer belongs here."""
        self._end()
        self._job.cancel()

    def _update(self, _: object = None) -> None:
        state, mode, finding, busy = self._state, self._mode, self._finding, bool(self._job.busy)
        tables, self._modes.value = state.pool_tables, mode
        self._main.children = [widget for advanced, widget in self._widgets[mode] if not advanced]
        self._advanced.children = [widget for advanced, widget in self._widgets[mode] if advanced]
        sample, missing = not tables and is_sample(state.roads), [kind for kind in TABLES[mode] if kind not in tables]
        given = [f"{TITLES[kind]}: {tables[kind].name}." for kind in TABLES[mode] if kind in tables]
        self._tables.value = parts.note("The sample town's made-up bookings." if sample else " ".join(given))
        lacking = "" if state.roads else "First choose roads, under Your people."
        if missing and not sample:
            lacking = f"Upload {' and '.join(TITLES[kind].lower() for kind in missing)}: a file each, or one workbook."
        self._lacking.value = parts.note(lacking, "caution")
        self._solve.disabled, self._halt.disabled = busy or bool(lacking), not busy
        for widget, wanted in ((self._forget, tables), *((button, finding) for button in self._downloads)):
            parts.show(widget, wanted)
        changed = " and ".join(self._changes(finding)) if finding and not busy else ""
        text = f"The {changed} have changed since this plan was made. Solve to bring it up to date."
        self._outdated.value = parts.note(changed and text, "caution")
        if self._shown != (shown := (finding, state.units)):
            self._shown = shown
            self._drawing.start("", lambda: _html(*shown), lambda html: setattr(self._answer, "value", html))

    def _changes(self, finding: Finding) -> list[str]:
        state, summary = self._state, finding.summary
        # A finding that was saved before an option existed was made with its default.
        made_with = {control.name: control.default for control in SETTINGS[self._mode]} | summary.options
        changes = {
            "tables": summary.basis != digest(state.pool_tables, self._mode),
            "roads": finding._roads is not None and finding._roads is not state.roads,
            "settings": made_with != self._options(),
        }
        return [name for name, changed in changes.items() if changed]

    def _write_lists(self, path: Path) -> None:
        tables = {"zones": self._finding.table} | self._finding.tables
        path.write_bytes(xlsx_bytes({name: table.astype(object).fillna("") for name, table in tables.items()}))


def _is_typed(control: Control) -> bool:
    return control.kind is float and not control.steps


def _amount(control: Control, text: str) -> float | str | None:
    """What cannot be read is passed on as it is, to be refused by name."""
    value = float(amounts(pd.Series([text]), large=bool(control.unset)).iloc[0])
    return (text.strip() or None) if math.isnan(value) else value


def _write_workbook(files: Mapping[str, Path], path: Path) -> None:
    path.write_bytes(xlsx_bytes({TITLES[kind]: open_table(file).cells for kind, file in files.items()}))


def _html(finding: Finding | None, units: str) -> str:
    if not finding:
        return parts.note("Cars that staff borrow for errands. Press Solve, and the plan appears here.", "empty")
    section, left_out = section_of(finding, units), finding.tables["left_out"]
    lines = [str(RowProblem(*problem)) for _, *problem in left_out.head(ROWS_SHOWN).itertuples(index=False)]
    named = [f"{TITLES[kind]}: {line}" for kind, line in zip(left_out["table"], lines, strict=False)]
    if len(left_out) > ROWS_SHOWN:
        named.append(f"And {len(left_out) - ROWS_SHOWN:,} more, in the Excel lists.")
    problems = parts.note("\n".join(named), "caution")
    return problems + parts.note(section.lead, "lead") + section.html + parts.note(assumed(finding))
