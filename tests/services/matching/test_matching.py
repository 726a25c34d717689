import itertools
import threading

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench as wb
from benchmarks.matching import ROADS, SLOW_ROADS, small_case, square
from tests.cases import RULES, on_a_line, random_case
from tests.naive import Naive
from tests.services.surfaces import assert_works_everywhere
from workbench.services.matching import planning
from workbench.services.matching.horizon import Horizon
from workbench.services.matching.options import MatchingOptions
from workbench.services.matching.service import describe
from workbench.services.matching.verify import match_faults

METRES_A_DEGREE = 111_195


def requests(*trips, **columns):
    """Each is a role, a time, and from and to as metres east and north."""
    table = pd.DataFrame(
        [np.divide([*start, *end], METRES_A_DEGREE) + 1 for _, _, start, end in trips],
        columns=["home_lon", "home_lat", "work_lon", "work_lat"],
    )
    roles, times, *_ = zip(*trips, strict=True)
    table = table.assign(id=[f"p{n}" for n in table.index], role=roles, pickup_time=times, **columns)
    return wb.read_trips(table), wb.StraightLine(36, 1)


def rides(plan):
    return dict(plan.tables["matches"].query("direction == 'inbound'")[["commuter", "drivers"]].to_numpy())


def most_riders(naive, drivers, riders):
    """Try every way of dealing the riders to the cars, and every order."""
    if not drivers:
        return 0
    groups = (group for size in range(len(riders) + 1) for group in itertools.combinations(riders, size))
    return max(
        len(group) + most_riders(naive, drivers[1:], riders - set(group))
        for group in groups
        if any(map(naive.feasible, naive.orders(drivers[0], group)))
    )


@pytest.mark.parametrize("seed", range(5, 9))
def test_the_exact_model_matches_as_many_as_brute_force(seed):
    case = random_case(seed, 6, role=["drives"] * 2 + ["rides"] * 4)
    rules = wb.RideRules(delta_min=6, detour_pct=60, seats=2 + seed % 2, reuse_seats=True, strict_arrival=seed > 6)
    plan = wb.plan_matches(*case, rules, notice_min=1440, transfers=0, walk_metres=0, method="exact")
    assert len(rides(plan)) == most_riders(Naive(*case, rules), [0, 1], {2, 3, 4, 5})
    assert plan.summary.rounds_proved == plan.summary.rounds


def test_the_exact_model_finds_a_match_that_the_heuristic_misses():
    found, most = (small_case(19, each).summary for each in ("heuristic", "exact"))
    assert (most.matched - found.matched, most.rounds_proved) == (1, 1)


@settings(max_examples=8)
@given(st.integers(0, 10_000), RULES, st.sampled_from([0, 5, 30]), st.booleans(), st.booleans())
def test_every_trip_is_served_within_the_rules_or_refused(seed, rules, notice, shortcuts, night):
    """Planning itself runs the independent check of every promise."""
    smokers = np.random.default_rng(seed).choice(["yes", "no"], (2, 12), p=[0.3, 0.7])
    case = random_case(seed, 12, roles=True, shortcuts=shortcuts, night=night, smoker=smokers[0], pet=smokers[1])
    plan = wb.plan_matches(
        *case, rules, driver_pct=50, notice_min=notice, walk_metres=1500, seed=seed, negotiate=seed % 5 == 0
    )
    matches, summary = plan.tables["matches"], plan.summary
    assert summary.served_share * 24 == pytest.approx(len(plan.rides)) == 2 * summary.cars + len(matches)
    assert len(plan.rides) + sum(summary.refusals.values()) == 24
    assert (plan.unserved["reason"] != "").all()
    assert (plan.stops["aboard"] <= rules.seats).all()
    assert night or (matches["agreed"] <= matches["sets_off"]).all()


