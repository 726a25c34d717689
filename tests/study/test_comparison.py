"""Places are a minute and a kilometre apart."""

import threading
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import workbench as wb
from tests.cases import on_a_line, random_case
from workbench.services.registry import SERVICES
from workbench.study import comparison
from workbench.study.promises import RideAudit, audit_rides

FACTORS = wb.Factors(
    co2_kg_per_km=0.1, cost_per_km=1, space_cost_a_year=1000, days_a_year=100, bus_multiple=3, driver_cost_an_hour=30
)


def test_figures_rest_on_equal_assumptions():
    # The third cannot drive and has other hours, so car pools cannot carry them.
    case = on_a_line([10] * 3, ["08:00", "08:00", "11:00"], ["17:00", "17:00", "20:00"], role=["", "", "rides"])
    options = {"shuttle": {"seats": 16}}
    found = wb.compare(*case, services=["carpool", "fleet", "shuttle"], options=options, factors=FACTORS, time_limit=2)
    columns = ["vehicles", "peak_parking", "metres", "co2_kg", "cost", "served_share"]
    assert found.table.set_index("service")[columns].T.to_dict("list") == {
        "alone": [3, 3, 60_000, 6, 60 + 30, 1],
        "carpool": [1, 1, 20_000, 2, 20 + 10, 0.6667],
        "fleet": [1, 1, 80_000, 8, 80 + 10, 1],
        "shuttle": [1, 1, 80_000, 24, 240 + 40 + 10, 1],
    }
    assert wb.impacts(found.plans[2], FACTORS).table.set_index("measure").loc["driving_cost_a_day", "planned"] == 280
    assert "The ranking by CO₂ holds" in found._repr_html_()


def test_rides_that_break_the_promises_are_counted():
    # One shuttle serves both sides of the workplace, so one rider each way travels 30 minutes in place of 10.
    case, rules = on_a_line([0, 20], works=10), wb.RideRules(stop_seconds=0)
    options = {"shuttle": {"objective": "longest-run", "vehicles": 1}}
    found = wb.compare(*case, rules, services=["carpool", "shuttle"], options=options, time_limit=0.3)
    rows = found.table.set_index("service")[list(RideAudit._fields)]
    assert rows.loc["carpool"].tolist() == [0, 1, 4, 0, 0, 0]
    assert rows.loc["shuttle"].tolist() == [20, 3, 4, 2, 0, 2]
    assert "broken on 2 of 4 rides; the worst takes 3.0 times" in found._repr_html_()
    assert audit_rides(replace(found.plans[1], rules=replace(rules, detour_pct=200))).rides_over_detour == 0


