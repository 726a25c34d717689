"""A scheme of crews in plain words, for the terminal, the app and the report."""

from collections.abc import Callable

import pandas as pd

from workbench.core.keeping_words import kept_in_words
from workbench.core.peoples_rules import (
    DOOR_TO_DOOR,
    RULE_COLUMNS,
    cost_in_words,
    rules_in_words,
    rules_not_kept,
    stated_rules,
)
from workbench.core.words import counted
from workbench.study.crews.scheme import CrewsSummary
from workbench.study.crews.stability import DAILY, STABILITY
from workbench.study.factors import Factors
from workbench.study.finding import Finding, baseline_of, knows_modes
from workbench.study.impacts import parking_spaces
from workbench.study.outlook import outlook
from workbench.study.questions.explanation import settings_text
from workbench.trips.judging.account import is_account
from workbench.views.text import wording
from workbench.views.text.headlines import NO_MODES, left_as_they_are

Scheme = Finding[CrewsSummary]
THIS_SCHEME = "this scheme"
ABOUT_ONE_DAY = ("The day planned is", "People come in on different days")
LOOSE = (
    "That bound would hold even if everyone were matched afresh each day, so it is loose: "
    "the best possible crews probably need more."
)
BEST_FOUND = (
    '"Proved" means that no such scheme needs fewer. "Best found" comes from a search that may have missed better: '
    "the searches for the other rows are short."
)


def unit(scheme: Scheme) -> str:
    return "car" if len(scheme.plans) == 1 else "car-day"


def period(scheme: Scheme) -> str:
    return "a day" if len(scheme.plans) == 1 else f"over {len(scheme.plans)} days"


def headline(scheme: Scheme) -> str:
    summary = scheme.summary
    if not summary.crews:
        return f"No crew of up to {summary.crew_size} was found that could share a car within the rules."
    today = "today's " if knows_modes(scheme) else ""
    return (
        f"{summary.people:,} people need "
        f"{counted(summary.car_days, unit(scheme))} {period(scheme)} instead of {today}{summary.today_car_days:,}, "
        f"with {counted(summary.crews, 'crew')} of up to {summary.crew_size}."
    )


def under_headline(scheme: Scheme, factors: Factors) -> list[str]:
    summary = scheme.summary
    lines = [
        f"{summary.people_in_crews:,} of the {summary.people:,} are in a crew. "
        "A crew shares cars only within itself, and every passenger has a ride home."
    ]
    if (ceiling := summary.today_car_days - summary.car_days) > 0:
        realistic = min(ceiling, sum(outlook(plan, factors.take_up_pct).realistic for plan in scheme.plans))
        lines.append(
            f"Ceiling, if everyone takes part: {counted(ceiling, unit(scheme))} saved. "
            f"Realistic, if {factors.take_up_pct:g}% do: about {realistic:,} "
            "(estimated by matching random draws day by day, so probably too high for fixed crews)."
        )
    others = left_as_they_are(summary.other_modes or {}) if knows_modes(scheme) else NO_MODES
    if "car_days_without_rules" in summary:
        without, proved = summary.car_days_without_rules, summary.rules_cost_proved
        lines.append(f"People's rules cost {cost_in_words(summary.car_days, without, unit(scheme), proved=proved)}.")
    return [*lines, others] if others else lines


def cards(scheme: Scheme, units: str, factors: Factors) -> list[wording.Figure]:
    summary, over = scheme.summary, period(scheme)

    def figure(label: str, before: int, after: int, show: Callable[[float], str], source: str = "") -> wording.Figure:
        change = wording.change(before, after)
        return wording.Figure(label, baseline_of(scheme), show(before), show(after), change, source)

    spaces_before, spaces = map(max, zip(*map(parking_spaces, scheme.plans), strict=True))
    metres = summary.today_metres, summary.metres
    return [
        figure(f"{unit(scheme).capitalize()}s", summary.today_car_days, summary.car_days, "{:,}".format),
        figure("Parking spaces at the peak", spaces_before, spaces, "{:,}".format),
        figure(f"Distance {over}", *metres, lambda value: wording.distance(value, units)),
        figure(f"CO₂ {over}", *metres, lambda value: wording.mass(factors.co2_kg(value)), factors.co2_source),
        figure(f"Driving costs {over}", *metres, lambda value: _cost(value, factors), factors.cost_source),
    ]


def _cost(metres: float, factors: Factors) -> str:
    return wording.money(factors.cost_per_km * metres / 1000, factors)


def proof(scheme: Scheme) -> str:
    summary = scheme.summary
    kept = kept_in_words(summary, summary.car_days, summary.car_days_bound, unit(scheme))
    # A kept scheme is not the best found, and what a fresh start could save already tells the bound.
    return " ".join(kept) if kept else _proof_of_search(scheme)


