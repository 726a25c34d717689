"""The direct rides that an unmatched rider could have if someone gave way on one limit."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Ints
from workbench.core.walking import walk_seconds
from workbench.services.matching.day import Fit, MatchingDay
from workbench.services.matching.rounds.itineraries import direct_itineraries
from workbench.services.matching.travellers import Travellers

MINUTES = range(1, 16)
METRES = range(50, 801, 50)


class NearMatch(NamedTuple):
    rider: int
    car: int
    kind: str
    asked_of: int
    amount: int
    """Metres of a walk, or else minutes. 0 for a preference."""
    concession: str


def _moved(who: Travellers, trips: Ints | int, **changes: int) -> Travellers:
    arrays = {name: getattr(who, name).copy() for name in changes}
    for name, change in changes.items():
        arrays[name][trips] += change
    return replace(who, **arrays)


def _longer(who: Travellers, trips: Ints | int, seconds: int) -> Travellers:
    """Allow a longer trip. It may also end later, unless it leads to work."""
    deadline = who.deadline.copy()
    deadline[trips] += seconds * ~who.to_work[trips]
    return replace(_moved(who, trips, longest=seconds), deadline=deadline)


def near_matches(day: MatchingDay, rider: int, cars: Ints) -> Iterator[NearMatch]:
    """Yield the least concession of each kind that would do, with all agreed rides kept."""
    who = day.travellers

    def fit(travellers: Travellers) -> Fit | None:
        looser = replace(day, travellers=travellers)
        return looser.first_fit(direct_itineraries(looser, rider, cars))

    def least(kind: str, text: str, steps: range, attempt: Callable[[int], Fit | None]) -> Iterator[NearMatch]:
        if attempt(steps[-1]):
            amount = steps[bisect_left(steps, True, key=lambda step: attempt(step) is not None)]
            if found := attempt(amount):
                car = found.itinerary[0].car
                asked_of = car if kind == "detour" else rider
                yield NearMatch(
                    rider=rider, car=car, kind=kind, asked_of=asked_of, amount=amount, concession=text.format(amount)
                )

    def moving(sign: int, *limits: str) -> Callable[[int], Fit | None]:
        return lambda minutes: fit(_moved(who, rider, **dict.fromkeys(limits, 60 * sign * minutes)))

    if who.preferences.refuses.any():
        anyone = who.preferences._replace(refuses=np.zeros_like(who.preferences.refuses))
        if found := fit(replace(who, preferences=anyone)):
            yield from _objections(who, found)
    yield from least("walk", "walk {} m further", METRES, lambda more: _walking_further(day, rider, cars, more))
    yield from least("later", "travel {} min later", MINUTES, moving(1, "latest", "deadline"))
    yield from least("earlier", "travel {} min earlier", MINUTES, moving(-1, "earliest", "earliest_arrival"))
    yield from least(
        "ride", "accept a trip {} min longer", MINUTES, lambda minutes: fit(_longer(who, rider, 60 * minutes))
    )
    yield from least("detour", "drive {} min longer", MINUTES, lambda minutes: fit(_longer(who, cars, 60 * minutes)))


def _walking_further(day: MatchingDay, rider: int, cars: Ints, metres: int) -> Fit | None:
    """Whoever agrees to a longer walk agrees to its time too, so that comes on top of their longest trip."""
    who, usual = day.travellers, day.travellers.walk_metres.item(rider)

    def allowing(seconds: int) -> MatchingDay:
        return replace(day, travellers=_moved(_longer(who, rider, seconds), rider, walk_metres=metres))

    for itinerary in direct_itineraries(allowing(2 * int(walk_seconds(usual + metres))), rider, cars):
        longer = [stop.walk for stop in itinerary if stop.walk > walk_seconds(usual)]
        if longer and (fit := allowing(sum(longer)).fit(itinerary)):
            return fit
    return None


def _objections(who: Travellers, fit: Fit) -> Iterator[NearMatch]:
    boards, alights = fit.itinerary
    rider, route = boards.trip, fit.routes[boards.car]
    gone = {stop.trip for stop in route[: route.index(boards)] if stop.alights}
    company = [stop.trip for stop in route[: route.index(alights)] if stop.boards and stop.trip not in {rider, *gone}]
    pairs = [pair for other in company for pair in ((rider, other), (other, rider))]
    asked = dict.fromkeys((one, text) for one, other in pairs for text in who.preferences.objections(one, other))
    return (
        NearMatch(rider=rider, car=boards.car, kind="preference", asked_of=one, amount=0, concession=text)
        for one, text in asked
    )
