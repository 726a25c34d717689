"""Where two streets meet."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from workbench.core.addresses import Match
from workbench.core.geo import metres_between
from workbench.geocode.features import Point, middle
from workbench.geocode.streets import Street

_ROUNDABOUT_METRES = 40
_ONE_JUNCTION_METRES = 120


def junction(firsts: Sequence[Street], seconds: Sequence[Street]) -> Match | None:
    pairs = [(a, b) for a, b in product(firsts, seconds) if a.name != b.name and a.course and b.course]
    meetings = {point: (a, b) for a, b in pairs for point in sorted(set(a.course) & set(b.course))}
    meetings = meetings or {point: (a, b) for a, b in pairs for point in _near_miss(a, b)}
    if not meetings:
        return None
    point, radius = middle(list(meetings))
    first, second = meetings[point]
    matched = ", ".join(filter(None, (f"{first.name} & {second.name}", first.place)))
    doubtful = radius > _ONE_JUNCTION_METRES
    reason = "Streets with these names meet more than once. Give their full names and the town, or a house number."
    return Match(*point, "street", doubtful, matched, reason if doubtful else "")


def _near_miss(first: Street, second: Street) -> list[Point]:
    """Streets that meet at a roundabout share no point."""
    gaps = metres_between(np.array(first.course)[:, None], np.array(second.course)[None]).min(axis=1)
    return [first.course[gaps.argmin()]] if gaps.min() <= _ROUNDABOUT_METRES else []
