"""What every solver returns: the same summary figures and the same table of stops."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.arrays import Ints
from workbench.core.clock import clock
from workbench.core.problem import Problem
from workbench.core.rules import RideRules
from workbench.core.windows import DIRECTIONS


class Figures(Mapping[str, Any]):
    """A read-only mapping whose keys are also attributes: `summary["cars"]` is `summary.cars`."""

    __slots__ = ("_values",)

    def __init__(self, **values: Any) -> None:
        self._values = values

    def __getitem__(self, key: str) -> Any:
        return self._values[key]

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_") or key not in self._values:
            raise AttributeError(key)
        return self._values[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return repr(self._values)


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """A verified plan for one day."""

    service: str
    rules: RideRules
    settings: Figures
    """The service's other options, as they were given."""
    summary: Figures
    solve_seconds: float
    problem: Problem
    _stops: pd.DataFrame = field(repr=False)
    _unserved: Mapping[int, str] = field(default_factory=dict, repr=False)

    def __repr__(self) -> str:
        summary = self.summary
        return f"<Plan: {summary.cars} cars for {summary.commuters} commuters, {summary.status}>"

    @property
    def stops(self) -> pd.DataFrame:
        """A row for every pickup and drop-off, in the order driven. docs/outputs.md lists the columns."""
        return self._stops.copy()

    @property
    def unserved(self) -> pd.DataFrame:
        """A row for each commuter who cannot be carried, with the reason. They are in none of the figures."""
        people = sorted(self._unserved)
        table = self.problem.commuters.table.iloc[people].rename(columns={"id": "commuter"})[["commuter", "name"]]
        return table.assign(person=people, reason=[self._unserved[person] for person in people]).reset_index(drop=True)

    @property
    def rides(self) -> pd.DataFrame:
        """A row for every trip: its car, times, ride against driving alone, and shift from the wanted time."""
        return ride_table(self.problem, self._stops, self.rules)


def stop_table(problem: Problem, stops: Ints, times: Ints, cars: Ints, drivers: Sequence[str]) -> pd.DataFrame:
    """Describe stops that are sorted by car and, within a car, in the order driven. Every argument is by stop."""
    count = len(problem.commuters)
    outbound, people = np.divmod(stops >> 1, count)
    dropoff = stops & 1 == 1
    at_home = dropoff == (outbound == 1)
    places = np.where(at_home, problem.home_places[people], problem.work_places[people])
    table = pd.DataFrame(
        {
            "car": cars,
            "direction": np.array(DIRECTIONS)[outbound],
            "driver": drivers,
            "commuter": np.array(problem.commuters.ids, object)[people],
            "name": problem.commuters.table["name"].to_numpy()[people],
            "action": np.where(dropoff, "dropoff", "pickup"),
            "time": [clock(time, with_seconds=True) for time in times],
            "seconds": times,
            "lat": problem.travel.places[places, 0],
            "lon": problem.travel.places[places, 1],
            "aboard": np.cumsum(np.where(dropoff, -1, 1)),
        }
    )
    table.insert(3, "stop", table.groupby(["car", "direction"]).cumcount() + 1)
    seconds, metres = problem.travel.measure(np.roll(places, 1), places)
    driven = table["stop"] > 1
    return table.assign(leg_seconds=seconds * driven, leg_metres=metres * driven, person=people, place=places)


def ride_table(problem: Problem, stops: pd.DataFrame, rules: RideRules) -> pd.DataFrame:
    pickups, dropoffs = (
        stops[stops["action"] == action].sort_values(["direction", "person"]).reset_index(drop=True)
        for action in ("pickup", "dropoff")
    )
    commuters, people = problem.commuters, pickups["person"].to_numpy()
    inbound = (pickups["direction"] == "inbound").to_numpy()
    solo_seconds, solo_metres = (direct[people + len(commuters) * ~inbound] for direct in problem.direct())
    return pickups[["commuter", "name", "person", "direction", "car", "driver"]].assign(
        pickup_seconds=pickups["seconds"],
        dropoff_seconds=dropoffs["seconds"],
        ride_seconds=dropoffs["seconds"] - pickups["seconds"] - rules.stop_seconds,
        solo_seconds=solo_seconds,
        solo_metres=solo_metres,
        shift_seconds=np.where(
            inbound,
            dropoffs["seconds"] - commuters.arrivals[people],
            pickups["seconds"] - commuters.departures[people],
        ),
    )


def common_figures(problem: Problem, stops: pd.DataFrame, rules: RideRules) -> dict[str, Any]:
    """The part of a summary that follows from the stops alone."""
    rides, moved = ride_table(problem, stops, rules), problem.travel.moved_metres
    return {
        "commuters": int(stops["person"].nunique()),
        "cars": int(stops["car"].nunique()),
        "metres": int(stops["leg_metres"].sum()),
        "solo_metres": int(rides["solo_metres"].sum()),
        "ride_seconds": int(rides["ride_seconds"].sum()),
        "solo_ride_seconds": int(rides["solo_seconds"].sum()),
        "left_out": problem.commuters.rows_left_out,
        "estimate": problem.travel.estimate,
        "travel_times": problem.travel.description,
        "snap_median_metres": round(float(np.median(moved))),
        "snap_max_metres": round(float(moved.max())),
    }
