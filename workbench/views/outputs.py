"""The files that a plan is written to."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from workbench.core.files import FilePath, write_text
from workbench.core.plan import CAR_POOLS, Plan
from workbench.study.factors import DEFAULT_FACTORS, Factors
from workbench.study.finding import Finding
from workbench.views.gis import exported_stops, write_routes
from workbench.views.report import write_report
from workbench.views.spreadsheets import csv_text

PLAN_FORMAT = 1


def write_outputs(plan: Plan, folder: FilePath, *, units: str = "km", factors: Factors = DEFAULT_FACTORS) -> list[Path]:
    """Write `report.html`, `plan.json`, `stops.csv` and `routes.geojson`."""
    folder = Path(folder)
    return [*_write_routes(plan, folder), write_report(plan, folder / "report.html", units=units, factors=factors)]


def _write_routes(plan: Plan, folder: Path) -> list[Path]:
    return [
        write_text(folder / "plan.json", json.dumps(plan_record(plan))),
        write_text(folder / "stops.csv", stops_csv(plan)),
        write_routes(plan, folder / "routes.geojson"),
        *(write_text(folder / f"{name}.csv", csv_text(table)) for name, table in _further_tables(plan).items()),
    ]


def _further_tables(plan: Plan) -> dict[str, pd.DataFrame]:
    refused = plan.service != CAR_POOLS and len(plan.unserved)
    return plan.tables | ({"unserved": plan.unserved.drop(columns="person")} if refused else {})


def write_finding(
    finding: Finding, folder: Path, *, plan: Plan | None = None, factors: Factors = DEFAULT_FACTORS, units: str
) -> list[Path]:
    """Write a finding's tables and `report.html`, with the files of the plan that it is about, if any."""
    files = [write_text(folder / f"{finding.kind}.csv", csv_text(finding.table))]
    if len(finding.people):
        files.append(write_text(folder / f"{finding.kind}-people.csv", csv_text(finding.people)))
    report = write_report(plan or finding, folder / "report.html", units=units, factors=factors, findings=[finding])
    return [*files, *(_write_routes(plan, folder) if plan else ()), report]


def write_pool_cars(finding: Finding, folder: Path, *, units: str) -> list[Path]:
    record = {"format": PLAN_FORMAT, "service": finding.kind, "summary": dict(finding.summary)}
    tables = {"zones": finding.table} | finding.tables
    return [
        write_text(folder / "plan.json", json.dumps(record)),
        *(write_text(folder / f"{name}.csv", csv_text(table)) for name, table in tables.items()),
        write_report(finding, folder / "report.html", units=units),
    ]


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
        **({"routes": _routes(plan)} if plan.service == CAR_POOLS else {"vehicles": _vehicles(plan)}),
        "unserved": plan.unserved[["commuter", "name", "reason"]].to_dict("records"),
    }


def stops_csv(plan: Plan) -> str:
    return csv_text(exported_stops(plan))
