"""What the questions that take many solves share."""

import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import pandas as pd

from workbench.carpool.warm_up import warm_up
from workbench.core.baseline import cars_today
from workbench.core.commuters import Commuters
from workbench.core.optimise.progress import Budget, Progress, run_stoppable
from workbench.core.optimise.workers import Work, Workers, workers_at
from workbench.core.plan import CAR_POOLS, Plan
from workbench.core.problem import Problem
from workbench.core.routing.wishes import CODED, wishes_of
from workbench.core.sites import sites_of
from workbench.core.travel import TravelTimes
from workbench.roads import StraightLine
from workbench.services.registry import service_of
from workbench.study.impacts import all_cars, parking_spaces
from workbench.trips.fields import solver_columns

Task = TypeVar("Task")
Result = TypeVar("Result")
QUICKEST_SECONDS, COMMUTERS_A_SECOND = 1.5, 250
VEHICLE_FIGURES = ("empty_metres", "unserved_metres", "served_share", "not_carried", "stranded")


def seconds_for(time_limit: float | None, people: int) -> float:
    """The limit for each solve of a series: as asked, or else enough to show a trend."""
    return max(QUICKEST_SECONDS, people / COMMUTERS_A_SECOND) if time_limit is None else time_limit


@dataclass(frozen=True)
class SeriesRunner:
    """Where a series runs, and who watches it."""

    scheduler: str | None = None
    progress: Callable[[Progress], object] | None = None
    stop: threading.Event | None = None
    of_car_pools: bool = True
    """Any other service compiles its solver as it starts its first plan."""

    def series(self, solves: int, seconds_each: float, work: Callable[["Series"], Result]) -> Result:
        """Run `work` so that Ctrl-C, like `stop`, keeps the solves that have finished."""

        def run(interrupted: threading.Event, report: Callable[[Progress], None]) -> Result:
            report(Progress("Starting the solver (slow the first time only)", 0.0, solves * seconds_each))
            with workers_at(self.scheduler) as workers:
                if self.of_car_pools:
                    workers.prepare(warm_up)
                budget = Budget.of(math.inf, interrupted, self.stop or interrupted)
                return work(Series(workers, budget, report, solves, solves * seconds_each / workers.size))

        return run_stoppable(run, self.progress)


class Series:
    def __init__(
        self, workers: Workers, budget: Budget, report: Callable[[Progress], None], solves: int, seconds: float
    ) -> None:
        self._workers, self._budget, self._report = workers, budget, report
        self._solves, self._seconds, self._began, self.done = solves, seconds, time.monotonic(), 0
        self._announce()

    @property
    def stopped(self) -> bool:
        return self.done < self._solves and self._budget.stopped

    def each(self, work: Work[Task, Result], shared: Any, tasks: Sequence[Task]) -> Iterator[tuple[int, Result]]:
        for numbered in self._workers.each(work, shared, tasks, self._budget):
            yield numbered
            self.done += 1
            self._announce()

    def _announce(self) -> None:
        self._report(
            Progress(f"{self.done} of {self._solves} plans made", time.monotonic() - self._began, self._seconds)
        )


def for_workers(problem: Problem) -> Problem:
    """Copy out what a solve needs. Whatever is not named here stays on this machine.

    Ids, sites and rules between people become numbers, and names are empty.
    """
    commuters, travel = problem.commuters, problem.travel
    table = commuters.table.filter([*solver_columns(), "together"])
    table = table.assign(id=table.index.astype(str), name="", site=sites_of(commuters)[1].astype(str))
    if (wishes := wishes_of(commuters.table)).size:
        table[CODED] = wishes[: len(table)].tolist()
    if commuters.has_modes:
        table["cars_today"] = cars_today(commuters)
    times = TravelTimes(
        places=travel.places,
        place_of=travel.place_of,
        moved_metres=travel.moved_metres,
        legs=travel.legs,
        description="",
        shortcut_seconds=travel.shortcut_seconds,
    )
    return Problem(commuters=Commuters(table), travel=times, source=StraightLine())


def plan_row(plan: Plan) -> dict[str, Any]:
    """A plan's figures, for comparing it with others."""
    summary, rides = plan.summary, plan.rides
    cars = all_cars(plan)
    today, planned = parking_spaces(plan)
    row = {
        "cars": summary.cars,
        "cars_bound": summary.cars_bound,
        "metres": summary.metres,
        "neighbourhood_cars_bound": summary.get("neighbourhood_cars_bound"),
        "status": summary.status,
        "commuters": summary.commuters,
        "unserved": summary.unserved,
        "cars_saved": summary.cars_today - cars,
        "spaces": planned,
        "spaces_freed": today - planned,
        "solo_metres": summary.solo_metres,
        "cars_today": summary.cars_today,
        "today_metres": summary.today_metres,
        "ride_minutes": _mean_minutes(rides["ride_seconds"]),
        "extra_minutes": _mean_minutes(rides["ride_seconds"] - rides["solo_seconds"]),
        "shift_minutes": _mean_minutes(rides["shift_seconds"].abs()),
    }
    if plan.service == CAR_POOLS:
        return row
    own = {name: summary[name] for name in VEHICLE_FIGURES if name in summary}
    cut_short = not service_of(plan).takes("iterations") and plan.solve_seconds >= plan.settings["time_limit"]
    return row | {"private_cars": cars - summary.cars, **own, "cut_short": cut_short}


def _mean_minutes(seconds: pd.Series) -> float:
    return round(float(seconds.mean()) / 60, 2) if len(seconds) else 0.0
