"""The shortest longest run of the day, with a given fleet."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Bools, Ints
from workbench.core.clock import clock
from workbench.core.errors import InputError
from workbench.core.optimise.progress import Budget
from workbench.core.problem import Problem
from workbench.roads.given.matrix import shortcut_seconds
from workbench.services.running import Run
from workbench.services.shuttle.balance.allotment import Allotment, Duty, ShiftTimings
from workbench.services.shuttle.balance.approximation import MOST_SUITED, approximate_with_guarantee, most_rounds
from workbench.services.shuttle.balance.makespan import among, approximate, seated, solve_exactly
from workbench.services.shuttle.bounds import longest_run_bound
from workbench.services.shuttle.polishing import capped, polished, rank
from workbench.services.shuttle.shifts import Shift, TimedRun
from workbench.services.shuttle.tours import NO_LIMIT, RoutingTask, Tours, keeps_limits, runs_in

TRIED_LENGTHS = (1, 1.15, 1.3, 1.5, 1.75, 2, 2.5, 3)
"""As multiples of the furthest rider's round trip. Long runs fill seats, but keep vehicles from the next shift."""
ROUNDS = 3
QUICK_ROUNDS, QUICK_STEPS = 20, 300
"""A shorter run frees its vehicle for other shifts, so many quick rounds gain more than a few thorough ones."""
STEPS_A_PAIR = 20


class ShuttleFleet(NamedTuple):
    suits: Bools
    """By vehicle and person."""
    seats: Ints


class Balanced(NamedTuple):
    runs: list[TimedRun]
    refused: set[int]
    bound: int
    vehicles: int
    guaranteed_factor: int | None


def balance_runs(
    problem: Problem,
    shifts: list[Shift],
    fleet: ShuttleFleet,
    run: Run,
    *,
    grow: bool,
    guarantee: bool,
) -> Balanced:
    """With `grow`, the fleet is as many of its first vehicle as a quick plan needs to carry everyone.

    With `guarantee`, the runs come from the published approximation, and no integer program follows.
    """
    if guarantee:
        _refuse_large(shifts, fleet)
    timings, budget = _timings(problem, shifts), run.budget

    def duty_of(vehicles: Ints) -> Duty:
        return Duty.of(shifts, timings, fleet.suits[vehicles], fleet.seats[vehicles])

    run.say("Sharing the fleet among the shifts")
    day = _grown(duty_of) if grow else Allotment(duty_of(np.arange(len(fleet.seats))))
    day.fill(NO_LIMIT, Budget.of(0) if grow else budget.share(0.2), run.seed)
    day = _best_allotment(day, budget.share(0.3), run.seed)
    _make_room(day, budget.share(0.5), run.seed, run.iterations)
    riders = _riders(day)
    bound, factor = _approximate(day, riders, run) if guarantee else (0, None)
    for shift in _longest_first(day, riders):
        if day.longest[shift] > bound and not (bound and budget.spent):
            bound = max(bound, longest_run_bound(among(day.duty.tasks[shift], riders[shift])))
    run.say("Shortening the longest run")
    for rounds, steps in ((QUICK_ROUNDS, capped(QUICK_STEPS, run.iterations)), (ROUNDS, run.iterations)):
        for attempt in range(rounds):
            before = day.longest.max()
            _polish(day, riders, bound, budget.share(0.5), run.seed + attempt, steps, afresh=not guarantee)
            if day.longest.max() in (before, bound):
                break
    if run.iterations is None and not guarantee:  # only the clock bounds the integer program
        run.say("Looking for a proof")
        bound = _prove(day, riders, bound, budget, run.seed)
    vehicles = len(day.duty.tasks[0].seats)
    return Balanced(runs=day.runs, refused=day.refused, bound=bound, vehicles=vehicles, guaranteed_factor=factor)


def _refuse_large(shifts: list[Shift], fleet: ShuttleFleet) -> None:
    suited = {shift: int(fleet.suits[:, shift.people].sum(axis=1).max()) for shift in shifts}
    largest = max(shifts, key=lambda shift: suited[shift])
    if suited[largest] > MOST_SUITED:
        raise InputError(
            f"The shift that {'leaves' if largest.outbound else 'reaches'} work at {clock(largest.time)} is too large "
            f"for the method approximation: one vehicle suits {suited[largest]:,} of its riders, and the most is "
            f"{MOST_SUITED}. Use the method auto, which takes any size."
        )


def _approximate(day: Allotment, riders: dict[int, Ints], run: Run) -> tuple[int, int | None]:
    """Give every shift that may hold the longest run the published approximation's runs, where they keep the limits.

    Return a bound, and the factor by which the longest run may exceed it, or None if that guarantee was lost.
    """
    run.say("Approximating the longest run")
    bound, factor, holds = 0, 1, bool(riders)
    for shift in _longest_first(day, riders):
        if day.longest[shift] <= bound:
            break
        task = day.task(shift)
        freest_first = np.argsort(-task.most_cost, kind="stable")
        tours, proved = approximate_with_guarantee(
            task, riders[shift], int(day.longest[shift]), freest_first, run.budget
        )
        bound, factor = max(bound, proved), max(factor, most_rounds(len(riders[shift])))
        if tours is not None and _fits(task, tours):
            runs = runs_in(tours)
            day.keep(shift, seated(task, riders[shift], [runs.get(vehicle, ()) for vehicle in range(len(task.seats))]))
        else:
            holds = False
    # The proof needs each direct leg to be the shortest way, which a matrix need not keep.
    return bound, factor if holds and day.longest.max() <= factor * bound else None


