"""The model with fractions of cars allowed. It bounds the profit, and prices every departure from its solution."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from workbench.core.arrays import Floats, Ints
from workbench.core.linear import LinearProgram
from workbench.core.mip import Model
from workbench.core.progress import Budget
from workbench.services.pool_cars.mix.cuts import broken_cuts
from workbench.services.pool_cars.mix.model import FleetModel
from workbench.services.pool_cars.mix.moves import Moves
from workbench.services.pool_cars.programs import Program

LEAST_GAIN = 1e-6
MOST_CUT_ROUNDS = 20


class Relaxed(NamedTuple):
    model: Model
    """With the cuts, and without moves."""
    values: Floats
    reduced_costs: Floats
    moves_used: Ints
    move_reduced_costs: Floats
    profit: float
    complete: bool
    """Whether no move would add to `profit`, which is then a bound."""


def relax(model: FleetModel, program: Program, moves: Moves, budget: Budget) -> Relaxed | None:
    """Add the moves that pay and the cuts that are broken, until there are none. If time runs out, the last so far."""
    linear, core, count = LinearProgram(), program.model, len(program.variables)
    linear.add_rows(sparse.csr_array((len(core.row_lower), 0)), core.row_lower, core.row_upper)
    linear.add_columns(core.matrix, core.cost, core.lower, core.upper)
    relaxed, added, cut_rounds = None, np.empty(0, np.int64), 0
    while solved := linear.solve(budget):
        loss, values, prices = solved
        costs = moves.reduced_costs(prices)
        paying = np.setdiff1d(np.flatnonzero(costs < -LEAST_GAIN), added)
        used, own_costs = added[values[count:] > LEAST_GAIN], core.cost - prices @ core.matrix
        latest = Relaxed(core, values[:count], own_costs, used, costs, -loss, not len(paying))
        relaxed = relaxed if relaxed and relaxed.complete and not latest.complete else latest
        if len(paying):
            new = _best_at_each_node(moves, paying[np.argsort(costs[paying], kind="stable")])
            linear.add_columns(moves.columns(new, len(prices)), moves.costs[new])
            added = np.r_[added, new]
            continue
        program.put(values)
        if cut_rounds == MOST_CUT_ROUNDS or not (cuts := broken_cuts(model)):
            break
        matrix, lower, upper = program.rows(cuts)
        linear.add_rows(matrix, lower, upper)
        core = replace(
            core,
            matrix=sparse.vstack([core.matrix, matrix], "csc"),
            row_lower=np.r_[core.row_lower, lower],
            row_upper=np.r_[core.row_upper, upper],
        )
        cut_rounds += 1
    return relaxed


def _best_at_each_node(moves: Moves, best_first: Ints) -> Ints:
    firsts = (np.unique(ends[best_first], return_index=True)[1] for ends in (moves.tails, moves.heads))
    return best_first[np.union1d(*firsts)]
