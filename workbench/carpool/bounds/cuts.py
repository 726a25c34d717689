"""Relax and cut: zero-half cuts get prices too, which raise the Lagrangian bound past that of the linear program.

The drivers choose softly, as in `balancing.py`. A cut that their choices break gets dearer, and a route pays for each
cut by its coefficient. The simplex method is no use here: the program is so degenerate that it cannot solve a city's.
"""

import copy
import math

import numpy as np
from scipy import sparse

from workbench.carpool.area import Area, solo_route
from workbench.carpool.bounds.balancing import STEP, choose_softly, new_choices, shortage_of
from workbench.carpool.bounds.master import partition_model
from workbench.carpool.bounds.prices import Prices
from workbench.carpool.bounds.zero_half import zero_half_cuts
from workbench.carpool.routes.pool import Columns, Pool, columns_of
from workbench.core.arrays import Floats
from workbench.core.optimise.progress import Budget

ROUTE_COUNTS, PASSES = (100, 4000, 20_000, 100_000), (20, 400, 400, 70)
"""The passes at one temperature, by the size of the pool. A tiny one needs few, and a large one can afford few."""
PASSES_AVERAGED = 15
MOMENTUM, CUT_STEP = 0.96, 3.0
OVERSHOOT, BRAKED_MOMENTUM = 0.3, 0.5
"""A price is braked once it overshoots by this much shortage. Otherwise, where many drivers tie, all keep swinging."""
NEGLIGIBLE_SHARE = 0.003
USUAL_DRIVEN_SHARE = 0.55
"""The metres of a plan, as a share of those of driving alone."""
STEPS_A_PASS = 0.4
"""Of each search for a cut, so that searching takes about as long as the passes."""


class CutRelaxation:
    """Minimises the cars, plus the metres divided by `car_metres`. Bounds hold for plans made of the pool's routes.

    The pool must be sorted by driver trip, and the prices must be for the fewest cars.
    """

    def __init__(self, area: Area, pool: Pool, start: Prices) -> None:
        model = partition_model(area, pool)
        self.pool, self.prices = pool, start
        self.car_metres = math.inf
        """How many metres a car is worth."""
        self.shares = np.zeros(len(pool))
        """By route: how much of it the drivers chose in the last passes."""
        self._rows, self._row_limits = sparse.csr_array(model.matrix), model.row_upper
        self._columns, self._rounds = columns_of(pool, area.size), 0
        self._direct_metres = 1.0 + area.route_metres([solo_route(trip) for trip in range(area.trip_count)])
        self._cuts = sparse.csr_array((0, len(pool)))
        self._limits, self._cut_prices = np.empty(0), np.empty(0)
        self._velocity, self._cut_velocity = np.zeros(area.trip_count), np.empty(0)
        self._passes = int(np.interp(len(pool), ROUTE_COUNTS, PASSES))

    def valuing(self, car_metres: float) -> "CutRelaxation":
        """Return a copy that starts from these prices and cuts. No array is ever changed in place."""
        # Each trip's price takes up its part of the change in its routes' costs, so that the choices change little.
        carries = self._rows[: len(self._direct_metres)]
        driven_a_direct_metre = carries @ (self.shares * self.pool.metres / (self._direct_metres @ carries))
        metres = self._direct_metres * (driven_a_direct_metre if self.shares.any() else USUAL_DRIVEN_SHARE)
        other = copy.copy(self)
        other.car_metres = car_metres
        other.prices = Prices(self.prices.of_trips + metres / car_metres - metres / self.car_metres, self.prices.aim)
        return other

    def bound(self) -> float:
        """It holds at any prices, since those of the cuts are never negative."""
        values = self.prices.route_values(self.costed_columns())
        return self.prices.bound(values) - float(self._cut_prices @ self._limits)

    def costed_columns(self) -> Columns:
        return self._columns._replace(cost=self.pool.metres / self.car_metres + self._cut_prices @ self._cuts)

    def driving(self) -> Floats:
        """By commuter: how much they drove in the last passes."""
        trips = len(self.prices.of_trips)
        return np.bincount(self.pool.members[:, 0], self.shares, trips)[: trips // 2].astype(np.float64)

    def tighten(self, temperature: float, budget: Budget) -> None:
        """Renew the cuts, and then balance all prices at this temperature."""
        if self.shares.any() and not budget.spent:
            self._renew_cuts()
        if not budget.spent:
            self._balance(temperature, budget)

    def _renew_cuts(self) -> None:
        """Drop the cuts that have no price, and add some that the shares break. A cut may be made from other cuts."""
        self._rounds += 1
        kept = self._cut_prices > 0
        cuts, limits = zero_half_cuts(
            sparse.vstack([self._rows, self._cuts[kept]], format="csr"),
            np.append(self._row_limits, self._limits[kept]),
            np.where(self.shares > NEGLIGIBLE_SHARE, self.shares, 0),
            steps=round(STEPS_A_PASS * self._passes),
            seed=self._rounds,
        )
        self._cuts = sparse.vstack([self._cuts[kept], cuts], format="csr")
        self._limits = np.append(self._limits[kept], limits)
        self._cut_prices = np.append(self._cut_prices[kept], np.zeros(len(limits)))
        self._cut_velocity = np.append(self._cut_velocity[kept], np.zeros(len(limits)))

    def _balance(self, temperature: float, budget: Budget) -> None:
        # Cuts on the same routes pull together, so each takes a smaller step.
        sizes = abs(self._cuts)
        cut_steps = CUT_STEP * temperature / (1 + sizes @ (self.shares * (1 + sizes.sum(axis=0))))
        prices, cut_prices = np.append(self.prices.of_trips, 0), self._cut_prices
        velocity, cut_velocity = self._velocity, self._cut_velocity
        choices, shares = new_choices(self._columns), np.zeros(len(self.pool))
        cuts_by_route, metre_costs = self._cuts.T, self.pool.metres / self.car_metres
        for passes_left in range(self._passes, 0, -1):
            if budget.spent:
                shares = self.shares
                break
            costs = cuts_by_route @ cut_prices
            costs += metre_costs
            choose_softly(self._columns._replace(cost=costs), prices, temperature, choices)
            # Unlike a cover, a plan carries each trip exactly once, so a trip's price may be negative.
            shortage = shortage_of(choices)
            momentum = np.where(velocity * shortage < -OVERSHOOT * abs(velocity), BRAKED_MOMENTUM, MOMENTUM)
            velocity = momentum * velocity + STEP * temperature * shortage
            prices[:-1] += velocity
            excess = np.clip(self._cuts @ choices.shares - self._limits, -1, 1)
            cut_velocity = MOMENTUM * cut_velocity + cut_steps * excess
            cut_prices = np.maximum(0, cut_prices + cut_velocity)
            cut_velocity[cut_prices == 0] = 0
            if passes_left <= PASSES_AVERAGED:
                shares += choices.shares / PASSES_AVERAGED
        self.prices, self._cut_prices, self.shares = Prices(prices[:-1], self.prices.aim), cut_prices, shares
        self._velocity, self._cut_velocity = velocity, cut_velocity
