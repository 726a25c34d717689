"""On-demand rides in plain words, and their controls."""

from workbench.core.controls import Control
from workbench.core.peoples_rules import DOOR_TO_DOOR
from workbench.core.plan import Plan
from workbench.core.words import stop_assumption
from workbench.services.on_demand.solve import NAME, checked_settings, plan_on_demand
from workbench.services.on_demand.summary import OnDemandSummary
from workbench.services.on_demand.terms import POLICIES, returns_to_base
from workbench.services.on_demand.verify import away_from_base
from workbench.services.service import Account, Distance, Service

POLICY_WORDS = {
    "best": "every vehicle is tried, and the cheapest insertion is taken",
    "fitness": "vehicles are tried in order of fitness, up to a cut-off",
    "direction": "vehicles heading the same way are tried first",
}
FLEETS = [None, *range(1, 21), *range(25, 101, 5), 125, 150, 200, 300, 500, 750, 1000, 1500, 2000, 3000]
CONTROLS = (
    Control("vehicles", "Vehicles", "The size of the fleet", int, FLEETS, unset="found by search"),
    Control(
        "served_pct",
        "Trips to serve",
        "The trips to serve when the fleet's size is not given",
        float,
        [None, 50, 60, 70, 80, 85, 90, 95, 98, 99, 100],
        "%",
        unset="whatever needs the fewest vehicles and cars",
    ),
    Control("seats", "Seats", "Riders in a vehicle", int, [None, *range(1, 11), 12, 16, 20], unset="as in car pools"),
    Control(
        "notice_min", "Booked ahead by", "How long ahead rides are asked for", float, [0, 5, 10, 15, 30, 60, 120], "min"
    ),
    Control(
        "window_min",
        "Leeway in pickup and arrival",
        "The minutes that each may vary, in place of the time shift and the detour",
        float,
        [None, 5, 10, 15, 20, 30],
        "min",
        unset="as for car pools",
        advanced=True,
    ),
    Control(
        "policy",
        "Which vehicle gets a ride",
        "How a vehicle is chosen",
        str,
        POLICIES,
        words=("The one that adds least (best)", "By a quick score (for research)", "One heading that way"),
        advanced=True,
    ),
    Control(
        "favour_sharing",
        "Favour sharing",
        "In a generous fleet, save driving at the price of longer waits and rides",
        bool,
        advanced=True,
    ),
    Control(
        "move_idle",
        "Move idle vehicles",
        "Send idle vehicles to where rides are being asked for and no free vehicle is near",
        bool,
        advanced=True,
    ),
    Control(
        "depots",
        "Where the vehicles are based",
        'Sites or "lat, lon", with semicolons between; blank spreads the vehicles over the area',
        str,
        advanced=True,
    ),
)


def cut_short(plan: Plan[OnDemandSummary]) -> str:
    if undecided := plan.summary.undecided:
        return (
            f"The run ended with {undecided:,} of the requests undecided, and those count as refused. "
            "Let it run for longer."
        )
    if plan.summary.fleet_search == "unfinished":
        return "The time limit or Stop came before the best size of fleet was found."
    return ""


def describe(plan: Plan[OnDemandSummary], distance: Distance) -> Account:
    summary, one_way = plan.summary, plan.problem.commuters.one_way
    trips = plan.problem.commuters.trip_count
    served = f"{round(summary.served_share * trips):,} of {trips:,} {'requests' if one_way else 'trips'}"
    mean, spread = distance(summary.vehicle_metres_mean), distance(summary.vehicle_metres_sd)
    figures = [
        ("Mean wait", f"{summary.mean_wait_seconds / 60:.1f} min"),
        ("Mean ride delay", f"{summary.mean_delay_seconds / 60:z.1f} min"),
        ("Mean ride", f"{summary.mean_ride_ratio:.2f} times the direct drive"),
        ("Shared rides", f"{summary.shared_share:.0%} of those served"),
        ("Seats taken", f"{summary.seat_use:.0%} of {summary.seats}, just after a pickup"),
        ("Distance a vehicle", f"{mean} (standard deviation {spread})"),
        *([("Mean rank chosen", f"{summary.mean_rank:.1f}")] if summary.mean_rank else []),
        *([] if one_way else [("Stranded at work", f"{summary.stranded:,}")]),
    ]
    away = len(away_from_base(plan)) if returns_to_base(one_way, bool(plan.settings.depots.strip())) else 0
    cautions = (
        (
            summary.stranded,
            f"The ride home is not guaranteed: it was refused to {summary.stranded:,} of those brought to work.",
        ),
        (summary.undecided, cut_short(plan)),
        (away, f"The distance leaves out the drive back to base for {away:,} of the vehicles."),
    )
    return Account(
        f"An on-demand fleet of {summary.vehicles:,} serves {served}.",
        _proof(plan),
        figures if summary.cars else (),
        _assumptions(plan),
        [sentence for applies, sentence in cautions if applies],
    )


