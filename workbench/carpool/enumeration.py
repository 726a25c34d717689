"""The published route-enumeration method: list every route, then choose by integer programming."""

from workbench.carpool.area import Best
from workbench.carpool.listing import list_routes
from workbench.carpool.master import choose_routes
from workbench.core.progress import Budget

CARS_SHARE = 0.75


def solve_by_enumeration(best: Best, budget: Budget, seed: int) -> None:
    pool = list_routes(best.area, budget.share(0.5))
    # The two aims are solved in turn: one model with a large weight on cars is far slower to prove.
    if not best.cars_proved:
        choose_routes(best, pool, budget.share(CARS_SHARE), metres=False, seed=seed)
    choose_routes(best, pool, budget, metres=True, seed=seed)
