"""What the planner chooses, checked."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from workbench.core.commuters import Commuters
from workbench.core.controls import checked_number
from workbench.core.errors import InputError
from workbench.tables import plain_words

DISTANCE, LONGEST_RUN = OBJECTIVES = ("distance", "longest-run")
AUTO, PULSE, COLOURING, APPROXIMATION = METHODS = ("auto", "pulse", "colouring", "approximation")
OBJECTIVE_OF = {PULSE: DISTANCE, COLOURING: DISTANCE, APPROXIMATION: LONGEST_RUN}
MOST_SEATS = 100
MOST_VEHICLES = 2000
OWN_SEATS = re.compile(r"\b(\d{1,6})[ -]?seat(?:s|ers?)?\b", re.IGNORECASE)
COUNT = re.compile(r"\s*(\d{1,6})(?:\s*[x×])?(?:\s+|$)", re.IGNORECASE)
LINKING_WORDS = frozenset({"and", "with", "a", "an", "x"})
NO_NEED = frozenset({"no", "none", "false", "0", "nein", "non"})


class Vehicle(NamedTuple):
    seats: int
    equipment: frozenset[str]


@dataclass(frozen=True)
class ShuttleOptions:
    objective: str
    seats: int
    walk_metres: float
    longest_ride_min: float | None
    depots: str
    vehicles: str
    keep_detour: bool = False
    method: str = AUTO

    def __post_init__(self) -> None:
        if self.objective not in OBJECTIVES:
            raise InputError(f"There is no objective {self.objective!r}. Choose from {', '.join(OBJECTIVES)}.")
        if self.method not in METHODS:
            raise InputError(f"There is no method {self.method!r}. Choose from {', '.join(METHODS)}.")
        if (needed := OBJECTIVE_OF.get(self.method, self.objective)) != self.objective:
            raise InputError(
                f"The method {self.method} is for the objective {needed}. Choose that objective, or the method {AUTO}."
            )
        checked = {
            "seats": checked_number(self.seats, "The number of seats", 1, MOST_SEATS, whole=True),
            "walk_metres": checked_number(self.walk_metres, "The walk in metres", 0, 5000),
        }
        if self.longest_ride_min is not None:
            checked["longest_ride_min"] = checked_number(self.longest_ride_min, "The longest ride in minutes", 1, 1440)
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        if not isinstance(self.keep_detour, bool):
            raise InputError(f"keep_detour must be True or False, not {self.keep_detour!r}.")
        if not isinstance(self.depots, str):
            raise InputError(f"depots must be text, or blank. It cannot be {self.depots!r}.")
        read_fleet(self.vehicles, self.seats)


def read_fleet(text: str, usual_seats: int) -> list[Vehicle]:
    """Read "4, 2 lift, 1 lift 8 seats": counts, each with any equipment and seats. The plainest come first."""
    fleet: list[Vehicle] = []
    for part in filter(str.strip, re.split(r"[,;]", text)):
        own_seats, rest = OWN_SEATS.search(part), OWN_SEATS.sub(" ", part)
        if not (count := COUNT.match(rest)):
            raise InputError(
                f"The vehicles {part.strip()!r} need a count first. Write the fleet like this: 4, 2 lift, 1 8 seats."
            )
        seats = int(own_seats[1]) if own_seats else usual_seats
        checked_number(seats, "A vehicle's seats", 1, MOST_SEATS)
        fleet += [Vehicle(seats, _words(rest[count.end() :]))] * int(count[1])
        checked_number(len(fleet), "The number of vehicles", 0, MOST_VEHICLES)
    if text.strip() and not fleet:
        raise InputError(f"The fleet {text!r} has no vehicle. Give at least one, or leave it blank.")
    return sorted(fleet, key=lambda vehicle: len(vehicle.equipment))


def needs_of(commuters: Commuters) -> list[frozenset[str]]:
    """Return the words that each commuter's vehicle must have."""
    texts = commuters.table.get("needs", [""] * len(commuters))
    words = {text: _words(text) for text in set(texts)}
    return [frozenset() if words[text] <= NO_NEED else words[text] for text in texts]


def _words(text: str) -> frozenset[str]:
    return frozenset(plain_words(text)) - LINKING_WORDS
