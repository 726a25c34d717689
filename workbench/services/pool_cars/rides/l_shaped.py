"""The driver-based integer L-shaped method: a master routes at mean times, and cuts charge each route its penalty.

Three things strengthen it. The master's objective already holds the penalty that each step must bring, so cuts charge
only the rest. A driver has a penalty variable for each first ride, not one in all, so fractions of several routes are
all charged. And a route met with one driver is cut for every driver who could drive it.
"""

from functools import partial
from itertools import pairwise

import numpy as np
import pulp

from workbench.services.pool_cars.programs import maximise
from workbench.services.pool_cars.rides.day import Route
from workbench.services.pool_cars.rides.insertion import improve
from workbench.services.pool_cars.rides.listing import recombine
from workbench.services.pool_cars.rides.network import BASE, Network
from workbench.services.pool_cars.rides.routing import RoutingModel
from workbench.services.pool_cars.rides.search import RideSearch

LEAST_CHARGE = 1e-6
MOST_STEPS_FOR_PAIRS = 10_000


def l_shaped(search: RideSearch, networks: dict[int, Network]) -> None:
    master = _RoutingMaster(search, networks)
    met = _short_routes(networks) | set(search.routes.values())
    cut: set[Route] = set()
    while met - cut and not search.finished:
        for route in sorted(met - cut):
            master.cut(route)
        cut |= met
        plans = master.solve()
        for plan in plans:
            met |= set(plan.values())
        if plans and not search.finished:
            improve(search, plans[-1])
            recombine(search)
            met |= set(search.routes.values())
        search.check_time()


def _short_routes(networks: dict[int, Network]) -> set[Route]:
    """Cut in advance: every route of one ride and, unless they are many, of two."""
    steps = [(tail, head) for network in networks.values() for tail, heads in network.steps.items() for head in heads]
    routes = {tuple(ride for ride in step if ride != BASE) for step in steps}
    return {route for route in routes if 0 < len(route) <= (2 if len(steps) <= MOST_STEPS_FOR_PAIRS else 1)}


class _RoutingMaster(RoutingModel):
    def __init__(self, search: RideSearch, networks: dict[int, Network]) -> None:
        super().__init__(search, networks)
        self.penalties = {
            (driver, first): self.problem.add_variable(f"penalty_{driver}_{first}", 0)
            for driver, own in self.steps.items()
            for first in own[BASE]
        }
        gains = [(step, networks[driver].steps[tail][head].gain) for driver, tail, head, step in self.every_step()]
        self.problem += pulp.LpAffineExpression(gains) - pulp.lpSum(self.penalties.values())

    def _uncharged(self, driver: int, route: Route) -> float:
        steps = self.networks[driver].steps
        gains = sum(steps[tail][head].gain for tail, head in pairwise((BASE, *route, BASE)))
        return gains - self.search.worth(driver, route)

    def cut(self, route: Route) -> None:
        """Charge a driver who starts with this route's first ride, unless they leave the route somewhere."""
        onward = list(pairwise((*route, BASE)))
        for driver, own in self.steps.items():
            if route[0] in own[BASE] and all(head in own.get(tail, ()) for tail, head in onward):
                charge = self._uncharged(driver, route)
                leaving = [step for tail, head in onward for other, step in own[tail].items() if other != head]
                follows = own[BASE][route[0]] - pulp.lpSum(leaving)
                if np.isinf(charge):
                    self.problem += follows <= 0
                elif charge > LEAST_CHARGE:
                    self.problem += self.penalties[driver, route[0]] >= charge * follows

    def solve(self) -> list[dict[int, Route]]:
        """Return each plan met on the way, the master's best last."""
        solver = partial(maximise, self.problem, start=self._start(), gap=self.search.gap / 4)
        return self.solve_with(lambda budget, take, prove: solver(budget, take, on_bound=prove))

    def _start(self) -> dict[pulp.LpVariable, float]:
        day, values = self.search.day, dict[pulp.LpVariable, float]()
        for driver, route in self.search.routes.items():
            values |= {self.steps[driver][tail][head]: 1.0 for tail, head in pairwise((BASE, *route, BASE))}
            values[self.penalties[driver, route[0]]] = max(self._uncharged(driver, route), 0)
            for ride, pickup in zip(route, day.earliest_pickups(driver, route) or (), strict=True):
                values[self.pickups[ride]] = pickup - day.rides.earliest[ride]
        return values
