"""Solve an integer program by SCIP, which unlike HiGHS can ask for cuts at every node of its search tree."""

import math
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np
from scipy import sparse

from workbench.core.arrays import Bools, Floats
from workbench.core.optimise.mip import Model, whole_bound
from workbench.core.optimise.progress import POLL_SECONDS, Budget

Separator = Callable[[Floats, Budget], Iterable[tuple[Bools, int]]]
"""Given the integer columns' values at a node, it yields sets of columns, each with the least that it may sum to."""
OPTIONS = {
    "limits/absgap": 0.99,  # objectives are whole numbers
    "misc/catchctrlc": False,
    # These assume that the rows say everything, and could discard a plan in favour of a loop that a cut removes later.
    "misc/allowstrongdualreds": False,
    "misc/usesymmetry": 0,
}


def branch_and_cut(
    model: Model,
    budget: Budget,
    on_solution: Callable[[Floats], object],
    *,
    separate: Separator | None,
    start: Floats | None = None,
    on_bound: Callable[[float], object] | None = None,
    seed: int = 0,
) -> float:
    """Pass on each better solution. Return a lower bound: infinity if there is no solution, -infinity if unknown."""
    import pyscipopt

    scip: Any = pyscipopt.Model()
    scip.hideOutput()
    if (columns := _load(scip, model, budget)) is None:
        return -math.inf
    if start is not None:
        solution = scip.createSol()
        for column in np.flatnonzero(start):
            solution[columns[column]] = start[column]
        scip.addSol(solution)
    if separate:
        _include_separator(scip, [columns[each] for each in np.flatnonzero(model.integer)], separate, budget)

    def bound() -> float:
        value = scip.getDualbound()
        return math.copysign(math.inf, value) if scip.isInfinity(abs(value)) else whole_bound(value)

    def on_better(*_: object) -> None:
        solution = scip.getBestSol()
        on_solution(np.array([solution[column] for column in columns]))

    scip.attachEventHandlerCallback(on_better, [pyscipopt.SCIP_EVENTTYPE.BESTSOLFOUND])
    scip.setParams({**OPTIONS, "limits/time": budget.seconds_left, "randomization/randomseedshift": seed % 2**31})
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(scip.optimizeNogil)
        while wait([solving], POLL_SECONDS).not_done:
            if budget.spent:
                scip.setParam("limits/time", 0)
        solving.result()
    if scip.getNSols():
        on_better()
    proved = bound()
    if on_bound and proved > -math.inf:
        on_bound(proved)
    scip.freeProb()
    return proved


def _load(scip: Any, model: Model, budget: Budget) -> list[Any] | None:
    """Return the columns, or None if time runs out."""
    from pyscipopt import ExprCons, quicksum

    columns, matrix = [], sparse.csr_array(model.matrix)
    for cost, lower, upper, is_whole in zip(model.cost, model.lower, model.upper, model.integer, strict=True):
        if budget.spent:
            return None
        columns.append(scip.addVar(vtype="I" if is_whole else "C", lb=lower, ub=upper, obj=cost))
    for first, end, lower, upper in zip(
        matrix.indptr, matrix.indptr[1:], model.row_lower, model.row_upper, strict=False
    ):
        if budget.spent:
            return None
        terms = zip(matrix.data[first:end].tolist(), matrix.indices[first:end].tolist(), strict=True)
        total = quicksum(value * columns[column] for value, column in terms)
        scip.addCons(ExprCons(total, max(lower, -scip.infinity()), min(upper, scip.infinity())))
    return columns


def _include_separator(scip: Any, columns: list[Any], separate: Separator, budget: Budget) -> None:
    from pyscipopt import SCIP_RESULT, Sepa

    class Cuts(Sepa):
        def sepaexeclp(self) -> dict[str, Any]:
            result = SCIP_RESULT.DIDNOTFIND
            for members, least in separate(np.array([scip.getSolVal(None, each) for each in columns]), budget):
                row = scip.createEmptyRowSepa(self, lhs=least, rhs=None, local=False)
                scip.cacheRowExtensions(row)
                for member in np.flatnonzero(members):
                    scip.addVarToRow(row, scip.getTransformedVar(columns[member]), 1)
                scip.flushRowExtensions(row)
                scip.addPoolCut(row)
                is_infeasible = scip.addCut(row, forcecut=True)
                scip.releaseRow(row)
                if is_infeasible:
                    return {"result": SCIP_RESULT.CUTOFF}
                result = SCIP_RESULT.SEPARATED
            return {"result": result}

    scip.includeSepa(Cuts(), "loops", "cuts around loops", priority=1000, freq=1, maxbounddist=1.0)
    scip.setParam("separating/loops/expbackoff", 1)  # or it is called only at depths 1, 4, 16 and so on
