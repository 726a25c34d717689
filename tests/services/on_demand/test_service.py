"""Where a case is on a line, places are a minute and a kilometre apart, and work is at place 0."""

import json
import threading
from dataclasses import replace

import numpy as np
import pytest

import workbench as wb
from benchmarks.on_demand_ranking import sampled_legs
from tests.cases import on_a_line, random_case
from tests.services.on_demand.test_promises import request_rows
from tests.services.surfaces import assert_works_everywhere
from workbench.core.plan import drives_of
from workbench.core.problem import prepare
from workbench.services.on_demand import simulation
from workbench.services.on_demand.measures import PICKUP_INSIDE, measure_fitness
from workbench.services.on_demand.operation import Operator, area_of
from workbench.services.on_demand.policies import BATCH, LEAST_CUT_OFF, REMEMBERED
from workbench.services.on_demand.terms import Terms, requests_of
from workbench.services.on_demand.verify import broken_promises
from workbench.study.impacts import all_cars
from workbench.views.charts.plan_charts import service_day_chart
from workbench.views.text.accounts import account_of

AT_WORK = "50, 8"
REQUEST = {"origin": (50.05, 8), "destination": (50, 8), "pickup_time": "08:00", "announced": "07:50"}


def operator_on_a_line(policy, starts, favour_sharing=False):
    travel = prepare(*on_a_line(range(1, 21))).travel
    return Operator(
        area_of(travel), Terms.checked(wb.RideRules(stop_seconds=0), 4, 10, policy, favour_sharing), np.array(starts)
    )


def dispatcher(**options):
    commuters, roads = on_a_line([5, 10])
    return wb.Dispatcher(commuters.points, roads, **{"vehicles": 1, "depots": [(50, 8)]} | options)


def test_the_figures_of_a_day_worked_by_hand():
    # Pickups open at 07:45 and 07:48. Going home, the second boards 30 s after the first.
    summary = wb.plan_on_demand(*on_a_line([10, 8]), wb.RideRules(), vehicles=1, depots=AT_WORK).summary
    assert (summary.metres, summary.empty_metres, summary.vehicle_metres_mean) == (40_000, 20_000, 40_000)
    assert (summary.served_share, summary.shared_share, summary.seat_use) == (1, 1, 1.5 / 4)
    assert summary.mean_wait_seconds == 30 / 4
    assert summary.mean_delay_seconds == pytest.approx(np.mean([60, 30, 60, 0]))


def test_vehicles_drive_back_unless_they_have_no_base():
    drives = drives_of(wb.plan_on_demand(*on_a_line([10]), vehicles=1, depots=AT_WORK))
    assert drives.iloc[-1][["start_seconds", "metres", "aboard"]].tolist() == [17 * 3600 + 660, 10_000, 0]
    requests = wb.read_trips(request_rows(0, 5))
    for depots, last_is_empty in (("", False), ("50.1, 8", True)):
        plan = wb.plan_on_demand(requests, wb.StraightLine(), vehicles=1, depots=depots)
        assert (drives_of(plan)["aboard"].iloc[-1] == 0) == last_is_empty
        assert "back to base" not in " ".join(account_of(plan, "km").cautions)


def test_a_missing_drive_back_is_found_and_said():
    plan = wb.plan_on_demand(*on_a_line([10]), vehicles=1, depots=AT_WORK)
    plan = replace(plan, _drives=drives_of(plan).iloc[:-1])
    assert broken_promises(plan) == ["a vehicle does not return to its base"]
    assert "back to base for 1 of" in account_of(plan, "km").cautions[0]


