import json

import pandas as pd
import pytest

from workbench.study.sample import SAMPLE_ROADS, SAMPLE_TRIPS


@pytest.fixture
def trips(tmp_path):
    pd.read_csv(SAMPLE_TRIPS, dtype=str).head(60).to_csv(tmp_path / "staff.csv", index=False)
    return "staff.csv"


def test_the_outputs_agree_with_each_other(command, trips, tmp_path):
    status, printed = command("plan", trips, "--roads", SAMPLE_ROADS, "--out", "result")
    plan, routes = (json.loads((tmp_path / "result" / name).read_text()) for name in ("plan.json", "routes.geojson"))
    stops, summary = pd.read_csv(tmp_path / "result/stops.csv", dtype={"commuter": str}), plan["summary"]
    assert (status, plan["format"], summary["status"]) == (0, 1, "optimal")
    assert f"60 commuters can travel in {summary['cars']} cars" in printed
    assert len(plan["routes"]) == len(routes["features"]) == 2 * summary["cars"]
    assert stops["commuter"].tolist() == [stop["commuter"] for route in plan["routes"] for stop in route["stops"]]
    assert stops["leg_metres"].sum() == sum(f["properties"]["metres"] for f in routes["features"]) == summary["metres"]
    assert min(len(feature["geometry"]["coordinates"]) for feature in routes["features"]) > 4


def test_without_trips_the_sample_town_is_planned(command):
    status, printed = command("plan", "--time-limit", 1)
    assert status == 0
    assert "fictional" in printed
    assert "400 commuters" in printed


def test_straight_lines_are_labelled_everywhere(command, trips, tmp_path):
    assert "Estimate" in command("plan", trips, "--straight-line")[1]
    assert "Estimate" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert pd.read_csv(tmp_path / "out/stops.csv")["estimate"].all()
    for name in ("plan.json", "routes.geojson"):
        assert '"estimate": true' in (tmp_path / "out" / name).read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["staff.csv"], "--straight-line"),
        (["absent.csv", "--straight-line"], "absent.csv"),
        (["staff.csv", "--straight-line", "--roads", "x.pbf"], "Keep one"),
        (["staff.csv", "--roads", "staff.csv"], "staff.csv"),
        (["staff.csv", "--straight-line", "--out", "staff.csv"], "--out"),
        (["--seats", "12"], "from 1 to 8"),
    ],
)
def test_bad_input_gets_a_message_and_status_2(command, trips, arguments, message):
    status, printed = command("plan", *arguments)
    assert status == 2
    assert message in printed
