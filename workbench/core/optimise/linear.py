"""A linear program that grows, stays warm between solves, and can be stopped."""

from typing import Any

import numpy as np
from scipy import sparse

from workbench.core.arrays import Floats, Ints
from workbench.core.optimise.progress import Budget

SECONDS_A_RUN = 0.4
"""HiGHS returns this often, so that it can be stopped."""
PRIMAL_OR_DUAL_AS_SUITS = 0
DUAL = 1
THREADS_AS_THEY_ARE = 0


class LinearProgram:
    """Minimises."""

    def __init__(self) -> None:
        import highspy

        library: Any = highspy
        self._highs, self._status = library.Highs(), library.HighsModelStatus
        self._error = library.HighsStatus.kError
        for name, value in {
            "output_flag": False,
            "threads": 1,  # or HiGHS starts a thread for every second core, for each of our own threads
            "presolve": "off",
            "simplex_strategy": PRIMAL_OR_DUAL_AS_SUITS,
        }.items():
            self._highs.setOptionValue(name, value)

    def add_rows(self, matrix: sparse.sparray, lower: Floats, upper: Floats) -> None:
        self._highs.addRows(len(lower), lower, upper, *_entries(sparse.csr_array(matrix)))

    def add_columns(
        self, matrix: sparse.sparray, cost: Floats, lower: Floats | float = 0, upper: Floats | float = np.inf
    ) -> None:
        bounds = (np.full(len(cost), bound, float) for bound in (lower, upper))
        self._highs.addCols(len(cost), cost, *bounds, *_entries(sparse.csc_array(matrix)))

    def set_upper_bounds(self, columns: Ints, upper: Floats) -> None:
        self._highs.changeColsBounds(len(columns), columns.astype(np.int32), np.zeros(len(columns)), upper)

    def set_costs(self, columns: Ints, cost: Floats) -> None:
        self._highs.changeColsCost(len(columns), columns.astype(np.int32), cost)

    def solve(self, budget: Budget) -> tuple[float, Floats, Floats] | None:
        """Return the cost, the columns' values and the rows' prices; None if time runs out or HiGHS fails twice."""
        highs, restarted = self._highs, False
        while not budget.spent:
            highs.setOptionValue("time_limit", highs.getRunTime() + min(SECONDS_A_RUN, budget.seconds_left))
            self._run()
            if highs.getModelStatus() == self._status.kOptimal:
                solution = highs.getSolution()
                return highs.getObjectiveValue(), np.array(solution.col_value), np.array(solution.row_dual)
            if highs.getModelStatus() != self._status.kTimeLimit:
                if restarted:
                    break
                highs.clearSolver()
                restarted = True
        return None

    def solve_once(self) -> Floats | None:
        """Return the columns' values at an optimal vertex, however long it takes; None if there is none."""
        for name, value in {"presolve": "on", "solver": "simplex", "simplex_strategy": DUAL}.items():
            self._highs.setOptionValue(name, value)
        self._run()
        if self._highs.getModelStatus() != self._status.kOptimal:
            return None
        return np.array(self._highs.getSolution().col_value)

    def _run(self) -> None:
        # The first run in a thread fixes HiGHS's count there, and it refuses any other. The user's code may be first.
        if self._highs.run() == self._error and self._highs.getModelStatus() == self._status.kNotset:
            self._highs.setOptionValue("threads", THREADS_AS_THEY_ARE)
            self._highs.run()


def minimise(cost: Floats, rows: sparse.sparray, limits: Floats | Ints, lower: Floats, upper: Floats) -> Floats | None:
    """Return a cheapest vertex `x` with `rows @ x <= limits` and `lower <= x <= upper`, or None if there is none.

    It stands in for scipy's `linprog`, which offers no way to set HiGHS's thread count.
    """
    program = LinearProgram()
    program.add_columns(sparse.csc_array((0, len(cost))), cost.astype(float), lower, upper)
    program.add_rows(rows, np.full(len(limits), -np.inf), limits.astype(float))
    return program.solve_once()


def _entries(matrix: Any) -> tuple[Any, ...]:
    return matrix.nnz, matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data.astype(float)
