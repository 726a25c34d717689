"""The parts that the methods share, each against brute force."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench as wb
from tests.cases import RULES, random_case, small_cases
from tests.naive import Naive
from workbench.carpool.area import solo_route
from workbench.carpool.assemble import whole_area
from workbench.carpool.bounds.master import cover_model
from workbench.carpool.bounds.prices import Prices, VolumeAlgorithm, fewest_cars, fewest_metres
from workbench.carpool.bounds.pricing import EXACT, PricingProblem, price_routes
from workbench.carpool.construction.greedy import completed_plan
from workbench.carpool.routes.listing import list_routes
from workbench.carpool.routes.pairs import find_pairs
from workbench.carpool.routes.pool import columns_of, pool_of
from workbench.carpool.search.pool_search import SOME_SWAPS, PoolSearch
from workbench.carpool.search.shorten import shortened
from workbench.core.optimise.mip import solve_mip
from workbench.core.optimise.progress import Budget
from workbench.core.problem import prepare

UNLIMITED = Budget.of(math.inf)
SEEDS = st.integers(0, 10_000)


def area_and_naive(case, rules):
    return whole_area(prepare(*case), rules), Naive(*case, rules)


def groups_of(pool):
    return [(row[0], frozenset(row[1:]) - {-1}) for row in pool.members.tolist()]


@settings(max_examples=30)
@given(small_cases(), RULES)
def test_pairs_exclude_nobody_who_can_share(case, rules):
    area, naive = area_and_naive(case, rules)
    riders, drivers, companions = (
        {
            (trip, trip // area.size * area.size + person)
            for trip, person in itertools.product(range(2 * area.size), range(area.size))
            if bits[trip, 0] >> person & 1
        }
        for bits in find_pairs(area, UNLIMITED)
    )
    assert riders == {(driver, rider) for driver, group in naive.every_route for rider in group}
    assert drivers == {(rider, driver) for driver, rider in riders}
    for driver, group in naive.every_route:
        assert companions.issuperset(itertools.permutations([driver, *group], 2))


@settings(max_examples=60)
@given(small_cases(), RULES, SEEDS, st.sampled_from([0.0, 1e-4]), st.sampled_from([0.15, 0]))
def test_pricing_is_exact_and_its_ceilings_hold_when_cut_short(case, rules, seed, metre_cost, banned_share):
    (area, naive), random = area_and_naive(case, rules), np.random.default_rng(seed)
    stops, pairs = 4 * area.size, find_pairs(area, UNLIMITED)
    prices, floors = random.uniform(-0.3, 1, stops // 2), random.choice([-9, -9, 0.5, np.inf], stops // 2)
    banned = np.flatnonzero(random.random(stops**2) < banned_share)
    banned_arcs = {divmod(arc, stops) for arc in banned.tolist()}

    def allowed(order):
        return banned_arcs.isdisjoint(itertools.pairwise(order))

    def best_values(routes):
        values = floors.copy()
        for (driver, group), metres in routes:
            values[driver] = max(values[driver], prices[[driver, *group]].sum() - metre_cost * metres)
        return values

    exact = best_values(naive.routes(allowed).items())
    for effort, budget in ((EXACT, Budget.of(0)), (0, UNLIMITED), (5, UNLIMITED), (20, UNLIMITED), (EXACT, UNLIMITED)):
        pool, ceilings = price_routes(
            area, pairs, PricingProblem(prices, floors, effort, metre_cost, banned=banned), budget
        )
        routes = pool.routes(range(len(pool)))
        assert all(naive.feasible(route) and allowed(route) for route in routes)
        assert pool.metres.tolist() == [sum(naive.legs(route, naive.metres)) for route in routes]
        assert (ceilings >= exact - 1e-9).all()
    assert ceilings == pytest.approx(exact)
    assert best_values(zip(groups_of(pool), pool.metres, strict=True)) == pytest.approx(exact)


@settings(max_examples=40)
@given(small_cases(), RULES, SEEDS, st.booleans())
def test_no_plan_costs_less_than_the_bound_and_its_routes_surcharges(case, rules, seed, metres):
    (area, naive), random = area_and_naive(case, rules), np.random.default_rng(seed)
    plans, pool = list(naive.plans(range(area.size))), list_routes(area, UNLIMITED)
    if not plans:
        return
    fewest, most = sorted(len(plans[index]) // 2 for index in random.integers(len(plans), size=2))
    aim = fewest_metres(fewest, most) if metres else fewest_cars(area.size)
    columns = columns_of(pool, area.size)._replace(cost=pool.metres.astype(float) if metres else np.empty(0))
    guess = Prices(random.uniform(0, 9000 if metres else 0.6, 2 * area.size), aim)
    for prices in (guess, VolumeAlgorithm(guess).climb(columns, 500)):
        bound = prices.bound(prices.route_values(columns))
        surcharges = dict(zip(groups_of(pool), prices.surcharges(columns), strict=True))
        assert min(surcharges.values()) >= -1e-6
        for plan in plans:
            if aim.fewest_cars <= len(plan) // 2 <= aim.most_cars:
                assert naive.cost(plan)[metres] >= bound + max(surcharges[route] for route in plan) - 1e-6


@pytest.mark.parametrize("seed", range(4))
def test_a_pool_knows_its_shortest_and_its_fullest_routes(seed):
    area, naive = area_and_naive(random_case(seed, 5, spread_min=5), wb.RideRules())
    routes = [order for group in naive.every_route for order in naive.orders(*group) if naive.feasible(order)]
    pool = pool_of(area, routes).distinct()
    assert len(routes) > len(pool) == len(naive.every_route)
    assert dict(zip(groups_of(pool), pool.metres.tolist(), strict=True)) == naive.every_route

    some = pool.take(np.random.default_rng(seed).random(len(pool)) < 0.7)
    groups = groups_of(some)
    assert some.fullest().tolist() == [
        not any((driver, group | {trip}) in groups for trip in set(range(10)) - group) for driver, group in groups
    ]


@settings(max_examples=15)
@given(SEEDS, RULES, st.booleans())
def test_annealing_keeps_plans_valid(seed, rules, shortcuts):
    roles = np.random.default_rng(seed).choice(["either", "drives"], 16, p=[0.85, 0.15])
    area, naive = area_and_naive(random_case(seed, 16, spread_min=40, shortcuts=shortcuts, role=roles), rules)
    routes = completed_plan(area, UNLIMITED)
    assert naive.is_plan(routes, range(16))

    shorter = shortened(area, find_pairs(area, UNLIMITED), routes, Budget.of(60), 2000, seed)
    assert naive.is_plan(shorter, range(16))
    assert {route[0] for route in shorter} == {route[0] for route in routes}


@pytest.mark.parametrize("shortcuts", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_the_covering_search_comes_within_a_car_of_the_integer_program(seed, shortcuts):
    roles = np.random.default_rng(seed).choice(["either", "drives"], 16, p=[0.85, 0.15])
    case = random_case(seed, 16, spread_min=40, shortcuts=shortcuts, role=roles)
    area, naive = area_and_naive(case, wb.RideRules())
    pool = list_routes(area, UNLIMITED)
    fewest = solve_mip(cover_model(area, pool), UNLIMITED, lambda _: None)

    search = PoolSearch(area, find_pairs(area, UNLIMITED), pool, [solo_route(trip) for trip in range(32)], seed)
    search.follow(Prices(np.full(32, 0.25), fewest_cars(16)))
    routes = search.run(20_000, 16, area.seat_bound())
    assert fewest <= len(routes) // 2 <= fewest + 1
    assert set(itertools.chain(*routes)) == set(range(64))
    assert all(map(naive.feasible, routes))
    assert naive.is_plan(completed_plan(area, UNLIMITED, routes), range(16))


@pytest.mark.parametrize("shortcuts", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_swaps_of_seats_make_the_routes_that_a_pool_lacks(seed, shortcuts):
    roles = np.random.default_rng(seed).choice(["either", "drives"], 16, p=[0.85, 0.15])
    case = random_case(seed, 16, spread_min=20, shortcuts=shortcuts, role=roles)
    area, naive = area_and_naive(case, wb.RideRules(detour_pct=100))
    pool = list_routes(area, UNLIMITED)
    fewest = solve_mip(cover_model(area, pool), UNLIMITED, lambda _: None)

    twos = pool.take(pool.members[:, 2] < 0)
    search = PoolSearch(area, find_pairs(area, UNLIMITED), twos, [solo_route(trip) for trip in range(32)], seed)
    search.tuning = SOME_SWAPS
    search.follow(Prices(np.full(32, 0.25), fewest_cars(16)))
    routes = search.run(20_000, 16, area.seat_bound())
    assert len(routes) // 2 <= fewest + 1 < 16 / 2
    assert set(itertools.chain(*routes)) == set(range(64))
    assert all(map(naive.feasible, routes))
    assert naive.is_plan(completed_plan(area, UNLIMITED, routes), range(16))
