"""From a planner's tables to a day, and from its plan to tables again."""

from typing import Any

import numpy as np
import pandas as pd

from workbench.core.clock import clock
from workbench.core.figures import Figures
from workbench.services.pool_cars.programs import PROVED
from workbench.services.pool_cars.reading.scheme import Scheme
from workbench.services.pool_cars.results import PoolResult, bookings_table, relocations_table, zones_table
from workbench.services.pool_cars.rides.accept import rental_profits
from workbench.services.pool_cars.rides.day import Drivers, RideDay, Rides, Tariff
from workbench.services.pool_cars.rides.solve import FRESH_DAYS, Judged, RideOutcome, RideSettings, solve
from workbench.services.running import Run

BOARDING_SECONDS = 60
GAP = 0.001
LATE_MINUTES = 5
BAD_SHARE = 0.05
STANDARD_ERRORS = 1.96
"""Either side of a mean, for 95% confidence."""


def plan_rides(scheme: Scheme, options: Figures, run: Run) -> PoolResult:
    day = _day(scheme, options)
    settings = RideSettings(
        cars=options.cars,
        days=options.scenarios,
        leg_spread=options.leg_spread_pct / 100,
        day_spread=options.day_spread_pct / 100,
        seed=run.seed,
        method=options.method,
        gap=GAP,
    )
    outcome = solve(day, settings, run.budget, run.say)
    acceptance, search, planned = outcome.acceptance, outcome.search, outcome.planned
    accepted = np.isin(np.arange(len(scheme.bookings)), acceptance.drivers)
    reasons = [
        "" if taken else reason for taken, reason in zip(accepted, _refusals(day, outcome, options.cars), strict=True)
    ]
    moves = sorted(acceptance.moves, key=lambda move: move.start)
    tables = {
        "bookings": bookings_table(scheme, reasons).assign(
            rides=[len(planned.routes.get(driver, ())) for driver in range(len(accepted))],
            overtime_min=planned.overtime.mean(axis=1).round(2),
        ),
        "rides": _rides_table(scheme, day, outcome),
        "relocations": relocations_table(scheme, moves, clock),
        "fresh_days": fresh_days_table(day, outcome),
    }
    summary = {
        "cars": sum(acceptance.cars.values()),
        "accepted": len(acceptance.drivers),
        "relocations": sum(move.cars for move in moves),
        "requests": len(scheme.rides),
        **_on_fresh_days(planned),
        "rental_profit": float(acceptance.profit),
        "profit": float(acceptance.profit + planned.margin - planned.penalty),
        "sample_value": float(search.value),
        "sample_bound": float(max(search.bound, search.value)),
        "routes_proved": bool(search.bound - search.value <= PROVED),
        "acceptance_finished": bool(acceptance.finished),
        "mean_times_finished": bool(outcome.mean_time_search.finished),
        "fresh_days": FRESH_DAYS,
        # Drivers are accepted before routes are known, so the whole is never proved best.
        "status": "feasible",
    }
    cars = np.array([acceptance.cars.get(zone, 0) for zone in range(len(scheme.zones))])
    return PoolResult(summary, zones_table(scheme, cars, accepted).drop(columns="spaces"), tables)


def _day(scheme: Scheme, options: Figures) -> RideDay:
    drivers, count = Drivers(*scheme.bookings[list(Drivers._fields)].to_numpy().T), len(scheme.rides)
    starts = len(scheme.zones) + np.arange(count)
    rides = Rides(starts, starts + count, *scheme.rides[["start", "end"]].to_numpy(np.int64).T)
    prices = Tariff(
        rent=options.rent,
        fare=options.fare,
        pay=options.pay,
        upkeep=options.upkeep,
        idle=options.idle_cost,
        relocation=options.relocation_cost,
        waiting_a_minute=options.waiting_cost,
        overtime_a_minute=options.overtime_cost,
        pay_for=options.pay_for,
    )
    opens, closes = int(drivers.start.min()), int(drivers.end.max())
    return RideDay(
        seconds=scheme.seconds,
        drivers=drivers,
        rides=rides,
        prices=prices,
        opens=opens,
        closes=closes,
        boarding_seconds=BOARDING_SECONDS,
    )


