"""From a planner's tables to a case, and from its best fleet to tables again."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.clock import DAY, HOUR, clock
from workbench.core.errors import InputError
from workbench.core.figures import Figures
from workbench.services.pool_cars.mix.case import REFUSED, Bookings, CarTypes, Case
from workbench.services.pool_cars.mix.ledger import car_counts, spaces_needed
from workbench.services.pool_cars.mix.reasons import refusal_reasons
from workbench.services.pool_cars.mix.search import SolvedMix
from workbench.services.pool_cars.mix.solve import solve
from workbench.services.pool_cars.options import budgets_in
from workbench.services.pool_cars.reading.scheme import Scheme
from workbench.services.pool_cars.results import PoolResult, bookings_table, relocations_table, zones_table
from workbench.services.running import Run

METRES_AN_HOUR = 16_000
"""What a round trip with no distance is taken to drive."""
MOST_MOVES = 8_000_000


def plan_fleet_mix(scheme: Scheme, options: Figures, run: Run, days_a_year: float) -> PoolResult:
    step = 60 * options.step_min
    opens = int(scheme.bookings["start"].min()) // step * step
    case = _case(scheme, options, opens, days_a_year)
    budgets = budgets_in(options.budgets)
    plan, by_cap, by_budget = solve(case, run.budget, curve=options.curve, budgets=budgets, seed=run.seed, say=run.say)
    placed, served_by, moves = plan.fleet
    types, served = scheme.car_types["name"].tolist(), served_by != REFUSED
    bookings = bookings_table(scheme, refusal_reasons(case, plan)).assign(
        car_type=[types[kind] if kind != REFUSED else "" for kind in served_by],
        metres=case.bookings.metres.round().astype(int),
        value=case.bookings.value.round(2),
    )
    relocations = relocations_table(
        scheme, moves, lambda time: "overnight" if time == case.steps else clock(opens + time * step)
    )
    bought = [
        (scheme.zones["name"].iloc[zone], types[kind], int(cars), cars * case.types.price[kind])
        for (zone, kind), cars in np.ndenumerate(placed)
        if cars
    ]
    tables = {
        "purchases": pd.DataFrame(bought, columns=["zone", "car_type", "cars", "spent"]),
        "bookings": bookings,
        "relocations": relocations.assign(car_type=[types[move.car_type] for move in moves]),
        "curve": _series(case, "co2_cap_kg", by_cap, types),
        "budgets": _series(case, "budget", by_budget, types),
    }
    guessed = scheme.bookings[["metres", "value"]].isna().sum()
    summary = _figures(case, plan) | {
        "distances_estimated": int(guessed["metres"]),
        "values_assumed": int(guessed["value"]),
        "days_a_year": days_a_year,
        "budgets_not_planned": len(set(budgets) - by_budget.keys()),
    }
    zones = zones_table(scheme, placed.sum(axis=1), served)
    if case.space_costs.any():
        rented = spaces_needed(plan.fleet, car_counts(case, plan.fleet)[0]) * (case.space_costs > 0)
        zones = zones.assign(spaces_rented=rented, parking_cost=rented * case.space_costs)
        summary["spaces_rented"] = int(rented.sum())
    return PoolResult(summary, zones, tables)


def _case(scheme: Scheme, options: Figures, opens: int, days_a_year: float) -> Case:
    rows, kinds, step = scheme.bookings, scheme.car_types, 60 * options.step_min
    origin, destination, start, end = rows[["origin", "destination", "start", "end"]].to_numpy().T
    hours, between = (end - start) / HOUR, scheme.metres[origin, destination]
    suits = np.array([np.isin(np.arange(len(kinds)), suiting) for suiting in rows["types"]])
    metres = np.where(
        rows["metres"].isna(), np.where(origin == destination, hours * METRES_AN_HOUR, between), rows["metres"]
    )
    value = np.where(rows["value"].isna(), hours * options.value_an_hour, rows["value"])
    types = CarTypes(*kinds[list(CarTypes._fields)].to_numpy(float).T)
    if days_owned := options.ownership_years * days_a_year:
        types = types._replace(cost_a_day=types.cost_a_day + types.price / days_owned)
    case = Case(
        seconds=scheme.seconds,
        metres=scheme.metres,
        spaces=np.where(options.parking_limits, scheme.zones["spaces"].fillna(np.inf), np.inf),
        bookings=Bookings(
            origin=origin,
            destination=destination,
            start=(start - opens) // step,
            end=-((opens - end) // step),
            metres=metres,
            value=value,
            suits=suits,
        ),
        types=types,
        step_seconds=step,
        relocation_an_hour=options.relocation_cost,
        budget=np.inf if options.budget is None else options.budget,
        co2_cap_kg=np.inf if options.co2_cap_kg is None else options.co2_cap_kg,
        first_come_first_served=options.first_come_first_served,
        repeating_day=options.repeating_day,
        space_cost_a_day=scheme.zones["space_cost_a_day"].fillna(options.space_cost_a_day).to_numpy(float),
    )
    if case.repeating_day and case.steps * step > DAY:
        raise InputError(
            f"The bookings run from {clock(opens)} to {clock(end.max())}, so the day cannot repeat. "
            "Keep them within 24 hours, or switch off the return of the cars (repeating_day)."
        )
    if len(case.spaces) ** 2 * case.steps * len(kinds) > MOST_MOVES:
        raise InputError("There are too many ways to move cars. Use a longer time step, or fewer zones or car types.")
    return case


def _figures(case: Case, solved: SolvedMix) -> dict[str, Any]:
    refused, proved = solved.fleet.served_by == REFUSED, solved.within(0)
    lost = float(case.bookings.value[refused].sum())
    return {
        **solved.ledger._asdict(),
        "profit_bound": solved.bound,
        "status": "optimal" if proved else "feasible",
        "refused_value": lost,
        "refused_metres": float(case.bookings.metres[refused].sum()),
        "cost": solved.ledger.value - solved.ledger.profit + lost,
    }


def _series(case: Case, limit: str, plans: Mapping[float, SolvedMix], types: list[str]) -> pd.DataFrame:
    """A row for each value of one limit."""
    shown = ["co2_kg", "cost", "profit", "profit_bound", "accepted", "refused_metres", "spent", "cars"]
    rows = [
        (
            value if np.isfinite(value) else np.nan,
            *map(_figures(case, solved).get, shown),
            ", ".join(
                f"{cars} {name}" for name, cars in zip(types, solved.fleet.placed.sum(axis=0), strict=True) if cars
            ),
        )
        for value, solved in plans.items()
    ]
    return pd.DataFrame(rows, columns=[limit, *shown, "mix"])
