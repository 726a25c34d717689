"""Plan staff shuttles: make shifts and stops, route them for one objective, and assemble the day."""

import threading
from collections.abc import Callable
from dataclasses import asdict, replace
from itertools import groupby, pairwise
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.baseline import planned_among
from workbench.core.clock import clock
from workbench.core.commuters import Commuters
from workbench.core.controls import checked_number
from workbench.core.optimise.progress import Progress
from workbench.core.plan import Plan
from workbench.core.problem import Problem, check_inputs, prepare
from workbench.core.routing.legs import table_legs
from workbench.core.routing.stops import trip_for
from workbench.core.routing.windows import DIRECTIONS
from workbench.core.rules import RideRules, checked_rules
from workbench.core.sites import sites_of
from workbench.core.travel import TravelSource
from workbench.core.verify import require
from workbench.services.depots import depot_points
from workbench.services.running import Run, run_service
from workbench.services.shuttle.balance.longest_run import ShuttleFleet, balance_runs
from workbench.services.shuttle.boarding import Boarding, boarding_of, given_stops
from workbench.services.shuttle.days import chained, lead_seconds, visits_of
from workbench.services.shuttle.distance.least_distance import route_shifts
from workbench.services.shuttle.options import (
    APPROXIMATION,
    AUTO,
    DISTANCE,
    MOST_VEHICLES,
    ShuttleOptions,
    Vehicle,
    needs_of,
    read_fleet,
)
from workbench.services.shuttle.permitted import STOPS_FILE, read_stops
from workbench.services.shuttle.shifts import Shift, TimedRun, length_of, longest_trips, make_shifts, ride_limit
from workbench.services.shuttle.summary import ShuttleSummary
from workbench.services.shuttle.verify import shuttle_faults
from workbench.services.shuttle.warm_up import warm_up
from workbench.services.vehicles import vehicle_plan
from workbench.tables import TableSource, open_table

NAME = "shuttle"
UNSUITED = "No vehicle in the fleet has everything in their needs column."
NO_ROOM = "No suitable vehicle was found with the time and a seat for both journeys."
OF_ONE_OBJECTIVE = (
    "inbound_metres_bound",
    "outbound_metres_bound",
    "longest_run_seconds_bound",
    "guaranteed_factor",
    "fleet",
)
ASSEMBLY_SECONDS = 0.0003
"""For each commuter: kept back from the search, to write out and check the plan."""
RUN_COLUMNS = ["car", "site", "direction", "at_work", "riders", "stops", "start_seconds", "seconds", "metres"]


