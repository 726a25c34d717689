"""The files that a plan is written to."""

import json
import posixpath
import warnings
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from workbench.carpool.keeping.changes import CHANGES
from workbench.core.commuters import ROW_NUMBERS
from workbench.core.disk.files import FilePath
from workbench.core.errors import InputError
from workbench.core.plan import CAR_POOLS, Plan, has_vehicle_days
from workbench.services.pool_cars.options import RESULT_TABLES
from workbench.services.registry import SERVICES, service_of
from workbench.study.crews.scheme import CREWS
from workbench.study.crews.stability import STABILITY
from workbench.study.factors import DEFAULT_FACTORS, Factors
from workbench.study.finding import Finding
from workbench.views.exports.crews import crew_list
from workbench.views.exports.gis import exported_stops, write_routes
from workbench.views.exports.results_folder import ResultsFolder
from workbench.views.exports.results_record import CHANGES_LIST, PLAN, REPORT
from workbench.views.exports.spreadsheets import csv_text
from workbench.views.reports.report import write_report

PLAN_FORMAT, CREWS_FORMAT = 1, 1
CREWS_RECORD, CREWS_LIST = "crews.json", "crews.csv"
CREWS_FILES = (CREWS_RECORD, CREWS_LIST, REPORT)
FINDING_TABLES = {"compare": {"sensitivity": "Ranking by factor", "sizes": "Sizes tried"}}
"""By kind of finding: those of its further tables that have a file of their own, with their titles."""


def write_outputs(
    plan: Plan | Finding, folder: FilePath, *, units: str = "km", factors: Factors = DEFAULT_FACTORS
) -> list[Path]:
    """Write `plan.json`, `stops.csv`, `routes.geojson`, the service's tables and `report.html`.

    For crews, the files are `crews.json`, `crews.csv` and `report.html`.
    They take the place of the workbench's earlier results in the folder. Other files are left alone.

    Parameters
    ----------
    plan
        A plan of any service, or the result of `plan_crews`.
    folder
        It is made if it is missing.
    units
        "km" or "miles", for the report. The other files are in metres and seconds.
    factors
        What the report's CO₂ and money rest on.

    Returns
    -------
    list of Path
        The files written.

    Raises
    ------
    InputError
        If the folder cannot be written to, or a result would replace an input or a file that is not the workbench's.
        The folder is then as it was.

    Warns
    -----
    UserWarning
        If an edited result was in the way. It is kept under another name.
    """
    results = ResultsFolder(folder)
    if not isinstance(plan, Finding):
        add_plan(results, plan, units=units, factors=factors)
    elif plan.kind == CREWS:
        add_crews(results, plan, units=units, factors=factors)
    else:
        raise InputError(f"write_outputs takes a plan or crews. For a finding of kind {plan.kind!r}, use write_report.")
    changes = results.publish()
    for name, aside in changes.set_aside.items():
        warnings.warn(f"{results.path / name} may hold your changes, so it is kept as {aside}.", stacklevel=2)
    return [results.path / name for name in changes.written]


def plan_files(service: str = CAR_POOLS, subfolder: str = "") -> list[str]:
    """Name every file that a plan of this service may be written to."""
    tables = [*SERVICES[service].tables]
    if SERVICES[service].refuses_trips:
        tables.append("unserved")
    names = [PLAN, "stops.csv", "routes.geojson", *(f"{name}.csv" for name in tables), REPORT]
    return [posixpath.join(subfolder, name) for name in names]


def finding_files(kind: str) -> list[str]:
    further = [f"{kind}-{name}.csv" for name in FINDING_TABLES.get(kind, ())]
    return [f"{kind}.csv", f"{kind}-people.csv", *further, REPORT]


def pool_car_files(mode: str) -> list[str]:
    return [PLAN, *(f"{name}.csv" for name in RESULT_TABLES.get(mode, ())), REPORT]


def add_plan(
    results: ResultsFolder, plan: Plan, subfolder: str = "", *, units: str, factors: Factors = DEFAULT_FACTORS
) -> None:
    _add_routes(results, plan, subfolder)
    results.add(posixpath.join(subfolder, REPORT), partial(write_report, plan, units=units, factors=factors))


def _add_routes(results: ResultsFolder, plan: Plan, subfolder: str = "") -> None:
    within = partial(posixpath.join, subfolder)
    results.add_text(within(PLAN), json.dumps(plan_record(plan)))
    results.add_text(within("stops.csv"), stops_csv(plan))
    results.add(within("routes.geojson"), partial(write_routes, plan))
    for name, table in _further_tables(plan).items():
        encoding = "utf-8-sig" if name == CHANGES else "utf-8"  # it is for people, who will open it in Excel
        results.add_text(within(f"{name}.csv"), csv_text(table), encoding=encoding)


