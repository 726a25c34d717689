"""The timetables that stay closest to what people were told."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from workbench.core.errors import InvalidPlanError
from workbench.services.matching.timing import Stop, Times, Timing


class Wish(NamedTuple):
    """One trip's times at the door, and the cost of moving either by a second."""

    sets_off: int
    arrives: int
    weight: int

    def time_of(self, stop: Stop) -> int:
        return self.sets_off + stop.walk if stop.boards else self.arrives - stop.walk


class Change(NamedTuple):
    cost: int
    """Of the moves, with the seconds on foot."""
    times: Times


def least_changes(timings: Sequence[Timing], wishes: Mapping[int, Wish]) -> list[Change]:
    """Solve one linear program for all these feasible alternatives. Its rows are differences, so times are whole."""
    from scipy.optimize import linprog  # slow to import

    stops = [(number, stop) for number, timing in enumerate(timings) for stop in timing.lower]
    if not stops:
        return []
    column = {key: position for position, key in enumerate(stops)}
    links = [
        (column[n, one], column[n, other], gap) for n, each in enumerate(timings) for one, other, gap in each.links
    ]
    before, after, gaps = np.array(links).T
    wanted = np.array([wishes[stop.trip].time_of(stop) for _, stop in stops])
    weights = np.array([0 if stop.transfer else wishes[stop.trip].weight for _, stop in stops])
    lower, upper = np.array([(timings[n].lower[stop], timings[n].upper[stop]) for n, stop in stops]).T - wanted
    # A time is the wanted one, plus a delay, less an advance.
    each = sparse.eye_array(len(stops), format="csr")
    moves = each[before] - each[after]
    result = linprog(
        np.tile(weights, 2),
        A_ub=sparse.hstack([moves, -moves]),
        b_ub=wanted[after] - wanted[before] - gaps,
        bounds=np.column_stack([np.concatenate([lower, -upper]), np.concatenate([upper, -lower])]).clip(0),
        method="highs-ds",
    )
    if not result.success:
        raise InvalidPlanError(f"A chosen route has no timetable: {result.message}")
    moved = np.rint(np.subtract(*result.x.reshape(2, -1))).astype(np.int64)
    costs = np.bincount([n for n, _ in stops], weights * np.abs(moved) + [stop.walk for _, stop in stops])
    times = (wanted + moved).tolist()
    return [
        Change(round(cost), {stop: times[column[n, stop]] for stop in timings[n].lower}) for n, cost in enumerate(costs)
    ]
