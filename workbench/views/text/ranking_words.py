"""Whether the ranking of a comparison survives other factors, in plain words."""

from typing import Any

import pandas as pd

from workbench.services.registry import title_of
from workbench.study.comparison import ALONE, TODAY
from workbench.study.factors import Factors
from workbench.study.finding import Finding
from workbench.views.text import wording

BASELINES = {TODAY: "Today", ALONE: "Driving alone"}
MEASURES = {"co2_kg": "CO₂", "cost": "cost"}
LABELS = {
    "co2_kg_per_km": "the CO₂ of each {vehicle}",
    "cost_per_km": "the cost of driving",
    "cost_in_cars": "the cost of each {vehicle}",
    "grid_co2_kg_per_kwh": "the CO₂ of electricity",
    "bus_multiple": "the multiple for a bus",
    "driver_cost_an_hour": "a driver's pay",
    "space_cost_a_year": "the cost of a space",
}
METHOD = (
    "One factor moves at a time, over an assumed range, and the plans stay as they are. "
    "Parking, distance and minutes rest on no factor."
)


def row_title(name: str) -> str:
    return BASELINES.get(name) or title_of(name)


def verdicts(finding: Finding, units: str) -> list[str]:
    """Say for each measure whether its ranking holds, and which factors turn it."""
    if not finding.plans:
        return []
    if "sensitivity" not in finding.tables:
        return ["This comparison is from an earlier release. Compare again to see whether its ranking holds."]
    factors, sentences = Factors(**finding.summary.factors), []
    for measure, rows in finding.tables["sensitivity"].groupby("measure"):
        turns, by = rows.dropna(subset="turns_at"), MEASURES[str(measure)]
        first = turns[turns["turns_first"]]
        sentences.append(f"By {by}, first place goes to {_leaders(finding, str(measure))}.")
        if turns.empty:
            sentences.append(f"The ranking by {by} holds over a plausible range of each factor.")
        elif first.empty:
            named = " or ".join(_label(row, factors) for row in turns.itertuples())
            sentences.append(
                f"First place by {by} holds over a plausible range of each factor, but lower places turn on {named}."
            )
        else:
            changes = "; ".join(
                f"with {_label(row, factors)} {_change(row, factors, units)}" for row in first.itertuples()
            )
            sentences.append(f"First place by {by} does not hold: {changes}.")
    return sentences


def _leaders(finding: Finding, measure: str) -> str:
    totals = finding.table.set_index("service")[measure]
    if TODAY in totals:
        totals = totals.drop(ALONE)
    return " and ".join(row_title(name).lower() for name in totals.index[totals == totals.min()])


def range_columns(finding: Finding, units: str) -> dict[str, list[str]]:
    """Return the table of factors and their ranges, or nothing if the comparison has none."""
    table, factors = finding.tables.get("sensitivity", pd.DataFrame()), Factors(**finding.summary.factors)
    if table.empty or not finding.plans:
        return {}
    rows: list[Any] = list(table.sort_values("measure", kind="stable").itertuples())
    return {
        "Factor": [_sentence_case(_label(row, factors).removeprefix("the ")) for row in rows],
        "Used": [_amount(row, factors, units, row.used) for row in rows],
        "Range tried": [_amount(row, factors, units, row.low, row.high) for row in rows],
        "Ranking": [_outcome(row, factors, units) for row in rows],
    }


def _outcome(row: Any, factors: Factors, units: str) -> str:
    if not row.rises:
        return f"No place by {MEASURES[row.measure]} changes"
    place = "First place" if row.turns_first else "A lower place"
    return f"{place} by {MEASURES[row.measure]}: {_change(row, factors, units)}"


def _sentence_case(text: str) -> str:
    return text[0].upper() + text[1:]


def _label(row: Any, factors: Factors) -> str:
    vehicle = wording.class_name(row.vehicle_class, factors) if row.vehicle_class else "car"
    return LABELS[row.factor].format(vehicle=vehicle)


def _change(row: Any, factors: Factors, units: str) -> str:
    side, value = "above" if row.turns_at > row.used else "below", _amount(row, factors, units, row.turns_at)
    if value == _amount(row, factors, units, row.used):
        side = f"just {side}"
    return f"{side} {value}, {row_title(row.rises).lower()} would pass {row_title(row.falls).lower()}"


def _amount(row: Any, factors: Factors, units: str, *values: float) -> str:
    """Write one value of a factor, or a range of two."""
    km, unit = wording.metres_per(units) / 1000, units.removesuffix("s")

    def each(value: float) -> tuple[str, str]:
        return {
            "co2_kg_per_km": (f"{value * km:.3g}", f"kg a {unit}"),
            "grid_co2_kg_per_kwh": (f"{value:.3g}", "kg a kWh"),
            "cost_per_km": (wording.money(value * km, factors, 2), f"a {unit}"),
            "driver_cost_an_hour": (wording.money(value, factors, 2), "an hour"),
            "space_cost_a_year": (wording.money(value, factors), "a year"),
        }.get(row.factor, (f"{value:.3g}", "times a car"))

    numbers, suffixes = zip(*map(each, values), strict=True)
    return f"{' to '.join(numbers)} {suffixes[0]}"
