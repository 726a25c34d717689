"""A whole day of matching, and the share of drivers that needs the fewest cars. The search is no proof."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.core.problem import Problem
from workbench.core.routing.stops import person_of
from workbench.core.rules import RideRules
from workbench.services.matching.day import MatchingDay
from workbench.services.matching.horizon import Horizon
from workbench.services.matching.options import MatchingOptions
from workbench.services.matching.travellers import drawn_drivers, roles_of, travellers_of
from workbench.services.matching.ways import Ways
from workbench.services.running import Run

FIRST_PCT, STEPS_PCT = 50.0, (10, 5)
SEARCH_SHARE = 0.4
"""Of the time that is left after the first day. The rest is for the day with transfers."""


@dataclass(frozen=True, eq=False)
class MatchedDay:
    horizon: Horizon
    driver_pct: float
    total: int
    """The drivers, and one for each person with a refused trip, whether or not they have a car."""

    @property
    def finished(self) -> bool:
        return "unfinished" not in self.horizon.refused.values()


def matched_day(
    problem: Problem, rules: RideRules, options: MatchingOptions, run: Run
) -> tuple[MatchedDay, str | None]:
    """Also return how the search ended: "found", "unfinished", "direct_only", or None if there was none."""
    ways, roles, count = Ways(problem.travel, rules.stop_seconds), roles_of(problem.commuters), len(problem.commuters)

    def play(driver_pct: float, options: MatchingOptions, run: Run) -> MatchedDay:
        drivers = drawn_drivers(roles, driver_pct, run.seed)
        horizon = Horizon(MatchingDay(travellers_of(problem, rules, options, drivers), ways), options, run)
        horizon.roll(np.arange(count))
        if not problem.commuters.one_way:
            horizon.roll(_trips_home(horizon, roles))
        unserved = {person_of(trip, count) for trip in horizon.refused}
        return MatchedDay(horizon, driver_pct, int(drivers.sum()) + len(unserved))

    if options.driver_pct is not None or "either" not in roles:
        return play(FIRST_PCT if options.driver_pct is None else options.driver_pct, options, run), None

    # Direct rides alone are about twice as quick to match, so they give a whole day early, and then choose the share.
    quick = replace(options, transfers=0, negotiate=False, method="heuristic")
    best, tried, ending = play(FIRST_PCT, quick, run), {FIRST_PCT}, "found"
    searching, seconds_a_day = replace(run, budget=run.budget.share(SEARCH_SHARE)), run.seconds
    for step in STEPS_PCT:
        while ending == "found" and (shares := _untried_beside(best.driver_pct, step, tried)):
            tried.add(shares[0])
            run.say(f"Trying {shares[0]:g}% as drivers", best.total)
            has_time = searching.budget.seconds_left > seconds_a_day
            if has_time and (day := play(shares[0], quick, searching)).finished:
                best = min(best, day, key=lambda each: each.total)
            else:
                ending = "unfinished"
    if options == quick:
        return best, ending
    full = play(best.driver_pct, options, run)
    return (full, ending) if full.finished or full.total < best.total else (best, "direct_only")


def _untried_beside(driver_pct: float, step: int, tried: set[float]) -> list[float]:
    return [share for share in (driver_pct - step, driver_pct + step) if 0 <= share <= 100 and share not in tried]


def _trips_home(horizon: Horizon, roles: np.ndarray) -> np.ndarray:
    """Return the trips of all but the unmatched who came in their own cars."""
    count = len(roles)
    drove = np.intersect1d(list(horizon.refused), np.flatnonzero(roles != "rides")).astype(np.int64)
    horizon.refused |= dict.fromkeys((drove + count).tolist(), "drove")
    return np.setdiff1d(np.arange(count), drove) + count
