"""Routes that fit at mean times, as an integer program with a variable for each driver and step.

The methods that do not list routes start from this model, and differ in how they charge for delays.
"""

import threading
from collections import defaultdict
from collections.abc import Callable

import pulp

from workbench.core.optimise.progress import Budget
from workbench.services.pool_cars.rides.day import Route
from workbench.services.pool_cars.rides.network import BASE, Network
from workbench.services.pool_cars.rides.search import RideSearch

Solver = Callable[[Budget, Callable[[], object], Callable[[float], object]], float]
"""Takes a budget, what to call with each solution in the variables, and what to call with each bound."""


class RoutingModel:
    """It has no objective yet."""

    def __init__(self, search: RideSearch, networks: dict[int, Network]) -> None:
        self.search, self.networks = search, networks
        self.problem = problem = pulp.LpProblem("routing", pulp.LpMaximize)
        rides = search.day.rides
        self.steps: dict[int, dict[int, dict[int, pulp.LpVariable]]] = {}
        """By driver, tail and head."""
        for driver, network in networks.items():
            self.steps[driver] = own = {}
            for tail, heads in network.steps.items():
                search.check_time()
                own[tail] = {
                    head: problem.add_variable(f"step_{driver}_{tail + 1}_{head + 1}", cat=pulp.LpBinary)
                    for head in heads
                    if head != tail
                }
            problem += pulp.lpSum(own[BASE].values()) <= 1
            for ride in own.keys() - {BASE}:
                arriving = pulp.lpSum(heads[ride] for heads in own.values() if ride in heads)
                problem += arriving == pulp.lpSum(own[ride].values())
        self.pickups = [
            problem.add_variable(f"pickup_{ride}", 0, int(rides.latest[ride] - rides.earliest[ride]))
            for ride in range(len(rides.origin))
        ]
        """At mean times, in seconds after the window opens."""
        self._keep_mean_times()

    def every_step(self) -> list[tuple[int, int, int, pulp.LpVariable]]:
        """Each driver, tail and head, with its variable."""
        return [
            (driver, tail, head, variable)
            for driver, own in self.steps.items()
            for tail, heads in own.items()
            for head, variable in heads.items()
        ]

    def _keep_mean_times(self) -> None:
        """A ride has at most one step in and one out, so the rows that bound its pickup by them need no big M."""
        problem, rides = self.problem, self.search.day.rides
        opens, closes = rides.earliest.tolist(), rides.latest.tolist()
        into, out_of, between, seconds = defaultdict(list), defaultdict(list), defaultdict(list), {}
        for driver, (steps, earliest, latest) in self.networks.items():
            self.search.check_time()
            for tail, heads in self.steps[driver].items():
                for head, variable in heads.items():
                    seconds[tail, head] = taken = steps[tail][head].seconds
                    between[tail, head].append(variable)
                    if head != BASE:
                        into[head].append((variable, max(earliest[tail] + taken - opens[head], 0)))
                    if tail != BASE:
                        out_of[tail].append((variable, max(closes[tail] + taken - latest[head], 0)))
        for ride, pickup in enumerate(self.pickups):
            self.search.check_time()
            problem += pulp.lpSum(variable for variable, _ in into[ride]) <= 1
            problem += pickup >= pulp.LpAffineExpression(into[ride])
            problem += pickup + pulp.LpAffineExpression(out_of[ride]) <= pickup.upBound
        for (tail, head), variables in between.items():
            self.search.check_time()
            if BASE not in (tail, head) and (overrun := closes[tail] + seconds[tail, head] - opens[head]) > 0:
                waited = self.pickups[tail].upBound - self.pickups[tail] + self.pickups[head]
                problem += waited >= overrun * pulp.lpSum(variables)
                if tail < head and (head, tail) in between:
                    problem += pulp.lpSum(variables + between[head, tail]) <= 1

    def solve_with(self, solver: Solver) -> list[dict[int, Route]]:
        """Give the search each plan and each bound. Return the plans, the model's best last."""
        search, plans, enough = self.search, [], threading.Event()

        def take() -> None:
            plans.append({driver: route for driver in self.steps if (route := self._trace(driver))})
            search.offer(plans[-1])
            prove(search.bound)

        def prove(bound: float) -> None:
            search.prove(max(bound, search.value))
            if search.finished:
                enough.set()

        prove(solver(search.budget.until(enough), take, prove))
        return plans

    def _trace(self, driver: int) -> Route:
        route = [BASE]
        while True:
            heads = self.steps[driver][route[-1]]
            route.append(next((head for head, step in heads.items() if step.varValue > 0.5), BASE))
            if route[-1] == BASE:
                return tuple(route[1:-1])
