"""Cars on each street, with everyone driving alone and as planned."""

from typing import Any

import numpy as np
import pandas as pd

from workbench.core.arrays import Ints
from workbench.core.plan import CAR_POOLS, Plan, counted_people, drives_of, trips_in, trips_left_alone
from workbench.core.sites import FEWEST_PEOPLE
from workbench.core.travel import StreetPath
from workbench.core.windows import DIRECTIONS
from workbench.views.chart_style import HOUR
from workbench.views.geometry import drive_paths, packed


def street_loads(plan: Plan, *, named: bool) -> dict[str, Any]:
    """Cars on each link, for each direction, alone and as planned. A shared map of a service also has each hour.

    A shared map drops links that carry fewer than five people, and rounds the rest up to fives, so that the difference
    between neighbouring links does not show where one person joins.
    """
    streets = plan.problem.travel.streets
    if streets is None:
        return {"lines": [], "loads": {}, "hours": []}
    lines, (alone, left_alone) = streets.link_lines(), _driving_alone(plan)
    cars, riders = _planned(plan)

    def load(cars: pd.DataFrame, riders: pd.DataFrame, column: str, value: int) -> Ints:
        cars, riders = cars[cars[column] == value], riders[riders[column] == value]
        counts = np.bincount(cars["link"], minlength=len(lines))
        if named:
            return counts
        people = np.bincount(riders[["link", "person"]].drop_duplicates()["link"], minlength=len(lines))
        return np.where(people >= FEWEST_PEOPLE, -(-counts // FEWEST_PEOPLE) * FEWEST_PEOPLE, 0)

    views = {"alone": (alone, alone), "planned": (pd.concat([cars, left_alone]), pd.concat([riders, left_alone]))}
    loads = {
        f"{direction} {view}": load(*tables, "outbound", outbound)
        for outbound, direction in enumerate(DIRECTIONS)
        for view, tables in views.items()
    }
    hours = () if named or plan.service == CAR_POOLS else sorted(cars["hour"].unique().tolist())
    hourly = {hour: counts for hour in hours if (counts := load(cars, riders, "hour", hour)).any()}
    used = np.flatnonzero(sum(loads.values()) + sum(hourly.values()))
    return {
        "lines": [packed(lines[link]) for link in used],
        "loads": {key: counts[used].tolist() for key, counts in loads.items()},
        "hours": [[hour, counts[used].tolist()] for hour, counts in hourly.items()],
    }


def _driving_alone(plan: Plan) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each link of every trip; and the same for the trips that are still driven alone."""
    problem, people = plan.problem, counted_people(plan)
    count, places = len(problem.commuters), problem.travel.place_of
    trips = people if problem.commuters.one_way else np.concatenate([people, people + count])
    table = pd.DataFrame({"trip": trips, "person": trips % count, "outbound": trips // count})
    links = _by_link(table, problem.travel.paths(places[trips], np.roll(places, count)[trips]))
    return links, links[links["trip"].isin(trips_left_alone(plan))]


def _planned(plan: Plan) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each link of every drive; and one for each person aboard on it."""
    stops, drives = plan.stops, drives_of(plan)
    outbound = trips_in(stops, len(plan.problem.commuters)) // len(plan.problem.commuters)
    drives = drives.assign(outbound=outbound[drives["row"].to_numpy(int)], hour=drives["start_seconds"] // HOUR)
    cars = _by_link(drives[["row", "aboard", "outbound", "hour"]], drive_paths(plan))
    return cars, cars[cars["aboard"] > 0].merge(_aboard(stops))


def _by_link(table: pd.DataFrame, paths: list[StreetPath]) -> pd.DataFrame:
    links = np.concatenate([np.empty(0, np.int64), *(path.links for path in paths)])
    return table.iloc[np.repeat(np.arange(len(paths)), [len(path.links) for path in paths])].assign(link=links)


def _aboard(stops: pd.DataFrame) -> pd.DataFrame:
    """A row for each person on the way into each stop."""
    rows = stops.reset_index(names="row").groupby(["person", "direction", "car"])["row"]
    rides = rows.agg(["min", "max"]).reset_index()
    legs = (rides["max"] - rides["min"]).to_numpy(np.int64)
    into = np.repeat(rides["max"].to_numpy() + np.cumsum(legs) - legs, legs) - np.arange(legs.sum())
    return pd.DataFrame({"row": into, "person": np.repeat(rides["person"].to_numpy(), legs)})
