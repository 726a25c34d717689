"""The lines that a plan draws."""

from weakref import WeakKeyDictionary

import numpy as np

from workbench.core.arrays import Points
from workbench.core.plan import Plan
from workbench.core.travel import StreetPath

_PATHS: WeakKeyDictionary[Plan, list[StreetPath]] = WeakKeyDictionary()


def leg_paths(plan: Plan) -> list[StreetPath]:
    """Return the way into each row of `plan.stops`; for the first stop of a route, just its place."""
    if plan not in _PATHS:
        stops = plan.stops
        places = stops["place"].to_numpy()
        _PATHS[plan] = plan.problem.travel.paths(np.where(stops["stop"] > 1, np.roll(places, 1), places), places)
    return _PATHS[plan]


def route_lines(plan: Plan) -> dict[tuple[int, str], Points]:
    """Return the line of each (car, direction)."""
    paths, lines = leg_paths(plan), {}
    for (car, direction), rows in plan.stops.groupby(["car", "direction"]).indices.items():
        points = np.concatenate([paths[row].points for row in rows])
        moved = np.r_[True, np.diff(points, axis=0).any(axis=1)]
        lines[int(car), direction] = points[moved] if moved.sum() > 1 else points[[0, -1]]
    return lines


def packed(points: Points) -> list[int]:
    """Pack a line as steps of about a metre, latitude and longitude in turn, which keeps pages small."""
    return np.diff(np.rint(points * 1e5), axis=0, prepend=0).astype(np.int64).ravel().tolist()
