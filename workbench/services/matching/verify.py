"""Every promise, checked on the finished stops against the trips table. It shares no logic with the matching."""

from collections import defaultdict
from collections.abc import Container, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.geo import metres_between
from workbench.core.problem import Problem
from workbench.core.routing.stops import is_dropoff, is_outbound, opposite_trip, person_of, trip_for, trip_of
from workbench.core.rules import RideRules
from workbench.core.stop_table import NOBODY
from workbench.core.verify_people import objects_to
from workbench.core.walking import WALK_CIRCUITY, WALK_KPH
from workbench.services.matching.options import MatchingOptions
from workbench.services.matching.own_stops import own_ways


def match_faults(
    problem: Problem,
    visits: pd.DataFrame,
    rules: RideRules,
    options: MatchingOptions,
    newcomers: Container[int] | None = None,
) -> list[str]:
    """List the broken rules. Given `newcomers`, company and seats are checked only while one is aboard."""
    people, count = problem.commuters.table.to_dict("records"), len(problem.commuters)
    places = visits["place"].to_numpy()
    rows = visits.assign(
        trip=trip_of(visits["stop"].to_numpy()), drive=problem.travel.measure(np.roll(places, 1), places)[0]
    )
    runs, trips, own_stops_made = defaultdict(list), defaultdict(list), defaultdict(list)
    outbound = False
    for row in rows.itertuples():
        if row.stop == NOBODY:
            own_stops_made[trip_for(row.driver, outbound, count)].append(row.place)
        else:
            outbound = is_outbound(row.trip, count)
            trips[row.trip].append(row)
        runs[row.driver, outbound].append(row)
    faults = [
        f"the car of {people[driver]['id']} {fault}"
        for (driver, _), run in runs.items()
        for fault in _car_faults(run, people, rules, newcomers)
    ]
    alone = problem.direct()[0]
    for trip, way in own_ways(problem).items():
        alone[trip] = problem.travel.measure(way[:-1], way[1:])[0].sum() + rules.stop_seconds * (len(way) - 2)
        if own_stops_made[trip] != way[1:-1].tolist():
            faults.append(f"{people[person_of(trip, count)]['id']} does not make their own stops in their order")
    for trip, stops in trips.items():
        stops.sort(key=lambda stop: stop.turn)
        checks = _ride_checks(problem, people[person_of(trip, count)], stops, int(alone[trip]), rules, options)
        faults += [f"{people[person_of(trip, count)]['id']} {fault}" for fault, broken in checks.items() if broken]
    return faults


def _car_faults(run: list[Any], people: list[Any], rules: RideRules, newcomers: Container[int] | None) -> Iterator[str]:
    driver, aboard = people[run[0].driver], dict[int, Any]()
    if {person_of(run[0].trip, len(people)), person_of(run[-1].trip, len(people))} != {run[0].driver} or driver[
        "role"
    ] == "rides":
        yield "is not driven from end to end by someone who can"
    if any(stop.seconds - before.seconds < stop.drive + rules.stop_seconds for before, stop in pairwise(run)):
        yield "cannot reach a stop in time"
    for stop in (stop for stop in run if stop.stop != NOBODY):
        if is_dropoff(stop.stop):
            del aboard[stop.trip]
        else:
            aboard[stop.trip] = people[person_of(stop.trip, len(people))]
        checked = [person for trip, person in aboard.items() if newcomers is None or trip in newcomers]
        limits = [rules.seats, driver["seats"], *(person.get("most_aboard") for person in aboard.values())]
        taken = sum(person.get("party", 1) + (person.get("pet") == "yes") for person in aboard.values())
        if checked and len(aboard) > 1 and taken > min(filter(None, limits)):
            yield "is too full"
        if any(objects_to(a, b) or objects_to(b, a) for a in checked for b in aboard.values() if a is not b):
            yield "carries people who do not accept each other"


def _ride_checks(
    problem: Problem, person: Any, stops: list[Any], alone: int, rules: RideRules, options: MatchingOptions
) -> dict[str, bool]:
    """`alone` is the seconds of their drive with nobody else, by way of any stops of their own."""

    def lower(rule: float, column: str) -> float:
        return rule if pd.isna(person.get(column)) else min(rule, person[column])

    first, last, count = stops[0], stops[-1], len(problem.commuters)
    drives, one_way = person_of(first.trip, count) == first.driver, problem.commuters.one_way
    sets_off, arrives = first.seconds - first.walk_seconds, last.seconds + last.walk_seconds
    shift = round(60 * lower(rules.delta_min, "own_shift_min"))
    wait = round(60 * lower(lower(options.wait_seconds(rules) / 60, "own_wait_min"), "own_shift_min"))
    transfer_wait = round(60 * lower(options.transfer_wait_min, "own_transfer_wait_min"))
    detour = alone * lower(rules.detour_pct, "own_detour_pct") / 100
    detour = min(detour, np.rint(60 * lower(np.inf, "own_detour_min")))
    longest = alone + detour + rules.stop_seconds + 1e-6
    to_work = first.trip < count and not one_way
    wanted = person["arrival"] - alone - rules.stop_seconds if to_work else person["departure"]
    if to_work:
        earliest = person["arrival"] - shift - longest
    elif drives or not one_way:
        earliest = wanted - shift
    else:
        earliest = wanted
    doors = problem.travel.place_of[[first.trip, opposite_trip(first.trip, count)]]
    points = problem.travel.places[[doors[0], *(stop.place for stop in stops), doors[1]]]
    walks = WALK_CIRCUITY * metres_between(points[::2], points[1::2])
    allowed = np.array([stop.walk_seconds for stop in (*stops[::2], last)])
    changes = zip(stops[1:-1:2], stops[2::2], strict=True)
    waits = [boards.seconds - boards.walk_seconds - alights.seconds - rules.stop_seconds for alights, boards in changes]
    return {
        "rides although they must drive": person["role"] == "drives" and not drives,
        "changes cars too often": len(waits) > lower(options.transfers, "own_transfers"),
        "misses a transfer or waits too long": any(not 0 <= w <= transfer_wait for w in waits),
        "walks too far": walks.max() > (0 if drives else lower(options.walk_metres, "own_walk_metres")) + 0.01,
        "has no time for a walk": (walks * 3.6 / WALK_KPH > allowed + 0.01).any(),
        "travels too long": arrives - sets_off > longest,
        "sets off too early": sets_off < earliest,
        "waits too long": sets_off > wanted + (shift if drives else wait),
        "is late for work": to_work and arrives > person["arrival"] + shift,
        "arrives too early": to_work and rules.strict_arrival and arrives < person["arrival"] - shift,
    }
