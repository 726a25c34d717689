"""The shortest longest run of one shift: rounds of covering, and the exact integer program."""

import math
from collections.abc import Callable

import numpy as np
from scipy import sparse

from workbench.core.arrays import Floats, Ints
from workbench.core.optimise.mip import Model, solve_mip
from workbench.core.optimise.progress import Budget
from workbench.services.shuttle.listing import list_runs
from workbench.services.shuttle.shifts import Riders
from workbench.services.shuttle.tours import ABSENT, RoutingTask, Tours, cover, tours_of

PRECISION = 0.01
MOST_COLUMNS = 60_000


def seated(task: RoutingTask, riders: Ints, runs: list[Riders]) -> Tours:
    """As `tours_of`, where only these riders travel."""
    tours = tours_of(task, runs)
    tours.vehicle_of[np.setdiff1d(np.arange(len(task.cost)), riders)] = ABSENT
    return tours


def among(task: RoutingTask, riders: Ints) -> RoutingTask:
    nodes = np.append(0, riders)
    cost, ride = (legs[np.ix_(nodes, nodes)] for legs in (task.cost, task.ride))
    return task._replace(
        cost=cost,
        ride=ride,
        ride_limits=task.ride_limits[nodes],
        allowed=task.allowed[:, nodes],
        seats=task.seats.clip(0, len(riders)),
    )


def approximate(task: RoutingTask, riders: Ints, too_long: int, budget: Budget) -> Tours | None:
    """Cover by cheapest insertion. That keeps every limit and suits any size, but guarantees nothing."""

    def seat_round(tours: Tours, length: int) -> int:
        return cover(task._replace(most_cost=np.minimum(task.most_cost, tours.costs + length)), tours)

    return bisect_rounds(task, riders, seat_round, too_long, PRECISION, budget)[0]


def bisect_rounds(
    task: RoutingTask,
    riders: Ints,
    seat_round: Callable[[Tours, int], int],
    too_long: int,
    precision: float,
    budget: Budget,
) -> tuple[Tours | None, int]:
    """Bisect on a length that each round may add to every run, where a round must seat half of those waiting.

    `seat_round` counts those whom it leaves waiting. Return the best runs, and the greatest length that failed, or -1.
    """
    low, high, best = -1, too_long, None
    while high - low > max(1, precision * high) and not budget.spent:
        length, tours, waiting = (low + high) // 2, seated(task, riders, []), len(riders)
        while waiting:
            left = seat_round(tours, length)
            if 2 * left > waiting:
                break
            waiting = left
        low, high = (length, high) if waiting else (low, length)
        if not waiting and (best is None or tours.costs.max() < best.costs.max()):
            best = tours
    return best, low


def solve_exactly(
    task: RoutingTask, riders: Ints, longest: int, budget: Budget, seed: int
) -> tuple[Tours | None, float]:
    """Look for runs that are all shorter than `longest`. Return the best found, and a bound for this task.

    The program chooses among every such run, which proves far more than one that chooses legs.
    """
    own = among(task, riders)._replace(most_cost=task.most_cost.clip(-1, longest - 1))
    if not (listed := list_runs(own, budget)):
        return None, 0
    holds = listed.sets[:, None] >> np.arange(len(riders)) & 1 == 1
    kinds, kind_of = np.unique(np.column_stack([own.seats, own.most_cost, own.allowed]), axis=0, return_inverse=True)
    fits = (holds.sum(axis=1)[:, None] <= kinds[:, 0]) & (listed.costs[:, None] <= kinds[:, 1])
    run, kind = np.nonzero(fits & ~(holds @ (kinds[:, 3:] == 0).T))
    if not holds[np.unique(run)].any(axis=0).all():
        return None, longest
    if len(run) > MOST_COLUMNS:
        return None, 0

    found: list[Floats] = []
    model = _model(holds[run], listed.costs[run], kind, np.bincount(kind_of.ravel()))
    bound = min(longest, solve_mip(model, budget, found.append, seed=seed, options={"presolve": "off"}))
    if not found:
        return None, bound
    chosen = np.flatnonzero(min(found, key=lambda values: values[-1])[:-1] > 0.5)
    by_kind = [[listed.riders(each) for each in run[chosen[kind[chosen] == number]]] for number in range(len(kinds))]
    runs = [by_kind[number].pop() if by_kind[number] else () for number in kind_of.ravel()]
    return seated(task, riders, [tuple(int(riders[node - 1]) for node in nodes) for nodes in runs]), bound


def _model(holds: np.ndarray, lengths: Ints, kind: Ints, vehicles: Ints) -> Model:
    """A column for each run and kind of vehicle, then the longest run, which no rider's run exceeds."""
    columns, riders = holds.shape
    carries = sparse.csc_array(holds.T.astype(float))
    uses = sparse.csc_array((np.ones(columns), (kind, np.arange(columns))), shape=(len(vehicles), columns))
    blocks = [[carries, None], [uses, None], [carries * lengths, sparse.csc_array(-np.ones((riders, 1)))]]
    return Model(
        cost=np.append(np.zeros(columns), 1),
        matrix=sparse.block_array(blocks, format="csc"),
        row_lower=np.append(np.ones(riders), np.full(len(vehicles) + riders, -math.inf)),
        row_upper=np.concatenate([np.ones(riders), vehicles, np.zeros(riders)]),
        lower=np.zeros(columns + 1),
        upper=np.append(np.ones(columns), lengths.max()),
        integer=np.ones(columns + 1, bool),
    )
