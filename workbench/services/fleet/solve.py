"""Plan a driverless fleet: search and prove side by side, then timetable and verify the result."""

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np

from workbench.core.commuters import Commuters
from workbench.core.controls import checked_number
from workbench.core.errors import InputError
from workbench.core.optimise.progress import Progress
from workbench.core.plan import Plan
from workbench.core.problem import Problem, check_inputs, prepare
from workbench.core.routing.legs import UNREACHABLE
from workbench.core.rules import RideRules, checked_rules
from workbench.core.travel import TravelSource
from workbench.services.depots import depot_points
from workbench.services.fleet.summary import FleetSummary
from workbench.services.running import Run, run_service

METHODS = ("auto", "search", "exact", "branch-and-cut", "column-generation")


def plan_fleet(
    commuters: Commuters,
    roads: TravelSource,
    rules: RideRules | None = None,
    *,
    depot: str = "",
    cluster_size: int | None = None,
    method: str = "auto",
    time_limit: float = 10,
    iterations: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Plan[FleetSummary]:
    """Find the fewest driverless vehicles that take everyone to work and back, then the fewest metres with those.

    Everyone rides, whatever their role, and may go home in another vehicle.

    Parameters
    ----------
    commuters
        From `read_trips`.
    roads
        The source of travel times, such as `load_roads`, `load_matrix` or `StraightLine`.
    rules
        The time shift, detour, seats and stop time. None is the usual rules. `reuse_seats` does not apply.
    depot
        Where the vehicles are based: a site's name or "lat, lon". Blank is the largest site.
    cluster_size
        Give each neighbourhood of at most this many homes its own vehicles. None plans everyone together.
    method
        "auto" searches, and tries the exact model too for up to 40 people. "search" leaves that model out, and "exact"
        tries it for up to 200. "branch-and-cut" is "exact" with cuts at every node of the search tree, and needs the
        `scip` extra. "column-generation" is a published heuristic that takes the place of the search, for up to 200
        people in each neighbourhood.
    time_limit
        Seconds for the whole solve, after the travel times. The best plan so far is returned when it passes.
    iterations
        Take at most this many steps of ruin and recreate, shared among any neighbourhoods, and ignore `time_limit`.
        The same input and seed then give the same plan on every run. The exact model is left out and the bound on the
        vehicles is weaker.
    seed
        Of the search's random choices.
    progress
        Called with a `Progress` whenever there is news.
    stop
        Setting this event, or pressing Ctrl-C, returns the best plan so far.

    Returns
    -------
    Plan
        `summary.cars` counts the vehicles, and `summary.metres` includes their empty running. No plan has fewer than
        `summary.cars_bound`, which is None if nothing could be proved.

    Raises
    ------
    InputError
        If a setting is out of range, `roads` does not cover a home, a workplace or the depot, or the method is not
        installed or cannot take a case of this size.

    Examples
    --------
    >>> commuters, roads = wb.sample_town()
    >>> plan = wb.plan_fleet(commuters, roads, iterations=200)
    >>> plan.summary.cars_bound <= plan.summary.cars < len(commuters) / 4
    True
    """
    from workbench.services.fleet import lanes  # slow to import

    rules = replace(checked_rules(rules), reuse_seats=False)
    settings = checked_settings(depot, cluster_size, method, iterations)
    problem = _with_depot(commuters, roads, depot)

    def work(run: Run) -> Plan[FleetSummary]:
        return lanes.solve(problem, rules, settings | run.step_limit, run)

    city = iterations is None and lanes.is_city(len(commuters))
    warm_up = partial(lanes.warm_up, shortcuts=problem.travel.has_shortcuts(rules.stop_seconds), city=city)
    return run_service(work, warm_up, time_limit, seed, progress, stop, iterations)


def checked_settings(depot: str, cluster_size: int | None, method: str, iterations: int | None) -> dict[str, Any]:
    if method not in METHODS:
        raise InputError(f"There is no method {method!r}. Choose from {', '.join(METHODS)}.")
    if method not in ("auto", "search") and iterations is not None:
        raise InputError(f"The {method} method cannot count iterations. Give a time limit instead, or another method.")
    if method == "branch-and-cut" and find_spec("pyscipopt") is None:
        raise InputError(
            'The branch-and-cut method needs PySCIPOpt. In the source folder, run: pip install ".[scip]". '
            "Or choose the exact method, which needs nothing more."
        )
    if cluster_size is not None:
        cluster_size = int(checked_number(cluster_size, "The neighbourhood size", 1, 10**9, whole=True))
    return {"depot": depot, "cluster_size": cluster_size, "method": method}


def _with_depot(commuters: Commuters, roads: TravelSource, depot: str) -> Problem:
    check_inputs(commuters, roads)
    points = depot_points(commuters, depot)
    if len(points) > 1:
        raise InputError(f"A driverless fleet has one depot, and {depot!r} names {len(points)}. Choose one of them.")
    problem = prepare(commuters, roads, points)
    places = problem.travel.place_of
    depots = np.full(len(places), problem.extra_places[0])
    if problem.travel.measure(np.append(depots, places), np.append(places, depots))[0].max() >= UNREACHABLE:
        raise InputError(
            "The travel times hold no way between the depot and some homes or workplaces. Add those legs, both ways, "
            "or choose another depot."
        )
    return problem
