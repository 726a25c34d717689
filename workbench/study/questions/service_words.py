"""The words and columns that a sweep and a week share, whichever service they plan."""

from typing import Any

import pandas as pd

from workbench.core.controls import value_text
from workbench.core.plan import CAR_POOLS
from workbench.core.words import counted
from workbench.services.registry import SERVICES
from workbench.services.service import Service
from workbench.study.finding import Finding
from workbench.study.questions.chosen_service import AXES
from workbench.study.questions.explanation import Phrases, car_gaps, whole_numbers


def service_in(finding: Finding) -> Service:
    """A finding that names no service is about car pools."""
    return SERVICES[finding.summary.get("service", CAR_POOLS)]


def figure(table: pd.DataFrame, name: str) -> pd.Series:
    """A column that only some services have. For the others it is 0."""
    return table[name] if name in table else pd.Series(0, table.index)


def total_metres(table: pd.DataFrame) -> pd.Series:
    """With the trips that are left to be driven alone."""
    return table["metres"] + figure(table, "unserved_metres")


def total_cars(table: pd.DataFrame) -> pd.Series:
    """With the cars of those who are not served."""
    return table["cars"] + figure(table, "private_cars")


def fleet_text(finding: Finding, row: Any) -> str:
    """Such as "12 vehicles and the 3 private cars of those not served"."""
    vehicles, private = counted(int(row["cars"]), service_in(finding).words.vehicle.lower()), row.get("private_cars")
    return f"{vehicles} and the {counted(int(private), 'private car')} of those not served" if private else vehicles


def running_text(rows: pd.DataFrame) -> str:
    """Sentences on the empty running and the refused trips of some plans, each with a space before it."""
    text = ""
    if empty := figure(rows, "empty_metres").sum():
        text += f" The vehicles run empty for {empty / rows['metres'].sum():.0%} of their distance."
    if (served := (rows["served_share"] * rows["commuters"]).sum() / rows["commuters"].sum()) < 1:
        text += f" {_share(served)} of the trips are served; the others count as driven alone, by those who can drive."
    if stranded := figure(rows, "stranded").sum():
        text += f" {counted(int(stranded), 'trip home is', 'trips home are')} refused to someone brought to work."
    return text


def cut_short_text(table: pd.DataFrame) -> str:
    if not (count := int(figure(table, "cut_short").sum())):
        return ""
    return f" The time limit cut {counted(count, 'plan')} short, so allow more time before you rely on this."


def _share(served: float) -> str:
    """Short of everyone is never shown as 100%."""
    return f"{min(served, 0.999):.1%}" if served < 1 else "100%"


def vehicle_columns(finding: Finding) -> dict[str, list[str]]:
    table, vehicles = finding.table, f"{service_in(finding).words.vehicle}s"
    columns = {vehicles: whole_numbers(table["cars"])}
    if table["cars_bound"].notna().any() or service_in(finding).name == CAR_POOLS:
        columns[f"Gap ({vehicles.lower()})"] = car_gaps(table)
    if figure(table, "private_cars").any():
        columns["Private cars"] = whole_numbers(table["private_cars"])
    return columns


def distance_columns(table: pd.DataFrame, phrases: Phrases) -> dict[str, list[str]]:
    # In a table this wide, a plain space would put the unit on a line of its own.
    columns = {
        "Distance": [phrases.distance(metres).replace(" ", "\N{NO-BREAK SPACE}") for metres in total_metres(table)]
    }
    if figure(table, "empty_metres").any():
        shares = table["empty_metres"] / table["metres"].clip(lower=1)
        columns["Empty running"] = shares.map("{:.0%}".format).tolist()
    return columns


def refusal_columns(table: pd.DataFrame) -> dict[str, list[str]]:
    """Car pools refuse only those who cannot drive."""
    columns = {}
    if "served_share" in table and (table["served_share"] < 1).any():
        columns["Trips served"] = table["served_share"].map(_share).tolist()
    if (not_carried := table.get("not_carried", table["unserved"])).any():
        columns["Not carried"] = whole_numbers(not_carried)
    return columns


def own_settings_text(finding: Finding) -> str:
    """A sentence, with a space after it, on the service's settings that differ from the usual ones."""
    settings = finding.summary.get("settings", {})
    changed = [
        f"{control.label}: {value_text(control, settings[control.name])}"
        for control in service_in(finding).controls
        if control.name in settings and control.name not in AXES
    ]
    return f"{'; '.join(changed)}. " if changed else ""
