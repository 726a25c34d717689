"""Find the runs whose riders' prices exceed the fall in potential, and lower the prices until there are none.

Each trip in turn is the first pickup of a depth-first search: more pickups, then the drop-offs in every order. Ride
limits are tested without waiting. That lets a few impossible runs through, which can only lower the bound. Prices and
potentials are whole numbers, so that no rounding error can enter the proof.
"""

from typing import Any, NamedTuple

import numpy as np

from workbench.core.arrays import Ints
from workbench.core.optimise.kernels import inline_kernel, lean_kernel
from workbench.core.optimise.progress import Budget
from workbench.core.routing.stops import stop_count
from workbench.core.rules import MOST_SEATS
from workbench.services.fleet.rush.hour import RushHour

ONE_VEHICLE = 100_000_000
"""The most that a potential or a price can be."""
EVERY_BRANCH = 1_000_000
WORK_A_CALL = 10_000_000
MOST_WORK_A_TRIP = 20_000_000
"""A trip whose search takes more steps than this gets no price."""
SECONDS_A_STEP = 32
"""Comparing the potentials of so many seconds counts as one step."""
SECONDS_A_FALL = 8
NOBODY = -1
TRIED = -(2**62)
RUN = np.dtype(
    [
        *((name, np.int64) for name in ("excess", "start", "end", "zone")),
        *((name, np.int64, MOST_SEATS) for name in ("riders", "dropped")),
    ]
)
"""`zone` is where it ends. `riders` and `dropped` are in the order of pickups and of drop-offs, padded with NOBODY."""
VISIT = np.dtype(
    [(name, np.int64) for name in ("trip", "elapsed", "earliest", "latest_start", "value", "choices", "tried")]
)
"""A stop of the run so far. `elapsed` counts from the first pickup, without waiting. `value` sums the prices."""
FoundRun = Any
Visit = Any


class Potentials(NamedTuple):
    """By zone and second."""

    at: Ints
    onward: Ints
    """The highest potential that can be reached from there and then."""


class RunSearch(NamedTuple):
    path: np.ndarray
    """Of VISIT."""
    candidates: Ints
    """By position, the trips that could be picked up after it."""
    promise: Ints
    """For each candidate, the most excess that a run could have if it ended with them."""
    before: Ints
    """By start time, the potential that a vehicle has when it sets off for the first pickup."""
    least_fall: Ints
    """By the run's length, in steps of SECONDS_A_FALL."""
    work: Ints
    """The steps taken for the present trip."""
    most_work: int
    work_a_call: int


