"""Ways to read the cells of one field on its own. Each flags the cells that it cannot use."""

from collections.abc import Callable

import pandas as pd

from workbench.tables import numbers
from workbench.trips.rows import Rows

UNITS = {"%": r"%\w*", "min": r"min\w*", "m": r"m|met(?:er|re|ro)s?|mètres?"}
"""How a cell may write each unit."""
CellReader = Callable[[Rows, str], pd.Series]
"""Takes the rows and a field's name, and returns a value for each row."""


def as_typed(rows: Rows, field: str) -> pd.Series:
    return rows.text(field)


def text_or_nothing(rows: Rows, field: str) -> pd.Series:
    """Read "n/a" and the like as empty."""
    return rows.given(field)


def whole_numbers(most: int, *, may_be_empty: bool = True) -> CellReader:
    """Make a reader of whole numbers from 0 to `most`. An empty cell is 0."""

    def read(rows: Rows, field: str) -> pd.Series:
        if not rows.has(field):
            return pd.Series(0, rows.index)
        values = whole_or_nan(rows.text(field), most)
        bad = values.isna()
        if may_be_empty:
            bad &= rows.given(field) != ""
        rows.flag(bad, field, f"not a plain whole number from 0 to {most:,}. Write it like 4.")
        return values.fillna(0).astype("int64")

    return read


def own_limits(most: int, unit: str) -> CellReader:
    """Make a reader of numbers from 0 to `most`, with or without their unit. An empty cell is NaN."""

    def read(rows: Rows, field: str) -> pd.Series:
        texts = rows.given(field)
        values = numbers(texts.str.replace(rf"(?i)\s*(?:{UNITS[unit]})\.?$", "", regex=True))
        values = values.where(values.between(0, most))
        rows.flag(values.isna() & (texts != ""), field, f"not a number from 0 to {most:,}. Write it like 20 {unit}.")
        if unit == "%":  # a spreadsheet keeps 20% as 0.2
            rows.flag(values.between(0, 1, inclusive="neither"), field, "under 1%. For 20%, write 20 as plain text.")
        return values

    return read


def own_whole_limits(most: int, example: str, unit: str = "") -> CellReader:
    """As `own_limits`, for whole numbers."""

    def read(rows: Rows, field: str) -> pd.Series:
        texts = rows.given(field)
        bare = texts.str.replace(rf"(?i)\s*(?:{UNITS[unit]})\.?$", "", regex=True) if unit else texts
        # "None" may mean that none is allowed, or that there is no limit.
        unclear = rows.text(field).str.casefold() == "none"
        values = whole_or_nan(bare, most)
        reason = f"not a whole number from 0 to {most:,}. Write it like {example}, or leave it empty for no limit."
        rows.flag(unclear | (values.isna() & (texts != "")), field, reason)
        return values

    return read


def text_unless_no(rows: Rows, field: str) -> pd.Series:
    """Read a plain no as empty."""
    texts = rows.given(field)
    return texts.mask(texts.str.casefold().isin(["no", "nein", "non", "false", "0"]), "")


def labels(rows: Rows, field: str) -> pd.Series:
    """Read the names of groups, whatever their case. A yes would put all who say it in one group."""
    texts = rows.given(field).str.casefold()
    rows.flag(texts.isin(["yes", "true"]), field, "not a label. Give those who share one label, such as Car 1.")
    return texts.mask(texts.isin(["no", "false", "0"]), "")


def whole_or_nan(texts: pd.Series, most: int) -> pd.Series:
    """Return the whole numbers from 0 to `most`, and NaN for anything else."""
    # Whole numbers have no decimals, so 1.000 is either one or a thousand.
    values = numbers(texts).mask(texts.str.fullmatch(r"[1-9]\d{0,2}\.\d{3}").astype(bool))
    return values.where(values.between(0, most) & (values % 1 == 0))
