"""The column-generation heuristic that Hasan and Van Hentenryck compare with in their section 7.6.

The exact model's relaxation starts with few mini routes, and gains those of negative reduced cost until none is left.
The model is then solved over those alone, without cuts. It may lack the best plan's routes, so it proves nothing.
"""

from functools import partial

import numpy as np
from scipy import sparse

from workbench.core.arrays import Bools
from workbench.core.errors import InputError
from workbench.core.optimise.linear import LinearProgram
from workbench.core.optimise.mip import solve_mip
from workbench.core.optimise.progress import Budget
from workbench.core.routing.stops import stop_count
from workbench.services.fleet.best import BestFleet
from workbench.services.fleet.bounds.exact import MOST_PEOPLE, MOST_ROUTES, fleet_model, offer, shorten
from workbench.services.fleet.bounds.model import FleetModel
from workbench.services.fleet.routes import MiniRoutes

ROUTES_A_ROUND = 300
WORTH_ADDING = -1e-6
VEHICLE_COST = 100
"""As a multiple of the metres that a vehicle drives in the first plan."""
PRICING_SHARE, FEWER_CARS_SHARE = 0.4, 0.6


def plan_by_columns(best: BestFleet, budget: Budget, seed: int) -> tuple[int, int]:
    """Offer `best` each better plan. Return how many mini routes were generated, and how many there are."""
    whole = fleet_model(best.demand, budget)
    if whole is None and budget.spent:
        return 0, 0
    if whole is None:
        raise InputError(
            f"The column-generation method takes at most {MOST_PEOPLE} people with {MOST_ROUTES:,} possible runs. "
            "Give a smaller neighbourhood size (--cluster-size), or choose the auto method."
        )
    cost = whole.cars + whole.metres * best.cars / (VEHICLE_COST * max(best.metres, 1))
    generated = whole.routes[generate_routes(whole, cost * VEHICLE_COST, budget.share(PRICING_SHARE))]
    # The first plan's routes join them, so that the solver has a plan to start from.
    model = FleetModel(best.demand, _distinct(np.append(generated, best.routes)))
    fewest, start = model.minimising(model.cars, best.cars_bound, best.cars), model.start_from(best.routes)
    until_met = budget.share(FEWER_CARS_SHARE).until(best.cars_proved)
    solve_mip(fewest, until_met, partial(offer, model, best), start=start, seed=seed)
    shorten(model, best, budget, seed)
    return len(generated), len(whole.routes)


def generate_routes(model: FleetModel, cost: np.ndarray, budget: Budget) -> Bools:
    """Mark the mini routes that the relaxation asks for, starting from those with one rider."""
    whole, program = model.minimising(cost, 0, len(model.demand.trips.wanted)), LinearProgram()
    program.add_rows(sparse.csr_array((len(whole.row_lower), 0)), whole.row_lower, whole.row_upper)
    by_route, chosen = whole.matrix[:, model.route_columns], model.routes["riders"] == 1
    new = np.setdiff1d(np.arange(model.width), model.route_columns[~chosen])
    while len(new):
        program.add_columns(whole.matrix[:, new], cost[new], whole.lower[new], whole.upper[new])
        if (solved := program.solve(budget)) is None:
            break
        reduced = np.where(chosen, 0, -(solved[2] @ by_route))
        cheapest = np.argsort(reduced)[: min(ROUTES_A_ROUND, int((reduced < WORTH_ADDING).sum()))]
        chosen[cheapest], new = True, model.route_columns[cheapest]
    return chosen


def _distinct(routes: MiniRoutes) -> MiniRoutes:
    is_stop = np.arange(routes["stops"].shape[1]) < stop_count(routes["riders"])[:, None]
    return routes[np.unique(np.where(is_stop, routes["stops"], -1), axis=0, return_index=True)[1]]
