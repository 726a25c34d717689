"""The cars' routes as they stand at one moment, and the exact test of whether one more rider fits."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise, product
from typing import NamedTuple

from workbench.core.routing.windows import ANY_TIME
from workbench.core.routing.wishes import get_along
from workbench.services.matching.timing import (
    Itinerary,
    Link,
    Route,
    Stop,
    TimeConstraints,
    Times,
    earliest_times,
    nearest_times,
)
from workbench.services.matching.travellers import Travellers
from workbench.services.matching.ways import Ways

Routes = Mapping[int, Route]


class Fit(NamedTuple):
    cost: int
    itinerary: Itinerary
    routes: Routes
    """Those of its cars, with it."""


@dataclass(eq=False)
class MatchingDay:
    travellers: Travellers
    ways: Ways
    now: int = ANY_TIME
    routes: dict[int, Route] = field(default_factory=dict)
    itineraries: dict[int, Itinerary] = field(default_factory=dict)
    """By trip, the drivers' included."""
    times: Times = field(default_factory=dict)
    """Of the stops that are agreed."""

    def copy(self) -> "MatchingDay":
        return replace(self, routes=dict(self.routes), itineraries=dict(self.itineraries), times=dict(self.times))

    def add_car(self, car: int) -> None:
        who = self.travellers
        start = Stop(trip=car, car=car, place=who.origin.item(car), boards=True)
        end = Stop(trip=car, car=car, place=who.destination.item(car), boards=False)
        own = [
            Stop(trip=car, car=car, place=who.way.item(car, number), boards=False, own_stop=number)
            for number in range(1, who.own_stops.item(car) + 1)
        ]
        self.routes[car], self.itineraries[car] = (start, *own, end), (start, end)
        self.times[start] = max(who.wanted.item(car), who.earliest.item(car))
        for stop, following in pairwise(self.routes[car]):
            self.times[following] = self.times[stop] + self.gap(stop, following)

    def gap(self, stop: Stop, following: Stop) -> int:
        return self.ways.stop_seconds + self.ways.drive(stop.place, following.place)

    def duration(self, route: Route) -> int:
        return sum(self.gap(*pair) for pair in pairwise(route))

    def door_times(self, trip: int) -> tuple[int, int]:
        """Return when a trip sets off and arrives."""
        first, *_, last = self.itineraries[trip]
        return self.times[first] - first.walk, self.times[last] + last.walk

    def is_open(self, car: int) -> bool:
        """A car under way keeps to its next stop, so one that is heading for its last takes nobody."""
        return self.times.get(self.routes[car][-2], self.now) >= self.now

    def window(self, stop: Stop) -> tuple[int, int]:
        """What has happened is fixed, and so is a pickup to which someone is already walking."""
        who, trip = self.travellers, stop.trip
        lead = stop.walk if stop.boards and not stop.transfer else 0
        if (time := self.times.get(stop)) is not None and time - lead < self.now:
            return time, time
        if stop.transfer or stop.own_stop:
            return max(self.now, who.earliest.item(trip)), who.deadline.item(trip)
        if stop.boards:
            return max(self.now, who.earliest.item(trip)) + lead, who.latest.item(trip) + lead
        soonest = max(self.now, who.earliest.item(trip), who.earliest_arrival.item(trip) - stop.walk)
        return soonest, who.deadline.item(trip) - stop.walk

    def promises(self, itinerary: Itinerary) -> Iterator[Link]:
        """The longest ride, and each transfer's walk and longest wait."""
        first, last = itinerary[0], itinerary[-1]
        yield last, first, first.walk + last.walk - self.travellers.longest.item(first.trip)
        for alights, boards in zip(itinerary[1:-1:2], itinerary[2::2], strict=True):
            change = self.ways.stop_seconds + boards.walk
            yield alights, boards, change
            yield boards, alights, -change - self.travellers.transfer_wait.item(first.trip)

    def timing(self, routes: Routes, newcomer: Itinerary = ()) -> TimeConstraints:
        """State the limits on these routes, and on all that transfers tie to them."""
        timing, cars = TimeConstraints(lower={}, upper={}, links=[]), list(routes)
        for car in cars:
            route = routes.get(car) or self.routes[car]
            timing.links.extend((stop, following, self.gap(stop, following)) for stop, following in pairwise(route))
            for stop in route:
                timing.lower[stop], timing.upper[stop] = self.window(stop)
                itinerary = self.itineraries.get(stop.trip, newcomer)
                if stop == itinerary[0]:
                    timing.links.extend(self.promises(itinerary))
                if stop.transfer:
                    cars += [other.car for other in itinerary[::2] if other.car not in cars]
        return timing

    def own_timing(self, route: Route) -> TimeConstraints:
        """State the limits on a route that do not depend on another car."""
        lower, upper = ({stop: self.window(stop)[side] for stop in route} for side in (0, 1))
        links = [(stop, following, self.gap(stop, following)) for stop, following in pairwise(route)]
        boarded = {stop.trip: stop for stop in route if stop.boards}
        links += [link for stop in route if stop.alights for link in self.promises((boarded[stop.trip], stop))]
        return TimeConstraints(lower, upper, links)

    def placements(self, route: Route, boards: Stop, alights: Stop) -> list[tuple[int, Route]]:
        """Return the routes with these two stops that keep seats, preferences and the driver's longest ride.

        Each comes with the seconds that it adds, least first.
        """
        gap, found = self.gap, []
        gaps = [0, *(gap(*pair) for pair in pairwise(route))]
        slack = self.travellers.longest.item(boards.car) - sum(gaps)
        passed = sum(self.times.get(stop, self.now) < self.now for stop in route)
        welcome: list[bool] = []
        for first in range(passed + 1, len(route)):
            reach = gap(route[first - 1], boards) - gaps[first]
            for last in range(first, len(route)):
                if last == first:
                    added = reach + gap(boards, alights) + gap(alights, route[last])
                else:
                    added = reach + gap(boards, route[first]) - gaps[last]
                    added += gap(route[last - 1], alights) + gap(alights, route[last])
                if added <= slack:
                    welcome = welcome or self._welcome(route, boards.trip)
                    if all(welcome[first - 1 : last]):
                        found.append((added, (*route[:first], boards, *route[first:last], alights, *route[last:])))
        return sorted(found)

    def _welcome(self, route: Route, rider: int) -> list[bool]:
        """Could the rider be aboard after each stop?"""
        who, (classes, refuses) = self.travellers, self.travellers.preferences
        aboard, welcome = {rider}, []
        for stop in route:
            if not stop.own_stop:
                aboard ^= {stop.trip}
            seated = sum(map(who.size.item, aboard)) <= min(map(who.most_aboard.item, aboard))
            welcome.append(
                seated
                and not (who.apart.size and any(not get_along(who.apart, rider, other) for other in aboard - {rider}))
                and not any(
                    classes.item(rider) & refuses.item(other) or refuses.item(rider) & classes.item(other)
                    for other in aboard - {rider}
                )
            )
        return welcome

    def fits(self, itinerary: Itinerary) -> Iterator[Fit]:
        """Yield each way to add an itinerary that keeps every promise. It costs its added driving and its walks."""
        choices = []
        for boards, alights in legs_of(itinerary):
            choices.append(self.placements(self.routes[boards.car], boards, alights))
            if not choices[-1]:
                return
        walks = sum(stop.walk for stop in itinerary)
        for added, chosen in sorted((sum(leg[0] for leg in legs), legs) for legs in product(*choices)):
            routes = {route[0].car: route for _, route in chosen}
            if earliest_times(*self.timing(routes, itinerary)) is not None:
                yield Fit(added + walks, itinerary, routes)

    def fit(self, itinerary: Itinerary) -> Fit | None:
        return next(self.fits(itinerary), None)

    def first_fit(self, itineraries: Iterable[Itinerary]) -> Fit | None:
        return next(filter(None, map(self.fit, itineraries)), None)

    def seat(self, fit: Fit) -> None:
        self.routes.update(fit.routes)
        self.itineraries[fit.itinerary[0].trip] = fit.itinerary

    def unseat(self, rider: int) -> Fit:
        """Take a rider out, and return what would put them back."""
        itinerary = self.itineraries.pop(rider)
        before = {stop.car: self.routes[stop.car] for stop in itinerary}
        self.routes.update({car: tuple(s for s in route if s.trip != rider) for car, route in before.items()})
        return Fit(0, itinerary, before)

    def timetable(self, routes: Routes, newcomer: Itinerary = ()) -> Times:
        """Return times that stay close to those agreed, with little waiting on the way."""
        timing = self.timing(routes, newcomer)
        targets = {stop: self.times[stop] for stop in timing.lower if stop in self.times and not stop.own_stop}
        for car, route in routes.items():
            has_agreed_rides = any(stop in self.times and stop.trip != car for stop in route)
            if self.travellers.to_work[car] and not has_agreed_rides:
                targets[route[0]] = targets[route[-1]] - self.duration(route)
        targets = nearest_times(targets, *timing)
        for route in routes.values():
            for following, stop in pairwise(reversed(route)):
                if stop.own_stop or (stop.boards and (stop.trip == stop.car or stop not in self.times)):
                    targets[stop] = targets[following] - self.gap(stop, following)
        return nearest_times(targets, *timing)

    def agree(self, cars: Iterable[int]) -> None:
        self.times.update(self.timetable({car: self.routes[car] for car in cars}))


def legs_of(itinerary: Itinerary) -> list[tuple[Stop, Stop]]:
    return list(zip(itinerary[::2], itinerary[1::2], strict=True))
