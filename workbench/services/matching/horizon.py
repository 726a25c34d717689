"""The rolling horizon: a round of matching whenever trips are announced, with agreed rides kept."""

import math
from dataclasses import dataclass, field

import numpy as np

from workbench.core.arrays import Ints
from workbench.core.clock import clock
from workbench.services.matching.day import MatchingDay
from workbench.services.matching.near_matches import NearMatch, near_matches
from workbench.services.matching.options import MatchingOptions
from workbench.services.matching.rounds.choices import RoundChoices
from workbench.services.matching.rounds.exact import match_exactly
from workbench.services.matching.rounds.heuristic import match_by_levels
from workbench.services.matching.rounds.itineraries import direct_itineraries
from workbench.services.running import Run

TRANSFER_RETRY_SECONDS = 300
KEPT_FROM_PROOFS = 0.3
"""The share of the time limit that the exact model leaves, so that the heuristic can finish the day."""
REASONS = {
    "no driver": "No driver passes near enough at that time, or none whose seats and preferences suit.",
    "taken": "The cars that pass had already left, or could not add this to the rides that they had agreed.",
    "unfinished": "The time limit or Stop came before a ride was found.",
    "drove": "Drove to work, so seeks no ride home.",
}


@dataclass(eq=False)
class Horizon:
    day: MatchingDay
    options: MatchingOptions
    run: Run
    refused: dict[int, str] = field(default_factory=dict)
    """By trip, a key of `REASONS`."""
    agreed_at: dict[int, int] = field(default_factory=dict)
    near: dict[int, list[NearMatch]] = field(default_factory=dict)
    rounds: int = 0
    proved: int = 0
    _transfers_tried: dict[int, int] = field(default_factory=dict)

    def roll(self, trips: Ints) -> None:
        """Go through these trips in the order announced. Each ends as a car, a ride or a refusal."""
        day, who = self.day, self.day.travellers
        if not len(trips):
            return
        # Until someone could set off there is no hurry, and all that is announced by then is matched together.
        known = np.maximum(who.announced[trips], who.earliest[trips].min())
        order = np.argsort(known, kind="stable")
        moments, firsts = np.unique(known[order], return_index=True)
        cars: list[int] = []
        waiting: list[int] = []
        nexts = [*moments[1:].tolist(), math.inf]
        for now, then, new in zip(moments.tolist(), nexts, np.split(trips[order], firsts[1:]), strict=True):
            day.now, new_cars, new_riders = now, new[who.drives[new]], new[~who.drives[new]].tolist()
            for car in new_cars.tolist():
                day.add_car(car)
            waiting += new_riders
            if not self.run.budget.spent:
                cars = [*filter(day.is_open, cars), *new_cars.tolist()]
                self._match(waiting, set(new_riders), np.array(cars, np.int64), new_cars, then)
            waiting = [rider for rider in waiting if rider not in day.itineraries]
            if self.run.budget.spent:
                self.refused |= dict.fromkeys(waiting, "unfinished")
                waiting = []
            for rider in [rider for rider in waiting if then > who.latest[rider]]:
                waiting.remove(rider)
                self.refused[rider] = "no driver"
        self._explain(trips)

    def _match(self, riders: list[int], new_riders: set[int], cars: Ints, new_cars: Ints, then: float) -> None:
        """`then` is the time of the next round."""
        day, who, budget = self.day, self.day.travellers, self.run.budget
        # A direct ride may yet turn up, so transfers and concessions wait until the rider could be setting off.
        due = [rider for rider in riders if then > who.earliest[rider]]
        changing = [rider for rider in due if self._time_for_transfers(rider, then)]
        self._transfers_tried |= dict.fromkeys(changing, day.now)
        direct = {
            rider: direct_itineraries(day, rider, cars if rider in new_riders else new_cars)
            for rider in riders
            if not budget.spent
        }
        choices = RoundChoices(day, cars, direct, {rider: who.transfers.item(rider) for rider in changing})
        if self.options.method == "exact":
            seconds = budget.seconds_left - KEPT_FROM_PROOFS * self.run.time_limit
            proving = budget.at_most(seconds / (2 if then == math.inf else 5))
            if riders and match_exactly(choices, budget, proving, self.run.seed):
                self.proved += 1
        else:
            match_by_levels(choices, budget)
        if riders:
            self.rounds += 1
        if matched := choices.matched():
            day.agree(stop.car for rider in matched for stop in day.itineraries[rider])
            self.agreed_at |= dict.fromkeys(matched, day.now)
            self.run.say(f"Matching at {clock(day.now)}: {len(self.agreed_at):,} rides agreed")
        if not self.options.negotiate:
            return
        for rider in changing:
            if not (rider in day.itineraries or self.near.get(rider) or budget.spent):
                self.near[rider] = list(near_matches(day, rider, cars))

    def _time_for_transfers(self, rider: int, then: float) -> bool:
        last = self._transfers_tried.get(rider, -math.inf)
        return then > min(last + TRANSFER_RETRY_SECONDS, self.day.travellers.latest[rider])

    def _explain(self, trips: Ints) -> None:
        """Tell apart the riders whom an empty car could have taken, had both been known in good time."""
        who = self.day.travellers
        empty, cars = MatchingDay(who, self.day.ways), trips[who.drives[trips]]
        for car in cars.tolist():
            empty.add_car(car)
        for rider in trips.tolist():
            unexplained = self.refused.get(rider) == "no driver"
            if unexplained and self.run.budget.spent:
                self.refused[rider] = "unfinished"
            elif unexplained and any(map(empty.fit, direct_itineraries(empty, rider, cars))):
                self.refused[rider] = "taken"
