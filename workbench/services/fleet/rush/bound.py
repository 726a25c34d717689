"""A bound on the vehicles from the relaxation of each rush hour. Only a search of every branch proves anything."""

import time
from collections.abc import Iterator

import numpy as np

from workbench.core.optimise.mip import whole_bound
from workbench.core.optimise.progress import Budget
from workbench.services.fleet.routes import FleetDemand
from workbench.services.fleet.rush.hour import busy_trips, rush_hour
from workbench.services.fleet.rush.relaxation import RushRelaxation
from workbench.services.fleet.rush.runs import EVERY_BRANCH, ONE_VEHICLE, lower_prices

NARROW, WIDE = 4, 12
FIRST_ROUNDS = 8
MOST_QUICK_ROUNDS = 6
MOST_PROOFS = 20
SETTLED = 0.998
"""Prices have settled when a search lowers their sum to no less than this share."""
SAMPLES = 30
MARGIN = 1.5
"""A proof may take this much longer than its sample suggests."""
DISCOUNTS = (0.92, 0.85, 0.78, 0.7, 0.6)


def rush_bounds(demand: FleetDemand, shortcut_seconds: int, known: int, budget: Budget, seed: int) -> Iterator[int]:
    """Yield each bound above the known one. The shortcuts must be no longer than the stop time."""
    hours = rough_relaxations(demand, shortcut_seconds, budget.share(0.5), seed)
    for _ in range(MOST_PROOFS):
        hours = [each for each in hours if whole_bound(each.estimate) > known]
        if not hours or budget.spent:
            return
        busiest = max(hours, key=lambda each: each.estimate)
        seconds = seconds_to_prove(busiest, budget.share(0.05))
        if MARGIN * seconds > budget.seconds_left:
            if (proved := hurried_bound(busiest, known, budget)) > known:
                yield proved
            return
        settle_prices(busiest, WIDE, budget.at_most(min(seconds, budget.seconds_left - MARGIN * seconds)))
        if (proved := int(whole_bound(busiest.advance(EVERY_BRANCH, budget)))) > known:
            known = proved
            yield known


def hurried_bound(relaxation: RushRelaxation, known: int, budget: Budget) -> int:
    """Lower prices prove less, but far sooner, as most branches are then hopeless. Take the highest that fit."""
    for discount in DISCOUNTS:
        if discount * relaxation.estimate <= known:
            break
        if MARGIN * seconds_to_prove(relaxation, budget.share(0.05), discount) < budget.seconds_left:
            prices = (discount * relaxation.prices()).astype(np.int64)
            lower_prices(relaxation.hour, relaxation.potential(), prices, np.arange(len(prices)), EVERY_BRANCH, budget)
            return int(whole_bound(prices.sum() / ONE_VEHICLE))
    return known


def rough_relaxations(demand: FleetDemand, shortcut_seconds: int, budget: Budget, seed: int) -> list[RushRelaxation]:
    """Return one for each direction, after a few quick rounds. Return none if the first shows that time is short."""
    if budget.spent:
        return []
    hours = [RushRelaxation(rush_hour(demand, chosen, shortcut_seconds), seed) for chosen in busy_trips(demand)]
    first_round = budget.share(1 / FIRST_ROUNDS)
    for each in hours:
        each.advance(NARROW, first_round)
    if first_round.spent:
        return []
    for each in hours * (FIRST_ROUNDS - 1):
        each.advance(NARROW, budget)
    return hours


def settle_prices(relaxation: RushRelaxation, breadth: int, budget: Budget) -> None:
    for _ in range(MOST_QUICK_ROUNDS):
        estimate = relaxation.estimate
        if budget.spent or relaxation.advance(breadth, budget) >= SETTLED * estimate:
            break


def seconds_to_prove(relaxation: RushRelaxation, budget: Budget, discount: float = 1) -> float:
    """Estimate the time to search every branch, from a sample of the trips. Return infinity if time runs out."""
    potential, prices = relaxation.potential(), (discount * relaxation.prices()).astype(np.int64)
    sample, began = np.arange(0, len(prices), len(prices) // SAMPLES + 1), time.monotonic()
    lower_prices(relaxation.hour, potential, prices, sample, EVERY_BRANCH, budget)
    return np.inf if budget.spent else (time.monotonic() - began) * len(prices) / len(sample)
