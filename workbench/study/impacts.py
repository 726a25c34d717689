"""What a plan changes beyond cars and distance: parking and traffic through the day."""

import numpy as np
import pandas as pd

from workbench.core.arrays import Ints
from workbench.core.clock import DAY
from workbench.core.plan import Plan
from workbench.study.sites import planned_sites

QUARTER_HOUR = 900


def parking_by_site(plan: Plan) -> pd.DataFrame:
    """Return the rows of `planned_sites` with each site's peak of parked cars: `spaces_alone` and `spaces_planned`.

    A car stands at its driver's site from drop-off to pickup, so shifts share spaces.
    """
    sites, site_of = planned_sites(plan)
    alone, planned = (daily_peaks(starts, ends, site_of[people], len(sites)) for people, starts, ends in _stays(plan))
    return sites.assign(spaces_alone=alone, spaces_planned=planned)


def parked_through_the_day(plan: Plan, site: int) -> list[Ints]:
    """Return the cars at one of `planned_sites` as each quarter hour from midnight begins, alone and as planned."""
    site_of, moments = planned_sites(plan)[1], np.arange(0, DAY, QUARTER_HOUR)[:, None]
    return [
        (((ends - 1 - moments) // DAY - (starts - 1 - moments) // DAY).clip(0) * (site_of[people] == site)).sum(axis=1)
        for people, starts, ends in _stays(plan)
    ]


def _stays(plan: Plan) -> list[tuple[Ints, Ints, Ints]]:
    """Whose car is parked from when until when: with everyone driving alone, and as planned."""
    commuters, rides = plan.problem.commuters, plan.rides
    driven = rides[rides["commuter"] == rides["driver"]].set_index("person")
    parks = driven.loc[driven["direction"] == "inbound", "dropoff_seconds"]
    leaves = driven.loc[driven["direction"] == "outbound", "pickup_seconds"][parks.index]
    people = rides["person"].unique()
    return [
        (people, commuters.arrivals[people], commuters.departures[people]),
        (parks.index.to_numpy(), parks.to_numpy(), leaves.to_numpy()),
    ]


def parking_spaces(plan: Plan) -> tuple[int, int]:
    """Return the sum of the sites' peaks, with everyone driving alone and as planned."""
    sites = parking_by_site(plan)
    return int(sites["spaces_alone"].sum()), int(sites["spaces_planned"].sum())


def daily_peaks(starts: Ints, ends: Ints, groups: Ints, group_count: int) -> Ints:
    """Return the most stays at once in each group, when every day repeats them. A stay excludes its end."""
    ends = np.maximum(starts, ends)
    peaks = np.zeros(group_count, np.int64)
    np.add.at(peaks, groups, ends // DAY - starts // DAY)
    at_midnight = peaks.copy()
    steps, owners = np.repeat([1, -1], len(starts)), np.tile(groups, 2)
    order = np.lexsort((steps, np.concatenate([starts, ends]) % DAY, owners))
    # Each group's steps add up to nothing, so one running total serves them all.
    np.maximum.at(peaks, owners[order], at_midnight[owners[order]] + np.cumsum(steps[order]))
    return peaks


def cars_on_the_road(plan: Plan) -> tuple[Ints, Ints]:
    """Return the cars under way at some moment of each quarter hour from midnight, driving alone and as planned."""
    commuters, rides = plan.problem.commuters, plan.rides
    people, solo = rides["person"].to_numpy(), rides["solo_seconds"].to_numpy()
    # Boarding delays setting off in both cases, so that a car nobody shares counts the same in both.
    boarding, inbound = plan.rules.stop_seconds, rides["direction"] == "inbound"
    starts = np.where(inbound, commuters.arrivals[people] - solo, commuters.departures[people] + boarding)
    routes = plan.stops.groupby(["car", "direction"])["seconds"]
    return (
        _by_quarter_hour(starts, starts + solo),
        _by_quarter_hour(routes.first().to_numpy() + boarding, routes.last().to_numpy()),
    )


def _by_quarter_hour(starts: Ints, ends: Ints) -> Ints:
    quarters = DAY // QUARTER_HOUR
    first, last = starts // QUARTER_HOUR, (ends - 1) // QUARTER_HOUR
    return ((np.arange(quarters)[:, None] - first) % quarters <= last - first).sum(axis=1)
