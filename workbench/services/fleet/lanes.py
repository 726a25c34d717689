"""One core searches while the other proves, and then searches too.

With a limit on iterations only the search runs, because what two threads tell each other depends on their speeds.
"""

import math
import threading
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import cache
from typing import Any

import numpy as np

from workbench.carpool.neighbourhoods import assign_with_limit, neighbourhoods
from workbench.core.arrays import Ints
from workbench.core.optimise.progress import Budget
from workbench.core.plan import Plan
from workbench.core.problem import Problem
from workbench.core.routing.closure import warm_up_closure
from workbench.core.routing.legs import table_legs
from workbench.core.routing.stops import commuter_count
from workbench.core.routing.windows import ANY_TIME, Trips, stops_of
from workbench.core.routing.wishes import no_wishes
from workbench.core.rules import RideRules
from workbench.services.fleet.assemble import assemble_plan
from workbench.services.fleet.best import BestFleet
from workbench.services.fleet.bounds.bound import raise_bound
from workbench.services.fleet.bounds.exact import solve_exactly
from workbench.services.fleet.bounds.listing import list_routes
from workbench.services.fleet.bounds.model import FleetModel
from workbench.services.fleet.bounds.pricing import Pricer
from workbench.services.fleet.bounds.shortcuts import retimed, without_shortcuts
from workbench.services.fleet.bounds.workload import workload_bound
from workbench.services.fleet.column_generation import plan_by_columns
from workbench.services.fleet.routes import FleetDemand, MiniRoutes, demand_of
from workbench.services.fleet.rush.bound import rough_relaxations, rush_bounds
from workbench.services.fleet.rush.dive import dive
from workbench.services.fleet.search.anytime import improve, opening_plan
from workbench.services.fleet.summary import FleetSummary
from workbench.services.running import Run

AUTO_EXACT_PEOPLE = 40
MOST_REPORTS = 25
CITY_PEOPLE = 500
"""With more, the rush hours are bounded and planned by their relaxation, whose kernels take seconds to compile."""
DIVE_SHARE = 0.55
CLOSING_SHARE = 0.5
"""Of the time, the most that the proving core may spend on closing a table with shortcuts."""


def is_city(people: int) -> bool:
    return people > CITY_PEOPLE


