"""The anytime search: a greedy plan, then one vehicle fewer for as long as that works, then fewer metres."""

import math
import time

import numpy as np
from scipy.spatial import KDTree

from workbench.core.arrays import Ints, Points
from workbench.core.geo import to_space
from workbench.core.optimise.progress import Budget
from workbench.core.optimise.random_stream import new_stream
from workbench.core.routing.legs import measure_legs
from workbench.core.routing.stops import PICKUPS, trip_of
from workbench.core.rules import MOST_SEATS
from workbench.services.fleet.best import BestFleet
from workbench.services.fleet.routes import FleetDemand, MiniRoutes, stops_in
from workbench.services.fleet.search.annealing import (
    MOST_REMOVED,
    MOST_RETRIED,
    WAITING,
    AnnealingParameters,
    FleetSearchState,
    anneal,
)
from workbench.services.fleet.search.days import VehicleDays, new_days, retime
from workbench.services.fleet.search.insertion import insert

NEIGHBOURS = 40
METRES_A_SECOND = 4
"""How time counts against distance in choosing a trip's neighbours."""
FIRST_STEPS_A_CALL, SECONDS_A_CALL = 20, 0.03
"""A timed search then fits the steps of each call to that time."""
STEPS_A_PAIR = 100
"""A phase ends early after this many steps for each pair of trips, which only small cases reach."""
FEWER_CARS_SHARE = 0.7
# As shares of the mean trip's metres:
FEWER_CARS_TEMPERATURE, FIRST_TEMPERATURE, LAST_TEMPERATURE = 0.02, 0.12, 0.005
FIRST_PENALTY, PENALTY_GROWTH, HOPELESS = 8.0, 0.001, 1.0

HURRIED_CARS = 8


def opening_plan(demand: FleetDemand, budget: Budget, begun: MiniRoutes | None = None) -> MiniRoutes:
    """Insert the trips in time order. Once the budget is spent, each is offered only to the newest vehicles.

    A plan that is `begun` gets the trips that it lacks, the longest first.
    """
    trips, stream = demand.trips, new_stream(0)
    if begun is None:
        days, cars = new_days(demand, min(len(trips.wanted), 64)), 1
        order = np.argsort(trips.latest[PICKUPS], kind="stable")
    else:
        days, cars = _days_of(demand, begun), int(begun["car"][-1]) + 1
        order = np.argsort(-trips.longest_ride, kind="stable")
        order = order[~np.isin(order, trip_of(stops_in(begun)[0]))]
    for trip in order.tolist():
        first_car = max(0, cars - HURRIED_CARS) if budget.spent else 0
        while not insert(trips, demand.seats, days, first_car, cars, trip, stream):
            if cars == len(days.length):
                more = new_days(demand, cars)
                days = VehicleDays._make([*map(np.concatenate, zip(days[:4], more[:4], strict=True)), *days[4:]])
            first_car, cars = cars, cars + 1
    return _routes_in(days)


def improve(
    best: BestFleet, places: Points, budget: Budget, seed: tuple[int, ...], iterations: int | None = None
) -> None:
    """Offer `best` each better plan. With `iterations`, take at most that many steps, and never read the clock."""
    if budget.spent:
        return
    search = _FleetAnnealer(best, places, seed, timed=iterations is None)
    steps = math.inf if iterations is None else iterations
    search.use_fewer_cars(budget.share(FEWER_CARS_SHARE), FEWER_CARS_SHARE * steps)
    search.shorten(budget, steps - search.steps)


