"""Drivers' own stops, and each person's own limits."""

import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import workbench as wb
from tests.cases import hhmmss, on_a_line
from tests.services.matching.test_matching import METRES_A_DEGREE, requests, rides
from tests.services.surfaces import assert_works_everywhere
from workbench.services.matching import planning
from workbench.services.matching.options import METHODS
from workbench.services.matching.verify import match_faults
from workbench.study.promises import audit_rides
from workbench.views.text.accounts import account_of

ROADS = wb.StraightLine(36, 1)
ANY_DETOUR = wb.RideRules(detour_pct=1000)
CHAIN = [
    ("rides", "08:00", (0, 300), (12_000, 0)),
    ("drives", "08:06", (0, 0), (6000, 0)),
    ("drives", "08:20", (6000, 0), (12_000, 0)),
]
"""The rider walks 391 m, sets off a minute late, and waits 3 minutes between the cars."""


def cell(*stops):
    """From metres east and north."""
    return "; ".join(f"{1 + north / METRES_A_DEGREE:.8f}, {1 + east / METRES_A_DEGREE:.8f}" for east, north in stops)


def random_table(seed, drivers, riders):
    random, count = np.random.default_rng(seed), drivers + riders
    ends = 1 + random.uniform(0, 0.04, (count, 4))
    stops = [cell(*random.uniform(0, 4400, (random.integers(0, 3), 2))) for _ in range(drivers)]
    return pd.DataFrame(ends, columns=["home_lat", "home_lon", "work_lat", "work_lon"]).assign(
        role=["drives"] * drivers + ["rides"] * riders,
        pickup_time=[hhmmss(time) for time in 28_800 + random.integers(0, 300, count)],
        stops_to_work=stops + [""] * riders,
        own_wait_min=random.choice([3, 6, np.nan], count),
        own_detour_min=random.choice([5, 12, np.nan], count),
    )