def fresh_days_table(day: RideDay, outcome: RideOutcome) -> pd.DataFrame:
    """The plan beside its baselines. All meet the same days, so the plan's gain is measured day by day."""
    plans = {"planned": outcome.planned, "mean_times": outcome.at_mean_times, "buffered": outcome.with_buffers}
    rows = []
    for name, plan in plans.items():
        gains = (outcome.planned.margin - outcome.planned.penalties) - (plan.margin - plan.penalties)
        waits = plan.waits[~np.isnan(plan.waits)]
        put_off = [
            (promise - day.rides.earliest[ride]) / 60
            for driver, route in plan.routes.items()
            for ride, promise in zip(route, plan.promises[driver], strict=True)
        ]
        figures = {
            "bad_wait_min": float(np.quantile(waits, 1 - BAD_SHARE)) if waits.size else 0.0,
            "promised_after_min": float(np.mean(put_off)) if put_off else 0.0,
            "gain": float(gains.mean()),
            "gain_error": float(STANDARD_ERRORS * gains.std(ddof=1) / np.sqrt(len(gains))),
        }
        rows.append({"plan": name, **_on_fresh_days(plan), **figures})
    return pd.DataFrame(rows)


def _on_fresh_days(plan: Judged) -> dict[str, Any]:
    waits, overtime = (each[~np.isnan(each)] for each in (plan.waits, plan.overtime))
    return {
        "rides": sum(map(len, plan.routes.values())),
        "wait_min": float(waits.sum() / max(waits.size, 1)),
        "late_share": float((waits > LATE_MINUTES).sum() / max(waits.size, 1)),
        "overtime_min": float(overtime.sum() / max(overtime.size, 1)),
        "ride_margin": plan.margin,
        "penalty": plan.penalty,
    }


def _refusals(day: RideDay, outcome: RideOutcome, cars: int) -> list[str]:
    """What would be said of each booking, were it refused."""
    if not outcome.acceptance.finished:
        reason = "No car was found for it before the search ended."
    elif sum(outcome.acceptance.cars.values()) == cars:
        reason = "Every car in the pool earns more with other bookings."
    else:
        reason = "It does not earn enough for a car to be kept or brought there."
    unpaid = "Its rent does not cover upkeep and any pay for offered hours, and it is not needed for rides."
    return [unpaid if profit < 0 and outcome.acceptance.finished else reason for profit in rental_profits(day)]


def _rides_table(scheme: Scheme, day: RideDay, outcome: RideOutcome) -> pd.DataFrame:
    planned, possible, rides = outcome.planned, day.possible_alone(), scheme.rides
    given = {
        ride: (*scheme.bookings[["id", "name"]].iloc[driver], clock(promise), "")
        for driver, route in planned.routes.items()
        for ride, promise in zip(route, planned.promises[driver], strict=True)
    }

    def reason(ride: int) -> str:
        if not possible[:, ride].any():
            return "No borrower offers hours that fit it."
        if not possible[outcome.acceptance.drivers, ride].any():
            return "The borrowers whose hours fit it have no car."
        if day.margins[ride] <= 0:
            return "Its fare does not exceed the driver's pay."
        return "Its possible drivers are busy, or the risk of running late outweighs what it earns."

    outcomes = pd.DataFrame(
        [given.get(ride) or ("", "", "", reason(ride)) for ride in range(len(rides))],
        rides.index,
        ["booking", "driver", "pickup", "reason"],
    )
    asked = rides[["id", "name", "from_lat", "from_lon", "to_lat", "to_lon"]].assign(
        earliest=rides["start"].map(clock), latest=rides["end"].map(clock)
    )
    return asked.join(outcomes).assign(wait_min=planned.waits.mean(axis=1).round(2)).reset_index(names="row")
