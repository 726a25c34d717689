"""On a line, places are a minute and a kilometre apart by road, and 1,112 m as the crow flies."""

import json
import threading
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench as wb
from benchmarks.shuttle import BOUNDS, OPTIMA, RULES, solomon
from tests.cases import on_a_line, on_places, random_case
from tests.services.surfaces import assert_works_everywhere
from workbench.services.shuttle import shifts
from workbench.services.shuttle.options import ShuttleOptions, Vehicle, read_fleet
from workbench.services.shuttle.verify import shuttle_faults

LONGEST = {"objective": "longest-run"}


def test_those_at_one_stop_board_together_and_a_full_stop_gets_another_run():
    plan = wb.plan_shuttles(*on_a_line([5] * 5 + [2]), seats=4)
    assert (plan.summary.inbound_metres, plan.summary.runs, plan.summary.status) == (20_000, 4, "optimal")
    together = wb.plan_shuttles(*on_a_line([5, 5, 2]))
    assert together.stops["time"][:4].tolist() == ["07:54:00", "07:54:00", "07:57:30", "08:00:00"]


def test_riders_walk_to_a_stop_unless_they_have_needs():
    plan = wb.plan_shuttles(*on_a_line([4, 5, 6]), walk_metres=1500)
    assert (plan.summary.inbound_metres, sorted(set(plan.stops["walk_seconds"]))) == (10_000, [0, 1085])
    assert wb.plan_shuttles(*on_a_line([4, 5, 6]), walk_metres=1400).summary.inbound_metres == 12_000
    helped = wb.plan_shuttles(*on_a_line([4, 5, 6], needs=["n/a", "No", "lift"]), walk_metres=1500)
    assert (helped.summary.inbound_metres, helped.summary.riders_with_needs) == (12_000, 1)


def test_shifts_follow_the_time_shift_and_one_vehicle_does_several_runs():
    case = on_a_line([3, 4, 5], ["08:00", "08:20", "09:00"])
    for delta, runs in ((9, 4), (10, 3), (30, 2)):
        summary = wb.plan_shuttles(*case, wb.RideRules(delta_min=delta)).summary
        assert (summary.runs, summary.cars) == (runs, 1)


def test_runs_move_within_the_time_shift_to_share_a_vehicle():
    case = on_a_line([5, 5])
    assert [wb.plan_shuttles(*case, wb.RideRules(delta_min=delta), seats=1).summary.cars for delta in (5, 6)] == [2, 1]


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"longest_ride_min": 5}, "longest ride"),
        ({**LONGEST, "vehicles": "2 ramp"}, "needs"),
        ({**LONGEST, "vehicles": "1 ramp, 1 lift 1 seat", "longest_ride_min": 8}, "longest ride"),
    ],
)
def test_those_who_cannot_be_carried_are_told_why(options, reason):
    plan = wb.plan_shuttles(*on_a_line([3, 9], needs=["", "Lift"]), **options)
    assert plan.unserved["commuter"].tolist() == ["p1"]
    assert reason in plan.unserved["reason"][0]


def test_a_given_fleet_is_shared_by_the_whole_day():
    case = on_a_line([20, 20, 20], ["08:00", "08:25", "10:00"], ["15:00", "16:00", "17:00"])
    one, two = (wb.plan_shuttles(*case, **LONGEST, vehicles=count) for count in (1, 2))
    assert (one.summary.cars, one.summary.unserved, one.summary.status) == (1, 1, "feasible")
    assert "time and a seat" in one.unserved["reason"][0]
    assert (two.summary.cars, two.summary.unserved, two.summary.status) == (2, 0, "optimal")
    assert wb.plan_shuttles(*case, **LONGEST).summary.fleet == 2


def test_a_given_vehicle_drives_between_sites_and_back():
    case = on_a_line([5, 5], ["08:00", "10:00"], ["12:00", "17:00"], works=[0, 2])
    summary = wb.plan_shuttles(*case, **LONGEST, vehicles="1").summary
    assert (summary.cars, summary.unserved, summary.transfer_metres, summary.metres) == (1, 0, 8000, 40_000)


@settings(max_examples=40)
@given(
    seed=st.integers(0, 10_000),
    people=st.sampled_from([9, 1, 25]),
    shape=st.fixed_dictionaries({"places": st.sampled_from([None, 4]), "spread_min": st.sampled_from([40, 0, 12])}),
    rules=st.builds(wb.RideRules, delta_min=st.sampled_from([10, 0]), stop_seconds=st.sampled_from([30, 0])),
    options=st.fixed_dictionaries(
        {
            "objective": st.sampled_from(["longest-run", "distance"]),
            "seats": st.sampled_from([3, 1, 16]),
            "walk_metres": st.sampled_from([0, 3000]),
            "longest_ride_min": st.sampled_from([None, 15]),
            "depots": st.sampled_from(["", "50.01, 8; 50.02, 8"]),
            "vehicles": st.sampled_from(["2, 1 lift 2 seats", "", "1"]),
            "time_limit": st.sampled_from([0.2, 0]),
        }
    ),
)
def test_any_day_is_valid(seed, people, shape, rules, options):
    needs = [["", "", "lift"][person % 3] for person in range(people)]
    plan = wb.plan_shuttles(
        *random_case(seed, people, **shape, night=seed % 2, shortcuts=True, needs=needs), rules, **options
    )
    assert len(plan.rides) == 2 * (people - len(plan.unserved))
    assert plan.summary.cars <= (plan.summary.fleet or 2 * people)


