"""Every service on the same commuters, rules and factors."""

import logging
import threading
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Future, wait
from dataclasses import asdict, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from workbench.carpool.solve import DEFAULT_TIME_LIMIT
from workbench.core.arrays import Floats
from workbench.core.baseline import cars_today, whole_cars
from workbench.core.commuters import Commuters
from workbench.core.errors import InputError, WorkbenchError
from workbench.core.optimise.progress import POLL_SECONDS, Progress, run_stoppable
from workbench.core.plan import Plan, trips_not_served
from workbench.core.problem import Problem, prepare
from workbench.core.rules import RideRules, checked_rules, checked_seed, checked_time_limit
from workbench.core.sites import sites_of
from workbench.core.travel import TravelSource
from workbench.services.registry import SERVICES, title_of
from workbench.study.factors import DEFAULT_FACTORS, Factors, checked_factors
from workbench.study.finding import Finding, QuestionSummary, basis
from workbench.study.impacts import (
    all_cars,
    all_metres,
    daily_peaks,
    driving_of,
    parking_spaces,
    trip_count,
)
from workbench.study.outlook import outlook
from workbench.study.promises import RideAudit, audit_rides
from workbench.study.sensitivity import Usage, sensitivity
from workbench.study.vehicle_classes import OWN_CAR, Driving, class_for, rates_of

ALONE, TODAY = "alone", "today"
STOPPED = "Stopped early."
COLUMNS = [
    *("service", "vehicles", "peak_parking", "metres", "co2_kg", "cost", "extra_minutes", "served_share"),
    *("ride_home_guaranteed", "status", "note", "not_carried", "cars_saved_ceiling", "cars_saved_realistic"),
    *RideAudit._fields,
]
SIZE_COLUMNS = ["service", "seats", "chosen", "vehicles", "total_in_cars", "metres", "co2_kg", "cost", "not_carried"]
PATIENCE_SECONDS = 180
"""Beyond its time limit, before a service is told to stop. A first run has to compile."""
GRACE_SECONDS = 10
"""After being told to stop, before it is given up."""


class ComparisonSummary(QuestionSummary):
    """What every service in a comparison was given."""

    factors: dict[str, Any]
    """The fields of the `Factors`."""
    time_limit: float
    """Seconds for each service."""
    seed: int


class Outcome(NamedTuple):
    plan: Plan
    usage: Usage
    row: dict[str, Any]
    sizes_tried: Sequence[dict[str, Any]] = ()
    """A row for each."""


