"""A lower bound on the vehicles: cover the trips with fractions of whole days, by column generation.

Farley's rule makes any prices a proof: if no day is worth more than w, the fleet is at least their sum over w. Without
shortcuts, fewer trips never need more vehicles, so the busiest stretches of the day come first, and grow.
"""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import sparse

from workbench.core.arrays import Floats, Ints
from workbench.core.mip import whole_bound
from workbench.core.progress import Budget
from workbench.services.fleet.linear import LinearProgram
from workbench.services.fleet.listing import list_routes, without_beaten
from workbench.services.fleet.pricing import Pricer
from workbench.services.fleet.routes import Demand, MiniRoutes, stops_in

FIRST_STRETCH = 16
GROWTH = 1.5
SMOOTHING = 0.7
"""The share of the best prices so far in those that are tried next."""
WORTH_ADDING = 1 + 1e-6


def raise_bound(
    demand: Demand, plan: Callable[[], MiniRoutes], on_bound: Callable[[int], object], budget: Budget
) -> int:
    """Pass on each better bound, until one meets the `plan()` of the moment. Return the last."""
    bound = 1
    for chosen in busiest_stretches(demand):
        if bound > plan()["car"][-1] or budget.spent:
            break
        if len(np.unique(_cars_by_trip(plan())[chosen])) <= bound:
            continue
        if (routes := list_routes(demand, chosen, budget)) is None:
            break
        for proved in covering_bounds(Pricer(demand, chosen, without_beaten(routes)), chosen, plan, bound, budget):
            bound = proved
            on_bound(bound)
    return bound


def busiest_stretches(demand: Demand) -> Iterator[Ints]:
    """Yield ever more trips in a row, from the busiest part of each half of the day, and at last all of them."""
    trips = demand.trips
    order, size = np.argsort(trips.earliest[::2] + trips.latest[1::2], kind="stable"), FIRST_STRETCH
    while size < len(order) / 2 * GROWTH:
        found = []
        for half in np.split(order, 2):
            runs = np.lib.stride_tricks.sliding_window_view(half, min(size, len(half)))
            span = trips.latest[2 * runs + 1].max(axis=1) - trips.earliest[2 * runs].min(axis=1)
            load = trips.longest_ride[runs].sum(axis=1) / (span + 1)
            found.append((load.max(), np.sort(runs[load.argmax()])))
        yield from (chosen for _, chosen in sorted(found, key=lambda each: -each[0]))
        size = round(size * GROWTH)
    yield np.arange(len(order))


def covering_bounds(
    pricer: Pricer, chosen: Ints, plan: Callable[[], MiniRoutes], known: int, budget: Budget
) -> Iterator[int]:
    """Yield each bound above the known one, until these trips can give no more."""
    master, everyone = _Master(len(chosen)), np.ones(len(chosen), bool)
    guarded, seen = ~everyone, None
    centre, centre_bound = np.zeros(len(chosen)), 0.0
    while not budget.spent:
        if seen is not (seen := plan()):
            cars = _cars_by_trip(seen)[chosen]
            master.add([np.flatnonzero(cars == car) for car in np.unique(cars)])
        if (solved := master.program.solve(budget)) is None or whole_bound(solved[0]) <= known:
            return
        duals, added = np.maximum(solved[2], 0), 0
        for smoothing in (SMOOTHING, 0):
            prices = smoothing * centre + (1 - smoothing) * duals
            if (rough := pricer.best_days(prices, everyone, budget, exact=False)) is None:
                return
            added, hope = master.add(rough.days, duals), prices.sum() / rough.value
            # Exact pricing is dear, so it waits until the quick kind finds nothing or promises a better bound.
            while whole_bound(hope) > known:
                if (priced := pricer.best_days(prices, guarded, budget, exact=True)) is None:
                    return
                if (proved := int(whole_bound(prices.sum() / priced.value))) > known:
                    yield (known := proved)
                added += master.add(priced.days, duals)
                hope = min(hope, prices.sum() / max(prices[np.unique(day)].sum() for day in priced.days))
                repeated = np.bincount(priced.days[0], minlength=len(chosen)) > 1
                guarded |= repeated
                if not repeated.any():
                    break
            if hope > centre_bound:
                centre, centre_bound = prices * hope / prices.sum(), hope
            if added:
                break
        if not added:
            return


class _Master:
    def __init__(self, count: int) -> None:
        self.program, self._count = LinearProgram(), count
        self._known: set[bytes] = set()
        self.program.add_rows(sparse.csr_array((count, 0)), np.ones(count), np.full(count, np.inf))

    def add(self, days: list[Ints], duals: Floats | None = None) -> int:
        """Add the new days that would lower the cost, each serving its trips once. Count them."""
        new = {
            day.tobytes(): day
            for day in map(np.unique, days)
            if day.tobytes() not in self._known and (duals is None or duals[day].sum() > WORTH_ADDING)
        }
        if new:
            rows, ones = np.concatenate(list(new.values())), np.ones(len(new))
            starts = np.cumsum([0, *map(len, new.values())])
            matrix = sparse.csc_array((np.ones(len(rows)), rows, starts), (self._count, len(new)))
            self.program.add_columns(matrix, ones, 0 * ones, np.inf * ones)
            self._known.update(new)
        return len(new)


def _cars_by_trip(routes: MiniRoutes) -> Ints:
    stops, rows = stops_in(routes)
    return routes["car"][rows[np.argsort(stops)[::2]]]
