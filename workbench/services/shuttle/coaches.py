"""Least distance where runs are too long to price: PyVRP for the plan, and capacity cuts for the bound."""

import numpy as np

from workbench.core.arrays import Floats, Ints
from workbench.core.progress import Budget
from workbench.services.shuttle.linear import LinearProgram
from workbench.services.shuttle.shifts import Riders
from workbench.services.shuttle.tours import Task

MOST_FOR_CUTS = 200
CUTS_A_ROUND = 30
VIOLATION = 0.01


def routed_by_pyvrp(task: Task, start: list[Riders], patience: int, budget: Budget, seed: int) -> list[Riders]:
    """Search until `patience` iterations bring nothing. With no `start`, the result may be empty."""
    if budget.spent:
        return start
    import pyvrp
    from pyvrp.stop import NoImprovement

    size, idle = len(task.cost), NoImprovement(patience)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in range(size)],
        clients=[pyvrp.Client(rider, delivery=[1]) for rider in range(1, size)],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(size - 1, [int(task.seats[0])], shift_duration=task.ride_limit)],
        distance_matrices=[task.cost],
        duration_matrices=[task.ride],
    )
    first = pyvrp.Solution(data, [[rider - 1 for rider in run] for run in start]) if start else None
    # At its highest, the penalty makes a run of one's own cheaper than any broken rule.
    penalty = pyvrp.PenaltyParams(50, max_penalty=2.0 * (task.cost[0] + task.cost[:, 0]).max() + 1000)
    best = pyvrp.solve(
        data,
        lambda cost: budget.spent or idle(cost),
        seed,
        collect_stats=False,
        params=pyvrp.SolveParams(penalty=penalty),
        initial_solution=first,
    ).best
    if not best.is_feasible():
        return start
    return [tuple(visit.idx + 1 for visit in route if visit.is_client()) for route in best.routes()]


def bound_by_cuts(cost: Ints, seats: int, budget: Budget) -> float:
    """Choose a leg into and out of each rider, in shares, so that every set of riders is entered often enough."""
    size, bound = len(cost), 0.0
    if size - 1 > MOST_FOR_CUTS or budget.spent:
        return bound
    legs, program, once = np.arange(size * size).reshape(size, size), LinearProgram(), np.ones(2 * size - 2)
    program.add_columns([()] * legs.size, cost.ravel().astype(float))
    program.add_rows([*legs[1:], *legs.T[1:]], once, once)
    program.add_rows([legs.diagonal()], np.zeros(1), np.zeros(1))
    while solved := program.solve(budget):
        bound = solved[0]
        if not (sets := _underserved(solved[1].reshape(size, size), seats)):
            break
        for riders in sets:
            others, runs = np.setdiff1d(np.arange(size), riders), -(-len(riders) // seats)
            # The same cut has two forms; take the one with fewer legs.
            if len(riders) < len(others):
                program.add_rows([legs[np.ix_(riders, riders)].ravel()], np.zeros(1), np.full(1, len(riders) - runs))
            else:
                program.add_rows([legs[np.ix_(others, riders)].ravel()], np.full(1, runs), np.full(1, np.inf))
    return bound


def _underserved(shares: Floats, seats: int) -> list[Ints]:
    """Grow a set from every rider, always by whoever is most tied to it, and keep its most violated stage."""
    ties = (shares + shares.T)[1:, 1:]
    count, seeds = len(ties), np.arange(len(ties))
    pull, inside, joined = np.zeros_like(ties), np.zeros(count), np.zeros((count, count), np.int64)
    violations, newest = np.zeros_like(ties), seeds
    for size in range(1, count + 1):
        inside += pull[seeds, newest]
        joined[:, size - 1], violations[:, size - 1] = newest, inside - size + -(-size // seats)
        pull += ties[newest]
        pull[seeds, newest] = -np.inf
        newest = pull.argmax(axis=1)
    worst, sizes = violations.max(axis=1), violations.argmax(axis=1) + 1
    found = (np.sort(joined[seed, : sizes[seed]]) + 1 for seed in np.argsort(-worst) if worst[seed] > VIOLATION)
    return list({riders.tobytes(): riders for riders in found}.values())[:CUTS_A_ROUND]