def compare(
    commuters: Commuters,
    roads: TravelSource,
    rules: RideRules | None = None,
    *,
    services: Iterable[str] | None = None,
    options: Mapping[str, Mapping[str, Any]] | None = None,
    factors: Factors = DEFAULT_FACTORS,
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Finding[ComparisonSummary]:
    """Plan each service in turn for the same commuters, and set them beside today.

    Parameters
    ----------
    commuters, roads, rules
        As for `plan_carpools`. Each service keeps those of the rules that apply to it. Its row counts the rides that
        break the time shift or the detour.
    services
        Names such as "carpool" and "shuttle". By default, all.
    options
        Each service's own keywords, such as `{"shuttle": {"seats": 8}}`. Shuttles that are given no seats and no
        fleet are tried in several sizes, and the one with the best total of vehicles and cars is kept.
    factors
        What CO₂ and money rest on.
    time_limit
        Seconds for each service.
    seed
        The seed of every random choice.
    progress
        It is called with a `Progress` now and then, on the calling thread.
    stop
        Set it to keep the best plan of the present service and skip the rest.

    Returns
    -------
    Finding
        Its `table` has a row for driving alone and one for each service, and `plans` has the plans that were made.
        If the file has modes, a row for today comes first. A service that fails has a row with a `note` and no
        figures. `tables["sensitivity"]` says whether a plausible range of each factor changes the ranking,
        and `tables["sizes"]` lists any sizes that were tried.

    Raises
    ------
    InputError
        If a service is unknown, or `roads` does not cover a home or workplace.

    Examples
    --------
    >>> commuters, roads = wb.sample_town()
    >>> found = wb.compare(commuters.take(range(10)), roads, services=["carpool"], time_limit=1)
    >>> list(found.table["service"])
    ['alone', 'carpool']
    """
    rules, factors, options = checked_rules(rules), checked_factors(factors), options or {}
    limits = {"time_limit": checked_time_limit(time_limit), "seed": checked_seed(seed)}
    names = list(SERVICES if services is None else dict.fromkeys([services] if isinstance(services, str) else services))
    check_service_names([*names, *options])
    problem = prepare(commuters, roads)

    def planned(name: str, **run: Any) -> Outcome:
        service, given = SERVICES[name], options.get(name, {})

        def outcome_of(**sized: Any) -> Outcome:
            plan = service.plan(commuters, roads, rules, **{**given, **limits, **run, **sized})
            usage = Usage(driving_of(plan), parking_spaces(plan)[1])
            return Outcome(plan, usage, _row(plan, usage, factors))

        sizes = service.sizes(given)
        return _best_size(outcome_of, sizes, factors, limits["time_limit"], run["stop"]) if sizes else outcome_of()

    def work(interrupted: threading.Event, report: Callable[[Progress], None]) -> dict[str, Outcome | str]:
        outcomes = {}
        for number, name in enumerate(names, start=1):
            label = f"{title_of(name)} ({number} of {len(names)})"
            make = partial(planned, name)
            say = partial(_labelled, report, label)
            outcomes[name] = _attempt(make, say, time_limit + PATIENCE_SECONDS, [interrupted, stop or interrupted])
        return outcomes

    outcomes = run_stoppable(work, progress)
    baselines = {TODAY: cars_today(problem.commuters)} if commuters.has_modes else {}
    baselines[ALONE] = np.ones(len(problem.commuters))
    rows = [_direct(name, problem, cars, factors) for name, cars in baselines.items()]
    rows += [
        {"service": name, "status": "failed", "note": outcome} if isinstance(outcome, str) else outcome.row
        for name, outcome in outcomes.items()
    ]
    made = {name: outcome for name, outcome in outcomes.items() if isinstance(outcome, Outcome)}
    baseline = TODAY if commuters.has_modes else ALONE
    ranked = {baseline: _direct_usage(problem, baselines[baseline])} | {name: each.usage for name, each in made.items()}
    plans, tables = tuple(each.plan for each in made.values()), {"sensitivity": sensitivity(ranked, factors)}
    if sizes_tried := [row for each in made.values() for row in each.sizes_tried]:
        tables["sizes"] = pd.DataFrame(sizes_tried, columns=SIZE_COLUMNS)
    summary = ComparisonSummary(**basis(problem, rules), factors=asdict(factors), **limits)
    return Finding("compare", summary, pd.DataFrame(rows, columns=COLUMNS), plans=plans, _tables=tables)


def check_service_names(names: Iterable[str]) -> None:
    if unknown := [name for name in names if name not in SERVICES]:
        raise InputError(f"There is no service {unknown[0]!r}. Choose from {', '.join(SERVICES)}.")


def _best_size(
    outcome_of: Callable[..., Outcome], sizes: Sequence[int], factors: Factors, time_limit: float, stop: threading.Event
) -> Outcome:
    """Plan each size within the one time limit. Keep that with the least total in cars, and then the least CO₂."""
    tried: dict[int, Outcome] = {}
    for seats in sizes:
        if not (tried and stop.is_set()):
            left = max(0, time_limit - sum(each.plan.solve_seconds for each in tried.values()))
            tried[seats] = outcome_of(seats=seats, time_limit=left / (len(sizes) - len(tried)))
    rows: list[dict[str, Any]] = [
        each.row | {"seats": seats, "total_in_cars": _total_in_cars(each.plan, seats, factors)}
        for seats, each in tried.items()
    ]
    chosen = min(rows, key=lambda row: (row["not_carried"], row["total_in_cars"], row["co2_kg"]))
    best, rows = tried[chosen["seats"]], [row | {"chosen": row is chosen} for row in rows]
    cut_short = len(tried) < len(sizes) or any(each.plan.summary.stopped for each in tried.values())
    return best._replace(row=best.row | ({"note": STOPPED} if cut_short else {}), sizes_tried=rows)


def _total_in_cars(plan: Plan, seats: int, factors: Factors) -> float:
    """Count each of the service's vehicles by the cost of its class, or a coach would win by saving one minibus."""
    own = plan.summary.cars
    return round(all_cars(plan) - own + own * rates_of(factors)[class_for(seats)].cost_in_cars, 1)


def _labelled(report: Callable[[Progress], None], label: str, progress: Progress) -> None:
    report(replace(progress, stage=f"{label}: {progress.stage}"))


def _attempt(
    make: Callable[..., Outcome], say: Callable[[Progress], None], patience: float, stops: list[threading.Event]
) -> Outcome | str:
    """Return the plan, or why there is none."""
    if any(stop.is_set() for stop in stops):
        return "The comparison was stopped before its turn."
    outcome: Future[Outcome | str] = Future()
    halt, deadline = threading.Event(), time.monotonic() + patience

    def run() -> None:
        try:
            outcome.set_result(make(progress=say, stop=halt))
        except WorkbenchError as error:
            # Such a message may go on to list people, and this one goes into a shared report.
            outcome.set_result(str(error).splitlines()[0] if isinstance(error, InputError) else _fault(error))
        except Exception as error:
            outcome.set_result("It ran out of memory." if isinstance(error, MemoryError) else _fault(error))

    threading.Thread(target=run, daemon=True).start()
    while not outcome.done() and time.monotonic() < deadline and not any(stop.is_set() for stop in stops):
        wait([outcome], POLL_SECONDS)
    halt.set()
    return outcome.result() if wait([outcome], GRACE_SECONDS).done else "It did not finish in time."


def _fault(error: Exception) -> str:
    logging.getLogger(__name__).error("A service failed", exc_info=error)
    return f"The workbench hit a fault of its own ({type(error).__name__}). Please report this."


def _direct_usage(problem: Problem, cars: Floats) -> Usage:
    """Everyone goes straight to work and back, each in their part of `cars`."""
    commuters, metres = problem.commuters, round(float(problem.direct()[1] @ np.tile(cars, 2)))
    sites, site_of = sites_of(commuters)
    spaces = int(daily_peaks(commuters.arrivals, commuters.departures, site_of, len(sites), cars).sum())
    return Usage(Driving({OWN_CAR: metres}), spaces)


def _direct(name: str, problem: Problem, cars: Floats, factors: Factors) -> dict[str, Any]:
    usage = _direct_usage(problem, cars)
    metres = usage.driving.metres[OWN_CAR]
    figures: dict[str, Any] = {"vehicles": int(whole_cars(cars.sum())), "metres": metres, "extra_minutes": 0.0}
    figures |= {"served_share": 1.0, "status": "", "note": "", "not_carried": 0}
    figures |= {"cars_saved_ceiling": 0, "cars_saved_realistic": 0, **RideAudit()._asdict()}
    return {
        "service": name,
        **figures,
        **_costed(usage, factors),
        "ride_home_guaranteed": True,
    }


def _row(plan: Plan, usage: Usage, factors: Factors) -> dict[str, Any]:
    name, summary, saved = plan.service, plan.summary, outlook(plan, factors.take_up_pct)
    return {
        "service": name,
        "vehicles": all_cars(plan),
        "metres": all_metres(plan),
        **_costed(usage, factors),
        "extra_minutes": round((summary.ride_seconds - summary.solo_ride_seconds) / trip_count(plan) / 60, 2),
        "served_share": round(1 - len(trips_not_served(plan)) / plan.problem.commuters.trip_count, 4),
        "ride_home_guaranteed": SERVICES[name].guarantees_ride_home,
        "status": summary.status,
        "note": STOPPED if summary.stopped else SERVICES[name].cut_short(plan),
        "not_carried": summary.not_carried,
        "cars_saved_ceiling": saved.ceiling,
        "cars_saved_realistic": saved.realistic,
        **audit_rides(plan)._asdict(),
    }


def _costed(usage: Usage, factors: Factors) -> dict[str, Any]:
    totals = usage.totals(factors, rates_of(factors))
    return {"peak_parking": usage.spaces, "co2_kg": round(totals["co2_kg"], 1), "cost": round(totals["cost"], 2)}
