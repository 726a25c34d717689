"""The schedules on which a relaxation with cuts is cooled: for the cars' bound, for a guide, and for the metres."""

import copy
import math

import numpy as np

from workbench.carpool.area import Incumbent
from workbench.carpool.bounds.cuts import CutRelaxation
from workbench.core.arrays import Floats
from workbench.core.optimise.mip import whole_bound
from workbench.core.optimise.progress import Budget

FIRST_COOLING, LATER_COOLING = np.geomspace(0.005, 0.0005, 8), np.geomspace(0.003, 0.0001, 14)
HOPEFUL_COOLINGS = 8
"""Cutting ends when so many more coolings, each gaining as much as the last, would not prove another car."""
GUIDE_COOLING, METRES_COOLING = np.geomspace(0.008, 0.0007, 6), np.geomspace(0.015, 0.0003, 14)
GUIDE_CAR_WORTH, FIRST_CAR_WORTH = 3.0, 1.3
"""What a car is worth, as a multiple of the metres of an average one."""
TURNS_TO_REVALUE = (3, 6)
"""Prices take a few turns to settle after a car's worth has changed."""
WORTH_RESPONSE, MOST_WORTH_CHANGE = 30, 0.4
"""The logarithm of a car's worth moves by this times the share of cars too many, up to a limit."""


def cool_for_cars(
    best: Incumbent, relaxation: CutRelaxation, budget: Budget, temperatures: Floats = FIRST_COOLING
) -> float:
    """Raise the bound on the cars. Return the highest that was met on the way, before rounding."""
    bound = -math.inf
    for temperature in temperatures:
        if budget.spent:
            break
        relaxation.tighten(temperature, budget)
        bound = max(bound, relaxation.bound())
        if relaxation.pool.complete:
            best.raise_cars_bound(whole_bound(bound))
    return bound


def cool_while_hopeful(best: Incumbent, relaxation: CutRelaxation, bound: float, budget: Budget) -> None:
    """Warm and cool again and again, from the bound that the first cooling reached."""
    gain = math.inf
    while relaxation.pool.complete and not budget.spent and bound + HOPEFUL_COOLINGS * gain > best.cars_bound + 1e-3:
        before, bound = bound, cool_for_cars(best, relaxation, budget, LATER_COOLING)
        gain = bound - before


def cooled_for_guide(best: Incumbent, start: CutRelaxation, budget: Budget) -> CutRelaxation:
    """Return a relaxation in which the metres count a little."""
    relaxation = start.valuing(GUIDE_CAR_WORTH * _metres_a_car(best))
    for temperature in GUIDE_COOLING:
        relaxation.tighten(temperature, budget)
    return relaxation


def cooled_for_metres(best: Incumbent, start: CutRelaxation, budget: Budget) -> tuple[float, CutRelaxation]:
    """Return a bound on the metres of plans with no more cars than the best, and the relaxation that proves it.

    The limit on the cars is relaxed too: a car's worth in metres rises if the drivers choose too many.
    """
    relaxation = tightest = start.valuing(FIRST_CAR_WORTH * _metres_a_car(best))
    bound = -math.inf
    for turn, temperature in enumerate(METRES_COOLING):
        if turn in TURNS_TO_REVALUE:
            excess = relaxation.driving().sum() / best.cars - 1
            change = np.clip(WORTH_RESPONSE * excess, -MOST_WORTH_CHANGE, MOST_WORTH_CHANGE)
            relaxation = relaxation.valuing(relaxation.car_metres * math.exp(change))
        relaxation.tighten(temperature, budget)
        if (new_bound := (relaxation.bound() - best.cars) * relaxation.car_metres) > bound:
            bound, tightest = new_bound, copy.copy(relaxation)
        if budget.spent:
            break
    return bound, tightest


def _metres_a_car(best: Incumbent) -> float:
    return max(1, best.metres) / best.cars
