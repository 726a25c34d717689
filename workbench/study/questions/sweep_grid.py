"""The plans of a sweep: the order in which they are made, and how they are kept so that it can resume."""

import hashlib
import itertools
import json
import threading
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from workbench.carpool.assemble import routes_in
from workbench.carpool.solve import Settings, solve
from workbench.core.disk.files import FilePath, write_text
from workbench.core.problem import Problem
from workbench.core.rules import RideRules
from workbench.study.finding import basis
from workbench.study.questions.chosen_service import ChosenService
from workbench.study.questions.series import Series, for_workers, plan_row
from workbench.tables import open_table

Cell = tuple[int, ...]
"""A position on each axis. Higher is looser."""
Outcome = dict[str, Any]
"""A cell's `row` of figures and its car pools' `routes`, as plain JSON."""


class SweepGrid:
    """The values on each axis, and the folder in which finished cells are kept."""

    def __init__(
        self,
        problem: Problem,
        chosen: ChosenService,
        run: Settings,
        axes: dict[str, list[Any]],
        resume: FilePath | None,
    ) -> None:
        """`run` has the time limit and the seed."""
        self._problem = for_workers(problem) if chosen.is_car_pools else problem
        self._chosen, self._run, self._axes = chosen, run, axes
        self._folder, self.basis = Path(resume) if resume else None, basis(problem, chosen.rules)
        files = [chosen.options[control.name] for control in chosen.service.files]
        tables = [self._problem.commuters.table, *(open_table(file).cells for file in files if file is not None)]
        self._inputs = _digest([self.basis["basis"], *(table.to_csv() for table in tables)])

    def values(self, cell: Cell) -> dict[str, Any]:
        return {name: values[index] for (name, values), index in zip(self._axes.items(), cell, strict=True)}

    def fill(self, cells: list[Cell], series: Series) -> dict[Cell, Outcome]:
        """Go from the tightest corner outwards, so that each cell can start from the best of those just tighter."""
        outcomes: dict[Cell, Outcome] = {}
        for _, level in itertools.groupby(sorted(cells, key=sum), key=sum):
            starts = {cell: _best_tighter(cell, outcomes) for cell in level}
            kept = {cell: outcome for cell in starts if (outcome := self._recall(cell))}
            series.done += len(kept)
            new = [cell for cell in starts if cell not in kept]
            tasks = [self._task(cell, starts[cell]) for cell in new]
            work: Any = _plan_cell if self._chosen.is_car_pools else _plan_service_cell
            for number, outcome in series.each(work, self._problem, tasks):
                kept[new[number]] = outcome
                if path := self._path(new[number]):
                    write_text(path, json.dumps(outcome))
            for cell, outcome in kept.items():
                seeks_fewest = self._chosen.is_car_pools or outcome["row"]["cars_bound"] is not None
                outcomes[cell] = _at_least_as_good(outcome, starts[cell]) if seeks_fewest else outcome
        return outcomes

    def _task(self, cell: Cell, start: Outcome) -> tuple[Any, ...]:
        chosen = self._chosen.with_settings(self.values(cell))
        if chosen.is_car_pools:
            return chosen.rules, replace(self._run, **chosen.options), start.get("routes", [])
        return chosen, self._run

    def _path(self, cell: Cell) -> Path | None:
        if not self._folder:
            return None
        chosen = self._chosen.with_settings(self.values(cell))
        own = {control.name: chosen.options[control.name] for control in chosen.service.controls}
        key = [self._inputs, chosen.service.name, asdict(chosen.rules), own, asdict(self._run)]
        return self._folder / f"{_digest(key)}.json"

    def _recall(self, cell: Cell) -> Outcome | None:
        try:
            path = self._path(cell)
            kept = json.loads(path.read_text(encoding="utf-8")) if path else {}
            return {"row": kept["row"], "routes": kept["routes"]}
        except (OSError, ValueError, KeyError, TypeError):
            return None


def _plan_cell(problem: Problem, task: tuple[RideRules, Settings, Any], stops: Sequence[threading.Event]) -> Outcome:
    rules, settings, start = task
    plan = solve(problem, rules, settings, start=[tuple(route) for route in start], stops=stops)
    return {"row": plan_row(plan), "routes": [list(route) for route in routes_in(plan, problem.commuters)]}


def _plan_service_cell(
    problem: Problem, task: tuple[ChosenService, Settings], stops: Sequence[threading.Event]
) -> Outcome:
    chosen, run = task
    plan = chosen.plan(problem.everyone, problem.source, run.time_limit, run.seed, stops)
    return {"row": plan_row(plan), "routes": []}


def _digest(key: list[Any]) -> str:
    return hashlib.sha256(json.dumps(key).encode()).hexdigest()[:20]


def _rank(outcome: Outcome) -> tuple[int, int]:
    return outcome["row"]["unserved"], outcome["row"]["cars"]


def _best_tighter(cell: Cell, outcomes: dict[Cell, Outcome]) -> Outcome:
    tighter = [(*cell[:axis], cell[axis] - 1, *cell[axis + 1 :]) for axis in range(len(cell))]
    return min((outcomes[other] for other in tighter if other in outcomes), key=_rank, default={})


def _at_least_as_good(outcome: Outcome, tighter: Outcome) -> Outcome:
    """A short search, or a different cut into neighbourhoods, can do worse. A tighter plan keeps the looser limits too.

    That helps only a service that seeks the fewest vehicles, which is one that bounds them.
    """
    if not tighter or _rank(outcome) <= _rank(tighter):
        return outcome
    same_people = outcome["row"]["unserved"] == tighter["row"]["unserved"] == 0
    bound = outcome["row"]["cars_bound"] if same_people else None
    status = "cars_optimal" if bound == tighter["row"]["cars"] else "feasible"
    return tighter | {"row": tighter["row"] | {"cars_bound": bound, "neighbourhood_cars_bound": None, "status": status}}
