"""Accept drivers and place cars: a flow of cars through places and times, and a tentative match of rides to offers."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pulp

from workbench.core.progress import Budget
from workbench.services.pool_cars.rides.day import HOUR, Day
from workbench.services.pool_cars.programs import maximise

RELATIVE_GAP = 1e-4
Node = tuple[int, float]
"""A place and a time. Each place has a first node at minus infinity, and a last one at infinity."""


class Move(NamedTuple):
    """Cars taken to another place with no borrower."""

    origin: int
    destination: int
    start: int
    cars: int


class Acceptance(NamedTuple):
    drivers: list[int]
    cars: dict[int, int]
    """At each place, when the day opens and again when it closes."""
    moves: list[Move]
    profit: float
    """Before the rides' margins."""
    proved: bool


def rental_profits(day: Day) -> np.ndarray:
    drivers, prices = day.drivers, day.prices
    pay = prices.pay * (prices.pay_for == "offered") * (drivers.offer_end - drivers.offer_start)
    return ((drivers.end - drivers.start) * (prices.rent - prices.upkeep) - pay) / HOUR


def accept_drivers(day: Day, cars: int, budget: Budget) -> Acceptance:
    """If time runs out before any plan is found, no one is accepted."""
    problem, drivers, prices = pulp.LpProblem("acceptance", pulp.LpMaximize), day.drivers, day.prices
    starts = list(zip(drivers.origin.tolist(), drivers.start.tolist(), strict=True))
    ends = list(zip(drivers.destination.tolist(), drivers.end.tolist(), strict=True))
    places = sorted({place for place, _ in starts + ends})
    times = {place: [*sorted({time for at, time in starts + ends if at == place}), np.inf] for place in places}
    surplus: dict[Node, pulp.LpAffineExpression] = defaultdict(pulp.LpAffineExpression)
    profit = pulp.LpAffineExpression()

    def arc(tail: Node, head: Node, most: int, gain: float) -> pulp.LpVariable:
        flow = problem.add_variable(f"arc_{len(profit)}", 0, most, pulp.LpInteger)
        surplus[tail].addterm(flow, -1)
        surplus[head].addterm(flow, 1)
        profit.addterm(flow, gain)
        return flow

    def idling(start: float, end: float) -> float:
        return prices.idle * max(min(end, day.closes) - max(start, day.opens), 0) / HOUR

    accepted = [arc(*pair, 1, gain) for *pair, gain in zip(starts, ends, rental_profits(day).tolist(), strict=True)]  # type: ignore[call-arg]
    placed = {place: arc((place, np.inf), (place, -np.inf), cars, 0) for place in places}
    moves = {}
    for place in places:
        for start, end in pairwise([-np.inf, *times[place]]):
            arc((place, start), (place, end), cars, -idling(start, end))
    # Nothing is lost by moving a car as soon as it is returned. The last moves may end after closing.
    for origin, start in sorted(set(ends)):
        for place in places if not budget.spent else ():
            if place != origin:
                there = start + int(day.seconds[origin, place])
                end = next(time for time in times[place] if time >= there and time > start)
                cost = prices.relocation * (there - start) / HOUR + idling(there, end)
                moves[origin, place, start] = arc((origin, start), (place, end), cars, -cost)
    for balance in surplus.values():
        problem += balance == 0
    problem += pulp.lpSum(placed.values()) <= cars
    problem += profit + _tentative_margins(problem, day, accepted, budget)
    best, value = Acceptance([], {}, [], 0.0, False), 0.0

    def take() -> None:
        nonlocal best, value
        if problem.objective.value() > value:
            value = problem.objective.value()
            best = Acceptance(
                [driver for driver, flow in enumerate(accepted) if flow.varValue > 0.5],
                {place: round(flow.varValue) for place, flow in placed.items() if flow.varValue > 0.5},
                [Move(*move, round(flow.varValue)) for move, flow in moves.items() if flow.varValue > 0.5],
                sum(gain * round(flow.varValue) for flow, gain in profit.items()),
                False,
            )

    bound = maximise(problem, budget, take, gap=RELATIVE_GAP / 2)
    return best._replace(proved=bound - value <= RELATIVE_GAP * max(value, 1))


def _tentative_margins(
    problem: pulp.LpProblem, day: Day, accepted: list[pulp.LpVariable], budget: Budget
) -> pulp.LpAffineExpression:
    """Hopeful: a driver's rides need only be possible one by one, and fit the offered hours in sum."""
    margins, seconds, total = day.margins, day.ride_seconds, pulp.LpAffineExpression()
    offered = day.drivers.offer_end - day.drivers.offer_start
    rivals = defaultdict(list)
    for driver, possible in enumerate(day.possible_alone() & (margins > 0)):
        if budget.spent:
            break
        busy = pulp.LpAffineExpression()
        for ride in np.flatnonzero(possible):
            match = problem.add_variable(f"match_{driver}_{ride}", cat=pulp.LpBinary)
            problem += match <= accepted[driver]
            busy.addterm(match, int(seconds[ride]))
            total.addterm(match, float(margins[ride]))
            rivals[ride].append(match)
        problem += busy <= int(offered[driver]) * accepted[driver]
    for matches in rivals.values():
        problem += pulp.lpSum(matches) <= 1
    return total
