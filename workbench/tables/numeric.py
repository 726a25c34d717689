"""Numbers as different countries write them."""

import numpy as np
import pandas as pd

PLAIN = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?"
THOUSANDS = r"[-+]?[1-9][0-9]{0,2}(?:MARK[0-9]{3})+"


def numbers(cells: pd.Series, *, small: bool = False) -> pd.Series:
    """Read decimal points, decimal commas and thousands marks; NaN where a cell is unreadable.

    `1,234` is read as the rest of its column suggests, and is NaN when nothing does. `small` says that the values are
    under a thousand, as degrees are, which settles it.
    """
    text = cells.astype(str).fillna("").str.strip().str.replace("−", "-")
    text = text.str.replace("([0-9])[ '’\u00a0\u202f]([0-9]{3})", r"\1\2", regex=True)
    text = text.str.replace("([0-9]{4})[ '’\u00a0\u202f]([0-9]{3})", r"\1\2", regex=True)
    if not small and (text.str.contains(",").any() or text.str.contains(r"\..*\.").any()):
        text = _without_thousands_marks(text)
    text = text.str.replace(",", ".")
    return text.where(text.str.fullmatch(PLAIN), "nan").astype(np.float64)


def _without_thousands_marks(text: pd.Series) -> pd.Series:
    def looks(pattern: str, mark: str) -> pd.Series:
        return text.str.fullmatch(pattern.replace("MARK", f"[{mark}]"))

    unclear = {mark: looks(THOUSANDS.removesuffix("+"), mark) for mark in ",."}
    decimal = {mark: (looks("[-+]?[0-9]*MARK[0-9]+", mark) & ~unclear[mark]).any() for mark in ",."}
    grouped = {mark: looks(f"{THOUSANDS}(?:[{other}][0-9]+)?", mark) & ~unclear[mark] for mark, other in (",.", ".,")}
    for mark, other in (",.", ".,"):
        groups = (decimal[other] or grouped[mark].any()) and not decimal[mark]
        text = text.mask(grouped[mark] | (unclear[mark] & groups), text.str.replace(mark, "", regex=False))
        if mark == "," and not (groups or decimal[mark] or grouped[other].any()):
            text = text.mask(unclear[mark], "")
    return text
