"""Live matching as the command, the app and the reports know it."""

import pandas as pd

from workbench.core.controls import Control
from workbench.core.peoples_rules import MATCHING_COLUMNS, OWN_STOPS
from workbench.core.plan import Plan
from workbench.core.preferences import TRAITS
from workbench.core.walking import WALK_ESTIMATE
from workbench.core.words import counted, stop_assumption
from workbench.services.matching.options import METHODS, MatchingOptions
from workbench.services.matching.planning import NAME, plan_matches
from workbench.services.matching.summary import MatchingSummary
from workbench.services.service import Account, Distance, Exhibit, Service

REFUSALS = {
    "no driver": "No suitable driver passes at that time",
    "taken": "The cars that pass had left or were taken",
    "unfinished": "The time limit or Stop came first",
}
UNFINISHED_SEARCHES = {
    "unfinished": "The time limit or Stop came before the best share of drivers was found.",
    "direct_only": "The time limit or Stop left only a quick day of direct rides. More time may match more.",
}
CONCESSIONS = {
    "walk": "The rider walks further",
    "later": "The rider travels later",
    "earlier": "The rider travels earlier",
    "ride": "The rider accepts a longer trip",
    "detour": "The driver drives longer",
    "preference": "Someone waives a preference",
}


def describe(plan: Plan[MatchingSummary], distance: Distance) -> Account:
    summary, matches = plan.summary, plan.tables["matches"]
    headline = f"Live matching finds a seat for {summary.matched:,} of {summary.requests:,} requests for a ride"
    figures = [("Drivers and riders", f"{summary.cars:,} and {summary.riders:,}")]
    if summary.matched_share is not None:
        headline += f" ({summary.matched_share:.0%})"
    if summary.success_rate is not None:
        figures.append(("Success rate", f"{summary.success_rate:.1%} of requests or free seats, whichever are fewer"))
    by_transfers = [f"{(matches['transfers'] == transfers).sum():,}" for transfers in range(3)]
    figures.append(("Rides with no, one and two transfers", ", ".join(by_transfers)))
    figures.append(("Rides with a walk", f"{(matches['walk_metres'] > 0).sum():,}"))
    if not plan.problem.commuters.one_way:
        figures.append(("Stranded at work", f"{summary.stranded:,}"))
    cautions = [*_cautions(plan), *_own_stop_cautions(plan, distance)]
    return Account(f"{headline}.", _proof(plan), figures, _assumptions(plan), cautions, _exhibits(plan))


def _proof(plan: Plan[MatchingSummary]) -> str:
    summary = plan.summary
    if plan.settings.method != "exact" or summary.driver_search == "direct_only":
        return "Matched by a heuristic as trips are announced. Nothing is proved: more matches may be possible."
    return (
        f"In {summary.rounds_proved:,} of {summary.rounds:,} rounds of matching, no more riders could be matched at "
        "the meeting points tried, given the rides agreed before. That proves nothing about the day as a whole."
    )


def _cautions(plan: Plan[MatchingSummary]) -> list[str]:
    summary, cautions = plan.summary, []
    if summary.stranded:
        cautions.append(f"No ride home is guaranteed. Carried to work and stranded there: {summary.stranded:,}.")
    if not (summary.cars and summary.riders):
        cautions.append("Matching needs both drivers and riders. Change the share who drive, or the role column.")
    if unfinished := cut_short(plan):
        cautions.append(unfinished)
    return cautions


def cut_short(plan: Plan[MatchingSummary]) -> str:
    if unfinished := plan.summary.refusals["unfinished"]:
        return f"Requests left unmatched when the time limit or Stop came: {unfinished:,}."
    return UNFINISHED_SEARCHES.get(plan.summary.driver_search or "", "")


def _own_stop_cautions(plan: Plan[MatchingSummary], distance: Distance) -> list[str]:
    commuters, cautions = plan.problem.commuters, []
    if (made := plan.tables.get("own_stops")) is not None:
        metres, seconds = made[["added_metres", "added_seconds"]].sum()
        cautions.append(
            f"Drivers' own stops add {distance(metres)} and {seconds / 60:,.0f} "
            "min to this plan. The drives that it is compared with leave them out, so its saving is understated."
        )
    stated = commuters.table.reindex(columns=OWN_STOPS, fill_value="") != ""
    if riding := int(stated[~commuters.can_drive].any(axis=1).sum()):
        cautions.append(f"The own stops of {counted(riding, 'person', 'people')} are not made, as they do not drive.")
    if commuters.one_way and stated["stops_home"].any():
        cautions.append("One-way requests have no trip home, so the stops on the way home are not used.")
    return cautions


