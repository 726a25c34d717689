"""Compare car pools with brute force on seeded small cases: every plan, every bound and every claim of an optimum."""

import argparse
import math
import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import partial
from multiprocessing import get_context
from typing import NamedTuple
from unittest import mock

import numpy as np

import workbench as wb
from benchmarks.brute_force_cases import SmallCase, small_case
from tests.naive import Naive, carried
from workbench.carpool.assemble import routes_in, status_of, whole_area
from workbench.carpool.bounds.shortcuts import solve_despite_shortcuts
from workbench.carpool.construction.opening import NO_DRIVER, NO_SEAT
from workbench.carpool.edits.together import Solved, group_cars, solve_together
from workbench.carpool.methods import fewest_cars, fewest_metres
from workbench.carpool.methods.auto import solve_automatically
from workbench.carpool.routes import listing
from workbench.carpool.solve import METHODS, open_areas
from workbench.carpool.warm_up import warm_up
from workbench.core.arrays import Ints
from workbench.core.optimise.progress import Budget
from workbench.core.problem import Problem
from workbench.core.routing.windows import Route, renumbered

COUNTED, GENERATED, PUBLIC = "auto, with iterations", "auto, with routes on demand", "plan_carpools"
CUT = "auto, with cuts before any integer program"
TURNS = {"auto": 25, CUT: 15, "enumerate": 15, "branch-and-price": 20, "root": 5, COUNTED: 10, GENERATED: 9, PUBLIC: 1}
"""In 100 seeds. Only the last reads a table and writes a plan, which takes several times as long as the solving."""
SOLVERS = [solver for solver, turns in TURNS.items() for _ in range(turns)]
TIME_LIMIT = 5
"""Seconds. A solve ends by itself long before."""
ITERATIONS = 200
MOST_ORDERS = 4000
"""More than a small case has. Making room for a city's would take a tenth of the time."""
CASES_A_TASK = 50


class Answer(NamedTuple):
    people: list[int]
    """Those who are carried."""
    routes: list[Route]
    cars_bound: int
    seat_bound: int
    metres_bound: int
    status: str
    reasons: dict[int, str]


class Verdict(NamedTuple):
    kinds: list[str]
    outcomes: list[str]
    faults: list[str]


def solved_directly(case: SmallCase, problem: Problem, solver: str, seed: int) -> Answer | None:
    """Take the steps of `carpool.solve.solve` that find the plan and its bounds. Return None if it would refuse."""
    if solver in (*METHODS, CUT):
        method, budget = METHODS.get(solver, solve_automatically), Budget.of(TIME_LIMIT)
    else:
        method, budget = partial(solve_automatically, iterations=ITERATIONS), Budget.of(math.inf)

    def solve_parts(parts: list[Ints], earlier: Sequence[Route], budget: Budget) -> Solved:
        solved, reasons = open_areas(everyone, parts, earlier, budget, lambda *_, **__: None)
        for _, best in solved:
            solve_despite_shortcuts(method, best, budget, seed)
        return solved, reasons

    everyone, parts = whole_area(problem, case.rules), [np.arange(case.size)]
    cars, without_a_car = group_cars(everyone, [np.sort(group) for group in case.together])
    if without_a_car:
        return None
    most_routes = 2 * case.size if solver == GENERATED else listing.MOST_ROUTES
    with ExitStack() as patches:
        patches.enter_context(mock.patch.multiple(listing, MOST_ROUTES=most_routes, MOST_ORDERS=MOST_ORDERS))
        if solver == CUT:
            patches.enter_context(mock.patch.object(fewest_cars, "SECONDS_BEFORE_CUTS", 0))
            patches.enter_context(mock.patch.object(fewest_metres, "EASY_ROUTES", 0))
        solved, reasons = (
            solve_together(everyone, parts, cars, [], solve_parts, budget) if cars else solve_parts(parts, [], budget)
        )
    people, best = solved[0]
    return Answer(
        people=people.tolist(),
        routes=renumbered(best.routes, people, case.size),
        cars_bound=best.cars_bound,
        seat_bound=best.area.seat_bound(),
        metres_bound=best.metres_bound,
        status=status_of(best.cars_proved, best.proved),
        reasons=reasons,
    )


def solved_as_a_planner_would(case: SmallCase, seed: int) -> Answer | None:
    commuters, matrix, peoples_rules = case.as_given()
    try:
        plan = wb.plan_carpools(commuters, matrix, case.rules, **peoples_rules, time_limit=TIME_LIMIT, seed=seed)
    except wb.InputError as error:
        if "must travel together" not in str(error):
            raise
        return None
    return Answer(
        people=carried(plan),
        routes=routes_in(plan, commuters),
        cars_bound=plan.summary.cars_bound,
        seat_bound=whole_area(plan.problem, case.rules).among(np.array(carried(plan))).seat_bound(),
        metres_bound=plan.summary.metres_bound or 0,
        status=plan.summary.status,
        reasons=dict(zip(plan.unserved["person"], plan.unserved["reason"], strict=True)),
    )


def cost_of(answer: Answer, naive: Naive) -> tuple[int, int]:
    return len(answer.routes) // 2, sum(sum(naive.legs(route, naive.metres)) for route in answer.routes)


