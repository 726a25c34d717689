"""Slow, obvious answers, straight from the travel matrix. Everyone works at place 0."""

from functools import cache
from itertools import combinations, pairwise, permutations, product

import numpy as np

from tests.cases import on_places


def one_shift(seed, people, *, places=None, **columns):
    """One-way legs that break the triangle inequality. With few places, homes coincide. Returns the homes too."""
    random, size = np.random.default_rng(seed), (places or people) + 3
    position = random.uniform(0, 400, (size, 2))
    apart = np.linalg.norm(position[:, None] - position, axis=2)
    seconds, metres = (np.ceil(apart * scale * random.choice([0.3, 1, 1.2, 2], apart.shape)) for scale in (1, 10))
    homes = random.integers(3, size, people) if places else np.arange(3, size)
    hours = [8 * 3600] * people, [17 * 3600] * people
    return *on_places(homes, [0] * people, *hours, seconds, metres, **columns), homes


def keeps_detours(matrix, loaded, outbound, stop_seconds, detour_pct):
    for position in range(1, len(loaded)):
        own = loaded[: position + 1] if outbound else loaded[position - 1 :]
        legs = [leg for leg in pairwise(own) if leg[0] != leg[1]]
        ride = sum(matrix.seconds[leg] for leg in legs) + (len(legs) - 1) * stop_seconds
        if 100 * ride > (100 + detour_pct) * matrix.seconds[own[0], own[-1]]:
            return False
    return True


def run_costs(
    matrix, homes, *, outbound, seats, stop_seconds=0, ride_limit=np.inf, depots=(0,), by_time=False, detour_pct=None
):
    """The least metres, or seconds, of a run for each set of riders."""
    costs = {}
    for riders in (order for size in range(1, seats + 1) for order in permutations(range(len(homes)), size)):
        stops = [homes[rider] for rider in riders]
        loaded = [0, *stops] if outbound else [*stops, 0]
        halts = sum(a != b for a, b in pairwise(loaded))
        if detour_pct is not None and not keeps_detours(matrix, loaded, outbound, stop_seconds, detour_pct):
            continue
        if sum(matrix.seconds[leg] for leg in pairwise(loaded)) + (halts - 1) * stop_seconds <= ride_limit:
            legs = matrix.seconds if by_time else matrix.metres
            cost = min(sum(int(legs[leg]) for leg in pairwise([depot, *loaded, depot])) for depot in depots)
            cost += by_time * (halts + 1) * stop_seconds
            costs[frozenset(riders)] = min(cost, costs.get(frozenset(riders), np.inf))
    return costs


def least_total(costs, riders):
    @cache
    def least(left):
        if not left:
            return 0
        first, *others = left
        runs = (frozenset([first, *more]) for size in range(len(left)) for more in combinations(others, size))
        return min(costs[run] + least(left - run) for run in runs if run in costs)

    return least(frozenset(riders))


def shortest_longest(costs, choices):
    """`choices` holds the vehicles that suit each rider."""

    def longest(vehicles):
        runs = (frozenset(np.flatnonzero(np.array(vehicles) == vehicle).tolist()) for vehicle in set(vehicles))
        return max(costs.get(run, np.inf) for run in runs)

    return min(map(longest, product(*choices)))
