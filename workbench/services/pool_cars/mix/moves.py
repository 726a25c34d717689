"""The moves that a model holds. There can be hundreds of thousands, and a plan uses few.

Those not spelt out go by way of a hub, which is never slower, dearer or dirtier than the real move. So a model with
the hub bounds the profit, and its solution shows where real moves are wanted.
"""

from collections.abc import Iterable, Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from workbench.services.pool_cars.mix.case import Case

Node = tuple[int, int, int]
"""A zone, a time point and a type."""
NIGHT, HUB = -1, -1
FEW_MOVES = 8000
"""So many are all spelt out from the start."""


class Arc(NamedTuple):
    tail: Node
    head: Node
    cost: float
    co2_kg: float


class Moves:
    def __init__(self, case: Case) -> None:
        self.spelt_out: dict[tuple[Node, Node], Arc] = {}
        self._case, self._last, self._zones = case, case.steps, range(len(case.spaces))
        self._steps, self._costs, self._overnight = case.move_steps, case.move_costs, case.fits_overnight
        self._co2 = case.metres[..., None] / 1000 * case.types.co2_kg_per_km
        self._kinds = np.flatnonzero(case.most_cars).tolist()
        night = [self._last] * case.repeating_day
        self._tails = dict.fromkeys(product(self._zones, [*range(self._last), *night], self._kinds))
        self._heads = dict.fromkeys(
            product(self._zones, [*range(1, self._last + 1), *[NIGHT] * len(night)], self._kinds)
        )
        """The nodes that still have moves by way of the hub."""
        if len(self._tails) * (len(self._zones) - 1) <= FEW_MOVES:
            self.spell_out(list(self._tails), [])

    @property
    def need_hub(self) -> bool:
        return bool(self._tails)

    def spell_out(self, tails: Iterable[Node], heads: Iterable[Node]) -> None:
        """Add every move that leaves one of `tails` or reaches one of `heads`."""
        for origin, start, kind in tails:
            self._tails.pop((origin, start, kind), None)
            for zone in self._zones:
                self._add(origin, zone, start, NIGHT if start == self._last else start + self._steps[origin, zone], kind)
        for destination, end, kind in heads:
            self._heads.pop((destination, end, kind), None)
            for zone in self._zones:
                self._add(zone, destination, self._last if end == NIGHT else end - self._steps[zone, destination], end, kind)

    def _add(self, origin: int, destination: int, start: int, end: int, kind: int) -> None:
        possible = self._overnight[origin, destination] if end == NIGHT else start >= 0 and end <= self._last
        if possible and origin != destination:
            ends, which = ((origin, int(start), kind), (destination, int(end), kind)), (origin, destination, kind)
            self.spelt_out[ends] = Arc(*ends, float(self._costs[which]), float(self._co2[which]))

    def by_hub(self) -> Iterator[Arc]:
        """A car reaches the hub as soon as it could reach any zone, and pays for each further step that it is there."""
        if not self.need_hub:
            return
        itself = np.where(np.eye(len(self._zones)), np.inf, 0)
        soonest = (self._steps + itself).min(axis=1).astype(int)
        waiting = (self._costs / self._steps[..., None] + itself[..., None]).min(axis=(0, 1))
        rest = self._costs - (self._steps - soonest[:, None])[..., None] * waiting
        # By zone, type, and cost or CO2.
        whole = np.stack([rest, self._co2], axis=-1) + itself[..., None, None]
        leaving = whole.min(axis=1)
        arriving = (whole - leaving[:, None]).min(axis=0)
        for zone, start, kind in self._tails:
            end = NIGHT if start == self._last else start + int(soonest[zone])
            if end <= self._last:
                yield Arc((zone, start, kind), (HUB, end, kind), *leaving[zone, kind].tolist())
        for zone, end, kind in self._heads:
            yield Arc((HUB, end, kind), (zone, end, kind), *arriving[zone, kind].tolist())
        for time, kind in product(range(1, self._last), self._kinds):
            yield Arc((HUB, time, kind), (HUB, time + 1, kind), float(waiting[kind]), 0)