def lower_prices(
    hour: RushHour, potential: Ints, prices: Ints, order: Ints, breadth: int, budget: Budget
) -> np.ndarray:
    """Lower `prices` in place, and return the run that lowered each. `potential` is by zone and second.

    The trips in `order` are searched as first pickups, and a proof needs them all. Only the `breadth` most promising
    pickups are tried after each. With EVERY_BRANCH, no run of trips that still have a price is left with an excess.
    That holds even if time runs out, as the trips not yet searched lose their prices.
    """
    count = len(prices)
    potentials = Potentials(at=potential, onward=_onward(hour, potential))
    search = RunSearch(
        path=np.zeros(stop_count(MOST_SEATS), VISIT),
        candidates=np.zeros((MOST_SEATS, count), np.int64),
        promise=np.zeros((MOST_SEATS, count), np.int64),
        before=np.zeros(potential.shape[1], np.int32),
        least_fall=np.zeros(_longest_run(hour) // SECONDS_A_FALL + 1, np.int64),
        work=np.zeros(1, np.int64),
        most_work=MOST_WORK_A_TRIP,
        work_a_call=WORK_A_CALL,
    )
    runs, done = np.zeros(count, RUN), 0
    while done < len(order) and not budget.spent:
        done += _lower_some(hour, potentials, prices, order[done:], breadth, search, runs)
    prices[order[done:]] = 0
    return runs[runs["excess"] > 0]


def seconds_needed(hour: RushHour) -> int:
    """How long a table of potentials must be."""
    return int(hour.latest_dropoff.max()) + _longest_run(hour) + 1


def _longest_run(hour: RushHour) -> int:
    """No length that the search looks up is greater."""
    return int(hour.longest_ride.max()) + stop_count(hour.seats) * hour.least_delay


def _onward(hour: RushHour, potential: Ints) -> Ints:
    onward = potential.copy()
    for (here, there), seconds in np.ndenumerate(hour.between_zones.clip(max=potential.shape[1] - 1)):
        soon, late = np.split(onward[here], [potential.shape[1] - seconds])
        np.maximum(soon, potential[there, seconds:], out=soon)
        np.maximum(late, potential[there, -1], out=late)
    return onward


@lean_kernel
def _lower_some(
    hour: RushHour, potentials: Potentials, prices: Ints, order: Ints, breadth: int, search: RunSearch, runs: np.ndarray
) -> int:
    """Return how many trips of `order` were done."""
    work = 0
    for done, first in enumerate(order):
        if work > search.work_a_call:
            return done
        if prices[first] > 0:
            search.work[0] = 0
            _tabulate_falls(hour, potentials, first, search)
            finished = _search_pickups(hour, potentials, prices, first, breadth, search, runs[first])
            prices[first] = max(0, prices[first] - runs[first].excess) if finished else 0
            work += search.work[0] + len(prices)
    return len(order)


@inline_kernel
def _tabulate_falls(hour: RushHour, potentials: Potentials, first: int, search: RunSearch) -> None:
    opens, closes = hour.earliest_pickup[first], hour.latest_pickup[first]
    before = search.before[opens : closes + 1]
    for second in range(len(before)):
        before[second] = ONE_VEHICLE
    for zone in range(len(potentials.at)):
        earlier = potentials.at[zone, opens - hour.approach[first, zone] :]
        for second in range(len(before)):
            before[second] = min(before[second], earlier[second])
    onward = potentials.onward[hour.zone[first]]
    longest = hour.longest_ride[first] + stop_count(hour.seats) * hour.least_delay
    for step in range(hour.gaps[hour.home[first], hour.site[first]] // SECONDS_A_FALL, longest // SECONDS_A_FALL + 1):
        search.least_fall[step] = _least_difference(before, onward[opens + step * SECONDS_A_FALL :])
        search.work[0] += len(before) // SECONDS_A_STEP


@inline_kernel
def _least_difference(before: Ints, after: Ints) -> np.int32:
    least = np.int32(ONE_VEHICLE)
    for second in range(len(before)):  # kept in 32 bits, so that it compiles to wide vector instructions
        least = min(least, np.int32(before[second] - after[second]))
    return least


@inline_kernel
def _search_pickups(
    hour: RushHour, potentials: Potentials, prices: Ints, first: int, breadth: int, search: RunSearch, best: FoundRun
) -> bool:
    """Make `best` the run from this first pickup with the most excess. Was the search finished?"""
    path, last, is_new = search.path, 0, True
    path[0].trip, path[0].elapsed, path[0].value = first, 0, prices[first]
    path[0].earliest, path[0].latest_start = hour.earliest_pickup[first], hour.latest_pickup[first]
    while last >= 0 and search.work[0] < search.most_work:
        visit = path[last]
        if is_new:
            _search_dropoffs(hour, potentials, last + 1, search, best)
            visit.choices = visit.tried = 0
            if last + 1 < hour.seats:
                _list_candidates(hour, prices, last, search, best.excess)
        choice, promise = NOBODY, TRIED
        for index in range(visit.choices if visit.tried < breadth else 0):
            if search.promise[last, index] > promise:
                choice, promise = index, search.promise[last, index]
        search.work[0] += visit.choices
        is_new = promise > best.excess
        if not is_new:
            last -= 1
            continue
        trip = search.candidates[last, choice]
        search.promise[last, choice] = TRIED
        visit.tried += 1
        last += 1
        gap = hour.gaps[hour.home[visit.trip], hour.home[trip]]
        _follow(visit, path[last], trip, gap, hour.earliest_pickup[trip], hour.latest_pickup[trip])
        path[last].value = visit.value + prices[trip]
    return last < 0


@inline_kernel
def _follow(visit: Visit, following: Visit, trip: int, gap: int, earliest: int, latest: int) -> None:
    following.trip, following.elapsed = trip, visit.elapsed + gap
    following.earliest = max(earliest, visit.earliest + gap)
    following.latest_start = min(visit.latest_start, latest - following.elapsed)


@inline_kernel
def _list_candidates(hour: RushHour, prices: Ints, last: int, search: RunSearch, to_beat: int) -> None:
    """Without shortcuts, whoever cannot be picked up next cannot be picked up later either."""
    path, visit, dearest = search.path, search.path[last], 0
    offered, site = path[last - 1].choices if last else len(prices), hour.site[path[0].trip]
    search.work[0] += offered
    for index in range(offered):
        trip = search.candidates[last - 1, index] if last else index
        if trip != visit.trip and prices[trip] > 0 and _may_pick_up(hour, path, last, trip):
            search.candidates[last, visit.choices] = trip
            visit.choices += 1
            dearest = max(dearest, prices[trip])
    for index in range(visit.choices):
        trip, promise = search.candidates[last, index], TRIED
        home = hour.home[trip]
        length = visit.elapsed + hour.gaps[hour.home[visit.trip], home] + hour.gaps[home, site]
        for more in range(hour.seats - last - 1):
            delay = (last + 1 + stop_count(more)) * hour.least_delay
            promise = max(promise, more * dearest - search.least_fall[(length + delay) // SECONDS_A_FALL])
        search.promise[last, index] = visit.value + prices[trip] + promise


@inline_kernel
def _may_pick_up(hour: RushHour, path: np.ndarray, last: int, trip: int) -> bool:
    visit, home = path[last], hour.home[trip]
    gap = hour.gaps[hour.home[visit.trip], home]
    time = max(hour.earliest_pickup[trip], visit.earliest + gap)
    if time > hour.latest_pickup[trip]:
        return False
    for position in range(last + 1):  # noqa: SIM110 (kernels have no generators)
        if not _may_drop_off(hour, path[position], home, visit.elapsed + gap, time):
            return False
    return True


@inline_kernel
def _may_drop_off(hour: RushHour, pickup: Visit, place: int, elapsed: int, time: int) -> bool:
    """Could the rider of this pickup still arrive, after a stop at this place?"""
    gap = hour.gaps[place, hour.site[pickup.trip]]
    return (
        elapsed + gap - pickup.elapsed <= hour.longest_ride[pickup.trip]
        and time + gap <= hour.latest_dropoff[pickup.trip]
    )


@inline_kernel
def _search_dropoffs(hour: RushHour, potentials: Potentials, riders: int, search: RunSearch, best: FoundRun) -> None:
    """Try each order of drop-offs after the path's pickups. A drop-off's `tried` is the position of its pickup."""
    path, value = search.path, search.path[riders - 1].value
    position, aboard = riders, (1 << riders) - 1
    path[position].tried = NOBODY
    while position >= riders and search.work[0] < search.most_work:
        visit, previous = path[position], path[position - 1]
        visit.tried += 1
        if visit.tried == riders:
            position -= 1
            if position >= riders:
                aboard |= 1 << path[position].tried
            continue
        if not aboard & 1 << visit.tried:
            continue
        search.work[0] += riders
        trip, others = path[visit.tried].trip, aboard ^ 1 << visit.tried
        place = hour.home[previous.trip] if position == riders else hour.site[previous.trip]
        gap = hour.gaps[place, hour.site[trip]]
        _follow(previous, visit, trip, gap, hour.earliest_dropoff[trip], hour.latest_dropoff[trip])
        possible = _may_drop_off(hour, path[visit.tried], place, previous.elapsed, previous.earliest)
        for other in range(riders):
            if possible and others & 1 << other:
                possible = _may_drop_off(hour, path[other], hour.site[trip], visit.elapsed, visit.earliest)
        if not possible:
            continue
        # Nothing is gained by starting so early that the vehicle must wait.
        start = min(visit.earliest - visit.elapsed, visit.latest_start)
        before = search.before[start : visit.latest_start + 1]
        delay = (stop_count(riders) - 1 - position) * hour.least_delay
        after = (potentials.onward if others else potentials.at)[hour.zone[trip], visit.earliest + delay :]
        fall = _least_difference(before, after)
        search.work[0] += len(before) // SECONDS_A_STEP
        if value - fall <= best.excess:
            continue
        if others:
            position, aboard = position + 1, others
            path[position].tried = NOBODY
            continue
        later = 0
        while before[later] - after[later] > fall:
            later += 1
        best.excess, best.start, best.end, best.zone = (
            value - fall,
            start + later,
            visit.earliest + later,
            hour.zone[trip],
        )
        for seat in range(MOST_SEATS):
            best.riders[seat] = path[seat].trip if seat < riders else NOBODY
            best.dropped[seat] = path[riders + seat].trip if seat < riders else NOBODY
