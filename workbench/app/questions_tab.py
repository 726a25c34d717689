"""The Questions and Compare tabs: a form, its answer and its downloads."""

import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from workbench.app import parts
from workbench.app.controls import DownloadButton
from workbench.app.jobs import Job, on_this_loop
from workbench.app.pinned_runs import pinned_runs
from workbench.app.planner import Planner
from workbench.app.question_forms import Form, comparison_form, form_of, plan_in_question
from workbench.app.state import State
from workbench.core.disk.files import write_text
from workbench.study.finding import Finding
from workbench.study.questions.registry import QUESTIONS
from workbench.views.exports.outputs import FINDING_TABLES
from workbench.views.exports.spreadsheets import csv_text
from workbench.views.reports.findings import assumed, section_of
from workbench.views.reports.report import write_report

PEOPLE_SHOWN, PEOPLE_TO_TELL = 10, 200
PINNED = "Pinned runs"


def questions_tab(planner: Planner, show_plan: Callable[[], object]) -> Any:
    state, box = planner.state, parts.column()
    titles = {question.title: question for question in QUESTIONS.values()}

    @cache
    def page(title: str) -> Any:
        return (
            _QuestionPage(state, form_of(state, titles[title])).widget
            if title in titles
            else pinned_runs(planner, show_plan)
        )

    def update(_: object = None) -> None:
        box.children = [page(choice.value)]

    choice = parts.styled(widgets.ToggleButtons(options=[*titles, PINNED], tooltips=[*titles, PINNED]), "choices")
    choice.observe(update, "value")
    update()
    return parts.column(choice, box, kind="page")


def compare_tab(state: State) -> Any:
    return parts.column(_QuestionPage(state, comparison_form(state)).widget, kind="page")


class _QuestionPage:
    def __init__(self, state: State, form: Form) -> None:
        self._state, self._form, self._job, self._drawing, self._stop = state, form, Job(), Job(), threading.Event()
        self._run, self._halt = parts.button("Work it out", self._start, primary=True), parts.button("Stop", self._end)
        self._outdated, self._answer = parts.html(), parts.styled(parts.html(), "finding")
        self._further = FINDING_TABLES.get(form.kind, {})
        self._downloads = [
            DownloadButton("Report of this", f"{form.kind}.html", self._write_report),
            DownloadButton("Figures (CSV)", f"{form.kind}.csv", self._writer("table")),
            DownloadButton("People (CSV)", f"{form.kind}-people.csv", self._writer("people")),
            *(
                DownloadButton(f"{title} (CSV)", f"{form.kind}-{name}.csv", self._writer(name))
                for name, title in self._further.items()
            ),
        ]
        actions = parts.row(self._run, self._halt, *self._downloads)
        statuses = [parts.status(job) for job in (self._job, self._drawing, *(b.job for b in self._downloads))]
        fields = parts.column(*form.fields, kind="fields")
        self.widget = parts.section(form.prompt, fields, actions, *statuses, self._outdated, self._answer)
        self._shown: object = None
        state.observe(self._update, ["findings", "plans", "units", "checked", "roads", "service"])
        state.observe(self._abandon, "replaced")
        self._job.observe(self._update, "busy")
        self._update()

    @property
    def _finding(self) -> Any:
        return self._state.findings.get(self._form.kind)

    def _start(self) -> None:
        self._stop = stop = threading.Event()

        @on_this_loop
        def show(stage: str) -> None:
            if self._job.busy and stop is self._stop:
                self._job.busy = stage

        def work() -> Finding:
            return self._form.answer(progress=lambda progress: show(progress.stage), stop=stop)

        self._job.start("Working", work, self._state.keep_finding)

    def _end(self) -> None:
        self._stop.set()

    def _abandon(self, _: object) -> None:
        self._end()
        self._job.cancel()

    def _update(self, _: object = None) -> None:
        finding, units = self._finding, self._state.units
        plan = finding and plan_in_question(self._state, finding.kind)
        self._run.disabled, self._halt.disabled = bool(self._job.busy), not self._job.busy
        further = [finding and name in finding.tables for name in self._further]
        for button, wanted in zip(
            self._downloads, (finding, finding, finding and len(finding.people), *further), strict=True
        ):
            parts.show(button, wanted)
        stale = finding and plan and not finding.is_about(plan)
        caution = "This was worked out for another plan or other data." if stale else ""
        self._outdated.value = parts.note(caution, "caution")
        if self._shown != (finding, units):
            self._shown = finding, units
            self._drawing.start("", lambda: _html(finding, units), lambda html: setattr(self._answer, "value", html))

    def _write_report(self, path: Path) -> None:
        write_report(self._finding, path, units=self._state.units)

    def _writer(self, name: str) -> Callable[[Path], object]:
        def write(path: Path) -> None:
            table = self._finding.tables[name] if name in self._further else getattr(self._finding, name)
            write_text(path, csv_text(table), encoding="utf-8-sig")

        return write


def _html(finding: Finding | None, units: str) -> str:
    if not finding:
        return ""
    section = section_of(finding, units)
    return parts.note(section.lead, "lead") + section.html + _people_html(finding) + parts.note(assumed(finding))


def _people_html(finding: Finding) -> str:
    people = finding.people
    if people.empty:
        return ""
    most = PEOPLE_TO_TELL if QUESTIONS[finding.kind].notices else PEOPLE_SHOWN
    shown = people.head(most).drop(columns=["person"], errors="ignore").filter(regex="^(?!.*(_min|_pct)$)")
    table = parts.table_html(shown.round(2).rename(columns=lambda name: name.replace("_", " ").capitalize()))
    part = f"The first {len(shown)} of {len(people):,} people. " if len(shown) < len(people) else ""
    return table + parts.note(f"{part}Reports name no one.")