def faults_of(answer: Answer, naive: Naive) -> Iterator[str]:
    if not naive.is_plan(answer.routes, answer.people):
        yield "the plan breaks a rule"
        return
    cars, metres = cost_of(answer, naive)
    # A bound on the metres is for every plan with no more cars than the one that was found.
    rivals = [naive.cost(plan) for plan in naive.plans(answer.people, most_cars=cars)]
    optimum, least_metres = min(rivals), min(metres for _, metres in rivals)
    if answer.cars_bound > optimum[0]:
        yield f"the bound is {answer.cars_bound} cars, but {optimum[0]} are enough"
    if answer.metres_bound > least_metres:
        yield f"the bound is {answer.metres_bound} m, but {least_metres} m are enough"
    if answer.status != "feasible" and cars != optimum[0]:
        yield f"{cars} cars are called the fewest, but {optimum[0]} are enough"
    if answer.status == "optimal" and metres != optimum[1]:
        yield f"{metres} m are called the least, but {optimum[1]} m are enough"
    for person, reason in answer.reasons.items():
        if not is_true(reason, person, answer, naive):
            yield f"person {person} is left behind for a reason that is false: {reason}"


def is_true(reason: str, person: int, answer: Answer, naive: Naive) -> bool:
    """The other reasons say only that no seat was found."""
    has_a_driver = naive.has_a_driver(person), naive.has_a_driver(person + naive.count)
    for ways, words in NO_DRIVER.items():
        if reason == words:
            return not any(has and not way for has, way in zip(has_a_driver, ways, strict=True))
    return reason != NO_SEAT or naive.optimum(sorted([*answer.people, person])) is None


def kinds_of(case: SmallCase, problem: Problem, solver: str) -> list[str]:
    has_shortcuts = problem.travel.has_shortcuts(case.rules.stop_seconds)
    applies = {
        "all": True,
        "no shortcuts": not has_shortcuts,
        "shortcuts": has_shortcuts,
        "roles and own seats": "role" in case.day,
        "kept apart": bool(case.apart),
        "kept together": bool(case.together),
        "locked": bool(case.locked),
        f"by {solver}": True,
    }
    return [kind for kind, holds in applies.items() if holds]


def judge(seed: int) -> Verdict:
    case, solver = small_case(seed), SOLVERS[seed % len(SOLVERS)]
    commuters, matrix = case.as_read()
    points = matrix.places[np.concatenate([case.day["homes"], case.day["works"]])]
    problem = Problem(commuters, matrix.travel_times(points), matrix)
    kinds = kinds_of(case, problem, solver)
    answer = solved_as_a_planner_would(case, seed) if solver == PUBLIC else solved_directly(case, problem, solver, seed)
    naive = case.naive(commuters, matrix)
    if answer is None:
        # A refusal says that no car was found. Only where there are no shortcuts must that mean that there is none.
        if "no shortcuts" in kinds and naive.optimum():
            return Verdict(kinds, ["Cases", "Refused", "Faulty"], [f"Seed {seed}: refused, though there is a plan"])
        return Verdict(kinds, ["Cases", "Refused"], [])
    faults = [f"Seed {seed}, by {solver}: {fault}" for fault in faults_of(answer, naive)]
    applies = {
        "Cases": True,
        "Bound above seats": answer.cars_bound > answer.seat_bound,
        "Cars proved": answer.status != "feasible",
        "Metres proved": answer.status == "optimal",
        "Faulty": bool(faults),
    }
    return Verdict(kinds, [outcome for outcome, holds in applies.items() if holds], faults)


def table(verdicts: list[Verdict]) -> str:
    outcomes = ["Cases", "Refused", "Bound above seats", "Cars proved", "Metres proved", "Faulty"]
    counts = Counter((kind, outcome) for each in verdicts for kind in each.kinds for outcome in each.outcomes)
    kinds = sorted({kind for kind, _ in counts}, key=lambda kind: (kind.startswith("by "), kind))
    lines = [["Kind", *outcomes], ["---"] * (1 + len(outcomes))]
    lines += [[kind, *(f"{counts[kind, outcome]:,}" for outcome in outcomes)] for kind in kinds]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=10_000)
    parser.add_argument("--first-seed", type=int, default=0, help="case k has this seed plus k")
    parser.add_argument("--processes", type=int, default=1)
    options = parser.parse_args()
    if options.cases < 1 or options.processes < 1 or options.first_seed < 0:
        parser.error("--cases and --processes must be at least 1, and --first-seed at least 0")
    seeds = range(options.first_seed, options.first_seed + options.cases)
    warm_up()
    began = time.monotonic()
    if options.processes == 1:
        verdicts = list(map(judge, seeds))
    else:
        with ProcessPoolExecutor(options.processes, get_context("spawn"), initializer=warm_up) as pool:
            verdicts = list(pool.map(judge, seeds, chunksize=CASES_A_TASK))
    print(table(verdicts))
    print(f"\nSeeds {seeds[0]:,} to {seeds[-1]:,} took {time.monotonic() - began:.0f} s.")
    print("A case is refused if no car is found for two people who must travel together.")
    sys.exit("\n".join(fault for verdict in verdicts for fault in verdict.faults) or None)


if __name__ == "__main__":
    main()
