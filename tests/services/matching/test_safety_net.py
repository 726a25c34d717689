import itertools
import json

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

import workbench as wb
from tests.cases import RULES, on_a_line, random_case
from tests.naive import Naive
from workbench.carpool.assemble import routes_in
from workbench.core.clock import clock
from workbench.core.plan import trips_in


@pytest.fixture(scope="module")
def plan():
    """Ada takes Bo and Cy. Di and Ed drive alone, five minutes and an hour later."""
    names, roles = ["Ada", "Bo", "Cy", "Di", "Ed"], ["drives", "rides", "rides", "drives", "drives"]
    arrivals, departures = ["08:00"] * 3 + ["08:05", "09:00"], ["17:00"] * 3 + ["17:05", "18:00"]
    commuters, roads = on_a_line(
        [20, 20, 20, 19, 20], arrivals, departures, name=names, role=roles, seats=[4, 4, 4, 2, 4]
    )
    plan = wb.plan_carpools(commuters, roads)
    assert set(plan.stops.query("name in ('Bo', 'Cy')")["driver"]) == {"p0"}
    return plan


def outcomes(finding, outcome):
    return finding.people.loc[finding.people["outcome"] == outcome, ["name", "direction"]].to_numpy().tolist()


def test_a_cancelled_driver_leaves_one_seat_for_two(plan):
    finding = wb.reseat(plan, cancelled=["ada"])
    assert finding.table[["stranded", "reseated", "taxis"]].to_numpy().tolist() == [[2, 1, 1]] * 2
    assert finding.people["change"].str.startswith("Needs a taxi").tolist() == [True] * 2 + [False] * 4
    assert outcomes(finding, "changed") == [["Di", "inbound"], ["Di", "outbound"]]
    assert finding.people.query("name == 'Di'")["change"].str.contains("Takes (?:Bo|Cy)").all()


def test_what_has_happened_stays(plan):
    assert set(wb.reseat(plan, cancelled="p0", now="12:00").people["direction"]) == {"outbound"}


def test_a_rider_who_stays_late_goes_with_a_later_driver(plan):
    finding = wb.reseat(plan, departures={"Bo": "5:55 pm"})
    rows = finding.people.set_index("name")
    assert rows["change"]["Bo"].startswith("Rides with Ed (p4) from work (")
    assert rows["change"]["Ada"] == "No longer takes Bo (p1)."


def test_riders_stay_with_a_driver_who_leaves_a_little_later(plan):
    finding = wb.reseat(plan, departures={"Ada": "17:06"})
    assert (finding.summary.stranded, finding.summary.others_moved) == (0, 2)
    assert finding.people.set_index("name")["sets_off"]["Ada"] == "17:06"


def test_a_driver_who_leaves_much_later_strands_them(plan):
    summary = wb.reseat(plan, departures={"Ada": "19:00"}).summary
    assert (summary.stranded, summary.taxis) == (2, 1)


def test_a_taxi_comes_with_the_concession_that_would_spare_it(plan):
    change = wb.reseat(plan, departures={"Bo": "17:35"}).people["change"][0]
    assert change.startswith("Needs a taxi at 17:35. Ed (p4) has a seat if the rider will travel 6 min later.")


def test_a_transfer_is_the_last_resort():
    roles = ["drives", "rides", "drives", "drives"]
    case = on_a_line([20, 20, 10, 20], works=[0, 0, 0, 10], arrivals=["08:00"] * 3 + ["07:50"], role=roles)
    plan = wb.plan_carpools(*case)
    morning = [wb.reseat(plan, cancelled="p0", transfers=each).table["taxis"][0] for each in (0, 1)]
    assert morning == [1, 0]


def test_a_longer_detour_for_today_spares_a_taxi():
    case = on_a_line([20, 20, 14, 14], role=["drives", "rides", "drives", "rides"], seats=[2, 4, 4, 4])
    plan = wb.plan_carpools(*case)
    assert [wb.reseat(plan, cancelled="p0", detour_pct=each).summary.taxis for each in (None, 120)] == [2, 0]


