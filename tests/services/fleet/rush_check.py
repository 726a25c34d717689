"""The rush-hour bound against every day that a vehicle could drive, on a case drawn from a seed."""

from unittest.mock import patch

import numpy as np

from tests.services.fleet.brute_force import BruteForce, case_of, demand_for
from workbench.core.optimise.progress import Budget
from workbench.core.rules import RideRules
from workbench.services.fleet.bounds.shortcuts import without_shortcuts
from workbench.services.fleet.rush import hour, relaxation, runs

AMPLE = Budget.of(10**6)


class SpentAfter:
    """A budget that lasts for so many looks at it."""

    def __init__(self, looks):
        self.looks = looks

    @property
    def spent(self):
        self.looks -= 1
        return self.looks < 0


def check_rush_bound(seed, people=3):
    """Assert that no day earns more than one vehicle. Return the greatest bound and the fewest vehicles."""
    random = np.random.default_rng(seed)

    def one_of(*choices):
        return choices[random.integers(len(choices))]

    shortcuts = one_of(False, True)
    case = case_of(seed, people, one_of(None, 45, 5), one_of(None, 4), one_of(12, 0, 25), shortcuts)
    rules = RideRules(
        delta_min=one_of(10, 0, 1, 3),
        detour_pct=one_of(50, 0, 25, 120),
        seats=one_of(4, 3, 2, 1),
        stop_seconds=one_of(30, 0, 90),
        strict_arrival=one_of(False, True),
    )
    brute, demand = BruteForce(*case, rules), demand_for(case, rules)
    if shortcuts:
        demand = without_shortcuts(demand, AMPLE)
    covers, bound = brute.covers(), 0.0
    for chosen in hour.busy_trips(demand):
        with patch.object(hour, "MOST_ZONES", one_of(16, 1)):
            relaxed = relaxation.RushRelaxation(hour.rush_hour(demand, chosen, shortcuts * rules.stop_seconds), seed)
        for _ in range(4):
            for budget, most_work in ((AMPLE, 10**9), (SpentAfter(one_of(1, 2)), 10**9), (AMPLE, one_of(100, 400))):
                # Prices that are far too high are lowered just enough, so that any run that was missed would show.
                prices, order = relaxed.prices(one_of(0, 0.6)), random.permutation(len(chosen))
                with patch.multiple(runs, WORK_A_CALL=0, MOST_WORK_A_TRIP=most_work):
                    runs.lower_prices(relaxed.hour, relaxed.potential(), prices, order, runs.EVERY_BRANCH, budget)
                assert (prices @ covers[chosen]).max() <= runs.ONE_VEHICLE, seed
                bound = max(bound, prices.sum() / runs.ONE_VEHICLE)
            relaxed.advance(runs.EVERY_BRANCH, AMPLE)
    return bound, brute.optimum()[0]
