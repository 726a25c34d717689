"""The state of the weighted covering search, which looks for a plan with fewer cars.

With one car fewer than the best plan, some trips are uncovered. A step covers one of them if that is worth the weight
of those it pushes out: in a car on the road, or in a new one, for which the least useful is dropped. A trip grows
heavier while it is uncovered. Weights start from the Lagrangian prices, under which all good cars weigh about 1, and
fade back to them.

A car's route in one direction is named by its driver's trip, which the code calls `car`.
"""

from typing import Any, NamedTuple

import numpy as np

from workbench.core.arrays import Bools, Floats, Ints
from workbench.core.optimise.kernels import inline_kernel, lean_kernel
from workbench.core.optimise.random_stream import RandomStream, new_stream, random_below

PROHIBITIVE = 1e9
NOISE = 1e-4
"""Breaks ties at random."""
TABU_STEPS = 3
LONG_AGO = -1000
DRIVERS_TRIED = 100
KEPT_ON_FADING = 0.7

COUNTERS = np.dtype(
    [
        ("step", np.int64),
        ("cars", np.int64),  # on the road now
        ("target_cars", np.int64),
        ("fewest_cars", np.int64),  # that have covered every trip
        ("cars_dropped_at_once", np.int64),
        ("uncovered", np.int64),
        ("added_weight", np.float64),  # and not yet faded
    ]
)


class CoverState(NamedTuple):
    """A trip may be on several routes, which leaves any one of them free to drop it. Trip 2n pads routes."""

    counters: Any
    """A record of COUNTERS, which kernels change in place."""
    cover_count: Ints
    """By trip: on how many routes it is."""
    covered_by: Ints
    """The exclusive-or of those routes' driver trips: the very one, when there is only one."""
    weight: Floats
    uncovered_weight: Floats
    """The weight while the trip is uncovered, and otherwise 0."""
    base_weight: Floats
    """What the weight fades back to."""
    loss_if_dropped: Floats
    """By driver trip: the weight that only its route covers, less that route's penalty."""
    uncovered: Ints
    """The first `counters.uncovered` entries are the uncovered trips."""
    uncovered_slot: Ints
    """By trip: its place in `uncovered`."""
    drivers: Ints
    """The first `counters.cars` entries are the commuters who drive."""
    switched_at: Ints
    """By commuter: the step at which they last began or ceased to drive."""
    stream: RandomStream


def new_cover(driving: Bools, *seeds: int) -> CoverState:
    """Every trip is uncovered, until the routes of these drivers are entered."""
    count, trips = len(driving), 2 * len(driving)
    counters = np.zeros(1, COUNTERS).view(np.recarray)[0]
    counters.cars = driving.sum()
    counters.uncovered = trips
    counters.cars_dropped_at_once = 1
    return CoverState(
        counters=counters,
        cover_count=np.zeros(trips + 1, np.int32),
        covered_by=np.zeros(trips + 1, np.int32),
        weight=np.zeros(trips + 1),
        uncovered_weight=np.zeros(trips + 1),
        base_weight=np.zeros(trips + 1),
        loss_if_dropped=np.zeros(trips + 1),
        uncovered=np.arange(trips),
        uncovered_slot=np.arange(trips),
        drivers=np.argsort(~driving, kind="stable"),
        switched_at=np.full(count, LONG_AGO),
        stream=new_stream(*seeds),
    )


def set_base_weights(state: CoverState, base_weight: Floats) -> None:
    """Change the base weights, keeping what the search has added to them."""
    change = np.append(base_weight, 0) - state.base_weight
    state.base_weight[:] += change
    state.weight[:] += change
    state.uncovered_weight[:] = np.where(state.cover_count == 0, state.weight, 0)
    once = state.cover_count == 1
    state.loss_if_dropped[:] += np.bincount(state.covered_by[once], change[once], len(change))


@inline_kernel
def cover(state: CoverState, car: int, trip: int) -> None:
    if state.cover_count[trip] == 0:
        state.loss_if_dropped[car] += state.weight[trip]
        state.uncovered_weight[trip] = 0.0
        state.counters.uncovered -= 1
        last, slot = state.uncovered[state.counters.uncovered], state.uncovered_slot[trip]
        state.uncovered[slot] = last
        state.uncovered_slot[last] = slot
    elif state.cover_count[trip] == 1:
        state.loss_if_dropped[state.covered_by[trip]] -= state.weight[trip]
    state.cover_count[trip] += 1
    state.covered_by[trip] ^= car


@inline_kernel
def uncover(state: CoverState, car: int, trip: int) -> None:
    state.cover_count[trip] -= 1
    state.covered_by[trip] ^= car
    if state.cover_count[trip] == 0:
        state.loss_if_dropped[car] -= state.weight[trip]
        state.uncovered_weight[trip] = state.weight[trip]
        state.uncovered[state.counters.uncovered] = trip
        state.uncovered_slot[trip] = state.counters.uncovered
        state.counters.uncovered += 1
    elif state.cover_count[trip] == 1:
        state.loss_if_dropped[state.covered_by[trip]] += state.weight[trip]


@inline_kernel
def is_tabu(state: CoverState, changed_at: int) -> bool:
    """Is it too soon to undo a change made at this step?"""
    return state.counters.step - changed_at <= TABU_STEPS


@inline_kernel
def add_driver(state: CoverState, person: int) -> None:
    state.drivers[state.counters.cars] = person
    state.switched_at[person] = state.counters.step
    state.counters.cars += 1


@inline_kernel
def least_useful(state: CoverState, driver_penalty: Floats, sample: int) -> tuple[int, float]:
    """Return the slot in `drivers` of the car, of a sample, that would be missed least, and by how much."""
    cars, count = state.counters.cars, len(state.drivers)
    best_slot, least_loss = random_below(state.stream, cars), PROHIBITIVE
    for turn in range(min(sample, cars)):
        slot = turn if cars <= sample else random_below(state.stream, cars)
        person = state.drivers[slot]
        loss = state.loss_if_dropped[person] + state.loss_if_dropped[person + count] - driver_penalty[person]
        if loss < least_loss and not is_tabu(state, state.switched_at[person]):
            best_slot, least_loss = slot, loss
    return best_slot, least_loss


@inline_kernel
def drop_least_useful(state: CoverState, driver_penalty: Floats) -> int:
    """Return the driver, whose routes the caller must take off the road."""
    slot = least_useful(state, driver_penalty, DRIVERS_TRIED)[0]
    person = state.drivers[slot]
    state.counters.cars -= 1
    state.drivers[slot] = state.drivers[state.counters.cars]
    state.switched_at[person] = state.counters.step
    return person


@inline_kernel
def raise_uncovered_weights(state: CoverState, increment: float, fade_above: float) -> None:
    counters = state.counters
    for trip in state.uncovered[: counters.uncovered]:
        state.weight[trip] += increment
        state.uncovered_weight[trip] += increment
    counters.added_weight += increment * counters.uncovered
    if counters.added_weight > fade_above * counters.cars:
        _fade(state)


@lean_kernel
def _fade(state: CoverState) -> None:
    """Move every weight part of the way back to its base, so that old difficulties are forgotten."""
    state.counters.added_weight *= KEPT_ON_FADING
    for trip in range(len(state.uncovered)):
        change = (1 - KEPT_ON_FADING) * (state.base_weight[trip] - state.weight[trip])
        state.weight[trip] += change
        if state.cover_count[trip] == 0:
            state.uncovered_weight[trip] += change
        elif state.cover_count[trip] == 1:
            state.loss_if_dropped[state.covered_by[trip]] += change
