"""The options of both kinds of plan. Each is a keyword argument, a flag and a control in the app."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from workbench.core.controls import Control, checked_number
from workbench.core.errors import InputError
from workbench.core.figures import Figures
from workbench.services.pool_cars.reading.cells import amounts

POOL_CARS, TITLE = "pool-cars", "Pool cars"
FLEET, RIDES = "fleet", "rides"
MODE_TITLES = {FLEET: "Which cars, where", RIDES: "Borrowers who give rides"}
KINDS = {FLEET: POOL_CARS, RIDES: "pool-car-rides"}
RESULT_TABLES = {
    FLEET: ("zones", "purchases", "bookings", "relocations", "curve", "budgets", "left_out"),
    RIDES: ("zones", "bookings", "rides", "relocations", "fresh_days", "left_out"),
}
"""Of the findings."""
TABLES = {FLEET: ("zones", "bookings", "car_types"), RIDES: ("zones", "bookings", "rides")}
DEFAULT_TIME_LIMIT = 30
MOST_BUDGET, MOST_BUDGETS = 10**12, 20


def _money(name: str, label: str, hint: str, default: float) -> Control:
    return Control(name, label, hint, advanced=True, default=default)


def _spread(name: str, label: str, hint: str, default: float) -> Control:
    return Control(name, label, hint, float, range(0, 101, 5), "%", advanced=True, default=default, limits=(0, 100))


_RELOCATION = _money(
    "relocation_cost", "Cost of moving a car, an hour", "The cost of an hour spent moving a car, in either mode", 8
)
SETTINGS = {
    FLEET: (
        Control("budget", "Budget", "The most to spend on buying cars", unset="no limit", limits=(0, MOST_BUDGET)),
        Control(
            "budgets",
            "Budgets to compare",
            "Such as 200000, 400000",
            str,
            default="",
            help="Also plan with each of these budgets, such as 200000,400000.",
        ),
        Control("co2_cap_kg", "CO₂ a day (kg)", "The most kg of CO2 a day", unset="no cap", limits=(0, 10**9)),
        Control(
            "space_cost_a_day",
            "Cost of a space a day",
            "The rent of a parking space for a day, where a zone gives none",
            default=0,
        ),
        _money("value_an_hour", "Value of an hour", "What an hour is worth, for bookings with no value", 15),
        Control(
            "first_come_first_served",
            "First come, first served",
            "Refuse no one while a car is free",
            bool,
            default=False,
        ),
        Control(
            "repeating_day",
            "Cars return for the next day",
            "Each zone ends with the cars it began with",
            bool,
            default=True,
        ),
        Control(
            "parking_limits", "Keep to parking spaces", "Keep to each zone's spaces", bool, advanced=True, default=True
        ),
        Control(
            "ownership_years",
            "Years of ownership",
            "A car's price is spread over these; 0 leaves it out",
            float,
            range(16),
            advanced=True,
            default=6,
            limits=(0, 100),
        ),
        _RELOCATION,
        Control(
            "step_min",
            "Round bookings to",
            "Bookings are rounded out to this",
            int,
            (5, 10, 15, 30, 60),
            "min",
            advanced=True,
            default=30,
            limits=(5, 240),
        ),
        Control(
            "curve", "Show the cost of less CO₂", "Also plan under tighter CO2 caps", bool, advanced=True, default=True
        ),
    ),
    RIDES: (
        Control(
            "cars",
            "Cars",
            "The most cars in the pool",
            int,
            [*range(1, 41), 50, 75, 100],
            default=20,
            limits=(1, 10_000),
        ),
        Control(
            "pay_for",
            "Pay drivers for",
            "The hours of their rides, or all that they offered",
            str,
            ("rides", "offered"),
            words=("The hours of their rides", "All the hours that they offer"),
            default="rides",
        ),
        _money("rent", "Rent an hour", "What a borrower pays for an hour", 8),
        _money("fare", "Fare an hour", "What a rider pays for an hour", 20),
        _money("pay", "Pay an hour", "What a driver earns for an hour", 16),
        _money("upkeep", "Upkeep an hour", "The cost of an hour on loan", 1),
        _money("idle_cost", "Cost of an idle hour", "The cost of an hour standing idle", 1),
        _RELOCATION,
        _money("waiting_cost", "Cost of a minute's lateness", "The penalty for a minute past a promised pickup", 0.1),
        _money("overtime_cost", "Cost of a minute's overtime", "The penalty for a minute past a driver's offer", 0.1),
        _spread("leg_spread_pct", "Each drive's time varies by", "How much each leg's time varies", 45),
        _spread("day_spread_pct", "A day's traffic varies by", "How much a whole day's times vary", 0),
        Control(
            "scenarios",
            "Random days to plan for",
            "Random days to plan for",
            int,
            (50, 100, 200, 500, 1000),
            advanced=True,
            default=500,
            limits=(1, 5000),
        ),
        Control(
            "method",
            "How to search",
            "How routes are chosen",
            str,
            ("auto", "l-shaped", "benders", "direct"),
            words=("Automatic (best)", "L-shaped (for research)", "Benders (for research)", "One model (for research)"),
            advanced=True,
            default="auto",
        ),
    ),
}


def checked_options(mode: str, given: Mapping[str, Any]) -> Figures:
    """Return every option of the mode."""
    if not isinstance(mode, str) or mode not in SETTINGS:
        raise InputError(f"The mode must be {' or '.join(map(repr, SETTINGS))}, not {mode!r}.")
    own = {control.name: control for control in SETTINGS[mode]}
    if unknown := sorted(given.keys() - own.keys()):
        raise InputError(f"The mode {mode!r} has no option {unknown[0]}. Change the mode, or use: {', '.join(own)}.")
    if isinstance(budgets := given.get("budgets"), Iterable) and not isinstance(budgets, str):
        given = {**given, "budgets": "; ".join(f"{_checked_budget(budget):.2f}" for budget in budgets)}
    checked = Figures(**{name: control.checked(given.get(name, control.default)) for name, control in own.items()})
    budgets_in(checked.get("budgets", ""))
    return checked


def budgets_in(text: str) -> list[float]:
    """Read "200000,400000" or "$200,000; $400,000". A comma before just three digits marks thousands."""
    parts = [part.strip() for part in re.split(r";|,(?!\d{3}(?!\d))|(?<=\d)\s+(?=\d{4}|\d+,)", text) if part.strip()]
    values = amounts(pd.Series(parts, dtype=str), large=True)
    if values.isna().any() or (values > MOST_BUDGET).any():
        raise InputError(
            f"The budgets to compare, {text!r}, are not a list of amounts. Write them like 200000, 400000."
        )
    budgets = sorted({_checked_budget(value) for value in values})
    if len(budgets) > MOST_BUDGETS:
        raise InputError(f"There are {len(budgets)} budgets to compare. Give at most {MOST_BUDGETS}.")
    return budgets


def _checked_budget(value: object) -> float:
    return checked_number(value, "A budget to compare", 0, MOST_BUDGET)
