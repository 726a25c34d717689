"""A first plan from the relaxation: fix the runs that it drives most, solve again, and at last chain them into days."""

import math
import time

import numpy as np

from workbench.core.arrays import Ints, Points
from workbench.core.optimise.progress import Budget
from workbench.core.routing.legs import measure_legs
from workbench.core.routing.stops import dropoff_of, pickup_of, stop_count
from workbench.services.fleet.best import BestFleet
from workbench.services.fleet.routes import MINI_ROUTE, FleetDemand, MiniRoutes, new_scratch, settle
from workbench.services.fleet.rush.bound import WIDE, rough_relaxations, seconds_to_prove, settle_prices
from workbench.services.fleet.rush.relaxation import RushRelaxation
from workbench.services.fleet.rush.runs import EVERY_BRANCH, NOBODY
from workbench.services.fleet.search.anytime import improve, opening_plan

BUSY_SHARE = 0.8
"""A direction that needs less than this share of the other's vehicles is left to the search."""
ROUGH_SHARE = 0.15
"""If the first rounds need more of the time than this, the search alone makes better use of it."""
SHARE_A_STEP, TRIPS_A_STEP = 0.1, 20
ROUNDS_A_STEP = 2
LEAST_PRICE = 1e-4
"""Even a trip that is worth nothing needs a run."""
SPARE_VEHICLES = (1.14, 1.12, 1.16, 1.2)
"""The runs are chained for these multiples of the relaxation's vehicles."""
URGENCY = 0.2
"""How much a second that a run could still wait counts against a second wasted."""
TRIAL_SECONDS = 1.5


def dive(best: BestFleet, places: Points, shortcut_seconds: int, budget: Budget, seed: int) -> None:
    """Offer `best` some plans. Travel times with shortcuts do no harm, as every run is timed again."""
    demand, diving = best.demand, budget.share(0.85)
    hours = rough_relaxations(demand, shortcut_seconds, diving.share(ROUGH_SHARE), seed)
    if not hours:
        return
    busiest = max(each.estimate for each in hours)
    hours = [each for each in hours if each.estimate >= BUSY_SHARE * busiest]
    found, cars = [], 1.0
    for number, relaxation in enumerate(hours):
        own = diving.share(1 / (len(hours) - number))
        _refine(relaxation, own.share(0.55))
        cars = max(cars, relaxation.estimate)
        _fix_runs(relaxation, own)
        found.append(_routes_of(demand, relaxation))
    routes, starts = map(np.concatenate, zip(*found, strict=True))
    sizes = list(dict.fromkeys(math.ceil(spare * cars) for spare in SPARE_VEHICLES))
    for number, size in enumerate(sizes):
        if len(routes) and not budget.spent:
            # The few trips that fit nowhere get vehicles of their own, so a plan is judged after a short search.
            trial = BestFleet(demand, opening_plan(demand, budget, _chained(demand, routes, starts, size)))
            improve(trial, places, budget.share(1 / (len(sizes) - number)).at_most(TRIAL_SECONDS), (seed, size))
            best.offer(trial.routes)


def _refine(relaxation: RushRelaxation, budget: Budget) -> None:
    """A search of every branch finds good runs that the narrow ones always miss."""
    settle_prices(relaxation, WIDE, budget.share(0.3))
    has_time = 1.2 * seconds_to_prove(relaxation, budget.share(0.1)) < budget.seconds_left
    relaxation.advance(EVERY_BRANCH if has_time else 2 * WIDE, budget)
    settle_prices(relaxation, WIDE, budget)


def _fix_runs(relaxation: RushRelaxation, budget: Budget) -> None:
    """Widen the search for runs while that leaves time for the trips still open, and narrow it otherwise."""
    breadth = WIDE
    while (left := relaxation.open_trips.sum()) and _fix_some(relaxation, max(TRIPS_A_STEP, SHARE_A_STEP * left)):
        began = time.monotonic()
        for _ in range(0 if budget.spent else ROUNDS_A_STEP):
            relaxation.advance(breadth, budget, LEAST_PRICE)
        has_time = time.monotonic() - began < SHARE_A_STEP * budget.seconds_left
        breadth = min(2 * breadth, EVERY_BRANCH) if has_time else max(2, breadth // 2)


def _fix_some(relaxation: RushRelaxation, trips: float) -> bool:
    """Fix runs for about so many trips, taking first the riders who are most often together. Was there any?"""
    riders, is_open = relaxation.runs["riders"], np.append(relaxation.open_trips, True)
    rows = np.flatnonzero((riders[:, 0] != NOBODY) & is_open[riders].all(axis=1))
    shares, group = relaxation.shares[rows], np.unique(np.sort(riders[rows]), axis=0, return_inverse=True)[1].ravel()
    for row in rows[np.lexsort((-shares, -np.bincount(group, shares)[group]))]:
        aboard = riders[row][riders[row] != NOBODY]
        if trips <= 0:
            break
        if is_open[aboard].all():
            relaxation.fix(row)
            is_open[aboard], trips = False, trips - len(aboard)
    return len(rows) > 0


def _routes_of(demand: FleetDemand, relaxation: RushRelaxation) -> tuple[MiniRoutes, Ints]:
    """Return the fixed runs that can really be driven, and when the relaxation starts each."""
    hour, runs, scratch = relaxation.hour, relaxation.runs[relaxation.fixed], new_scratch()
    routes, drivable = np.zeros(len(runs), MINI_ROUTE), np.zeros(len(runs), bool)
    for number, (run, route) in enumerate(zip(runs, routes, strict=True)):
        boarding, leaving = (hour.trip[order[order != NOBODY]] for order in (run["riders"], run["dropped"]))
        if hour.backwards:
            boarding, leaving = leaving[::-1], boarding[::-1]
        route["riders"] = len(boarding)
        route["stops"][: stop_count(len(boarding))] = np.append(pickup_of(boarding), dropoff_of(leaving))
        drivable[number] = settle(demand.trips, route, scratch)
    starts = -(runs["end"] + hour.origin) if hour.backwards else runs["start"] + hour.origin
    return routes[drivable], starts[drivable]


def _chained(demand: FleetDemand, routes: MiniRoutes, starts: Ints, cars: int) -> MiniRoutes:
    """Give whichever vehicle is free first the run that wastes least time and can least wait. Some may be left over."""
    routes, firsts = routes.copy(), routes["first_place"].astype(np.int64)
    places = {demand.depot, *routes["last_place"].tolist()}
    empty = {place: measure_legs(demand.trips.legs, np.full(len(firsts), place), firsts)[0] for place in places}
    least_empty = np.min(list(empty.values()), axis=0)
    opens = np.minimum(routes["finish"] - routes["duration"], routes["latest"])
    free = {car: (int((opens - empty[demand.depot]).min()), demand.depot) for car in range(cars)}
    waiting, order = np.ones(len(routes), bool), []
    while free:
        car = min(free, key=free.__getitem__)
        since, place = free.pop(car)
        start = np.maximum(since + empty[place], opens)
        if len(options := np.flatnonzero(waiting & (start <= routes["latest"]))):
            cost = start - since - least_empty + URGENCY * (routes["latest"] - start + starts - start)
            row = options[cost[options].argmin()]
            routes["car"][row], waiting[row] = car, False
            free[car] = max(routes["finish"][row], start[row] + routes["duration"][row]), routes["last_place"][row]
            order.append(row)
    chained = routes[order]
    chained["car"] = np.unique(chained["car"], return_inverse=True)[1]
    return chained[np.argsort(chained["car"], kind="stable")]
