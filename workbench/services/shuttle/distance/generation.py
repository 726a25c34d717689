"""Column generation for a shift's least distance: the bound of the linear program, and the best plan of its runs."""

from collections.abc import Iterable

import numpy as np
from scipy import sparse

from workbench.core.arrays import Floats, Ints
from workbench.core.optimise.linear import LinearProgram
from workbench.core.optimise.mip import Model, solve_mip
from workbench.core.optimise.progress import Budget
from workbench.services.shuttle.distance.colouring import colours_for, price_by_colouring
from workbench.services.shuttle.distance.pulse import price_by_pulse
from workbench.services.shuttle.shifts import Riders, length_of
from workbench.services.shuttle.tours import NO_LIMIT, RoutingTask

MOST_TRIALS, ENOUGH_RUNS = 39, 30
"""Of random colouring, for one set of prices. Both are the published settings."""
MOST_COLUMNS = 500
MOST_NODES = 200


class RunGeneration:
    """Row i says that rider i is carried once. Row 0 is empty, so that prices are by node."""

    def __init__(self, task: RoutingTask, places: Ints) -> None:
        self._task, self._places, self._program = task, places, LinearProgram()
        self._once = np.minimum(np.arange(len(task.cost)), 1.0)
        self._program.add_rows(sparse.csr_array((len(self._once), 0)), self._once, self._once)
        self._costs: dict[Riders, int] = {}
        self._prices: Floats = np.zeros(len(self._once))
        self.add((rider,) for rider in range(1, len(task.cost)))

    def __len__(self) -> int:
        return len(self._costs)

    def add(self, runs: Iterable[Riders]) -> int:
        """Add the runs that are new, and count them."""
        new = {run: length_of(self._task.cost, run) for run in runs if run not in self._costs}
        if new:
            self._program.add_columns(_columns(list(new), len(self._once)), np.array(list(new.values()), float))
            self._costs |= new
        return len(new)

    def bound(self, budget: Budget, seed: int, *, colouring: bool = False, rounds: int = NO_LIMIT) -> float:
        """Return the value of the program over all runs or, if that is not reached, the best bound on the way.

        With `colouring`, pulse runs only when the trials find nothing. They can miss a run, so they give no bound.
        """
        bound, random = 0.0, np.random.default_rng(seed)
        for _ in range(rounds):
            if not (solved := self._program.solve(budget)):
                break
            self._prices = solved[2] * self._once
            if colouring and self.add(self._coloured_runs(random, budget)):
                continue
            if not (priced := price_by_pulse(self._task, self._places, self._prices, budget)):
                break
            bound = max(bound, priced[1])
            if not self.add(priced[0]):
                break
        return bound

    def _coloured_runs(self, random: np.random.Generator, budget: Budget) -> list[Riders]:
        found: dict[Riders, None] = {}
        for _ in range(MOST_TRIALS):
            if len(found) > ENOUGH_RUNS or budget.spent:
                break
            colours = random.integers(0, colours_for(self._task), len(self._once))
            found |= dict.fromkeys(price_by_colouring(self._task, self._prices, colours))
        return list(found)

    def best_plan(self, start: list[Riders], others: list[Riders], budget: Budget, seed: int) -> list[Riders]:
        """Choose among these runs and the most promising of those generated, by an integer program."""
        if budget.spent:
            return start
        self.add([*start, *others])
        known, size = list(self._costs), len(self._once)
        reduced = np.array(list(self._costs.values())) - self._prices @ _columns(known, size)
        runs = list(dict.fromkeys([*start, *others, *(known[run] for run in np.argsort(reduced)[:MOST_COLUMNS])]))
        costs = np.array([self._costs[run] for run in runs], float)
        model = Model(
            cost=costs,
            matrix=_columns(runs, size),
            row_lower=self._once,
            row_upper=self._once,
            lower=np.zeros(len(runs)),
            upper=np.ones(len(runs)),
            integer=np.ones(len(runs), bool),
        )
        plans = [np.arange(len(runs)) < len(start)]
        options = {"mip_max_nodes": MOST_NODES}
        solve_mip(model, budget, lambda x: plans.append(x > 0.5), start=1.0 * plans[0], seed=seed, options=options)
        return [runs[run] for run in np.flatnonzero(min(plans, key=lambda plan: costs[plan].sum()))]


def _columns(runs: list[Riders], size: int) -> sparse.csc_array:
    riders, starts = np.concatenate(runs), np.cumsum([0, *map(len, runs)])
    return sparse.csc_array((np.ones(len(riders)), riders, starts), shape=(size, len(runs)))
