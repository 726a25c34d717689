"""Share a given fleet among the day's shifts, so that no vehicle is in two places and everyone carried gets home."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Bools, Ints
from workbench.core.optimise.kernels import lean_kernel
from workbench.core.optimise.progress import Budget
from workbench.services.shuttle.polishing import polished
from workbench.services.shuttle.shifts import Shift, TimedRun
from workbench.services.shuttle.tours import (
    ABSENT,
    NO_LIMIT,
    WAITING,
    RoutingTask,
    Tours,
    copied,
    cover,
    keeps_limits,
    remove,
    runs_in,
    task_of,
    tours_of,
)

REPAIR_STEPS = 400


class ShiftTimings(NamedTuple):
    """By shift, in order of time."""

    fixed_end: Ints
    """When a run to work is back at its base, or when a run home leaves it."""
    outbound: Bools
    base: Ints
    moves: Ints
    """Seconds between bases, never less by way of a third."""


@dataclass(frozen=True)
class Duty:
    """What a fleet is asked to do."""

    shifts: list[Shift]
    tasks: list[RoutingTask]
    timings: ShiftTimings
    particular: Bools
    """By person: does some vehicle not suit them?"""

    @classmethod
    def of(cls, shifts: list[Shift], timings: ShiftTimings, suits: Bools, seats: Ints) -> "Duty":
        """`suits` is by vehicle and person."""
        tasks = [task_of(each, each.seconds, suits[:, [0, *each.people]], seats) for each in shifts]
        return cls(shifts=shifts, tasks=tasks, timings=timings, particular=np.asarray(~suits.all(axis=0)))


class Allotment:
    def __init__(self, duty: Duty) -> None:
        self.duty, self.tours = duty, [tours_of(task) for task in duty.tasks]
        self.refused: set[int] = set()
        self._lengths = np.full((len(duty.tasks[0].seats), len(duty.shifts)), -1)
        self._seats_of: dict[int, list[tuple[int, int]]] = {}
        for number, shift in enumerate(duty.shifts):
            self.tours[number].vehicle_of[:] = ABSENT
            for node, person in enumerate(shift.people.tolist(), start=1):
                self._seats_of.setdefault(person, []).append((number, node))

    @property
    def longest(self) -> Ints:
        """By shift."""
        return self._lengths.max(axis=0).clip(0)

    @property
    def runs(self) -> list[TimedRun]:
        return [
            TimedRun(shift=shift, riders=riders, vehicle=vehicle, time=shift.time)
            for shift, tours in zip(self.duty.shifts, self.tours, strict=True)
            for vehicle, riders in runs_in(tours).items()
        ]

    def task(self, shift: int, longest: int = NO_LIMIT) -> RoutingTask:
        """Return a shift's task, with each vehicle held to the time that its other runs leave."""
        room = np.full(len(self._lengths), longest)
        _limit_to_gaps(self.duty.timings, self._lengths, shift, room)
        return self.duty.tasks[shift]._replace(most_cost=room)

    def keep(self, shift: int, tours: Tours) -> None:
        self.tours[shift], self._lengths[:, shift] = tours, np.where(tours.sizes > 0, tours.costs, -1)

    def fill(self, longest: int, budget: Budget, seed: int) -> "Allotment":
        """Seat everyone possible in runs of at most `longest` seconds: first those whom only some vehicles suit."""
        for turn in (self.duty.particular, ~self.duty.particular):
            for number, shift in enumerate(self.duty.shifts):
                called = turn[shift.people] & [person not in self.refused for person in shift.people.tolist()]
                if called.any():
                    self._seat(number, np.flatnonzero(called) + 1, longest, budget, seed)
        self._unseat(self.refused)
        self.reconsider(longest, budget)
        return self

    def reconsider(self, longest: int, budget: Budget) -> None:
        """Offer what room there is to each of those refused."""
        for person in sorted(self.refused, key=lambda person: not self.duty.particular[person]):
            if not budget.spent:
                self._try_again(person, longest)

    def _seat(self, shift: int, nodes: Ints, longest: int, budget: Budget, seed: int) -> None:
        task, tours = self.task(shift, longest), self.tours[shift]
        tours.vehicle_of[nodes] = WAITING
        if cover(task, tours) and (tours.sizes < task.seats)[task.most_cost > 0].any():
            tours = polished(task, tours, NO_LIMIT, REPAIR_STEPS, budget, seed)
        left = tours.vehicle_of == WAITING
        self.refused.update(self.duty.shifts[shift].people[left[1:]].tolist())
        tours.vehicle_of[left] = ABSENT
        self.keep(shift, tours)

    def _unseat(self, people: Iterable[int]) -> None:
        """Cancel these people's other trips, and any run that is too long without them."""
        leaving = list(people)
        while leaving:
            self.refused.add(person := leaving.pop())
            for shift, node in self._seats_of[person]:
                task, tours = self.task(shift), self.tours[shift]
                vehicle, nodes = tours.vehicle_of[node], [node]
                while vehicle >= 0 and nodes:
                    remove(task, tours, node := nodes.pop())
                    tours.vehicle_of[node] = ABSENT
                    if not keeps_limits(task, tours, vehicle):
                        nodes.append(tours.nodes[vehicle, 1])
                        leaving.append(int(self.duty.shifts[shift].people[nodes[0] - 1]))
                self.keep(shift, tours)

    def _try_again(self, person: int, longest: int) -> None:
        before = []
        for shift, node in self._seats_of[person]:
            before.append((shift, self.tours[shift]))
            tours = copied(self.tours[shift])
            tours.vehicle_of[node] = WAITING
            if cover(self.task(shift, longest), tours):
                for earlier in before:
                    self.keep(*earlier)
                return
            self.keep(shift, tours)
        self.refused.remove(person)


@lean_kernel
def _limit_to_gaps(timings: ShiftTimings, lengths: Ints, shift: int, room: Ints) -> None:
    """Lower each vehicle's `room` to the longest run that fits between its others, or to -1."""
    fixed, outbound, base = timings.fixed_end, timings.outbound, timings.base
    for vehicle in range(len(lengths)):
        before, after, free_from, free_until = shift - 1, shift + 1, -NO_LIMIT, NO_LIMIT
        while before >= 0 and lengths[vehicle, before] < 0:
            before -= 1
        while after < len(fixed) and lengths[vehicle, after] < 0:
            after += 1
        if before >= 0:
            free_from = fixed[before] + (lengths[vehicle, before] if outbound[before] else 0)
            free_from += timings.moves[base[before], base[shift]]
        if after < len(fixed):
            free_until = fixed[after] - (0 if outbound[after] else lengths[vehicle, after])
            free_until -= timings.moves[base[shift], base[after]]
        gap = free_until - fixed[shift] if outbound[shift] else fixed[shift] - free_from
        room[vehicle] = min(room[vehicle], gap if free_from <= fixed[shift] <= free_until else -1)
