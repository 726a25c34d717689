"""The integer program: for each type, a flow of cars through zones and time points."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import pulp

from workbench.services.pool_cars.flows import CarFlow, Move
from workbench.services.pool_cars.mix.case import Case, Fleet
from workbench.services.pool_cars.mix.moves import HUB, NIGHT, Arc, Moves, Node


class FleetModel:
    """It has the moves that are spelt out. With `hub` it has a stand-in for all others too, and is a relaxation."""

    def __init__(self, case: Case, co2_cap_kg: float, moves: Moves, *, hub: bool) -> None:
        self.case, self._flow, self._co2 = case, CarFlow("fleet"), pulp.LpAffineExpression()
        self.problem, self._most = self._flow.problem, case.most_cars.tolist()
        self._placed: dict[tuple[int, int], pulp.LpVariable] = {}
        self._rentals: list[tuple[list[int], dict[int, pulp.LpVariable]]] = []
        self._unbooked: dict[Node, list[pulp.LpVariable]] = defaultdict(list)
        """The ways to leave a node without a borrower."""
        # In this order, an arc keeps its name when more moves are spelt out.
        self._add_cars()
        self._add_rentals()
        self._moves = self._add_moves(moves.spelt_out.values())
        self._by_hub = self._add_moves(moves.by_hub() if hub else ())
        self._flow.balance()
        if case.first_come_first_served:
            self._serve_whoever_comes()
        if np.isfinite(case.budget):
            prices = case.types.price.tolist()
            self.problem += pulp.lpSum(prices[kind] * cars for (_, kind), cars in self._placed.items()) <= case.budget
        if np.isfinite(co2_cap_kg):
            self.problem += self._co2 <= co2_cap_kg
        self.problem += self._flow.profit

    def _night(self, zone: int, kind: int) -> Node:
        """Unless the day repeats, cars start wherever they are wanted, so one node stands for every zone."""
        return zone if self.case.repeating_day else 0, NIGHT, kind

    def _add_cars(self) -> None:
        case, arc, last = self.case, self._flow.arc, self.case.steps
        costs, idling = case.car_costs.tolist(), case.idle_costs.tolist()
        for zone, spaces in enumerate(case.spaces.tolist()):
            parked = defaultdict(list)
            for kind, most in enumerate(self._most):
                self._placed[zone, kind] = arc(self._night(zone, kind), (zone, 0, kind), most, -costs[kind])
                parked[NIGHT].append(self._placed[zone, kind])
                parked[last].append(arc((zone, last, kind), self._night(zone, kind), most, 0))
                for time in range(last):
                    parked[time].append(arc((zone, time, kind), (zone, time + 1, kind), most, -idling[kind]))
                    self._unbooked[zone, time, kind].append(parked[time][-1])
            for cars in parked.values() if np.isfinite(spaces) else ():
                self.problem += pulp.lpSum(cars) <= spaces

    def _add_rentals(self) -> None:
        """Equal bookings share their arcs."""
        types, equals = self.case.types, defaultdict(list)
        for booking, (*about, suits) in enumerate(zip(*(each.tolist() for each in self.case.bookings), strict=True)):
            equals[*about, tuple(np.flatnonzero(suits).tolist())].append(booking)
        for (origin, destination, start, end, metres, value, kinds), bookings in equals.items():
            arcs = {}
            for kind in kinds:
                gain = value - metres / 1000 * float(types.cost_per_km[kind])
                arcs[kind] = self._flow.arc((origin, start, kind), (destination, end, kind), len(bookings), gain)
                self._co2[arcs[kind]] = metres / 1000 * float(types.co2_kg_per_km[kind])
            if len(arcs) > 1:
                self.problem += pulp.lpSum(arcs.values()) <= len(bookings)
            self._rentals.append((bookings, arcs))

    def _add_moves(self, arcs: Iterable[Arc]) -> dict[tuple[Node, Node], pulp.LpVariable]:
        added = {}
        for tail, head, cost, co2 in arcs:
            added[tail, head] = cars = self._flow.arc(tail, head, self._most[tail[2]], -cost)
            self._co2[cars] = co2
            self._unbooked[tail].append(cars)
        return added

    def _serve_whoever_comes(self) -> None:
        """Where a booking is refused, no car that suits it may stay or be moved away."""
        bookings, all_served = self.case.bookings, dict[Node, pulp.LpVariable]()
        for equals, arcs in self._rentals:
            for kind in arcs:
                node = int(bookings.origin[equals[0]]), int(bookings.start[equals[0]]), kind
                if node not in all_served:
                    all_served[node] = self.problem.add_variable(f"served_{len(all_served)}", cat=pulp.LpBinary)
                    self.problem += pulp.lpSum(self._unbooked[node]) <= self._most[kind] * all_served[node]
                self.problem += pulp.lpSum(arcs.values()) >= len(equals) * all_served[node]

    def hub_users(self) -> tuple[list[Node], list[Node]]:
        """The nodes that the variables' solution leaves for the hub, and those that it reaches from there."""
        used = [ends for ends, cars in self._by_hub.items() if cars.varValue > 0.5]
        return [tail for tail, _ in used if tail[0] != HUB], [head for _, head in used if head[0] != HUB]

    def fleet(self) -> Fleet:
        """Read the solution that the variables hold. Of equal bookings, the first are accepted."""
        placed, served_by, moves = Fleet.empty(self.case)
        for where, cars in self._placed.items():
            placed[where] = round(cars.varValue)
        for bookings, arcs in self._rentals:
            kinds = [kind for kind, cars in arcs.items() for _ in range(round(cars.varValue))]
            served_by[bookings[: len(kinds)]] = kinds
        for ((origin, start, kind), (destination, _, _)), cars in self._moves.items():
            if cars.varValue > 0.5:
                moves.append(Move(origin, destination, start, round(cars.varValue), kind))
        return Fleet(placed, served_by, sorted(moves, key=lambda move: move.start))
