"""The second aim of the default method: one thread proves a bound on the metres while the others search."""

from collections.abc import Callable
from functools import partial

import numpy as np

from workbench.carpool.area import Incumbent
from workbench.carpool.bounds.cooling import cooled_for_metres
from workbench.carpool.bounds.cuts import CutRelaxation
from workbench.carpool.bounds.master import choose_fewest_metres
from workbench.carpool.routes.pairs import Pairs
from workbench.carpool.routes.pool import Pool
from workbench.carpool.search.resolve import PartSolver
from workbench.carpool.search.shorten import shortened
from workbench.core.arrays import Floats
from workbench.core.optimise.kernels import cores
from workbench.core.optimise.mip import whole_bound
from workbench.core.optimise.progress import Budget, side_by_side

EASY_ROUTES = 2000
"""So few are solved at once, with no search beside."""
MOST_MIP_ROUTES = 12_000
RANKED_ROUTES_A_COMMUTER = 40
CORE_ROUTES_A_COMMUTER = 9
MOST_CORE_ROUTES = 8000
MOVES_A_COMMUTER = 1000
STEPS_A_PART = 20_000
"""Under a limit of iterations, one part of the plan is solved exactly for every so many."""


class FewestMetres:
    """`pool` holds every route that can be listed, or is None if there are too many. `relax` relaxes that pool."""

    def __init__(
        self, best: Incumbent, pairs: Pairs, pool: Pool | None, relax: Callable[[Pool], CutRelaxation], seed: int
    ) -> None:
        self._relax = relax
        self._best, self._pairs, self._pool, self._seed = best, pairs, pool, seed
        self._ranked: Pool | None = None
        """The most promising routes first."""

    def race(self, budget: Budget) -> None:
        """Use every core. The searches take up the ranking of routes once the bounding thread has made it."""
        pool = self._pool
        if budget.spent:
            return
        if pool is not None and len(pool) <= EASY_ROUTES:
            choose_fewest_metres(self._best, pool, budget, self._seed, proves=pool.complete)
            return
        leader = partial(self._search, 0) if pool is None else partial(self._prove, pool)
        searches = [partial(self._search, lane) for lane in range(1, max(2, cores()))]
        side_by_side(budget, [leader, *searches])

    def take_steps(self, steps: int, budget: Budget) -> None:
        """Rank the routes, anneal and then solve parts, in turn, so that no race decides anything."""
        best = self._best
        if budget.spent:
            return
        if self._pool is not None:
            self._price_pool(self._pool, budget)
        best.offer(shortened(best.area, self._pairs, best.routes, budget, steps, self._seed))
        parts, parts_left = PartSolver(best, self._pairs, self._seed), steps // STEPS_A_PART
        while parts_left and not budget.spent:
            parts.improve(self._ranked, budget)
            parts_left -= 1

    def _price_pool(self, pool: Pool, budget: Budget) -> tuple[float, Floats, Pool]:
        """Return the bound, the routes' surcharges, and the ranking that follows from them."""
        best, area = self._best, self._best.area
        bound, relaxation = cooled_for_metres(best, self._relax(pool), budget)
        if pool.complete:
            # The last metre is left to the integer program, which alone picks the same plan every time.
            best.raise_metres_bound(min(whole_bound(bound), best.metres) - 1)
        surcharges = relaxation.prices.surcharges(relaxation.costed_columns()) * relaxation.car_metres
        # Whole-number plans need far more small routes than their surcharges suggest.
        order = np.argsort(surcharges * 4.0 ** (pool.members >= 0).sum(axis=1))
        self._ranked = pool.take(order[: RANKED_ROUTES_A_COMMUTER * area.size])
        return bound, surcharges, self._ranked

    def _prove(self, pool: Pool, budget: Budget) -> None:
        """Solve ever larger cores of routes, until so few could improve the plan that one MIP settles it."""
        best = self._best
        bound, surcharges, ranked = self._price_pool(pool, budget.share(0.6))
        size = CORE_ROUTES_A_COMMUTER * best.area.size
        while not budget.spent:
            needed = surcharges <= best.metres - bound + 1
            if needed.sum() <= min(max(2 * size, 2 * EASY_ROUTES), MOST_MIP_ROUTES):
                choose_fewest_metres(best, pool.take(needed), budget, self._seed, proves=pool.complete)
                return
            if size > MOST_CORE_ROUTES:
                self._solve_parts(0, budget)
            else:
                choose_fewest_metres(best, ranked.first(size), budget.share(0.8), self._seed, proves=False)
            size *= 2

    def _search(self, lane: int, budget: Budget) -> None:
        best = self._best
        moves = MOVES_A_COMMUTER * best.area.size
        best.offer(shortened(best.area, self._pairs, best.routes, budget.share(0.6), moves, self._seed, lane))
        size = CORE_ROUTES_A_COMMUTER * best.area.size * 2 // 3
        if self._ranked and size <= MOST_CORE_ROUTES // 2:
            choose_fewest_metres(best, self._ranked.first(size), budget.share(0.6), self._seed + lane, proves=False)
        self._solve_parts(lane, budget)

    def _solve_parts(self, lane: int, budget: Budget) -> None:
        parts = PartSolver(self._best, self._pairs, self._seed, lane)
        while not budget.spent:
            parts.improve(self._ranked, budget)
