"""A finding in plain words, and the phrases that several questions share. `views` turns it into a page."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from workbench.core.words import counted
from workbench.study.factors import Factors


@dataclass(frozen=True, kw_only=True)
class BarChart:
    """Counts, drawn as labelled bars."""

    title: str
    axis_label: str
    counts: Mapping[str, int]


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """All of it is plain text. It goes into shared reports, so it names no one."""

    lead: str
    bars: BarChart | None = None
    """For any other kind of chart, see `views/charts/finding_charts.py`."""
    columns: Mapping[str, Any] = field(default_factory=dict)
    """A table: the cells under each header, already in words."""
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Phrases:
    """Writes amounts as the rest of a report does, in the reader's units."""

    distance: Callable[[float], str]
    """Of metres."""
    mass: Callable[[float], str]
    """Of kilograms."""
    money: Callable[[float, Factors], str]
    change: Callable[[float, float], str]
    """From one amount to another, in percent."""
    factor_assumptions: Callable[..., list[tuple[str, str]]]
    """Takes `(factors, *, staffed)`, and returns each factor with its source."""


def settings_text(values: Mapping[str, Any]) -> str:
    """Put into words whichever of Δ, R, K and a neighbourhood size are given."""
    size = values.get("cluster_size")
    groups = "" if pd.isna(size) else f" in neighbourhoods of {size:,.0f}"
    forms = {"delta_min": "a time shift of {:g} min", "detour_pct": "a detour of {:g}%"}
    parts = [form.format(values[name]) for name, form in forms.items() if name in values]
    if "seats" in values:
        parts.append(counted(int(values["seats"]), "seat"))
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]])) + groups


def whole_numbers(values: pd.Series) -> list[str]:
    return ["–" if pd.isna(value) else f"{value:,.0f}" for value in values]


def car_gaps(table: pd.DataFrame) -> list[str]:
    """Cars above the bound. Within neighbourhoods, the bound of that partition is the telling one. It is starred."""
    own = table["neighbourhood_cars_bound"].astype(float)
    gaps = whole_numbers(table["cars"] - own.fillna(table["cars_bound"].astype(float)))
    return [f"{text}*" if starred else text for text, starred in zip(gaps, own.notna(), strict=True)]
