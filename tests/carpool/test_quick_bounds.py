"""Sampled routes, soft prices, scaled bounds and cuts, each against the obvious way."""

import itertools
import math

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

import workbench as wb
from workbench.carpool.area import Incumbent
from workbench.carpool.assemble import whole_area
from workbench.carpool.bounds.balancing import HOT, balanced, first_prices
from workbench.carpool.bounds.cuts import CutRelaxation
from workbench.carpool.bounds.generation import ColumnGenerator
from workbench.carpool.bounds.master import partition_model
from workbench.carpool.bounds.prices import Prices, fewest_cars
from workbench.carpool.bounds.pricing import PricingProblem, price_routes
from workbench.carpool.bounds.zero_half import zero_half_cuts
from workbench.carpool.construction.greedy import completed_plan
from workbench.carpool.routes.listing import RiderSample, list_routes
from workbench.carpool.routes.pairs import find_pairs
from workbench.carpool.routes.pool import columns_of
from workbench.core.optimise.progress import Budget
from workbench.core.problem import prepare

ENDLESS = Budget.of(math.inf)


@pytest.fixture(scope="module")
def town():
    return prepare(*wb.sample_town())


def drawn(town, seed, people=40, **rules):
    problem = town.among(np.sort(np.random.default_rng(seed).choice(400, people, replace=False)))
    area = whole_area(problem, wb.RideRules(**{"delta_min": 30, "detour_pct": 70} | rules))
    return area, find_pairs(area, ENDLESS), list_routes(area, ENDLESS)


def least_cars(area, pool, *, whole):
    model = partition_model(area, pool)
    rows = LinearConstraint(model.matrix, model.row_lower, model.row_upper)
    return milp(model.cost, constraints=rows, bounds=Bounds(0, 1), integrality=np.full(len(pool), whole)).fun


@pytest.mark.parametrize("seed", range(3))
def test_pairs_change_no_route_and_a_sample_holds_only_true_ones(town, seed):
    area, pairs, pool = drawn(town, seed)
    quick = list_routes(area, ENDLESS, pairs=pairs)
    sample = list_routes(area, ENDLESS, pairs=pairs, sample=RiderSample(2, np.ones(area.trip_count)))
    assert (np.array_equal(quick.stops, pool.stops), quick.complete, sample.complete) == (True, True, False)
    assert set(sample.group_keys()[0]) < set(pool.group_keys()[0])


@pytest.mark.parametrize(("seed", "stop_seconds", "seats"), [(0, 30, 4), (1, 60, 6), (2, 15, 3), (3, 0, 4)])
def test_pricing_by_the_time_that_stops_take_misses_no_route(town, seed, stop_seconds, seats):
    area, pairs, pool = drawn(town, seed, 90, stop_seconds=stop_seconds, seats=seats, detour_pct=50)
    prices = Prices(np.random.default_rng(seed).random(area.trip_count), fewest_cars(area.size))
    ceilings = price_routes(area, pairs, PricingProblem(prices.of_trips, np.zeros(area.trip_count)), ENDLESS)[1]
    assert area.least_added_seconds == 2 * stop_seconds
    assert ceilings == pytest.approx(prices.route_values(columns_of(pool, area.size)))


def test_the_scaled_bound_is_the_best_of_all_shrunk_prices():
    random = np.random.default_rng(0)
    for _ in range(20):
        prices, values = random.random(40) * random.random(), random.random(40) * 2 * random.random()
        tried = [Prices(share * prices, fewest_cars(20)).bound(share * values) for share in np.linspace(0, 1, 500)]
        assert max(tried) - 1e-9 <= Prices(prices, fewest_cars(20)).scaled_bound(values) < max(tried) + 0.05


