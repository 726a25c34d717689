"""One day's zones, bookings and car types, as arrays. Times are counted in steps from the day's first."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Bools, Floats, Ints
from workbench.core.clock import DAY, HOUR
from workbench.services.pool_cars.flows import LEAST_COST, Relocation

REFUSED = -1


class Bookings(NamedTuple):
    origin: Ints
    destination: Ints
    start: Ints
    end: Ints
    metres: Floats
    value: Floats
    suits: Bools
    """A row a booking, and a column a type."""


class CarTypes(NamedTuple):
    price: Floats
    co2_kg_per_km: Floats
    cost_per_km: Floats
    cost_a_day: Floats
    idle_cost_an_hour: Floats


@dataclass(frozen=True, eq=False)
class Case:
    """Derived figures are worked out once, so change a case only with `dataclasses.replace`."""

    seconds: Ints
    """Between every two zones."""
    metres: Ints
    spaces: Floats
    """At each zone; infinite where there is no limit."""
    bookings: Bookings
    types: CarTypes
    step_seconds: int
    relocation_an_hour: float
    budget: float = np.inf
    co2_cap_kg: float = np.inf
    first_come_first_served: bool = False
    repeating_day: bool = False
    space_cost_a_day: Floats | float = 0.0
    """At each zone, or at all of them. A zone rents as many spaces as it needs at its fullest."""

    @cached_property
    def space_costs(self) -> Floats:
        return np.broadcast_to(self.space_cost_a_day, len(self.spaces))

    @cached_property
    def steps(self) -> int:
        return int(self.bookings.end.max())

    @cached_property
    def move_steps(self) -> Ints:
        return np.maximum(-(-self.seconds // self.step_seconds), 1)

    @cached_property
    def fits_overnight(self) -> Bools:
        return self.steps * self.step_seconds + self.seconds <= DAY

    @cached_property
    def idle_costs(self) -> Floats:
        """Of one step, by type."""
        return self.types.idle_cost_an_hour * self.step_seconds / HOUR

    @cached_property
    def car_costs(self) -> Floats:
        least = np.where(self.types.idle_cost_an_hour == 0, LEAST_COST, 0)
        return np.maximum(self.types.cost_a_day, least)

    @cached_property
    def move_costs(self) -> Floats:
        """By origin, destination and type."""
        steps = self.move_steps[..., None]
        staff = steps * self.step_seconds / HOUR * self.relocation_an_hour
        driving = self.metres[..., None] / 1000 * self.types.cost_per_km
        return np.maximum(staff + driving, steps * self.idle_costs + LEAST_COST)

    @cached_property
    def most_cars(self) -> Ints:
        """Of each type: what the budget buys, and no more than the bookings that it suits."""
        price = self.types.price
        affordable = np.divide(self.budget + 1e-6, price, out=np.full(len(price), np.inf), where=price > 0)
        return np.minimum(affordable, self.bookings.suits.sum(axis=0)).astype(np.int64)


class FleetMix(NamedTuple):
    placed: Ints
    """When the day opens: a row a zone, and a column a type."""
    served_by: Ints
    """The type of car that each booking gets, or `REFUSED`."""
    moves: list[Relocation]
    """One that starts at the last time point is made overnight."""

    @classmethod
    def empty(cls, case: Case) -> "FleetMix":
        placed = np.zeros((len(case.spaces), len(case.types.price)), np.int64)
        return cls(placed=placed, served_by=np.full(len(case.bookings.start), REFUSED), moves=[])
