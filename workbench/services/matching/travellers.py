"""What each trip asks for and offers. Trips are numbered as in `core.routing.stops`."""

from dataclasses import dataclass

import numpy as np

from workbench.core.arrays import Bools, Ints
from workbench.core.commuters import Commuters
from workbench.core.peoples_rules import own_limit
from workbench.core.preferences import Preferences, preferences_of
from workbench.core.problem import Problem
from workbench.core.routing.stops import DROPOFFS, PICKUPS, person_of
from workbench.core.routing.windows import ANY_TIME, build_trips, longest_rides
from workbench.core.routing.wishes import NO_LIMIT, REFUSES
from workbench.core.rules import RideRules
from workbench.services.matching.options import MatchingOptions
from workbench.services.matching.own_stops import listed_stops, own_ways


@dataclass(frozen=True, eq=False)
class Travellers:
    """Arrays are by trip. Times are at the door, so they include any walk."""

    origin: Ints
    destination: Ints
    own_stops: Ints
    """How many stops a driver makes for themselves on the way."""
    way: Ints
    """A row of places: the origin, the own stops, and then the destination until the row is full."""
    way_seconds: Ints
    """From setting off alone to each place of the way."""
    drives: Bools
    announced: Ints
    wanted: Ints
    """When they would set off alone. They do so between `earliest` and `latest`."""
    earliest: Ints
    latest: Ints
    earliest_arrival: Ints
    deadline: Ints
    longest: Ints
    """The most seconds from setting off to arriving."""
    to_work: Bools
    size: Ints
    """Seats taken."""
    most_aboard: Ints
    """For a driver, no more than the car's seats."""
    preferences: Preferences
    apart: Ints
    """The wishes of car pools without the preferences: locks, and who is kept apart."""
    walk_metres: Ints
    transfers: Ints
    transfer_wait: Ints


def roles_of(commuters: Commuters) -> np.ndarray:
    """Someone who could do either, and has stops of their own, must drive to make them."""
    table = commuters.table
    stopping = np.zeros(len(table), bool)
    stopping[person_of(listed_stops(commuters).index.to_numpy(), len(table))] = True
    return np.where(stopping, "drives", table["role"])


def drawn_drivers(roles: np.ndarray, driver_pct: float, seed: int) -> Bools:
    """Mark those who must drive, and this share of those who could do either. A larger share only adds."""
    drives, either = roles == "drives", np.flatnonzero(roles == "either")
    drives[np.random.default_rng(seed).permutation(either)[: round(len(either) * driver_pct / 100)]] = True
    return drives


def travellers_of(problem: Problem, rules: RideRules, options: MatchingOptions, drivers: Bools) -> Travellers:
    """Commuters keep the time windows of car pools. A request is never picked up before its time."""
    commuters, trips = problem.commuters, build_trips(problem, rules)
    table, count, shift = commuters.table, len(commuters), round(60 * rules.delta_min)

    def column(name: str, usual: object) -> np.ndarray:
        return np.tile(table[name].to_numpy() if name in table else np.full(count, usual), 2)

    def limit(name: str, rule: float, scale: int = 1) -> Ints:
        return np.rint(scale * own_limit(table, name, rule)).astype(np.int64)

    drives, (own_stops, way, way_seconds) = np.tile(drivers, 2), _ways(problem, rules.stop_seconds)
    alone = way_seconds[:, -1]
    longest = longest_rides(alone - rules.stop_seconds, rules, own_limit(table, "own_detour_pct", rules.detour_pct))
    longest = np.fmin(longest, alone + np.rint(60 * own_limit(table, "own_detour_min", np.inf))).astype(np.int64)
    to_work = (np.arange(2 * count) < count) & (not commuters.one_way)
    wanted = trips.wanted - to_work * alone
    allowed = np.where(drives, shift, limit("own_wait_min", options.wait_seconds(rules) / 60, 60))
    allowed = np.rint(np.minimum(allowed, 60 * own_limit(table, "own_shift_min", np.inf))).astype(np.int64)
    latest = wanted + allowed
    # Someone may set off for work as much earlier as their own longest trip needs.
    soonest = trips.earliest[PICKUPS] + to_work * (trips.longest_ride - longest)
    earliest = wanted - allowed * drives if commuters.one_way else np.minimum(soonest, latest)
    size = column("party", 1) + (column("pet", "no") == "yes")
    most_aboard = np.where(column("most_aboard", 0) > 0, column("most_aboard", 0), NO_LIMIT)
    notice = column("notice_seconds", -1)
    apart = trips.wishes.copy()
    if apart.size:
        apart[:, REFUSES] = 0
    return Travellers(
        origin=trips.place[PICKUPS].astype(np.int64),
        destination=trips.place[DROPOFFS].astype(np.int64),
        own_stops=own_stops,
        way=way,
        way_seconds=way_seconds,
        drives=drives,
        announced=np.where(notice >= 0, wanted - notice, (wanted - round(60 * options.notice_min)) // 60 * 60),
        wanted=wanted,
        earliest=earliest,
        latest=latest,
        earliest_arrival=np.where(to_work, trips.earliest[DROPOFFS], ANY_TIME),
        deadline=np.where(to_work, trips.latest[DROPOFFS], latest + longest),
        longest=longest,
        to_work=to_work,
        size=size,
        most_aboard=np.where(drives, np.minimum(most_aboard, trips.seats), most_aboard),
        preferences=preferences_of(table),
        apart=apart,
        walk_metres=limit("own_walk_metres", int(options.walk_metres)),
        transfers=limit("own_transfers", options.transfers),
        transfer_wait=limit("own_transfer_wait_min", options.transfer_wait_min, 60),
    )


def _ways(problem: Problem, stop_seconds: int) -> tuple[Ints, Ints, Ints]:
    """Return the fields `own_stops`, `way` and `way_seconds`."""
    origins, with_stops = problem.travel.place_of.astype(np.int64), own_ways(problem)
    width = max(map(len, with_stops.values()), default=2)
    way = np.column_stack([origins, *[np.roll(origins, len(problem.commuters))] * (width - 1)])
    own_stops = np.zeros(len(way), np.int64)
    for trip, places in with_stops.items():
        way[trip, : len(places)], own_stops[trip] = places, len(places) - 2
    gaps = stop_seconds + problem.travel.measure(way[:, :-1].ravel(), way[:, 1:].ravel())[0].reshape(len(way), -1)
    gaps[np.arange(width - 1) > own_stops[:, None]] = 0
    return own_stops, way, np.column_stack([np.zeros(len(way), np.int64), gaps.cumsum(axis=1)])