def _proof(plan: Plan[OnDemandSummary]) -> str:
    if plan.summary.fleet_search is None:
        return "Every promise is kept. This is a simulation: another way of dispatching might serve more."
    if plan.settings.served_pct is None:
        total = "vehicles and cars together, counting a car for everyone who is not served"
        if plan.summary.fleet_search == "unfinished":
            return f"The search ended early, so another fleet may need fewer {total}."
        return f"Of the fleets tried, this one needs the fewest {total}. It was found by search, and is not proved."
    share = f"{plan.settings.served_pct:g}% of the trips"
    reached = 100 * plan.summary.served_share + 1e-9 >= plan.settings.served_pct
    return {
        "found": f"This is the smallest fleet found to serve {share}. It was found by search, and is not proved.",
        "unfinished": (
            f"This fleet serves {share}, but the search ended early, so a smaller one may too."
            if reached
            else f"The search ended early, before it had found a fleet that serves {share}."
        ),
        "out_of_reach": f"No fleet that was tried serves {share}; this one came closest. See the reasons for refusal.",
    }[plan.summary.fleet_search]


def _assumptions(plan: Plan[OnDemandSummary]) -> list[tuple[str, str]]:
    rules, settings, one_way = plan.rules, plan.settings, plan.problem.commuters.one_way
    promise = (
        f"a pickup at most {rules.delta_min:g} min (Δ) after the time asked for, and a ride at most "
        f"{rules.detour_pct:g}% (R) longer than driving alone"
        if settings.window_min is None
        else f"pickup and drop-off each within {settings.window_min:g} min of a direct ride at the time asked for"
    )
    commutes = [
        (
            "To work",
            "people ask to set off early enough for the longest ride allowed; if refused, they drive both ways",
        ),
        ("Stranded at work", "a refused trip home is counted as driven alone, although it would need a taxi"),
    ]
    start = "at the depots given" if settings.depots.strip() else "spread at random over the stopping places"
    idle = "wait where they last stopped"
    if settings.get("move_idle"):
        idle += ", or drive empty to where a ride was just asked for if no free vehicle is near enough"
    ending = "are left where they last stopped" if len(away_from_base(plan)) else "drive back to where they started"
    notice, dispatch = f"{settings.notice_min:g} min before the pickup", POLICY_WORDS[settings.policy]
    if one_way:
        notice += ", unless the file says when"
    if settings.favour_sharing:
        dispatch += ", favouring sharing while half the fleet is free"
    return [
        ("Promise", promise),
        ("Notice", notice),
        *([] if one_way else commutes),
        ("Vehicles", f"{plan.summary.seats} seats for riders; they start {start}"),
        ("Idle vehicles", idle),
        ("End of the day", f"vehicles {ending}"),
        ("Dispatch", dispatch),
        stop_assumption(rules),
    ]


ON_DEMAND = Service(
    name=NAME,
    title="On-demand rides",
    plan=plan_on_demand,
    check=checked_settings,
    tables=("requests",),
    describe=describe,
    cut_short=cut_short,
    summary_type=OnDemandSummary,
    rules=("delta_min", "detour_pct", "stop_seconds"),
    peoples_rules=DOOR_TO_DOOR,
    controls=CONTROLS,
    guarantees_ride_home=False,
    paid_drivers=True,
)
