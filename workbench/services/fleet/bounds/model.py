"""The exact model. Its columns are a choice for each arc, a choice for each mini route, and a time for each stop."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from workbench.core.arrays import Floats, Ints
from workbench.core.optimise.mip import Model
from workbench.core.routing.stops import (
    DROPOFFS,
    PICKUPS,
    dropoff_of,
    is_pickup,
    load_change,
    pickup_of,
    stop_count,
    trip_of,
)
from workbench.core.routing.timetable import timetable
from workbench.core.routing.windows import ANY_TIME, gap_seconds
from workbench.services.fleet.bounds.arcs import Arcs, ends_of, filtered_arcs, legs_within
from workbench.services.fleet.routes import FleetDemand, MiniRoutes, days_in, stops_in

Term = tuple[Ints, Ints, Floats | Ints | float]
"""Rows, columns and coefficients. A column of -1 is left out."""


class Constraints(NamedTuple):
    matrix: sparse.csr_array
    lower: Floats
    upper: Floats


class FleetModel:
    def __init__(self, demand: FleetDemand, routes: MiniRoutes) -> None:
        self.demand, self.routes, trips = demand, routes, demand.trips
        self.arcs: Arcs = filtered_arcs(demand, routes)
        self._first_route = len(self.arcs.tail)
        self._first_time = self._first_route + len(routes)
        self.width = self._first_time + self.arcs.depot
        direct = np.array([gap_seconds(trips, pickup_of(trip), dropoff_of(trip)) for trip in range(len(trips.wanted))])
        self._earliest, self._latest = trips.earliest.astype(np.int64), trips.latest.astype(np.int64)
        self._earliest[DROPOFFS] = np.maximum(self._earliest[DROPOFFS], self._earliest[PICKUPS] + direct)
        self._latest[PICKUPS] = np.minimum(self._latest[PICKUPS], self._latest[DROPOFFS] - direct)
        self.route_columns = np.arange(self._first_route, self._first_time)
        self.cars = self._by_arc(self.arcs.tail == self.arcs.depot)
        self.metres = self._by_arc(self.arcs.metres)
        self.rows = [*self._routing_rows(), *self._order_rows(), *self._window_rows()]

    def minimising(self, cost: Floats, fewest_cars: int, most_cars: int) -> Model:
        fleet = Constraints(sparse.csr_array(self.cars[None]), np.array([fewest_cars]), np.array([most_cars]))
        matrices, lower, upper = zip(*self.rows, fleet, strict=True)
        return Model(
            cost=cost,
            matrix=sparse.csc_array(sparse.vstack(matrices)),
            row_lower=np.concatenate(lower, dtype=float),
            row_upper=np.concatenate(upper, dtype=float),
            lower=np.append(np.zeros(self._first_time), self._earliest),
            upper=np.append(np.ones(self._first_time), self._latest),
            integer=np.arange(self.width) < self._first_time,
        )

    def start_from(self, plan: MiniRoutes) -> Floats:
        """The arcs and times of a plan. HiGHS repairs or ignores a start that drives a dominated order."""
        values, days, depot = np.zeros(self.width), days_in(plan), self.arcs.depot
        walk = np.array([stop for day in days for stop in (depot, *day)])
        driven = self.arcs.find(walk, np.roll(walk, -1))
        values[driven[driven >= 0]] = 1
        values[self._first_route : self._first_time] = self._driven_routes(values)
        stops, times = stops_in(plan)[0], timetable(self.demand.trips, days)
        for position in np.flatnonzero(self._prompt(stops)):
            times[position] = times[position - 1] + gap_seconds(self.demand.trips, *stops[position - 1 : position + 1])
        values[self._first_time + stops] = times
        return values

    def plan_in(self, values: Floats) -> MiniRoutes | None:
        """Return None if some trips form a loop away from the depot, which only stops that take no time can."""
        arcs, driven = self.arcs, values[: self._first_route] > 0.5
        routes = self.routes[values[self._first_route : self._first_time] > 0.5]
        firsts, lasts = (ends.tolist() for ends in ends_of(routes))
        after = dict(zip(arcs.tail[driven], arcs.head[driven], strict=True))
        row_of = {stop: row for row, stop in enumerate(firsts)}
        order = []
        for car, stop in enumerate(arcs.head[driven & (arcs.tail == arcs.depot)]):
            while stop != arcs.depot:
                order.append(row_of[stop])
                routes["car"][order[-1]], stop = car, after[lasts[order[-1]]]
        return routes[order] if len(order) == len(routes) else None

    def _driven_routes(self, values: Floats) -> Floats:
        tails, heads, rows = legs_within(self.routes)
        return np.bincount(rows, values[self.arcs.find(tails, heads)]) == stop_count(self.routes["riders"]) - 1

    def _by_arc(self, values: np.ndarray) -> Floats:
        return np.append(values, np.zeros(self.width - len(values)))

    def _prompt(self, stops: Ints) -> np.ndarray:
        """Mark the drop-offs for which nothing is gained by waiting."""
        return self.demand.trips.earliest[stops] == ANY_TIME

    def _routing_rows(self) -> list[Constraints]:
        """Each stop is entered and left once, each trip has one mini route, and loaded arcs are those routes'."""
        arcs, every = self.arcs, np.arange(len(self.arcs.tail))
        stops, routes = stops_in(self.routes)
        tails, heads, owners = legs_within(self.routes)
        loaded, legs = np.unique(arcs.find(tails, heads), return_inverse=True)
        leaving, entering, pickups = arcs.tail != arcs.depot, arcs.head != arcs.depot, is_pickup(stops)
        once, unused = np.ones(arcs.depot), np.zeros(len(loaded))
        return [
            self._rows(once, once, (arcs.tail[leaving], every[leaving], 1)),
            self._rows(once, once, (arcs.head[entering], every[entering], 1)),
            self._rows(once[PICKUPS], once[PICKUPS], (trip_of(stops[pickups]), self._first_route + routes[pickups], 1)),
            self._rows(unused, unused, (legs, self._first_route + owners, 1), (np.arange(len(loaded)), loaded, -1)),
        ]

    def _order_rows(self) -> list[Constraints]:
        """Times follow the arcs, in rows that are lifted by the opposite arc."""
        arcs = self.arcs
        inner = np.flatnonzero((arcs.tail != arcs.depot) & (arcs.head != arcs.depot))
        tail, head, gap = arcs.tail[inner], arcs.head[inner], arcs.gap[inner]
        back = arcs.find(head, tail)
        both_ways = gap + arcs.gap[back]
        too_early = self._latest[tail] + gap - self._earliest[head]
        too_late = self._latest[head] - self._earliest[tail] - gap

        def rows(needed: np.ndarray, sign: int, slack: Ints, lift: Ints) -> Constraints:
            """sign × (time at tail + gap - time at head) ≤ slack × (1 - arc) - lift × opposite arc."""
            row, upper = np.arange(needed.sum()), (slack - sign * gap)[needed]
            times = ((row, self._first_time + tail[needed], sign), (row, self._first_time + head[needed], -sign))
            choices = ((row, inner[needed], slack[needed]), (row, back[needed], lift[needed]))
            return self._rows(np.full(len(row), -np.inf), upper, *times, *choices)

        return [
            rows(too_early > 0, 1, too_early, np.where(self._prompt(tail), too_early - both_ways, 0)),
            rows(self._prompt(head) & (too_late > 0), -1, too_late, too_late + both_ways),
        ]

    def _window_rows(self) -> list[Constraints]:
        """Ride limits, and windows that narrow with the arcs in and out."""
        arcs, earliest, latest = self.arcs, self._earliest, self._latest
        inner = np.flatnonzero((arcs.tail != arcs.depot) & (arcs.head != arcs.depot))
        tail, head, gap = arcs.tail[inner], arcs.head[inner], arcs.gap[inner]
        stops, unlimited = np.arange(arcs.depot), np.full(arcs.depot, np.inf)
        times, longest = (stops, self._first_time + stops, 1), self.demand.trips.longest_ride
        return [
            self._rows(-unlimited[PICKUPS], longest, (trip_of(stops), self._first_time + stops, -load_change(stops))),
            self._rows(
                earliest, unlimited, times, (head, inner, -np.maximum(0, earliest[tail] + gap - earliest[head]))
            ),
            self._rows(-unlimited, latest, times, (tail, inner, np.maximum(0, latest[tail] + gap - latest[head]))),
        ]

    def _rows(self, lower: np.ndarray, upper: np.ndarray, *terms: Term) -> Constraints:
        rows, columns, values = np.concatenate([np.broadcast_arrays(*term) for term in terms], axis=1)
        kept = (columns >= 0) & (values != 0)
        entries = (values[kept].astype(float), (rows[kept], columns[kept]))
        return Constraints(sparse.csr_array(entries, (len(lower), self.width)), lower, upper)
