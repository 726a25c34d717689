"""The rides worth trying: those that would work if their cars carried nobody else."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Bools, Ints
from workbench.services.matching.day import MatchingDay
from workbench.services.matching.rounds.detours import IMPOSSIBLE, calling_at, carrying
from workbench.services.matching.timing import Itinerary, Stop


class Meetings(NamedTuple):
    """By car: at the rider's door, and at the place within a walk that is least out of the car's way."""

    place: Ints
    walk: Ints
    possible: Bools


def cars_for(day: MatchingDay, rider: int, cars: Ints) -> Ints:
    """Keep the cars that are out at the right time, have the seats, and whose drivers suit the rider."""
    who = day.travellers
    timely = (who.earliest[cars] <= who.deadline[rider]) & (who.deadline[cars] >= max(day.now, who.earliest[rider]))
    roomy = who.size[cars] + who.size[rider] <= np.minimum(who.most_aboard[cars], who.most_aboard[rider])
    return cars[timely & roomy & who.preferences.agree(rider, cars)]


def meetings(day: MatchingDay, rider: int, door: int, cars: Ints) -> Meetings:
    who = day.travellers
    near, walks = day.ways.within_walk(door, who.walk_metres.item(rider))
    spare = who.longest[rider] - day.ways.drive(who.origin.item(rider), who.destination.item(rider))
    # A walk may shorten the drive, but hardly by half its own length.
    near = near[: max(1, int(np.searchsorted(walks, 2 * spare, "right")))]
    added = calling_at(day, cars[:, None], near).added
    chosen = np.column_stack([np.zeros(len(cars), np.int64), added.argmin(axis=1)])
    possible = np.take_along_axis(added, chosen, axis=1) < IMPOSSIBLE
    possible[:, 1] &= chosen[:, 1] > 0
    return Meetings(near[chosen], walks[chosen], possible)


def itinerary_of(rider: int, legs: Sequence[Sequence[int]], last_walk: int) -> Itinerary:
    """A leg is a car, the walk to it, and the places of boarding and alighting."""
    stops: list[Stop] = []
    for number, (car, walk, start, end) in enumerate(legs):
        changes = number < len(legs) - 1
        stops.append(Stop(trip=rider, car=int(car), place=int(start), boards=True, walk=int(walk), transfer=number > 0))
        stops.append(
            Stop(
                trip=rider,
                car=int(car),
                place=int(end),
                boards=False,
                walk=0 if changes else int(last_walk),
                transfer=changes,
            )
        )
    return tuple(stops)


def direct_itineraries(day: MatchingDay, rider: int, cars: Ints) -> list[Itinerary]:
    """Return those in one car, with the least added driving and walking first."""
    who = day.travellers
    if not len(cars := cars_for(day, rider, cars)):
        return []
    pickups = meetings(day, rider, who.origin.item(rider), cars)
    if not pickups.possible.any():
        return []
    dropoffs = meetings(day, rider, who.destination.item(rider), cars)
    row, first, last = np.nonzero(pickups.possible[:, :, None] & dropoffs.possible[:, None, :])
    cars, start, end = cars[row], pickups.place[row, first], dropoffs.place[row, last]
    walk, last_walk = pickups.walk[row, first], dropoffs.walk[row, last]
    approach, ride, onward, added = carrying(day, cars, start, end)
    soonest = np.maximum(who.earliest[cars] + approach, max(day.now, who.earliest[rider]) + walk)
    arrival = np.minimum(who.deadline[rider] - last_walk, who.deadline[cars] - onward)
    works = np.flatnonzero(
        (added < IMPOSSIBLE)
        & (walk + ride + last_walk <= who.longest[rider])
        & (soonest <= np.minimum(who.latest[rider] + walk, arrival - ride))
        & ((start != end) | (walk + last_walk == 0))
    )
    cost = added + walk + last_walk
    return [
        itinerary_of(rider, [(cars[n], walk[n], start[n], end[n])], last_walk[n])
        for n in works[np.argsort(cost[works], kind="stable")]
    ]
