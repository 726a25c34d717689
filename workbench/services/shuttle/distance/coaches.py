"""Least distance where runs are too long to price, by PyVRP."""

from typing import Any, cast

from workbench.core.optimise.progress import Budget
from workbench.services.shuttle.shifts import Riders
from workbench.services.shuttle.tours import NO_LIMIT, RoutingTask


def routed_by_pyvrp(
    task: RoutingTask, start: list[Riders], patience: int, budget: Budget, seed: int, iterations: int | None = None
) -> list[Riders]:
    """Search until `patience` iterations bring nothing, or `iterations` are done. With no `start`, it may find none."""
    if budget.spent:
        return start
    import pyvrp
    from pyvrp.stop import MaxIterations, NoImprovement

    size, idle = len(task.cost), NoImprovement(patience)
    counted_out = MaxIterations(iterations or NO_LIMIT)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in range(size)],
        clients=[pyvrp.Client(rider, delivery=[1], tw_late=int(task.ride_limits[rider])) for rider in range(1, size)],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(size - 1, [int(task.seats[0])])],
        distance_matrices=[cast(Any, task.cost)],
        duration_matrices=[cast(Any, task.ride)],
    )
    first = pyvrp.Solution(data, [[rider - 1 for rider in run] for run in start]) if start else None
    # At its highest, the penalty makes a run of one's own cheaper than any broken rule.
    penalty = pyvrp.PenaltyParams(50, max_penalty=2.0 * (task.cost[0] + task.cost[:, 0]).max() + 1000)
    best = pyvrp.solve(
        data,
        lambda cost: budget.spent or idle(cost) or counted_out(cost),
        seed,
        collect_stats=False,
        params=pyvrp.SolveParams(penalty=penalty),
        initial_solution=first,
    ).best
    if not best.is_feasible():
        return start
    return [tuple(visit.idx + 1 for visit in route if visit.is_client()) for route in best.routes()]
