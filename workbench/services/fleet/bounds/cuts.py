"""Rows that tighten the exact model found from the loops in its linear relaxation."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from workbench.core.arrays import Bools, Floats
from workbench.core.optimise.linear import LinearProgram
from workbench.core.optimise.mip import whole_bound
from workbench.core.optimise.progress import Budget
from workbench.core.routing.stops import dropoff_of, pickup_of, trip_of
from workbench.services.fleet.bounds.listing import riders_of
from workbench.services.fleet.bounds.model import Constraints, FleetModel
from workbench.services.fleet.bounds.pricing import Pricer
from workbench.services.fleet.routes import NEVER

MOST_ROUNDS = 30
LEAST_SHARES = (1e-6, 0.2, 0.4)
"""Loops are sought among the arcs with more than each of these."""
VIOLATION = 1e-3
SECONDS_A_VERDICT = 0.2


class LoopCuts:
    def __init__(self, model: FleetModel) -> None:
        self._model, self._riders = model, riders_of(model.routes)
        self._verdicts: dict[bytes, bool] = {}
        self.added: Counter[str] = Counter()
        self.relaxed_cars: list[float] = []
        """After each round."""

    def tighten(self, cars_bound: int, cars: int, budget: Budget) -> int:
        """Add cuts to the model at its root. Return the bound on the vehicles, rounded up, which is the fleet cut."""
        model, program = self._model, LinearProgram()
        # A fleet cut here would leave the relaxation with nothing to minimise, and so with arbitrary loops.
        root = model.minimising(model.cars, 0, cars)
        program.add_columns(sparse.csc_array((0, model.width)), root.cost, root.lower, root.upper)
        program.add_rows(root.matrix, root.row_lower, root.row_upper)
        while len(self.relaxed_cars) < MOST_ROUNDS and (solved := program.solve(budget)):
            self.relaxed_cars.append(solved[0])
            cars_bound = max(cars_bound, int(whole_bound(solved[0])))
            cuts = [] if cars_bound == cars else list(self.violated(solved[1], budget))
            if not cuts:
                break
            arcs, least = zip(*cuts, strict=True)
            matrix = sparse.csr_array(np.array(arcs), dtype=float)
            matrix.resize(len(cuts), model.width)
            model.rows.append(Constraints(matrix, np.array(least, float), np.full(len(cuts), np.inf)))
            program.add_rows(*model.rows[-1])
        return cars_bound

    def violated(self, values: Floats, budget: Budget) -> Iterator[tuple[Bools, int]]:
        """Yield each cut's arcs, and how many of them every plan drives. The arcs' shares come first in `values`."""
        shares = values[: len(self._model.arcs.tail)]
        for inside in self._loops(shares):
            for kind, arcs, least in self.cuts_around(inside):
                if shares[arcs].sum() < least - VIOLATION and (least == 1 or self.needs_two_cars(inside, budget)):
                    self.added[kind] += 1
                    yield arcs, least

    def cuts_around(self, inside: Bools) -> list[tuple[str, Bools, int]]:
        """The two-path cut holds only if the stops need two vehicles."""
        tail, head = self._model.arcs.tail, self._model.arcs.head
        leaving, entering = inside[tail] & ~inside[head], inside[head] & ~inside[tail]
        before, after = np.zeros((2, len(inside)), bool)
        trips = np.arange(len(self._model.demand.trips.wanted))
        before[pickup_of(trips)] = inside[dropoff_of(trips)]
        after[dropoff_of(trips)] = inside[pickup_of(trips)]
        return [
            # A vehicle's last way out is neither from nor to a pickup whose drop-off is inside; the way in likewise.
            ("predecessor", leaving & ~before[tail] & ~before[head], 1),
            ("successor", entering & ~after[tail] & ~after[head], 1),
            ("two-path", leaving, 2),
        ]

    def needs_two_cars(self, inside: Bools, budget: Budget) -> bool:
        """Is it proved that no one vehicle can serve all the trips with a stop inside?"""
        chosen = np.unique(trip_of(np.flatnonzero(inside)))
        if (key := chosen.tobytes()) not in self._verdicts and not budget.spent:
            routes = self._model.routes[np.isin(self._riders, [*chosen, NEVER]).all(axis=1)]
            pricer, prices = Pricer(self._model.demand, chosen, routes), np.ones(len(chosen))
            guarded, patience = prices == 0, budget.at_most(SECONDS_A_VERDICT)
            while (priced := pricer.best_days(prices, guarded, patience, exact=True)) and priced.value >= len(chosen):
                repeated = np.bincount(priced.days[0], minlength=len(chosen)) > 1
                if not repeated.any() or patience.spent:
                    break
                guarded |= repeated
            self._verdicts[key] = priced is not None and priced.value < len(chosen)
        return self._verdicts.get(key, False)

    def _loops(self, shares: Floats) -> list[Bools]:
        arcs, found = self._model.arcs, {}
        for least in LEAST_SHARES:
            used = (shares > least) & (arcs.tail != arcs.depot)
            graph = sparse.csr_array((shares[used], (arcs.tail[used], arcs.head[used])), (arcs.depot + 1,) * 2)
            labels = connected_components(graph, connection="strong")[1]
            for label in np.flatnonzero(np.bincount(labels) > 1):
                found[(labels == label).tobytes()] = labels == label
        return list(found.values())
