"""Moving points to the nearest spot on a road where a car may stop."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from workbench.core.arrays import Floats, Ints, Points
from workbench.core.geo import to_space
from workbench.roads.links import Links

SAMPLE_METRES = 50.0
AT_JUNCTION_CENTIMETRES = 50
"""A spot this close to a junction is the junction, so that rounding never sends a car round a one-way block."""


class Spots(NamedTuple):
    """Positions on links."""

    link: Ints
    centimetres: Ints
    """From the start of the link."""
    points: Points


class Snapper:
    """Finds candidate segments through samples along them, in three dimensions so that any longitude works."""

    def __init__(self, links: Links, along: Ints) -> None:
        self._links, self._along = links, along
        self._space = to_space(links.points)
        self._link_of_point = np.repeat(np.arange(len(links.rank)), np.diff(links.first_point))
        link = self._link_of_point
        segments = np.flatnonzero((link[:-1] == link[1:]) & links.can_stop[link[:-1]])
        steps = self._space[segments + 1] - self._space[segments]
        counts = (np.linalg.norm(steps, axis=1) // SAMPLE_METRES).astype(np.int64) + 2
        owner = np.repeat(np.arange(len(segments)), counts)
        share = (np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]) / (counts[owner] - 1)
        self._segment_of_sample = segments[owner]
        self._tree = KDTree(self._space[segments[owner]] + share[:, None] * steps[owner], balanced_tree=False)

    def snap(self, points: Points) -> Spots:
        distinct, original = np.unique(points, axis=0, return_inverse=True)
        segment, share = self._nearest_segments(to_space(distinct))
        return self._spots(segment[original.ravel()], share[original.ravel()])

    def distinct(self, spots: Spots) -> tuple[Spots, Ints]:
        """Return the different places among the spots, and the place of each spot."""
        lengths = self._along[self._links.first_point[spots.link + 1] - 1]
        junction = self._links.junctions[spots.link, (spots.centimetres > 0).astype(np.int64)]
        at_junction = (spots.centimetres == 0) | (spots.centimetres == lengths)
        identity = np.where(at_junction, -1 - junction, (spots.link << 32) + spots.centimetres)
        _, first, place_of = np.unique(identity, return_index=True, return_inverse=True)
        return Spots(spots.link[first], spots.centimetres[first], spots.points[first]), place_of

    def _nearest_segments(self, targets: Floats) -> tuple[Ints, Floats]:
        # The nearest segment has a sample within half a spacing of its nearest point.
        reach = np.hypot(self._tree.query(targets)[0], SAMPLE_METRES / 2) + 0.01
        nearby = self._tree.query_ball_point(targets, reach)
        target = np.repeat(np.arange(len(targets)), [len(samples) for samples in nearby])
        segment = self._segment_of_sample[[sample for samples in nearby for sample in samples]]
        step, offset = self._space[segment + 1] - self._space[segment], targets[target] - self._space[segment]
        share = np.clip((step * offset).sum(axis=1) / np.maximum((step * step).sum(axis=1), 1e-12), 0, 1)
        order = np.lexsort((segment, np.linalg.norm(offset - share[:, None] * step, axis=1).round(4), target))
        best = order[np.searchsorted(target, np.arange(len(targets)))]
        return segment[best], share[best]

    def _spots(self, segment: Ints, share: Floats) -> Spots:
        along, link = self._along, self._link_of_point[segment]
        centimetres = along[segment] + np.rint(share * (along[segment + 1] - along[segment])).astype(np.int64)
        x, y, z = (self._space[segment] + share[:, None] * (self._space[segment + 1] - self._space[segment])).T
        points = np.degrees(np.column_stack([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]))
        for end in (self._links.first_point[link], self._links.first_point[link + 1] - 1):
            close = np.abs(centimetres - along[end]) <= AT_JUNCTION_CENTIMETRES
            centimetres[close], points[close] = along[end[close]], self._links.points[end[close]]
        return Spots(link, centimetres, points)
