"""Curves and outlines on the town's plane."""

from collections.abc import Sequence
from random import Random

import numpy as np
from scipy.interpolate import CubicSpline
from shapely import LineString, Polygon, get_coordinates, get_parts
from shapely.geometry.base import BaseGeometry

XY = tuple[float, float]


def spline(points: Sequence[XY]) -> LineString:
    """A smooth line through the points; it closes smoothly if the last repeats the first."""
    along_m = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(points, axis=0).T))])
    curve = CubicSpline(along_m, points, bc_type="periodic" if points[0] == points[-1] else "natural")
    samples = curve(np.linspace(0, along_m[-1], int(along_m[-1] / 20) + 2))
    samples[-1] = points[-1]
    return LineString(samples).simplify(0.7)


def arc(start: XY, heading: float, length_m: float, *, turn: float, wiggle: float = 0.0) -> LineString:
    """A line that turns steadily through `turn` radians, with an S-bend of `wiggle` radians laid over it."""
    steps = int(length_m / 15) + 2
    share = (np.arange(steps) + 0.5) / steps
    headings = heading + turn * share + wiggle * np.sin(2 * np.pi * share)
    moves = np.column_stack([np.cos(headings), np.sin(headings)]) * length_m / steps
    return LineString(np.cumsum(np.vstack([start, moves]), axis=0)).simplify(0.7)


def blob(centre: XY, radius_m: float, rng: Random) -> Polygon:
    """A lumpy disc."""
    angles = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    radii_m = radius_m * (1 + sum(0.08 * np.sin(lobes * angles + rng.uniform(0, 2 * np.pi)) for lobes in (2, 3, 5)))
    return Polygon(np.column_stack([radii_m * np.cos(angles), radii_m * np.sin(angles)]) + centre)


def position_at(line: LineString, along_m: float) -> XY:
    point = line.interpolate(along_m)
    return point.x, point.y


def heading_at(line: LineString, along_m: float) -> float:
    """Direction of travel in radians, anticlockwise from east."""
    (x0, y0), (x1, y1) = position_at(line, max(along_m - 3, 0)), position_at(line, along_m + 3)
    return float(np.arctan2(y1 - y0, x1 - x0))


def overshoot(line: LineString) -> LineString:
    """Lengthen both ends by a metre, so that rounding cannot keep a street from the road it ends on."""
    if line.is_closed:
        return line
    points = get_coordinates(line)
    for end, inner in ((0, 1), (-1, -2)):
        outwards = points[end] - points[inner]
        points[end] += outwards / np.hypot(*outwards)
    return LineString(points)


def lines_in(geometry: BaseGeometry) -> list[LineString]:
    return [part for part in get_parts(geometry) if isinstance(part, LineString) and not part.is_empty]
