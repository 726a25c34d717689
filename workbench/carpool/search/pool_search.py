"""The steps of the weighted covering search: each puts one route in place of another.

The route is from a pool, or from `seat_swap.py`. `weighting.py` explains the weights, and keeps the state that the
steps change.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from workbench.carpool.area import Area
from workbench.carpool.bounds.prices import Prices
from workbench.carpool.routes.bits import flip
from workbench.carpool.routes.pairs import Pairs
from workbench.carpool.routes.pool import Columns, Pool, columns_of, joined, pool_of, solo_pool
from workbench.carpool.search.guide import Guide
from workbench.carpool.search.seat_swap import BEST, MOST_CARS_TRIED, NO_SWAP, NOBODY, Swap, Swaps, best_swap, new_swaps
from workbench.carpool.search.weighting import (
    LONG_AGO,
    NOISE,
    PROHIBITIVE,
    CoverState,
    add_driver,
    cover,
    drop_least_useful,
    is_tabu,
    least_useful,
    new_cover,
    raise_uncovered_weights,
    set_base_weights,
    uncover,
)
from workbench.core.arrays import Floats, Ints
from workbench.core.optimise.kernels import chunks, inline_kernel, kernel, lean_kernel
from workbench.core.optimise.random_stream import random_below, random_fraction
from workbench.core.routing.stops import (
    first_trip_same_way,
    is_outbound,
    is_pickup,
    opposite_trip,
    person_of,
    trip_for,
    trip_of,
)
from workbench.core.routing.windows import Route

ROUTES_TRIED = 200
SPELLS = 8
"""A run is cut into so many, after each of which it settles anew how many cars to drop at once."""
DRIVERS_SAMPLED = 20
"""To estimate what dropping a car would cost."""
RELIEF_SHARE = 0.1
"""Of a trip's weight: the worth of covering it a second time, which frees the car that has it."""
_signed: Any = np.int64


class SearchTuning(NamedTuple):
    weight_increment: float = 2e-4
    """What a step adds to the weight of an uncovered trip."""
    fade_above: float = 0.3
    """Weights fade when this much has been added for each car."""
    reduced_cost_share: float = 0.7
    """How much a reduced cost counts against a route or a driver."""
    drop_loss_share: float = 0.7
    """Below 1, this favours new drivers, whose routes usually make a neighbour's car less useful."""
    least_weight: float = 0.03
    """Added to every price."""
    cars_tried: int = 0
    """For a swap of seats."""
    pool_share: float = 1.0
    """Of the steps: those that consider routes from the pool."""


POOL_ONLY = SearchTuning()
SOME_SWAPS = SearchTuning(cars_tried=8, pool_share=0.5, reduced_cost_share=1.5, drop_loss_share=0.55, fade_above=0.1)
MOSTLY_SWAPS = SearchTuning(cars_tried=MOST_CARS_TRIED, pool_share=0.1)
"""The pool brings in new drivers, and its steps are quickest. Swaps fill the last seats."""
GUIDED = SearchTuning(weight_increment=4e-4, fade_above=0.5, reduced_cost_share=3.0)
"""Prices that count the cuts deserve more trust."""


class RouteChoices(NamedTuple):
    stops: Ints
    """By route. Each driver trip's first route is its own, which a swap of seats rewrites."""
    first_with: Ints
    """The routes that carry trip t are `routes_with[first_with[t] : first_with[t + 1]]`."""
    routes_with: Ints
    route_penalty: Floats
    driver_penalty: Floats
    """By commuter."""
    dropped_at: Ints
    """By route: the step at which it was last given up."""
    chosen: Ints
    """By driver trip: its route, or -1."""
    best: Ints
    """By driver trip: the stops of its route when every trip was last covered; -1 if it had none."""