def _proof_of_search(scheme: Scheme) -> str:
    summary, cars = scheme.summary, f"{unit(scheme)}s"
    crews = f"crews of up to {summary.crew_size}"
    if summary.status == "optimal":
        return f"Proved optimal: no {crews} need fewer {cars}, or drive less with as few."
    if summary.status == "cars_optimal":
        return f"Proved: no {crews} need fewer {cars}. The distance is the best found."
    gap = summary.car_days - summary.car_days_bound
    text = f"This is the best found. No {crews} can need fewer than {summary.car_days_bound:,} {cars}, {gap:,} fewer."
    is_daily = summary.car_days_bound <= sum(plan.summary.cars_bound or 0 for plan in scheme.plans)
    return f"{text} {LOOSE}" if is_daily else text


def cautions(scheme: Scheme) -> list[str]:
    """What a reader must know before quoting the figures."""
    summary = scheme.summary
    no_seat = counted(len({who for plan in scheme.plans for who in plan.unserved["commuter"]}), "person", "people")
    candidates = (
        (summary.estimate, wording.ESTIMATE),
        (summary.left_out, wording.left_out(summary.left_out)),
        (
            summary.not_carried_days,
            f"The figures leave out {counted(summary.not_carried_days, 'commute')} of {no_seat} "
            "who cannot drive and for whom no seat was found.",
        ),
        (summary.stopped, wording.STOPPED),
    )
    not_kept = rules_not_kept(_everyone(scheme), (*RULE_COLUMNS, *DOOR_TO_DOOR), "Crews do")
    return [*(sentence for applies, sentence in candidates if applies), *not_kept]


def _everyone(scheme: Scheme) -> pd.DataFrame:
    return pd.concat([plan.problem.commuters.table for plan in scheme.plans]).drop_duplicates("id")


def not_carried(scheme: Scheme) -> list[str]:
    """Who has no seat, and on which days. These lines are for the planner's screen only."""
    days_of: dict[str, list[str]] = {}
    for day, plan in zip(scheme.table["day"], scheme.plans, strict=True):
        for who, _ in wording.unserved_reasons(plan):
            days_of.setdefault(who, []).append(day)
    lines = [f"No seat for {who}: {', '.join(days)}." for who, days in days_of.items()]
    if (more := len(lines) - wording.MOST_NAMED) > 0:
        return [*lines[: wording.MOST_NAMED], f"And {more:,} more, named in crews.json."]
    return lines


def stability_rows(scheme: Scheme) -> list[tuple[str, int, str]]:
    """Return the label, the car-days and how sure they are, from no sharing to daily re-matching."""
    summary = scheme.summary
    rows = [("Everyone drives alone", summary.alone_car_days, "")]
    if knows_modes(scheme):
        rows.append(("Today", summary.today_car_days, ""))
    for row in scheme.tables[STABILITY].itertuples():
        label = "Matched afresh each day" if row.crew_size == DAILY else f"Crews of up to {row.crew_size}"
        sure = "proved" if row.proved else "best found"
        if (row.crew_size, row.car_days) == (summary.crew_size, summary.car_days):
            sure += f"; {THIS_SCHEME}"
        if more := row.not_carried_days - summary.not_carried_days:
            sure += f"; {abs(more):,} {'more' if more > 0 else 'fewer'} commutes with no seat"
        rows.append((label, row.car_days, sure))
    return rows


def stability_lead(scheme: Scheme) -> str:
    summary, daily = scheme.summary, scheme.tables[STABILITY].iloc[-1]
    if daily["not_carried_days"] != summary.not_carried_days:
        return "Larger groups can carry more of those who cannot drive, so these figures are not for the same people."
    price, possible = summary.car_days - daily["car_days"], summary.today_car_days - daily["car_days"]
    if not price:
        return f"Matching everyone afresh each day was not found to save any more {unit(scheme)}s than these crews."
    at_least, at_most = ("", "") if daily["proved"] else ("at least ", "at most ")
    text = f"Matching everyone afresh each day would save {at_least}{counted(price, f'more {unit(scheme)}')}"
    text += ", but companions would keep changing."
    if possible > price:
        text += f" These crews keep {at_most}{1 - price / possible:.0%} of its saving."
    return text


def notes(scheme: Scheme) -> list[str]:
    """What was assumed while reading, without the account of the columns and the notes on choosing one day."""
    every = dict.fromkeys(note for plan in scheme.plans for note in plan.problem.commuters.notes)
    return [note for note in every if not is_account(note) and not note.startswith(ABOUT_ONE_DAY)]


def peoples_rules(scheme: Scheme) -> list[tuple[str, str]]:
    """A row of assumptions, if anyone has a rule of their own."""
    stated = stated_rules(_everyone(scheme))
    return [("People's rules", rules_in_words(stated))] if stated else []


def assumed(scheme: Scheme) -> str:
    summary = scheme.summary
    own = "".join(f" {label}: {text}." for label, text in peoples_rules(scheme))
    return (
        f"{counted(summary.people, 'person', 'people')} from {summary.source}; "
        f"{counted(summary.left_out, 'row')} left out. Everyone is assumed to take part. "
        f"Rules: {settings_text(summary.rules)}.{own} Travel times: {summary.travel_times}."
    )
