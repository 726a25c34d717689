"""Group riders into shifts, and give each shift the one form that every method solves.

In that form node 0 is the workplace and node i is the shift's ith rider, so a stop with many riders can be split
between runs. A run is a list of riders, counted from the workplace outwards: as driven on the way home, and backwards
on the way to work. The leg from its last rider to node 0 is the empty part, by way of any depot.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Ints, Points
from workbench.core.errors import InputError
from workbench.core.peoples_rules import own_limit
from workbench.core.problem import Problem
from workbench.core.routing.legs import UNREACHABLE
from workbench.core.routing.windows import longest_rides, work_windows
from workbench.core.rules import RideRules
from workbench.services.shuttle.boarding import Boarding
from workbench.services.shuttle.options import LONGEST_RUN, ShuttleOptions
from workbench.services.shuttle.stops import gather

MOST_RIDERS = 1000
"""A larger shift is cut into sectors, because its tables grow with the square."""
Riders = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Shift:
    outbound: bool
    time: int
    """When alighting or boarding begins at the workplace."""
    people: Ints
    """By rider, as are the next four: node i has entry i - 1."""
    wanted: Ints
    earliest: Ints
    latest: Ints
    walk_seconds: Ints
    places: Ints
    """By node, as are `bases` and `base_seconds`."""
    bases: Ints
    """Where a run that reaches out to this node begins and ends."""
    base_seconds: Ints
    """How much of that run lies between its base and `time`, on the side that has no riders."""
    metres: Ints
    seconds: Ints
    """With stop times."""
    ride_limits: Ints
    """By node: the most seconds from boarding to alighting."""

    def __len__(self) -> int:
        return len(self.people)


class TimedRun(NamedTuple):
    shift: Shift
    riders: Riders
    vehicle: int
    time: int
    """At the workplace."""


def length_of(legs: Ints, riders: Sequence[int]) -> int:
    return int(legs[[0, *riders], [*riders, 0]].sum())


def ride_limit(options: ShuttleOptions, rules: RideRules) -> int:
    """The most seconds from boarding to alighting. Even with no limit, it rules out legs that cannot be driven."""
    minutes = options.longest_ride_min
    return UNREACHABLE - 1 if minutes is None else round(minutes * 60) + rules.stop_seconds


def longest_trips(problem: Problem, options: ShuttleOptions, rules: RideRules) -> Ints:
    """By direction and person: the most seconds from door to door that their own detour limit, or the rule, allows."""
    detour_pct = own_limit(
        problem.commuters.table, "own_detour_pct", rules.detour_pct if options.keep_detour else np.nan
    )
    longest = longest_rides(problem.direct()[0], rules, np.nan_to_num(detour_pct))
    return np.where(np.isnan(detour_pct), 2 * UNREACHABLE, longest).reshape(2, -1)


def make_shifts(
    problem: Problem, rules: RideRules, options: ShuttleOptions, riding: Ints, boarding: Boarding
) -> list[Shift]:
    """Return the shifts of these people in order of time."""
    commuters, shifts = problem.commuters, []
    homes, works = commuters.homes, problem.work_places
    shift_min = own_limit(commuters.table, "own_shift_min", rules.delta_min)
    opens, closes = (times.reshape(2, -1) for times in work_windows(commuters, rules, shift_min))
    most_aboard, longest = ride_limit(options, rules), longest_trips(problem, options, rules)
    for outbound, wanted in ((False, commuters.arrivals), (True, commuters.departures)):
        earliest, latest = opens[int(outbound)], closes[int(outbound)]
        for work in np.unique(works[riding]):
            for together in _by_hours(riding[works[riding] == work], earliest, latest):
                time = int(np.clip(np.median(wanted[together]), earliest[together].max(), latest[together].min()))
                for people in _sectors(together, homes, problem.travel.places[work]):
                    from_work = partial(_metres_from, problem, work, outbound)
                    stops, walk = gather(boarding, people, problem.home_places[people], from_work)
                    shift = Shift(
                        outbound=outbound,
                        time=time,
                        people=people,
                        wanted=wanted[people],
                        earliest=earliest[people],
                        latest=latest[people],
                        walk_seconds=walk,
                        ride_limits=np.append(0, np.minimum(most_aboard, longest[int(outbound), people] - walk)),
                        **_tables(problem, rules, options, np.append(work, stops), boarding.depots, outbound),
                    )
                    shifts.append(shift)
    return sorted(shifts, key=lambda shift: shift.time)


def _by_hours(people: Ints, earliest: Ints, latest: Ints) -> Iterator[Ints]:
    """Make the fewest groups whose windows all share a moment."""
    while len(people):
        joins = earliest[people] <= latest[people].min()
        yield people[joins]
        people = people[~joins]


def _sectors(people: Ints, homes: Points, work: Points) -> list[Ints]:
    if len(people) <= MOST_RIDERS:
        return [people]
    bearings = np.arctan2(*(homes[people] - work).T)
    return np.array_split(people[np.argsort(bearings)], -(-len(people) // MOST_RIDERS))


def _legs(problem: Problem, starts: Ints, ends: Ints, forwards: bool) -> list[Ints]:
    """Return the tables of seconds and of metres, for driving each leg forwards or backwards."""
    pairs = (starts.repeat(len(ends)), np.tile(ends, len(starts)))
    return [leg.reshape(len(starts), -1) for leg in problem.travel.measure(*(pairs if forwards else pairs[::-1]))]


def _metres_from(problem: Problem, work: int, outbound: bool, places: Ints) -> Ints:
    return np.asarray(_legs(problem, np.array([work]), places, outbound)[1][0])


def _tables(
    problem: Problem, rules: RideRules, options: ShuttleOptions, places: Ints, depots: Ints, outbound: bool
) -> dict[str, Ints]:
    """Return the fields of a `Shift` that are by node."""
    seconds, metres = _legs(problem, places, places, outbound)
    new_stop = places[:, None] != places
    new_stop[0, 1:] = True
    seconds += rules.stop_seconds * new_stop

    depots = depots if len(depots) else places[:1]
    out_seconds, out_metres = _legs(problem, places, depots, outbound)
    on_seconds, on_metres = (leg[:, 0] for leg in _legs(problem, depots, places[:1], outbound))
    empty_seconds, empty_metres = out_seconds + on_seconds, out_metres + on_metres
    if options.objective == LONGEST_RUN:
        depot = np.full(len(places), empty_seconds[0].argmin())
    else:
        depot = np.where(empty_seconds < UNREACHABLE, empty_metres, np.inf).argmin(axis=1)
    nodes = np.arange(len(places))
    seconds[1:, 0], metres[1:, 0] = empty_seconds[nodes, depot][1:] + rules.stop_seconds, empty_metres[nodes, depot][1:]
    if seconds[:, 0].max() >= UNREACHABLE:
        raise InputError("The travel times hold no way between a depot and some stop. Add it, or move the depot.")
    base_seconds = on_seconds[depot] + (0 if outbound else rules.stop_seconds)
    return {
        "places": places.astype(np.int64),
        "bases": depots[depot].astype(np.int64),
        "base_seconds": base_seconds,
        "metres": metres,
        "seconds": seconds,
    }
