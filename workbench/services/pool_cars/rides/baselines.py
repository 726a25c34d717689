"""The two methods against which the L-shaped one was published: one model of all random days, and Benders' method.

Both add a promise for each ride to the routing model, and rest on the same rows. For each step and day, a row says that
if the step is driven, its head is reached no sooner than its tail's pickup plus that day's drive. Times count from the
opening of a ride's window, so a pickup is its promise plus its wait.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pulp
from scipy import sparse

from workbench.core.arrays import Floats, Ints
from workbench.core.errors import InputError
from workbench.core.optimise.mip import Model
from workbench.core.optimise.program import Program
from workbench.core.optimise.progress import Budget
from workbench.services.pool_cars.programs import most_profit
from workbench.services.pool_cars.rides.network import BASE, Network
from workbench.services.pool_cars.rides.routing import RoutingModel
from workbench.services.pool_cars.rides.search import RideSearch

MOST_STEP_DAYS = 10_000_000
"""Steps times days. This many take about a gigabyte."""
LEAST_CHARGE = 1e-5


def direct(search: RideSearch, networks: dict[int, Network]) -> None:
    """Solve one model, with a wait and an overtime for every ride on every day."""
    scenarios = _ScenarioRows(search, networks)
    rows = sparse.hstack([scenarios.of_routing, scenarios.of_delays()])
    scenarios.solve(scenarios.delay_prices.ravel(), rows, scenarios.least, lambda _: None)


def benders(search: RideSearch, networks: dict[int, Network]) -> None:
    """Let one variable stand for the mean penalty, and bound it by a cut for each solution that is met."""
    scenarios = _ScenarioRows(search, networks)
    columns = scenarios.of_routing.shape[1]
    cuts, least = np.empty((0, columns + 1)), np.empty(0)
    while not search.finished:
        met: list[Floats] = []
        scenarios.solve(np.ones(1), sparse.csc_array(cuts), least, met.append)
        search.check_time()
        known = len(cuts)
        for values in met:
            prices = scenarios.row_prices(values[:columns])
            cut, needed = np.r_[prices @ scenarios.of_routing, 1], prices @ scenarios.least
            if cut @ values < needed - LEAST_CHARGE:
                cuts, least = np.vstack([cuts, cut]), np.r_[least, needed]
        if len(cuts) == known:
            return


class _ScenarioRows:
    """`of_routing @ x + of_delays() @ delays >= least`, with a row for each link and day.

    A link is a tail and a head, whoever drives it. The delays are each ride's wait, then the overtime of a driver who
    ends with that ride.
    """

    def __init__(self, search: RideSearch, networks: dict[int, Network]) -> None:
        self._search, self._routing = search, RoutingModel(search, networks)
        problem, steps, prices = self._routing.problem, self._routing.every_step(), search.day.prices
        self._rides, self._days = len(search.margins), search.traffic.days
        if len(steps) * self._days > MOST_STEP_DAYS:
            raise InputError("This day is too large for that method. Use the method 'auto', or fewer scenarios.")
        promises = [
            problem.add_variable(f"promise_{ride}", 0, pickup.upBound)
            for ride, pickup in enumerate(self._routing.pickups)
        ]
        margins = [(variable, search.margins[head]) for _, _, head, variable in steps if head != BASE]
        # A variable belongs to a PuLP model only once it is mentioned.
        problem += pulp.LpAffineExpression([*margins, *((promise, 0) for promise in promises)])
        self._program = Program(problem)
        self._step_columns = np.array([self._program.column[step[-1].name] for step in steps], np.int64)
        ends = np.array([(tail, head) for _, tail, head, _ in steps], np.int64).reshape(-1, 2)
        links, self._link_of = np.unique(ends, axis=0, return_inverse=True)
        self._tails, self._heads = links.T
        self._delay_of = np.where(self._heads == BASE, self._rides + self._tails, self._heads)
        a_minute = np.repeat([prices.waiting_a_minute, prices.overtime_a_minute], self._rides)
        self.delay_prices = np.outer(a_minute / 60 / self._days, np.ones(self._days))
        self._fill_rows(steps, np.array([self._program.column[promise.name] for promise in promises], np.int64))

    def _fill_rows(self, steps: list[tuple[int, int, int, pulp.LpVariable]], promise_columns: Ints) -> None:
        lateness = np.array([self._lateness(*step[:3]) for step in steps], float).reshape(-1, self._days)
        # A step that is not driven must leave its row slack, however late its tail is picked up.
        slack = np.outer(self._tails != BASE, self._latest_pickup(steps, lateness))
        self.least = -slack.ravel()
        rows = self._link_of[:, None] * self._days + np.arange(self._days)
        shape = len(self.least), len(self._program.variables)
        entries = -(lateness + slack[self._link_of]).ravel(), (rows.ravel(), self._step_columns.repeat(self._days))
        by_link = self._by_link(promise_columns[self._heads], self._heads != BASE, shape[1])
        by_link -= self._by_link(promise_columns[self._tails], self._tails != BASE, shape[1])
        self.of_routing = sparse.csr_array(entries, shape) + sparse.kron(by_link, np.ones((self._days, 1)), "csr")

    def _lateness(self, driver: int, tail: int, head: int) -> Ints:
        """On each day: when the head is reached, if the tail is picked up as its window opens."""
        day, leg = self._search.day, self._search.traffic.leg
        self._search.check_time()
        place, free = day.drivers.origin[driver], day.drivers.offer_start[driver]
        if tail != BASE:
            place = day.rides.destination[tail]
            free = day.rides.earliest[tail] + day.boarding_seconds + leg(int(day.rides.origin[tail]), int(place))
        target, due = day.drivers.destination[driver], day.drivers.offer_end[driver]
        if head != BASE:
            target, due = day.rides.origin[head], day.rides.earliest[head]
        return free + leg(int(place), int(target)) - due

    def _latest_pickup(self, steps: list[tuple[int, int, int, pulp.LpVariable]], lateness: Floats) -> Floats:
        """A bound for each day. A route fits at mean times, so only late promises and slow drives delay it."""
        rides, networks = self._search.day.rides, self._routing.networks
        slowest = np.zeros((self._rides, self._days))
        for (driver, tail, head, _), late in zip(steps, lateness, strict=True):
            if head != BASE:
                opens = networks[driver].earliest[BASE] if tail == BASE else rides.earliest[tail]
                at_mean_times = opens + networks[driver].steps[tail][head].seconds - rides.earliest[head]
                slowest[head] = np.maximum(slowest[head], late - at_mean_times)
        return 2 * (rides.latest - rides.earliest).max() + slowest.sum(axis=0)

    def _by_link(self, columns: Ints, present: np.ndarray, width: int) -> sparse.csr_array:
        """A row a link, with a 1 in its column if it has one."""
        links = np.flatnonzero(present)
        return sparse.csr_array((np.ones(len(links)), (links, columns[links])), (len(present), width))

    def of_delays(self) -> sparse.csr_array:
        by_link = self._by_link(self._delay_of, np.ones(len(self._heads), bool), 2 * self._rides)
        by_link -= self._by_link(self._tails, self._tails != BASE, 2 * self._rides)
        return sparse.kron(by_link, sparse.eye_array(self._days), "csr")

    def row_prices(self, values: Floats) -> Floats:
        """The duals of the least delays that a solution leaves: what one more second in each row would cost."""
        needed = (self.least - self.of_routing @ values).reshape(-1, self._days)
        driven = self._link_of[values[self._step_columns] > 0.5]
        onward = {self._tails[link]: link for link in driven if self._tails[link] != BASE}
        prices = np.zeros_like(needed)
        for first in driven[self._tails[driven] == BASE]:
            route, delays = [first], [np.maximum(needed[first], 0)]
            while (head := self._heads[route[-1]]) != BASE:
                route.append(onward[head])
                delays.append(np.maximum(delays[-1] + needed[route[-1]], 0))
            # A delay is passed on until the car next has to wait.
            passed_on = np.zeros(self._days)
            for link, delay in zip(route[::-1], delays[::-1], strict=True):
                prices[link] = passed_on = (self.delay_prices[self._delay_of[link]] + passed_on) * (delay > 0)
        return prices.ravel()

    def solve(self, costs: Floats, rows: sparse.sparray, least: Floats, on_values: Callable[[Floats], object]) -> None:
        """Solve the routing model with further columns of these costs, and further rows."""
        core, more = self._program.model, len(costs)
        widened = sparse.hstack([core.matrix, sparse.csc_array((len(core.row_lower), more))])
        model = replace(
            core,
            cost=np.r_[core.cost, costs],
            matrix=sparse.vstack([widened, rows], "csc"),
            row_lower=np.r_[core.row_lower, least],
            row_upper=np.r_[core.row_upper, np.full(len(least), np.inf)],
            lower=np.r_[core.lower, np.zeros(more)],
            upper=np.r_[core.upper, np.full(more, np.inf)],
            integer=np.r_[core.integer, np.zeros(more, bool)],
        )
        self._routing.solve_with(partial(self._run, model, on_values))

    def _run(
        self,
        model: Model,
        on_values: Callable[[Floats], object],
        budget: Budget,
        take: Callable[[], object],
        prove: Callable[[float], object],
    ) -> float:
        def on_solution(values: Floats) -> None:
            self._program.put(values)
            on_values(values)
            take()

        return most_profit(model, budget, on_solution, None, self._search.gap / 4, prove)
