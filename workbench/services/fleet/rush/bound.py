"""A bound on the vehicles from the relaxation of each rush hour. Only a search of every branch proves anything."""

import time
from collections.abc import Iterator

import numpy as np

from workbench.core.optimise.mip import whole_bound
from workbench.core.optimise.progress import Budget
from workbench.services.fleet.routes import FleetDemand
from workbench.services.fleet.rush.hour import busy_trips, rush_hour
from workbench.services.fleet.rush.relaxation import RushRelaxation
from workbench.services.fleet.rush.runs import EVERY_BRANCH, lower_prices

NARROW, WIDE = 4, 12
FIRST_ROUNDS = 8
MOST_QUICK_ROUNDS = 6
MOST_PROOFS = 20
SETTLED = 0.998
"""Prices have settled when a search lowers their sum to no less than this share."""
SAMPLES = 30


def rush_bounds(demand: FleetDemand, shortcut_seconds: int, known: int, budget: Budget, seed: int) -> Iterator[int]:
    """Yield each bound above the known one. The shortcuts must be no longer than the stop time."""
    hours = rough_relaxations(demand, shortcut_seconds, budget.share(0.25), seed)
    for _ in range(MOST_PROOFS):
        hours = [each for each in hours if whole_bound(each.estimate) > known]
        if not hours or budget.spent:
            return
        busiest = max(hours, key=lambda each: each.estimate)
        seconds = seconds_to_prove(busiest, budget.share(0.1))
        if seconds > budget.seconds_left:
            return
        settle_prices(busiest, WIDE, budget.at_most(min(seconds, budget.seconds_left - 1.5 * seconds)))
        if (proved := int(whole_bound(busiest.advance(EVERY_BRANCH, budget)))) > known:
            known = proved
            yield known


def rough_relaxations(demand: FleetDemand, shortcut_seconds: int, budget: Budget, seed: int) -> list[RushRelaxation]:
    """Return one for each direction, after a few quick rounds."""
    if budget.spent:
        return []
    hours = [RushRelaxation(rush_hour(demand, chosen, shortcut_seconds), seed) for chosen in busy_trips(demand)]
    for each in hours * FIRST_ROUNDS:
        each.advance(NARROW, budget)
    return hours


def settle_prices(relaxation: RushRelaxation, breadth: int, budget: Budget) -> None:
    for _ in range(MOST_QUICK_ROUNDS):
        estimate = relaxation.estimate
        if budget.spent or relaxation.advance(breadth, budget) >= SETTLED * estimate:
            break


def seconds_to_prove(relaxation: RushRelaxation, budget: Budget) -> float:
    """Estimate the time to search every branch, from a sample of the trips. Return infinity if time runs out."""
    potential, prices = relaxation.potential(), relaxation.prices()
    sample, began = np.arange(0, len(prices), len(prices) // SAMPLES + 1), time.monotonic()
    lower_prices(relaxation.hour, potential, prices, sample, EVERY_BRANCH, budget)
    return np.inf if budget.spent else (time.monotonic() - began) * len(prices) / len(sample)
