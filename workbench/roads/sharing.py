"""Letting nearby points share a stopping place, so that a table of travel times stays small."""

import heapq
import math
from itertools import pairwise

import numpy as np

from workbench.core.arrays import Ints
from workbench.roads.links import Links
from workbench.roads.snap import Spots

BUSY_POINTS = 5


def shared_places(links: Links, along: Ints, spots: Spots, place_of: Ints, most: int) -> tuple[Spots, Ints, int]:
    """Keep `most` of the spots. Return them, each point's place among them, and the longest move in metres.

    Busy spots are kept first; then, again and again, the spot furthest from any that is kept. So each new place brings
    the merging distance down where it is greatest. Distances run along the roads, in either direction.
    """
    count, uses = len(spots.link), np.bincount(place_of)
    neighbours = _neighbours(links, along, spots)
    distance, nearest = [math.inf] * len(neighbours), [0] * len(neighbours)
    kept: list[int] = []
    gaps = np.full(count, math.inf)

    def keep(sources: list[int]) -> None:
        queue = [(0, spot, len(kept) + number) for number, spot in enumerate(sorted(sources))]
        kept.extend(sorted(sources))
        while queue:
            reached, node, place = heapq.heappop(queue)
            if reached >= distance[node]:
                continue
            distance[node], nearest[node] = reached, place
            if node < count:
                gaps[node] = reached
            for other, length in neighbours[node]:
                if reached + length < distance[other]:
                    heapq.heappush(queue, (reached + length, other, place))

    busy = max(1, min(most, int((uses >= BUSY_POINTS).sum())))
    keep(np.argsort(-uses, kind="stable")[:busy].tolist())
    while len(kept) < most and gaps.any():
        keep([int(gaps.argmax())])
    places = Spots(spots.link[kept], spots.centimetres[kept], spots.points[kept])
    return places, np.array(nearest[:count])[place_of], math.ceil(gaps.max() / 100)


def _neighbours(links: Links, along: Ints, spots: Spots) -> list[list[tuple[int, int]]]:
    """The spots, then the junctions, each with the next ones along the road and the centimetres to them."""
    count, lengths = len(spots.link), along[links.first_point[1:] - 1].tolist()
    on_link: list[list[tuple[int, int]]] = [[] for _ in lengths]
    for spot, (link, centimetres) in enumerate(zip(spots.link.tolist(), spots.centimetres.tolist(), strict=True)):
        on_link[link].append((centimetres, spot))
    neighbours: list[list[tuple[int, int]]] = [[] for _ in range(count + links.junctions.max() + 1)]
    for (first, last), length, between in zip((links.junctions + count).tolist(), lengths, on_link, strict=True):
        for (start, one), (end, other) in pairwise([(0, first), *sorted(between), (length, last)]):
            neighbours[one].append((other, end - start))
            neighbours[other].append((one, end - start))
    return neighbours
