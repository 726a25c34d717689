"""The methods that a planner may choose in place of the automatic one."""

from itertools import combinations, permutations

import numpy as np
import pytest

import workbench as wb
from tests.cases import on_a_line
from tests.services.shuttle.brute import least_total, one_shift, run_costs, shortest_longest
from tests.services.shuttle.test_against_brute_force import AMPLE, outbound_task
from workbench.core.optimise.progress import Budget
from workbench.services.shuttle.balance.approximation import TourTable, approximate_with_guarantee, most_rounds
from workbench.services.shuttle.bounds import shortest_ways
from workbench.services.shuttle.distance import generation
from workbench.services.shuttle.distance.colouring import colours_for, price_by_colouring
from workbench.services.shuttle.shifts import length_of
from workbench.services.shuttle.tours import NO_LIMIT, task_of
from workbench.views.text.accounts import account_of

APPROXIMATION = {"objective": "longest-run", "method": "approximation", "walk_metres": 0, "iterations": 20}


def every_order(riders, most=None):
    return (order for size in range(1, (most or len(riders)) + 1) for order in permutations(riders, size))


@pytest.mark.parametrize("seed", range(6))
def test_the_k_tsp_step_is_exact(seed):
    random = np.random.default_rng(seed)
    cost = shortest_ways(random.integers(1, 100, (8, 8)) * (1 - np.eye(8, dtype=np.int64)))
    table, waiting = TourTable.of(cost, np.array([1, 2, 3, 5, 6, 7])), np.arange(8) != 1 + seed
    tours = [(length_of(cost, order), len(order)) for order in every_order([r for r in table.riders if waiting[r]])]
    for length in range(0, 200, 7):
        best = max(((count, -each) for each, count in tours if each <= length), default=(0, 0))
        found = table.fullest_tour(waiting, length)
        assert (len(set(found)), -length_of(cost, found)) == best
        assert waiting[found].all()


