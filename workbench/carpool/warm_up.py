"""Compile or load every kernel before a solve's clock starts."""

import math
from functools import cache

import numpy as np

from workbench.carpool.area import Area
from workbench.carpool.greedy import first_plan
from workbench.carpool.listing import list_routes
from workbench.carpool.neighbourhoods import assign_with_limit
from workbench.core.legs import table_legs
from workbench.core.mip import start_workers
from workbench.core.progress import Budget
from workbench.core.windows import Trips


def warm_up() -> None:
    start_workers()
    _run_kernels()


@cache
def _run_kernels() -> None:
    by_stop, by_trip, nowhere = np.zeros(8, np.int32), np.zeros(4, np.int32), np.zeros((1, 1), np.int32)
    trips = Trips(by_stop, by_stop, by_stop, by_trip, by_trip, 0, table_legs(nowhere, nowhere))
    area, budget = Area(trips, np.full(2, 2, np.int32), prunable=True), Budget.of(math.inf)
    area.metres(first_plan(area, budget))
    list_routes(area, budget)
    assign_with_limit(np.zeros((2, 2)), 1)
