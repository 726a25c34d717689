"""The people who may share cars with each other, and the best plan known for them."""

import math
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from workbench.core.arrays import Ints
from workbench.core.legs import measure_legs
from workbench.core.windows import Route, Trips


@dataclass(frozen=True, eq=False)
class Area:
    trips: Trips
    seats: Ints
    """By commuter: the people their car may carry, themselves included."""
    prunable: bool
    """Whether dropping a passenger always leaves a route feasible. Listing routes relies on it, and so every proof."""

    @property
    def size(self) -> int:
        return len(self.seats)

    @property
    def most_seats(self) -> int:
        return int(self.seats.max())

    def driver(self, route: Route) -> int:
        return (route[0] >> 1) % self.size

    def metres(self, routes: Iterable[Route]) -> int:
        legs = np.array([leg for route in routes for leg in pairwise(route)], np.int64)
        starts, ends = (self.trips.place[stops].astype(np.int64) for stops in legs.reshape(-1, 2).T)
        return int(measure_legs(self.trips.legs, starts, ends)[1].sum())

    def seat_bound(self) -> int:
        """The fewest cars that have a seat for everyone."""
        return int(np.searchsorted(np.cumsum(np.sort(self.seats)[::-1]), self.size)) + 1


def solo_route(trip: int) -> Route:
    return (2 * trip, 2 * trip + 1)


class Best:
    """The best plan and bounds found so far for an area. Any thread may improve them."""

    def __init__(self, area: Area, on_change: Callable[[], object] = lambda: None) -> None:
        self.area, self._on_change, self._lock = area, on_change, threading.Lock()
        self.routes = [solo_route(trip) for trip in range(2 * area.size)]
        self.cars, self.metres = area.size, area.metres(self.routes)
        self.cars_bound = area.seat_bound()
        self.metres_bound = 0
        """Holds for plans with no more cars than this one."""

    @property
    def cars_proved(self) -> bool:
        return self.cars_bound >= self.cars

    @property
    def proved(self) -> bool:
        return self.cars_proved and self.metres_bound >= self.metres

    def offer(self, routes: list[Route]) -> bool:
        """Keep a complete plan if it is better."""
        cars, metres = len(routes) // 2, self.area.metres(routes)
        with self._lock:
            if (cars, metres) >= (self.cars, self.metres):
                return False
            self.routes, self.cars, self.metres = sorted(routes), cars, metres
        self._on_change()
        return True

    def raise_cars_bound(self, bound: float) -> None:
        with self._lock:
            if not self.cars_bound < bound < math.inf:
                return
            self.cars_bound = int(bound)
        self._on_change()

    def raise_metres_bound(self, bound: float) -> None:
        with self._lock:
            if self.metres_bound < bound < math.inf:
                self.metres_bound = int(bound)
