"""The least distance for every shift, each by the method that suits its size."""

import hashlib
import threading
from dataclasses import dataclass

import numpy as np

from workbench.core.optimise.kernels import cores, on_all_cores
from workbench.core.optimise.mip import whole_bound
from workbench.core.optimise.progress import Budget
from workbench.services.running import Run
from workbench.services.shuttle.bounds import total_cost_bound
from workbench.services.shuttle.distance.coaches import routed_by_pyvrp
from workbench.services.shuttle.distance.cuts import bound_by_cuts
from workbench.services.shuttle.distance.generation import RunGeneration
from workbench.services.shuttle.listing import cheapest_partition, list_runs
from workbench.services.shuttle.options import AUTO, COLOURING
from workbench.services.shuttle.polishing import capped, polished
from workbench.services.shuttle.shifts import Riders, Shift, length_of
from workbench.services.shuttle.tours import NO_LIMIT, RoutingTask, cover, runs_in, task_of, tours_of

MOST_LISTED = 12
MOST_SEATS_PRICED = 8
MOST_SURELY_PRICED = 150
"""With more riders, column generation may not reach a useful bound in time."""
FRESH_STARTS, STEPS_A_PAIR = 12, 4
"""Searches from one plan, and the steps of each for every pair of riders."""


@dataclass
class RoutedShift:
    shift: Shift
    task: RoutingTask
    runs: list[Riders]
    bound: float

    @property
    def metres(self) -> int:
        return sum(length_of(self.task.cost, run) for run in self.runs)

    @property
    def proved(self) -> bool:
        return whole_bound(self.bound) >= self.metres


def route_shifts(shifts: list[Shift], seats: int, method: str, run: Run) -> list[RoutedShift]:
    """Return each shift's runs and bound. Shifts with equal tables, as on symmetric roads, are solved once."""
    keys = [
        hashlib.blake2b(np.vstack([each.metres, each.seconds, each.ride_limits]).tobytes()).digest() for each in shifts
    ]
    distinct = {key: opening(shift, seats) for key, shift in dict(zip(keys, shifts, strict=True)).items()}
    waiting = sorted((each for each in distinct.values() if not each.proved), key=lambda each: len(each.shift))
    metres, copies = {key: each.metres for key, each in distinct.items()}, {id(distinct[key]): key for key in keys}
    weight_left, lock = sum(len(each.shift) ** 2 for each in waiting), threading.Lock()

    def work(routed: RoutedShift) -> None:
        nonlocal weight_left
        size = len(routed.shift)
        with lock:
            share, weight_left = min(1, cores() * size**2 / weight_left), weight_left - size**2
        if not run.budget.spent:
            budget = run.budget if method == AUTO and size <= MOST_LISTED else run.budget.share(share)
            improve(routed, method, budget, run.seed, run.iterations)
            metres[copies[id(routed)]] = routed.metres
            run.say("Shortening the runs", metres=sum(metres[key] for key in keys))

    run.say("Shortening the runs", metres=sum(metres[key] for key in keys))
    on_all_cores(work, waiting)
    return [distinct[key] for key in keys]


def opening(shift: Shift, seats: int) -> RoutedShift:
    count = len(shift)
    task = task_of(shift, shift.metres, np.ones((count, count + 1), bool), np.full(count, seats))
    tours = tours_of(task)
    cover(task, tours)
    return RoutedShift(
        shift=shift, task=task, runs=list(runs_in(tours).values()), bound=total_cost_bound(task.cost, seats)
    )


def improve(routed: RoutedShift, method: str, budget: Budget, seed: int, iterations: int | None = None) -> None:
    """`iterations` caps each local search, and leaves out the linear programs, which only the clock bounds.

    A method that generates runs cannot do without its program, so `iterations` caps its rounds.
    """
    task, count = routed.task, len(routed.shift)

    def polish(steps: int, share: float) -> None:
        if not routed.proved:
            tours = polished(
                task, tours_of(task, routed.runs), NO_LIMIT, capped(steps, iterations), budget.share(share), seed
            )
            routed.runs = list(runs_in(tours).values())

    def cut(share: float) -> None:
        if iterations is None:
            bound = bound_by_cuts(task.cost, routed.shift.places, int(task.seats[0]), budget.share(share))
            routed.bound = max(routed.bound, bound)

    if method == AUTO and count <= MOST_LISTED and (listed := list_runs(task, budget)):
        routed.runs = cheapest_partition(listed, count)
        routed.bound = routed.metres
    elif method != AUTO or task.seats[0] <= MOST_SEATS_PRICED:
        polish(50 * count, 0.15)
        if count > MOST_SURELY_PRICED or task.seats[0] > MOST_SEATS_PRICED:
            cut(0.15)
        generation = RunGeneration(task, routed.shift.places)
        generation.add(routed.runs)
        if iterations is None or method != AUTO:
            rounds = capped(NO_LIMIT, iterations)
            bound = generation.bound(budget.share(0.8), seed, colouring=method == COLOURING, rounds=rounds)
            routed.bound = max(routed.bound, bound)
        others = _polish_afresh(routed, budget.share(0.75), seed, iterations)
        if not routed.proved:
            routed.runs = generation.best_plan(routed.runs, others, budget, seed)
    else:
        polish(100 * count, 0.2)
        cut(0.5)
        if not routed.proved:
            routed.runs = routed_by_pyvrp(task, routed.runs, count**2, budget, seed, iterations)


def _polish_afresh(routed: RoutedShift, budget: Budget, seed: int, iterations: int | None) -> list[Riders]:
    """Keep the best of several searches. Each goes wrong somewhere else, so return all their runs to combine."""
    task, first, found = routed.task, tours_of(routed.task, routed.runs), list[Riders]()
    for start in range(FRESH_STARTS):
        if routed.proved or budget.spent:
            break
        steps = capped(STEPS_A_PAIR * len(task.cost) ** 2, iterations)
        temperature_scale = 1 + 2 * (start % 3)
        tours = polished(task, first, NO_LIMIT, steps, budget, seed + start + 1, temperature_scale)
        found += runs_in(tours).values()
        if tours.costs.sum() < routed.metres:
            routed.runs = list(runs_in(tours).values())
    return found