@pytest.mark.parametrize("seed", range(4))
def test_soft_prices_near_the_linear_bound_and_cuts_stay_under_the_optimum(town, seed):
    area, pairs, pool = drawn(town, seed)
    linear, optimum = least_cars(area, pool, whole=False), round(least_cars(area, pool, whole=True))
    columns = columns_of(pool, area.size)
    prices = balanced(first_prices(pairs), columns, np.geomspace(HOT, 0.001, 200), ENDLESS)
    assert 0.98 * linear < prices.bound(prices.route_values(columns)) < linear + 1e-6

    generated = Incumbent(area, completed_plan(area, ENDLESS))
    generator = ColumnGenerator(generated, pairs, ENDLESS)
    for _ in range(10):
        generator.advance(ENDLESS)
    assert linear - 1 < generated.cars_bound <= math.ceil(linear - 1e-6)

    relaxation = CutRelaxation(area, pool, prices)
    for temperature in np.geomspace(0.005, 0.0002, 8):
        relaxation.tighten(temperature, ENDLESS)
        assert relaxation.bound() < optimum + 1e-6
    assert relaxation.bound() > linear + (optimum - linear) / 4 - 0.02


@pytest.mark.parametrize("seed", range(3))
def test_cuts_bound_the_cars_and_metres_together_and_the_surcharges_of_the_best_plan(town, seed):
    area, pairs, pool = drawn(town, seed, 30)
    prices = balanced(first_prices(pairs), columns_of(pool, area.size), np.geomspace(HOT, 0.001, 100), ENDLESS)
    relaxation = CutRelaxation(area, pool, prices).valuing(20_000)
    model = partition_model(area, pool)
    rows = LinearConstraint(model.matrix, model.row_lower, model.row_upper)
    best = milp(
        model.cost + pool.metres / 20_000, constraints=rows, integrality=model.integer, options={"mip_rel_gap": 0}
    )
    for temperature in np.geomspace(0.03, 0.0005, 8):
        relaxation.tighten(temperature, ENDLESS)
        surcharges = relaxation.prices.surcharges(relaxation.costed_columns())
        assert relaxation.bound() + surcharges[best.x > 0.5].max() < best.fun + 1e-6
    assert relaxation.bound() > 0.97 * best.fun


def test_zero_half_cuts_spare_every_whole_solution_and_are_found_where_trying_every_set_finds_one():
    random, had_a_cut = np.random.default_rng(0), 0
    points = np.array(list(itertools.product(range(2), repeat=10)))
    sets = np.array(list(itertools.product(range(2), repeat=7)))
    for seed in range(60):
        matrix = random.choice([0.0, 1.0, -1.0], (7, 10), p=[0.55, 0.4, 0.05])
        limits = random.choice([1.0, 2.0], 7, p=[0.8, 0.2])
        solution = milp(-1 - random.random(10), constraints=LinearConstraint(matrix, ub=limits), bounds=Bounds(0, 1)).x
        cuts, cut_limits = zero_half_cuts(sparse.csr_array(matrix), limits, solution, steps=40, seed=seed)
        allowed = points[(points @ matrix.T <= limits).all(axis=1)]
        assert (allowed @ cuts.T <= cut_limits).all()
        assert (cuts @ solution > cut_limits).all()
        if (sets @ matrix // 2 @ solution - sets @ limits // 2).max() > 0.05:
            had_a_cut += 1
            assert len(cut_limits)
    assert had_a_cut > 10


def test_the_prices_settle_where_almost_everyone_could_drive_everyone(town):
    area, pairs, pool = drawn(town, 0, 60, delta_min=120, detour_pct=200)
    prices = balanced(first_prices(pairs), columns_of(pool, area.size), np.geomspace(HOT, 0.004, 40), ENDLESS)
    relaxation = CutRelaxation(area, pool, prices).valuing(20_000)
    for temperature in (0.01, 0.003):
        relaxation.tighten(temperature, ENDLESS)
    carried = partition_model(area, pool).matrix[: area.trip_count] @ relaxation.shares
    assert carried == pytest.approx(1, abs=0.15)
