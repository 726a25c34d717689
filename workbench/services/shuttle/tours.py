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
    ride_limit: int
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


def task_of(shift: Shift, cost: Ints, ride_limit: int, allowed: Bools, seats: Ints) -> RoutingTask:
    ride = shift.seconds.copy()
    ride[:, 0] = 0
    seats = np.minimum(seats, len(shift)).astype(np.int64)
    return RoutingTask(
        cost=cost,
        ride=ride,
        ride_limit=ride_limit,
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


def keeps_limits(task: RoutingTask, tours: Tours) -> bool:
    kept = (tours.sizes <= task.seats) & (tours.costs <= task.most_cost) & (tours.rides <= task.ride_limit)
    return bool(kept[tours.sizes > 0].all())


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
    for position in range(tours.sizes[vehicle] + 1):
        before, after = tours.nodes[vehicle, position], tours.nodes[vehicle, position + 1]
        added = detour(task.cost, before, rider, after)
        if added < least and tours.rides[vehicle] + detour(task.ride, before, rider, after) <= task.ride_limit:
            best, least = position, added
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
