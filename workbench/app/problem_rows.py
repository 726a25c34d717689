"""The rows that need attention, each with the means to correct, accept or exclude it."""

from pathlib import Path
from typing import Any

import ipywidgets as widgets
from markupsafe import Markup

from workbench.app import parts
from workbench.app.controls import DownloadButton
from workbench.app.state import State
from workbench.core.errors import RowProblem
from workbench.core.files import write_text
from workbench.trips import problems_table
from workbench.views.spreadsheets import csv_text
from workbench.views.wording import counted

PAGE = 5


class ProblemRows:
    def __init__(self, state: State) -> None:
        self._state, self._first = state, 0
        self._summary, self._lines = parts.html(), [_Line(state) for _ in range(PAGE)]
        self._download = DownloadButton("Download the list", "problem-rows.csv", self._write)
        self._earlier = parts.button("Previous", lambda: self._turn(-PAGE))
        self._later = parts.button("Next", lambda: self._turn(PAGE))
        self._exclude_all = parts.button("Exclude all", self._exclude_everything)
        self._accept_all = parts.button("Accept all matches", self._accept_everything)
        self._undo = parts.button("Undo all changes", self._undo_everything)
        actions = parts.row(self._earlier, self._later, self._accept_all, self._exclude_all, self._download, self._undo)
        lines = (line.widget for line in self._lines)
        self.widget = parts.section("Rows that need attention", self._summary, *lines, actions)
        state.observe(lambda _: self._turn(0), "checked")
        self._turn(0)

    def _turn(self, step: int) -> None:
        draft, problems = self._state.draft, self._state.checked.problems
        self._first = max(0, min(self._first + step, (len(problems) - 1) // PAGE * PAGE))
        for number, line in enumerate(self._lines, start=self._first):
            line.show(problems[number] if number < len(problems) else None)
        options = draft.options if draft else None
        excluded, corrected = (len(options.excluded), len(options.corrections)) if options else (0, 0)
        rows = counted(len({problem.row for problem in problems}), "row")
        text = f"Plans leave out {rows} until corrected, and say so." if problems else "None."
        if excluded or corrected:
            text += f" You corrected {counted(corrected, 'cell')} and excluded {counted(excluded, 'row')}."
        self._summary.value = parts.note(text, "caution" if problems else "hint")
        self._earlier.disabled, self._later.disabled = not self._first, self._first + PAGE >= len(problems)
        for widget, visible in (
            (self._earlier, len(problems) > PAGE),
            (self._later, len(problems) > PAGE),
            (self._exclude_all, problems and draft),
            (self._accept_all, len(self._state.checked.suggestions) > 1),
            (self._download, problems),
            (self._undo, excluded or corrected or (options and options.accepted)),
            (self.widget, self._state.checked.review or self._state.checked.located),
        ):
            parts.show(widget, visible)

    def _exclude_everything(self) -> None:
        rows = {problem.row for problem in self._state.checked.problems}
        self._state.read_with(excluded=self._state.draft.options.excluded | rows)

    def _accept_everything(self) -> None:
        self._state.read_with(accepted=self._state.draft.options.accepted | self._state.checked.suggestions)

    def _undo_everything(self) -> None:
        self._state.read_with(excluded=frozenset(), accepted=frozenset(), corrections={})

    def _write(self, path: Path) -> None:
        write_text(path, csv_text(problems_table(self._state.checked.problems)), encoding="utf-8-sig")


class _Line:
    def __init__(self, state: State) -> None:
        self._state = state
        self._problem: Any = None
        self._text = parts.styled(parts.html(), "fill")
        self._value = parts.styled(widgets.Text(description="Correction", continuous_update=False), "unlabelled")
        self._value.observe(self._correct, "value")
        self._accept = parts.button("Accept match", self._accept_match)
        self._exclude = parts.button("Exclude", self._exclude_row)
        self.widget = parts.row(self._text, self._value, self._accept, self._exclude, kind="problem")

    def show(self, problem: RowProblem | None) -> None:
        self._problem = None
        parts.show(self.widget, problem)
        if problem:
            who = f" ({problem.id})" if problem.id else ""
            self._text.value = Markup("<b>Row {}{}, {}:</b> {}").format(
                problem.row, who, problem.column, problem.reason
            )
            self._value.value = problem.value
            self._value.disabled = self._exclude.disabled = not self._state.draft
            parts.show(self._accept, (problem.row, problem.column) in self._state.checked.suggestions)
        self._problem = problem

    def _correct(self, change: Any) -> None:
        if problem := self._problem:
            corrections = self._state.draft.options.corrections
            self._state.read_with(corrections={**corrections, (problem.row, problem.column): change.new})

    def _accept_match(self) -> None:
        suggestion = (self._problem.row, self._problem.column)
        self._state.read_with(accepted=self._state.draft.options.accepted | {suggestion})

    def _exclude_row(self) -> None:
        self._state.read_with(excluded=self._state.draft.options.excluded | {self._problem.row})
