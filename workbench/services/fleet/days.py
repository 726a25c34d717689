"""The vehicles' days as the search holds them, and the changes that it makes to them."""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Bools, Ints
from workbench.core.chance import Chance, below
from workbench.core.kernels import inline_kernel, lean_kernel
from workbench.core.legs import Legs, leg_metres, leg_seconds
from workbench.core.windows import Trips
from workbench.services.fleet.routes import (
    MINI_ROUTE,
    NEVER,
    Demand,
    MiniRoute,
    MiniRoutes,
    Scratch,
    add_rider,
    may_join,
    new_scratch,
    settle,
)

MOST_ROUTES_A_DAY = 250
BLINK = 50
"""One better place in this many is overlooked, so that the same removals can end differently."""
TRIAL, CHOICE, NO_RIDERS = range(3)


class Days(NamedTuple):
    routes: MiniRoutes
    """By vehicle, as driven. A route with no riders stands for the depot at either end."""
    length: Ints
    metres: Ints
    touched: Bools
    spare: MiniRoutes
    """Rows TRIAL, CHOICE and NO_RIDERS."""
    scratch: Scratch


def new_days(demand: Demand, cars: int) -> Days:
    routes = np.zeros((cars, min(len(demand.trips.wanted), MOST_ROUTES_A_DAY) + 2), MINI_ROUTE)
    for name, value in {"first_place": demand.depot, "last_place": demand.depot, "latest": NEVER}.items():
        routes[name][:, :2] = value
    routes["finish"][:, :2] = routes["free"][:, :2] = -NEVER
    routes["due"][:, :2] = NEVER
    spare = np.zeros(3, MINI_ROUTE)
    return Days(routes, np.full(cars, 2), np.zeros(cars, np.int64), np.zeros(cars, bool), spare, new_scratch())


@lean_kernel
def retime(legs: Legs, days: Days, car: int) -> bool:
    """Bring a changed day's times and metres up to date. Can it be driven?"""
    day, metres, on_time = days.routes[car], 0, True
    for position in range(1, days.length[car]):
        before, route = day[position - 1], day[position]
        arrival = before.free + leg_seconds(legs, before.last_place, route.first_place)
        on_time &= arrival <= route.latest
        route.free = max(route.finish, arrival + route.duration)
        metres += leg_metres(legs, before.last_place, route.first_place) + route.metres
    for position in range(days.length[car] - 2, 0, -1):
        route, after = day[position], day[position + 1]
        leave_by = after.due - leg_seconds(legs, route.last_place, after.first_place)
        route.due = min(route.latest, leave_by - route.duration)
    days.metres[car], days.touched[car] = metres, True
    return on_time


@inline_kernel
def first_due_after(days: Days, car: int, time: int) -> int:
    low, high = 1, days.length[car] - 1
    while low < high:
        middle = (low + high) >> 1
        if days.routes[car, middle].due < time:
            low = middle + 1
        else:
            high = middle
    return low


@inline_kernel
def _fits(legs: Legs, before: MiniRoute, route: MiniRoute, after: MiniRoute) -> bool:
    arrival = before.free + leg_seconds(legs, before.last_place, route.first_place)
    leave_by = after.due - leg_seconds(legs, route.last_place, after.first_place)
    return arrival <= route.latest and max(route.finish, arrival + route.duration) <= leave_by


@inline_kernel
def _metres_through(legs: Legs, before: MiniRoute, route: MiniRoute, after: MiniRoute) -> int:
    there = leg_metres(legs, before.last_place, route.first_place)
    return there + route.metres + leg_metres(legs, route.last_place, after.first_place)