def test_later_trips_change_no_agreed_ride():
    commuters = square(3, 40, 40, 25)
    early = commuters.take(np.flatnonzero(commuters.departures < 36_900))
    before, after = (
        wb.plan_matches(each, ROADS, notice_min=5, transfers=0, walk_metres=0) for each in (early, commuters)
    )
    agreed = [plan.tables["matches"].query("agreed < '10:10'")[["commuter", "drivers"]] for plan in (before, after)]
    assert len(agreed[0]) > 1
    assert agreed[0].to_numpy().tolist() == agreed[1].to_numpy().tolist()


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"rules": wb.RideRules(detour_pct=75, seats=1)}, "is too full"),
        ({"rules": wb.RideRules(detour_pct=0)}, "travels too long"),
        ({"rules": wb.RideRules(stop_seconds=31)}, "cannot reach a stop in time"),
        ({"options": MatchingOptions(transfers=0)}, "changes cars too often"),
        ({"options": MatchingOptions(walk_metres=0)}, "walks too far"),
        ({"options": MatchingOptions(wait_min=0)}, "waits too long"),
    ],
)
def test_the_check_sees_a_broken_promise(busy_day, change, fault):
    assert any(fault in each for each in match_faults(**busy_day | change))


@pytest.fixture(scope="module")
def busy_day():
    seen = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(planning, "match_faults", lambda *arguments: seen.extend(arguments) or [])
        wb.plan_matches(square(1, 25, 25, 0.5), SLOW_ROADS, wb.RideRules(detour_pct=75))
    assert match_faults(*seen) == []
    return dict(zip(("problem", "visits", "rules", "options"), seen, strict=True))


@pytest.mark.parametrize(("transfers", "drivers"), [(2, "p1; p2; p3"), (1, None)])
def test_a_ride_in_three_cars(transfers, drivers):
    legs = [("drives", f"08:{10 * n:02}", (6000 * n, 0), (6000 * n + 6000, 0)) for n in range(3)]
    case = requests(("rides", "08:00", (0, 0), (18_000, 0)), *legs)
    assert rides(wb.plan_matches(*case, transfers=transfers)).get("p0") == drivers


@pytest.mark.parametrize(("wait", "matched"), [(5, 0), (12, 1)])
def test_a_transfer_keeps_to_its_wait(wait, matched):
    cars = ("drives", "08:00", (0, 0), (6000, 0)), ("drives", "08:20", (6000, 0), (12_000, 0))
    case = requests(("rides", "08:00", (0, 0), (12_000, 0)), *cars)
    rules = wb.RideRules(delta_min=0, detour_pct=100, stop_seconds=0)
    assert wb.plan_matches(*case, rules, transfer_wait_min=wait).summary.matched == matched


def test_a_rider_walks_or_is_told_how_much_further_would_do():
    case = requests(("rides", "07:50", (0, 450), (40_000, 0)), ("drives", "08:00", (0, 0), (40_000, 0)))
    rules = wb.RideRules(detour_pct=1, stop_seconds=0)
    plan = wb.plan_matches(*case, rules, negotiate=True)
    assert not plan.summary.matched
    assert plan.tables["near_matches"]["concession"].tolist() == ["walk 200 m further", "drive 1 min longer"]


def test_a_party_needs_its_seats_and_a_pet_takes_one():
    trips = ("rides", "08:00", (0, 0), (9000, 0)), ("drives", "08:00", (0, 0), (9000, 0))
    matched = [
        wb.plan_matches(*requests(*trips, party=[party, 1], pet=[pet, "no"], most_aboard=[most, ""])).summary.matched
        for party, pet, most in ((3, "no", ""), (4, "no", ""), (3, "yes", ""), (3, "no", 3))
    ]
    assert matched == [1, 0, 0, 0]


def test_a_preference_is_hard_and_negotiating_says_who_would_have_to_waive_it():
    case = on_a_line([9, 9], role=["rides", "drives"], smoker=["yes", "no"], accepts_smokers=["", "no"])
    plan = wb.plan_matches(*case, negotiate=True)
    offers = plan.tables["near_matches"][["commuter", "asked_of", "concession"]].drop_duplicates()
    assert not plan.summary.matched
    assert offers.to_numpy().tolist() == [["p0", "p1", "waive the preference on smoking"]]


