"""Solve PuLP models with the workbench's HiGHS process, which keeps a time limit and can be stopped."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pulp
from scipy import sparse

from workbench.core.arrays import Floats
from workbench.core.mip import Model, solve_mip
from workbench.core.progress import Budget

UNITS = 10_000
"""To one of money. `solve_mip` works to the nearest unit, so one is added to its bounds."""
PROVED = 1e-3
"""In money. A plan this near its bound counts as proved best."""


class Program:
    """A model that maximises money, as matrices that minimise its loss."""

    def __init__(self, problem: pulp.LpProblem) -> None:
        self.variables = variables = problem.variables()
        self.column = {variable.name: number for number, variable in enumerate(variables)}
        cost = np.zeros(len(variables))
        for variable, gain in problem.objective.items():
            cost[self.column[variable.name]] = -gain
        self.model = Model(
            cost,
            *self.rows(problem.constraints()),
            _limits((variable.lowBound for variable in variables), -np.inf),
            _limits((variable.upBound for variable in variables), np.inf),
            np.array([variable.cat == pulp.LpInteger for variable in variables]),
        )

    def rows(self, rows: Sequence[pulp.LpConstraint]) -> tuple[sparse.csc_array, Floats, Floats]:
        entries = [(row, self.column[v.name], value) for row, terms in enumerate(rows) for v, value in terms.items()]
        at_row, at_column, values = np.array(entries, float).reshape(-1, 3).T
        return (
            sparse.csc_array((values, (at_row.astype(int), at_column.astype(int))), (len(rows), len(self.variables))),
            _limits((row.getLb() for row in rows), -np.inf),
            _limits((row.getUb() for row in rows), np.inf),
        )

    def put(self, values: Floats) -> None:
        """Give the variables the first of these values."""
        for variable, value in zip(self.variables, values.tolist(), strict=False):
            variable.varValue = value


def _limits(limits: Iterable[float | None], missing: float) -> Floats:
    return np.array([missing if limit is None else limit for limit in limits], float)


def most_profit(
    model: Model,
    budget: Budget,
    on_solution: Callable[[Floats], object],
    start: Floats | None,
    gap: float,
    on_bound: Callable[[float], object],
    seed: int = 0,
) -> float:
    """Pass on each better solution. Return an upper bound on the profit: infinite if unknown."""
    in_units = replace(model, cost=model.cost * UNITS)
    options = {"mip_rel_gap": gap}

    def prove(bound: float) -> None:
        on_bound((1 - bound) / UNITS)

    return (
        1 - solve_mip(in_units, budget, on_solution, start=start, on_bound=prove, seed=seed, options=options)
    ) / UNITS


def maximise(
    problem: pulp.LpProblem,
    budget: Budget,
    on_solution: Callable[[], object],
    *,
    start: Mapping[pulp.LpVariable, float] | None = None,
    gap: float = 0.0,
    on_bound: Callable[[float], object] = lambda _: None,
) -> float:
    """As `most_profit`, with each solution put in the variables."""
    if budget.spent:
        return np.inf
    program = Program(problem)

    def take(values: Floats) -> None:
        program.put(values)
        on_solution()

    values = None if start is None else np.array([start.get(variable, 0) for variable in program.variables], float)
    return most_profit(program.model, budget, take, values, gap, on_bound)
