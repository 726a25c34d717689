import numpy as np
import pytest
from scipy.optimize import linprog

import workbench as wb
from tests.services.shuttle.brute import least_total, one_shift, run_costs, shortest_longest
from workbench.core.optimise.progress import Budget
from workbench.core.problem import prepare
from workbench.services.shuttle.balance.makespan import approximate, solve_exactly
from workbench.services.shuttle.boarding import boarding_of, given_stops
from workbench.services.shuttle.bounds import longest_run_bound, total_cost_bound
from workbench.services.shuttle.distance import least_distance, pulse
from workbench.services.shuttle.distance.coaches import routed_by_pyvrp
from workbench.services.shuttle.distance.colouring import price_by_colouring
from workbench.services.shuttle.distance.cuts import bound_by_cuts
from workbench.services.shuttle.distance.generation import RunGeneration
from workbench.services.shuttle.options import ShuttleOptions
from workbench.services.shuttle.shifts import length_of, make_shifts
from workbench.services.shuttle.tours import task_of

AMPLE = 600


def outbound_task(seed, people, seats, limited):
    """The way home of a shift, and the cost of each possible run by brute force."""
    commuters, matrix, homes = one_shift(seed, people, places=4 if seed % 3 == 0 else None)
    limit = int(max(matrix.seconds[0, homes].max(), 60)) if limited else None
    options, rules = ShuttleOptions("distance", seats, 0, limit and limit / 60, "", ""), wb.RideRules()
    problem = prepare(commuters, matrix)
    boarding = boarding_of(problem, given_stops(commuters, matrix, None, 0), 0, 10**6, np.full((2, people), 10**6))
    shift = make_shifts(problem, rules, options, np.arange(people), boarding)[1]
    costs = run_costs(matrix, homes, outbound=True, seats=seats, stop_seconds=30, ride_limit=limit or np.inf)
    return shift, least_distance.opening(shift, seats).task, costs


def riders_of(run):
    return frozenset(node - 1 for node in run)


