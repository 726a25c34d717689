"""Share it: reports, rosters, map data, and the study itself."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import pandas as pd

from workbench.app import parts
from workbench.app.controls import ROADS_LIMIT_MB, DownloadButton, UploadButton
from workbench.app.crews_rota import RotaPanel
from workbench.app.jobs import Job
from workbench.app.state import State
from workbench.carpool.keeping.changes import CHANGES
from workbench.core.disk.files import write_text
from workbench.services.pool_cars.options import POOL_CARS
from workbench.study.checking import Checked, check_study
from workbench.study.crews.scheme import CREWS
from workbench.study.files.storage import open_study, save_study
from workbench.study.files.unused_columns import without_unused_columns
from workbench.study.study import Study
from workbench.tables import Upload
from workbench.views.exports.crews import crew_list
from workbench.views.exports.gis import write_routes
from workbench.views.exports.outputs import CREWS_LIST, CREWS_RECORD, crews_record, stops_csv
from workbench.views.exports.results_record import CHANGES_LIST
from workbench.views.exports.roster import write_roster
from workbench.views.exports.spreadsheets import csv_text
from workbench.views.reports.report import write_report
from workbench.views.text import crew_words
from workbench.views.text.accounts import account_of

PERSONAL = "These name people and show where they live. Give them only to those who need them."


def export_tab(state: State) -> Any:
    def roster(path: Path) -> None:
        write_roster(plan(), path, units=state.units)

    def shareable_report(path: Path) -> None:
        findings = [finding for finding in state.findings.values() if finding.is_about(plan())]
        write_report(plan(), path, units=state.units, factors=state.factors, findings=findings)

    def plan() -> Any:
        return state.plan

    report = DownloadButton("Report", "report.html", shareable_report)
    report.primary = True
    rosters = [
        DownloadButton("Roster with map", "roster.html", roster),
        DownloadButton("Excel roster", "roster.xlsx", roster),
        DownloadButton("People (CSV)", "roster.csv", roster),
        DownloadButton("Stops (CSV)", "stops.csv", lambda path: write_text(path, stops_csv(plan()))),
        DownloadButton("GeoJSON", "routes.geojson", lambda path: write_routes(plan(), path)),
        DownloadButton("GeoPackage", "routes.gpkg", lambda path: write_routes(plan(), path)),
    ]
    changes = DownloadButton(
        "Who must be told (CSV)", CHANGES_LIST, lambda path: _write_table(plan().tables[CHANGES], path)
    )
    which = parts.html()

    def update(_: object = None) -> None:
        for button in (report, *rosters):
            button.disabled = not state.plan
        parts.show(changes, state.plan and CHANGES in plan().tables)
        changed = " and ".join(state.outdated)
        none = (
            "Pool cars have their downloads under What is possible."
            if state.service == POOL_CARS
            else "There is no plan yet."
        )
        which.value = parts.note(account_of(plan(), state.units).headline if state.plan else none, "plain")
        which.value += parts.note(changed and f"The {changed} have changed since this plan was made.", "caution")

    state.observe(update, ["plans", "outdated", "service", "units"])
    update()
    shareable = "For the meeting, with the answers under Questions. It works offline, prints, and names no one."
    return parts.column(
        _crews_section(state),
        RotaPanel(state).widget,
        parts.section(
            "The plan for one day",
            which,
            parts.hint(shareable),
            *_buttons([report]),
            parts.hint(PERSONAL),
            *_buttons([*rosters, changes]),
        ),
        _study_section(state),
        kind="page",
    )


def _crews_section(state: State) -> Any:
    def scheme() -> Any:
        return state.findings.get(CREWS)

    def update(_: object = None) -> None:
        parts.show(box, scheme())
        parts.show(changes, scheme() and CHANGES in scheme().tables)
        which.value = parts.note(crew_words.headline(scheme()) if scheme() else "", "plain")

    def write_crews_report(path: Path) -> None:
        write_report(scheme(), path, units=state.units, factors=state.factors)

    which = parts.html()
    changes = DownloadButton(
        "Changes to the crews (CSV)", CHANGES_LIST, lambda path: _write_table(scheme().tables[CHANGES], path)
    )
    downloads = [
        DownloadButton("Report of the crews", "crews.html", write_crews_report, primary=True),
        DownloadButton("Crews (CSV)", CREWS_LIST, lambda path: _write_table(crew_list(scheme()), path)),
        DownloadButton(
            "Scheme (JSON)", CREWS_RECORD, lambda path: write_text(path, json.dumps(crews_record(scheme())))
        ),
        changes,
    ]
    remark = parts.hint("The report names no one. The other downloads hold personal data.")
    box = parts.section("The crews", which, *_buttons(downloads), remark)
    state.observe(update, "findings")
    update()
    return box


def _write_table(table: pd.DataFrame, path: Path) -> None:
    write_text(path, csv_text(table), encoding="utf-8-sig")


def _buttons(buttons: list[DownloadButton]) -> list[Any]:
    return [parts.row(*buttons), *(parts.status(button.job) for button in buttons)]


def _study_section(state: State) -> Any:
    whole = widgets.Checkbox(False, description="Also keep the columns that are not in use", indent=False)
    unused, opening = parts.html(), Job()

    def write(path: Path) -> None:
        save_study(state.study(), path, all_columns=whole.value)

    def update(_: object = None) -> None:
        left_out = without_unused_columns(state.study())[1]
        lead = "Not in use, but saved" if whole.value else "Left out of the study"
        lines = [f"{lead}, from {name}: {', '.join(headers)}." for name, headers in left_out]
        unused.value = "".join(parts.note(line, "caution" if whole.value else "hint") for line in lines)
        parts.show(whole, left_out)

    def forget_choice(change: Any) -> None:
        if not (change.old and change.new and change.old.table is change.new.table):
            whole.value = False

    whole.observe(update, "value")
    state.observe(update, ["draft", "pool_tables", "service_files", "addresses"])
    state.observe(forget_choice, "draft")
    update()
    save = DownloadButton("Save study", "commute.study", write)
    upload = UploadButton("Open a study", opening, _opener(state, opening), accept=".study", limit_mb=ROADS_LIMIT_MB)
    text = "A study is one file with the trips, roads, settings and plans, to file away or to open on another computer."
    return parts.section(
        "The whole study",
        parts.hint(f"{text} It holds personal data."),
        unused,
        whole,
        parts.row(save, upload),
        parts.status(save.job),
        parts.status(opening),
    )


def _opener(state: State, job: Job) -> Callable[[Upload], None]:
    def read(upload: Upload) -> tuple[Study, Checked]:
        study = open_study(state.keep(upload))
        return study, check_study(study)

    return lambda upload: job.start(f"Opening {upload.name}", lambda: read(upload), lambda opened: state.open(*opened))