@lean_kernel
def insert(trips: Trips, seats: int, days: Days, first_car: int, cars: int, trip: int, chance: Chance) -> bool:
    """Serve the trip where it adds fewest metres, alone or in a mini route. Was there a place?"""
    legs, trial = trips.legs, days.spare[TRIAL]
    add_rider(days.spare[NO_RIDERS], trip, 0, 0, trial)
    settle(trips, trial, days.scratch)
    least, best_car, best_position = NEVER, -1, 0
    for car in range(first_car, cars):
        day = days.routes[car]
        for position in range(first_due_after(days, car, trial.finish), days.length[car]):
            before, after = day[position - 1], day[position]
            if before.free > trial.latest or days.length[car] == len(day):
                break
            if _fits(legs, before, trial, after):
                added = _metres_through(legs, before, trial, after)
                added -= leg_metres(legs, before.last_place, after.first_place)
                if added < least and (best_car < 0 or below(chance, BLINK)):
                    least, best_car, best_position = added, car, position
    days.spare[CHOICE] = trial
    latest, finish = trial.latest, trial.finish

    for car in range(first_car, cars):
        day = days.routes[car]
        for position in range(max(1, first_due_after(days, car, finish) - 1), days.length[car] - 1):
            before, route, after = day[position - 1], day[position], day[position + 1]
            if before.free > latest:
                break
            if route.riders == seats or not may_join(trips, route, trip):
                continue
            now = _metres_through(legs, before, route, after)
            for pickup_at in range(route.riders + 1):
                for dropoff_at in range(route.riders, 2 * route.riders + 1):
                    add_rider(route, trip, pickup_at, dropoff_at, trial)
                    if settle(trips, trial, days.scratch) and _fits(legs, before, trial, after):
                        added = _metres_through(legs, before, trial, after) - now
                        if added < least and below(chance, BLINK):
                            least, best_car, best_position = added, car, position
                            days.spare[CHOICE] = trial
    if best_car < 0:
        return False
    day = days.routes[best_car]
    if days.spare[CHOICE].riders == 1:
        for position in range(days.length[best_car], best_position, -1):
            day[position] = day[position - 1]
        days.length[best_car] += 1
    day[best_position] = days.spare[CHOICE]
    retime(legs, days, best_car)
    return True


@lean_kernel
def remove(trips: Trips, days: Days, car: int, position: int, trip: int) -> bool:
    """Take the trip out of its route, leaving the day to be retimed. With shortcuts, the rest may no longer work."""
    day, kept = days.routes[car], 0
    route = day[position]
    for at in range(2 * route.riders):
        if route.stops[at] >> 1 != trip:
            route.stops[kept] = route.stops[at]
            kept += 1
    route.riders -= 1
    if route.riders:
        return settle(trips, route, days.scratch)
    days.length[car] -= 1
    for later in range(position, days.length[car]):
        day[later] = day[later + 1]
    return True


@lean_kernel
def swap_tails(legs: Legs, days: Days, car: int, other: int, time: int, most_added: int) -> None:
    """Let two vehicles exchange the rest of their days, if they can and it adds few enough metres."""
    day, other_day = days.routes[car], days.routes[other]
    cut, other_cut = first_due_after(days, car, time), first_due_after(days, other, time)
    tail, other_tail = days.length[car] - cut, days.length[other] - other_cut
    if car == other or max(cut + other_tail, other_cut + tail) > len(day):
        return
    added = 0
    for end, old, new in (
        (day[cut - 1], day[cut], other_day[other_cut]),
        (other_day[other_cut - 1], other_day[other_cut], day[cut]),
    ):
        if end.free + leg_seconds(legs, end.last_place, new.first_place) > new.due:
            return
        added += leg_metres(legs, end.last_place, new.first_place) - leg_metres(legs, end.last_place, old.first_place)
    if added > most_added:
        return
    for step in range(max(tail, other_tail)):
        days.spare[TRIAL] = day[cut + step]
        day[cut + step] = other_day[other_cut + step]
        other_day[other_cut + step] = days.spare[TRIAL]
    days.length[car], days.length[other] = cut + other_tail, other_cut + tail
    retime(legs, days, car)
    retime(legs, days, other)
