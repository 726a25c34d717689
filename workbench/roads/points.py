"""Checks on coordinates and numbers that every source of travel times shares."""

from numbers import Real

import numpy as np

from workbench.core.arrays import Points
from workbench.core.errors import InputError


def on_the_globe(points: Points) -> bool:
    return points.ndim == 2 and points.shape[1] == 2 and bool((np.abs(points) <= (90, 180)).all())


def as_points(points: Points) -> Points:
    """Accept any finite pairs, so that a swapped latitude and longitude can still be measured."""
    problem = InputError("Points must be pairs of latitude and longitude in degrees, with none missing.")
    try:
        array = np.array(points, np.float64)
    except (TypeError, ValueError):
        raise problem from None
    if array.size == 0:
        return np.empty((0, 2))
    if array.ndim != 2 or array.shape[1] != 2 or not np.isfinite(array).all():
        raise problem
    return array


def check_range(label: str, value: object, lowest: float, highest: float) -> None:
    if not isinstance(value, Real) or not lowest <= float(value) <= highest:
        raise InputError(f"{label} is {value!r}. Give a number from {lowest:g} to {highest:g}.")
