"""The published approximation of a shift's shortest longest run (Yu, section 2.3), with an exact k-TSP step.

In a round, each vehicle in turn adds a tour of at most a guessed length through as many waiting riders as it can. If
the guess is at least the optimum, a round seats half of those waiting. So a guess that fails is a lower bound, and one
that succeeds gives runs of at most `most_rounds` times the guess. Seats and ride limits are no part of this problem.
"""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Ints
from workbench.core.optimise.kernels import kernel, lean_kernel
from workbench.core.optimise.progress import Budget
from workbench.services.shuttle.balance.makespan import bisect_rounds
from workbench.services.shuttle.bounds import shortest_ways
from workbench.services.shuttle.tours import NO_LIMIT, WAITING, RoutingTask, Tours, insert

MOST_SUITED = 20
"""The riders of a shift whom one vehicle suits. Time and memory double with each."""


class TourTable(NamedTuple):
    """The shortest tour through every set of some riders."""

    riders: Ints
    legs: Ints
    """Between the workplace and these riders, by the shortest way, so that leaving a rider out never costs more."""
    lengths: Ints
    """By set, in which `riders[i]` is bit i."""

    @classmethod
    def of(cls, cost: Ints, riders: Ints) -> "TourTable":
        nodes = np.append(0, riders)
        legs = shortest_ways(cost[np.ix_(nodes, nodes)])
        return cls(riders=riders, legs=legs, lengths=_every_tour(legs)[0])

    def fullest_tour(self, waiting: np.ndarray, length: int) -> list[int]:
        """Solve k-TSP for the largest k whose tour is within `length`. `waiting` is true or false by node."""
        bits = 1 << np.arange(len(self.riders))
        chosen = np.flatnonzero(bits & _fullest_set(self.lengths, int(bits @ waiting[self.riders]), length))
        nodes = np.append(0, chosen + 1)
        return list(self.riders[chosen[_shortest_order(self.legs[np.ix_(nodes, nodes)])]].tolist())


def most_rounds(riders: int) -> int:
    """How often the riders can be halved until none is left. It is the factor of the guarantee."""
    return riders.bit_length()


def approximate_with_guarantee(
    task: RoutingTask, riders: Ints, enough: int, vehicles: Ints, budget: Budget
) -> tuple[Tours | None, int]:
    """Return runs, or None if time ran out, and a lower bound.

    `enough` is the longest run of any plan. The `vehicles` are all of them, in the order in which they choose.
    """
    kinds, kind_of = np.unique(task.allowed[:, riders], axis=0, return_inverse=True)
    tables = [TourTable.of(task.cost, riders[suited]) for suited in kinds if not budget.spent]

    def seat_round(tours: Tours, length: int) -> int:
        for vehicle in vehicles.tolist():
            if (waiting := tours.vehicle_of == WAITING).any():
                for rider in tables[kind_of.ravel()[vehicle]].fullest_tour(waiting, length):
                    insert(task, tours, vehicle, int(tours.sizes[vehicle]), rider)
        return int((tours.vehicle_of == WAITING).sum())

    seatless = task._replace(seats=np.full(len(task.seats), len(riders)))
    tours, failed = bisect_rounds(seatless, riders, seat_round, enough + 1, 0, budget)
    return None if budget.spent else tours, failed + 1


def _shortest_order(legs: Ints) -> list[int]:
    """Return the riders of the shortest tour through them all, counted from 0."""
    paths, left, following = _every_tour(legs)[1], (1 << len(legs) - 1) - 1, 0
    backwards = []
    while left:
        last = int((paths[left] + legs[1:, following]).argmin())
        backwards.append(last)
        left, following = left ^ 1 << last, last + 1
    return backwards[::-1]


@kernel
def _every_tour(legs: Ints) -> tuple[Ints, Ints]:
    """Return the shortest tour by set, and the shortest path from node 0 by set and last rider (Held and Karp)."""
    count = len(legs) - 1
    tours, paths = np.full(1 << count, NO_LIMIT), np.full((1 << count, count), NO_LIMIT)
    tours[0] = 0
    for riders in range(1, 1 << count):
        for last in range(count):
            if riders >> last & 1:
                others = riders ^ 1 << last
                least = NO_LIMIT if others else legs[0, last + 1]
                for before in range(count):
                    least = min(least, paths[others, before] + legs[before + 1, last + 1])
                paths[riders, last] = least
                tours[riders] = min(tours[riders], least + legs[last + 1, 0])
    return tours, paths


@lean_kernel
def _fullest_set(lengths: Ints, waiting: int, length: int) -> int:
    """Return the largest subset of `waiting` whose tour is within `length`; of equals, the one with the shortest."""
    best, most, riders = 0, 0, waiting
    while riders:
        if lengths[riders] <= length:
            count, rest = 0, riders
            while rest:
                count, rest = count + 1, rest & (rest - 1)
            if count > most or (count == most and lengths[riders] < lengths[best]):
                best, most = riders, count
        riders = (riders - 1) & waiting
    return best
