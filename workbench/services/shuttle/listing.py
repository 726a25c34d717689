"""Every possible run of a small shift, by dynamic programming over sets of riders."""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Ints
from workbench.core.optimise.kernels import lean_kernel
from workbench.core.optimise.progress import Budget
from workbench.core.routing.legs import UNREACHABLE
from workbench.services.shuttle.bounds import shortest_from_work
from workbench.services.shuttle.shifts import Riders
from workbench.services.shuttle.tours import NO_LIMIT, RoutingTask

MOST_BITS = 56
MOST_EXTENSIONS = 1_500_000
"""From one size of run to the next. It keeps each step within a few tenths of a second."""


class ListedRuns(NamedTuple):
    """The cheapest order of each set of riders."""

    sets: Ints
    """Rider i is bit i - 1."""
    costs: Ints
    orders: Ints
    """Padded with zeros."""

    def riders(self, run: int) -> Riders:
        return tuple(rider for rider in self.orders[run].tolist() if rider)


def list_runs(task: RoutingTask, budget: Budget) -> ListedRuns | None:
    """List the runs that some vehicle may take, within the most seats and cost of any. None if there are too many."""
    count, width, most_cost = len(task.cost) - 1, int(task.seats.max()), task.most_cost.max()
    kinds = np.unique(task.allowed, axis=0)
    if max(count, len(kinds)) > MOST_BITS:
        return None
    bits, kinds_of = 1 << np.arange(count), (1 << np.arange(len(kinds))) @ kinds[:, 1:]
    to_work = shortest_from_work(task.cost.T)[1:]
    # Rides that no limit can reach are not told apart, which leaves one order for each set and last rider.
    ride = task.ride if width * task.ride.max() > task.ride_limits[1:].min() else np.zeros_like(task.ride)
    sets, last, costs, rides = np.zeros((4, 1), np.int64)
    able, orders, found = np.array([-1]), np.zeros((1, width), np.int8), []
    for size in range(width):
        if budget.spent or len(sets) * count > MOST_EXTENSIONS:
            return None
        longer, slower = costs[:, None] + task.cost[last, 1:], rides[:, None] + ride[last, 1:]
        free = (sets[:, None] & bits == 0) & (able[:, None] & kinds_of != 0)
        parent, added = np.nonzero(free & (longer + to_work <= most_cost) & (slower <= task.ride_limits[1:]))
        costs, rides, sets = longer[parent, added], slower[parent, added], sets[parent] | bits[added]
        kept = _undominated(sets * 64 + added, costs, rides)
        parent, added, costs, rides, sets = (array[kept] for array in (parent, added, costs, rides, sets))
        last, able, orders = added + 1, able[parent] & kinds_of[added], orders[parent]
        orders[:, size] = last
        closed = costs + task.cost[last, 0]
        cheapest = _undominated(sets, closed, np.zeros_like(closed))
        cheapest = cheapest[closed[cheapest] <= most_cost]
        found.append((sets[cheapest], closed[cheapest], orders[cheapest]))
    return ListedRuns(*(np.concatenate(column) for column in zip(*found, strict=True)))


def _undominated(keys: Ints, costs: Ints, rides: Ints) -> Ints:
    """Return the rows that no other row of the same key matches in both cost and ride."""
    order = np.lexsort((rides, costs, keys))
    # Each key's rides are moved below all the earlier ones, so that one running minimum serves every key.
    moved = rides[order] - np.cumsum(np.diff(keys[order], prepend=-1) != 0) * UNREACHABLE
    return order[np.diff(np.minimum.accumulate(moved), prepend=0) < 0]


def cheapest_partition(listed: ListedRuns, count: int) -> list[Riders]:
    """Choose runs that carry each of `count` riders once, at the least total cost."""
    costs, run_of = np.full(1 << count, NO_LIMIT), np.zeros(1 << count, np.int64)
    costs[listed.sets], run_of[listed.sets] = listed.costs, np.arange(len(listed.sets))
    first_run = np.zeros_like(costs)
    _partition(costs, np.zeros_like(costs), first_run)
    runs, left = [], len(costs) - 1
    while left:
        runs.append(listed.riders(run_of[first_run[left]]))
        left ^= first_run[left]
    return runs


@lean_kernel
def _partition(costs: Ints, totals: Ints, first_run: Ints) -> None:
    for riders in range(1, len(costs)):
        lowest = riders & -riders
        totals[riders], first_run[riders] = costs[lowest] + totals[riders ^ lowest], lowest
        others = riders ^ lowest
        while others:
            run = others | lowest
            if costs[run] + totals[riders ^ run] < totals[riders]:
                totals[riders], first_run[riders] = costs[run] + totals[riders ^ run], run
            others = (others - 1) & (riders ^ lowest)
