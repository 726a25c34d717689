"""Lists of numbers as people type them."""

import re
from typing import Any

from workbench.core.errors import InputError


def numbers_in(text: str) -> list[Any]:
    """Read "5, 10, 15". The word "all" stands for None."""
    try:
        return [None if word == "all" else float(word) for word in re.findall(r"[^,;\s%]+", text.lower())]
    except ValueError:
        raise InputError(f"{text!r} is not a list of numbers. Write it like 5, 10, 15.") from None