def _fits(task: RoutingTask, tours: Tours) -> bool:
    used = np.flatnonzero(tours.sizes).tolist()
    return all(tours.sizes[vehicle] <= task.seats[vehicle] and keeps_limits(task, tours, vehicle) for vehicle in used)


def _timings(problem: Problem, shifts: list[Shift]) -> ShiftTimings:
    bases, base = np.unique([shift.bases[0] for shift in shifts], return_inverse=True)
    moves = problem.travel.measure(bases.repeat(len(bases)), np.tile(bases, len(bases)))[0].reshape(len(bases), -1)
    if problem.travel.shortcut_seconds:
        # So that cancelling a run never leaves too little time between those on either side.
        moves += shortcut_seconds(moves.astype(np.int32)) * ~np.eye(len(bases), dtype=bool)
    ends = [shift.time + shift.base_seconds[0] * (-1 if shift.outbound else 1) for shift in shifts]
    outbound = np.array([shift.outbound for shift in shifts])
    return ShiftTimings(fixed_end=np.array(ends), outbound=outbound, base=base, moves=moves)


def _grown(duty_of: Callable[[Ints], Duty]) -> Allotment:
    """Vehicles are taken in order, so those that a large fleet leaves idle can go."""
    count = 8
    while (day := Allotment(duty_of(np.zeros(count, np.int64))).fill(NO_LIMIT, Budget.of(0), 0)).refused:
        count *= 4
    return Allotment(duty_of(np.zeros(max(run.vehicle for run in day.runs) + 1, np.int64)))


def _best_allotment(best: Allotment, budget: Budget, seed: int) -> Allotment:
    """Carry the most people, and then have the shortest longest run."""
    furthest = max(int((shift.seconds[0] + shift.seconds[:, 0]).max()) for shift in best.duty.shifts)
    for multiple in TRIED_LENGTHS:
        if budget.spent or (not best.refused and best.longest.max() <= furthest * multiple):
            break
        other = Allotment(best.duty).fill(int(furthest * multiple), budget.share(0.25), seed)
        best = min(best, other, key=lambda day: (len(day.refused), day.longest.max()))
    return best


def _make_room(day: Allotment, budget: Budget, seed: int, iterations: int | None) -> None:
    """Carrying people comes before short runs, so save driving time and spend it on those refused."""
    while (refused := len(day.refused)) and not budget.spent:
        _polish(day, _riders(day), NO_LIMIT, budget.share(0.3), seed, iterations)
        day.reconsider(NO_LIMIT, budget)
        if len(day.refused) == refused:
            break


def _riders(day: Allotment) -> dict[int, Ints]:
    return {shift: np.flatnonzero(tours.vehicle_of >= 0) for shift, tours in enumerate(day.tours) if tours.sizes.any()}


def _longest_first(day: Allotment, riders: dict[int, Ints]) -> list[int]:
    return [shift for shift in np.argsort(-day.longest, kind="stable").tolist() if shift in riders]


def _polish(
    day: Allotment,
    riders: dict[int, Ints],
    enough: int,
    budget: Budget,
    seed: int,
    iterations: int | None,
    *,
    afresh: bool = True,
) -> None:
    """Once a shift is no longer than one that cannot be shortened, it saves driving time instead.

    With `afresh`, a shift that is too long may start again from rounds of covering.
    """
    weight_left = sum(len(nodes) ** 2 for nodes in riders.values())
    for shift in _longest_first(day, riders):
        if budget.spent:
            break
        task, tours, weight = day.task(shift), day.tours[shift], len(riders[shift]) ** 2
        too_long = tours.costs.max() > enough
        claim = 2 * weight if too_long else weight
        own = budget.share(min(1, claim / (weight_left + weight)))
        weight_left -= weight
        if afresh and too_long and (first := approximate(task, riders[shift], int(tours.costs.max()), own.share(0.3))):
            tours = min(tours, first, key=lambda each: rank(each, enough))
        day.keep(shift, polished(task, tours, enough, capped(STEPS_A_PAIR * weight, iterations), own, seed))
        enough = max(enough, int(day.tours[shift].costs.max()))


def _prove(day: Allotment, riders: dict[int, Ints], bound: int, budget: Budget, seed: int) -> int:
    """Solve whichever shift has the longest run, until one cannot be improved. Return the day's bound."""
    while (longest := int(day.longest.max())) > bound and not budget.spent:
        shift = int(day.longest.argmax())
        task = day.task(shift)
        better, proved = solve_exactly(task, riders[shift], longest, budget.share(0.7), seed)
        if better:
            day.keep(shift, polished(task, better, bound, STEPS_A_PAIR * len(task.cost) ** 2, budget.share(0.2), seed))
        if task.most_cost.min() < longest - 1:
            # Other shifts hold some vehicles in this plan, but need not in every plan.
            proved = solve_exactly(day.duty.tasks[shift], riders[shift], longest, budget.share(0.5), seed)[1]
        bound = int(max(bound, proved))
        if not better:
            break
    return bound
