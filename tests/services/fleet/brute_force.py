"""The driverless fleet the slow, obvious way."""

import itertools
import math
from functools import cache, cached_property

import numpy as np
from hypothesis import strategies as st
from scipy.optimize import linprog

from tests.cases import on_places, random_case
from tests.naive import Naive
from workbench.core.optimise.progress import Budget
from workbench.core.problem import prepare
from workbench.core.rules import RideRules
from workbench.services.depots import depot_points
from workbench.services.fleet.bounds.listing import list_routes
from workbench.services.fleet.routes import demand_of


def case_of(seed, people, stay_min, places=None, spread_min=12, shortcuts=False):
    """With a short stay, trips in both directions compete for the vehicles."""
    commuters, matrix = random_case(seed, people, places=places, spread_min=spread_min, shortcuts=shortcuts)
    naive = Naive(commuters, matrix, RideRules())
    homes, works = np.array(naive.ends[:people]).T
    departures = commuters.arrivals + 60 * stay_min if stay_min else commuters.departures
    return on_places(homes, works, commuters.arrivals, departures, matrix.seconds, matrix.metres)


CASES = st.builds(
    case_of,
    st.integers(0, 10_000),
    st.sampled_from([3, 3, 2, 1]),
    st.sampled_from([None, 45, 5]),
    st.sampled_from([None, 4]),
    st.sampled_from([12, 0, 25]),
)


def demand_for(case, rules):
    return demand_of(prepare(*case, depot_points(case[0], "")), rules)


def all_routes(demand):
    return list_routes(demand, np.arange(len(demand.trips.wanted)), Budget.of(10_000))


def a_car_for_each_trip(demand):
    routes = all_routes(demand)[: len(demand.trips.wanted)]
    routes["car"] = np.arange(len(routes))
    return routes


class BruteForce(Naive):
    def __init__(self, commuters, matrix, rules):
        super().__init__(commuters, matrix, rules)
        self.depot = int(np.abs(matrix.places[:, 0] - depot_points(commuters, "")[0, 0]).argmin())
        self.free_after = cache(self._free_after)

    def limits(self, trip):
        first, last, deadline, ride = super().limits(trip)
        middle = sum(self.wanted[trip % self.count :: self.count]) // 2
        if trip < self.count:
            return first, last, min(deadline, middle), ride
        return min(last, max(first, middle + self.rules.stop_seconds)), last, deadline, ride

    def _free_after(self, order, arrival):
        """Push the times later until every constraint holds. None if that moves midnight or never ends."""
        times, constraints = [arrival] * len(order) + [0], self.constraints(order)
        for _ in range(len(times) + 1):
            before = list(times)
            for early, late, most in constraints:
                times[early] = max(times[early], times[late] - most)
            if times[-1]:
                break
            if times == before:
                return times[-2] + self.rules.stop_seconds
        return None

    @cached_property
    def orders(self):
        return [
            order
            for trips in (range(self.count), range(self.count, 2 * self.count))
            for size in range(1, self.rules.seats + 1)
            for pickups in itertools.permutations(trips, size)
            for dropoffs in itertools.permutations(pickups)
            if self.free_after(order := (*(2 * t for t in pickups), *(2 * t + 1 for t in dropoffs)), -(10**6))
        ]

    @cached_property
    def days(self):
        """The fewest metres for each set of trips, as bits, that one vehicle can serve."""
        reached, days = {0: {(self.depot, -(10**6)): 0}}, {}
        bits = {order: sum(1 << stop // 2 for stop in order if stop % 2) for order in self.orders}
        for served in range(4**self.count):
            shortest = {}
            for (place, time), metres in sorted(reached.get(served, {}).items()):
                if metres >= shortest.get(place, math.inf):  # later and no shorter
                    continue
                shortest[place] = metres
                days[served] = min(days.get(served, math.inf), metres + self.metres[place][self.depot])
                for order in (order for order in self.orders if not bits[order] & served):
                    first, last = self.ends[order[0] // 2][0], self.ends[order[-1] // 2][1]
                    if free := self.free_after(order, time + self.seconds[place][first]):
                        total = metres + self.metres[place][first] + sum(self.legs(order, self.metres))
                        ends = reached.setdefault(served | bits[order], {})
                        ends[last, free] = min(ends.get((last, free), math.inf), total)
        return days

    def optimum(self):
        best = {0: (0, 0)}
        for served in range(1, 4**self.count):
            best[served] = min(
                (best[served ^ day][0] + 1, best[served ^ day][1] + metres)
                for day, metres in self.days.items()
                if day & served == day and day & served & -served
            )
        return best[4**self.count - 1]

    def covers(self):
        """A column for each day, with a row for each trip."""
        return np.array(list(self.days)) >> np.arange(2 * self.count)[:, None] & 1

    def fractional_cars(self):
        return linprog(np.ones(len(self.days)), -self.covers(), -np.ones(2 * self.count)).fun