def can_drive(table, driver, group, rules):
    """Try every order and, as the driver may not start early or late here, the earliest times."""

    def seconds(start, end):
        travel = ROADS.travel_times([start, end])
        return rules.stop_seconds + travel.measure(travel.place_of[:1], travel.place_of[1:])[0][0]

    people = table.to_dict("records")
    ways = {
        n: [(people[n]["home_lat"], people[n]["home_lon"]), (people[n]["work_lat"], people[n]["work_lon"])]
        for n in (driver, *group)
    }
    ways[driver][1:1] = [
        tuple(map(float, stop.split(","))) for stop in people[driver]["stops_to_work"].split(";") if stop
    ]
    stops = [(n, turn) for n, way in ways.items() for turn in range(len(way))]
    gap = {(a, b): seconds(ways[a[0]][a[1]], ways[b[0]][b[1]]) for a, b in itertools.permutations(stops, 2)}
    links, end = [], (driver, len(ways[driver]) - 1)
    for n, way in ways.items():
        alone = sum(gap[(n, turn), (n, turn + 1)] for turn in range(len(way) - 1))
        spare = np.fmin((alone - rules.stop_seconds) * rules.detour_pct // 100, 60 * people[n]["own_detour_min"])
        links.append(((n, len(way) - 1), (n, 0), -alone - spare))
    ready = {(n, 0): pd.Timedelta(people[n]["pickup_time"]).seconds for n in ways}
    latest = {(n, 0): ready[n, 0] + 60 * np.fmin(10, people[n]["own_wait_min"]) * (n != driver) for n in ways}
    for middle in itertools.permutations(set(stops) - {(driver, 0), end}):
        order = [(driver, 0), *middle, end]
        if all(order.index((n, turn - 1)) < order.index((n, turn)) for n, turn in order if turn):
            times = {stop: ready.get(stop, 0) for stop in order}
            limits = [*((a, b, gap[a, b]) for a, b in itertools.pairwise(order)), *links]
            for _, (a, b, least) in itertools.product(order, limits):
                times[b] = max(times[b], times[a] + least)
            in_time = all(times[stop] <= time for stop, time in latest.items())
            if in_time and all(times[b] >= times[a] + least for a, b, least in limits):
                return True
    return False


@pytest.mark.parametrize("seed", range(6))
def test_as_many_are_matched_as_by_brute_force(seed):
    table, rules = random_table(seed, 2, 2), wb.RideRules(delta_min=0, detour_pct=300, seats=8)
    groups = [(), (2,), (3,), (2, 3)]
    possible = [[group for group in groups if can_drive(table, driver, group, rules)] for driver in (0, 1)]
    most = max(len({*one, *other}) for one, other in itertools.product(*possible))
    settings = {"notice_min": 1440, "wait_min": 10, "transfers": 0, "walk_metres": 0, "method": "exact"}
    assert wb.plan_matches(wb.read_trips(table), ROADS, rules, **settings).summary.matched == most


@pytest.mark.parametrize("seed", range(4))
def test_commuters_with_stops_and_limits_pass_the_check(seed):
    """Planning itself runs the independent check of every promise."""
    random, table = np.random.default_rng(seed), random_table(seed, 6, 6).rename(columns={"pickup_time": "arrival"})
    limits = {
        "own_transfers": [0, 1],
        "own_walk_metres": [0, 500],
        "own_transfer_wait_min": [0, 2],
        "own_shift_min": [4],
    }
    table = table.assign(departure="17:00", stops_home=np.roll(table["stops_to_work"], 1))
    table = table.assign(**{name: random.choice([*values, np.nan], 12) for name, values in limits.items()})
    rules = wb.RideRules(detour_pct=100, strict_arrival=seed > 1)
    settings = {"notice_min": (0, 30)[seed % 2], "walk_metres": 900, "method": "exact" if seed == 2 else "heuristic"}
    plan = wb.plan_matches(wb.read_trips(table), ROADS, rules, **settings)
    assert plan.summary.matched
    assert audit_rides(plan).rides_breaking_promises == 0
    assert len(plan.tables["own_stops"]) == table[["stops_to_work", "stops_home"]][:6].sum().str.count(",").sum()


@pytest.mark.parametrize("method", METHODS)
def test_a_rider_changes_cars_where_two_drivers_stop_for_themselves(method):
    cars = ("drives", "08:00", (0, 0), (0, 900)), ("drives", "08:00", (12_000, 900), (12_000, 0))
    trips = ("rides", "08:00", (0, 0), (12_000, 0)), *cars
    stops = ["", cell((6000, 0)), cell((6200, 0))]
    case = requests(*trips, own_stops=stops, own_detour_min=[60, 1, 1])
    assert rides(wb.plan_matches(*case, ANY_DETOUR, method=method)) == {"p0": "p1; p2"}
    assert not wb.plan_matches(*requests(*trips, own_detour_min=[60, 1, 1]), ANY_DETOUR).summary.matched


@pytest.fixture(scope="module")
def chain():
    """What the check is given for a ride with a walk and a transfer."""
    seen = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(planning, "match_faults", lambda *arguments: seen.extend(arguments) or [])
        assert rides(plan_chain(own_stops=["", cell((2000, 0), (4000, 0)), ""])) == {"p0": "p1; p2"}
    assert match_faults(*seen) == []
    return seen


def plan_chain(method="heuristic", **columns):
    case = requests(*CHAIN, own_shift_min=["", 0, 0], own_detour_pct=["", 11, 11], **columns)
    return wb.plan_matches(*case, wb.RideRules(detour_pct=100), method=method)


@pytest.mark.parametrize(
    ("column", "too_low", "enough", "fault"),
    [
        ("own_wait_min", 1, "2 min", "waits too long"),
        ("own_walk_metres", 0, "400 m", "walks too far"),
        ("own_transfers", 0, 1, "changes cars too often"),
        ("own_transfer_wait_min", 0, 4, "misses a transfer or waits too long"),
        ("own_detour_min", 2, 12, "travels too long"),
    ],
)
def test_an_own_limit_is_kept_by_each_method_and_checked(chain, column, too_low, enough, fault):
    for method in METHODS:
        matched = [plan_chain(method, **{column: [limit, "", ""]}).summary.matched for limit in (too_low, enough)]
        assert matched == [0, 1]
    problem, *rest = chain
    stricter = replace(problem.commuters, _table=problem.commuters.table.assign(**{column: [too_low, np.nan, np.nan]}))
    assert match_faults(replace(problem, commuters=stricter), *rest) == [f"p0 {fault}"]


def test_the_check_sees_a_stop_that_is_left_out(chain):
    problem, visits, *rest = chain
    without = visits.drop(index=visits.index[visits["stop"] < 0][0])
    assert match_faults(problem, without, *rest) == ["p1 does not make their own stops in their order"]


@pytest.mark.parametrize(
    ("text", "stops"),
    [("1,01; 1,02", 1), ("1,01; 1,02 | 1,03; 1,01", 2), ("1.01 1.02\n1.03 1.01;", 2), ("No", 0), ("n/a", 0)],
)
def test_ways_to_write_stops(text, stops):
    plan = wb.plan_matches(*requests(CHAIN[1], own_stops=[text]))
    assert len(plan.tables.get("own_stops", ())) == stops


@pytest.mark.parametrize(
    ("text", "reason"),
    [("Nursery", "not coordinates"), ("50.1, 8.1", "too far"), ("1.01, 1.02;" * 11, "more than 10 stops")],
)
def test_a_stop_that_cannot_be_placed_is_named(text, reason):
    with pytest.raises(wb.InputError, match=rf"(?s)Row 2 \(p0\), stops_to_work .*{reason}"):
        wb.plan_matches(*requests(CHAIN[1], own_stops=[text]))


@pytest.mark.parametrize("cells", [{"own_walk_metres": "2 miles"}, {"own_transfers": "1.5"}, {"own_transfers": "none"}])
def test_an_unclear_limit_is_a_problem_row(cells):
    with pytest.raises(wb.InputError, match="not a whole number"):
        requests(CHAIN[0], **cells)


def test_other_services_say_what_they_do_not_keep():
    case = on_a_line([9, 9], own_stops=["Nursery", ""], own_wait_min=["", 0], own_transfers=[0, 0])
    plans = wb.plan_carpools(*case, time_limit=1), wb.plan_on_demand(*case, vehicles=1)
    for plan in plans:
        assert (
            "This service does not keep these people's rules: 1 person with stops of their own on the way; "
            "1 person with their own limit on minutes of waiting or detour."
        ) in account_of(plan, "km").cautions
    assert "cars_without_rules" not in plans[0].summary
    assert "stops of their own" in wb.reseat(plans[0], cancelled=["p0"]).summary.rules_not_kept


def test_own_stops_work_everywhere_and_whoever_has_them_drives(tmp_path):
    everyone, roads = wb.sample_town()
    table = everyone.table.head(12)[["id", "name", "home_lat", "home_lon", "work_lat", "work_lon"]]
    stops = ["{:.6f}, {:.6f}".format(*home) for home in everyone.homes[20:24]]
    table = table.assign(stops_home=stops + [""] * 8, role=["either"] * 3 + ["rides"] * 9)
    plan = wb.plan_matches(wb.read_trips(table, arrive="08:00", leave="17:00"), roads, driver_pct=0)
    assert_works_everywhere(plan, tmp_path)
    assert plan.tables["own_stops"]["commuter"].tolist() == everyone.ids[:3]
    assert "The own stops of 1 person are not made, as they do not drive." in account_of(plan, "km").cautions
