"""The published methods that can be chosen: branch and cut, and the column-generation heuristic."""

from functools import partial

import numpy as np
import pytest

import workbench as wb
from tests.cases import on_a_line, random_case
from tests.services.fleet.brute_force import BruteForce, a_car_for_each_trip, case_of, demand_for
from workbench.core.optimise.linear import LinearProgram
from workbench.core.optimise.progress import Budget
from workbench.services.fleet import solve
from workbench.services.fleet.best import BestFleet
from workbench.services.fleet.bounds import exact
from workbench.services.fleet.bounds.branch_and_cut import branch_and_cut
from workbench.services.fleet.bounds.cuts import LoopCuts
from workbench.services.fleet.column_generation import generate_routes

AMPLE = Budget.of(10_000)
SMALL = [(seed, stay_min) for seed in range(2) for stay_min in (None, 5)]


@pytest.mark.parametrize(("seed", "stay_min"), SMALL)
def test_branch_and_cut_alone_proves_the_optimum(seed, stay_min):
    case, rules = case_of(seed, 3, stay_min), wb.RideRules(seats=2 + seed)
    demand = demand_for(case, rules)
    best = BestFleet(demand, a_car_for_each_trip(demand))
    exact.solve_exactly(best, AMPLE, 0, cuts_in_tree=True)
    assert best.proved.is_set()
    assert (best.cars, best.metres) == BruteForce(*case, rules).optimum()


def test_cuts_are_added_in_the_tree_and_keep_the_optimum():
    demand = demand_for(random_case(1, 4, spread_min=10), wb.RideRules(seats=2))
    model, found = exact.fleet_model(demand, AMPLE), []
    cuts = LoopCuts(model)
    for solver in (exact.solve_mip, partial(branch_and_cut, separate=cuts.violated)):
        exact.prove_cars(model, best := BestFleet(demand, a_car_for_each_trip(demand)), AMPLE, 0, solver)
        found.append((best.cars, best.cars_bound))
    assert found[0] == found[1]
    assert cuts.added.total()


def relaxed_cost(model):
    whole, program = model.minimising(10_000 * model.cars + model.metres, 0, 99), LinearProgram()
    program.add_rows(whole.matrix[:, :0], whole.row_lower, whole.row_upper)
    program.add_columns(whole.matrix, whole.cost, whole.lower, whole.upper)
    return program.solve(AMPLE)[0]


def test_fewer_routes_are_generated_than_there_are_and_none_that_is_left_would_help():
    whole = exact.fleet_model(demand_for(random_case(0, 8), wb.RideRules()), AMPLE)
    chosen, best = generate_routes(whole, 10_000 * whole.cars + whole.metres, AMPLE), relaxed_cost(whole)
    assert not chosen.all()
    # The same arcs and rows, with the other routes' columns emptied.
    for rows in whole.rows:
        rows.matrix.data[np.isin(rows.matrix.indices, whole.route_columns[~chosen])] = 0
    assert relaxed_cost(whole) == pytest.approx(best)


@pytest.mark.parametrize(("seed", "stay_min"), SMALL)
def test_the_heuristic_reaches_the_optimum_of_small_cases_and_claims_no_proof(seed, stay_min):
    case, rules = case_of(seed, 3, stay_min), wb.RideRules(seats=2 + seed)
    summary = wb.plan_fleet(*case, rules, method="column-generation").summary
    assert (summary.cars, summary.metres) == BruteForce(*case, rules).optimum()
    assert summary.status != "optimal"


def test_the_heuristic_asks_for_neighbourhoods_when_the_case_is_too_large(monkeypatch):
    monkeypatch.setattr(exact, "MOST_PEOPLE", 2)
    case = on_a_line([2, 3, 20, 21])
    with pytest.raises(wb.InputError, match="--cluster-size"):
        wb.plan_fleet(*case, method="column-generation", time_limit=3600)
    assert wb.plan_fleet(*case, method="column-generation", cluster_size=2).summary.neighbourhoods == 2


def test_branch_and_cut_says_what_to_install(monkeypatch):
    assert wb.plan_fleet(*on_a_line([4, 5]), method="branch-and-cut").summary.status == "optimal"
    monkeypatch.setattr(solve, "find_spec", lambda _: None)
    with pytest.raises(wb.InputError, match=r'pip install "\.\[scip\]"'):
        wb.plan_fleet(*on_a_line([4]), method="branch-and-cut")