def test_neighbours_fit_in_equally_good_ways():
    plan = wb.plan_carpools(*on_a_line([30] * 6, role=["drives"] * 2 + ["rides"] * 4), wb.RideRules(seats=5))
    assert [wb.reseat(plan, cancelled=[driver, "p2"]).summary.taxis for driver in ("p0", "p1")] == [0, 0]


def test_after_a_night_shift_a_morning_time_is_the_next_day():
    plan = wb.plan_carpools(*on_a_line([9, 9], "22:00", "06:00", role=["drives", "rides"]))
    assert "taxi at 07:30 (next day)" in wb.reseat(plan, departures={"p1": "07:30"}).people["change"][0]


def least_move(naive, order, planned):
    """The fewest seconds by which the stops of those already in the car must move, all told."""
    size, rows, limits = len(order), [], []
    for a, b, most in naive.constraints(order):
        rows.append(np.eye(2 * size + 1)[b] - np.eye(2 * size + 1)[a])
        limits.append(most)
    for (at, stop), sign in itertools.product(enumerate(order), (1, -1)):
        if stop in planned:
            rows.append(sign * np.eye(2 * size + 1)[at] - np.eye(2 * size + 1)[size + at])
            limits.append(sign * planned[stop])
    return round(linprog([0] * size + [1] * size, np.array(rows)[:, :-1], limits).fun)


