"""Each part of the solver against brute force."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings

import workbench as wb
from tests.cases import RULES, random_case
from tests.services.fleet.brute_force import CASES, BruteForce, a_car_for_each_trip, all_routes, case_of, demand_for
from workbench.core.optimise.progress import Budget
from workbench.services.fleet.best import BestFleet
from workbench.services.fleet.bounds.bound import raise_bound
from workbench.services.fleet.bounds.cuts import LoopCuts
from workbench.services.fleet.bounds.exact import fleet_model, solve_exactly
from workbench.services.fleet.bounds.listing import without_dominated
from workbench.services.fleet.bounds.pricing import Pricer
from workbench.services.fleet.bounds.workload import workload_bound
from workbench.services.fleet.routes import days_in
from workbench.services.fleet.search.anytime import improve, opening_plan

AMPLE = Budget.of(10_000)


@settings(max_examples=25)
@given(CASES, RULES)
def test_every_mini_route_is_listed_with_its_true_times(case, rules):
    brute, routes = BruteForce(*case, rules), all_routes(demand_for(case, rules))
    orders = [tuple(route["stops"][: 2 * route["riders"]].tolist()) for route in routes]
    assert sorted(orders) == sorted(brute.orders)
    for order, (latest, duration, finish) in zip(
        orders, routes[["latest", "duration", "finish"]].tolist(), strict=True
    ):
        assert brute.free_after(order, latest + 1) is None
        for arrival in (0, latest - 200, latest):
            assert brute.free_after(order, arrival) == max(finish, arrival + duration)


@settings(max_examples=20)
@given(CASES, RULES)
def test_pricing_and_the_bound_are_those_of_all_possible_days(case, rules):
    brute, demand = BruteForce(*case, rules), demand_for(case, rules)
    everyone = np.arange(2 * brute.count)
    pricer = Pricer(demand, everyone, without_dominated(all_routes(demand)))
    prices = np.random.default_rng(0).uniform(-0.2, 1, len(everyone)).clip(0)
    guarded, unguarded, quick = (
        pricer.best_days(prices, np.full(len(prices), guard), AMPLE, exact=exact).value
        for guard, exact in ((True, True), (False, True), (True, False))
    )
    assert guarded == pytest.approx((prices @ brute.covers()).max())
    assert quick - 1e-6 <= guarded <= unguarded + 1e-6
    assert workload_bound(demand, 0) <= brute.optimum()[0]
    plan = a_car_for_each_trip(demand)
    assert raise_bound(demand, lambda: plan, lambda _: None, AMPLE) == math.ceil(brute.fractional_cars() - 1e-6)


@settings(max_examples=14)
@given(CASES, RULES)
def test_the_exact_model_alone_finds_the_optimum_and_the_search_comes_close(case, rules):
    optimum, demand = BruteForce(*case, rules).optimum(), demand_for(case, rules)
    exact, searched = BestFleet(demand, a_car_for_each_trip(demand)), BestFleet(demand, opening_plan(demand, AMPLE))
    solve_exactly(exact, AMPLE, 0)
    improve(searched, prepared_places(case), AMPLE, (0,))
    assert exact.cars_bound <= optimum[0]
    if rules.stop_seconds:  # without stop times, loops that take no time can block the proof
        assert exact.proved.is_set()
    if exact.proved.is_set():
        assert (exact.cars, exact.metres) == optimum
    assert searched.cars == optimum[0]
    assert optimum[1] <= searched.metres <= 1.1 * optimum[1]


def prepared_places(case):
    return case[1].travel_times(case[0].points).places


@pytest.mark.parametrize("seed", range(3))
def test_no_cut_around_any_stops_removes_a_plan(seed):
    case, rules = case_of(seed, 2, 40), wb.RideRules(delta_min=3)
    demand, days = demand_for(case, rules), BruteForce(*case, rules).days
    model = fleet_model(demand, AMPLE)
    cuts, arcs = LoopCuts(model), model.arcs
    for plan in (opening_plan(demand, AMPLE), a_car_for_each_trip(demand)):
        walk = np.array([stop for day in days_in(plan) for stop in (arcs.depot, *day)])
        driven = arcs.find(walk, np.roll(walk, -1))
        assert driven.min() >= 0
        for members in list(itertools.product([False, True], repeat=arcs.depot))[1:]:
            inside = np.array([*members, False])
            two = cuts.needs_two_cars(inside, AMPLE)
            assert two == (sum(1 << trip for trip in set(np.flatnonzero(inside) // 2)) not in days)
            assert all(cut[driven].sum() >= least for _, cut, least in cuts.cuts_around(inside) if least == 1 or two)


def test_cuts_raise_the_relaxation_and_stretches_give_a_valid_bound():
    case, rules = random_case(1, 20, spread_min=40), wb.RideRules(detour_pct=25, seats=2)
    demand = demand_for(case, rules)
    best, cuts = BestFleet(demand, opening_plan(demand, AMPLE)), LoopCuts(fleet_model(demand, AMPLE))
    by_cuts = cuts.tighten(1, best.cars, AMPLE)
    assert cuts.relaxed_cars[-1] > cuts.relaxed_cars[0]
    improve(best, prepared_places(case), Budget.of(0.5), (0,))
    assert by_cuts <= raise_bound(demand, lambda: best.routes, lambda _: None, AMPLE) <= best.cars
