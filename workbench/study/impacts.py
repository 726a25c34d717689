"""What a plan changes beyond cars and distance: parking, traffic through the day and CO2."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.core.arrays import Ints
from workbench.core.clock import DAY
from workbench.core.errors import InputError
from workbench.core.geo import METRES_PER_MILE
from workbench.core.plan import Plan
from workbench.core.rules import checked_number
from workbench.study.sites import planned_sites

# Emission Factors Hub 2025, passenger car: 0.297 kg a vehicle-mile.
EPA_CO2_KG_PER_KM = 0.297 * 1000 / METRES_PER_MILE
EPA_SOURCE = "US EPA 2025"
QUARTER_HOUR = 900


@dataclass(frozen=True, kw_only=True)
class Factors:
    """What turns distance into other figures. Each factor is shown with its source."""

    co2_kg_per_km: float = EPA_CO2_KG_PER_KM
    """Exhaust CO2 of one car, however many people it carries."""
    co2_source: str = EPA_SOURCE

    def __post_init__(self) -> None:
        object.__setattr__(self, "co2_kg_per_km", checked_number(self.co2_kg_per_km, "The CO2 in kg a km", 0, 5))
        if not isinstance(self.co2_source, str) or not self.co2_source.strip():
            raise InputError("The CO2 factor needs a source. Say in a few words where it comes from.")
        if self.co2_source == EPA_SOURCE and self.co2_kg_per_km != EPA_CO2_KG_PER_KM:
            object.__setattr__(self, "co2_source", "own factor")

    def co2_kg(self, metres: float) -> float:
        return metres / 1000 * self.co2_kg_per_km


DEFAULT_FACTORS = Factors()


def parking_by_site(plan: Plan) -> pd.DataFrame:
    """Return the rows of `planned_sites` with each site's peak of parked cars: `spaces_alone` and `spaces_planned`.

    A car stands at its driver's site from drop-off to pickup, so shifts share spaces.
    """
    commuters, rides = plan.problem.commuters, plan.rides
    sites, site_of = planned_sites(plan)
    driven = rides[rides["commuter"] == rides["driver"]].set_index("person")
    parks = driven.loc[driven["direction"] == "inbound", "dropoff_seconds"]
    leaves = driven.loc[driven["direction"] == "outbound", "pickup_seconds"][parks.index]
    people = rides["person"].unique()
    return sites.assign(
        spaces_alone=daily_peaks(commuters.arrivals[people], commuters.departures[people], site_of[people], len(sites)),
        spaces_planned=daily_peaks(parks.to_numpy(), leaves.to_numpy(), site_of[parks.index], len(sites)),
    )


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