def test_the_check_notices_broken_rules():
    plan = wb.plan_shuttles(
        *on_a_line([4, 5, 6], ["08:00", "08:10", "08:10"], needs=["", "", "lift"]), walk_metres=1500
    )
    options = ShuttleOptions(**{name: plan.settings[name] for name in ShuttleOptions.__annotations__})
    for change, fault in (({"seats": 2}, "no seat"), ({"walk_metres": 9}, "walks"), ({"longest_ride_min": 2}, "rides")):
        assert fault in shuttle_faults(plan, replace(options, **change), None)[0]
    for change, fault in (({"delta_min": 1}, "hours"), ({"stop_seconds": 31}, "too short")):
        assert fault in shuttle_faults(replace(plan, rules=wb.RideRules(**change)), options, None)[0]
    assert "lacks" in shuttle_faults(plan, options, [Vehicle(9, frozenset())])[0]


def test_legs_within_a_zone_and_legs_that_cannot_be_driven():
    legs = np.array([[50, 100, 100], [100, 50, 10**7], [100, 10**7, 50]])
    plan = wb.plan_shuttles(*on_places([1, 1, 2], [0] * 3, [28_800] * 3, [61_200] * 3, legs, legs), walk_metres=0)
    assert (plan.summary.inbound_metres, plan.summary.runs) == (400, 4)


def test_a_very_large_shift_is_cut_into_sectors(monkeypatch):
    monkeypatch.setattr(shifts, "MOST_RIDERS", 2)
    assert wb.plan_shuttles(*on_a_line([1, 2, 3, 4, 5])).summary.shifts == 6


@pytest.mark.parametrize("options", [{}, LONGEST])
def test_stop_returns_a_whole_plan(options):
    stop = threading.Event()
    stop.set()
    summary = wb.plan_shuttles(*random_case(1, 60, spread_min=0), **options, time_limit=600, stop=stop).summary
    assert (summary.stopped, summary.unserved) == (True, 0)


def test_a_fleet_in_words():
    plain, lift = Vehicle(16, frozenset()), Vehicle(8, frozenset({"lift", "ramp"}))
    assert read_fleet("1 x 8-seater with Lift + ramp; 2,", 16) == [plain, plain, lift]
    assert read_fleet(" ", 16) == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"objective": "time"}, "distance, longest-run"),
        ({"method": "best"}, "auto, pulse, colouring, approximation"),
        ({"method": "approximation"}, "for the objective longest-run"),
        ({**LONGEST, "method": "colouring"}, "for the objective distance"),
        ({"seats": 0}, "seats"),
        ({"walk_metres": -1}, "walk"),
        ({"longest_ride_min": 0}, "longest ride"),
        ({"vehicles": "lift"}, "count first"),
        ({"vehicles": "0"}, "no vehicle"),
        ({"vehicles": "999999"}, "number of vehicles"),
        ({"vehicles": "2 0 seats"}, "seats"),
        ({"vehicles": 2.5}, "whole"),
        ({"depots": "Dock"}, "no site"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(wb.InputError, match=message):
        wb.plan_shuttles(*on_a_line([3]), **options)


@pytest.mark.parametrize(
    "options", [{"walk_metres": 1500}, {**LONGEST, "vehicles": "1, 1 lift"}, {"longest_ride_min": 1}]
)
def test_a_plan_works_everywhere(options, tmp_path):
    case = on_a_line([4, 5, 9], name=["Secret", "Hidden", "Private"], needs=["", "lift", "ramp"])
    assert_works_everywhere(wb.plan_shuttles(*case, **options), tmp_path)


def test_the_command(command, tmp_path):
    rows = [f"p{person},50.0{person},8,50.1,8,8:00,17:00,{need}\n" for person, need in enumerate(["", "lift", "", ""])]
    (tmp_path / "staff.csv").write_text(
        "id,home_lat,home_lon,work_lat,work_lon,arrival,departure,Access needs\n" + "".join(rows)
    )
    flags = (
        "--straight-line",
        "--objective",
        "longest-run",
        "--seats",
        3,
        "--walk-metres",
        0,
        "--vehicles",
        "1, 1 lift",
    )
    status, printed = command("shuttle", "staff.csv", *flags)
    assert (status, "2 shuttles can carry 4 commuters" in printed) == (0, True)
    vehicles = json.loads((tmp_path / "out/plan.json").read_text())["vehicles"]
    (car,) = {vehicle["car"] for vehicle in vehicles for stop in vehicle["stops"] if stop["commuter"] == "p1"}
    assert pd.read_csv(tmp_path / "out/vehicles.csv").set_index("car")["equipment"][car] == "lift"


def test_published_results(shared):
    summary = wb.plan_shuttles(*solomon(shared, "RC", 51), RULES, seats=5, walk_metres=0, time_limit=600).summary
    assert summary.inbound_metres_bound / 1000 == pytest.approx(BOUNDS["RC", 51][2], abs=0.01)
    summary = wb.plan_shuttles(*solomon(shared, "R", 11), RULES, **LONGEST, vehicles="4", walk_metres=0).summary
    assert summary.longest_run_seconds / 10 == OPTIMA["R", 11, 4]
