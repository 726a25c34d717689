"""The linear relaxation of a rush hour, in which vehicles flow through zones and times.

Each trip has a price. Each zone has a potential, which never rises with time and lies between 0 and 1. Suppose that no
run earns more in prices than the potential falls, from where and when its vehicle sets off empty to where and when it
makes its last drop-off. Then no vehicle earns more than 1 in all, and the fleet is at least the sum of the prices.

The program maximises that sum, with a row for each run found so far. A potential is linear between knots, so no time is
rounded. It is written as falls that all zones share, plus small offsets for each, which converges far sooner.

The primal-dual method of Pock and Chambolle (2011) solves it roughly, going on from the last answer. Rough is enough,
because `runs.py` lowers any prices until they are a proof.
"""

import numpy as np
from scipy import sparse

from workbench.core.arrays import Floats, Ints
from workbench.core.optimise.progress import Budget
from workbench.services.fleet.rush.hour import RushHour
from workbench.services.fleet.rush.runs import NOBODY, ONE_VEHICLE, RUN, lower_prices, seconds_needed

KNOTS = 56
STEPS_A_ROUND = 200
STEP_RATIO = 100
"""How much further the runs' shares move in a step than the prices do."""
FLEET_ROW_SCALE = 300
"""The row that limits the whole fall to 1 stands for all the vehicles, so its multiplier must move faster."""
IDLE_ROUNDS = 10
FIRST_PRICE = 0.1


