"""A table of feasible routes to choose from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from workbench.carpool.area import Area, solo_route
from workbench.core.arrays import Bools, Floats, Ints
from workbench.core.optimise.kernels import kernel
from workbench.core.routing.stops import is_pickup, stop_count, trip_count, trip_of
from workbench.core.routing.windows import Route


@dataclass(frozen=True, eq=False)
class Pool:
    stops: Ints
    """A row a route, padded with -1."""
    metres: Ints
    complete: bool = False
    """True only if this is the shortest order of every feasible group, which proofs need."""

    def __len__(self) -> int:
        return len(self.metres)

    @cached_property
    def members(self) -> Ints:
        """The trips of each route, its driver's first, padded with -1."""
        return _members(self.stops)

    def routes(self, rows: Iterable[int] | Ints) -> list[Route]:
        return [tuple(stop for stop in row if stop >= 0) for row in self.stops[list(rows)].tolist()]

    def take(self, rows: Ints | Bools) -> "Pool":
        return Pool(self.stops[rows], self.metres[rows])

    def first(self, routes: int) -> "Pool":
        return Pool(self.stops[:routes], self.metres[:routes])

    def by_driver(self) -> tuple["Pool", Ints]:
        """Return the pool sorted by driver trip, and where each of its routes was before."""
        order = np.argsort(self.stops[:, 0], kind="stable")
        return self.take(order), order

    def group_keys(self) -> tuple[Any, Any]:
        """Return a 64-bit hash of each route's driver and passengers, and the share of each member in it."""
        parts = (self.members + 1).astype(np.uint64)
        parts[:, 0] <<= np.uint64(32)
        for _ in range(3):
            parts *= np.uint64(0x9E3779B97F4A7C15)
            parts ^= parts >> np.uint64(29)
        return parts.sum(axis=1), parts

    def distinct(self) -> "Pool":
        """Keep the shortest route of each group."""
        by_length = np.argsort(self.metres, kind="stable")
        return self.take(np.sort(by_length[np.unique(self.group_keys()[0][by_length], return_index=True)[1]]))

    def fullest(self) -> Bools:
        """Mark the routes to which no route here adds a passenger."""
        keys, parts = self.group_keys()
        return ~np.isin(keys, (keys[:, None] - parts)[:, 1:][self.members[:, 1:] >= 0])


class Columns(NamedTuple):
    """A pool sorted by driver trip, as kernels read it."""

    members: Any
    """Unsigned, which indexes faster, and padded with 2n."""
    first: Ints
    """The routes of driver trip t are `first[t]` to `first[t + 1]`."""
    cost: Floats
    """By route; empty if routes are free."""


def columns_of(pool: Pool, count: int) -> Columns:
    trips = 2 * count
    members = np.where(pool.members < 0, trips, pool.members).astype(np.uint32)
    first = np.searchsorted(pool.members[:, 0], np.arange(trips + 1))
    return Columns(members, first, np.empty(0))


def pool_of(area: Area, routes: Sequence[Route]) -> Pool:
    width = stop_count(area.most_people)
    stops = np.array([route + (-1,) * (width - len(route)) for route in routes], np.int32).reshape(-1, width)
    return Pool(stops, area.route_metres(routes).astype(np.int32))


def solo_pool(area: Area) -> Pool:
    return pool_of(area, [solo_route(trip) for trip in np.flatnonzero(area.trips.seats).tolist()])


def joined(pools: Sequence[Pool], *, complete: bool = False) -> Pool:
    return Pool(np.concatenate([p.stops for p in pools]), np.concatenate([p.metres for p in pools]), complete)


@kernel
def _members(stops: Ints) -> Ints:
    members = np.full((len(stops), trip_count(stops.shape[1])), -1, np.int32)
    for route in range(len(stops)):
        seat = 0
        for stop in stops[route]:
            if is_pickup(stop):  # the padding -1 is none
                members[route, seat] = trip_of(stop)
                seat += 1
    return members
