"""The files that a plan is written to."""

import json
from pathlib import Path
from typing import Any

from workbench.core.files import FilePath, write_text
from workbench.core.plan import Plan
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
    ]


def write_finding(
    finding: Finding, folder: Path, *, plan: Plan | None = None, factors: Factors = DEFAULT_FACTORS, units: str
) -> list[Path]:
    """Write a finding's tables and `report.html`, with the files of the plan that it is about, if any."""
    files = [write_text(folder / f"{finding.kind}.csv", csv_text(finding.table))]
    if len(finding.people):
        files.append(write_text(folder / f"{finding.kind}-people.csv", csv_text(finding.people)))
    report = write_report(plan or finding, folder / "report.html", units=units, factors=factors, findings=[finding])
    return [*files, *(_write_routes(plan, folder) if plan else ()), report]


def plan_record(plan: Plan) -> dict[str, Any]:
    routes: list[dict[str, Any]] = []
    for stop in plan.stops.itertuples():
        if stop.stop == 1:
            routes.append({"direction": stop.direction, "driver": stop.driver, "car": stop.car, "stops": []})
        routes[-1]["stops"].append({"commuter": stop.commuter, "action": stop.action, "seconds": stop.seconds})
    return {
        "format": PLAN_FORMAT,
        "service": plan.service,
        "summary": dict(plan.summary),
        "rules": vars(plan.rules),
        "settings": dict(plan.settings),
        "routes": routes,
        "unserved": plan.unserved[["commuter", "name", "reason"]].to_dict("records"),
    }


def stops_csv(plan: Plan) -> str:
    return csv_text(exported_stops(plan))