def plan_shuttles(
    commuters: Commuters,
    roads: TravelSource,
    rules: RideRules | None = None,
    *,
    objective: str = DISTANCE,
    seats: int = 16,
    walk_metres: float = 400,
    longest_ride_min: float | None = None,
    depots: str = "",
    vehicles: str | int = "",
    stops: TableSource | None = None,
    keep_detour: bool = False,
    method: str = AUTO,
    time_limit: float = 10,
    iterations: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Plan[ShuttleSummary]:
    """Plan shuttle runs that take each site's shifts to work and back.

    Parameters
    ----------
    commuters
        From `read_trips`.
    roads
        The source of travel times, such as `load_roads`, `load_matrix` or `StraightLine`.
    rules
        The time shift and the stop time apply, and with `keep_detour` the detour. None is the usual rules.
    objective
        "distance" for the fewest metres, or "longest-run" for the shortest longest run with the fleet in `vehicles`.
    seats
        Riders in a vehicle, up to 100.
    walk_metres
        The longest walk to a stop, along the paths of the map file that `roads` came from. Without that file, it is an
        estimate. With no `stops`, 0 collects everyone at their door.
    longest_ride_min
        The most minutes that anyone is aboard. None is no limit.
    depots
        Site names or "lat, lon", with semicolons between. With none, runs begin and end at the workplace.
    vehicles
        The fleet for "longest-run": a count, or text. "4, 2 lift" is four plain vehicles, and two for those whose
        `needs` column says lift. Blank is as many as a quick plan needs.
    stops
        The permitted stops: a file or a DataFrame with the columns `name`, `lat` and `lon`. With None, stops are chosen
        among riders' homes. Either way, a rider with a `pickup_point` boards there, and otherwise one with `needs`
        boards at their door.
    keep_detour
        Keep every trip within the detour of `rules`, from door to door, as car pools do. A person's own limits on
        detour and time shift are always kept.
    method
        "auto" suits the method to each shift, and is usually the best. The others are published ones. For "distance",
        "pulse" and "colouring" are two ways to generate runs. For "longest-run", "approximation" has a guarantee, and
        takes shifts in which no vehicle suits more than 20 riders.
    time_limit
        Seconds for the whole solve, after the travel times. The best plan so far is returned when it passes.
    iterations
        Let each local search of a shift take about this many steps at most, and ignore `time_limit`. A step takes out
        some riders and puts them back. The same input and seed then give the same plan on every run. The slower proofs
        are left out, so the bounds are weaker.
    seed
        Of the search's random choices.
    progress
        Called with a `Progress` whenever there is news.
    stop
        Setting this event, or pressing Ctrl-C, returns the best plan so far.

    Returns
    -------
    Plan
        `tables["runs"]` has a row for each run, and `summary.longest_run_seconds` is the longest. Anyone who cannot be
        carried both ways is refused, with the reason. `tables["boarding"]` says who uses which permitted stop or own
        pickup point, if anyone does.

    Raises
    ------
    InputError
        If a setting is out of range, `stops` cannot be read, or `roads` does not cover a home, a workplace, a depot or
        a permitted stop. Also if the method does not suit the objective, or a shift is too large for it.

    Examples
    --------
    >>> plan = wb.plan_shuttles(*wb.sample_town(), seats=16, iterations=10)
    >>> int(plan.tables["runs"]["riders"].max())
    16
    """
    if not isinstance(vehicles, str):
        vehicles = str(checked_number(vehicles, "The vehicles", 1, MOST_VEHICLES, whole=True))
    options = ShuttleOptions(
        objective=objective,
        seats=seats,
        walk_metres=walk_metres,
        longest_ride_min=longest_ride_min,
        depots=depots,
        vehicles=vehicles,
        keep_detour=keep_detour,
        method=method,
    )
    rules = checked_rules(rules)
    check_inputs(commuters, roads)
    planned = planned_among(commuters)
    table = None if stops is None else open_table(stops)
    permitted = None if table is None else read_stops(table, roads, planned.homes)
    given = given_stops(planned, roads, permitted, options.walk_metres)
    bases = depot_points(commuters, depots) if depots.strip() else np.empty((0, 2))
    problem = _standing_still_is_free(prepare(commuters, roads, np.concatenate([bases, given.points])))
    longest_drive = ride_limit(options, rules) - rules.stop_seconds
    longest_by_door = longest_trips(problem, options, rules) - rules.stop_seconds
    boarding = boarding_of(problem, given, options.walk_metres, longest_drive, longest_by_door)
    return run_service(
        lambda run: _plan(problem, rules, options, boarding, STOPS_FILE.digest(table), run),
        lambda: warm_up(options),
        time_limit,
        seed,
        progress,
        stop,
        iterations,
    )


def _standing_still_is_free(problem: Problem) -> Problem:
    """A matrix of zones may time a leg within one, but those who share a stop board together."""
    legs = problem.travel.legs
    if not (legs.seconds.diagonal().any() or legs.metres.diagonal().any()):
        return problem
    moving = ~np.eye(len(legs.seconds), dtype=bool)
    return replace(
        problem, travel=replace(problem.travel, legs=table_legs(legs.seconds * moving, legs.metres * moving))
    )


def _plan(
    problem: Problem, rules: RideRules, options: ShuttleOptions, boarding: Boarding, stops_digest: str | None, run: Run
) -> Plan[ShuttleSummary]:
    run.say("Gathering riders into shifts and stops")
    needs, count = needs_of(problem.commuters), len(problem.commuters)
    given = [] if options.objective == DISTANCE else read_fleet(options.vehicles, options.seats)
    fleet = given or [Vehicle(options.seats, frozenset().union(*needs))]
    suited = {need: [need <= vehicle.equipment for vehicle in fleet] for need in set(needs)}
    refused = {person: UNSUITED for person, need in enumerate(needs) if not any(suited[need])}
    refused |= boarding.refused
    riding = np.setdiff1d(np.arange(count), list(refused))
    shifts = make_shifts(problem, rules, options, riding, boarding)

    kept_back = min(ASSEMBLY_SECONDS * count, run.time_limit / 4)
    search = replace(
        run, budget=replace(run.budget, deadline=run.budget.deadline - kept_back), time_limit=run.time_limit - kept_back
    )
    if options.objective == DISTANCE or not shifts:
        runs, proved = _least_distance(shifts, options, search)
    else:
        suits, seats = np.array([suited[need] for need in needs]).T, np.array([vehicle.seats for vehicle in fleet])
        guarantee = options.method == APPROXIMATION
        day = balance_runs(problem, shifts, ShuttleFleet(suits, seats), search, grow=not given, guarantee=guarantee)
        runs, refused = sorted(day.runs, key=lambda each: each.vehicle), refused | dict.fromkeys(day.refused, NO_ROOM)
        proved = {
            "longest_run_seconds_bound": day.bound,
            "guaranteed_factor": day.guaranteed_factor,
            "fleet": day.vehicles,
        }
        if runs and not day.refused and day.bound >= max(length_of(each.shift.seconds, each.riders) for each in runs):
            proved["status"] = "optimal"

    used = [fleet[vehicle if given else 0] for vehicle in dict.fromkeys(each.vehicle for each in runs)]
    tables = {"runs": _run_table(problem, runs)} | ({"vehicles": _vehicle_table(used)} if given else {})
    figures = _figures(problem, runs, tables["runs"]) | {"riders_with_needs": sum(map(bool, needs))}
    figures |= {"permitted_stops": boarding.permitted_stops, "walk_basis": boarding.walk_basis}
    if len(named := _boarding_table(problem, boarding, runs)):
        tables["boarding"] = named
    plan = vehicle_plan(
        NAME,
        problem,
        rules,
        run,
        visits_of(problem, runs),
        settings=asdict(options) | run.step_limit | ({STOPS_FILE.digest_key: stops_digest} if stops_digest else {}),
        summary_type=ShuttleSummary,
        figures=figures | dict.fromkeys(OF_ONE_OBJECTIVE) | proved,
        refused={trip_for(person, way, count): why for person, why in refused.items() for way in (False, True)},
        tables=tables,
    )
    require(shuttle_faults(plan, options, used if given else None))
    return plan


def _least_distance(shifts: list[Shift], options: ShuttleOptions, run: Run) -> tuple[list[TimedRun], dict[str, Any]]:
    routed = list(zip(shifts, route_shifts(shifts, options.seats, options.method, run), strict=True))
    runs = chained((shift, riders) for shift, each in routed for riders in each.runs)
    proved: dict[str, Any] = {
        f"{way}_metres_bound": round(float(sum(each.bound for shift, each in routed if shift.outbound == outbound)), 3)
        for outbound, way in enumerate(DIRECTIONS)
    }
    return runs, proved | {"status": "optimal" if routed and all(each.proved for _, each in routed) else "feasible"}


def _run_table(problem: Problem, runs: list[TimedRun]) -> pd.DataFrame:
    sites, site_of = sites_of(problem.commuters)
    names, cars = sites["name"].tolist(), pd.factorize(np.array([run.vehicle for run in runs]))[0] + 1
    rows = [
        (
            car,
            names[site_of[shift.people[riders[0] - 1]]],
            DIRECTIONS[shift.outbound],
            clock(time),
            len(riders),
            1 + np.count_nonzero(np.diff(shift.places[list(riders)])),
            time - lead_seconds(shift, riders),
            length_of(shift.seconds, riders),
            length_of(shift.metres, riders),
        )
        for car, (shift, riders, _, time) in zip(cars, runs, strict=True)
    ]
    return pd.DataFrame(rows, columns=RUN_COLUMNS)


def _boarding_table(problem: Problem, boarding: Boarding, runs: list[TimedRun]) -> pd.DataFrame:
    """A row for each trip that begins or ends at a permitted stop or an own pickup point."""
    trips = [
        (shift.people[rider - 1], shift.outbound, shift.places[rider], shift.walk_seconds[rider - 1])
        for shift, riders, _, _ in runs
        for rider in riders
    ]
    rows = pd.DataFrame(trips, columns=["person", "outbound", "place", "walk_seconds"], dtype=np.int64)
    rows = rows.merge(boarding.choices[boarding.choices["stop"] != ""]).sort_values(["person", "outbound"])
    people = rows["person"].to_numpy()
    table = {
        "commuter": problem.commuters.table["id"].to_numpy()[people],
        "direction": np.array(DIRECTIONS)[rows["outbound"]],
        "stop": rows["stop"].to_numpy(),
        "own_pickup_point": boarding.has_own[people],
        "walks": rows["metres"].notna().to_numpy(),
        "walk_seconds": rows["walk_seconds"].to_numpy(),
    }
    return pd.DataFrame(table)


def _vehicle_table(used: list[Vehicle]) -> pd.DataFrame:
    rows = [(car, each.seats, " ".join(sorted(each.equipment))) for car, each in enumerate(used, start=1)]
    return pd.DataFrame(rows, columns=["car", "seats", "equipment"])


def _figures(problem: Problem, runs: list[TimedRun], table: pd.DataFrame) -> dict[str, Any]:
    days = ([run.shift.bases[run.riders[-1]] for run in day] for _, day in groupby(runs, key=lambda run: run.vehicle))
    transfers = np.array([leg for bases in days for leg in pairwise([*bases, bases[0]])], np.int64).reshape(-1, 2)
    return {
        **{f"{way}_metres": int(table.loc[table["direction"] == way, "metres"].sum()) for way in DIRECTIONS},
        "transfer_metres": int(problem.travel.measure(*transfers.T)[1].sum()),
        "longest_run_seconds": int(max(table["seconds"], default=0)),
        "runs": len(runs),
        "shifts": len({run.shift for run in runs}),
    }