def best_by_brute_force(naive, routes, riders, planned):
    """Return the taxis and the seconds moved."""
    if not routes or not riders:
        return len(riders), 0
    options = [best_by_brute_force(naive, routes[1:], riders, planned)]
    for group in (each for size in range(len(riders)) for each in itertools.combinations(riders, size + 1)):
        orders = naive.orders(routes[0][0] // 2, {stop // 2 for stop in routes[0][1:-1]} | set(group))
        orders = [
            each for each in orders if tuple(s for s in each if s in planned) == routes[0] and naive.feasible(each)
        ]
        if orders:
            taxis, moved = best_by_brute_force(naive, routes[1:], riders - set(group), planned)
            options.append((taxis, moved + min(least_move(naive, order, planned) for order in orders)))
    return min(options)


@pytest.mark.parametrize("seed", range(4))
def test_the_fewest_taxis_and_the_least_change_are_those_of_brute_force(seed):
    case, rules = random_case(seed, 7, role=["drives"] * 3 + ["either"] * 4), wb.RideRules(8, 90, 4, reuse_seats=True)
    plan = wb.plan_carpools(*case, rules)
    stops, routes = plan.stops, [route for route in routes_in(plan, case[0]) if route[0] < 14]
    lost = max(routes, key=len)
    times = zip(2 * trips_in(stops, 7) + (stops["action"] == "dropoff"), stops["seconds"], strict=True)
    planned, riders = {stop: time for stop, time in times if stop not in lost}, {stop // 2 for stop in lost[1:-1]}
    taxis, moved = best_by_brute_force(Naive(*case, rules), [r for r in routes if r != lost], riders, planned)
    morning = wb.reseat(plan, cancelled=[f"p{lost[0] // 2}"], walk_metres=0, transfers=0).table.iloc[0]
    assert (morning["stranded"], morning["taxis"], morning["moved_seconds"]) == (len(riders), taxis, moved)


@settings(max_examples=6)
@given(st.integers(0, 10_000), RULES, st.integers(-40, 40), st.sampled_from([None, "07:50", "12:00"]))
def test_nobody_is_lost(seed, rules, minutes, now):
    """The answer is also checked against every rule as it is made."""
    plan = wb.plan_carpools(*random_case(seed, 7, roles=True), rules)
    people = np.random.default_rng(seed).permutation(plan.stops["person"].unique())
    assume(len(people) > 1)
    gone, late = (f"p{person}" for person in people[:2])
    time = clock(plan.problem.commuters.departures[people[1]] + 60 * minutes)
    finding = wb.reseat(plan, cancelled=[gone], departures={late: time}, now=now, walk_metres=1500)
    rows = finding.people.query("direction == 'outbound'").set_index("commuter")
    passengers = set(plan.stops.query("driver == @gone and direction == 'outbound'")["commuter"]) - {gone}
    assert passengers <= set(rows.index[rows["outcome"] != "changed"])
    assert gone not in rows.index
    assert late not in rows.index or rows["outcome"][late] == "taxi" or rows["sets_off"][late] >= time


def test_with_no_time_the_answer_says_so(plan, tmp_path):
    finding = wb.reseat(plan, cancelled="Ada", time_limit=0)
    assert finding.summary.taxis == 4
    assert "cut the search short" in wb.write_report(finding, tmp_path / "a.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "Name someone"),
        ({"cancelled": ["Zed"]}, "Nobody in this plan"),
        ({"cancelled": ["Ada"], "now": "18:00"}, "left work at"),
        ({"cancelled": ["Ada"], "departures": {"p0": "18:00"}}, "given twice"),
        ({"departures": {"Bo": "soon"}}, "not a time of day"),
        ({"departures": {"Bo": "6:30"}}, "before their arrival"),
        ({"departures": {"Bo": "14:00"}, "now": "15:00"}, "before the time now"),
        ({"cancelled": ["Ada"], "detour_pct": 20}, "from 50 to"),
        ({"departures": ["Bo"]}, "mapping"),
    ],
)
def test_bad_news_is_explained(plan, changes, words):
    with pytest.raises(wb.InputError, match=words):
        wb.reseat(plan, **changes)


def test_the_finding_is_kept_in_a_study_and_its_report_names_no_one(plan, tmp_path):
    finding = wb.reseat(plan, cancelled=["Ada"])
    study = wb.Study(plan.problem.commuters, plan.problem.source, (plan,), findings=(finding,))
    (kept,) = wb.open_study(wb.save_study(study, tmp_path / "a.study")).findings
    assert (dict(kept.summary), kept.people.to_dict()) == (dict(finding.summary), finding.people.to_dict())
    report = wb.write_report(kept, tmp_path / "a.html").read_text(encoding="utf-8")
    assert ("2 need a taxi" in report, "Ada" in report, "(p1)" in report) == (True, False, False)


def test_the_command_uses_the_plan_as_it_was_saved(command, plan, tmp_path):
    rows = [f"{who},50.0{n},8.0,50.1,8.0,8:00,17:00" for n, who in enumerate(("007", "=b", "c"))]
    header = "id,home_lat,home_lon,work_lat,work_lon,arrival,departure"
    (tmp_path / "staff.csv").write_text("\n".join([header, *rows]))
    arguments = ("reseat", "staff.csv", "--straight-line", "--cancel", "007")
    assert "Run the plan command first" in command(*arguments)[1]
    assert command("plan", "staff.csv", "--straight-line")[0] == 0
    status, printed = command(*arguments)
    assert (status, "=b, home: Needs a taxi" in printed) == (0, True)
    assert (tmp_path / "out/reseat/reseat-people.csv").exists()

    (tmp_path / "staff.csv").write_text("\n".join([header, *rows]).replace("50.02", "50.3"))
    assert "does not fit these trips and roads" in command(*arguments)[1]
    (tmp_path / "out/plan.json").write_text(json.dumps({"service": "carpool", "routes": []}))
    assert "is not a plan.json" in command(*arguments)[1]
    status, printed = command("reseat", "--plan", wb.save_study(plan, tmp_path / "a.study"), "--leaves", "Bo = 17:55")
    assert (status, "Rides with Ed" in printed) == (0, True)
