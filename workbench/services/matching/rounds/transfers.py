"""The rides with one or two transfers that are worth trying."""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Ints
from workbench.core.walking import walk_seconds
from workbench.services.matching.day import MatchingDay
from workbench.services.matching.rounds.detours import IMPOSSIBLE, calling_at, carrying
from workbench.services.matching.rounds.itineraries import cars_for, itinerary_of, meetings
from workbench.services.matching.timing import Itinerary

MOST_CARS = 30
"""For each leg of a ride: those that it takes least out of their way."""
MOST_HUBS = 40
MOST_ITINERARIES = 30


class EndLegs(NamedTuple):
    """Ways to make a ride's first or last leg. The first three arrays are by way, the others by way and hub."""

    car: Ints
    place: Ints
    walk: Ints
    seconds: Ints
    """Between the rider's door and the hub."""
    soonest: Ints
    """When the car can be at the hub."""
    latest: Ints
    cost: Ints


class Transfers:
    """One rider's first and last legs, by way of the hubs: places on their way at which they might change cars."""

    def __init__(self, day: MatchingDay, rider: int, cars: Ints) -> None:
        self.day, self.rider, self.cars = day, rider, cars_for(day, rider, cars)
        who = day.travellers
        self.origin, self.destination = who.origin.item(rider), who.destination.item(rider)
        self.longest = who.longest.item(rider)
        self.hubs = self._hubs()
        self.first, self.last = self._end_legs(boarding=True), self._end_legs(boarding=False)

    def itineraries(self, transfers: int) -> list[Itinerary]:
        """Return the cheapest, with the least added driving and walking first."""
        if not (len(self.first.car) and len(self.last.car)):
            return []
        found = self._changing_once() + self._walking_between() if transfers == 1 else self._changing_twice()
        return [itinerary for _, itinerary in sorted(found)[:MOST_ITINERARIES]]

    def _hubs(self) -> Ints:
        """Half are where the cars start, stop or end anyway, and the rest are spread along the way."""
        who, ways = self.day.travellers, self.day.ways
        places = np.setdiff1d(np.arange(len(ways.travel.places)), [self.origin, self.destination], assume_unique=True)
        there = ways.gaps(self.origin, places)
        on_the_way = there + ways.stop_seconds + ways.gaps(places, self.destination) <= self.longest
        places = places[on_the_way][np.argsort(there[on_the_way], kind="stable")]
        ends = np.isin(places, who.way[self.cars])
        own = _spread(places[ends], MOST_HUBS // 2)
        return np.concatenate([own, _spread(places[~np.isin(places, own)], MOST_HUBS - len(own))])

    def _end_legs(self, *, boarding: bool) -> EndLegs:
        who, rider, hubs = self.day.travellers, self.rider, self.hubs
        met = meetings(self.day, rider, self.origin if boarding else self.destination, self.cars)
        car = self.cars[np.nonzero(met.possible)[0], None]
        place, walk = met.place[met.possible][:, None], met.walk[met.possible][:, None]
        start, end = (place, hubs) if boarding else (hubs, place)
        approach, ride, onward, added = carrying(self.day, car, start, end)
        soonest = np.maximum(who.earliest[car] + approach, max(self.day.now, who.earliest[rider]) + walk * boarding)
        latest = who.deadline[car] - onward - ride
        if boarding:
            soonest, latest = soonest + ride, np.minimum(latest, who.latest[rider] + walk) + ride
        else:
            latest = np.minimum(latest, who.deadline[rider] - walk - ride)
        works = (added < IMPOSSIBLE) & (soonest <= latest) & (start != end)
        cost = np.where(works, added + walk, IMPOSSIBLE)
        kept = _cheapest(cost.min(axis=1, initial=IMPOSSIBLE), MOST_CARS)
        by_hub = (values[kept] for values in (walk + ride, soonest, latest, cost))
        return EndLegs(car[kept, 0], place[kept, 0], walk[kept, 0], *by_hub)

    def _connects(self, arrives: tuple[Ints, Ints], leaves: tuple[Ints, Ints]) -> np.ndarray:
        change = self.day.ways.stop_seconds
        wait = change + self.day.travellers.transfer_wait[self.rider]
        return (arrives[0] + change <= leaves[1]) & (leaves[0] <= arrives[1] + wait)

    def _itinerary(self, first: int, last: int, hubs: list[int], middle: int | None = None) -> Itinerary:
        before, after = self.hubs[hubs[0]], self.hubs[hubs[-1]]
        walk = int(walk_seconds(self.day.ways.walk_metres(before, after))) if middle is None else 0
        legs = [
            (self.first.car[first], self.first.walk[first], self.first.place[first], before),
            *([] if middle is None else [(middle, 0, before, after)]),
            (self.last.car[last], walk, after, self.last.place[last]),
        ]
        return itinerary_of(self.rider, legs, self.last.walk[last])

    def _changing_once(self) -> list[tuple[int, Itinerary]]:
        """Each pair of cars meets at the hub that is least out of their way."""
        first, last = EndLegs(*(values[:, None] for values in self.first)), self.last
        works = (
            self._connects((first.soonest, first.latest), (last.soonest, last.latest))
            & (first.seconds + self.day.ways.stop_seconds + last.seconds <= self.longest)
            & (first.car != last.car)[:, :, None]
        )
        cost = np.where(works, first.cost + last.cost, IMPOSSIBLE)
        hub, least = cost.argmin(axis=2), cost.min(axis=2)
        pairs = zip(*np.unravel_index(_cheapest(least.ravel(), MOST_ITINERARIES), least.shape), strict=True)
        return [(int(least[one, other]), self._itinerary(one, other, [hub[one, other]])) for one, other in pairs]

    def _walking_between(self) -> list[tuple[int, Itinerary]]:
        """The rider walks from where the first car stops or ends to where the second starts or stops."""
        who, first, last = self.day.travellers, self.first, self.last
        set_down = (who.way[first.car, 1:, None] == self.hubs).any(axis=1)
        picked_up = (who.way[last.car, :-1, None] == self.hubs).any(axis=1)
        one, ends = np.nonzero(set_down & (first.cost < IMPOSSIBLE))
        other, starts = np.nonzero(picked_up & (last.cost < IMPOSSIBLE))
        metres = self.day.ways.walk_metres(self.hubs[ends, None], self.hubs[starts])
        walk = walk_seconds(metres)
        works = (metres > 0) & (metres <= who.walk_metres[self.rider]) & (first.car[one, None] != last.car[other])
        works &= first.seconds[one, ends][:, None] + walk + last.seconds[other, starts] <= self.longest
        cost = first.cost[one, ends][:, None] + walk + last.cost[other, starts]
        return [
            (int(cost[row, column]), self._itinerary(one[row], other[column], [ends[row], starts[column]]))
            for row, column in zip(*np.nonzero(works), strict=True)
        ]

    def _changing_twice(self) -> list[tuple[int, Itinerary]]:
        """Each middle car takes the best first leg to one hub and the best last leg from another."""
        who, hubs, first, last = self.day.travellers, self.hubs, self.first, self.last
        cars = self.cars[:, None]
        approach, _, onward, added = calling_at(self.day, cars, hubs)
        reached, left = (legs.cost.min(axis=0) < IMPOSSIBLE for legs in (first, last))
        detours = [np.where(each, added, IMPOSSIBLE).min(axis=1) for each in (reached, left)]
        kept = _cheapest(detours[0] + detours[1], MOST_CARS)
        cars, approach, onward = cars[kept], approach[kept], onward[kept]
        at_hub = (who.earliest[cars] + approach)[:, None], (who.deadline[cars] - onward)[:, None]
        hands_over = self._connects((first.soonest, first.latest), at_hub) & (cars != first.car)[:, :, None]
        takes_over = self._connects(at_hub, (last.soonest, last.latest)) & (cars != last.car)[:, :, None]
        before, after = np.where(hands_over, first.cost, IMPOSSIBLE), np.where(takes_over, last.cost, IMPOSSIBLE)
        one, other, hub = before.argmin(axis=1), after.argmin(axis=1), np.arange(len(hubs))

        # From here on by middle car, first hub and second hub.
        _, ride, _, added = carrying(self.day, cars[:, None], hubs[:, None], hubs)
        between = ride + 2 * self.day.ways.stop_seconds
        works = (
            (added < IMPOSSIBLE)
            & (hubs[:, None] != hubs)
            & (first.seconds[one, hub][:, :, None] + between + last.seconds[other, hub][:, None] <= self.longest)
            & (first.soonest[one, hub][:, :, None] + between <= last.latest[other, hub][:, None])
            & (first.car[one][:, :, None] != last.car[other][:, None])
        )
        total = before.min(axis=1)[:, :, None] + added + after.min(axis=1)[:, None]
        cost = np.where(works, total, IMPOSSIBLE).reshape(len(cars), len(hubs) ** 2)
        found = []
        for middle in _cheapest(cost.min(axis=1), MOST_ITINERARIES):
            start, end = divmod(int(cost[middle].argmin()), len(hubs))
            itinerary = self._itinerary(one[middle, start], other[middle, end], [start, end], cars[middle, 0])
            found.append((int(cost[middle].min()), itinerary))
        return found


def _cheapest(costs: Ints, most: int) -> Ints:
    order = np.argsort(costs, kind="stable")[:most]
    # A short cut makes a detour negative, so an impossible sum can fall just short of the mark.
    return order[costs[order] < IMPOSSIBLE // 2]


def _spread(places: Ints, most: int) -> Ints:
    return places if len(places) <= most else places[np.linspace(0, len(places) - 1, most).astype(np.int64)]
