"""Compile or load every kernel before a solve's clock starts."""

import math
from functools import cache

import numpy as np
from scipy import sparse

from workbench.carpool.area import Area
from workbench.carpool.bounds.balancing import balanced
from workbench.carpool.bounds.prices import Prices, VolumeAlgorithm, fewest_cars
from workbench.carpool.bounds.pricing import PricingProblem, price_routes
from workbench.carpool.bounds.zero_half import zero_half_cuts
from workbench.carpool.construction.greedy import completed_plan
from workbench.carpool.neighbourhoods import assign_with_limit
from workbench.carpool.routes.bits import common_members
from workbench.carpool.routes.cars import seat_once
from workbench.carpool.routes.listing import list_routes
from workbench.carpool.routes.pairs import find_pairs
from workbench.carpool.routes.pool import columns_of
from workbench.carpool.search.pool_search import PoolSearch
from workbench.carpool.search.shorten import shortened
from workbench.core.optimise.mip import start_workers
from workbench.core.optimise.progress import Budget
from workbench.core.optimise.spare_core import compiling_ahead
from workbench.core.routing.legs import table_legs
from workbench.core.routing.windows import Trips
from workbench.core.routing.wishes import no_wishes


def warm_up() -> None:
    start_workers()
    _run_kernels()


def tiny_area() -> Area:
    """Two commuters, in arrays of the types that real ones have."""
    by_stop, by_trip, nowhere = np.zeros(8, np.int32), np.zeros(4, np.int32), np.zeros((1, 1), np.int32)
    trips = Trips(
        place=by_stop,
        earliest=by_stop,
        latest=by_stop,
        longest_ride=by_trip,
        wanted=by_trip,
        seats=np.full(4, 2, np.int32),
        may_ride=np.ones(4, bool),
        wishes=no_wishes(4),
        stop_seconds=0,
        legs=table_legs(nowhere, nowhere),
    )
    return Area(trips, np.full(2, 2, np.int32), prunable=True)


@cache
def _run_kernels() -> None:
    # The two halves take about as long to compile.
    with compiling_ahead(_run_bounds, unless_cached=seat_once):
        _run_searches()
        _run_bounds()


def _run_searches() -> None:
    area, budget = tiny_area(), Budget.of(math.inf)
    routes, pool, pairs = completed_plan(area, budget), list_routes(area, budget), find_pairs(area, budget)
    assert pairs
    PoolSearch(area, pairs, pool, routes, 0).run(0, 1, 1)
    shortened(area, pairs, routes, budget, 1, 0)
    common_members(pairs.drivers[0], pairs.drivers[0], 0, np.empty(2, np.int32))


def _run_bounds() -> None:
    area, budget = tiny_area(), Budget.of(math.inf)
    pool, pairs = list_routes(area, budget), find_pairs(area, budget)
    assert pairs
    prices = VolumeAlgorithm(Prices(np.ones(4), fewest_cars(2))).climb(columns_of(pool, 2), 1)
    prices.bound(price_routes(area, pairs, PricingProblem(prices.of_trips, np.zeros(4)), budget)[1])
    balanced(prices, columns_of(pool, 2), np.ones(1), budget)
    prices.surcharges(columns_of(pool, 2))
    zero_half_cuts(sparse.csr_array(np.ones((1, 2))), np.ones(1), np.full(2, 0.5), steps=1, seed=0)
    assign_with_limit(np.zeros((2, 2)), 1)
