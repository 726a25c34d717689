"""The first aim of the default method: one thread proves a bound on the cars while the others search."""

import math
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from workbench.carpool.area import Incumbent, car_count
from workbench.carpool.bounds.balancing import HOT, MILD, balanced, first_prices
from workbench.carpool.bounds.cooling import cool_for_cars, cool_while_hopeful, cooled_for_guide
from workbench.carpool.bounds.cuts import CutRelaxation
from workbench.carpool.bounds.generation import ColumnGenerator
from workbench.carpool.bounds.master import choose_fewest_cars
from workbench.carpool.bounds.prices import VolumeAlgorithm
from workbench.carpool.construction.greedy import completed_plan
from workbench.carpool.routes.pairs import Pairs
from workbench.carpool.routes.pool import Pool, columns_of
from workbench.carpool.search.guide import Guide, guide_from
from workbench.carpool.search.pool_search import MOSTLY_SWAPS, POOL_ONLY, SOME_SWAPS, PoolSearch, SearchTuning
from workbench.core.arrays import Floats
from workbench.core.optimise.kernels import cores
from workbench.core.optimise.mip import whole_bound
from workbench.core.optimise.progress import Budget, side_by_side

MOST_MIP_ROUTES = 12_000
SECONDS_BEFORE_CUTS = 2.0
"""HiGHS settles most small cases in this time, with no help from our cuts."""
PASSES_BEFORE_LISTING, PASSES_IF_COUNTED = 3, 20
POOR_GAP, MOST_PASSES_AWAITED = 0.08, 5
COLD, FINE_STEP = 0.001, 0.002
"""The temperature at which balancing hands the prices to the volume algorithm, and the step with which that begins."""
MOST_CLIMBS = 25
SEARCHED_SURCHARGE = 0.3
"""In cars. The search skips dearer routes."""
QUICK_SAVING = 0.02
"""The share of the cars that a batch of steps saves."""
MOST_WAITING = 150
"""A search in which more trips wait is flooded, and does not recover. It starts again, with few steps from the pool."""
STEPS_A_COMMUTER = 2000
"""A search that finds nothing for this long starts again from the best plan."""


