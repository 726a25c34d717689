"""The trips of one rush hour, laid out so that every run leads from homes to workplaces.

The trips home are turned round, with time running backwards, so that one method serves both directions.
"""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Ints
from workbench.core.routing.legs import Legs, measure_legs
from workbench.core.routing.stops import commuter_count, dropoff_of, is_outbound, pickup_of
from workbench.services.fleet.routes import FleetDemand

MOST_TRIPS = 4000
NEAR_SECONDS = 1800
QUIET_SHARE = 0.2
"""A trip is left out if it has less than this share of the most trips near it in time."""
MOST_ZONES = 16
LONGEST_APPROACH = 3600
"""Longer empty legs count as this many seconds, which can only lower the bound."""


class RushHour(NamedTuple):
    """Arrays are by trip unless they say otherwise. Times are when a stop begins, in seconds from before the first."""

    trip: Ints
    """Its number in the whole day."""
    home: Ints
    site: Ints
    gaps: Ints
    """From place to place, the least time between the starts of two stops."""
    earliest_pickup: Ints
    latest_pickup: Ints
    earliest_dropoff: Ints
    latest_dropoff: Ints
    longest_ride: Ints
    zone: Ints
    """Workplaces that are near each other may share a zone."""
    approach: Ints
    """By trip and zone, the least gap from a workplace there to the trip's home."""
    between_zones: Ints
    """From zone to zone, the shortest drive."""
    across_zones: Ints
    """From zone to zone, the longest gap."""
    seats: int
    least_delay: int
    """The seconds that one more stop must add to a journey."""
    backwards: bool
    origin: int
    """Add this to a time, and change the sign if `backwards`, to get the time of day."""


def busy_trips(demand: FleetDemand) -> list[Ints]:
    """Return the trips of each direction's busy times. Without shortcuts, fewer trips never need more vehicles."""
    found = []
    for half in np.split(np.arange(len(demand.trips.wanted)), 2):
        wanted = demand.trips.wanted[half]
        times = np.sort(wanted)
        near = np.searchsorted(times, wanted + NEAR_SECONDS) - np.searchsorted(times, wanted - NEAR_SECONDS)
        busiest = np.argsort(-near, kind="stable")[:MOST_TRIPS]
        found.append(half[np.sort(busiest[near[busiest] >= QUIET_SHARE * near.max()])])
    return found


def rush_hour(demand: FleetDemand, chosen: Ints, shortcut_seconds: int) -> RushHour:
    """The chosen trips all go one way. The shortcuts must be no longer than the stop time."""
    trips = demand.trips
    ends = np.array([pickup_of(chosen), dropoff_of(chosen)])
    earliest, latest = trips.earliest[ends].astype(np.int64), trips.latest[ends].astype(np.int64)
    places, numbers = np.unique(trips.place[ends].ravel(), return_inverse=True)
    home, site = numbers.reshape(ends.shape)
    seconds = _table(trips.legs, places.astype(np.int64))
    earliest[1] = np.maximum(earliest[1], earliest[0] + trips.stop_seconds + seconds[home, site])
    backwards = bool(is_outbound(chosen[0], commuter_count(len(trips.wanted))))
    if backwards:
        home, site, seconds, earliest, latest = site, home, seconds.T, -latest[::-1], -earliest[::-1]
    gaps = np.ascontiguousarray(seconds + trips.stop_seconds, np.int32)

    zone = _zones(seconds, site)
    members = [np.unique(site[zone == number]) for number in range(zone.max() + 1)]
    approach = np.column_stack([gaps[sites].min(axis=0)[home] for sites in members]).clip(max=LONGEST_APPROACH)
    between_zones = np.array([[seconds[np.ix_(here, there)].min() for there in members] for here in members])
    np.fill_diagonal(between_zones, 0)
    origin = earliest.min() - approach.max()
    return RushHour(
        trip=chosen,
        home=home,
        site=site,
        gaps=gaps,
        earliest_pickup=earliest[0] - origin,
        latest_pickup=latest[0] - origin,
        earliest_dropoff=earliest[1] - origin,
        latest_dropoff=latest[1] - origin,
        longest_ride=trips.longest_ride[chosen].astype(np.int64),
        zone=zone,
        approach=approach.astype(np.int64),
        between_zones=between_zones.astype(np.int64),
        across_zones=np.array([[gaps[np.ix_(here, there)].max() for there in members] for here in members]),
        seats=demand.seats,
        least_delay=trips.stop_seconds - shortcut_seconds,
        backwards=backwards,
        origin=int(origin),
    )


def _table(legs: Legs, places: Ints) -> Ints:
    return np.array([measure_legs(legs, np.full(len(places), start), places)[0] for start in places], np.int32)


def _zones(seconds: Ints, site: Ints) -> Ints:
    """Each zone in turn is centred on the workplace whose trips are furthest, in total, from the centres so far."""
    sites, of_trip, sizes = np.unique(site, return_inverse=True, return_counts=True)
    apart = seconds[np.ix_(sites, sites)].astype(np.int64)
    apart = apart + apart.T
    centres = [sizes.argmax()]
    for _ in range(min(len(sites), MOST_ZONES) - 1):
        centres.append((sizes * apart[centres].min(axis=0)).argmax())
    return np.unique(apart[centres].argmin(axis=0), return_inverse=True)[1][of_trip]