@pytest.mark.parametrize(("people", "seats"), [(3, 4), (20, 16), (50, 50)])
def test_shuttles_are_sized_for_their_best_total(people, seats, tmp_path):
    # A run takes an hour, so no vehicle can make two for one shift. For 20, two minibuses count for less than a coach.
    found = wb.compare(*on_a_line([30] * people), services=["shuttle"], time_limit=0)
    sizes = found.tables["sizes"]
    assert sizes["vehicles"].tolist() == [-(-people // size) for size in (4, 8, 16, 50)]
    assert sizes.loc[sizes["chosen"], "seats"].tolist() == [found.plans[0].settings.seats] == [seats]
    kept = wb.open_study(wb.save_study(found, tmp_path / "a.study")).findings[0]
    pd.testing.assert_frame_equal(kept.tables["sizes"], sizes)


@pytest.mark.parametrize("given", [{"seats": 2}, {"objective": "longest-run", "vehicles": 2}])
def test_seats_or_a_fleet_that_are_given_are_kept(given):
    assert "sizes" not in wb.compare(*on_a_line([3]), services=["shuttle"], options={"shuttle": given}).tables


def test_the_command_writes_every_table_and_can_hold_shuttles_to_the_detour(command, tmp_path):
    rows = "".join(f"50.0{person},8.0{person % 3},50.1,8,8:00,17:00\n" for person in range(9))
    (tmp_path / "staff.csv").write_text("home_lat,home_lon,work_lat,work_lon,arrival,departure\n" + rows)
    flags = ["--straight-line", "--services", "shuttle", "--detour", 10, "--keep-detour"]
    assert "Sized at" in command("compare", "staff.csv", *flags)[1]
    assert not pd.read_csv(tmp_path / "out/compare.csv")["rides_breaking_promises"].any()
    assert set(pd.read_csv(tmp_path / "out/compare-sensitivity.csv")["measure"]) == {"co2_kg", "cost"}
    assert pd.read_csv(tmp_path / "out/compare-sizes.csv")["chosen"].sum() == 1


def test_a_ride_outside_the_time_shift_is_counted():
    plan = wb.plan_carpools(*on_a_line([10, 10], departures=["17:00", "17:18"]))
    assert audit_rides(plan).rides_over_shift == 0
    assert audit_rides(replace(plan, rules=wb.RideRules(delta_min=5))).rides_over_shift >= 2


def test_a_comparison_from_the_first_release_shows_its_worst_rides_and_its_multiple():
    study = wb.open_study(Path(__file__).parents[1] / "fixtures" / "format-1.study")
    page = next(finding for finding in study.findings if finding.kind == "compare")._repr_html_()
    assert "The detour limit of 75% is broken on" in page
    assert "assumed to emit and cost 2 times a car" in page
    assert "Compare again to see" in page


def test_a_failure_spares_the_others(monkeypatch, tmp_path):
    monkeypatch.setitem(SERVICES, "fleet", replace(SERVICES["fleet"], plan=lambda *_, **__: 1 / 0))
    found = wb.compare(*on_a_line([10, 10]), services=["fleet", "carpool"])
    assert found.table["status"].tolist()[1:] == ["failed", "optimal"]
    page = wb.write_report(found, tmp_path / "r.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("ZeroDivisionError", "1 service gave no plan", "Least parking: car pools"))


def test_a_service_that_hangs_is_given_up(monkeypatch):
    release = threading.Event()
    monkeypatch.setitem(SERVICES, "fleet", replace(SERVICES["fleet"], plan=lambda *_, **__: release.wait()))
    monkeypatch.setattr(comparison, "PATIENCE_SECONDS", 0)
    monkeypatch.setattr(comparison, "GRACE_SECONDS", 0)
    found = wb.compare(*on_a_line([10]), services=["fleet"], time_limit=0)
    release.set()
    assert "It did not finish in time." in found._repr_html_()


def test_every_service_is_reported_without_names_and_kept_in_a_study(tmp_path):
    commuters, roads = random_case(1, 10, name=[f"Secret{number}" for number in range(10)])
    found = wb.compare(commuters, roads, time_limit=0.5)
    assert [plan.service for plan in found.plans] == list(SERVICES)
    assert not found.table.query("service != 'shuttle'")["rides_breaking_promises"].any()
    assert "Secret" not in wb.write_report(found, tmp_path / "r.html").read_text(encoding="utf-8")
    kept = wb.open_study(wb.save_study(wb.Study(commuters, roads, findings=(found,)), tmp_path / "a.study")).findings[0]
    pd.testing.assert_frame_equal(kept.table, found.table, check_dtype=False)
    assert [dict(plan.summary) for plan in kept.plans] == [dict(plan.summary) for plan in found.plans]


def test_the_command(command, tmp_path):
    pd.read_csv(wb.sample_files()[0], dtype=str).head(12).to_csv(tmp_path / "staff.csv", index=False)
    status, text = command("compare", "staff.csv", "--straight-line", "--services", "carpool,shuttle")
    assert (status, "Least parking" in text, "straight lines" in text) == (0, True, True)
    assert all(words in text for words in ("Worst +min", "Promises broken", "by CO₂", "by cost"))
    assert pd.read_csv(tmp_path / "out/compare.csv")["service"].tolist() == ["alone", "carpool", "shuttle"]
    assert (tmp_path / "out/shuttle/plan.json").exists()


def test_an_unknown_service_is_refused():
    with pytest.raises(wb.InputError, match="no service 'tram'"):
        wb.compare(*on_a_line([3]), services=["tram"])
