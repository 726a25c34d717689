"""Splitting text into words, and reducing the spellings of a name to one."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from workbench.geocode.vocabulary import (
    ARTICLES,
    DIRECTIONS,
    ENDINGS,
    KINDS,
    OPPOSITES,
    ORDINALS,
    TENS,
    TITLES,
    USUAL_ABBREVIATIONS,
)

Words = tuple[str, ...]
_PLAIN = str.maketrans(
    {"ø": "o", "æ": "a", "œ": "o", "ł": "l", "đ": "d", "ı": "i", "–": "-", "—": "-", "@": "&", "’": "'", "`": "'"}
)
_WORD = re.compile(
    r"""[0-9]+[a-z]?(?:[-/][0-9]+[a-z]?)+\b   # 12-14, 12/3
      | [a-z]{1,2}[0-9][a-z0-9]*\b            # a postcode such as SW1A
      | [0-9]+[a-z]{0,3}\b | [0-9]+ | [^\W0-9_]+ | &""",
    re.VERBOSE,
)
_ORDINAL = re.compile(r"([0-9]{1,6})(?:st|nd|rd|th|e|er|eme|de|ste)?")
_ENDING = re.compile(f"(.{{2,}}?)({'|'.join(ENDINGS)})")
_OPPOSITE = re.compile("|".join(sorted(OPPOSITES, key=len, reverse=True)))
_MEANINGS = KINDS | DIRECTIONS | TITLES


def fold(text: str) -> str:
    """Drop case and accents."""
    if not text.isascii():
        text = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return text.casefold().translate(_PLAIN)


def split_words(text: str) -> Words:
    return tuple(_WORD.findall(re.sub(r"\b([ld])'", r"\1 ", fold(text)).replace("'", "")))


def squeeze(text: str) -> str:
    """Make "Mühle", "Muehle" and "Muhle" alike, and "IJ" like "Y"."""
    return text.replace("ae", "a").replace("oe", "o").replace("ue", "u").replace("ij", "y")


class Spelling(NamedTuple):
    key: str
    """Abbreviations written out and spaces dropped."""
    written: str
    """Letter for letter, to measure a slip in a word that the key would have replaced."""
    abbreviated: str
    """To measure a slip in an abbreviation."""
    core: str
    """Without the kind of street, articles or directions."""
    kind: str
    labels: Words
    """Numbers and single letters, which must agree exactly."""
    sides: frozenset[str]
    without_articles: str
    shortened: frozenset[str]
    """What is left when people omit the direction or the kind of street."""


@lru_cache(maxsize=50_000)
def spell(words: Words) -> Spelling:
    full = _written_out(words)
    kinds = [word for word in full if word in KINDS]
    plain = [word for word in full if word not in ARTICLES]
    undirected = [word for word in plain if word not in DIRECTIONS]
    core = [word for word in undirected if word not in KINDS]
    shortened = (undirected, core, [word for word in plain if word not in KINDS])
    return Spelling(
        key=squeeze("".join(full)),
        written="".join(f"{word}#" if word.isdigit() else word for word in words),
        abbreviated=squeeze("".join(USUAL_ABBREVIATIONS.get(word, word) for word in full)),
        core=squeeze("".join(core)),
        kind=kinds[-1] if kinds else "",
        labels=tuple(word for word in full if word.endswith("#")) + tuple(core if len("".join(core)) == 1 else ()),
        sides=frozenset(filter(None, map(_side, full))),
        without_articles=squeeze("".join(plain)),
        shortened=frozenset(squeeze("".join(kept)) for kept in shortened if core),
    )


def _side(word: str) -> str:
    if word in DIRECTIONS:
        return word
    start = _OPPOSITE.match(word)
    return OPPOSITES[start[0]] if start else ""


def _written_out(words: Words) -> list[str]:
    full: list[str] = []
    for position, word in enumerate(words):
        if word in ("st", "dr"):
            is_kind = position > 0 and all(later in DIRECTIONS for later in words[position + 1 :])
            full.append({"st": ("saint", "street"), "dr": ("doctor", "drive")}[word][is_kind])
        elif word == "c" and position == 0 and len(words) > 1 and words[1] not in (*KINDS, "st"):
            full.append("calle")
        elif word in _MEANINGS:
            full.append(_MEANINGS[word])
        elif word in ORDINALS:
            tens = TENS[full.pop()] if full and full[-1] in TENS else 0
            full.append(f"{tens + ORDINALS[word]}#")
        elif digits := _ORDINAL.fullmatch(word):
            full.append(f"{digits[1]}#")  # the mark keeps "12 5th" apart from "125th"
        elif compound := _ENDING.fullmatch(word):
            full += [_MEANINGS.get(compound[1], compound[1]), ENDINGS[compound[2]]]
        else:
            full.append("&" if word == "and" else word)
    return full


@lru_cache(maxsize=50_000)
def spell_name(name: str) -> Spelling:
    return spell(split_words(name))


def postcode_key(postcode: str) -> str:
    return "".join(filter(str.isalnum, fold(postcode)))
