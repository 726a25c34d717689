"""Quick lower bounds for one shift. None assumes that legs are symmetric, or that the direct leg is the shortest."""

import numpy as np

from workbench.core.arrays import Ints
from workbench.services.shuttle.tours import NO_LIMIT, RoutingTask

MOST_FOR_PAIRS = 200


def shortest_from_work(cost: Ints) -> Ints:
    least = cost[0]
    while ((through := (least[:, None] + cost).min(axis=0)) < least).any():
        least = through
    return least


def shortest_ways(cost: Ints) -> Ints:
    """Between every two nodes, by way of any others."""
    for via in range(len(cost)):
        cost = np.minimum(cost, cost[:, [via]] + cost[via])
    return cost


def round_trips(cost: Ints) -> Ints:
    """By node: the least that any run through it costs."""
    return shortest_from_work(cost) + shortest_from_work(cost.T)


def total_cost_bound(cost: Ints, seats: int) -> int:
    """The furthest rider needs a run, so does the furthest after a full load, and so on. And each must be reached."""
    furthest = np.sort(round_trips(cost)[1:])[::-1][::seats]
    return int(max(furthest.sum(), _cheapest_legs_in(cost)[1:].sum() + len(furthest) * cost[1:, 0].min()))


def longest_run_bound(task: RoutingTask) -> int:
    """The furthest rider; and for the riders confined to some vehicles, their shared work, or two who must share."""
    cost, allowed = task.cost, task.allowed[:, 1:]
    bound, legs_in = int(round_trips(cost).max()), _cheapest_legs_in(cost)
    some_must_share = len(task.seats) < len(cost) - 1 or not allowed.all()
    together = _pair_costs(cost) if some_must_share and len(cost) - 1 <= MOST_FOR_PAIRS else None
    choices = {vehicles.tobytes(): vehicles for vehicles in (*allowed.T, allowed.any(axis=1))}
    for vehicles in choices.values():
        confined, count = np.flatnonzero(~allowed[~vehicles].any(axis=0)) + 1, int(vehicles.sum())
        bound = max(bound, -(-int(legs_in[confined].sum()) // count) + int(cost[1:, 0].min()))
        if together is not None and len(confined) > count:
            bound = max(bound, _cheapest_of_far_pairs(together[np.ix_(confined, confined)], count + 1))
    return bound


def _cheapest_legs_in(cost: Ints) -> Ints:
    return (cost + NO_LIMIT * np.eye(len(cost), dtype=np.int64)).min(axis=0)


def _pair_costs(cost: Ints) -> Ints:
    """The least that any run through both of two nodes costs."""
    cost = shortest_ways(cost)
    in_order = cost[0, :, None] + cost + cost[:, 0]
    return np.minimum(in_order, in_order.T)


def _cheapest_of_far_pairs(together: Ints, count: int) -> int:
    """Choose `count` riders who are dear to pair, and return their cheapest pair."""
    rider, with_chosen, cheapest = together.diagonal().argmax(), np.full(len(together), NO_LIMIT), NO_LIMIT
    for _ in range(count - 1):
        with_chosen = np.minimum(with_chosen, together[rider])
        with_chosen[rider] = -1
        rider = with_chosen.argmax()
        cheapest = min(cheapest, int(with_chosen[rider]))
    return cheapest
