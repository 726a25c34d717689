"""Improve a shift's runs by taking out a few neighbours and putting them back, under simulated annealing.

Plans are ranked by riders left waiting, then by the longest run as far as it exceeds `enough`, then by total cost.
With `enough` at NO_LIMIT, that is the least total cost.
"""

import math
import time
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Bools, Ints
from workbench.core.optimise.kernels import lean_kernel
from workbench.core.optimise.progress import Budget
from workbench.core.optimise.random_stream import RandomStream, new_stream, random_below, random_fraction
from workbench.services.shuttle.tours import (
    WAITING,
    RoutingTask,
    Tours,
    cheapest_position,
    copied,
    insert,
    keeps_limits,
    remove,
)

MOST_REMOVED = 15
EXCESS_WEIGHT = 10
WAITING_COST = 1 << 32
FIRST_TEMPERATURE, COOLING = 0.3, 0.02
"""As shares of the cost for each rider, and of the first temperature."""
OVERLOOKED = 0.02
"""How often a vehicle is passed over, for variety."""
WORK_A_CALL = 100_000


class TourSearchState(NamedTuple):
    trial: Tours
    current: Tours
    best: Tours
    nearest: Ints
    """By node: riders, nearest first."""
    removed: Ints
    touched: Bools
    """By vehicle: does `trial` differ from `current`?"""
    enough: int
    stream: RandomStream


def capped(steps: int, iterations: int | None) -> int:
    return steps if iterations is None else min(steps, iterations)


def polished(
    task: RoutingTask, tours: Tours, enough: int, steps: int, budget: Budget, seed: int, temperature_scale: int = 1
) -> Tours:
    """Return runs no worse than these, after that many steps or the budget. A hotter search roams further."""
    if budget.spent:
        return tours
    size, began, seconds = len(task.cost), time.monotonic(), max(budget.seconds_left, 1e-6)
    nearest = np.argsort((task.cost + task.cost.T)[:, 1:], axis=1)[:, : 4 * MOST_REMOVED] + 1
    search = TourSearchState(
        trial=copied(tours),
        current=copied(tours),
        best=copied(tours),
        nearest=nearest,
        removed=np.empty(size, np.int64),
        touched=np.zeros(len(task.seats), bool),
        enough=int(enough),
        stream=new_stream(seed),
    )
    temperature = temperature_scale * FIRST_TEMPERATURE * tours.costs.sum() / max(tours.sizes.sum(), 1)
    done, stride = 0, max(1, min(steps // 20, WORK_A_CALL // (size + len(task.seats))))
    while done < steps and not budget.spent:
        progress = max(done / steps, (time.monotonic() - began) / seconds)
        _anneal(task, search, stride, float(temperature * COOLING**progress))
        done += stride
    return search.best


@lean_kernel
def rank(tours: Tours, enough: int) -> tuple[int, int, int]:
    waiting, longest, total = 0, enough, 0
    for vehicle in tours.vehicle_of:
        waiting += vehicle == WAITING
    for cost in tours.costs:
        longest, total = max(longest, cost), total + cost
    return waiting, longest, total


@lean_kernel
def _anneal(task: RoutingTask, search: TourSearchState, steps: int, temperature: float) -> None:
    trial, current = search.trial, search.current
    record, now = rank(search.best, search.enough), rank(current, search.enough)
    for _ in range(steps):
        target = max(record[1] - 1, search.enough)
        _ruin(task, search)
        _recreate(task, search, target)
        new, valid = rank(trial, search.enough), True
        change = (new[0] - now[0]) * WAITING_COST
        for vehicle in range(len(task.seats)):
            if search.touched[vehicle]:
                change += _weighed(trial.costs[vehicle], target) - _weighed(current.costs[vehicle], target)
                valid &= keeps_limits(task, trial, vehicle)
        if valid and new < record:
            record = new
            search.touched[:] = True
            _copy(trial, search.best, search.touched)
        if valid and change <= -temperature * math.log(random_fraction(search.stream)):
            now = new
            _copy(trial, current, search.touched)
        else:
            _copy(current, trial, search.touched)
        search.touched[:] = False


@lean_kernel
def _weighed(cost: int, target: int) -> int:
    return cost + EXCESS_WEIGHT * max(0, cost - target)


@lean_kernel
def _ruin(task: RoutingTask, search: TourSearchState) -> None:
    """Take out some of the riders near one rider and, at times, the rest of that rider's run."""
    trial, stream = search.trial, search.stream
    centre, wanted = 1 + random_below(stream, len(task.cost) - 1), 2 + random_below(stream, MOST_REMOVED - 1)
    own, share = trial.vehicle_of[centre], 0.4 + random_fraction(stream)
    if own >= 0 and random_fraction(stream) < 0.3:
        search.touched[own] = True
        while trial.sizes[own]:
            remove(task, trial, trial.nodes[own, 1])
    for rider in search.nearest[centre]:
        if wanted and trial.vehicle_of[rider] >= 0 and random_fraction(stream) < share:
            search.touched[trial.vehicle_of[rider]] = True
            remove(task, trial, rider)
            wanted -= 1


@lean_kernel
def _recreate(task: RoutingTask, search: TourSearchState, target: int) -> None:
    """Give each waiting rider their cheapest seat, in random order or the furthest first."""
    trial, stream, removed, count = search.trial, search.stream, search.removed, 0
    for rider in range(len(task.cost)):
        if trial.vehicle_of[rider] == WAITING:
            removed[count] = rider
            count += 1
    furthest_first = random_fraction(stream) < 0.4 and count <= 4 * MOST_REMOVED
    for left in range(count, 0, -1):
        pick = random_below(stream, left)
        for other in range(left if furthest_first else 0):
            if task.cost[0, removed[other]] > task.cost[0, removed[pick]]:
                pick = other
        rider, removed[pick] = removed[pick], removed[left - 1]
        chosen, chosen_position, least = -1, 0, 0
        for vehicle in range(len(task.seats)):
            if trial.sizes[vehicle] < task.seats[vehicle] and task.allowed[vehicle, rider]:
                position, added = cheapest_position(task, trial, vehicle, rider)
                added = _weighed(trial.costs[vehicle] + added, target) - _weighed(trial.costs[vehicle], target)
                if position >= 0 and (chosen < 0 or added < least) and random_fraction(stream) > OVERLOOKED:
                    chosen, chosen_position, least = vehicle, position, added
        if chosen >= 0:
            search.touched[chosen] = True
            insert(task, trial, chosen, chosen_position, rider)


@lean_kernel
def _copy(source: Tours, copy: Tours, vehicles: Bools) -> None:
    for vehicle in range(len(vehicles)):
        if vehicles[vehicle]:
            for position in range(source.sizes[vehicle] + 2):
                copy.nodes[vehicle, position] = source.nodes[vehicle, position]
            copy.sizes[vehicle], copy.costs[vehicle] = source.sizes[vehicle], source.costs[vehicle]
            copy.rides[vehicle] = source.rides[vehicle]
    for rider in range(len(source.vehicle_of)):
        copy.vehicle_of[rider] = source.vehicle_of[rider]
