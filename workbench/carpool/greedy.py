"""A valid plan at once, with no list of routes."""

import numpy as np

from workbench.carpool.area import Area
from workbench.carpool.orders import FULL, Orders, insert_rider, may_share, new_orders, start_solo
from workbench.carpool.pool import Pool
from workbench.core.arrays import Ints
from workbench.core.kernels import chunks, lean_kernel
from workbench.core.progress import Budget
from workbench.core.windows import Route, Trips, order_metres


def first_plan(area: Area, budget: Budget) -> list[Route]:
    """Take people from the longest commute down: each joins the cars that fit best both ways, or else drives."""
    count, width = area.size, 2 * area.most_seats
    orders = new_orders(2 * count + width * width, area.most_seats)
    people_in = np.zeros(2 * count, np.int32)
    queue = np.argsort(-area.trips.longest_ride[:count], kind="stable")
    for start, stop in chunks(count, 256):
        _seat(area.trips, area.seats, queue[start:stop], not budget.stopped, orders, people_in)
    stops = np.where(np.arange(width) < 2 * people_in[:, None], orders.stops[: 2 * count], -1)
    return Pool(stops, people_in).routes(np.flatnonzero(people_in))


@lean_kernel
def _seat(trips: Trips, seats: Ints, queue: Ints, share: bool, orders: Orders, people_in: Ints) -> None:
    """Row t of `orders` is the route that trip t drives; the two rows after those hold the best finds."""
    count = len(seats)
    for person in queue:
        morning = _cheapest_car(trips, seats, person, orders, people_in, 2 * count) if share else -1
        evening = -1 if morning < 0 else _cheapest_car(trips, seats, person + count, orders, people_in, 2 * count + 1)
        for direction, car in enumerate((morning, evening)):
            if evening < 0:
                car = person + direction * count
                start_solo(trips, orders, car, car)
            else:
                _copy_row(orders, 2 * count + direction, car)
            people_in[car] += 1


@lean_kernel
def _cheapest_car(trips: Trips, seats: Ints, rider: int, orders: Orders, people_in: Ints, result_row: int) -> int:
    count = len(seats)
    best_car, least_added, scratch = -1, 0, 2 * count + 2
    first_car = rider // count * count
    for car in range(first_car, first_car + count):
        if not 0 < people_in[car] < seats[car - first_car] or not may_share(trips, car, rider):
            continue
        length = 2 * people_in[car]
        end = insert_rider(trips, orders, car, length, rider, scratch)
        for row in range(scratch, scratch if end == FULL else end):
            added = order_metres(trips, orders.stops[row], length + 2) - order_metres(trips, orders.stops[car], length)
            if best_car < 0 or added < least_added:
                best_car, least_added = car, added
                _copy_row(orders, row, result_row)
    return best_car


@lean_kernel
def _copy_row(orders: Orders, source: int, target: int) -> None:
    for position in range(orders.stops.shape[1]):
        orders.stops[target, position] = orders.stops[source, position]
        orders.times[target, position] = orders.times[source, position]
        orders.gaps[target, position] = orders.gaps[source, position]
