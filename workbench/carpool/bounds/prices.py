"""Lagrangian prices of trips, found by the volume algorithm, and the bound that they prove.

Put a price on every trip, and let each driver choose their most valuable route each way. No plan costs less than all
the prices together, minus the profits of the drivers for whom a car then pays.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.carpool.routes.pool import Columns
from workbench.core.arrays import Floats, Ints
from workbench.core.optimise.kernels import inline_kernel, kernel, lean_kernel
from workbench.core.routing.stops import commuter_count, person_of

NO_ROUTE = -1e18
ITERATIONS_A_ROUND = 100
SMALLEST_STEP = 1e-5


class Aim(NamedTuple):
    """Fewest cars; or, with cars free and their number limited, fewest metres."""

    car_cost: float
    fewest_cars: int
    most_cars: int


def fewest_cars(count: int) -> Aim:
    return Aim(car_cost=1.0, fewest_cars=0, most_cars=count)


def fewest_metres(fewest_cars: int, most_cars: int) -> Aim:
    return Aim(car_cost=0.0, fewest_cars=fewest_cars, most_cars=most_cars)


@dataclass(frozen=True, eq=False)
class Prices:
    of_trips: Floats
    aim: Aim

    def route_values(self, columns: Columns) -> Floats:
        """Return the value of each driver trip's best route."""
        values = np.empty(len(self.of_trips))
        _best_routes(columns, np.append(self.of_trips, 0), values, np.empty(len(values), np.int64))
        return values

    def bound(self, route_values: Floats) -> float:
        """Valid if no feasible route is worth more than `route_values` says."""
        return float(self.of_trips.sum() + _choose_drivers(route_values, self.aim)[1])

    def scaled_bound(self, route_values: Floats) -> float:
        """As `bound`, for the fewest cars, with all prices shrunk by whichever factor proves most.

        Shrinking makes up for values that are too high, as those of a search that was cut short are. The best factor
        is one at which some car just stops paying.
        """
        cars = np.sort(route_values.reshape(2, -1).sum(axis=0))[::-1]
        cars = cars[cars > 1]
        at_each_car = (self.of_trips.sum() - np.cumsum(cars)) / cars + np.arange(1, len(cars) + 1)
        return float(at_each_car.max(initial=self.of_trips.sum() - (cars - 1).sum()))

    def reduced_costs(self, columns: Columns) -> tuple[Floats, Floats]:
        """Return what each route, and each commuter's driving, adds at least to the bound of these columns."""
        values = self.route_values(columns)
        by_route = _shortfalls(columns, np.append(self.of_trips, 0), values)
        return by_route, np.maximum(_choose_drivers(values, self.aim)[0], 0)

    def surcharges(self, columns: Columns) -> Floats:
        """A plan that uses a route costs at least the bound of these columns plus the route's surcharge."""
        by_route, by_driver = self.reduced_costs(columns)
        return by_route + by_driver[person_of(columns.members[:, 0], len(by_driver))]


class VolumeAlgorithm:
    """Climbs along a running average of subgradients, for the fewest cars.

    Carrying someone twice does no harm to the count of cars, so no price need be negative.
    """

    def __init__(self, start: Prices, step: float = 0.02) -> None:
        self.prices, self.bound = start, -math.inf
        self._shortage = np.zeros(len(start.of_trips))
        self.step, self._memory = step, 0.1

    @property
    def settled(self) -> bool:
        return self.step <= SMALLEST_STEP

    def climb(self, columns: Columns, iterations: int = ITERATIONS_A_ROUND) -> Prices:
        prices, before, aim = np.append(self.prices.of_trips, 0), self.bound, self.prices.aim
        self.bound, self.step = _climb(columns, aim, prices, self._shortage, self.step, self._memory, iterations)
        if before < self.bound < before + 0.003 * abs(self.bound):
            self._memory = max(self._memory / 2, 0.005)
        self.prices = Prices(prices[:-1], self.prices.aim)
        return self.prices


@inline_kernel
def route_value(columns: Columns, prices: Floats, route: int) -> float:
    """The prices of a route's passengers, less its cost."""
    members = columns.members
    if members.shape[1] == 4:  # unrolled, the usual case is twice as fast
        value = prices[members[route, 1]] + prices[members[route, 2]] + prices[members[route, 3]]
    else:
        value = 0.0
        for seat in range(1, members.shape[1]):
            value += prices[members[route, seat]]
    return value - columns.cost[route] if len(columns.cost) else value