def _roles(plan: Plan[MatchingSummary]) -> str:
    given, chosen = plan.settings.driver_pct, plan.summary.driver_pct
    if given is None and chosen is None:
        return "as in the file"
    roles = (
        f"as in the file; of those who could do either, {given if chosen is None else chosen:g}% drive, drawn at random"
    )
    return roles if chosen is None else f"{roles}; of the shares tried, this needs the fewest cars"


def _assumptions(plan: Plan[MatchingSummary]) -> list[tuple[str, str]]:
    given, rules, table = plan.settings, plan.rules, plan.problem.commuters.table
    wait = rules.delta_min if given.wait_min is None else given.wait_min
    stated = any(trait.accepts in table for trait in TRAITS.values())
    return [
        ("Roles", _roles(plan)),
        ("Notice", f"{given.notice_min:g} min before setting off, unless the file says when"),
        ("Time shift (Δ)", f"{rules.delta_min:g} min"),
        ("Detour (R)", f"{rules.detour_pct:g}% from door to door, for drivers and riders"),
        ("Seats (K)", f"{rules.seats}, driver included"),
        stop_assumption(rules),
        ("Waits", f"up to {wait:g} min for the first car, and {given.transfer_wait_min:g} min at a transfer"),
        ("Transfers", f"up to {given.transfers}"),
        ("Walks", f"up to {given.walk_metres:g} m each, {WALK_ESTIMATE}"),
        ("Preferences", "those in the file are all kept" if stated else "none stated"),
    ]


def _exhibits(plan: Plan[MatchingSummary]) -> list[Exhibit]:
    exhibits, refusals = [], plan.summary.refusals
    if rows := [(label, f"{refusals[reason]:,}") for reason, label in REFUSALS.items() if refusals[reason]]:
        lead = "These count as driven alone."
        if refusals["drove"]:
            lead += " Whoever drives to work seeks no ride home."
        exhibits.append(Exhibit("Requests with no match", lead, pd.DataFrame(rows, columns=["Reason", "Requests"])))
    if (near := plan.tables.get("near_matches")) is not None and len(near):
        offers = near.drop_duplicates(["commuter", "direction", "kind"])
        rows = [(label, f"{(offers['kind'] == kind).sum():,}") for kind, label in CONCESSIONS.items()]
        lead = (
            f"One concession would have given a seat to {len(near.drop_duplicates(['commuter', 'direction'])):,} of "
            "the unmatched requests. Each is tried alone, so two may be after the same seat."
        )
        exhibits.append(Exhibit("Near matches", lead, pd.DataFrame(rows, columns=["Concession", "Requests"])))
    return exhibits


MATCHING = Service(
    name=NAME,
    title="Live matching",
    plan=plan_matches,
    check=MatchingOptions,
    tables=("matches", "near_matches", "own_stops"),
    describe=describe,
    cut_short=cut_short,
    summary_type=MatchingSummary,
    older_figures={"driver_pct": None, "driver_search": None},
    rules=("delta_min", "detour_pct", "seats", "stop_seconds", "strict_arrival"),
    peoples_rules=("limits", "preferences", "apart", "lock", *MATCHING_COLUMNS),
    controls=(
        Control(
            "driver_pct",
            "How many offer to drive",
            "Share who drive, of those with no fixed role",
            float,
            [None, *range(0, 101, 5)],
            "%",
            unset="whatever needs the fewest cars",
        ),
        Control(
            "notice_min",
            "Booked ahead by",
            "How long before setting off a trip is announced",
            float,
            (0, 5, 10, 15, 30, 60, 120, 1440),
            "min",
        ),
        Control("walk_metres", "Longest walk", "Longest walk to or from a car", float, range(0, 1501, 100), "m"),
        Control(
            "wait_min", "Longest wait", "Longest wait for the first car", float, range(31), "min", "the time shift"
        ),
        Control("transfers", "Changes of car", "Most changes of car in one trip", int, range(3)),
        Control(
            "transfer_wait_min",
            "Longest wait at a change",
            "Longest wait between cars",
            float,
            range(21),
            "min",
            "",
            True,
        ),
        Control(
            "negotiate", "List those who nearly match", "List near matches, with the concession that each needs", bool
        ),
        Control(
            "method",
            "How to search",
            "The exact model is for small cases",
            str,
            METHODS,
            words=("Quick", "Exact, for small cases"),
            advanced=True,
        ),
    ),
    guarantees_ride_home=False,
)
