"""Stops, and the times that keep a set of least gaps between them."""

from collections.abc import Sequence
from typing import NamedTuple


class Stop(NamedTuple):
    trip: int
    car: int
    """The trip of its driver."""
    place: int
    boards: bool
    walk: int = 0
    """Seconds on foot before boarding, or after leaving the last car."""
    transfer: bool = False
    own_stop: int = 0
    """From 1, which of the driver's own stops this is. Nobody boards or alights at those."""

    @property
    def alights(self) -> bool:
        return not (self.boards or self.own_stop)


Itinerary = tuple[Stop, ...]
"""One trip's stops: boarding and alighting, for each of its cars."""
Route = tuple[Stop, ...]
"""One car's stops, as driven. The first and the last are the driver's."""
Link = tuple[Stop, Stop, int]
"""The second stop is at least so many seconds after the first. A negative gap limits how much earlier it is."""
Times = dict[Stop, int]


class TimeConstraints(NamedTuple):
    lower: Times
    upper: Times
    links: list[Link]


def earliest_times(lower: Times, upper: Times, links: Sequence[Link]) -> Times | None:
    """Return the earliest times that keep the bounds and the links, if any do."""
    times = dict(lower)
    if any(time > upper[stop] for stop, time in times.items()):
        return None
    for _ in range(len(times) + 1):
        settled = True
        for before, after, gap in links:
            if (time := times[before] + gap) > times[after]:
                if time > upper[after]:
                    return None
                times[after], settled = time, False
        if settled:
            return times
    return None


def nearest_times(targets: Times, lower: Times, upper: Times, links: Sequence[Link]) -> Times:
    """Return times that are before their targets only where they must be, and otherwise as little after as can be."""
    backwards = [(after, before, gap) for before, after, gap in reversed(links)]
    mirrored = earliest_times(_negated(upper), _negated(lower), backwards)
    assert mirrored is not None
    raised = {stop: max(time, min(targets.get(stop, time), -mirrored[stop])) for stop, time in lower.items()}
    times = earliest_times(raised, upper, links)
    assert times is not None
    return times


def _negated(times: Times) -> Times:
    return {stop: -time for stop, time in times.items()}
