"""Quick measures of how well each vehicle suits a trip, from straight lines alone.

A new stop's pocket is the pair of scheduled stops between which its time falls. After the last stop it is open.
"""

import math
from typing import NamedTuple

from workbench.core.arrays import Bools, Floats
from workbench.core.optimise.kernels import inline_kernel, lean_kernel
from workbench.core.routing.stops import dropoff_of, pickup_of
from workbench.services.on_demand.schedules import NONE, FleetState, Stops

BUCKET_METRES = 200
BUCKETS = 250
USUAL_SECONDS_PER_METRE = 0.1
BOTH_INSIDE, PICKUP_INSIDE, BOTH_AFTER = 0.0, 0.5, 1.0
"""The reward of each case."""


class Pocket(NamedTuple):
    place: int
    seconds: int
    end: int
    """The stop that closes it, or NONE."""


class PathRatios(NamedTuple):
    """The old path over the new one in all closed pockets so far, by bucket of the new length."""

    total: Floats
    seen: Floats


@inline_kernel
def _metres(space: Floats, start: int, end: int) -> float:
    x, y, z = space[start, 0] - space[end, 0], space[start, 1] - space[end, 1], space[start, 2] - space[end, 2]
    return math.sqrt(x * x + y * y + z * z)


@inline_kernel
def _pocket(stops: Stops, start: Pocket, seconds: int) -> Pocket:
    place, begins, end = start
    while end != NONE and stops.seconds[end] <= seconds:
        place, begins, end = stops.place[end], stops.seconds[end], stops.following[end]
    return Pocket(place, begins, end)


@inline_kernel
def _pickup_pocket(fleet: FleetState, stops: Stops, vehicle: int, trip: int) -> Pocket:
    first = Pocket(fleet.place[vehicle], fleet.free_at[vehicle], fleet.next_stop[vehicle])
    return _pocket(stops, first, stops.seconds[pickup_of(trip)])


@inline_kernel
def _detour_and_room(stops: Stops, space: Floats, ratios: PathRatios, pocket: Pocket, stop: int) -> tuple[float, float]:
    is_open = pocket.end == NONE
    new = _metres(space, pocket.place, stops.place[stop])
    if not is_open:
        new += _metres(space, stops.place[stop], stops.place[pocket.end])
    bucket = min(int(new / BUCKET_METRES), BUCKETS - 1)
    if is_open:
        old = new * ratios.total[bucket] / max(ratios.seen[bucket], 1.0)
    else:
        old = _metres(space, pocket.place, stops.place[pocket.end])
        ratios.total[bucket] += old / max(new, 1.0)
        ratios.seen[bucket] += 1
    available = max(0, (stops.latest[stop] if is_open else stops.seconds[pocket.end]) - pocket.seconds)
    # Seconds per metre, squeezed into 0 to 1 so that one very short path cannot swamp the rest.
    return new - old, available / (available + USUAL_SECONDS_PER_METRE * new + 1)


@lean_kernel
def measure_fitness(
    fleet: FleetState, stops: Stops, space: Floats, ratios: PathRatios, trip: int, measures: Floats, busy: Bools
) -> None:
    """Fill in a row each for detour, room and reward, signed so that lower is better."""
    pickup, dropoff = pickup_of(trip), dropoff_of(trip)
    ride = int(_metres(space, stops.place[pickup], stops.place[dropoff]) * USUAL_SECONDS_PER_METRE)
    for vehicle in range(len(busy)):
        pocket = _pickup_pocket(fleet, stops, vehicle, trip)
        detour, room = _detour_and_room(stops, space, ratios, pocket, pickup)
        busy[vehicle], reward = pocket.end != NONE, BOTH_AFTER
        if busy[vehicle]:
            # No stop can come before the one for which the vehicle has already left.
            boards = max(stops.seconds[pickup], fleet.free_at[vehicle])
            pocket = _pocket(stops, pocket, boards + ride)
            more_detour, later_room = _detour_and_room(stops, space, ratios, pocket, dropoff)
            detour, room = detour + more_detour, min(room, later_room)
            reward = PICKUP_INSIDE if pocket.end == NONE else BOTH_INSIDE
        measures[0, vehicle], measures[1, vehicle], measures[2, vehicle] = detour, -room, -reward


@lean_kernel
def measure_direction(
    fleet: FleetState, stops: Stops, space: Floats, trip: int, unlikeness: Floats, busy: Bools
) -> None:
    """Fill in minus the cosine between the trip and each vehicle's course at the pickup time; 0 where it has none."""
    origin, destination = stops.place[pickup_of(trip)], stops.place[dropoff_of(trip)]
    for vehicle in range(len(busy)):
        start, _, stop = _pickup_pocket(fleet, stops, vehicle, trip)
        busy[vehicle] = stop != NONE
        end, along = stops.place[stop] if busy[vehicle] else start, 0.0
        for axis in range(3):
            along += (space[end, axis] - space[start, axis]) * (space[destination, axis] - space[origin, axis])
        unlikeness[vehicle] = -along / max(_metres(space, start, end) * _metres(space, origin, destination), 1.0)