def test_an_idle_vehicle_moves_towards_demand_and_its_drive_is_counted_and_checked(tmp_path):
    # With no notice, place 20 is out of reach from work. The refusal at 08:30 draws the vehicle there for 09:30.
    case = on_a_line([5, 20, 20], ["08:00", "09:00", "10:00"], ["15:00", "16:00", "17:00"])
    still, moving = (
        wb.plan_on_demand(*case, vehicles=1, notice_min=0, depots=AT_WORK, move_idle=move) for move in (False, True)
    )
    assert (still.summary.unserved, moving.summary.unserved) == (2, 1)
    assert moving.summary.empty_metres - still.summary.empty_metres == 40_000
    assert_works_everywhere(moving, tmp_path)
    requests = moving.tables["requests"]
    foreseen = replace(
        moving, _tables={"requests": requests.assign(announced_seconds=requests["announced_seconds"] + 1)}
    )
    assert broken_promises(foreseen) == ["an idle vehicle moves without cause"]


def test_those_refused_in_the_morning_drive_and_those_refused_later_are_stranded():
    case = on_a_line([10, 10, 10], ["07:00", "07:00", "09:00"])
    plan = wb.plan_on_demand(*case, vehicles=1, seats=1, depots=AT_WORK)
    assert [reason[:16] for reason in plan.unserved["reason"]] == ["To work: No vehi", "Home: No vehicle"]
    assert "drove to work" in plan.unserved["reason"][0]
    assert (plan.summary.stranded, plan.summary.served_share) == (1, 0.5)
    assert "refused to 1 of those" in account_of(plan, "km").cautions[0]


def test_nobody_is_fetched_before_they_have_arrived():
    rides = wb.plan_on_demand(*on_a_line([10], "08:00", "08:01"), vehicles=2, notice_min=0, depots="50.1, 8").rides
    assert len(rides) == 2
    assert rides["dropoff_seconds"][0] <= rides["pickup_seconds"][1]


def test_a_vehicle_on_its_way_does_not_turn_round():
    far = {"origin": (50.1, 8), "destination": (50.05, 8), "pickup_time": "08:10", "announced": "07:50"}
    for announced, accepted in (("07:54", True), ("08:01", False)):
        fleet = dispatcher()
        assert fleet.submit(far).pickup_seconds == 29_400
        near = {"origin": (50, 8), "destination": (50.05, 8), "pickup_time": announced}
        assert fleet.submit(near).accepted == accepted


def test_the_smallest_fleet_serves_the_share_and_one_fewer_does_not():
    case = random_case(1, 40)
    plan = wb.plan_on_demand(*case, served_pct=90)
    fewer = wb.plan_on_demand(*case, vehicles=plan.summary.vehicles - 1)
    assert plan.summary.served_share >= 0.9 > fewer.summary.served_share
    assert "not proved" in account_of(plan, "km").proof


def test_the_usual_fleet_has_the_best_total_of_every_size():
    case = random_case(1, 24)
    plan = wb.plan_on_demand(*case)
    found = (all_cars(plan), plan.summary.unserved)
    others = [wb.plan_on_demand(*case, vehicles=size).summary for size in range(1, found[0] + 1)]
    assert found == min((other.vehicles + other.unserved, other.unserved) for other in others)
    assert "fewest vehicles and cars" in account_of(plan, "km").proof


def test_the_fleet_does_not_shrink_by_dropping_those_with_no_car():
    summary = wb.plan_on_demand(*on_a_line([10, 10, 10], role="rides"), seats=1, depots=AT_WORK).summary
    assert (summary.vehicles, summary.not_carried) == (3, 0)


def test_a_share_that_is_out_of_reach_is_said_to_be():
    plan = wb.plan_on_demand(*on_a_line([30, 5]), served_pct=95, notice_min=0, depots=AT_WORK)
    assert (plan.summary.fleet_search, plan.summary.served_share) == ("out_of_reach", 0.5)
    assert "No fleet that was tried" in account_of(plan, "km").proof
    with pytest.raises(wb.InputError, match=r"Raise the seats from 1 \(the largest party is 3"):
        wb.plan_on_demand(wb.read_trips(request_rows(0)), wb.StraightLine(), served_pct=95, seats=1)