def solve(problem: Problem, rules: RideRules, settings: Mapping[str, Any], run: Run) -> Plan[FleetSummary]:
    demand, count, method = demand_of(problem, rules), len(problem.commuters), settings["method"]
    shortcut_seconds = min(problem.travel.shortcut_seconds, rules.stop_seconds)
    # What the proofs work on. A table with shortcuts has to be closed first.
    provable = None if problem.travel.has_shortcuts(rules.stop_seconds) else demand

    def announce() -> None:
        stage = "Shortening the routes" if best.cars == best.cars_bound else "Looking for fewer vehicles and metres"
        run.say(stage, best.cars, best.cars_bound if provable else None, best.metres)

    groups = neighbourhoods(problem.commuters.homes, settings["cluster_size"], run.budget.share(0.25), run.seed)
    parts = [BestFleet(own, opening_plan(own, run.budget)) for own in map(demand.among, groups)]
    best = BestFleet(demand, _joined(parts, groups, count), announce)
    failed = threading.Event()
    budget, whole = run.budget.until(best.proved).until(failed), len(groups) == 1
    announce()

    def bound_by_workload() -> None:
        nonlocal provable
        provable = provable or without_shortcuts(demand, budget.share(CLOSING_SHARE))
        if provable:
            best.raise_bound(workload_bound(provable, shortcut_seconds))

    def prove() -> None:
        bound_by_workload()
        if provable:
            until_met = budget.until(best.cars_proved)
            if is_city(count):
                for bound in rush_bounds(provable, shortcut_seconds, best.cars_bound, until_met, run.seed):
                    best.raise_bound(bound)
                until_met = until_met.share(0.1)  # whole days seldom do better here, and the search needs the core
            raise_bound(provable, lambda: best.routes, best.raise_bound, until_met, best.cars_bound)
        exact = count <= AUTO_EXACT_PEOPLE if method == "auto" else method in ("exact", "branch-and-cut")
        if provable and whole and exact:
            solve_exactly(best, budget, run.seed, provable, cuts_in_tree=method == "branch-and-cut")
        if whole and method != "column-generation":
            improve(best, problem.travel.places, budget, (run.seed, 1))

    def plan_part(part: BestFleet, number: int, own: Budget, steps: int | None) -> None:
        if method == "column-generation":
            plan_by_columns(part, own, run.seed)
            return
        if steps is None and is_city(commuter_count(len(part.demand.trips.wanted))):
            dive(part, problem.travel.places, shortcut_seconds, own.share(DIVE_SHARE), run.seed)
        improve(part, problem.travel.places, own, (run.seed, number), steps)

    def search() -> None:
        if whole:
            plan_part(best, 0, budget, run.iterations)
            return
        steps = None if run.iterations is None else math.ceil(run.iterations / len(parts))
        for number, part in enumerate(parts):
            plan_part(part, number, budget.share(1 / (len(parts) - number)), steps)
            if number % (1 + len(parts) // MOST_REPORTS) == 0 and not budget.spent:
                best.offer(_joined(parts, groups, count))
        best.offer(_joined(parts, groups, count))

    if run.iterations is None:
        with ThreadPoolExecutor(2) as pool:
            for lane in as_completed([pool.submit(prove), pool.submit(search)]):
                if lane.exception():
                    failed.set()
                lane.result()
    else:
        bound_by_workload()
        search()
    status = "optimal" if best.proved.is_set() else "cars_optimal" if best.cars == best.cars_bound else "feasible"
    figures = {
        "cars_bound": best.cars_bound if provable else None,
        "status": status if provable else "feasible",
        "neighbourhoods": len(groups),
    }
    return assemble_plan(problem, rules, run, best, settings, figures)


def _joined(parts: list[BestFleet], groups: list[Ints], count: int) -> MiniRoutes:
    """Renumber the neighbourhoods' stops and vehicles as one plan for everyone."""
    plans, cars = [], 0
    for part, people in zip(parts, groups, strict=True):
        routes = part.routes.copy()
        routes["stops"] = stops_of(people, count)[routes["stops"]]
        routes["car"] += cars
        plans.append(routes)
        cars += part.cars
    return np.concatenate(plans)


@cache
def warm_up(*, shortcuts: bool = False, city: bool = False) -> None:
    """Compile the kernels that such a case needs, on one person's day."""
    trips = Trips(
        place=np.array([0, 1, 1, 0], np.int32),
        earliest=np.array([0, ANY_TIME, 900, ANY_TIME], np.int32),
        latest=np.array([100, 200, 1000, 1100], np.int32),
        longest_ride=np.array([90, 90], np.int32),
        wanted=np.array([100, 900], np.int32),
        seats=np.array([1, 1], np.int32),
        may_ride=np.ones(2, bool),
        wishes=no_wishes(2),
        stop_seconds=30,
        legs=table_legs(60 - 60 * np.eye(2, dtype=int), 1 - np.eye(2, dtype=int)),
    )
    demand, both, budget = FleetDemand(trips=trips, seats=1, depot=0), np.arange(2), Budget.of(3600)
    improve(BestFleet(demand, opening_plan(demand, budget)), np.zeros((2, 2)), budget, (0,))
    routes = list_routes(demand, both, budget)
    Pricer(demand, both, routes).best_days(np.ones(2), both >= 0, budget, exact=True)
    FleetModel(demand, routes)
    assign_with_limit(np.zeros((1, 1)), 1)
    if shortcuts:
        warm_up_closure()
    if shortcuts or city:
        retimed(demand, routes)
    if city:
        rough_relaxations(demand, 0, budget, 0)
