"""Solve the exact model: first the vehicles, then the metres with that many."""

from collections.abc import Callable
from functools import partial

import numpy as np

from workbench.core.arrays import Floats
from workbench.core.optimise.mip import solve_mip
from workbench.core.optimise.progress import Budget
from workbench.services.fleet.best import BestFleet
from workbench.services.fleet.bounds.branch_and_cut import branch_and_cut
from workbench.services.fleet.bounds.cuts import LoopCuts
from workbench.services.fleet.bounds.listing import list_routes, without_dominated
from workbench.services.fleet.bounds.model import FleetModel
from workbench.services.fleet.bounds.shortcuts import retimed
from workbench.services.fleet.routes import FleetDemand

MOST_PEOPLE = 200
MOST_ROUTES = 200_000
CUTS_SHARE = 0.3
MipSolver = Callable[..., float]
"""It is called as `solve_mip` is."""


def fleet_model(demand: FleetDemand, budget: Budget) -> FleetModel | None:
    """Return None if it would be too large."""
    trips = np.arange(len(demand.trips.wanted))
    routes = list_routes(demand, trips, budget, MOST_ROUTES) if len(trips) <= 2 * MOST_PEOPLE else None
    return None if routes is None else FleetModel(demand, without_dominated(routes))


def solve_exactly(
    best: BestFleet, budget: Budget, seed: int, closed: FleetDemand | None = None, *, cuts_in_tree: bool = False
) -> None:
    """Where the travel times hold shortcuts, the model must be made from `closed`, which has none."""
    if budget.spent or (model := fleet_model(closed or best.demand, budget)) is None:
        return
    cuts = LoopCuts(model)
    solver: MipSolver = partial(branch_and_cut, separate=cuts.violated) if cuts_in_tree else solve_mip
    if best.cars > best.cars_bound:
        best.raise_bound(cuts.tighten(best.cars_bound, best.cars, budget.share(CUTS_SHARE)))
    prove_cars(model, best, budget, seed, solver)
    if best.cars == best.cars_bound and not budget.spent:
        shortest = model.minimising(model.metres, best.cars, best.cars)
        start = model.start_from(best.routes)
        if solver(shortest, budget, partial(offer, model, best), start=start, seed=seed) == best.metres:
            best.proved.set()


def prove_cars(model: FleetModel, best: BestFleet, budget: Budget, seed: int, solver: MipSolver = solve_mip) -> None:
    """Look for a plan with fewer vehicles, until there is proved to be none or the search meets the bound."""
    if (cars := best.cars) > best.cars_bound:

        def on_bound(bound: float) -> None:
            best.raise_bound(min(bound, cars))

        fewer, until_met = model.minimising(model.cars, best.cars_bound, cars - 1), budget.until(best.cars_proved)
        solver(fewer, until_met, partial(offer, model, best), on_bound=on_bound, seed=seed)


def offer(model: FleetModel, best: BestFleet, values: Floats) -> None:
    routes = model.plan_in(values)
    if routes is not None and model.demand is not best.demand:
        routes = retimed(best.demand, routes)
    if routes is not None:
        best.offer(routes)