@pytest.mark.parametrize("short_cuts", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_the_bound_always_holds_and_the_guarantee_does_without_short_cuts(seed, short_cuts):
    shift, riders = outbound_task(seed, 6, 1, limited=False)[0], np.arange(1, 7)
    allowed = np.random.default_rng(seed).random((3, 7)) < 0.6
    allowed[seed % 3] |= ~allowed.any(axis=0)
    cost = shift.seconds if short_cuts else shortest_ways(shift.seconds)
    costs = {
        frozenset(rider - 1 for rider in run): min(length_of(cost, order) for order in permutations(run))
        for size in riders
        for run in combinations(riders, size)
    }
    shortest = shortest_longest(costs, [np.flatnonzero(column) for column in allowed.T[1:]])
    task = task_of(shift, cost, allowed, np.full(3, 6))
    tours, bound = approximate_with_guarantee(task, riders, shortest, np.arange(3), Budget.of(AMPLE))
    assert allowed[tours.vehicle_of[1:], riders].all()
    assert (tours.vehicle_of[1:] >= 0).all()
    assert bound <= shortest <= tours.costs.max()
    assert short_cuts or tours.costs.max() <= most_rounds(6) * bound


def test_halving_two_riders_can_take_two_rounds():
    """The paper counts one. Here a round of 200 s reaches either rider, and a run to both takes 400 s."""
    legs = np.array([[0, 100, 100], [100, 0, 200], [100, 200, 0]])
    task = task_of(outbound_task(1, 2, 2, limited=False)[0], legs, np.ones((1, 3), bool), np.full(1, 2))
    tours, bound = approximate_with_guarantee(task, np.array([1, 2]), 400, np.arange(1), Budget.of(AMPLE))
    assert (tours.costs.max(), bound, most_rounds(2)) == (400, 200, 2)


@pytest.mark.parametrize("seed", range(3))
def test_a_plan_by_approximation_keeps_what_it_claims(seed):
    needs, seats = ["lift", "", "", "", "", "lift"], [6, 6, 2][seed % 3]
    commuters, matrix, homes = one_shift(seed, 6, needs=needs)
    summary = wb.plan_shuttles(commuters, matrix, **APPROXIMATION, vehicles="1, 2 lift", seats=seats).summary
    ways = (run_costs(matrix, homes, outbound=way, seats=seats, stop_seconds=30, by_time=True) for way in (0, 1))
    shortest = max(shortest_longest(costs, [(1, 2) if need else (0, 1, 2) for need in needs]) for costs in ways)
    assert summary.longest_run_seconds_bound <= shortest <= summary.longest_run_seconds
    assert summary.guaranteed_factor == 3 or seats == 2
    assert summary.longest_run_seconds <= (summary.guaranteed_factor or np.inf) * summary.longest_run_seconds_bound


def test_the_report_says_whether_the_guarantee_applies(tmp_path):
    roomy, tight = (wb.plan_shuttles(*on_a_line([4, 4, 4]), **APPROXIMATION, vehicles=2, seats=n) for n in (3, 2))
    assert "at most 2 times the shortest possible" in account_of(roomy, "km").proof
    assert (tight.summary.guaranteed_factor, tight.summary.unserved) == (None, 0)
    assert any("guarantee does not apply" in caution for caution in account_of(tight, "km").cautions)
    kept = wb.open_study(wb.save_study(roomy, tmp_path / "a.study")).plans[0]
    assert (kept.summary.guaranteed_factor, kept.settings.method) == (2, "approximation")


def test_the_approximation_refuses_a_large_shift_unless_each_vehicle_suits_few():
    with pytest.raises(wb.InputError, match=r"at 08:00 is too large.* suits 22 .* most is 20\. Use the method auto"):
        wb.plan_shuttles(*on_a_line([1, 2] * 11), **APPROXIMATION)
    case = on_a_line([1, 2] * 11, needs=["lift", "ramp"] * 11)
    assert wb.plan_shuttles(*case, **APPROXIMATION, vehicles="1 lift, 1 ramp").summary.guaranteed_factor == 5


@pytest.mark.parametrize("seed", range(8))
def test_one_colouring_finds_the_best_run_of_distinct_colours_to_each_rider(seed):
    task, random = outbound_task(seed, 6, 4, limited=False)[1], np.random.default_rng(seed)
    prices, colours = np.append(0, random.uniform(-1000, 6000, 6)), random.integers(0, colours_for(task), 7)

    def reduced(run):
        return length_of(task.cost, run) - prices[list(run)].sum()

    colourful = [run for run in every_order(range(1, 7), 4) if len(set(colours[list(run)])) == len(run)]
    best = {last: min(reduced(run) for run in colourful if run[-1] == last) for last in range(1, 7)}
    found = price_by_colouring(task, prices, colours)
    assert set(found) <= set(colourful)
    assert {run[-1]: reduced(run) for run in found} == pytest.approx({k: v for k, v in best.items() if v < 0})


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_does_not_rest_on_the_luck_of_the_colours(seed, monkeypatch):
    shift, task, costs = outbound_task(seed, 7, 4, limited=seed % 2)

    def bound(colouring, rounds=NO_LIMIT):
        return generation.RunGeneration(task, shift.places).bound(
            Budget.of(AMPLE), seed, colouring=colouring, rounds=rounds
        )

    by_pulse = bound(colouring=False)
    assert all(bound(True, rounds) <= by_pulse + 1e-3 for rounds in range(1, 6))
    monkeypatch.setattr(generation, "colours_for", lambda task: 1)  # so that every shared run is missed
    assert bound(colouring=True) == pytest.approx(by_pulse, abs=1e-3)
    assert by_pulse <= least_total(costs, range(7)) + 1e-3


@pytest.mark.parametrize("method", ["pulse", "colouring"])
def test_a_chosen_pricing_runs_at_the_default_seats_and_repeats(method, monkeypatch):
    commuters, matrix, homes = one_shift(0, 6)
    first = wb.plan_shuttles(commuters, matrix, method=method, walk_metres=0, iterations=100)
    trials = []
    monkeypatch.setattr(generation, "price_by_colouring", lambda *given: trials.append(1) or price_by_colouring(*given))
    plan = wb.plan_shuttles(commuters, matrix, method=method, walk_metres=0, iterations=100)
    least = least_total(run_costs(matrix, homes, outbound=True, seats=6), range(6))
    assert plan.summary.outbound_metres_bound <= least == plan.summary.outbound_metres
    assert bool(trials) == (method == "colouring")
    assert plan.stops.equals(first.stops)


def test_colours_are_capped_so_that_a_trial_stays_short():
    task = outbound_task(0, 3, 3, limited=False)[1]
    sizes = [(50, 4), (50, 16), (50, 50), (1000, 16)]
    tasks = [task._replace(cost=np.empty((size, 0)), seats=np.array([seats])) for size, seats in sizes]
    assert [colours_for(each) for each in tasks] == [4, 16, 16, 7]
