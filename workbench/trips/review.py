"""Read a trips table as far as it can be read, and say what is wrong with the rest."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass, field

import pandas as pd

from workbench.core.addresses import Geocoder
from workbench.core.commuters import Commuters
from workbench.core.errors import InputError, ProblemRowsError, RowProblem
from workbench.tables import Table
from workbench.trips.columns import guess_columns
from workbench.trips.options import ReadOptions
from workbench.trips.read import read_trips


class DayNeededError(InputError):
    def __init__(self, message: str, days: tuple[str, ...]) -> None:
        super().__init__(message)
        self.days = days


@dataclass(frozen=True, eq=False)
class Review:
    commuters: Commuters | None
    problems: tuple[RowProblem, ...]
    columns: dict[str, str]
    shape: str
    days: tuple[str, ...]
    day: str | None
    locations: pd.DataFrame = field(repr=False)


def review_trips(table: Table, options: ReadOptions, geocoder: Geocoder | None = None) -> Review:
    try:
        commuters, problems = read_trips(table.cells), tuple[RowProblem, ...]()
    except ProblemRowsError as error:
        commuters, problems = None, error.problems
    return Review(commuters, problems, guess_columns(table), "one row a commuter", (), None, pd.DataFrame())


def problems_table(problems: Iterable[RowProblem]) -> pd.DataFrame:
    return pd.DataFrame(map(astuple, problems), columns=["row", "id", "column", "value", "reason"])
