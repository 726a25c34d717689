"""A table of feasible routes to choose from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.carpool.area import Area
from workbench.core.arrays import Bools, Ints
from workbench.core.windows import Route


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
        pickups = (self.stops >= 0) & (self.stops & 1 == 0)
        members = np.full((len(self), self.stops.shape[1] // 2), -1, np.int32)
        members[np.arange(members.shape[1]) < pickups.sum(axis=1)[:, None]] = self.stops[pickups] >> 1
        return members

    def routes(self, rows: Iterable[int] | Ints) -> list[Route]:
        return [tuple(stop for stop in self.stops[row].tolist() if stop >= 0) for row in rows]

    def take(self, rows: Ints | Bools) -> "Pool":
        return Pool(self.stops[rows], self.metres[rows])


def pool_of(area: Area, routes: Sequence[Route]) -> Pool:
    stops = np.full((len(routes), 2 * area.most_seats), -1, np.int32)
    for row, route in enumerate(routes):
        stops[row, : len(route)] = route
    return Pool(stops, np.array([area.metres([route]) for route in routes], np.int32))


def joined(pools: Sequence[Pool], *, complete: bool = False) -> Pool:
    return Pool(np.concatenate([p.stops for p in pools]), np.concatenate([p.metres for p in pools]), complete)
