"""The safety net for car pools: new seats for those whom a cancellation or a changed departure strands."""

import math
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.core.controls import Control, checked_number
from workbench.core.optimise.progress import Progress
from workbench.core.peoples_rules import rules_not_kept
from workbench.core.plan import Plan, checked_car_pools
from workbench.core.routing.windows import DIRECTIONS
from workbench.core.verify import require
from workbench.core.words import counted, named
from workbench.services.matching.near_matches import near_matches
from workbench.services.matching.options import MatchingOptions
from workbench.services.matching.safety_net.disruption import KEPT_RULES, Disruption, News, disrupted
from workbench.services.matching.safety_net.notices import notices
from workbench.services.matching.safety_net.reseating import open_cars, seat_stranded
from workbench.services.matching.tables import visits_of
from workbench.services.matching.verify import match_faults
from workbench.services.running import Run, run_service
from workbench.study.finding import Finding, QuestionSummary, basis
from workbench.study.questions.changes import departures_in, news_of, people_in
from workbench.study.questions.explanation import Explanation, Phrases, whole_numbers
from workbench.study.questions.question import AskedOf, Question, TextControl

TIME_LIMIT = 30
JOURNEYS = {"inbound": "to work", "outbound": "home"}


class ReseatSummary(QuestionSummary):
    """The summary of `reseat`."""

    stranded: int
    """The trips that lose their seat: those `reseated`, and those that need `taxis`."""
    reseated: int
    taxis: int
    others_moved: int
    """Other people's trips whose times move."""
    moved_seconds: int
    most_moved_seconds: int
    cancelled: int
    departures: int
    walk_metres: float
    transfers: int
    unfinished: bool
    """Whether the time limit or Stop cut the search short."""
    rules_not_kept: str
    """A caution about people's rules that the new rides may break, or nothing."""