class _FleetAnnealer:
    def __init__(self, best: BestFleet, places: Points, seed: tuple[int, ...], *, timed: bool) -> None:
        trips = best.demand.trips
        self.best, self.stream, self.count = best, new_stream(*seed), len(trips.wanted)
        self.neighbours = _neighbours(best.demand, places)
        self.usual_metres = max(1.0, measure_legs(trips.legs, *trips.place.reshape(-1, 2).T.astype(int, "C"))[1].mean())
        self.timed, self.steps_a_call = timed, FIRST_STEPS_A_CALL
        self._begin_phase(math.inf)

    def _begin_phase(self, most_steps: float) -> None:
        self.steps, self.most_steps = 0, int(min(most_steps, STEPS_A_PAIR * self.count**2))

    def use_fewer_cars(self, budget: Budget, most_steps: float) -> None:
        """Take away the idlest vehicle, and anneal until its trips are served again. Repeat."""
        best = self.best
        self._begin_phase(most_steps)
        while best.cars > best.cars_bound and not budget.spent and self.steps < self.most_steps:
            routes = best.routes.copy()
            cars, idlest = int(routes["car"][-1]), np.bincount(routes["car"], routes["riders"]).argmin()
            routes = routes[routes["car"] != idlest]
            routes["car"] -= routes["car"] > idlest
            state, waiting = self._state(routes)
            while waiting and best.cars > cars >= best.cars_bound and not budget.spent and self.steps < self.most_steps:
                waiting = self._anneal(state, waiting, FEWER_CARS_TEMPERATURE)
            if not waiting:
                best.offer(_routes_in(state.days))

    def shorten(self, budget: Budget, most_steps: float) -> None:
        """Anneal the metres, cooling as the time or the steps run out."""
        best, seconds = self.best, budget.seconds_left
        self._begin_phase(most_steps)
        state, _ = self._state(best.routes)
        while not budget.spent and self.steps < self.most_steps:
            if best.cars < len(state.days.length):
                state, _ = self._state(best.routes)
            done = self.steps / self.most_steps
            if self.timed:
                done = max(done, 1 - budget.seconds_left / seconds)
            self._anneal(state, 0, FIRST_TEMPERATURE * (LAST_TEMPERATURE / FIRST_TEMPERATURE) ** done)
            if state.days.metres.sum() < best.metres or (state.days.length == 2).any():
                best.offer(_routes_in(state.days))

    def _anneal(self, state: FleetSearchState, waiting: int, temperature: float) -> int:
        demand, began, usual = self.best.demand, time.monotonic(), self.usual_metres
        steps = min(self.steps_a_call, max(1, self.most_steps // 50), self.most_steps - self.steps)
        cars = len(state.days.length)
        parameters = AnnealingParameters(
            temperature=temperature * usual, penalty_growth=PENALTY_GROWTH * usual, hopeless=HOPELESS * usual
        )
        still_waiting = anneal(demand.trips, demand.seats, state, cars, waiting, steps, parameters)
        self.steps += steps
        if self.timed and (still_waiting or not waiting):
            self.steps_a_call = 1 + int(steps * min(2, SECONDS_A_CALL / max(time.monotonic() - began, 1e-6)))
        return still_waiting

    def _state(self, routes: MiniRoutes) -> tuple[FleetSearchState, int]:
        """Lay out these routes. The trips that they lack wait; count those."""
        stops, rows = stops_in(routes)
        car_of = np.full(self.count, WAITING)
        car_of[trip_of(stops)] = routes["car"][rows]
        state = FleetSearchState(
            days=_days_of(self.best.demand, routes),
            kept=_days_of(self.best.demand, routes),
            car_of=car_of,
            waiting=np.argsort(car_of != WAITING, kind="stable"),
            loose=np.zeros(MOST_REMOVED + 2 * MOST_SEATS + MOST_RETRIED, np.int64),
            penalty=np.full(self.count, FIRST_PENALTY * self.usual_metres),
            neighbours=self.neighbours,
            stream=self.stream,
        )
        return state, int((car_of == WAITING).sum())


def _neighbours(demand: FleetDemand, places: Points) -> Ints:
    trips = demand.trips
    ends = to_space(places)[trips.place].reshape(len(trips.wanted), -1)
    features = np.column_stack([ends, METRES_A_SECOND * trips.latest[PICKUPS]])
    return np.ascontiguousarray(KDTree(features).query(features, min(NEIGHBOURS, len(features)))[1], np.int64)


def _days_of(demand: FleetDemand, routes: MiniRoutes) -> VehicleDays:
    counts = np.bincount(routes["car"])
    days = new_days(demand, len(counts))
    for car, day in enumerate(np.split(routes, np.cumsum(counts)[:-1])):
        days.routes[car, len(day) + 1] = days.routes[car, 1]
        days.routes[car, 1 : len(day) + 1], days.length[car] = day, len(day) + 2
        retime(demand.trips.legs, days, car)
    days.touched[:] = False
    return days


def _routes_in(days: VehicleDays) -> MiniRoutes:
    positions = np.arange(days.routes.shape[1])
    cars, positions = np.nonzero((positions > 0) & (positions < days.length[:, None] - 1))
    routes = days.routes[cars, positions]
    routes["car"] = np.unique(cars, return_inverse=True)[1]
    return routes
