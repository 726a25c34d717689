"""From a draft and some roads to the commuters that can be planned, and everything that stands in the way."""

from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from workbench.core.commuters import Commuters
from workbench.core.errors import InputError, RowProblem
from workbench.core.problem import misplaced
from workbench.core.travel import TravelSource
from workbench.study.address_book import AddressBook
from workbench.study.study import Draft, Study
from workbench.trips import FIELDS, Review, review_trips

PLACED = {
    "house": "at the house",
    "interpolated": "between houses",
    "street": "on the street",
    "postcode": "by postcode",
    "doubtful": "doubtful",
    "none": "not found",
}


@dataclass(frozen=True, eq=False)
class Checked:
    commuters: Commuters | None = None
    """Those who can be planned."""
    located: Commuters | None = None
    """Those who have coordinates and hours, on the roads or not."""
    review: Review | None = None
    off_road: tuple[RowProblem, ...] = ()
    error: InputError | None = None
    """Why the file as a whole cannot be read yet."""

    @property
    def problems(self) -> list[RowProblem]:
        return sorted([*(self.review.problems if self.review else ()), *self.off_road], key=lambda problem: problem.row)

    def labelled_columns(self) -> list[tuple[str, str]]:
        """What each of the file's columns was taken for."""
        return [(FIELDS[field], header) for field, header in (self.review.columns if self.review else {}).items()]

    @cached_property
    def suggestions(self) -> frozenset[tuple[int, str]]:
        """The row and end of each problem that is a doubtful match, which could be accepted."""
        if not self.review:
            return frozenset()
        found = self.review.locations
        doubtful = found[found["doubtful"].astype(bool) & found["lat"].notna()]
        open_ends = frozenset((problem.row, problem.column) for problem in self.review.problems)
        return open_ends & set(zip(doubtful["row"], doubtful["end"], strict=True))


def check_trips(trips: Draft | Commuters | None, addresses: AddressBook, roads: TravelSource | None) -> Checked:
    review, located = None, trips
    if isinstance(trips, Draft):
        try:
            review = review_trips(trips.table, trips.options, addresses)
        except InputError as error:
            return Checked(error=error)
        located = review.commuters
    if not isinstance(located, Commuters):
        return Checked(review=review)
    off_road = tuple(misplaced(located, roads)) if roads else ()
    commuters = located.without(off_road) if off_road else located
    return Checked(commuters if len(commuters) else None, located, review, off_road)


def check_study(study: Study) -> Checked:
    """The stored commuters stand, whatever a later reader would make of their file."""
    checked = check_trips(study._draft or study.commuters, study._addresses, study.roads)
    return replace(checked, commuters=study.commuters) if study._draft and study.commuters else checked


def geocoding_summary(locations: pd.DataFrame) -> str:
    """Count the distinct addresses of `Review.locations` by how well they were placed."""
    found = locations.drop_duplicates("address")
    counts = found["precision"].mask(found["doubtful"] & found["lat"].notna(), "doubtful").value_counts()
    parts = [f"{counts[kind]:,} {phrase}" for kind, phrase in PLACED.items() if kind in counts]
    return f"Of {len(found):,} addresses: {', '.join(parts)}."