class FewestCars:
    """`pool` holds every route, or is None if they are not listed."""

    def __init__(self, best: Incumbent, pairs: Pairs, pool: Pool | None, seed: int) -> None:
        self._best, self._pairs, self._pool, self._seed = best, pairs, pool, seed
        self._prices = first_prices(pairs)
        self._steps_a_batch = int(np.clip(20 * best.area.size, 5000, 100_000))
        self._generator: Any = None
        self._opening = best.routes
        self._guide: Guide | None = None
        self._relaxation: CutRelaxation | None = None

    def relaxation(self, pool: Pool) -> CutRelaxation:
        """Return a relaxation of this pool, with the prices and cuts found so far."""
        if self._relaxation and self._relaxation.pool is pool:
            return self._relaxation
        return CutRelaxation(self._best.area, pool, self._prices)

    def race(self, budget: Budget, list_later: Callable[[], Pool | None]) -> None:
        """Use every core. The searches take up new prices and routes as the bounding thread finds them.

        Without a pool they begin on a sample of the routes, and go on with all if `list_later` then gives them.
        """
        if not budget.spent:
            self._begin(budget)
            searches = [partial(self._search, lane) for lane in range(1, max(2, cores()))]
            side_by_side(budget, [partial(self._bound_then_search, list_later), *searches])

    def take_steps(self, steps: int, budget: Budget) -> None:
        """Find the prices first and search afterwards, so that no race decides anything."""
        if budget.spent:
            return
        self._begin(budget)
        if self._pool is None:
            self._generate(budget, PASSES_IF_COUNTED)
        else:
            self._price_pool(self._pool, budget)
        self._search(0, budget, steps)

    def _begin(self, budget: Budget) -> None:
        if self._pool is None:
            self._generator = ColumnGenerator(self._best, self._pairs, budget)
            self._prices = self._generator.prices
        else:
            columns = columns_of(self._pool, self._best.area.size)
            self._prices = balanced(self._prices, columns, np.geomspace(HOT, MILD, 40), budget)

    def _bound_then_search(self, list_later: Callable[[], Pool | None], budget: Budget) -> None:
        if self._pool is None:
            self._generate(budget, PASSES_BEFORE_LISTING)
            self._pool = None if budget.spent else list_later()
        pool = self._pool
        if pool is None:
            self._generate(budget)
        elif (least_cars := self._price_pool(pool, budget)) is not None:
            if self._settle(pool, least_cars, budget.at_most(SECONDS_BEFORE_CUTS)):
                return
            self._cut(pool, budget.share(0.8))
            if self._settle(pool, least_cars, budget):
                return
        if not budget.spent:
            self._search(0, budget)

    def _settle(self, pool: Pool, least_cars: Floats, budget: Budget) -> bool:
        """Give HiGHS the routes that a better plan could use, if they are few.

        Return whether it finished. No search of this pool can then find fewer cars, even if the bound stays lower.
        """
        # Dropping a passenger never lowers a surcharge, so the fullest routes stand for all.
        core = pool.fullest() & (least_cars <= self._best.cars - 1 + 1e-6)
        if budget.spent or core.sum() > MOST_MIP_ROUTES:
            return False
        choose_fewest_cars(self._best, pool.take(core), budget, self._seed, proves=pool.complete)
        return not budget.spent

    def _price_pool(self, pool: Pool, budget: Budget) -> Floats | None:
        """Raise the bound and thin the pool. Return, by route, the fewest cars of any plan that needs it."""
        best, pricing = self._best, budget.share(0.5)
        columns = columns_of(pool, best.area.size)
        volume = VolumeAlgorithm(balanced(self._prices, columns, np.geomspace(MILD, COLD, 60), pricing), FINE_STEP)
        for _ in range(MOST_CLIMBS):
            self._prices = volume.climb(columns)
            if pool.complete:
                best.raise_cars_bound(whole_bound(volume.bound))
            if volume.settled or pricing.spent:
                break
        if budget.spent:
            return None
        surcharges, fullest = volume.prices.surcharges(columns), pool.fullest()
        is_solo = (pool.members[:, 1:] < 0).all(axis=1)
        self._pool = pool.take((fullest & (surcharges < SEARCHED_SURCHARGE)) | is_solo)
        return volume.bound + surcharges

    def _cut(self, pool: Pool, budget: Budget) -> None:
        """Raise the bound by cuts. As soon as there are some, give the searches a guide."""
        if budget.spent:
            return
        best, relaxation = self._best, self.relaxation(pool)
        bound = cool_for_cars(best, relaxation, budget)
        self._relaxation = cooled_for_guide(best, relaxation, budget)
        if not budget.spent:
            self._guide = guide_from(self._relaxation)
        cool_while_hopeful(best, relaxation, bound, budget)

    def _generate(self, budget: Budget, most_passes: float = math.inf) -> None:
        generator = self._generator
        while not generator.settled and not budget.spent and generator.passes < most_passes:
            generator.advance(budget)
            self._prices = generator.prices

    def _search(self, lane: int, budget: Budget, steps_left: float = math.inf) -> None:
        best, area = self._best, self._best.area
        random, steps_a_second = np.random.default_rng([self._seed, lane]), math.inf
        has_flooded = False
        while steps_left and not budget.spent and not self._guide:
            pool_in_use, prices_in_use = self._pool or self._generator.pool, None
            idle_steps, tuning = 0, MOSTLY_SWAPS if has_flooded else POOL_ONLY
            search = PoolSearch(area, self._pairs, pool_in_use, best.routes, int(random.integers(2**32)))
            while steps_left and not (budget.spent or self._guide) and idle_steps < STEPS_A_COMMUTER * area.size:
                if self._pool is None and prices_in_use:
                    self._wait_for_better_routes(budget)
                pool, prices = self._pool or self._generator.pool, self._prices
                if pool is not pool_in_use:
                    search.use_pool(pool)
                if pool is not pool_in_use or prices is not prices_in_use or tuning is not search.tuning:
                    search.tuning = tuning
                    search.follow(prices)
                pool_in_use, prices_in_use = pool, prices

                began, cars_before = time.monotonic(), best.cars
                steps = int(min(self._steps_a_batch, steps_left, 1 + steps_a_second * max(budget.seconds_left, 1e-3)))
                routes = search.run(steps, best.cars, best.cars_bound)
                steps_a_second = steps / max(time.monotonic() - began, 1e-6)
                steps_left -= steps
                idle_steps += steps
                if routes and best.offer(completed_plan(area, budget, routes)):
                    idle_steps = 0
                elif search.waiting > MOST_WAITING and self._pool is None and tuning is not POOL_ONLY:
                    has_flooded = True
                    break
                tuning = self._next_tuning(tuning, 1 - best.cars / cars_before, has_flooded)
        if self._guide:
            self._search_guided(self._guide, random, budget)

    def _search_guided(self, guide: Guide, random: np.random.Generator, budget: Budget) -> None:
        """Start from the opening plan, since even a plan with no fewer cars than the best is likely to be shorter."""
        best, routes = self._best, self._opening
        search = PoolSearch(best.area, self._pairs, guide.pool, routes, int(random.integers(2**32)))
        search.follow_guide(guide)
        while not budget.spent:
            if found := search.run(self._steps_a_batch, car_count(routes), best.cars_bound):
                routes = found
                if car_count(routes) <= best.cars:
                    best.offer(completed_plan(best.area, budget, routes))

    def _next_tuning(self, tuning: SearchTuning, share_saved: float, has_flooded: bool) -> SearchTuning:
        """Swaps of seats make up for the routes that a pool lacks, once it saves cars only slowly."""
        if self._pool is not None:
            return POOL_ONLY
        if has_flooded:
            return MOSTLY_SWAPS
        if tuning is POOL_ONLY:
            return POOL_ONLY if share_saved > QUICK_SAVING else SOME_SWAPS
        if share_saved:
            return tuning
        return MOSTLY_SWAPS if tuning is SOME_SWAPS else SOME_SWAPS

    def _wait_for_better_routes(self, budget: Budget) -> None:
        """While the pool still lacks many good routes, pricing makes better use of this core."""
        generator, waiting = self._generator, budget.share(0.4)
        while (
            generator.gap > POOR_GAP
            and generator.passes < MOST_PASSES_AWAITED
            and not (waiting.spent or budget.endless)
        ):
            time.sleep(0.01)
