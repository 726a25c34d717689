"""Read a planner's table of the stops at which shuttles may call."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from workbench.core.arrays import Bools, Floats, Points
from workbench.core.errors import InputError, ProblemRowsError, RowProblem
from workbench.core.geo import to_space
from workbench.core.problem import LONGEST_COMMUTE_METRES
from workbench.core.travel import TravelSource
from workbench.services.service import FileControl
from workbench.tables import Table, match_headers
from workbench.tables.table import OVERFLOW
from workbench.trips.cells.coordinates import read_axis, split_point
from workbench.trips.fields import PLACE_PARTS

NAME_HEADERS = "stop name, name, stop, bus stop, shuttle stop, pickup point, haltestelle, arret, parada, stop id, id"
HEADERS = {"name": NAME_HEADERS.split(", ")} | {
    part: [lead + header for header in PLACE_PARTS[part].headers.split(", ") for lead in ("", "stop ")]
    for part in ("lat", "lon", "point")
}


class PermittedStops(NamedTuple):
    names: list[str]
    """Several stops may share one, as on two sides of a street."""
    points: Points


def read_stops(table: Table, roads: TravelSource, homes: Points) -> PermittedStops:
    """Read names and coordinates. Each stop must be covered by the roads, and within a commute of some home."""
    columns, cells = stop_columns(table), table.cells
    names = cells[columns["name"]]
    if "lat" in columns and "lon" in columns:
        headers = columns["lat"], columns["lon"]
        points = np.column_stack([read_axis(cells[columns[axis]].astype(object), axis) for axis in ("lat", "lon")])
    else:
        headers = columns["point"], columns["point"]
        points = points_in(cells[columns["point"]].tolist())
    problems: list[RowProblem] = []

    def flag(bad: Bools, header: str, reason: str) -> None:
        problems.extend(RowProblem(row, names[row], header, cells[header][row], reason) for row in cells.index[bad])

    flag((names == "").to_numpy(), columns["name"], "no name. Give the stop one, or delete the row.")
    if OVERFLOW in cells:
        flag((cells[OVERFLOW] != "").to_numpy(), OVERFLOW, "more cells than headers. Put text with commas in quotes.")
    unread = ~(np.abs(points) <= (90, 180))
    if headers[0] == headers[1]:
        flag(unread.any(axis=1), headers[0], "not a latitude and a longitude. Write them like 47.1655, 9.5098.")
    else:
        flag(unread[:, 0], headers[0], "not a latitude. Write degrees from -90 to 90, like 47.1655.")
        flag(unread[:, 1], headers[1], "not a longitude. Write degrees from -180 to 180, like 9.5098.")
    misplaced = ~unread.any(axis=1) & ~is_covered(points, roads, homes)
    swapped = is_covered(points[:, ::-1], roads, homes)
    flag(misplaced & swapped, headers[0], "latitude and longitude look swapped. Exchange them.")
    flag(
        misplaced & ~swapped,
        headers[0],
        "too far from the roads or the commuters. Correct it, delete the row, or use roads that cover it.",
    )
    if problems:
        raise ProblemRowsError(table.name, sorted(problems, key=lambda problem: problem.row))
    return PermittedStops(names.tolist(), points)


def points_in(texts: list[str]) -> Points:
    """Read a latitude and a longitude from each text, or NaN."""
    parts = pd.DataFrame([split_point(text) for text in texts], columns=["lat", "lon"], dtype=object)
    return np.column_stack([read_axis(parts[axis], axis) for axis in ("lat", "lon")]).astype(float)


def is_covered(points: Points, roads: TravelSource, homes: Points) -> Bools:
    """Mark the points at which a vehicle can stop. Straight lines reach anywhere, so the homes bound them."""
    covered = np.asarray((np.abs(points) <= (90, 180)).all(axis=1))
    if covered.any():
        valid = points[covered]
        on_roads = roads.metres_off(valid) <= roads.reach_metres
        covered[covered] = on_roads & (metres_to_a_home(valid, homes) <= LONGEST_COMMUTE_METRES)
    return covered


def metres_to_a_home(points: Points, homes: Points) -> Floats:
    return np.asarray(KDTree(to_space(homes)).query(to_space(points))[0])


def stop_columns(table: Table) -> dict[str, str]:
    columns = match_headers(table.cells, HEADERS)
    has_place = "point" in columns or ("lat" in columns and "lon" in columns)
    missing = [part for part in ("name", *(() if has_place else ("lat", "lon"))) if part not in columns]
    if missing:
        raise InputError(
            f"{table.name} has no column for the stops' {' or '.join(missing)}. Its headers are: "
            f"{', '.join(table.cells.columns[:20])}. Head three columns name, lat and lon."
        )
    if table.cells.empty:
        raise InputError(f"{table.name} lists no stops. Give each a row below the headers.")
    return columns


STOPS_FILE = FileControl(
    "stops",
    "Permitted stops",
    "A table of the permitted stops: name, lat, lon",
    Path,
    unset="at riders' homes",
    columns_of=stop_columns,
)