def test_only_those_who_came_in_their_own_car_seek_no_ride_home():
    roles = ["drives", "rides", "either", "either"]
    case = on_a_line([9, 9, 9, 9], ["08:00", "06:00", "06:00", "08:00"], ["17:00"] * 3 + ["20:00"], role=roles)
    plan = wb.plan_matches(*case, driver_pct=0)
    assert plan.tables["matches"][["commuter", "direction"]].to_numpy().tolist() == [
        ["p3", "inbound"],
        ["p1", "outbound"],
    ]
    assert (plan.summary.stranded, plan.summary.refusals["drove"]) == (1, 1)


@pytest.mark.parametrize(("share", "cars"), [(0, 0), (30, 3), (100, 10)])
def test_without_roles_a_stated_share_drives(share, cars):
    plan = wb.plan_matches(*on_a_line([9] * 10), driver_pct=share)
    assert plan.summary.cars == cars
    assert ("needs both drivers and riders" in " ".join(describe(plan, str).cautions)) == (share != 30)


@pytest.mark.parametrize(("seats", "share", "cars"), [(2, 50, 10), (4, 25, 5)])
def test_by_default_the_share_who_drive_needs_the_fewest_cars(seats, share, cars):
    summary = wb.plan_matches(*on_a_line([20] * 20), wb.RideRules(seats=seats)).summary
    assert (summary.driver_pct, summary.driver_search, summary.cars, summary.unserved) == (share, "found", cars, 0)


def test_a_whole_day_of_direct_rides_is_kept_if_time_runs_out(monkeypatch):
    stop, roll = threading.Event(), Horizon.roll

    def stopping_at_transfers(horizon, trips):
        if horizon.options.transfers:
            stop.set()
        roll(horizon, trips)

    monkeypatch.setattr(Horizon, "roll", stopping_at_transfers)
    plan = wb.plan_matches(*on_a_line([20] * 4), stop=stop)
    assert (plan.summary.driver_search, plan.summary.unserved) == ("direct_only", 0)
    assert "direct rides" in describe(plan, str).cautions[0]


def test_a_comparison_says_when_the_time_limit_decides_the_row():
    found = wb.compare(*on_a_line([20] * 4), services=["match"], time_limit=1e-6)
    assert "left unmatched when the time limit" in found.table["note"].iloc[-1]


def test_stop_refuses_the_rest_with_that_reason():
    stop = threading.Event()
    stop.set()
    plan = wb.plan_matches(*on_a_line([9, 9]), stop=stop)
    assert (plan.summary.stopped, plan.summary.refusals["unfinished"]) == (True, 1)


@pytest.mark.parametrize("option", [{"transfers": 3}, {"driver_pct": -1}, {"method": "best"}, {"negotiate": "no"}])
def test_a_bad_option_is_named(option):
    with pytest.raises(wb.InputError, match="must be"):
        wb.plan_matches(*on_a_line([9, 9]), **option)


def test_it_works_everywhere_and_the_report_has_no_traits(tmp_path):
    everyone, roads = wb.sample_town()
    table = everyone.table.head(20)[["id", "name", "home_lat", "home_lon", "work_lat", "work_lon"]]
    table = table.assign(gender=["woman", "man"] * 10, accepts_genders=["same", "", "", ""] * 5)
    plan = wb.plan_matches(wb.read_trips(table, arrive="08:00", leave="17:00"), roads, negotiate=True)
    assert_works_everywhere(plan, tmp_path)
    assert plan.summary.matched
    assert not any(
        "woman" in file.read_text("utf-8") for file in map(tmp_path.joinpath, ("report.html", "roster.html"))
    )


def test_the_command_takes_one_way_requests(command, tmp_path):
    lines = ["pickup_latitude,pickup_longitude,dropoff_latitude,dropoff_longitude,tpep_pickup_datetime,passenger_count"]
    lines += [f"40.7,-74.0,40.8,-73.95,2015-01-15 08:0{minute}:00,1" for minute in range(4)]
    (tmp_path / "taxi.csv").write_text("\n".join(lines))
    status, printed = command("match", "taxi.csv", "--straight-line", "--driver-pct", 25)
    assert (status, "3 of 3 requests" in printed) == (0, True)
    assert len(pd.read_csv(tmp_path / "out/matches.csv")) == 3
