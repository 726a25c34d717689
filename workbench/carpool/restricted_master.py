"""The linear relaxation of the partition model over the routes generated so far, kept warm between solves."""

from typing import Any, NamedTuple

import numpy as np

from workbench.carpool.area import Area
from workbench.carpool.branches import Branch
from workbench.carpool.master import partition_model
from workbench.carpool.pool import Pool, joined, pool_of
from workbench.carpool.prices import Aim
from workbench.core.arrays import Floats
from workbench.core.progress import Budget

SECONDS_A_RUN = 0.4
"""HiGHS returns this often, so that it can be stopped."""
PRIMAL_OR_DUAL_AS_SUITS = 0


class Relaxed(NamedTuple):
    cost: float
    shares: Floats
    """By route."""
    lacking: float
    """How much of the rows no route fills."""
    prices: Floats
    floors: Floats
    """By driver trip: a route worth more would lower the cost."""


class RestrictedMaster:
    """Each row may be left unfilled at a penalty, so that every branch has a solution and prices."""

    def __init__(self, area: Area, aim: Aim, penalty: float) -> None:
        import highspy

        self._area, self._aim, self.pool = area, aim, pool_of(area, [])
        self._cars = None if aim.car_cost else aim.most_cars
        self._known: set[bytes] = set()
        self._allowed = np.empty(0, bool)
        library: Any = highspy
        self._highs, self._status = library.Highs(), library.HighsModelStatus
        options = {"output_flag": False, "presolve": "off", "simplex_strategy": PRIMAL_OR_DUAL_AS_SUITS}
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

        model, no_entries = partition_model(area, self.pool, cars=self._cars), np.empty(0, np.int32)
        lower = model.row_lower.copy()
        lower[3 * area.size :] = aim.fewest_cars
        self._highs.addRows(len(lower), lower, model.row_upper, 0, no_entries, no_entries, np.empty(0))
        rows = np.flatnonzero(lower).astype(np.int32)
        self._fillers, ones = np.arange(len(rows), dtype=np.int32), np.ones(len(rows))
        self._highs.addCols(len(rows), penalty * ones, 0 * ones, np.inf * ones, len(rows), self._fillers, rows, ones)
        self.penalty = penalty

    def add(self, pool: Pool) -> int:
        """Add those routes that are new, and count them. They are allowed until the next `restrict`."""
        rows = {stops.tobytes(): row for row, stops in enumerate(pool.stops)}
        new = pool.take(np.array([row for key, row in rows.items() if key not in self._known], np.int64))
        if len(new):
            model = partition_model(self._area, new, cars=self._cars)
            matrix, unlimited = model.matrix, np.full(len(new), np.inf)
            entries = (matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data)
            self._highs.addCols(len(new), model.cost, model.lower, unlimited, matrix.nnz, *entries)
            self._known.update(rows)
            self.pool, self._allowed = joined([self.pool, new]), np.append(self._allowed, np.ones(len(new), bool))
        return len(new)

    def restrict(self, branch: Branch) -> None:
        allowed = branch.allows(self.pool)
        changed = np.flatnonzero(allowed != self._allowed)
        columns, upper = (changed + len(self._fillers)).astype(np.int32), np.where(allowed[changed], np.inf, 0)
        self._highs.changeColsBounds(len(changed), columns, np.zeros(len(changed)), upper)
        self._allowed = allowed

    def raise_penalty(self) -> None:
        self.penalty *= 10
        self._highs.changeColsCost(len(self._fillers), self._fillers, np.full(len(self._fillers), self.penalty))

    def solve(self, budget: Budget) -> Relaxed | None:
        """Return None if the budget runs out first, or HiGHS fails even from a cold start."""
        highs, restarted = self._highs, False
        while not budget.spent:
            highs.setOptionValue("time_limit", highs.getRunTime() + min(SECONDS_A_RUN, budget.seconds_left))
            highs.run()
            if highs.getModelStatus() == self._status.kOptimal:
                return self._solution()
            if highs.getModelStatus() != self._status.kTimeLimit:
                if restarted:
                    break
                highs.clearSolver()
                restarted = True
        return None

    def _solution(self) -> Relaxed:
        solution, count = self._highs.getSolution(), self._area.size
        unfilled, shares = np.split(np.array(solution.col_value), [len(self._fillers)])
        prices, both_ways, of_car = np.split(np.array(solution.row_dual), [2 * count, 3 * count])
        floors = np.concatenate([self._aim.car_cost - of_car.sum() - both_ways, both_ways])
        return Relaxed(self._highs.getObjectiveValue(), shares, float(unfilled.sum()), prices, floors)
