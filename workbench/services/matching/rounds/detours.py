"""How far a call takes cars out of their own way, which may lead through stops of their own.

The arguments of each function are broadcast. Other riders are left out, so the times are lower bounds.
"""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Ints
from workbench.services.matching.day import MatchingDay

IMPOSSIBLE = 100_000_000


class Detour(NamedTuple):
    """Each part is the least seconds over the ways that keep the driver's longest trip."""

    approach: Ints
    """From the car's origin to the first call."""
    ride: Ints
    """From the first call to the last."""
    onward: Ints
    """From the last call to the car's destination."""
    added: Ints
    """To the driver's own trip, or IMPOSSIBLE if no way keeps their limit."""


def calling_at(day: MatchingDay, cars: Ints, place: Ints) -> Detour:
    legs = zip(_approaches(day, cars, place), _onwards(day, cars, place), strict=True)
    return _least(day, cars, [(approach, np.zeros_like(approach), onward) for approach, onward in legs])


def carrying(day: MatchingDay, cars: Ints, start: Ints, end: Ints) -> Detour:
    """The rider may stay aboard through some of the driver's own stops."""
    who, gaps = day.travellers, day.ways.gaps
    approaches, onwards, direct = _approaches(day, cars, start), _onwards(day, cars, end), gaps(start, end)
    ways = []
    for first, approach in enumerate(approaches):
        ways.append((approach, direct, onwards[first]))
        for last in range(first + 1, len(onwards)):
            between = who.way_seconds[cars, last] - who.way_seconds[cars, first + 1]
            ride = gaps(start, who.way[cars, first + 1]) + between + gaps(who.way[cars, last], end)
            ways.append((approach, ride, onwards[last]))
    return _least(day, cars, ways)


def _legs(day: MatchingDay, cars: Ints) -> range:
    """Number the legs of the longest of these cars' own ways."""
    return range(day.travellers.own_stops[cars].max(initial=0) + 1)


def _approaches(day: MatchingDay, cars: Ints, place: Ints) -> list[Ints]:
    """The seconds to a place that is put into each leg in turn."""
    who = day.travellers
    return [who.way_seconds[cars, leg] + day.ways.gaps(who.way[cars, leg], place) for leg in _legs(day, cars)]


def _onwards(day: MatchingDay, cars: Ints, place: Ints) -> list[Ints]:
    """The seconds from a place that is put into each leg in turn. IMPOSSIBLE for a leg that a car does not have."""
    who, onwards = day.travellers, []
    for leg in _legs(day, cars):
        rest = who.way_seconds[cars, -1] - who.way_seconds[cars, leg + 1]
        rest = np.where(leg <= who.own_stops[cars], rest, IMPOSSIBLE)
        onwards.append(day.ways.gaps(place, who.way[cars, leg + 1]) + rest)
    return onwards


def _least(day: MatchingDay, cars: Ints, ways: list[tuple[Ints, Ints, Ints]]) -> Detour:
    alone, longest = day.travellers.way_seconds[cars, -1], day.travellers.longest[cars]
    kept = []
    for approach, ride, onward in ways:
        driven = approach + ride + onward
        within = driven <= longest
        kept.append([np.where(within, part, IMPOSSIBLE) for part in (approach, ride, onward, driven - alone)])
    return Detour(*(kept[0] if len(kept) == 1 else np.min(kept, axis=0)))
