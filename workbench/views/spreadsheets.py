"""Tables for spreadsheets, in which users' text stays text."""

import pandas as pd

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_text(table: pd.DataFrame) -> str:
    """Write CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    return table.map(_inert).rename(columns=_inert).to_csv(index=False, lineterminator="\r\n")


def _inert(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(FORMULA_STARTS) else cell
