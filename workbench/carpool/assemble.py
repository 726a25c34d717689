"""Between the planner's terms and the solver's: the area to solve, and the verified plan that results."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from workbench.carpool.area import Area, Best
from workbench.core.arrays import Ints
from workbench.core.errors import InvalidPlanError
from workbench.core.plan import Figures, Plan, common_figures, stop_table
from workbench.core.problem import Problem
from workbench.core.rules import RideRules
from workbench.core.timetable import timetable
from workbench.core.verify import ride_faults
from workbench.core.windows import Route, stops_of, trips_of


def whole_area(problem: Problem, rules: RideRules) -> Area:
    seats = np.full(len(problem.commuters), rules.seats, np.int32)
    return Area(trips_of(problem, rules), seats, prunable=problem.travel.shortcut_seconds <= rules.stop_seconds)


def assemble_plan(
    problem: Problem,
    rules: RideRules,
    settings: Figures,
    solved: Sequence[tuple[Ints, Best]],
    solve_seconds: float,
    stopped: bool,
) -> Plan:
    """Join the plans of the neighbourhoods, each given with its people."""
    everyone, routes = whole_area(problem, rules), []
    for people, best in solved:
        numbers = stops_of(people, everyone.size).tolist()
        routes += [tuple(numbers[stop] for stop in route) for route in best.routes]
    stops = _timetabled(problem, everyone, routes)
    neighbourhood = np.zeros(everyone.size, np.int64)
    for number, (people, _) in enumerate(solved, start=1):
        neighbourhood[people] = number
    stops["neighbourhood"] = neighbourhood[stops["person"]]
    if faults := plan_faults(problem, stops, rules):
        raise InvalidPlanError(f"The solver's plan breaks the rules: {'; '.join(faults[:5])}. Please report this.")

    figures, bests = common_figures(problem, stops, rules), [best for _, best in solved]
    cars_bound, metres_bound = sum(best.cars_bound for best in bests), sum(best.metres_bound for best in bests)
    status = _status(figures["cars"] == cars_bound, figures["metres"] == metres_bound)
    if len(solved) == 1:
        proof = {"cars_bound": cars_bound, "metres_bound": metres_bound or None, "status": status}
    else:
        # What holds within this partition says nothing about planning everyone together.
        seat_bound = everyone.seat_bound()
        proof = {
            "cars_bound": seat_bound,
            "metres_bound": None,
            "status": _status(figures["cars"] == seat_bound, False),
        }
        proof |= {"neighbourhood_cars_bound": cars_bound, "neighbourhood_status": status}
    summary = Figures(**figures, **proof, neighbourhoods=len(solved), stopped=stopped)
    return Plan("carpool", rules, settings, summary, solve_seconds, problem, stops)


def _status(cars_proved: bool, metres_proved: bool) -> str:
    return "feasible" if not cars_proved else "optimal" if metres_proved else "cars_optimal"


def _timetabled(problem: Problem, area: Area, routes: list[Route]) -> pd.DataFrame:
    routes = sorted(routes, key=lambda route: (area.driver(route), route[0]))
    drivers = np.repeat([area.driver(route) for route in routes], [len(route) for route in routes])
    cars = np.unique(drivers, return_inverse=True)[1] + 1
    stops, ids = np.array([stop for route in routes for stop in route]), problem.commuters.ids
    return stop_table(problem, stops, timetable(area.trips, routes), cars, [ids[driver] for driver in drivers])


def plan_faults(problem: Problem, stops: pd.DataFrame, rules: RideRules) -> list[str]:
    """List the rules of car pools that a table of stops breaks."""
    routes = stops.groupby(["car", "direction"])
    ends = routes["commuter"].agg(["first", "last", "size"]).assign(driver=routes["driver"].first())
    checks = {
        "someone is missing": stops["person"].nunique() != len(problem.commuters),
        "a route does not start and end with its driver": ends[["first", "last"]]
        .ne(ends["driver"], axis=0)
        .any(axis=None),
        "a car does not drive both ways": len(ends) != 2 * stops["car"].nunique(),
        "a car has two drivers": (stops.groupby("car")["driver"].nunique() != 1).any(),
        "a route carries too many people": (ends["size"] > 2 * rules.seats).any(),
    }
    return [fault for fault, broken in checks.items() if broken] + ride_faults(problem, stops, rules)
