"""Shuttles that keep the promises of car pools. On a line, places are a minute apart."""

import pandas as pd
import pytest

import workbench as wb
from tests.cases import on_a_line, random_case
from tests.services.shuttle.brute import least_total, one_shift, run_costs, shortest_longest
from tests.services.shuttle.test_against_brute_force import AMPLE
from workbench.services.shuttle.distance import least_distance
from workbench.services.shuttle.options import ShuttleOptions
from workbench.services.shuttle.verify import shuttle_faults
from workbench.study.promises import audit_rides
from workbench.views.text.accounts import account_of

KEPT = {"keep_detour": True, "walk_metres": 0, "time_limit": AMPLE}


@pytest.mark.parametrize("way", ["listed", "pulse", "colouring", "coaches"])
@pytest.mark.parametrize("seed", range(2))
def test_the_least_distance_within_the_detour(seed, way, monkeypatch):
    commuters, matrix, homes = one_shift(seed, 6, places=None if seed else 4)
    if way == "coaches":
        monkeypatch.setattr(least_distance, "MOST_LISTED", 0)
        monkeypatch.setattr(least_distance, "MOST_SEATS_PRICED", 0)
    method = way if way in ("pulse", "colouring") else "auto"
    summary = wb.plan_shuttles(commuters, matrix, seats=4, method=method, **KEPT).summary
    for outbound, direction in enumerate(["inbound", "outbound"]):
        costs = run_costs(matrix, homes, outbound=outbound, seats=4, stop_seconds=30, detour_pct=50)
        assert summary[f"{direction}_metres_bound"] <= least_total(costs, range(6)) == summary[f"{direction}_metres"]


@pytest.mark.parametrize("seed", range(2))
def test_the_shortest_longest_run_within_the_detour(seed):
    commuters, matrix, homes = one_shift(seed, 5)
    summary = wb.plan_shuttles(commuters, matrix, objective="longest-run", vehicles=4, **KEPT).summary
    given = {"seats": 5, "stop_seconds": 30, "by_time": True, "detour_pct": 50}
    shortest = max(shortest_longest(run_costs(matrix, homes, outbound=way, **given), [range(4)] * 5) for way in (0, 1))
    assert (summary.longest_run_seconds, summary.unserved) == (shortest, 0)


@pytest.mark.parametrize("options", [{}, {"seats": 4}, {"objective": "longest-run", "vehicles": 3}])
def test_no_ride_breaks_a_promise_even_with_walks(options):
    case = random_case(0, 30, spread_min=12, shortcuts=True)
    free, kept = (
        audit_rides(wb.plan_shuttles(*case, walk_metres=1500, keep_detour=keep, iterations=20, **options))
        for keep in (False, True)
    )
    assert kept.rides_breaking_promises == 0 < min(free.rides_breaking_promises, kept.rides)


def test_a_persons_own_limits_are_always_kept():
    assert wb.plan_shuttles(*on_a_line([2, 4])).summary.runs == 2
    assert wb.plan_shuttles(*on_a_line([2, 4], own_detour_pct=["10", "10"])).summary.runs == 4
    hours = ["08:00", "08:15"]
    assert wb.plan_shuttles(*on_a_line([2, 4], hours)).summary.runs == 2
    assert wb.plan_shuttles(*on_a_line([2, 4], hours, own_shift_min=["", "2"])).summary.runs == 3


def test_someone_whose_walk_is_over_the_detour_is_told_so():
    stops = pd.DataFrame({"name": ["Mill"], "lat": [50.04], "lon": [8]})
    plan = wb.plan_shuttles(*on_a_line([4, 5]), stops=stops, walk_metres=1500, keep_detour=True)
    assert plan.unserved["commuter"].tolist() == ["p1"]
    assert "over their detour limit" in plan.unserved["reason"][0]


def test_the_check_notices_a_broken_detour():
    plan = wb.plan_shuttles(*on_a_line([4, 5]), walk_metres=1500)
    options = ShuttleOptions("distance", 16, 1500, None, "", "", keep_detour=True)
    assert shuttle_faults(plan, options, None) == ["someone's detour is too long"]


def test_a_detour_that_is_not_applied_is_not_passed_over_in_silence():
    case = on_a_line([2, 4])
    assert "20% is not applied" in " ".join(
        account_of(wb.plan_shuttles(*case, wb.RideRules(detour_pct=20)), "km").cautions
    )
    with pytest.raises(wb.InputError, match="only with its setting keep_detour"):
        wb.sweep(*case, service="shuttle", detour_pct=[0, 50])
    swept = wb.sweep(*case, service="shuttle", detour_pct=[0, 50], options={"keep_detour": True}).table
    assert swept["metres"].tolist() == [24_000, 16_000]
