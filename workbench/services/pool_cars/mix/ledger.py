"""Play a fleet's day through, without the model: check every rule, and count money, CO2 and idle time."""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Ints
from workbench.core.clock import HOUR
from workbench.core.verify import require
from workbench.services.pool_cars.mix.case import REFUSED, Case, FleetMix

TOLERANCE = 1e-5


class Ledger(NamedTuple):
    """For one day, but for `spent`, which buys the cars."""

    cars: int
    spent: float
    accepted: int
    denied: int
    """Refused, though a suitable car stays there or is moved away."""
    relocations: int
    value: float
    driving_cost: float
    relocation_cost: float
    idle_cost: float
    ownership_cost: float
    parking_cost: float
    profit: float
    co2_kg: float
    metres: float
    idle_hours: float
    utilisation: float


def car_counts(case: Case, fleet: FleetMix) -> tuple[Ints, Ints]:
    """By zone, time point and type: the cars that stay, and those that no borrower takes. The last point is night."""
    bookings, last, steps = case.bookings, case.steps, case.move_steps
    change = np.zeros((len(case.spaces), last + 1, len(case.types.price)), np.int64)
    moved, served = np.zeros_like(change), np.flatnonzero(fleet.served_by != REFUSED)
    change[:, 0] = fleet.placed
    np.add.at(change, (bookings.origin[served], bookings.start[served], fleet.served_by[served]), -1)
    np.add.at(change, (bookings.destination[served], bookings.end[served], fleet.served_by[served]), 1)
    overnight = np.zeros_like(fleet.placed)
    for origin, destination, start, cars, kind in fleet.moves:
        moved[origin, start, kind] += cars
        if start == last:
            if not (case.repeating_day and case.fits_overnight[origin, destination]):
                require(["it has no night for a move"])
            overnight[destination, kind] += cars
        else:
            if start + steps[origin, destination] > last:
                require(["it moves a car beyond the day"])
            change[destination, start + steps[origin, destination], kind] += cars
    staying = np.cumsum(change - moved, axis=1)
    if staying.min() < 0 or fleet.placed.min() < 0:
        require(["it takes a car from where there is none"])
    staying[:, last] += overnight
    return staying, staying + moved


def spaces_needed(fleet: FleetMix, staying: Ints) -> Ints:
    """The cars at each zone when it is fullest. `staying` is from `car_counts`."""
    return np.maximum(staying.sum(axis=2).max(axis=1), fleet.placed.sum(axis=1))


def checked_ledger(case: Case, fleet: FleetMix) -> Ledger:
    bookings, types, costs = case.bookings, case.types, case.move_costs
    staying, unbooked = car_counts(case, fleet)
    served = fleet.served_by != REFUSED
    kinds, cars, idle = fleet.served_by[served], fleet.placed.sum(axis=0), staying[:, :-1].sum(axis=(0, 1))
    booked = np.bincount(kinds, bookings.metres[served], len(cars))
    driven = booked.astype(float)
    for move in fleet.moves:
        driven[move.car_type] += move.cars * case.metres[move.origin, move.destination]
    value = float(bookings.value[served].sum())
    fullest = spaces_needed(fleet, staying)
    outlay = {
        "driving_cost": float(booked @ types.cost_per_km / 1000),
        "relocation_cost": float(sum(m.cars * costs[m.origin, m.destination, m.car_type] for m in fleet.moves)),
        "idle_cost": float(idle @ case.idle_costs),
        "ownership_cost": float(cars @ case.car_costs),
        "parking_cost": float(fullest @ case.space_costs),
    }
    ledger = Ledger(
        cars=int(cars.sum()),
        spent=float(cars @ types.price),
        accepted=int(served.sum()),
        denied=_denied(case, fleet, unbooked),
        relocations=sum(move.cars for move in fleet.moves),
        value=value,
        **outlay,
        profit=value - sum(outlay.values()),
        co2_kg=float(driven @ types.co2_kg_per_km / 1000),
        metres=float(driven.sum()),
        idle_hours=float(idle.sum() * case.step_seconds / HOUR),
        utilisation=float(1 - idle.sum() / (cars.sum() * case.steps)) if cars.any() else 0.0,
    )
    checks = {
        "it gives a booking the wrong type of car": not bookings.suits[served, kinds].all(),
        "it overspends the budget": ledger.spent > case.budget + TOLERANCE,
        "it breaks the CO2 cap": ledger.co2_kg > case.co2_cap_kg + TOLERANCE,
        "it parks more cars than there are spaces": (fullest > case.spaces).any(),
        "it refuses a booking while a car is free": case.first_come_first_served and ledger.denied,
        "it does not bring the cars back": case.repeating_day and (staying[:, -1] != fleet.placed).any(),
    }
    require([fault for fault, broken in checks.items() if broken])
    return ledger


def _denied(case: Case, fleet: FleetMix, unbooked: Ints) -> int:
    """Each free car counts for one refused booking."""
    bookings, free, denied = case.bookings, unbooked.copy(), 0
    for booking in np.flatnonzero(fleet.served_by == REFUSED):
        there = free[bookings.origin[booking], bookings.start[booking]]
        if len(kinds := np.flatnonzero(there * bookings.suits[booking])):
            there[kinds[0]] -= 1
            denied += 1
    return denied