@lean_kernel
def _best_routes(columns: Columns, prices: Floats, values: Floats, chosen: Ints) -> None:
    """Solve the Lagrangian subproblem: each driver trip takes its most valuable route."""
    for car in range(len(values)):
        most, best = NO_ROUTE, np.uint64(0)
        for route in range(np.uint64(columns.first[car]), np.uint64(columns.first[car + 1])):
            value = route_value(columns, prices, route)
            if value > most:
                most, best = value, np.uint64(route)
        values[car], chosen[car] = most + prices[car], best


@kernel
def _shortfalls(columns: Columns, prices: Floats, values: Floats) -> Floats:
    shortfalls = np.empty(len(columns.members))
    for route in range(len(shortfalls)):
        car = columns.members[route, 0]
        shortfalls[route] = values[car] - prices[car] - route_value(columns, prices, route)
    return shortfalls


@kernel
def _choose_drivers(values: Floats, aim: Aim) -> tuple[Floats, float]:
    """Return each commuter's loss on driving, not positive for those chosen, and the least total loss."""
    count = commuter_count(len(values))
    loss, toll = aim.car_cost - values[:count] - values[count:], 0.0
    paying = (loss < 0).sum()
    cars = min(max(paying, aim.fewest_cars), aim.most_cars)
    if cars != paying:
        toll = _smallest(loss.copy(), cars - 1)
    return loss - toll, np.minimum(loss - toll, 0).sum() + toll * cars


@lean_kernel
def _smallest(values: Floats, rank: int) -> float:
    """Quickselect. numba's np.partition takes seconds to compile."""
    low, high = 0, len(values) - 1
    while low < high:
        pivot, left, right = values[rank], low, high
        while left <= right:
            while values[left] < pivot:
                left += 1
            while values[right] > pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left, right = left + 1, right - 1
        if right < rank:
            low = left
        if rank < left:
            high = right
    return values[rank]


@kernel
def _climb(
    columns: Columns,
    aim: Aim,
    best: Floats,
    shortage: Floats,
    step: float,
    memory: float,
    iterations: int,
) -> tuple[float, float]:
    """Improve the prices `best` in place, and return their bound and the next step size.

    Each iteration lets the drivers choose at trial prices, and sees which trips are left out or carried twice: the
    subgradient. `shortage` is its running average. The next trial lies along that average from the best prices so far.
    The step grows while trials succeed, and shrinks after a run of failures.
    """
    trips = len(shortage)
    prices, values, chosen, now = best.copy(), np.empty(trips), np.empty(trips, np.int64), np.empty(trips + 1)
    bound, failures = -math.inf, 0
    for iteration in range(iterations):
        _best_routes(columns, prices, values, chosen)
        loss, total = _choose_drivers(values, aim)
        _count_shortage(columns, chosen, loss, now)
        agrees = _average(shortage, now, best, memory)
        total += prices.sum()
        if total > bound:
            if iteration and agrees:
                step = min(1.0, step * 1.1)
            bound, failures = total, 0
            for trip in range(trips):
                best[trip] = prices[trip]
        else:
            failures += 1
            if failures % 20 == 0:
                step = max(0.66 * step, SMALLEST_STEP)
        squared = 1e-9
        for trip in range(trips):
            squared += shortage[trip] ** 2 * _can_move(best, shortage, trip)
        length = step * 0.05 * max(abs(bound), 0.1 * best.sum(), 1.0) / max(squared, 1e-3)
        for trip in range(trips):
            prices[trip] = max(0.0, best[trip] + length * shortage[trip])
    return bound, step


@inline_kernel
def _can_move(prices: Floats, shortage: Floats, trip: int) -> bool:
    return shortage[trip] >= 0 or prices[trip] > 0


@inline_kernel
def _count_shortage(columns: Columns, chosen: Ints, loss: Floats, shortage: Floats) -> None:
    for trip in range(len(shortage)):
        shortage[trip] = 1.0
    for person in range(len(loss)):
        if loss[person] <= 0:
            for car in (person, person + len(loss)):
                for member in columns.members[chosen[car]]:
                    shortage[member] -= 1


@inline_kernel
def _average(average: Floats, now: Floats, prices: Floats, memory: float) -> bool:
    """Blend in as much of the new subgradient as shortens the average, within limits. Do the two agree?"""
    new = mixed = old = 0.0
    for trip in range(len(average)):
        if _can_move(prices, average, trip):
            new += now[trip] ** 2
            mixed += now[trip] * average[trip]
            old += average[trip] ** 2
    share = min(memory, max(memory / 10, (old - mixed) / max(new + old - 2 * mixed, 1e-9))) if old else 1.0
    for trip in range(len(average)):
        average[trip] += share * (now[trip] - average[trip])
    return mixed >= 0
