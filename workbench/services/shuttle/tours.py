"""One shift's runs as arrays, and the greedy way to fill them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Bools, Ints
from workbench.core.optimise.kernels import lean_kernel
from workbench.services.shuttle.shifts import Riders, Shift

NO_LIMIT = 1 << 40
WAITING, ABSENT = -1, -2


class RoutingTask(NamedTuple):
    cost: Ints
    """Metres or seconds between nodes."""
    ride: Ints
    """Seconds between nodes, with none for the empty leg."""
    ride_limits: Ints
    """By node: the most seconds of a run that may lie between the workplace and this rider's stop."""
    allowed: Bools
    """By vehicle and node."""
    seats: Ints
    """By vehicle, as is `most_cost`."""
    most_cost: Ints


class Tours(NamedTuple):
    nodes: Ints
    """By vehicle: 0, its riders, then 0."""
    sizes: Ints
    costs: Ints
    rides: Ints
    vehicle_of: Ints
    """By node; or WAITING for a seat, or ABSENT."""


def task_of(shift: Shift, cost: Ints, allowed: Bools, seats: Ints) -> RoutingTask:
    ride = shift.seconds.copy()
    ride[:, 0] = 0
    seats = np.minimum(seats, len(shift)).astype(np.int64)
    return RoutingTask(
        cost=cost,
        ride=ride,
        ride_limits=shift.ride_limits,
        allowed=np.ascontiguousarray(allowed),
        seats=seats,
        most_cost=np.full(len(seats), NO_LIMIT),
    )


def tours_of(task: RoutingTask, runs: Sequence[Riders] = ()) -> Tours:
    """Give each vehicle in turn one of these runs. Everyone else is waiting."""
    nodes = np.zeros((len(task.seats), task.seats.max() + 2), np.int64)
    sizes, costs, rides = np.zeros((3, len(nodes)), np.int64)
    tours = Tours(nodes=nodes, sizes=sizes, costs=costs, rides=rides, vehicle_of=np.full(len(task.cost), WAITING))
    tours.vehicle_of[0] = ABSENT
    for vehicle, riders in enumerate(runs):
        for position, rider in enumerate(riders):
            insert(task, tours, vehicle, position, rider)
    return tours


def copied(tours: Tours) -> Tours:
    return Tours(*(array.copy() for array in tours))


def runs_in(tours: Tours) -> dict[int, Riders]:
    """Return the riders of each vehicle that has any."""
    used = np.flatnonzero(tours.sizes).tolist()
    return {vehicle: tuple(tours.nodes[vehicle, 1 : tours.sizes[vehicle] + 1].tolist()) for vehicle in used}


@lean_kernel
def keeps_limits(task: RoutingTask, tours: Tours, vehicle: int) -> bool:
    """Does this vehicle's run keep its own limit on cost, and each rider's on their ride?"""
    ride, nodes = 0, tours.nodes[vehicle]
    for position in range(tours.sizes[vehicle]):
        ride += task.ride[nodes[position], nodes[position + 1]]
        if ride > task.ride_limits[nodes[position + 1]]:
            return False
    return bool(tours.costs[vehicle] <= task.most_cost[vehicle])


@lean_kernel
def detour(legs: Ints, before: int, rider: int, after: int) -> int:
    return legs[before, rider] + legs[rider, after] - legs[before, after]


@lean_kernel
def insert(task: RoutingTask, tours: Tours, vehicle: int, position: int, rider: int) -> None:
    """Put a rider after the node at this position."""
    nodes = tours.nodes[vehicle]
    tours.costs[vehicle] += detour(task.cost, nodes[position], rider, nodes[position + 1])
    tours.rides[vehicle] += detour(task.ride, nodes[position], rider, nodes[position + 1])
    tours.sizes[vehicle] += 1
    for later in range(tours.sizes[vehicle] + 1, position + 1, -1):
        nodes[later] = nodes[later - 1]
    nodes[position + 1], tours.vehicle_of[rider] = rider, vehicle


@lean_kernel
def remove(task: RoutingTask, tours: Tours, rider: int) -> None:
    """Where a detour is a short cut, this makes the run longer, and may break its limits."""
    vehicle, position = tours.vehicle_of[rider], 1
    nodes = tours.nodes[vehicle]
    while nodes[position] != rider:
        position += 1
    tours.costs[vehicle] -= detour(task.cost, nodes[position - 1], rider, nodes[position + 1])
    tours.rides[vehicle] -= detour(task.ride, nodes[position - 1], rider, nodes[position + 1])
    for later in range(position, tours.sizes[vehicle] + 1):
        nodes[later] = nodes[later + 1]
    tours.sizes[vehicle] -= 1
    tours.vehicle_of[rider] = WAITING


@lean_kernel
def cheapest_position(task: RoutingTask, tours: Tours, vehicle: int, rider: int) -> tuple[int, int]:
    """Return where the rider fits best, or -1, and what that adds. The caller checks for a seat."""
    best, least = -1, task.most_cost[vehicle] - tours.costs[vehicle] + 1
    # From the far end inwards: `ride` is that of the node before, and `spare` the delay that all beyond it can bear.
    ride, spare = tours.rides[vehicle], NO_LIMIT
    for position in range(tours.sizes[vehicle], -1, -1):
        before, after = tours.nodes[vehicle, position], tours.nodes[vehicle, position + 1]
        ride -= task.ride[before, after]
        added = detour(task.cost, before, rider, after)
        cheaper = added < least or (added == least and best >= 0)
        in_time = ride + task.ride[before, rider] <= task.ride_limits[rider]
        if cheaper and in_time and detour(task.ride, before, rider, after) <= spare:
            best, least = position, added
        spare = min(spare, task.ride_limits[before] - ride)
    return best, least


@lean_kernel
def cover(task: RoutingTask, tours: Tours) -> int:
    """Let each vehicle in turn take all that it can: a far rider first, then whoever adds least. Count those left."""
    waiting = 0
    for rider in range(len(task.cost)):
        waiting += tours.vehicle_of[rider] == WAITING
    for vehicle in range(len(task.seats)):
        while waiting and tours.sizes[vehicle] < task.seats[vehicle]:
            chosen, chosen_position, least = 0, 0, NO_LIMIT
            for rider in range(len(task.cost)):
                if tours.vehicle_of[rider] == WAITING and task.allowed[vehicle, rider]:
                    position, added = cheapest_position(task, tours, vehicle, rider)
                    rank = added if tours.sizes[vehicle] else -added
                    if position >= 0 and rank < least:
                        chosen, chosen_position, least = rider, position, rank
            if not chosen:
                break
            insert(task, tours, vehicle, chosen_position, chosen)
            waiting -= 1
    return waiting