class PoolSearch:
    """Starts from a plan's routes. Call `follow` before the first `run`."""

    def __init__(self, area: Area, pairs: Pairs, pool: Pool, routes: Sequence[Route], *seeds: int) -> None:
        self.tuning, self._area = POOL_ONLY, area
        driving = np.isin(np.arange(area.size), [area.driver(route) for route in routes])
        self._state = new_cover(driving, *seeds)
        self._swaps = new_swaps(area, pairs, driving)
        starting = self._load(pool_of(area, routes), pool)
        _choose_all(self._columns, self._choices, self._state, starting)

    def use_pool(self, pool: Pool) -> None:
        """Carry on with other routes to choose from. Call `follow` next."""
        chosen = self._choices.chosen
        self._state.loss_if_dropped[:-1] += np.where(chosen >= 0, self._choices.route_penalty[chosen], 0)
        starting = self._load(self.routes(), pool)
        self._choices.chosen[:] = starting

    @property
    def waiting(self) -> int:
        """How many trips are on no route now."""
        return int(self._state.counters.uncovered)

    def routes(self) -> Pool:
        """The routes on the road now."""
        return self._pool.take(self._choices.chosen[self._choices.chosen >= 0])

    def follow(self, prices: Prices) -> None:
        """Take the base weights from these prices, and the penalties from their reduced costs."""
        self._weigh(prices, *prices.reduced_costs(self._columns))

    def follow_guide(self, guide: Guide) -> None:
        """As `follow`, for a search whose pool is the guide's. Other routes count as no better than its worst."""
        by_route = np.where(self._pool_rows >= 0, guide.by_route[self._pool_rows.clip(0)], guide.by_route.max())
        self.tuning = GUIDED
        self._weigh(guide.prices, by_route, guide.by_driver)

    def _weigh(self, prices: Prices, by_route: Floats, by_driver: Floats) -> None:
        choices, state = self._choices, self._state
        driven = np.flatnonzero(choices.chosen >= 0)
        state.loss_if_dropped[driven] += choices.route_penalty[choices.chosen[driven]]
        choices.route_penalty[:] = self.tuning.reduced_cost_share * by_route
        choices.driver_penalty[:] = self.tuning.reduced_cost_share * by_driver
        state.loss_if_dropped[driven] -= choices.route_penalty[choices.chosen[driven]]
        self._swaps.seat_reward[:] = self.tuning.reduced_cost_share * prices.of_trips
        set_base_weights(state, prices.of_trips + self.tuning.least_weight)

    def run(self, steps: int, fewer_than: int, bound: int) -> list[Route] | None:
        """Return routes that carry everyone in fewer cars, if found. Some people may be on several."""
        counters, best = self._state.counters, self._choices.best
        counters.fewest_cars = fewer_than
        for first, end in chunks(steps, steps // SPELLS + 1) or [(0, 0)]:
            before = int(counters.fewest_cars)
            counters.target_cars = before - counters.cars_dropped_at_once
            _take_steps(self._columns, self._choices, self._swaps, self._state, self.tuning, end - first, bound)
            # While cars are easy to save, several are dropped at once.
            counters.cars_dropped_at_once = 1 + (before - counters.fewest_cars) // 16
        if counters.fewest_cars >= fewer_than:
            return None
        return [tuple(stop for stop in row if stop >= 0) for row in best[best[:, 0] >= 0].tolist()]

    def _load(self, starting: Pool, others: Pool) -> Ints:
        """Return the row of each driver trip's starting route, or -1."""
        area, own = self._area, solo_pool(self._area)
        self._pool, order = joined([own, starting, others]).by_driver()
        self._pool_rows = order - len(own) - len(starting)
        self._columns = columns_of(self._pool, area.size)
        starting_rows = np.flatnonzero((order >= len(own)) & (self._pool_rows < 0))
        row_of_car = np.full(area.trip_count, -1)
        row_of_car[self._columns.members[starting_rows, 0]] = starting_rows
        first_with, routes_with = _routes_by_trip(self._columns)
        self._choices = RouteChoices(
            stops=self._pool.stops,
            first_with=first_with,
            routes_with=routes_with,
            route_penalty=np.zeros(len(self._pool), np.float32),
            driver_penalty=np.zeros(area.size),
            dropped_at=np.full(len(self._pool), LONG_AGO),
            chosen=np.full(area.trip_count, -1),
            best=np.full((area.trip_count, self._pool.stops.shape[1]), -1, np.int32),
        )
        return row_of_car


@kernel
def _routes_by_trip(columns: Columns) -> tuple[Ints, Ints]:
    """Invert the table of members by a counting sort. Filling a trip's stretch moves its start to the next one's."""
    first = np.zeros(len(columns.first) + 2, np.int64)
    for trip in columns.members.ravel():
        first[trip + 2] += 1
    first = np.cumsum(first)
    routes, padding = np.empty(first[-2], np.int32), len(columns.first) - 1
    for route in range(len(columns.members)):
        for trip in columns.members[route]:
            if trip < padding:
                routes[first[trip + 1]] = route
                first[trip + 1] += 1
    return first, routes


@lean_kernel
def _choose_all(columns: Columns, choices: RouteChoices, state: CoverState, routes: Ints) -> None:
    for car in range(len(routes)):
        _choose(columns, choices, state, car, routes[car])


@lean_kernel
def _take_steps(
    columns: Columns,
    choices: RouteChoices,
    swaps: Swaps,
    state: CoverState,
    tuning: SearchTuning,
    steps: int,
    bound: int,
) -> None:
    """Drop cars down to the target. If all trips are then covered, record the plan; if not, try to cover one."""
    counters, count = state.counters, len(state.drivers)
    for _ in range(steps):
        if counters.fewest_cars <= bound:
            return
        counters.target_cars = max(counters.target_cars, bound)
        counters.step += 1
        while counters.cars > counters.target_cars:
            person = drop_least_useful(state, choices.driver_penalty)
            flip(swaps.driving, person)
            for car in (person, person + count):
                _choose(columns, choices, state, car, -1)
        if counters.uncovered == 0:
            _record(choices)
            counters.fewest_cars = counters.cars
            counters.target_cars = counters.cars - counters.cars_dropped_at_once
            continue
        trip = state.uncovered[random_below(state.stream, counters.uncovered)]
        route, gain, swap = -1, 0.0, NO_SWAP
        if random_fraction(state.stream) <= tuning.pool_share:
            route, gain = _best_route_with(columns, choices, state, tuning, trip)
        if tuning.cars_tried:
            swap = best_swap(swaps, state, choices.stops, choices.chosen, trip, tuning.cars_tried, gain)
        if swap.car != NOBODY:
            _take_swap(columns, choices, swaps, state, swap, trip)
        elif route >= 0:
            _take_route(columns, choices, swaps, state, route)
        raise_uncovered_weights(state, tuning.weight_increment, tuning.fade_above)


@inline_kernel
def _record(choices: RouteChoices) -> None:
    for car, route in enumerate(choices.chosen):
        if route < 0:
            choices.best[car, 0] = -1
            continue
        for position in range(choices.best.shape[1]):
            choices.best[car, position] = choices.stops[route, position]


@inline_kernel
def _take_route(columns: Columns, choices: RouteChoices, swaps: Swaps, state: CoverState, route: int) -> None:
    """Give the route to its driver. A new driver also gets a way back."""
    car, count = _signed(columns.members[route, 0]), len(state.drivers)
    is_new_driver = choices.chosen[car] < 0
    _choose(columns, choices, state, car, route)
    if is_new_driver:
        way_back = opposite_trip(car, count)
        _choose(columns, choices, state, way_back, _best_route_of(columns, choices, state, way_back))
        add_driver(state, person_of(car, count))
        flip(swaps.driving, person_of(car, count))


@inline_kernel
def _take_swap(columns: Columns, choices: RouteChoices, swaps: Swaps, state: CoverState, swap: Swap, trip: int) -> None:
    """Write the order that `best_swap` found into the car's own route, and give it that route."""
    car, leaving, length = swap
    penalty = choices.route_penalty[choices.chosen[car]] - swaps.seat_reward[trip]
    if leaving != NOBODY:
        penalty += swaps.seat_reward[leaving]
    _choose(columns, choices, state, car, -1)
    own, seat = columns.first[car], 0
    for position in range(choices.stops.shape[1]):
        stop = choices.stops[own, position] = swaps.orders.stops[BEST, position] if position < length else -1
        if is_pickup(stop):
            columns.members[own, seat] = trip_of(stop)
            seat += 1
    for spare in range(seat, columns.members.shape[1]):
        columns.members[own, spare] = len(choices.chosen)
    choices.route_penalty[own] = penalty
    swaps.seated_at[trip] = state.counters.step
    _choose(columns, choices, state, car, own)


@inline_kernel
def _choose(columns: Columns, choices: RouteChoices, state: CoverState, car: int, route: int) -> None:
    """Give a driver trip this route, or with -1 none, in place of the one it has."""
    old, padding = choices.chosen[car], len(choices.chosen)
    if old >= 0:
        state.loss_if_dropped[car] += choices.route_penalty[old]
        choices.dropped_at[old] = state.counters.step
        for trip in columns.members[old]:
            if trip < padding:
                uncover(state, car, trip)
    choices.chosen[car] = route
    if route >= 0:
        state.loss_if_dropped[car] -= choices.route_penalty[route]
        for trip in columns.members[route]:
            if trip < padding:
                cover(state, car, trip)


@inline_kernel
def _best_route_with(
    columns: Columns, choices: RouteChoices, state: CoverState, tuning: SearchTuning, trip: int
) -> tuple[int, float]:
    """Return the route, of a sample of those that carry the trip, that gains most; -1 if none gains.

    A route gains the weight of the uncovered trips on it. If its driver is on the road, it loses what only their
    present route covers. If not, it also covers the driver's way back, but another car will have to go.
    """
    count, members = len(state.drivers), columns.members
    drop_loss = tuning.drop_loss_share * least_useful(state, choices.driver_penalty, DRIVERS_SAMPLED)[1]
    if state.counters.cars < state.counters.target_cars:
        drop_loss = 0.0
    first, end = choices.first_with[trip], choices.first_with[trip + 1]
    stride = 1 + (end - first) // ROUTES_TRIED
    best, best_gain = -1, 0.0
    for index in range(first + random_below(state.stream, stride), end, stride):
        route = np.uint64(choices.routes_with[np.uint64(index)])
        car = members[route, 0]
        gain = NOISE - choices.route_penalty[route]
        for seat in range(members.shape[1]):
            gain += state.uncovered_weight[members[route, seat]]
        if choices.chosen[car] >= 0:
            for seat in range(members.shape[1]):
                member = members[route, seat]
                stays_aboard = (state.cover_count[member] == 1) & (state.covered_by[member] == car)
                gain += state.weight[member] * stays_aboard  # a branch here would be mispredicted
            gain -= state.loss_if_dropped[car]
        else:
            person = car - first_trip_same_way(car, count)
            way_back = trip_for(person, not is_outbound(car, count), count)
            gain += state.uncovered_weight[way_back] - drop_loss - choices.driver_penalty[person]
            if is_tabu(state, state.switched_at[person]):
                gain -= PROHIBITIVE
        if gain > best_gain:
            gain -= NOISE * random_fraction(state.stream)
            if gain > best_gain and not is_tabu(state, choices.dropped_at[route]):
                best, best_gain = _signed(route), gain
    return best, best_gain


@inline_kernel
def _best_route_of(columns: Columns, choices: RouteChoices, state: CoverState, car: int) -> int:
    """Choose a new driver's way back. Favour uncovered trips, and then those that would relieve another car."""
    first, end = columns.first[car], columns.first[car + 1]
    stride = 1 + (end - first) // ROUTES_TRIED
    best, best_gain = -1, -PROHIBITIVE
    for route in range(first + random_below(state.stream, stride), end, stride):
        gain = NOISE * random_fraction(state.stream) - choices.route_penalty[route]
        for member in columns.members[route]:
            relieves = state.cover_count[member] == 1
            gain += state.uncovered_weight[member] + RELIEF_SHARE * state.weight[member] * relieves
        if gain > best_gain:
            best, best_gain = route, gain
    return best
