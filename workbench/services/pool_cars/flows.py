"""Cars flowing through places and times: the part of the model that both kinds of plan share."""

from collections import defaultdict
from collections.abc import Hashable
from typing import NamedTuple

import pulp

from workbench.core.errors import InvalidPlanError

HOUR = 3600


class Move(NamedTuple):
    """Cars taken to another place with no borrower."""

    origin: int
    destination: int
    start: int
    cars: int
    car_type: int = 0


class CarFlow:
    def __init__(self, name: str) -> None:
        self.problem, self.profit = pulp.LpProblem(name, pulp.LpMaximize), pulp.LpAffineExpression()
        self._surplus: dict[Hashable, pulp.LpAffineExpression] = defaultdict(pulp.LpAffineExpression)

    def arc(self, tail: Hashable, head: Hashable, most: int, gain: float) -> pulp.LpVariable:
        """Return the number of cars that go from one node to another, each gaining `gain`."""
        cars = self.problem.add_variable(f"arc_{len(self.profit)}", 0, most, pulp.LpInteger)
        self._surplus[tail][cars], self._surplus[head][cars], self.profit[cars] = -1, 1, gain
        return cars

    def balance(self) -> None:
        """Call this once every arc is there."""
        for surplus in self._surplus.values():
            self.problem += surplus == 0


def require(holds: object, fault: str) -> None:
    if not holds:
        raise InvalidPlanError(f"The plan {fault}. This is a fault in the workbench; please report it.")
