"""Who can share a car with whom, two at a time. It spares the searches most of their tests."""

from typing import NamedTuple

import numpy as np

from workbench.carpool.area import Area
from workbench.carpool.bits import common_members, flip, new_bits
from workbench.carpool.orders import Orders, insert_rider, may_share, new_orders, schedule_row, start_solo
from workbench.core.arrays import Ints
from workbench.core.kernels import chunks, inline_kernel, lean_kernel, on_all_cores
from workbench.core.progress import Budget
from workbench.core.windows import Trips, gap_seconds

TRIPS_A_TASK = 128


class Pairs(NamedTuple):
    """For each trip, a set of the commuters travelling the same way."""

    riders: Ints
    """Those whom it can carry."""
    drivers: Ints
    """Those who can carry it."""
    companions: Ints
    """Those with whom it might share a route. Anyone else certainly cannot."""


def find_pairs(area: Area, budget: Budget) -> Pairs | None:
    """Return None if the budget runs out first."""
    pairs = Pairs(*(new_bits(2 * area.size, area.size) for _ in Pairs._fields))

    def fill(span: tuple[int, int]) -> bool:
        if not budget.spent:
            _fill(area.trips, span[0], span[1], pairs, new_orders(2, 2))
        return not budget.spent

    if not all(on_all_cores(fill, chunks(2 * area.size, TRIPS_A_TASK))):
        return None
    _mirror(pairs, np.empty(area.size, np.int32))
    return pairs


@lean_kernel
def _fill(trips: Trips, first: int, stop: int, pairs: Pairs, orders: Orders) -> None:
    """Mark as companions those who can be picked up after each trip; `_mirror` adds the rest."""
    count = len(trips.wanted) // 2
    for trip in range(first, stop):
        offset = trip // count * count
        start_solo(trips, orders, 0, trip)
        for other in range(offset, offset + count):
            if trips.earliest[2 * trip] > trips.latest[2 * other] or other == trip:
                continue
            carried = trips.seats[trip] > 1 and may_share(trips, trip, other)
            if carried and insert_rider(trips, orders, 0, 2, other, 1, 2) == 2:
                flip(pairs.riders[trip], other - offset)
                flip(pairs.companions[trip], other - offset)
            elif _may_follow(trips, orders, trip, other):
                flip(pairs.companions[trip], other - offset)


@inline_kernel
def _may_follow(trips: Trips, orders: Orders, first: int, second: int) -> bool:
    """Is any order of these two feasible in which `first` boards first?"""
    if trips.earliest[2 * second] > trips.latest[2 * first + 1]:
        return True  # one after the other; not worth the look-ups
    to_second = gap_seconds(trips, 2 * first, 2 * second)
    if trips.earliest[2 * first] + to_second > trips.latest[2 * second]:
        return False
    order = orders.stops[1]
    order[0], order[1], order[2], order[3] = 2 * first, 2 * first + 1, 2 * second, 2 * second + 1
    if schedule_row(trips, orders, 1, 4):
        return True
    if to_second > trips.longest_ride[first]:
        return False
    order[1], order[2] = 2 * second, 2 * first + 1
    if schedule_row(trips, orders, 1, 4):
        return True
    order[2], order[3] = 2 * second + 1, 2 * first + 1
    return schedule_row(trips, orders, 1, 4)


@lean_kernel
def _mirror(pairs: Pairs, found: Ints) -> None:
    count = len(found)
    for trip in range(2 * count):
        offset, person = trip // count * count, trip % count
        for source, target in ((pairs.riders, pairs.drivers), (pairs.companions, pairs.companions)):
            for index in range(common_members(source[trip], source[trip], offset, found)):
                target[found[index], person >> 6] |= 1 << (person & 63)