@pytest.mark.parametrize("listed", [12, 0], ids=["listed", "generated"])
@pytest.mark.parametrize("seed", range(12))
def test_the_least_distance(seed, listed, monkeypatch):
    monkeypatch.setattr(least_distance, "MOST_LISTED", listed)
    commuters, matrix, homes = one_shift(seed, 6, places=3 if seed % 3 == 0 else None)
    seats, depots = 1 + seed % 4, [(0,), (1,), (1, 2)][seed // 4]
    limit = int(max(matrix.seconds[0, homes].max(), matrix.seconds[homes, 0].max())) if seed % 2 else None
    text = "; ".join(f"{50 + depot / 100}, 8" for depot in depots if depot)
    given = {"seats": seats, "walk_metres": 0, "longest_ride_min": limit and limit / 60, "depots": text}
    summary = wb.plan_shuttles(commuters, matrix, **given, time_limit=AMPLE).summary
    for outbound, way in enumerate(["inbound", "outbound"]):
        rules = {"seats": seats, "stop_seconds": 30, "ride_limit": limit or np.inf, "depots": depots}
        least = least_total(run_costs(matrix, homes, outbound=outbound, **rules), range(6))
        assert summary[f"{way}_metres_bound"] <= least == summary[f"{way}_metres"]
    assert summary.status == "optimal" or not listed


@pytest.mark.parametrize("seed", range(24))
def test_generation_reaches_the_program_over_all_runs(seed, monkeypatch):
    shift, task, costs = outbound_task(seed, 7, 2 + seed % 4, limited=seed >= 12)
    rows = [[rider in run for run in costs] for rider in range(7)]
    full = linprog(list(costs.values()), A_eq=rows, b_eq=np.ones(7)).fun
    for colouring in (False, True):
        bound = RunGeneration(task, shift.places).bound(Budget.of(AMPLE), 0, colouring=colouring)
        assert bound == pytest.approx(full, abs=1e-3)
    monkeypatch.setattr(pulse, "MOST_STEPS", 3)
    assert RunGeneration(task, shift.places).bound(Budget.of(AMPLE), 0) <= full + 1e-3


@pytest.mark.parametrize("seed", range(8))
def test_both_pricings_find_the_run_that_pays_most(seed):
    shift, task, costs = outbound_task(seed, 7, 3, limited=False)
    random = np.random.default_rng(seed)
    prices = np.append(0, random.uniform(-1000, 6000, 7))
    best = min(cost - prices[1:][list(run)].sum() for run, cost in costs.items())
    by_pulse, bound = pulse.price_by_pulse(task, shift.places, prices, Budget.of(AMPLE))
    by_colouring = [run for _ in range(60) for run in price_by_colouring(task, prices, random.integers(0, 3, 8))]
    for runs in (by_pulse, by_colouring):
        assert all(len(run) == len(set(run)) <= 3 for run in runs)
        assert min(length_of(task.cost, run) - prices[list(run)].sum() for run in runs) == pytest.approx(best)
    assert bound <= least_total(costs, range(7))


@pytest.mark.parametrize("seed", range(10))
def test_coaches_and_their_bounds(seed):
    seats = 2 + seed % 4
    shift, task, costs = outbound_task(seed, 7, seats, limited=seed % 2)
    least, runs = least_total(costs, range(7)), routed_by_pyvrp(task, [], 500, Budget.of(AMPLE), 0)
    assert sorted(node for run in runs for node in run) == list(range(1, 8))
    assert all(riders_of(run) in costs for run in runs)
    assert least <= sum(length_of(task.cost, run) for run in runs) <= 1.05 * least
    assert 0 < total_cost_bound(task.cost, seats) <= least
    assert 0 < bound_by_cuts(task.cost, shift.places, seats, Budget.of(AMPLE)) <= least + 1e-6


@pytest.mark.parametrize("seed", range(10))
def test_the_shortest_longest_run(seed):
    needs, seats = ["lift", "", "", "ramp", "", "lift"], 2 + seed % 4
    commuters, matrix, homes = one_shift(seed, 6, places=3 if seed % 3 == 0 else None, needs=needs)
    given = {"objective": "longest-run", "vehicles": "1, 1 lift, 1 lift and ramp", "seats": seats, "walk_metres": 0}
    summary = wb.plan_shuttles(commuters, matrix, **given, time_limit=AMPLE).summary
    choices = [{"": (0, 1, 2), "lift": (1, 2), "ramp": (2,)}[need] for need in needs]
    ways = (run_costs(matrix, homes, outbound=way, seats=seats, stop_seconds=30, by_time=True) for way in (0, 1))
    shortest = max(shortest_longest(costs, choices) for costs in ways)
    assert (summary.longest_run_seconds, summary.longest_run_seconds_bound) == (shortest, shortest)
    assert (summary.status, summary.unserved) == ("optimal", 0)


@pytest.mark.parametrize("seed", range(10))
def test_each_longest_run_method_alone(seed):
    shift, matrix, homes = (
        outbound_task(seed + 30, 6, 1, False)[0],
        *one_shift(seed + 30, 6, places=None if seed % 3 else 4)[1:],
    )
    allowed, riders = np.random.default_rng(seed).random((3, 7)) < 0.5, np.arange(1, 7)
    allowed[seed % 3] |= ~allowed.any(axis=0)
    task = task_of(shift, shift.seconds, allowed, np.full(3, 6))
    costs = run_costs(matrix, homes, outbound=True, seats=6, stop_seconds=30, by_time=True)
    shortest = shortest_longest(costs, [np.flatnonzero(column) for column in allowed.T[1:]])
    tours, bound = solve_exactly(task, riders, 2 * shortest, Budget.of(AMPLE), 0)
    assert longest_run_bound(task) <= shortest == bound == tours.costs.max()
    assert allowed[tours.vehicle_of[1:], riders].all()
    assert shortest <= approximate(task, riders, 10**5, Budget.of(AMPLE)).costs.max() <= 3 * shortest
