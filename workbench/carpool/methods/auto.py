"""The default method: searches that find plans race beside prices and integer programs that prove bounds."""

import math
from functools import cache

from workbench.carpool.area import Incumbent
from workbench.carpool.bounds.shortcuts import with_plan
from workbench.carpool.methods.fewest_cars import FewestCars
from workbench.carpool.methods.fewest_metres import FewestMetres
from workbench.carpool.routes.listing import estimated_routes, list_routes
from workbench.carpool.routes.pairs import find_pairs
from workbench.carpool.routes.pool import Pool
from workbench.core.optimise.progress import Budget

CARS_SHARE = 0.8
SHORT_SECONDS, SHORT_CARS_SHARE = 15, 0.92
"""In a short search among many routes, cars are still being saved at the end, and they count before metres."""
FEW_ROUTES = 200_000
"""So few are listed before the search begins, in about a tenth of a second."""
ROUTES_A_SECOND_LEFT = 200_000
"""More are not worth listing: with their prices, they would take over a quarter of the time."""


def solve_automatically(best: Incumbent, budget: Budget, seed: int, iterations: int | None = None) -> None:
    """With `iterations`, each aim is searched for that many steps, and the budget must be endless."""
    area = best.area
    pairs = find_pairs(area, budget)
    if pairs is None:
        return
    routes = estimated_routes(area, budget.share(0.2), pairs)

    @cache
    def every_route() -> Pool | None:
        if routes == math.inf or routes > max(FEW_ROUTES, ROUTES_A_SECOND_LEFT * budget.seconds_left):
            return None
        pool = list_routes(area, budget.share(0.5), pairs=pairs)
        return pool if pool.complete or not area.prunable else None

    def pool_with_plan() -> Pool | None:
        return with_plan(every_route(), best)

    is_short = routes > FEW_ROUTES and budget.seconds_left < SHORT_SECONDS
    for_cars = budget.share(SHORT_CARS_SHARE if is_short else CARS_SHARE).until(best.cars_settled)
    cars = FewestCars(best, pairs, pool_with_plan() if routes <= FEW_ROUTES or budget.endless else None, seed)
    if iterations is None:
        cars.race(for_cars, pool_with_plan)
    else:
        cars.take_steps(iterations, for_cars)
    best.turn_to_metres()
    metres = FewestMetres(best, pairs, pool_with_plan(), cars.relaxation, seed)
    if iterations is None:
        metres.race(budget)
    else:
        metres.take_steps(iterations, budget)
