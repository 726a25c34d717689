"""The set-partitioning model that chooses routes from a pool."""

import numpy as np
from scipy import sparse

from workbench.carpool.area import Area, Best
from workbench.carpool.pool import Pool, joined, pool_of
from workbench.core.arrays import Floats
from workbench.core.mip import Model, solve_mip
from workbench.core.progress import Budget


def partition_model(area: Area, pool: Pool, *, cars: int | None = None) -> Model:
    """Minimise cars or, given `cars`, the metres with at most that many.

    A column a route. A row a trip, served once; then a row a commuter, who drives both ways or neither.
    """
    count, routes = area.size, np.arange(len(pool))
    outbound, drivers = np.divmod(pool.members[:, 0], count)
    carrying, seat = np.nonzero(pool.members >= 0)
    blocks = [
        sparse.csc_array((np.ones(len(seat)), (pool.members[carrying, seat], carrying)), (2 * count, len(pool))),
        sparse.csc_array((1.0 - 2 * outbound, (drivers, routes)), (count, len(pool))),
    ]
    lower = upper = np.repeat([1.0, 0.0], [2 * count, count])
    cost = 1.0 - outbound
    if cars is not None:
        blocks.append(sparse.csc_array(cost[None]))
        cost, lower, upper = pool.metres.astype(np.float64), np.append(lower, 0), np.append(upper, cars)
    ones = np.ones(len(pool))
    return Model(cost, sparse.vstack(blocks, format="csc"), lower, upper, 0 * ones, ones, ones > 0)


def choose_routes(best: Best, pool: Pool, budget: Budget, *, metres: bool, seed: int) -> None:
    """Improve the cars, or the metres at those cars, and their bound if the pool is complete."""
    if budget.spent:
        return
    columns = joined([pool_of(best.area, best.routes), pool])
    raise_bound = best.raise_metres_bound if metres else best.raise_cars_bound

    def offer(values: Floats) -> None:
        best.offer(columns.routes(np.flatnonzero(values > 0.5)))

    solve_mip(
        partition_model(best.area, columns, cars=best.cars if metres else None),
        budget,
        offer,
        start=(np.arange(len(columns)) < len(best.routes)).astype(np.float64),
        on_bound=raise_bound if pool.complete else None,
        seed=seed,
    )
