"""House numbers: letters, lists and ranges."""

import re

from workbench.geocode.words import fold

_LONGEST_RANGE = 40
_LONGEST_INTERPOLATION = 1000


def number_key(number: str) -> str:
    return re.sub(r"[\s.]", "", fold(number)).lstrip("0") or "0"


def leading_number(number: str) -> int | None:
    digits = re.match(r"[0-9]{1,6}", number)
    return int(digits[0]) if digits else None


def numbers_covered(tag: str) -> set[str]:
    """List the numbers that a map's "12", "12;14", "12a-c" or "12-16" answers to."""
    covered = {number_key(part) for part in re.split(r"[;,+&]", tag) if part.strip()}
    for part in list(covered):
        if ends := re.fullmatch(r"([0-9]{1,6})-([0-9]{1,6})", part):
            first, last = int(ends[1]), int(ends[2])
            if 0 < last - first <= _LONGEST_RANGE:
                covered.update(map(str, range(first, last + 1, 1 if (last - first) % 2 else 2)))
        elif ends := re.fullmatch(r"([0-9]+)([a-z])-\1?([a-z])", part):
            covered.update(ends[1] + chr(letter) for letter in range(ord(ends[2]), ord(ends[3]) + 1))
    return covered


def numbers_between(first: str, last: str, scheme: str) -> list[str]:
    """List, in order, the numbers strictly inside a line tagged `addr:interpolation=scheme`."""
    first, last = number_key(first), number_key(last)
    start, end = leading_number(first), leading_number(last)
    if start is None or end is None or abs(end - start) > _LONGEST_INTERPOLATION:
        return []
    if scheme == "alphabetic":
        low, high = (ord(number[-1]) if "a" <= number[-1] <= "z" else ord("a") - 1 for number in (first, last))
        return [f"{start}{chr(letter)}" for letter in range(low, high, 1 if high > low else -1)[1:]]
    step = {"odd": 2, "even": 2, "all": 1}.get(scheme) or leading_number(scheme)
    return [str(number) for number in range(start, end, step if end > start else -step)[1:]] if step else []
