"""Steer the search for fewer cars to a few routes that are likely in the best plans, and short.

Very many routes tie for the fewest cars. Prices that also count the metres a little break those ties, so the search has
fewer routes to try, and finds a shorter plan at no cost in cars.
"""

from typing import NamedTuple

import numpy as np

from workbench.carpool.bounds.cuts import CutRelaxation
from workbench.carpool.bounds.prices import Prices
from workbench.carpool.routes.pool import Pool
from workbench.core.arrays import Floats
from workbench.core.routing.stops import person_of

ROUTES_A_COMMUTER = 45
DRIVING_REWARD = 0.15
"""In cars: for someone who drives in the relaxation, against someone who does not."""


class Guide(NamedTuple):
    pool: Pool
    prices: Prices
    by_route: Floats
    by_driver: Floats
    """What counts against each route of the pool, and against each commuter's driving."""


def guide_from(relaxation: CutRelaxation) -> Guide:
    pool, prices = relaxation.pool, relaxation.prices
    by_route, by_driver = prices.reduced_costs(relaxation.costed_columns())
    surcharges = by_route + by_driver[person_of(pool.members[:, 0], len(by_driver))]
    likely = np.argsort(surcharges, kind="stable")[: ROUTES_A_COMMUTER * len(by_driver)]
    likely = likely[pool.take(likely).fullest()]
    return Guide(
        pool=pool.take(likely),
        prices=Prices(np.maximum(prices.of_trips, 0), prices.aim),
        by_route=by_route[likely],
        by_driver=by_driver + DRIVING_REWARD * (0.5 - relaxation.driving()),
    )