def test_the_days_chart_shows_trips_that_are_not_served():
    for seats in (1, 2):
        plan = wb.plan_on_demand(*on_a_line([10, 10]), vehicles=1, seats=seats, depots=AT_WORK)
        assert ("Not served" in service_day_chart(plan)) == (seats == 1)


@pytest.mark.parametrize("policy", ["best", "fitness"])
def test_a_generous_fleet_keeps_sharing(policy):
    case = random_case(2, 60, spread_min=60)
    thin, cured = (
        wb.plan_on_demand(*case, vehicles=200, policy=policy, favour_sharing=favour).summary for favour in (False, True)
    )
    assert cured.shared_share > thin.shared_share
    assert cured.cars < thin.cars
    assert cured.metres < thin.metres


def test_sharing_is_favoured_only_while_vehicles_are_to_spare():
    operator = operator_on_a_line("best", [0], favour_sharing=True)
    operator.decide((0, 10, 1, 0, 60, 660, 1260, 1200))
    for now, favoured in ((1, False), (700, True)):
        operator.move_on(now)
        assert (operator.fleet.driving_cost > 1) == favoured


def test_the_three_measures():
    operator = operator_on_a_line("fitness", [0, 20])
    operator.decide((0, 10, 1, 0, 60, 660, 1260, 1200))
    stops, policy, measures = operator.stops, operator.policy, np.empty((3, 2))
    stops.place[2:4], stops.seconds[2:4], stops.latest[2:4] = (2, 4), 120, 720
    operator.move_on(0)
    measure_fitness(operator.fleet, stops, policy.space, policy.ratios, 1, measures, policy.busy)
    assert measures[0] == pytest.approx([0, 18 * 1112], abs=2)
    assert -measures[1] == pytest.approx([600 / (600 + 1112), 720 / (720 + 2002)], abs=0.001)
    assert (-measures[2]).tolist() == [0, 1]

    # An open pocket as long as those closed ones is expected to be no detour either.
    operator.fleet.place[1] = 12
    measure_fitness(operator.fleet, stops, policy.space, policy.ratios, 1, measures, policy.busy)
    assert measures[0, 1] == pytest.approx(0, abs=2)


def test_a_drop_off_is_timed_from_when_the_vehicle_can_set_off():
    operator = operator_on_a_line("fitness", [0])
    operator.decide((5, 6, 1, 0, 0, 2000, 4000, 4000))
    stops, policy, measures = operator.stops, operator.policy, np.empty((3, 1))
    stops.place[2:4], stops.seconds[2:4], stops.latest[2:4] = (5, 8), 1, 4000
    operator.move_on(1)
    measure_fitness(operator.fleet, stops, policy.space, policy.ratios, 1, measures, policy.busy)
    # Timed from the wanted pickup, the ride would end before the vehicle has even arrived.
    assert -measures[2, 0] == PICKUP_INSIDE


def test_the_benchmark_counts_legs_without_changing_a_decision():
    problem = prepare(wb.read_trips(request_rows(2, 16)), wb.StraightLine(), one_way_too=True)
    terms = Terms.checked(None, 4, 10, "best", False)
    (samples, chosen), (none, compiled) = (sampled_legs(problem, terms, 3, every) for every in (1, 100))
    assert (chosen, len(samples), none) == (compiled, 16, [])
    for legs, request in zip(samples, np.column_stack(requests_of(problem, terms, 0)), strict=True):
        assert all({*leg} & {*request[:2]} for leg in legs)
    assert sum(map(len, samples)) > 16


def test_weights_and_the_cut_off_follow_recent_ranks():
    operator = operator_on_a_line("fitness", [0] * 100)
    policy = operator.policy
    for ranks in ([90, 1, 50, 40], [1, 90, 50, 2]):
        for _ in range(2 * REMEMBERED):
            policy.learn(np.array(ranks))
        assert (policy.weights.argmax(), policy.cut_off) == (np.argmin(ranks), max(LEAST_CUT_OFF, 4 * ranks[-1]))
    assert operator.decide((20, 0, 1, 0, 0, 600, 1800, 1800))[2]
    assert policy.cut_off == LEAST_CUT_OFF + BATCH


