"""The column-generation heuristic that Hasan and Van Hentenryck compare with in their section 7.6.

The exact model's relaxation starts with few mini routes, and gains those of negative reduced cost until none is left.
The model is then solved over those alone, without cuts. It may lack the best plan's routes, so it proves nothing.
"""

from functools import partial

import numpy as np
from scipy import sparse

from workbench.core.arrays import Bools, Floats
from workbench.core.errors import InputError
from workbench.core.optimise.linear import LinearProgram
from workbench.core.optimise.mip import solve_mip
from workbench.core.optimise.progress import Budget
from workbench.core.routing.stops import stop_count
from workbench.services.fleet.best import BestFleet
from workbench.services.fleet.bounds.exact import MOST_PEOPLE, MOST_ROUTES, fleet_model, offer
from workbench.services.fleet.bounds.model import FleetModel
from workbench.services.fleet.routes import MiniRoutes

ROUTES_A_ROUND = 50
TOLERANCE = 1e-4
VEHICLE_COST = 100
"""As a multiple of the metres that a vehicle drives in the first plan."""
PRICING_SHARE = 0.4


def plan_by_columns(best: BestFleet, budget: Budget, seed: int) -> tuple[int, int]:
    """Offer `best` each better plan. Return how many mini routes were generated, and how many there are."""
    whole = fleet_model(best.demand, budget)
    if whole is None and budget.spent:
        return 0, 0
    if whole is None:
        raise InputError(
            f"The case is too large for column generation: over {MOST_PEOPLE} people or {MOST_ROUTES:,} possible runs. "
            "Give a smaller neighbourhood size (--cluster-size), or choose the auto method."
        )
    vehicle_cost = VEHICLE_COST * (best.metres // best.cars + 1)
    chosen = generate_routes(whole, vehicle_cost * whole.cars + whole.metres, budget.share(PRICING_SHARE))
    # The first plan's routes join them, so that the solver has a plan to start from.
    model = FleetModel(best.demand, _distinct(np.append(whole.routes[chosen], best.routes)))
    cheapest = model.minimising(vehicle_cost * model.cars + model.metres, best.cars_bound, best.cars)
    solve_mip(cheapest, budget, partial(offer, model, best), start=model.start_from(best.routes), seed=seed)
    return int(chosen.sum()), len(chosen)


def generate_routes(model: FleetModel, cost: Floats, budget: Budget) -> Bools:
    """Mark the mini routes that the relaxation asks for, starting from those with one rider.

    Few of the rows on times ever bind, so each is added only once it is broken.
    """
    whole, program = model.minimising(cost, 0, len(model.demand.trips.wanted)), LinearProgram()
    matrix, chosen = sparse.csr_array(whole.matrix), model.routes["riders"] == 1
    rows, columns = np.zeros((2, 0), int)
    new_rows = np.flatnonzero(whole.row_lower == whole.row_upper)
    new_columns = np.setdiff1d(np.arange(model.width), model.route_columns[~chosen])
    while len(new_rows) or len(new_columns):
        bounds = whole.lower[new_columns], whole.upper[new_columns]
        program.add_columns(whole.matrix[:, new_columns][rows], cost[new_columns], *bounds)
        columns, rows = np.append(columns, new_columns), np.append(rows, new_rows)
        program.add_rows(matrix[new_rows][:, columns], whole.row_lower[new_rows], whole.row_upper[new_rows])
        if (solved := program.solve(budget)) is None:
            break
        sums = whole.matrix[:, columns] @ solved[1]
        broken = np.flatnonzero((sums < whole.row_lower - TOLERANCE) | (sums > whole.row_upper + TOLERANCE))
        reduced = np.where(chosen, 0, -(solved[2] @ matrix[rows])[model.route_columns])
        cheapest = np.argsort(reduced)[: min(ROUTES_A_ROUND, int((reduced < -TOLERANCE).sum()))]
        chosen[cheapest], new_columns, new_rows = True, model.route_columns[cheapest], np.setdiff1d(broken, rows)
    return chosen


def _distinct(routes: MiniRoutes) -> MiniRoutes:
    is_stop = np.arange(routes["stops"].shape[1]) < stop_count(routes["riders"])[:, None]
    return routes[np.unique(np.where(is_stop, routes["stops"], -1), axis=0, return_index=True)[1]]
