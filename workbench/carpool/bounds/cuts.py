"""The linear program of the fewest cars, tightened by zero-half cuts. It holds only the routes that prices ask for."""

import numpy as np
from scipy import sparse

from workbench.carpool.area import Incumbent
from workbench.carpool.bounds.balancing import HOT, balanced, first_prices
from workbench.carpool.bounds.master import partition_model
from workbench.carpool.bounds.zero_half import zero_half_cuts
from workbench.carpool.routes.pairs import Pairs
from workbench.carpool.routes.pool import Pool, columns_of
from workbench.core.arrays import Floats, Ints
from workbench.core.optimise.linear import LinearProgram
from workbench.core.optimise.mip import whole_bound
from workbench.core.optimise.progress import Budget

MOST_PEOPLE, MOST_ROUTES = 800, 300_000
"""Beyond these, the linear program is too slow to be of use."""
COLDEST, LIKELY_SURCHARGE = 0.0005, 0.01
ROUTES_A_ROUND = 400
FIRST_STEPS, STEPS_A_ROUND = 40, 4
"""Of each search for a cut. Later cuts are harder to find."""
MOST_IDLE_ROUNDS = 2
TOLERANCE = 1e-7
UNSERVED_COST = 2.0
"""In cars. A trip may go unserved at this cost, so that the program always has a solution."""


def raise_bound_by_cuts(best: Incumbent, pairs: Pairs, pool: Pool, budget: Budget) -> None:
    """Add cuts until none is broken. This does nothing unless the pool is complete, and small enough."""
    if not pool.complete or best.area.size > MOST_PEOPLE or len(pool) > MOST_ROUTES:
        return
    # Soft prices single out few routes to start from, where the best prices leave most of them tied.
    columns = columns_of(pool, best.area.size)
    prices = balanced(first_prices(pairs), columns, np.geomspace(HOT, COLDEST, 300), budget)
    program = _CutProgram(best, pool)
    program.hold(np.flatnonzero(prices.surcharges(columns) < LIKELY_SURCHARGE))
    while (shares := program.solve(budget)) is not None and program.add_cuts(shares):
        pass


class _CutProgram:
    def __init__(self, best: Incumbent, pool: Pool) -> None:
        self._best, self._trips, model = best, best.area.trip_count, partition_model(best.area, pool)
        self._cost, self._matrix, self._limits = model.cost, sparse.csr_array(model.matrix), model.row_upper
        self._first_cut, self._rounds = len(self._limits), 0
        self._idle_rounds = np.zeros(self._first_cut, int)
        """By row: for how many rounds a cut has been slack."""
        self._program = LinearProgram()
        self._program.add_rows(sparse.csr_array((self._first_cut, 0)), model.row_lower, model.row_upper)
        self._program.add_columns(sparse.eye_array(self._first_cut, self._trips), np.full(self._trips, UNSERVED_COST))
        self._held = np.empty(0, np.int64)

    def hold(self, routes: Ints) -> None:
        self._program.add_columns(self._matrix[:, routes], self._cost[routes])
        self._held = np.append(self._held, routes)

    def solve(self, budget: Budget) -> Floats | None:
        """Raise the bound, and return each route's share in the solution; or None if the budget runs out."""
        while solved := self._program.solve(budget):
            _, values, prices = solved
            prices[self._first_cut :] = np.minimum(prices[self._first_cut :], 0)
            reduced_costs = self._cost - prices @ self._matrix
            # This holds at any prices, since a plan has at most one route for each trip.
            bound = float(prices @ self._limits) + self._trips * min(0, reduced_costs.min())
            self._best.raise_cars_bound(whole_bound(bound))
            reduced_costs[self._held] = 0
            wanted = np.flatnonzero(reduced_costs < -TOLERANCE)
            if not len(wanted):
                return np.bincount(self._held, values[self._trips :], len(self._cost)).astype(np.float64)
            self.hold(wanted[np.argsort(reduced_costs[wanted])[:ROUTES_A_ROUND]])
        return None

    def add_cuts(self, shares: Floats) -> bool:
        """Add cuts that these shares break, which may be made from earlier cuts. Return whether there were any."""
        self._drop_idle_cuts(shares)
        self._rounds += 1
        steps = FIRST_STEPS + STEPS_A_ROUND * self._rounds
        cuts, limits = zero_half_cuts(self._matrix, self._limits, shares, steps, seed=self._rounds)
        self._program.add_rows(
            sparse.hstack([sparse.csr_array((len(limits), self._trips)), cuts[:, self._held]]),
            np.full(len(limits), -np.inf),
            limits,
        )
        self._matrix = sparse.vstack([self._matrix, cuts], format="csr")
        self._limits = np.append(self._limits, limits)
        self._idle_rounds = np.append(self._idle_rounds, np.zeros(len(limits), int))
        return len(limits) > 0

    def _drop_idle_cuts(self, shares: Floats) -> None:
        is_slack = self._matrix @ shares < self._limits - 1e-6
        is_slack[: self._first_cut] = False
        self._idle_rounds = np.where(is_slack, self._idle_rounds + 1, 0)
        kept = self._idle_rounds < MOST_IDLE_ROUNDS
        self._program.delete_rows(np.flatnonzero(~kept))
        self._matrix, self._limits, self._idle_rounds = self._matrix[kept], self._limits[kept], self._idle_rounds[kept]