def test_the_baseline_ranks_by_direction():
    operator = operator_on_a_line("direction", [10, 10])
    assert operator.decide((10, 0, 1, 0, 0, 0, 600, 600))[:2] == (0, 1)
    assert operator.decide((10, 20, 1, 0, 0, 0, 600, 600))[:2] == (1, 1)
    assert operator.decide((10, 15, 1, 0, 0, 0, 600, 600))[:2] == (1, 1)


def test_stop_keeps_the_promises_made_and_refuses_the_rest(monkeypatch):
    stop, decide = threading.Event(), Operator.decide
    monkeypatch.setattr(Operator, "decide", lambda self, row: (self.accepted == 4 and stop.set(), decide(self, row))[1])
    plan = wb.plan_on_demand(*random_case(3, 20), vehicles=20, stop=stop)
    assert (len(plan.rides), plan.summary.undecided, plan.summary.stranded) == (5, 35, 0)
    assert set(plan.tables["requests"]["reason"]) == {"", simulation.STOPPED}
    assert "35 of the requests undecided" in account_of(plan, "km").cautions[0]


@pytest.mark.parametrize("time_limit", [60, 0])
@pytest.mark.parametrize("case", [random_case(4, 12), (wb.read_trips(request_rows(4)), wb.StraightLine())])
def test_a_plan_works_everywhere(case, time_limit, tmp_path):
    plan = wb.plan_on_demand(*case, time_limit=time_limit)
    assert plan.summary.fleet_search == ("found" if time_limit else "unfinished")
    assert_works_everywhere(plan, tmp_path)


def test_the_command_with_the_published_set_up(command, tmp_path):
    request_rows(5).to_csv(tmp_path / "requests.csv", index=False)
    options = ("--vehicles", 4, "--seats", 10, "--window-min", 5, "--policy", "fitness", "--no-favour-sharing")
    status, printed = command("on-demand", "requests.csv", "--straight-line", *options)
    assert (status, "fleet of 4 serves" in printed, "Mean rank" in printed) == (0, True, True)
    assert json.loads((tmp_path / "out/plan.json").read_text())["summary"]["seats"] == 10


@pytest.mark.parametrize(
    "option",
    [
        {"vehicles": 0},
        {"served_pct": 101},
        {"seats": 2.5},
        {"notice_min": -1},
        {"window_min": "5"},
        {"policy": "nearest"},
        {"favour_sharing": "no"},
        {"move_idle": "no"},
        {"depots": None},
    ],
)
def test_bad_options(option):
    with pytest.raises(wb.InputError, match="must be"):
        wb.plan_on_demand(*on_a_line([3]), **option)


def test_the_dispatcher_promises_or_gives_a_reason():
    fleet = dispatcher()
    assert fleet.submit(REQUEST) == (True, "", 1, 28_800, 29_130, 29_400, 29_880, (50.05, 8), (50, 8))
    assert "party is larger" in fleet.submit(REQUEST | {"party": 5}).reason
    assert "nearest stopping place" in fleet.submit(REQUEST | {"origin": (51, 8)}).reason


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"announced": "07:00"}, "order announced"),
        ({"announced": "09:00"}, "after its pickup"),
        ({"pickup_time": "soon"}, "like"),
        ({"origin": "home"}, "pairs"),
        ({"party": 0}, "party"),
        ({"when": 1}, "A request is"),
    ],
)
def test_bad_requests(change, message):
    fleet = dispatcher()
    fleet.submit(REQUEST)
    with pytest.raises(wb.InputError, match=message):
        fleet.submit(REQUEST | change)
