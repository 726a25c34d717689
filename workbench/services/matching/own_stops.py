"""The stops that drivers make for themselves on the way, such as at a nursery, read from the trips table."""

import re

import numpy as np
import pandas as pd

from workbench.core.arrays import Bools, Points
from workbench.core.baseline import planned_among
from workbench.core.commuters import Commuters
from workbench.core.errors import ProblemRowsError, RowProblem
from workbench.core.geo import metres_between
from workbench.core.peoples_rules import OWN_STOPS
from workbench.core.problem import LONGEST_COMMUTE_METRES, Problem, check_inputs, prepare
from workbench.core.routing.legs import UNREACHABLE
from workbench.core.routing.stops import is_outbound, opposite_trip, person_of, trip_for
from workbench.core.travel import TravelSource
from workbench.trips.cells.coordinates import split_point
from workbench.trips.where.places import typed_places

MOST_OWN_STOPS = 10
UNREADABLE = 'not coordinates. Write them in degrees, like "48.137, 11.575; 48.142, 11.561", or empty the cell.'
TOO_MANY = f"more than {MOST_OWN_STOPS} stops. Keep those that shape the route."
NOT_COVERED = "a stop is too far from the roads or from the home. Check it, and give its latitude first."
CUT_OFF = "the travel times hold no way through these stops. Add those legs, or leave the stop out."


def prepare_with_own_stops(commuters: Commuters, roads: TravelSource) -> Problem:
    """As `prepare`. The problem's extra points are the drivers' own stops, in the order of `listed_stops`."""
    check_inputs(commuters, roads, one_way_too=True)
    planned = planned_among(commuters)
    listed = listed_stops(planned)
    if listed.empty:
        return prepare(commuters, roads, one_way_too=True)
    points = typed_places(listed)[["lat", "lon"]].to_numpy(np.float64)
    reasons = np.select(
        [np.isnan(points).any(axis=1), listed.groupby(level=0).cumcount() >= MOST_OWN_STOPS],
        [UNREADABLE, TOO_MANY],
        np.where(
            _covered(points, planned.homes[person_of(listed.index.to_numpy(), len(planned))], roads), "", NOT_COVERED
        ),
    )
    _refuse(planned, {trip: str(reason) for trip, reason in zip(listed.index, reasons, strict=True) if reason})
    problem = prepare(commuters, roads, points, one_way_too=True)
    ways = own_ways(problem).items()
    cut_off = [trip for trip, way in ways if problem.travel.measure(way[:-1], way[1:])[0].max() >= UNREACHABLE]
    _refuse(planned, dict.fromkeys(cut_off, CUT_OFF))
    return problem


def listed_stops(commuters: Commuters) -> pd.Series:
    """Return the text of each stop, in the order driven, with its trip as the index. Only drivers make any."""
    table, trips, texts = commuters.table, [], []
    for outbound, column in enumerate(OWN_STOPS[: 1 if commuters.one_way else 2]):
        for person, cell in enumerate(table.get(column, ())):
            if cell and table["role"].iloc[person] != "rides":
                stops = _split(cell)
                trips += [trip_for(person, bool(outbound), len(table))] * len(stops)
                texts += stops
    return pd.Series(texts, np.array(trips, np.int64), object)


def own_ways(problem: Problem) -> dict[int, np.ndarray]:
    """Return the places of each trip that has stops of its own: its origin, those stops and its destination."""
    trips, doors = listed_stops(problem.commuters).index.to_numpy(), problem.travel.place_of
    return {
        trip: np.array(
            [doors[trip], *problem.extra_places[trips == trip], doors[opposite_trip(trip, len(problem.commuters))]],
            np.int64,
        )
        for trip in np.unique(trips).tolist()
    }


def _split(cell: str) -> list[str]:
    """With decimal commas, a semicolon may stand between a latitude and its longitude, and a bar between stops."""
    stops: list[str] = []
    for part in re.split(r"[|\n]", cell):
        stops += [part] if split_point(part.strip())[0] else part.split(";")
    return [stop.strip() for stop in stops if stop.strip()] or [cell]


def _covered(points: Points, homes: Points, roads: TravelSource) -> Bools:
    """Straight lines reach anywhere, so the home bounds them."""
    covered = np.asarray(metres_between(points, homes) <= LONGEST_COMMUTE_METRES)
    if covered.any():
        covered[covered] = roads.metres_off(points[covered]) <= roads.reach_metres
    return covered


def _refuse(commuters: Commuters, reasons: dict[int, str]) -> None:
    table, count, problems = commuters.table, len(commuters), []
    for trip, reason in reasons.items():
        person, column = table.iloc[person_of(trip, count)], OWN_STOPS[is_outbound(trip, count)]
        problems.append(RowProblem(int(person["row"]), person["id"], column, person[column], reason))
    if problems:
        raise ProblemRowsError(commuters.source, sorted(problems, key=lambda problem: problem.row))
