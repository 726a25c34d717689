"""A plan of any service in plain words."""

from dataclasses import replace

from workbench.core.commuters import COARSE_PRECISIONS, Commuters
from workbench.core.peoples_rules import MATCHING_COLUMNS, RULE_COLUMNS, rules_in_words, rules_not_kept, stated_rules
from workbench.core.plan import Plan, people_not_carried
from workbench.core.summary import VehicleSummary
from workbench.core.words import counted, further_rule_assumptions
from workbench.services.registry import service_of
from workbench.services.service import Account
from workbench.study.impacts import all_metres
from workbench.views.text import wording
from workbench.views.text.wording import distance


def account_of(plan: Plan, units: str) -> Account:
    service, summary, commuters = service_of(plan), plan.summary, plan.problem.commuters
    own = service.describe(plan, lambda metres: distance(metres, units))
    who = "Requests" if commuters.one_way else "Commuters"
    stated = stated_rules(commuters.table, RULE_COLUMNS | MATCHING_COLUMNS)
    kept = {kind: count for kind, count in stated.items() if kind in service.peoples_rules}
    assumptions = [
        (who, f"{summary.commuters:,} from {commuters.source}; {summary.left_out:,} left out"),
        *_participation(plan, own),
        *own.assumptions,
        *([("People's rules", rules_in_words(kept))] if kept else []),
        *further_rule_assumptions(plan.rules, service.rules),
        *wording.data_assumptions(plan),
    ]
    figures, cautions = own.figures, own.cautions
    if isinstance(summary, VehicleSummary):
        figures = [*_figures(summary, commuters.trip_count, units), *figures]
        cautions = [*cautions, *_more_distance(plan, units), *_service_cautions(plan)]
    elif commuters.has_modes:
        cautions = [*cautions, *_more_distance(plan, units)]
    cautions = [*cautions, *rules_not_kept(commuters.table, service.peoples_rules, "This service does")]
    proof = " ".join(filter(None, (own.proof, _coarse_places(commuters))))
    cautions = [*cautions, *wording.cautions(plan)]
    return replace(own, proof=proof, figures=figures, assumptions=assumptions, cautions=cautions)


def _participation(plan: Plan, own: Account) -> list[tuple[str, str]]:
    if not plan.problem.commuters.has_modes:
        return list(own.participation)
    today = (
        "the comparison is with the cars that those planned for use today, by the fastest way and at their wanted "
        "hours; a shared car counts once, with no detour; extra minutes are against driving alone"
    )
    return [("Today", today) if label == "Driving alone" else (label, text) for label, text in own.participation]


def _coarse_places(commuters: Commuters) -> str:
    """What is proved holds for the points that were planned, which may not be where people live."""
    table, parts = commuters.table, []
    for end, places in (("home", "homes"), ("work", "workplaces")):
        if count := int(table[f"{end}_precision"].isin(COARSE_PRECISIONS).sum()):
            parts.append(f"{count:,} of {len(table):,} {places}")
    if not parts:
        return ""
    return f"This holds only for coarse locations: the middle of a street or postcode stands for {' and '.join(parts)}."


def _figures(summary: VehicleSummary, trips: int, units: str) -> list[tuple[str, str]]:
    served = round(summary.served_share * trips)
    empty = f"{summary.empty_metres / max(summary.metres, 1):.0%} of {distance(summary.metres, units)}"
    return [
        ("Trips served", f"{served:,} of {trips:,} ({summary.served_share:.1%})"),
        ("Vehicles used", f"{summary.cars:,}"),
        ("Trips for each vehicle", f"{served / max(summary.cars, 1):.1f}"),
        *([("Driven empty", empty)] if summary.empty_metres else []),
    ]


def _more_distance(plan: Plan, units: str) -> list[str]:
    more = all_metres(plan) - plan.summary.today_metres
    before = "today" if plan.problem.commuters.has_modes else "with everyone driving alone"
    return [f"Distance goes up: {distance(more, units)} a day more than {before}."] if more > 0 else []


def _service_cautions(plan: Plan) -> list[str]:
    cautions = []
    driving = len(plan.unserved) - len(people_not_carried(plan))
    if driving and plan.problem.commuters.one_way:
        cautions.append(f"The figures count {counted(driving, 'refused request')} as driven alone.")
    elif driving:
        people = counted(driving, "commuter")
        cautions.append(f"The figures count a car for {people} not served both ways, and those trips as driven alone.")
    return cautions
