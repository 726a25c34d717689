"""Exact pricing by pulse: a depth-first search for runs that cost less than their riders' prices.

It first finds the cheapest way to finish from each rider with one seat left, then two, and so on. Each of these
searches is pruned by the one before.
"""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Floats, Ints
from workbench.core.optimise.kernels import kernel
from workbench.core.optimise.progress import Budget
from workbench.services.shuttle.bounds import shortest_from_work
from workbench.services.shuttle.shifts import Riders
from workbench.services.shuttle.tours import RoutingTask

TOLERANCE = 1e-6
MOST_STEPS = 4_000_000
"""For one first rider, and about as many for one call. A search that is cut short leaves a weaker bound."""


class Pulse(NamedTuple):
    reduced: Floats
    """Each leg's cost less the price of the rider it leads to."""
    ride: Ints
    ride_limits: Ints
    places: Ints
    finish: Floats
    """By seats left and node: no way back to node 0 costs less."""
    successors: Ints
    """By seats left and node: riders, the most promising first."""
    paths: Ints
    """By first rider: the best run found, padded with zeros."""


def price_by_pulse(
    task: RoutingTask, places: Ints, prices: Floats, budget: Budget
) -> tuple[list[Riders], float] | None:
    """Return the best run that begins with each rider, where it pays, and a lower bound on any plan's cost."""
    size, seats, reduced = len(task.cost), int(task.seats[0]), task.cost - prices
    finish, successors = np.tile(reduced[:, 0], (seats, 1)), np.zeros((seats, size, size - 1), np.int64)
    pulse = Pulse(
        reduced=reduced,
        ride=task.ride,
        ride_limits=task.ride_limits,
        places=places,
        finish=finish,
        successors=successors,
        paths=np.zeros((size, seats), np.int64),
    )
    # However a run reaches a rider, they have ridden this long.
    least_rides = shortest_from_work(task.ride)
    for left in range(min(1, seats - 1), seats):
        whole_runs, first = left == seats - 1, 1
        if left:
            successors[left] = np.argsort(reduced[:, 1:] + finish[left - 1, 1:], axis=1) + 1
        ceilings = -reduced[0] - TOLERANCE if whole_runs else np.full(size, np.inf)
        first_rides = task.ride[0] if whole_runs else least_rides
        pulse.paths[:] = 0
        while first < size:
            if budget.spent:
                return None
            first = _search_from(pulse, first, left, ceilings, first_rides, MOST_STEPS)
    runs = [tuple(rider for rider in path if rider) for path in pulse.paths.tolist() if path[0]]
    # No rider begins two runs of a plan.
    return runs, float(prices.sum() + np.minimum(reduced[0, 1:] + finish[-1, 1:], 0).sum())


@kernel
def _search_from(pulse: Pulse, first: int, left: int, ceilings: Floats, first_rides: Ints, most_steps: int) -> int:
    """Fill `finish[left]` and `paths` from rider `first` on. Return the rider to go on with."""
    reduced, size = pulse.reduced, len(pulse.reduced)
    path, tried, rides = np.zeros(left + 1, np.int64), np.zeros(left + 1, np.int64), np.zeros(left + 1, np.int64)
    costs, aboard, work = np.zeros(left + 1), np.zeros(size, np.int64), 0
    while first < size and work < most_steps:
        best, depth, steps = ceilings[first], 0, 0
        path[0], tried[0], rides[0], aboard[first] = first, 0, first_rides[first], first
        while depth >= 0 and steps < most_steps:
            here, steps = path[depth], steps + 1
            if tried[depth] == 0 and costs[depth] + reduced[here, 0] < best:
                best = costs[depth] + reduced[here, 0]
                for position in range(left + 1):
                    pulse.paths[first, position] = path[position] if position <= depth else 0
            if depth < left and tried[depth] < size - 1:
                rider = pulse.successors[left - depth, here, tried[depth]]
                tried[depth] += 1
                cost, ride = costs[depth] + reduced[here, rider], rides[depth] + pulse.ride[here, rider]
                if cost + pulse.finish[left - depth - 1, rider] < best:
                    before = path[depth - 1] if depth else 0
                    if (
                        aboard[rider] != first
                        and ride <= pulse.ride_limits[rider]
                        and _is_useful(pulse, before, here, rider)
                    ):
                        depth += 1
                        path[depth], tried[depth], costs[depth], rides[depth] = rider, 0, cost, ride
                        aboard[rider] = first
                    continue
            aboard[here], depth = 0, depth - 1
        if depth >= 0 and left:
            rider = pulse.successors[left, first, max(tried[0] - 1, 0)]
            best = min(best, reduced[first, rider] + pulse.finish[left - 1, rider])
        pulse.finish[left, first] = best
        first, work = first + 1, work + steps
    return first


@kernel
def _is_useful(pulse: Pulse, before: int, here: int, rider: int) -> bool:
    """Riders at one stop board in one order only; and a rider is rolled back if the run is better without them."""
    if pulse.places[here] == pulse.places[rider] and rider < here:
        return False
    if not before or pulse.places[before] == pulse.places[rider]:
        return True
    reduced, ride = pulse.reduced, pulse.ride
    # Some runs keep the ride limit only by way of `here`.
    quicker = ride[before, rider] <= ride[before, here] + ride[here, rider]
    return not (quicker and reduced[before, rider] <= reduced[before, here] + reduced[here, rider])