def _further_tables(plan: Plan) -> dict[str, pd.DataFrame]:
    refused = service_of(plan).refuses_trips and len(plan.unserved)
    return plan.tables | ({"unserved": plan.unserved.drop(columns="person")} if refused else {})


def add_finding(
    results: ResultsFolder,
    finding: Finding,
    *,
    plan: Plan | None = None,
    factors: Factors = DEFAULT_FACTORS,
    units: str,
) -> None:
    """Add a finding's tables and `report.html`, with the files of the plan that it is about, if any."""
    results.add_text(f"{finding.kind}.csv", csv_text(finding.table))
    if len(finding.people):
        results.add_text(f"{finding.kind}-people.csv", csv_text(finding.people))
    for name, table in finding.tables.items():
        if name in FINDING_TABLES.get(finding.kind, ()):
            results.add_text(f"{finding.kind}-{name}.csv", csv_text(table))
    if plan:
        _add_routes(results, plan)
    results.add(REPORT, partial(write_report, plan or finding, units=units, factors=factors, findings=[finding]))


def add_crews(results: ResultsFolder, scheme: Finding, *, units: str, factors: Factors) -> None:
    results.add_text(CREWS_RECORD, json.dumps(crews_record(scheme)))
    results.add_text(CREWS_LIST, csv_text(crew_list(scheme)), encoding="utf-8-sig")
    if CHANGES in scheme.tables:
        results.add_text(CHANGES_LIST, csv_text(scheme.tables[CHANGES]), encoding="utf-8-sig")
    results.add(REPORT, partial(write_report, scheme, units=units, factors=factors))


def add_pool_cars(results: ResultsFolder, finding: Finding, *, units: str) -> None:
    record = {"format": PLAN_FORMAT, "service": finding.kind, "summary": dict(finding.summary)}
    results.add_text(PLAN, json.dumps(record))
    for name, table in ({"zones": finding.table} | finding.tables).items():
        results.add_text(f"{name}.csv", csv_text(table))
    results.add(REPORT, partial(write_report, finding, units=units))


def _vehicles(plan: Plan) -> list[dict[str, Any]]:
    columns = ["commuter", "action", "seconds", "direction", "lat", "lon", "walk_seconds"]
    return [
        {"car": car, "driver": stops["driver"].iloc[0] or None, "stops": stops[columns].to_dict("records")}
        for car, stops in plan.stops.groupby("car")
    ]


def _routes(plan: Plan) -> list[dict[str, Any]]:
    routes: list[dict[str, Any]] = []
    for stop in plan.stops.itertuples():
        if stop.stop == 1:
            routes.append({"direction": stop.direction, "driver": stop.driver, "car": stop.car, "stops": []})
        routes[-1]["stops"].append({"commuter": stop.commuter, "action": stop.action, "seconds": stop.seconds})
    return routes


def plan_record(plan: Plan) -> dict[str, Any]:
    return {
        "format": PLAN_FORMAT,
        "service": plan.service,
        "summary": dict(plan.summary),
        "rules": vars(plan.rules),
        "settings": dict(plan.settings),
        **({"vehicles": _vehicles(plan)} if has_vehicle_days(plan) else {"routes": _routes(plan)}),
        "unserved": plan.unserved[["commuter", "name", "reason"]].to_dict("records"),
        **_row_names(plan),
    }


def _row_names(plan: Plan) -> dict[str, Any]:
    """Row numbers do not say who someone is in another file, so `keep` needs the names."""
    commuters = plan.problem.commuters
    if plan.service != CAR_POOLS or ROW_NUMBERS not in commuters.notes:
        return {}
    return {"row_names": dict(zip(commuters.ids, commuters.table["name"], strict=True))}


def crews_record(scheme: Finding) -> dict[str, Any]:
    members = scheme.people.groupby("crew")["commuter"].agg(list)
    days = zip(scheme.summary.day_labels, scheme.table["day"], scheme.plans, strict=True)
    return {
        "format": CREWS_FORMAT,
        "summary": dict(scheme.summary),
        "crews": [{"crew": int(crew), "members": ids} for crew, ids in members.items()],
        "days": {label: {"day": day, **plan_record(plan)} for label, day, plan in days},
        "stability": scheme.tables.get(STABILITY, pd.DataFrame()).to_dict("records"),
    }


def stops_csv(plan: Plan) -> str:
    return csv_text(exported_stops(plan))