def reseat(
    plan: Plan,
    *,
    cancelled: Iterable[str] = (),
    departures: Mapping[str, str] | None = None,
    now: str | None = None,
    detour_pct: float | None = None,
    walk_metres: float = MatchingOptions.walk_metres,
    transfers: int = MatchingOptions.transfers,
    time_limit: float = TIME_LIMIT,
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Finding[ReseatSummary]:
    """Find seats for stranded riders with the least change to others, and name those who need a taxi.

    Parameters
    ----------
    plan
        The plan of car pools that people were given.
    cancelled
        The ids or names of those who make no trip after `now`.
    departures
        New times of leaving work, by id or name, such as `{"Ada": "18:30"}`.
    now
        A time such as "14:00". What is planned before it has happened. By default the day has not begun.
    detour_pct
        A longer detour limit than the plan's, for today, in percent.
    walk_metres
        The longest walk to or from a new car.
    transfers
        The most changes of car in a new ride.
    time_limit
        Seconds for the search.
    progress
        Called with a `Progress` as the search goes on.
    stop
        Set it to end early, and keep the seats found so far.

    Returns
    -------
    Finding
        Its `table` has a row a direction, and `people` what to tell each person.

    Raises
    ------
    InputError
        If the plan is not of car pools, nothing changes, a person is not in the plan, or a time is impossible.
    """
    news = news_of(checked_car_pools(plan), cancelled, {} if departures is None else departures, now)
    if detour_pct is not None:
        longer = checked_number(detour_pct, "Today's detour in percent", math.floor(plan.rules.detour_pct), 1000)
        plan = replace(plan, rules=replace(plan.rules, detour_pct=max(longer, plan.rules.detour_pct)))
    options = MatchingOptions(walk_metres=walk_metres, transfers=transfers)
    return run_service(
        lambda run: _finding(plan, news, options, run), plan.problem.direct, time_limit, 0, progress, stop
    )


def _finding(plan: Plan, news: News, options: MatchingOptions, run: Run) -> Finding[ReseatSummary]:
    run.say("Looking for seats")
    disruption = disrupted(plan, news, options)
    day, seekers = disruption.day, disruption.seekers
    seat_stranded(disruption, run.budget)
    require(match_faults(disruption.problem, visits_of(day), plan.rules, options, set(seekers)))
    unfinished = run.budget.spent
    near = {
        rider: list(near_matches(day, rider, open_cars(day, rider)))
        for rider in seekers
        if not (rider in day.itineraries or run.budget.spent)
    }
    people, moves = notices(disruption, near), _moves_of_others(disruption, news)
    table = pd.DataFrame([_row(people, direction, moves[n]) for n, direction in enumerate(DIRECTIONS)])
    summary = ReseatSummary(
        **basis(plan.problem, plan.rules, plan),
        **{name: int(table[name].sum()) for name in table.columns[1:]},
        most_moved_seconds=int(np.concatenate(moves).max(initial=0)),
        cancelled=len(news.cancelled),
        departures=len(news.departures),
        walk_metres=options.walk_metres,
        transfers=options.transfers,
        unfinished=unfinished,
        rules_not_kept="".join(rules_not_kept(plan.problem.commuters.table, KEPT_RULES, "The safety net does")),
    )
    return Finding("reseat", summary, table, people)


def _moves_of_others(disruption: Disruption, news: News) -> list[np.ndarray]:
    """For each direction, a row a trip: the seconds by which its setting off and its arrival move."""
    day, count = disruption.day, len(disruption.problem.commuters)
    trips = np.setdiff1d(list(day.itineraries), [*disruption.seekers, *(each + count for each in news.departures)])
    moves = [np.subtract(day.door_times(trip), disruption.planned.door_times(trip)) for trip in trips.tolist()]
    return [np.abs(np.reshape(moves, (-1, 2)))[trips // count == outbound] for outbound in (0, 1)]


def _row(people: pd.DataFrame, direction: str, moves: np.ndarray) -> dict[str, object]:
    outcomes = people.loc[people["direction"] == direction, "outcome"]
    reseated, taxis = (int((outcomes == outcome).sum()) for outcome in ("reseated", "taxi"))
    return {
        "direction": direction,
        "stranded": reseated + taxis,
        "reseated": reseated,
        "taxis": taxis,
        "others_moved": int(moves.any(axis=1).sum()),
        "moved_seconds": int(moves.sum()),
    }


def _explain(finding: Finding[ReseatSummary], phrases: Phrases) -> Explanation:
    summary, table = finding.summary, finding.table
    lead = "Nobody loses a seat."
    if summary.stranded:
        lead = (
            f"{counted(summary.stranded, 'trip loses its', 'trips lose their')} seat. Other cars can take "
            f"{summary.reseated:,}, and {counted(summary.taxis, 'needs', 'need')} a taxi."
        )
    if summary.others_moved:
        most = math.ceil(summary.most_moved_seconds / 60)
        lead += f" Times move on {counted(summary.others_moved, 'other trip')}, by up to {most} min."
    else:
        lead += " Nobody else's times move."
    if summary.unfinished:
        lead += " The time limit or Stop cut the search short, so more seats may be free."
    if not_kept := summary.get("rules_not_kept"):
        lead += f" {not_kept}"
    columns = {
        "Trips": ["To work", "Home"],
        "Lose their seat": whole_numbers(table["stranded"]),
        "Go in other cars": whole_numbers(table["reseated"]),
        "Need a taxi": whole_numbers(table["taxis"]),
        "Others retimed": whole_numbers(table["others_moved"]),
    }
    note = (
        f"{counted(summary.cancelled, 'cancellation')} and {counted(summary.departures, 'changed departure')}. "
        f"Everyone else keeps their car, with a detour of at most {summary.rules['detour_pct']:g}%. "
        f"A new ride may have walks of {summary.walk_metres:g} m (estimated from straight lines) "
        f"and up to {counted(summary.transfers, 'transfer')}."
    )
    return Explanation(lead=lead, columns=columns, note=note)


def _notices(finding: Finding[ReseatSummary]) -> Iterator[str]:
    for row in finding.people.itertuples():
        yield f"{named(row.name, row.commuter)}, {JOURNEYS[row.direction]}: {row.change}"


QUESTION = Question(
    kind="reseat",
    title="Safety net",
    prompt="A driver cancels, or someone leaves work at another time. Who goes with whom?",
    heading="When plans change on the day",
    asked_of=AskedOf.SAVED_CAR_POOLS,
    function=reseat,
    controls=(
        TextControl(
            "cancelled",
            "Who cancels",
            "name or id; name or id",
            help="Who cancels, by id or name. Repeatable.",
            flag="--cancel",
            read=people_in,
            metavar="WHO",
            repeatable=True,
        ),
        TextControl(
            "departures",
            "Who leaves at another time",
            "name or id = 18:30; ...",
            help="A changed departure. Repeatable.",
            flag="--leaves",
            read=departures_in,
            metavar="WHO=TIME",
            repeatable=True,
        ),
        TextControl(
            "now",
            "Time now",
            "before anyone sets off",
            help="What is planned before this time has happened.",
            read=str,
            metavar="TIME",
        ),
        Control(
            "detour_pct",
            "Detour allowed today (%)",
            "Today's detour limit, in percent",
            unset="the plan's",
            flag="--detour",
        ),
        Control("walk_metres", "Longest walk (m)", "Longest walk to or from a new car"),
        Control("transfers", "Most changes of car", "Most changes of car in a new ride", int),
    ),
    explain=_explain,
    notices=_notices,
)
