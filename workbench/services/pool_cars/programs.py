"""Solve a PuLP model with the workbench's HiGHS process, which keeps a time limit and can be stopped."""

from collections.abc import Callable, Iterable, Mapping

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


def maximise(
    problem: pulp.LpProblem,
    budget: Budget,
    on_solution: Callable[[], object],
    *,
    start: Mapping[pulp.LpVariable, float] | None = None,
    gap: float = 0.0,
    on_bound: Callable[[float], object] | None = None,
    seed: int = 0,
) -> float:
    """Put each better solution in the variables and call `on_solution`. Return an upper bound, infinite if unknown."""
    if budget.spent:
        return np.inf
    variables = problem.variables()

    def take(values: Floats) -> None:
        for variable, value in zip(variables, values.tolist(), strict=True):
            variable.varValue = value
        on_solution()

    def in_money(bound: float) -> float:
        return (1 - bound) / UNITS

    bound = solve_mip(
        _model(problem, variables),
        budget,
        take,
        start=None if start is None else np.array([start.get(variable, 0) for variable in variables], float),
        on_bound=on_bound and (lambda bound: on_bound(in_money(bound))),
        seed=seed,
        options={"mip_rel_gap": gap},
    )
    return in_money(bound)


def _model(problem: pulp.LpProblem, variables: list[pulp.LpVariable]) -> Model:
    column, rows = {variable.name: number for number, variable in enumerate(variables)}, problem.constraints()
    entries = [(row, column[v.name], value) for row, terms in enumerate(rows) for v, value in terms.items()]
    at_row, at_column, values = np.array(entries, float).reshape(-1, 3).T
    cost = np.zeros(len(variables))
    for variable, gain in problem.objective.items():
        cost[column[variable.name]] = -gain * UNITS
    return Model(
        cost,
        sparse.csc_array((values, (at_row.astype(int), at_column.astype(int))), (len(rows), len(variables))),
        _limits((row.getLb() for row in rows), -np.inf),
        _limits((row.getUb() for row in rows), np.inf),
        _limits((variable.lowBound for variable in variables), -np.inf),
        _limits((variable.upBound for variable in variables), np.inf),
        np.array([variable.cat == pulp.LpInteger for variable in variables]),
    )


def _limits(limits: Iterable[float | None], missing: float) -> Floats:
    return np.array([missing if limit is None else limit for limit in limits], float)
