"""Car pools as a service: their controls, and their plans in plain words."""

import math

from workbench.carpool.solve import METHODS, checked_settings, plan_carpools
from workbench.core.controls import RULES_PANEL, RUN_PANEL, Control
from workbench.core.keeping_words import kept_in_words
from workbench.core.peoples_rules import DOOR_TO_DOOR, RULE_COLUMNS, cost_in_words
from workbench.core.plan import CAR_POOLS, Plan
from workbench.core.rules import MOST_PEOPLE_A_ROUTE, RULE_CONTROLS
from workbench.core.summary import CarPoolSummary
from workbench.core.verify_people import people_faults
from workbench.core.words import counted, limit_assumptions, stop_assumption
from workbench.services.service import Account, Distance, Service, ServiceWords

CLUSTER_SIZE = Control(
    "cluster_size",
    "Neighbourhood (N)",
    "How many homes may share with each other",
    int,
    steps=(25, 50, 100, 200, 400, 800, 1600, None),
    unit="homes",
    unset="everyone together",
    help="Neighbourhood size N.",
    panel=RULES_PANEL,
)
METHOD = Control(
    "method",
    "How to search",
    "",
    str,
    steps=tuple(METHODS),
    words=("Automatic (best)", "Try every route", "Branch and price (for research)", "Root heuristic (for research)"),
    advanced=True,
    help=f"One of {', '.join(METHODS)}.",
    panel=RUN_PANEL,
)


def describe(plan: Plan[CarPoolSummary], distance: Distance) -> Account:
    rules, size, roles = plan.rules, plan.settings.get("cluster_size"), _roles(plan)
    car = "to have a car unless their role is to ride" if "Roles" in roles else "to have a car"
    reuse = f"a freed seat may be taken again, by up to {MOST_PEOPLE_A_ROUTE} people along a route"
    apart = plan.summary.neighbourhoods > 1
    return Account(
        headline=_headline(plan),
        proof=" ".join([_proof(plan), *kept_in_words(plan.summary, plan.summary.cars, plan.summary.cars_bound, "car")]),
        figures=_cost_of_rules(plan.summary),
        cautions=_rules_not_kept(plan),
        participation=[
            ("Taking part", f"everyone is assumed to take part, {car}, and to travel on the same day"),
            *roles.items(),
            (
                "Driving alone",
                "the comparison is with everyone driving alone by the fastest way, at their wanted hours",
            ),
        ],
        assumptions=[
            *limit_assumptions(rules),
            ("Seats (K)", f"{rules.seats}, driver included"),
            ("Reusing seats", reuse if rules.reuse_seats else "no: each seat is taken once along a route"),
            ("Neighbourhoods (N)", f"up to {size:,} homes each" if apart else "everyone together"),
            stop_assumption(rules),
        ],
    )


def _cost_of_rules(summary: CarPoolSummary) -> list[tuple[str, str]]:
    if "cars_without_rules" not in summary:
        return []
    cost = cost_in_words(summary.cars, summary.cars_without_rules, "car", proved=summary.rules_cost_proved)
    return [("Cost of people's rules", cost)]


def _rules_not_kept(plan: Plan[CarPoolSummary]) -> list[str]:
    cautions = []
    if people_faults(plan.problem, plan.stops, plan.rules):
        cautions.append("This plan was made without some of people's own rules, and breaks them. Plan again.")
    if parted := plan.summary.get("groups_parted"):
        cautions.append(f"No car was found for {counted(parted, 'group')} who should travel together.")
    return cautions


def _headline(plan: Plan) -> str:
    people, cars = plan.summary.commuters, plan.summary.cars
    commuters = counted(people, "commuter")
    if plan.problem.commuters.has_modes:
        today = plan.summary.cars_today
        if cars >= today:
            return f"Under these rules no car is saved: {commuters} in {counted(cars, 'car')}, against {today:,} today."
        return f"{commuters} can travel in {counted(cars, 'car')}: {today - cars:,} fewer than today."
    if cars == people:
        return f"Under these rules no car is saved: {commuters} in {counted(cars, 'car')}."
    return f"{commuters} can travel in {counted(cars, 'car')}: {people - cars:,} fewer than driving alone."


def _proof(plan: Plan[CarPoolSummary]) -> str:
    """Say how good the plan is proved to be."""
    summary = plan.summary
    if summary.neighbourhoods > 1:
        scope = " and for those carried" if summary.unserved else ""
        sentence = _status_in_words(summary.neighbourhood_status, summary.cars, summary.neighbourhood_cars_bound)
        return (
            f"Within these {summary.neighbourhoods} neighbourhoods{scope}, {sentence[0].lower()}{sentence[1:]} "
            "Planning everyone together may need fewer cars."
        )
    sentence = _status_in_words(summary.status, summary.cars, summary.cars_bound)
    if summary.status == "cars_optimal" and summary.metres_bound:
        percent = math.ceil(1000 * (summary.metres - summary.metres_bound) / summary.metres) / 10
        sentence = f"{sentence.removesuffix('.')}, by {percent:g}% at most."
    return f"For those carried, {sentence[0].lower()}{sentence[1:]}" if summary.unserved else sentence


def _status_in_words(status: str, cars: int, bound: int) -> str:
    if status == "optimal":
        return "This plan is proved best: no plan uses fewer cars, and none with this many cars drives less."
    if status == "cars_optimal":
        return "The number of cars is proved to be the lowest possible; the distance might still be shortened."
    return (
        f"Any plan is proved to need at least {counted(bound, 'car')}, "
        f"so this one is within {counted(cars - bound, 'car')} of the best possible."
    )


def _roles(plan: Plan) -> dict[str, str]:
    table, rows = plan.problem.commuters.table, {}
    drives, rides, own = (table["role"] == "drives").sum(), (table["role"] == "rides").sum(), (table["seats"] > 0).sum()
    if drives or rides:
        rows["Roles"] = f"{drives:,} must drive, and {rides:,} cannot"
    if own:
        rows["Own seats"] = f"given for {counted(own, 'car')}; the lower of that number and K applies"
    return rows


CARPOOL = Service(
    name=CAR_POOLS,
    title="Car pools",
    plan=plan_carpools,
    check=checked_settings,
    describe=describe,
    summary_type=CarPoolSummary,
    rules=tuple(rule.name for rule in RULE_CONTROLS),
    peoples_rules=(*RULE_COLUMNS, *DOOR_TO_DOOR),
    controls=(CLUSTER_SIZE, METHOD),
    guarantees_ride_home=True,
    refuses_trips=False,
    words=ServiceWords(vehicle="Car", all_vehicles="Cars", planned="Pooled"),
)
