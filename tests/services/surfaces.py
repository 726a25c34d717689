"""What every service's plan must be able to do."""

import json

import pandas as pd

import workbench as wb
from workbench.core.plan import drives_of


def assert_works_everywhere(plan, folder):
    """Outputs, rosters, the notebook display and a study, with no id or name in the report."""
    wb.write_outputs(plan, folder)
    record = json.loads((folder / "plan.json").read_text(encoding="utf-8"))
    assert len(record["vehicles"]) == record["summary"]["cars"] == plan.summary.cars
    routes = json.loads((folder / "routes.geojson").read_text(encoding="utf-8"))["features"]
    assert sum(route["properties"]["metres"] for route in routes) == plan.summary.metres
    report = (folder / "report.html").read_text(encoding="utf-8")
    assert not any(name and name in report for name in plan.problem.commuters.table["name"])
    assert all(wb.write_roster(plan, folder / f"roster.{kind}").stat().st_size for kind in ("html", "xlsx", "csv"))
    assert "wb-cards" in plan._repr_html_()

    kept = wb.open_study(wb.save_study(plan, folder / "a.study")).plans[0]
    assert (dict(kept.summary), dict(kept.settings)) == (dict(plan.summary), dict(plan.settings))
    assert kept.tables.keys() == plan.tables.keys()
    for table in (lambda each: each.stops, lambda each: each.unserved, drives_of):
        before, after = (table(each).reset_index(drop=True) for each in (plan, kept))
        pd.testing.assert_frame_equal(before, after, check_dtype=False, check_index_type=False)
