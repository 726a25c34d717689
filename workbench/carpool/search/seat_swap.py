"""The smallest step of the weighted covering search: a waiting trip takes a spare seat, or one passenger's seat.

Where people have many possible companions, a pool holds almost none of the routes that differ by one passenger from
those on the road. A route from the pool then pushes out several trips for the one that it seats, and the waiting trips
multiply. So these routes are made when they are needed.
"""

from typing import Any, NamedTuple

import numpy as np

from workbench.carpool.area import Area
from workbench.carpool.routes.bits import bits_of, has, some_common_members
from workbench.carpool.routes.orders import Orders, copy_row, drop_rider, insert_rider, new_orders, schedule_row
from workbench.carpool.routes.pairs import Pairs
from workbench.carpool.search.weighting import LONG_AGO, NOISE, CoverState, is_tabu
from workbench.core.arrays import Bools, Floats, Ints
from workbench.core.optimise.kernels import inline_kernel, lean_kernel
from workbench.core.optimise.random_stream import random_fraction
from workbench.core.routing.stops import (
    first_trip_same_way,
    is_dropoff,
    is_pickup,
    person_of,
    stop_count,
    trip_count,
    trip_of,
)
from workbench.core.routing.windows import Trips

MOST_CARS_TRIED = 64
NOBODY = -1
WHOLE, REDUCED, GROWN, BEST = range(4)
"""The rows for a route as it is, without one passenger, with the waiting trip, and for the best swap so far."""
_signed: Any = np.int64


class Swap(NamedTuple):
    car: int
    leaving: int
    """The passenger who gives up the seat, or NOBODY if it is spare."""
    length: int
    """Of the car's new order, which is in row BEST."""


NO_SWAP = Swap(car=NOBODY, leaving=NOBODY, length=0)


class Swaps(NamedTuple):
    trips: Trips
    pairs: Pairs
    capacity: Ints
    driving: Ints
    """The set of commuters who drive."""
    seat_reward: Floats
    """By trip: how much less a route's penalty is for carrying it."""
    seated_at: Ints
    """By trip: the step at which it last got a seat by a swap."""
    cars: Ints
    """Room for the cars being tried."""
    orders: Orders


def new_swaps(area: Area, pairs: Pairs, driving: Bools) -> Swaps:
    return Swaps(
        trips=area.trips,
        pairs=pairs,
        capacity=area.capacity,
        driving=bits_of(driving),
        seat_reward=np.zeros(area.trip_count),
        seated_at=np.full(area.trip_count, LONG_AGO),
        cars=np.empty(MOST_CARS_TRIED, np.int32),
        orders=new_orders(BEST + 1, area.most_people),
    )


@lean_kernel
def best_swap(
    swaps: Swaps, state: CoverState, stops: Ints, chosen: Ints, trip: int, sample: int, to_beat: float
) -> Swap:
    """Return the swap that gains most, and more than `to_beat`, in a sample of the cars that could carry a trip."""
    count = len(swaps.capacity)
    offset, carriers = first_trip_same_way(trip, count), swaps.pairs.drivers[trip]
    sampled = some_common_members(carriers, swaps.driving, offset, swaps.cars, sample, state.stream)
    best = NO_SWAP
    for car in swaps.cars[:sampled]:
        order = stops[chosen[car]]
        length, misfits, misfit = _look_over(swaps, order, trip)
        if misfits > 1:
            continue
        is_full = trip_count(length) == swaps.capacity[person_of(car, count)]
        for stop in order[:length]:
            # The driver's own pickup stands for a spare seat.
            leaving = NOBODY if stop == order[0] else trip_of(stop)
            if is_dropoff(stop) or (misfits and leaving != misfit):
                continue
            gain = state.weight[trip] + swaps.seat_reward[trip] + NOISE * random_fraction(state.stream)
            if leaving == NOBODY:
                is_allowed, new_length = not is_full, length + stop_count(1)
            else:
                is_allowed, new_length = not is_tabu(state, swaps.seated_at[leaving]), length
                gain -= swaps.seat_reward[leaving] + state.weight[leaving] * (state.cover_count[leaving] == 1)
            if is_allowed and gain > to_beat and _can_swap(swaps, order, length, leaving, trip):
                best, to_beat = Swap(_signed(car), leaving, new_length), gain
                copy_row(swaps.orders, GROWN, BEST, new_length)
    return best


@inline_kernel
def _look_over(swaps: Swaps, order: Ints, trip: int) -> tuple[int, int, int]:
    """Return an order's length, how many of its people cannot share a route with a trip, and one of those."""
    length, misfits, misfit = 0, 0, NOBODY
    while length < len(order) and order[length] >= 0:
        aboard = trip_of(order[length])
        if is_pickup(order[length]) and not has(swaps.pairs.companions[trip], person_of(aboard, len(swaps.capacity))):
            misfits, misfit = misfits + 1, aboard
        length += 1
    return length, misfits, misfit


@inline_kernel
def _can_swap(swaps: Swaps, order: Ints, length: int, leaving: int, trip: int) -> bool:
    orders = swaps.orders
    for position in range(length):
        orders.stops[WHOLE, position] = order[position]
    drop_rider(orders, WHOLE, REDUCED, length, leaving)
    kept = length if leaving == NOBODY else length - stop_count(1)
    return (
        schedule_row(swaps.trips, orders, REDUCED, kept)
        and insert_rider(swaps.trips, orders, REDUCED, kept, trip, GROWN, GROWN + 1) > GROWN
    )
