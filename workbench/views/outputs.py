"""The files that a plan is written to."""

import json
from pathlib import Path
from typing import Any

from workbench.core.files import FilePath, write_text
from workbench.core.plan import Plan
from workbench.views.gis import exported_stops, write_routes
from workbench.views.report import write_report
from workbench.views.spreadsheets import csv_text

PLAN_FORMAT = 1


def write_outputs(plan: Plan, folder: FilePath, *, units: str = "km") -> list[Path]:
    """Write `report.html`, `plan.json`, `stops.csv` and `routes.geojson`."""
    folder = Path(folder)
    return [
        write_text(folder / "plan.json", json.dumps(plan_record(plan))),
        write_text(folder / "stops.csv", stops_csv(plan)),
        write_routes(plan, folder / "routes.geojson"),
        write_report(plan, folder / "report.html", units=units),
    ]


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