class RushRelaxation:
    """Its columns are the prices, the shared falls and the offsets. The rows' multipliers are the runs' shares."""

    def __init__(self, hour: RushHour, seed: int) -> None:
        self.hour, self._random = hour, np.random.default_rng(seed)
        self._count, self._zones = hour.approach.shape
        self._seconds = seconds_needed(hour)
        self._spacing = self._seconds // (KNOTS - 1) + 1
        falls_to_come = np.tile(np.triu(np.ones((KNOTS, KNOTS - 1))), (self._zones, 1))
        has_offset = np.tile(np.pad(np.ones(KNOTS - 2), 1), self._zones)
        no_prices = sparse.csr_array((len(has_offset), self._count))
        self._at_knots = sparse.hstack(
            [no_prices, sparse.csr_array(falls_to_come), sparse.diags_array(has_offset)], "csr"
        )
        """Turns the columns into the potential of each zone at each knot."""

        sizes = [self._count, KNOTS - 1, len(has_offset)]
        self._values = np.repeat([FIRST_PRICE, 1 / (KNOTS - 1), 0], sizes)
        self._gain, self._lower = np.repeat([1.0, 0, 0], sizes), np.repeat([0.0, 0, -1], sizes)
        self._upper = np.ones(sum(sizes))
        knots = np.arange(len(has_offset)).reshape(-1, KNOTS)[:, :-1].ravel()
        whole_fall = sparse.csr_array(np.repeat([0.0, FLEET_ROW_SCALE, 0], sizes)[None])
        self._rows = sparse.vstack([whole_fall, self._at_knots[knots + 1] - self._at_knots[knots]], "csr")
        self.runs = np.zeros(self._rows.shape[0], RUN)
        """By row. Those that stand for no run have no riders."""
        self.runs["riders"] = NOBODY
        self.shares, self._idle = np.zeros((2, len(self.runs)))
        self.fixed = np.zeros(len(self.runs), bool)

    @property
    def estimate(self) -> float:
        """Roughly the most vehicles that it could prove. This is no bound."""
        return float(self._values[: self._count].sum())

    @property
    def open_trips(self) -> np.ndarray:
        """Mark the trips that are in no fixed run."""
        return self._upper[: self._count] > 0

    def fix(self, row: int) -> None:
        """Drive this run in full, and give its riders to no other."""
        riders = self.runs["riders"][row]
        self.fixed[row], self._upper[riders[riders != NOBODY]] = True, 0

    def advance(self, breadth: int, budget: Budget, least_price: float = 0) -> float:
        """Add the runs that earn too much, and solve again. Return the sum of the lowered prices."""
        potential, prices = self.potential(), self.prices(least_price)
        found = lower_prices(self.hour, potential, prices, self._random.permutation(self._count), breadth, budget)
        if not budget.spent:
            self._renew_rows(found, potential)
            self._solve()
        return int(prices.sum()) / ONE_VEHICLE

    def prices(self, least: float = 0) -> Ints:
        return (np.maximum(self._values[: self._count], least) * self.open_trips * ONE_VEHICLE).astype(np.int64)

    def potential(self) -> Ints:
        """By zone and second. It is made to keep its limits, whatever the solver left."""
        at_knots = (self._at_knots @ self._values).reshape(-1, KNOTS).clip(0, 1) * ONE_VEHICLE
        table = [np.interp(np.arange(self._seconds), np.arange(KNOTS) * self._spacing, zone) for zone in at_knots]
        potential = np.minimum.accumulate(np.array(table, np.int32), axis=1)
        # A zone where few runs end drifts upwards, which would stop the search from pruning. Being there is worth no
        # more than being elsewhere in time to drive there.
        for (here, there), gap in np.ndenumerate(self.hour.across_zones):
            if 0 < gap < self._seconds:
                np.minimum(potential[there, gap:], potential[here, :-gap], out=potential[there, gap:])
        return np.minimum.accumulate(potential, axis=1)

    def _renew_rows(self, found: np.ndarray, potential: Ints) -> None:
        self._idle = np.where((self.shares > 0) | (self.runs["riders"][:, 0] == NOBODY), 0, self._idle + 1)
        is_open = np.append(self.open_trips, True)[self.runs["riders"]].all(axis=1)
        kept, new = self.fixed | (is_open & (self._idle < IDLE_ROUNDS)), np.zeros(len(found))
        self._rows = sparse.vstack([self._rows[kept], self._rows_of(found, potential)], "csr")
        self.runs, self.fixed = np.append(self.runs[kept], found), np.append(self.fixed[kept], new > 0)
        self.shares, self._idle = np.append(self.shares[kept], new), np.append(self._idle[kept], new)

    def _rows_of(self, runs: np.ndarray, potential: Ints) -> sparse.csr_array:
        """The riders' prices, less the fall in potential for a vehicle from the zone where that is least."""
        sets_off = runs["start"][:, None] - self.hour.approach[runs["riders"][:, 0]]
        zone = potential[np.arange(self._zones), sets_off].argmin(axis=1)
        rise = self._between_knots(runs["zone"], runs["end"])
        rise -= self._between_knots(zone, sets_off[np.arange(len(runs)), zone])
        row, seat = np.nonzero(runs["riders"] != NOBODY)
        earned = sparse.csr_array((np.ones(len(row)), (row, runs["riders"][row, seat])), rise.shape)
        return earned + rise

    def _between_knots(self, zone: Ints, time: Ints) -> sparse.csr_array:
        knot, beyond = np.divmod(time, self._spacing)
        early, late = self._at_knots[zone * KNOTS + knot], self._at_knots[zone * KNOTS + knot + 1]
        return early + sparse.diags_array(beyond / self._spacing) @ (late - early)

    def _solve(self) -> None:
        rows, columns, sizes = self._rows, self._rows.T.tocsr(), abs(self._rows)
        value_step = 1 / (STEP_RATIO * np.maximum(sizes.sum(axis=0), 1))
        share_step = STEP_RATIO / sizes.sum(axis=1)
        values, shares, least_shares = self._values, self.shares, self.fixed.astype(float)
        value_sum: Floats = np.zeros(len(values))
        share_sum: Floats = np.zeros(len(shares))
        for _ in range(STEPS_A_ROUND):
            moved = np.clip(values + value_step * (self._gain - columns @ shares), self._lower, self._upper)
            excess = rows @ (2 * moved - values)
            excess[0] -= FLEET_ROW_SCALE
            values, shares = moved, np.maximum(least_shares, shares + share_step * excess)
            value_sum += values
            share_sum += shares
        self._values, self.shares = value_sum / STEPS_A_ROUND, share_sum / STEPS_A_ROUND
