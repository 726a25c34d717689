"""Compile or load the kernels and libraries that a solve needs, before its clock starts."""

import importlib
import math
from functools import cache

import numpy as np

from workbench.core.optimise.mip import start_workers
from workbench.core.optimise.progress import Budget
from workbench.services.shuttle.balance.allotment import Allotment, Duty, ShiftTimings
from workbench.services.shuttle.balance.approximation import approximate_with_guarantee
from workbench.services.shuttle.distance.generation import RunGeneration
from workbench.services.shuttle.distance.least_distance import MOST_SEATS_PRICED, improve, opening
from workbench.services.shuttle.options import APPROXIMATION, AUTO, COLOURING, DISTANCE, ShuttleOptions
from workbench.services.shuttle.polishing import polished, rank
from workbench.services.shuttle.shifts import Shift
from workbench.services.shuttle.tours import keeps_limits, remove, tours_of


def warm_up(options: ShuttleOptions) -> None:
    coaches = options.objective == DISTANCE and options.method == AUTO and options.seats > MOST_SEATS_PRICED
    if coaches:
        for library in ("highspy", "pyvrp"):
            importlib.import_module(library)
    else:
        start_workers()
    _run_kernels(options.objective == DISTANCE, coaches, options.method)


@cache
def _run_kernels(distance: bool, coaches: bool, method: str) -> None:
    zeros, nodes, legs, budget = np.zeros(3, np.int64), np.arange(3), 1 - np.eye(3, dtype=np.int64), Budget.of(math.inf)
    shift = Shift(
        outbound=True,
        time=0,
        people=nodes[:2],
        wanted=zeros[:2],
        earliest=zeros[:2],
        latest=zeros[:2],
        walk_seconds=zeros[:2],
        places=nodes,
        bases=zeros,
        base_seconds=zeros,
        metres=legs,
        seconds=legs,
        ride_limits=np.full(3, 100),
    )
    routed = opening(shift, 2)
    tours = polished(routed.task, tours_of(routed.task, routed.runs), 0, 1, budget, 0)
    if not distance:
        rank(tours, 0)
        keeps_limits(routed.task, tours, 0)
        remove(routed.task, tours, 1)
        timings = ShiftTimings(fixed_end=zeros[:1], outbound=np.ones(1, bool), base=zeros[:1], moves=legs)
        Allotment(Duty.of([shift], timings, np.ones((1, 2), bool), np.full(1, 2))).fill(100, budget, 0)
        if method == APPROXIMATION:
            approximate_with_guarantee(routed.task, nodes[1:], 3, nodes[:2], budget)
        return
    improve(routed, AUTO, budget, 0)
    if not coaches:
        RunGeneration(routed.task, nodes).bound(budget, 0, colouring=method == COLOURING)
