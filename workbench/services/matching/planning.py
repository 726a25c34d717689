"""Plan a day of live matching."""

import threading
from collections import Counter
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from workbench.core.commuters import Commuters
from workbench.core.optimise.progress import Progress
from workbench.core.plan import Plan
from workbench.core.problem import Problem
from workbench.core.rules import RideRules, checked_rules
from workbench.core.travel import TravelSource
from workbench.core.verify import require
from workbench.services.matching.horizon import REASONS, Horizon
from workbench.services.matching.options import MatchingOptions
from workbench.services.matching.own_stops import prepare_with_own_stops
from workbench.services.matching.sizing import matched_day
from workbench.services.matching.summary import MatchingSummary
from workbench.services.matching.tables import matches_table, near_matches_table, own_stops_table, visits_of
from workbench.services.matching.verify import match_faults
from workbench.services.running import Run, run_service
from workbench.services.vehicles import vehicle_plan

NAME = "match"


def plan_matches(
    commuters: Commuters,
    roads: TravelSource,
    rules: RideRules | None = None,
    *,
    driver_pct: float | None = MatchingOptions.driver_pct,
    notice_min: float = MatchingOptions.notice_min,
    walk_metres: float = MatchingOptions.walk_metres,
    wait_min: float | None = MatchingOptions.wait_min,
    transfers: int = MatchingOptions.transfers,
    transfer_wait_min: float = MatchingOptions.transfer_wait_min,
    negotiate: bool = MatchingOptions.negotiate,
    method: str = MatchingOptions.method,
    time_limit: float = 60,
    seed: int = 0,
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Plan[MatchingSummary]:
    """Match riders with drivers who are making their own trips, as those are announced. No ride home is guaranteed.

    Parameters
    ----------
    commuters
        From `read_trips`. They may be commutes or one-way requests. Drivers make their own stops on the way, and a
        person's own limit applies where it is lower than a setting below.
    roads
        The source of travel times, such as `load_roads`, `load_matrix` or `StraightLine`.
    rules
        The time shift, detour, seats and stop time. The detour counts from door to door. None is the usual rules.
    driver_pct
        The percentage of those with no fixed role who are drawn to drive. None searches for the share that needs the
        fewest cars, and `summary.driver_pct` gives it.
    notice_min
        Minutes before setting off that a trip is announced, unless the file says when.
    walk_metres
        The longest walk to, between or from cars, estimated from a straight line.
    wait_min
        The most minutes that a rider waits for the first car. None is the time shift, `rules.delta_min`.
    transfers
        The most changes of car in a trip, up to 2.
    transfer_wait_min
        The most minutes that a rider waits between cars.
    negotiate
        Add `tables["near_matches"]`: the least concessions that would get each unmatched rider a ride.
    method
        "heuristic", which gives the same plan on every run that ends in time; or "exact", for up to about 15 riders
        and 15 drivers at a time.
    time_limit
        Seconds for the whole day, after the travel times. Requests that it cuts off are refused with that reason.
    seed
        Of the draw of drivers.
    progress
        Called with a `Progress` whenever there is news.
    stop
        Setting this event, or pressing Ctrl-C, keeps the rides agreed so far and refuses the rest.

    Returns
    -------
    Plan
        `summary.matched` of `summary.requests` found a seat, and `tables["matches"]` has a row for each.

    Raises
    ------
    InputError
        If a setting is out of range, or `roads` does not cover a home or a workplace, or a driver's own stop cannot
        be placed.

    Examples
    --------
    >>> plan = wb.plan_matches(*wb.sample_town(), driver_pct=90, transfers=0)
    >>> plan.summary.matched == len(plan.tables["matches"]) > 0
    True
    """
    rules = checked_rules(rules)
    options = MatchingOptions(
        driver_pct=driver_pct,
        notice_min=notice_min,
        walk_metres=walk_metres,
        wait_min=wait_min,
        transfers=transfers,
        transfer_wait_min=transfer_wait_min,
        negotiate=negotiate,
        method=method,
    )
    problem = prepare_with_own_stops(commuters, roads)
    return run_service(
        lambda run: _plan(problem, rules, options, run), problem.direct, time_limit, seed, progress, stop
    )


def _plan(problem: Problem, rules: RideRules, options: MatchingOptions, run: Run) -> Plan[MatchingSummary]:
    matched, search = matched_day(problem, rules, options, run)
    commuters, horizon = problem.commuters, matched.horizon
    visits = visits_of(horizon.day)
    require(match_faults(problem, visits, rules, options))
    tables = {"matches": matches_table(horizon, commuters)}
    if horizon.day.travellers.own_stops.any():
        tables["own_stops"] = own_stops_table(horizon.day, commuters)
    if options.negotiate:
        tables["near_matches"] = near_matches_table(horizon, commuters)
    return vehicle_plan(
        NAME,
        problem,
        rules,
        run,
        visits,
        settings=asdict(options),
        summary_type=MatchingSummary,
        figures=_figures(problem, horizon)
        | {"driver_pct": matched.driver_pct if search else None, "driver_search": search},
        refused={trip: REASONS[reason] for trip, reason in horizon.refused.items()},
        tables=tables,
    )


def _figures(problem: Problem, horizon: Horizon) -> dict[str, Any]:
    day, who, count = horizon.day, horizon.day.travellers, len(problem.commuters)
    reasons, matched = Counter(horizon.refused.values()), len(horizon.agreed_at)
    requests = matched + len(horizon.refused) - reasons["drove"]
    free_seats = int((who.most_aboard - who.size).clip(0)[list(day.routes)].sum())
    # With a shortcut by way of a third place, a ride might fit only once another has been added.
    provable = problem.travel.shortcut_seconds <= day.ways.stop_seconds
    return {
        "riders": int((~who.drives[:count]).sum()),
        "requests": requests,
        "matched": matched,
        "matched_share": matched / requests if requests else None,
        "success_rate": matched / min(requests, free_seats) if requests and free_seats else None,
        "stranded": sum(trip - count in horizon.agreed_at for trip in horizon.refused),
        "refusals": {reason: reasons[reason] for reason in REASONS},
        "rounds": horizon.rounds,
        "rounds_proved": horizon.proved if provable else 0,
    }
