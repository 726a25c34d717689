"""Good prices quickly, by letting every driver choose softly.

Each driver spreads themselves over their routes, and over driving or not, by a softmax of the values at some
temperature. A trip that is then carried too little gets dearer, by the logarithm of the shortage, as in iterative
scaling. Each price moves at its own pace, so this needs about a tenth of the passes of the volume algorithm, which is
left to find the last fraction of a car. The colder it ends, the closer the bound.
"""

import math
from typing import NamedTuple

import numpy as np

from workbench.carpool.bounds.prices import Prices, fewest_cars, route_value
from workbench.carpool.routes.pairs import Pairs
from workbench.carpool.routes.pool import Columns
from workbench.core.arrays import Floats
from workbench.core.optimise.kernels import lean_kernel
from workbench.core.optimise.progress import Budget

HOT, MILD = 0.03, 0.004
"""Temperatures, in cars. From HOT, any start reaches prices within about 1% of the best by MILD."""
STEP, MOMENTUM = 0.3, 0.8
MOST_IMBALANCE = 20
DEAREST = 2.0
NEGLIGIBLE_PROFIT, NEGLIGIBLE_WEIGHT = -6.0, 0.002
"""Choices beyond these are left out. The profit is in temperatures."""


class SoftChoices(NamedTuple):
    carried: Floats
    """By trip, with one more for the padding: how often it is carried."""
    shares: Floats
    """By route: how much of it is driven. During a pass, it first holds the route's value."""


def new_choices(columns: Columns) -> SoftChoices:
    return SoftChoices(carried=np.empty(len(columns.first)), shares=np.empty(len(columns.members)))


def shortage_of(choices: SoftChoices) -> Floats:
    """By trip: the logarithm of how many times too little it is carried."""
    return -np.log(np.clip(choices.carried[:-1], 1 / MOST_IMBALANCE, MOST_IMBALANCE))


def carrier_counts(pairs: Pairs) -> Floats:
    """By trip: how many drivers could carry it."""
    return np.bitwise_count(pairs.drivers.view(np.uint64)).sum(axis=1).astype(np.float64)


def first_prices(pairs: Pairs) -> Prices:
    """A rough start: the fewer who could carry a trip, the dearer it is. One that nobody can carry costs a car."""
    carriers = carrier_counts(pairs)
    return Prices(np.where(carriers == 0, 1, 0.3 / (1 + carriers) ** 0.25), fewest_cars(len(carriers) // 2))


def balanced(start: Prices, columns: Columns, temperatures: Floats, budget: Budget) -> Prices:
    """Make one pass over the routes for each temperature. This is for the fewest cars only."""
    prices = np.append(start.of_trips, 0)
    choices = new_choices(columns)
    velocity = np.zeros(len(start.of_trips))
    for temperature in temperatures.tolist():
        if budget.spent:
            break
        choose_softly(columns, prices, temperature, choices)
        velocity = MOMENTUM * velocity + STEP * temperature * shortage_of(choices)
        prices[:-1] = np.clip(prices[:-1] + velocity, 0, DEAREST)
    return Prices(prices[:-1], start.aim)


@lean_kernel
def choose_softly(columns: Columns, prices: Floats, temperature: float, choices: SoftChoices) -> None:
    """A car costs 1."""
    for trip in range(len(prices)):
        choices.carried[trip] = 0.0
    count = len(prices) // 2
    for person in range(count):
        inbound = _best_value(columns, prices, person, choices.shares)
        outbound = _best_value(columns, prices, person + count, choices.shares)
        profit = (inbound + outbound + prices[person] + prices[person + count] - 1) / temperature
        if profit > NEGLIGIBLE_PROFIT:
            drives = 1 / (1 + math.exp(-profit))
            _spread(columns, person, inbound, drives, temperature, choices)
            _spread(columns, person + count, outbound, drives, temperature, choices)
            continue
        for car in (person, person + count):
            for route in range(np.uint64(columns.first[car]), np.uint64(columns.first[car + 1])):
                choices.shares[route] = 0.0


@lean_kernel
def _best_value(columns: Columns, prices: Floats, car: int, values: Floats) -> float:
    best = -math.inf
    for route in range(np.uint64(columns.first[car]), np.uint64(columns.first[car + 1])):
        values[route] = route_value(columns, prices, route)
        best = max(best, values[route])
    return best


@lean_kernel
def _spread(columns: Columns, car: int, best: float, drives: float, temperature: float, choices: SoftChoices) -> None:
    """Share out one driver's driving among their routes."""
    first, end, weights = np.uint64(columns.first[car]), np.uint64(columns.first[car + 1]), choices.shares
    total = 0.0
    for route in range(first, end):
        # (1 - x/8)^8 is close to exp(-x), and far quicker.
        weights[route] = max(0.0, 1 - (best - weights[route]) / (8 * temperature)) ** 8
        total += weights[route]
    for route in range(first, end):
        if weights[route] <= NEGLIGIBLE_WEIGHT:
            weights[route] = 0.0
            continue
        weights[route] *= drives / total
        for trip in columns.members[route]:
            choices.carried[trip] += weights[route]
