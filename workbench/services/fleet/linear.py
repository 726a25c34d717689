"""A linear program that grows, stays warm between solves, and can be stopped."""

from typing import Any

import numpy as np
from scipy import sparse

from workbench.carpool.restricted_master import PRIMAL_OR_DUAL_AS_SUITS, SECONDS_A_RUN
from workbench.core.arrays import Floats
from workbench.core.progress import Budget


class LinearProgram:
    """Minimises."""

    def __init__(self) -> None:
        import highspy

        library: Any = highspy
        self._highs, self._status = library.Highs(), library.HighsModelStatus
        for name, value in {
            "output_flag": False,
            "presolve": "off",
            "simplex_strategy": PRIMAL_OR_DUAL_AS_SUITS,
        }.items():
            self._highs.setOptionValue(name, value)

    def add_rows(self, matrix: sparse.sparray, lower: Floats, upper: Floats) -> None:
        self._highs.addRows(len(lower), lower, upper, *_entries(sparse.csr_array(matrix)))

    def add_columns(self, matrix: sparse.sparray, cost: Floats, lower: Floats, upper: Floats) -> None:
        self._highs.addCols(len(cost), cost, lower, upper, *_entries(sparse.csc_array(matrix)))

    def solve(self, budget: Budget) -> tuple[float, Floats, Floats] | None:
        """Return the cost, the columns' values and the rows' prices; None if time runs out or HiGHS fails."""
        highs = self._highs
        while not budget.spent:
            highs.setOptionValue("time_limit", highs.getRunTime() + min(SECONDS_A_RUN, budget.seconds_left))
            highs.run()
            if highs.getModelStatus() == self._status.kOptimal:
                solution = highs.getSolution()
                return highs.getObjectiveValue(), np.array(solution.col_value), np.array(solution.row_dual)
            if highs.getModelStatus() != self._status.kTimeLimit:
                break
        return None


def _entries(matrix: Any) -> tuple[Any, ...]:
    return matrix.nnz, matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data.astype(float)
