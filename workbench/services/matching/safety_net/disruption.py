"""A car-pool plan as a day under way, with what cancellations and changed departures take out of it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from workbench.core.clock import clock
from workbench.core.errors import InputError
from workbench.core.peoples_rules import MATCHING_COLUMNS
from workbench.core.plan import Plan, trips_in
from workbench.core.problem import Problem
from workbench.core.routing.stops import person_of
from workbench.services.matching.day import MatchingDay
from workbench.services.matching.options import MatchingOptions
from workbench.services.matching.safety_net.least_change import Wish, least_changes
from workbench.services.matching.timing import Route, Stop, earliest_times
from workbench.services.matching.travellers import travellers_of
from workbench.services.matching.ways import Ways

KEPT_RULES = ("limits", "preferences", "apart", "lock", "walks", "transfers")
"""Car pools keep none of the other kinds that live matching adds, so their plan may break those already."""
OTHERS_WEIGHT = 100
"""A second by which anyone else is moved counts as this many of a stranded rider's own."""


class News(NamedTuple):
    """People are positions among the commuters, and times are seconds."""

    cancelled: frozenset[int]
    departures: Mapping[int, int]
    now: int


@dataclass(eq=False)
class Disruption:
    problem: Problem
    """With the changed departures."""
    planned: MatchingDay
    day: MatchingDay
    wishes: dict[int, Wish]
    """By trip."""
    seekers: list[int]
    """The trips that were left without a seat."""


def disrupted(plan: Plan, news: News, options: MatchingOptions) -> Disruption:
    table, count = plan.problem.commuters.table, len(plan.problem.commuters)
    not_kept = [name for kind, names in MATCHING_COLUMNS.items() if kind not in KEPT_RULES for name in names]
    table = table.drop(columns=not_kept, errors="ignore")
    table["departure"] = [news.departures.get(person, time) for person, time in enumerate(table["departure"])]
    problem = replace(plan.problem, commuters=replace(plan.problem.commuters, _table=table))
    planned = _planned_day(plan, problem, options, news.now)
    day = planned.copy()
    wishes = {trip: Wish(*planned.door_times(trip), OTHERS_WEIGHT) for trip in planned.itineraries}
    for person in (*news.cancelled, *news.departures):
        if (left := wishes[person + count].sets_off) < news.now:
            raise InputError(f"{table['id'][person]} left work at {clock(left)}. Check the person and the time now.")

    gone = {trip for each in news.cancelled for trip in (each, each + count) if wishes[trip].sets_off >= news.now}
    moved = {person + count: time for person, time in news.departures.items()}
    for trip, time in moved.items():
        day.travellers.earliest[trip] = time
        wishes[trip] = Wish(time, time + day.gap(*planned.itineraries[trip]), 1)
    for car in {planned.itineraries[trip][0].car for trip in (*gone, *moved)}:
        route = planned.routes[car]
        staying = {stop.trip for stop in route} - {car, *gone, *moved}
        for stop in route:
            day.itineraries.pop(stop.trip, None)
        if car in gone:
            del day.routes[car]
            continue
        if car in moved:
            del day.times[route[0]], day.times[route[-1]]
        if not (kept := _fullest(day, route, staying, wishes, may_strand=car in moved)):
            driver = table["id"][person_of(car, count)]
            raise InputError(
                f"The travel times make the route of {driver} too slow once a stop is left out. "
                "Correct them, or plan the car pools again with these changes."
            )
        day.routes[car] = kept
        day.itineraries |= {stop.trip: planned.itineraries[stop.trip] for stop in kept}
    seekers = sorted(planned.itineraries.keys() - day.itineraries.keys() - gone)
    wishes |= {trip: wishes[trip]._replace(weight=1) for trip in seekers}
    return Disruption(problem=problem, planned=planned, day=day, wishes=wishes, seekers=seekers)


def _planned_day(plan: Plan, problem: Problem, options: MatchingOptions, now: int) -> MatchingDay:
    stops, count = plan.stops, len(problem.commuters)
    drivers = np.isin(np.arange(count), stops.loc[stops["stop"] == 1, "person"])
    day = MatchingDay(
        travellers_of(problem, plan.rules, options, drivers), Ways(problem.travel, plan.rules.stop_seconds), now
    )
    for trip, row in zip(trips_in(stops, count).tolist(), stops.itertuples(), strict=True):
        if row.stop == 1:
            car = trip
        stop = Stop(trip=trip, car=car, place=row.place, boards=row.action == "pickup")
        day.routes[car] = (*day.routes.get(car, ()), stop)
        day.itineraries[trip] = (*day.itineraries.get(trip, ()), stop)
        day.times[stop] = row.seconds
    return day


def _fullest(
    day: MatchingDay, route: Route, riders: set[int], wishes: Mapping[int, Wish], *, may_strand: bool
) -> Route:
    """Keep as many of these riders as can stay, in the order planned. Empty if there is no such route."""
    for size in range(len(riders), -1, -1) if may_strand else [len(riders)]:
        routes = [
            tuple(stop for stop in route if stop.trip in (stop.car, *kept))
            for kept in combinations(sorted(riders), size)
        ]
        if routes := [each for each in routes if earliest_times(*day.own_timing(each)) is not None]:
            costs = [change.cost for change in least_changes([day.own_timing(each) for each in routes], wishes)]
            return routes[costs.index(min(costs))]
    return ()
