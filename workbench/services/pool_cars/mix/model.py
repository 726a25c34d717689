"""The integer program: for each type, a flow of cars through zones and time points.

Moves between zones can number millions, so they are not variables here: `moves.py` has them as columns to add.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pulp

from workbench.services.pool_cars.flows import CarFlow, Relocation
from workbench.services.pool_cars.mix.case import Case, FleetMix

Node = tuple[int, int, int]
"""A zone, a time point and a type."""
NIGHT = -1


class Rental(NamedTuple):
    """The cars of one type that serve some equal bookings."""

    cars: pulp.LpVariable
    asked: int
    only_type: bool


class MixModel:
    def __init__(self, case: Case) -> None:
        self.case, self._flow, self._co2 = case, CarFlow("fleet"), pulp.LpAffineExpression()
        self.problem, self._most = self._flow.problem, case.most_cars.tolist()
        self._placed: dict[tuple[int, int], pulp.LpVariable] = {}
        self._groups: list[tuple[list[int], dict[int, pulp.LpVariable]]] = []
        self.staying: dict[Node, pulp.LpVariable] = {}
        self.moving: dict[Node, pulp.LpVariable] = {}
        """The cars that are moved away. They go to the node ("moving", *node), from which the moves start."""
        self.all_served: dict[Node, pulp.LpVariable] = {}
        self.borrowed: dict[Node, list[Rental]] = defaultdict(list)
        self.returned: dict[Node, list[Rental]] = defaultdict(list)
        self._add_cars()
        self._add_rentals()
        self.node_rows = self._flow.balance()
        if case.first_come_first_served:
            self._serve_whoever_comes()
        if np.isfinite(case.budget):
            self._keep_budget()
        self.co2_row = self.problem.numConstraints() if np.isfinite(case.co2_cap_kg) else None
        if self.co2_row is not None:
            self.problem += self._co2 <= case.co2_cap_kg
        self.problem += self._flow.profit

    def _add_cars(self) -> None:
        case, arc, last = self.case, self._flow.arc, self.case.steps
        costs, idling = case.car_costs.tolist(), case.idle_costs.tolist()
        for zone, spaces in enumerate(case.spaces.tolist()):
            for kind, most in enumerate(self._most):
                # Unless the day repeats, cars start wherever they are wanted, so one night stands for every zone.
                night = zone if case.repeating_day else 0, NIGHT, kind
                self._placed[zone, kind] = arc(night, (zone, 0, kind), most, -costs[kind])
                for time in range(last + 1):
                    node = zone, time, kind
                    later, cost = ((zone, time + 1, kind), idling[kind]) if time < last else (night, 0)
                    self.staying[node] = arc(node, later, most, -cost, whole=False)
                    self.moving[node] = arc(node, ("moving", *node), most, 0, whole=False)
            if case.space_costs[zone]:
                rented = self.problem.add_variable(f"rented_{zone}", 0, min(spaces, sum(self._most)), pulp.LpInteger)
                self._flow.profit[rented] = -float(case.space_costs[zone])
                self._park_within(zone, rented)
            elif np.isfinite(spaces):
                self._park_within(zone, spaces)

    def _park_within(self, zone: int, spaces: pulp.LpVariable | float) -> None:
        kinds = range(len(self._most))
        self.problem += pulp.lpSum(self._placed[zone, kind] for kind in kinds) <= spaces
        for time in range(self.case.steps + 1):
            self.problem += pulp.lpSum(self.staying[zone, time, kind] for kind in kinds) <= spaces

    def _add_rentals(self) -> None:
        """Equal bookings share their arcs."""
        types, equals = self.case.types, defaultdict(list)
        for booking, (*about, suits) in enumerate(zip(*(each.tolist() for each in self.case.bookings), strict=True)):
            equals[tuple(about), tuple(np.flatnonzero(suits).tolist())].append(booking)
        for ((origin, destination, start, end, metres, value), kinds), bookings in equals.items():
            arcs = {}
            for kind in kinds:
                tail, head = (origin, start, kind), (destination, end, kind)
                gain = value - metres / 1000 * float(types.cost_per_km[kind])
                arcs[kind] = cars = self._flow.arc(tail, head, len(bookings), gain)
                self._co2[cars] = metres / 1000 * float(types.co2_kg_per_km[kind])
                for rentals in (self.borrowed[tail], self.returned[head]):
                    rentals.append(Rental(cars, len(bookings), len(kinds) == 1))
            if len(arcs) > 1:
                self.problem += pulp.lpSum(arcs.values()) <= len(bookings)
            self._groups.append((bookings, arcs))

    def _keep_budget(self) -> None:
        """A variable for each type's total gives the solver something to branch on."""
        spent = pulp.LpAffineExpression()
        for kind, most in enumerate(self._most):
            bought = self.problem.add_variable(f"bought_{kind}", 0, most, pulp.LpInteger)
            self.problem += pulp.lpSum(self._placed[zone, kind] for zone in range(len(self.case.spaces))) <= bought
            spent[bought] = float(self.case.types.price[kind])
        self.problem += spent <= self.case.budget

    def _serve_whoever_comes(self) -> None:
        """Where a booking is refused, no car that suits it may stay or be moved away."""
        bookings, all_served = self.case.bookings, self.all_served
        for equals, arcs in self._groups:
            for kind in arcs:
                node = int(bookings.origin[equals[0]]), int(bookings.start[equals[0]]), kind
                if node not in all_served:
                    all_served[node] = self.problem.add_variable(f"served_{len(all_served)}", cat=pulp.LpBinary)
                    self.problem += self.staying[node] + self.moving[node] <= self._most[kind] * all_served[node]
                    if (spaces := float(self.case.spaces[node[0]])) < self._most[kind]:
                        self.problem += self.staying[node] <= spaces * all_served[node]
                self.problem += pulp.lpSum(arcs.values()) >= len(equals) * all_served[node]

    def fleet(self, moves: list[Relocation]) -> FleetMix:
        """Read the solution that the variables hold. Of equal bookings, the first are accepted."""
        placed, served_by, _ = FleetMix.empty(self.case)
        for where, cars in self._placed.items():
            placed[where] = round(cars.varValue)
        for bookings, arcs in self._groups:
            kinds = [kind for kind, cars in arcs.items() for _ in range(round(cars.varValue))]
            served_by[bookings[: len(kinds)]] = kinds
        return FleetMix(placed, served_by, moves)
