"""A plan of shuttles in plain words, and what the command line and the app offer."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from workbench.core.controls import Control
from workbench.core.plan import Plan, seats_by_vehicle
from workbench.core.privacy import shown_sites
from workbench.core.rules import RideRules
from workbench.core.walking import WALK_ESTIMATE
from workbench.core.words import counted, seats_in_words
from workbench.services.service import Account, Distance, Exhibit, Service
from workbench.services.shuttle.options import APPROXIMATION, AUTO, DISTANCE, METHODS, OBJECTIVES, ShuttleOptions
from workbench.services.shuttle.permitted import STOPS_FILE
from workbench.services.shuttle.planning import NAME, plan_shuttles
from workbench.services.shuttle.summary import ShuttleSummary

MOST_SITES = 20
SIZES = (4, 8, 16, 50)
"""The seats of a usual car, van, minibus and coach."""
METHOD_WORDS = (
    "Automatic (best)",
    "Pulse pricing (least distance)",
    "Random colouring (least distance)",
    "Approximation (short runs, small shifts)",
)


def describe(plan: Plan[ShuttleSummary], distance: Distance) -> Account:
    summary, runs = plan.summary, plan.tables["runs"]
    if runs.empty:
        return Account("No shuttle runs: nobody can be carried.", "Nothing is proved.", (), _assumptions(plan))
    rides, walks = plan.rides, plan.stops["walk_seconds"]
    aboard = rides["dropoff_seconds"] - rides["pickup_seconds"] - plan.rules.stop_seconds
    carried = counted(summary.commuters - summary.unserved, "commuter")
    figures = [
        ("Runs", f"{summary.runs:,}, for {counted(summary.shifts, 'shift')} to or from work"),
        ("Riders on a run", f"{runs['riders'].mean():.1f} on average, {runs['riders'].max()} at most"),
        ("Runs to work", distance(summary.inbound_metres)),
        ("Runs home", distance(summary.outbound_metres)),
        *([("Between bases", distance(summary.transfer_metres))] if summary.transfer_metres else []),
        ("Longest run", _minutes(summary.longest_run_seconds)),
        ("Time aboard", f"{_minutes(aboard.mean())} on average, {_minutes(aboard.max())} at most"),
        *([("Walks", f"{(walks > 0).sum():,} trips, {_minutes(walks.max())} at most")] if walks.any() else []),
    ]
    headline = f"{counted(summary.cars, 'shuttle')} can carry {carried} in {counted(summary.runs, 'run')}."
    return Account(
        headline, _proof(plan, distance), figures, _assumptions(plan), _cautions(plan), [_sites(plan, distance)]
    )


def _minutes(seconds: float) -> str:
    return f"{seconds / 60:.1f} min"


def _proof(plan: Plan[ShuttleSummary], distance: Distance) -> str:
    summary = plan.summary
    if plan.settings.objective == DISTANCE:
        bound = (summary.inbound_metres_bound or 0) + (summary.outbound_metres_bound or 0)
        gap = math.ceil(1000 * (1 - bound / max(summary.metres, 1))) / 10
        proved = f"no plan drives under {distance(bound)}, so at most {gap:g}% could be saved"
        proved = "the distance is proved to be the least" if summary.status == "optimal" else proved
        return f"For these shifts and stops, {proved}. The number of vehicles is not proved to be the least."
    longest, bound = _minutes(summary.longest_run_seconds), summary.longest_run_seconds_bound or 0
    proved = f"cannot be under {_minutes(bound // 6 * 6)}; here it is {longest}"
    proved = f"of {longest} is proved to be the shortest possible" if bound >= summary.longest_run_seconds else proved
    proof = f"For this fleet and these riders, shifts and stops, the longest run {proved}."
    if factor := summary.guaranteed_factor:
        proof += f" The approximation guarantees a longest run of at most {factor} times the shortest possible."
    return proof


def _assumptions(plan: Plan[ShuttleSummary]) -> list[tuple[str, str]]:
    settings, rules = plan.settings, plan.rules
    depots = sum(bool(depot.strip()) for depot in settings.depots.split(";"))
    fleet = settings.vehicles.strip() or f"{plan.summary.fleet}, as many as a quick plan needs to carry everyone"
    return [
        ("Aim", "the least distance" if settings.objective == DISTANCE else "the shortest longest run of the day"),
        *([] if settings.objective == DISTANCE else [("Fleet", fleet)]),
        *([] if settings.method == AUTO else [("Method", settings.method)]),
        ("Seats", f"{seats_in_words(plan)} riders a run, besides the driver"),
        ("Shifts", f"everyone reaches and leaves work within {rules.delta_min:g} min of their own hours"),
        ("Walking", _walking(plan)),
        *([("Own pickup points", f"used by {counted(own, 'rider')}")] if (own := len(_own_pickups(plan))) else []),
        ("Longest ride", f"{settings.longest_ride_min:g} min aboard" if settings.longest_ride_min else "no limit"),
        (
            "Detour",
            f"at most {rules.detour_pct:g}% longer than driving alone, with any walk"
            if settings.keep_detour
            else "no general limit",
        ),
        ("Stop time", f"{rules.stop_seconds} s a stop, however many board or alight there"),
        ("Runs begin and end", f"at a depot ({depots} given)" if settings.depots.strip() else "at the workplace"),
    ]


def _walking(plan: Plan[ShuttleSummary]) -> str:
    permitted, basis = plan.summary.permitted_stops, plan.summary.walk_basis
    if not (plan.settings.walk_metres or permitted):
        return "none: door to door"
    where = f"a permitted stop ({permitted:,} given)" if permitted else "a stop at a rider's home"
    return f"up to {plan.settings.walk_metres:,g} m to {where}, {basis}; anyone with needs is served at the door"


def _own_pickups(plan: Plan[ShuttleSummary]) -> pd.DataFrame:
    """A row for each rider who boards at their own pickup point."""
    if (named := plan.tables.get("boarding")) is None:
        return pd.DataFrame({"walks": []}, dtype=bool)
    return named[named["own_pickup_point"]].drop_duplicates("commuter")


def _pickup_cautions(plan: Plan[ShuttleSummary]) -> list[str]:
    table, own, cautions = plan.problem.commuters.table, _own_pickups(plan), []
    asked = (table["pickup_point"].iloc[plan.stops["person"].unique()] != "").sum() if "pickup_point" in table else 0
    if asked > len(own):
        cautions.append(
            f"The pickup points of {counted(asked - len(own), 'rider')} are not used, as a name cannot be placed. "
            "Give their coordinates, or a table of stops (on the command line, --stops)."
        )
    if far := int((~own["walks"]).sum()):
        cautions.append(
            f"For {counted(far, 'rider')}, their own pickup point is beyond the longest walk. "
            "The time and any driving to get there are not counted."
        )
    return cautions


def _cautions(plan: Plan[ShuttleSummary]) -> list[str]:
    settings, summary = plan.settings, plan.summary
    fleet_given, cautions = settings.objective != DISTANCE and settings.vehicles.strip(), _pickup_cautions(plan)
    if settings.vehicles.strip() and not fleet_given:
        cautions.append("The fleet that you described is not used. It applies to the objective longest-run.")
    if summary.riders_with_needs and not fleet_given:
        riders = counted(summary.riders_with_needs, "rider")
        cautions.append(
            f"Every vehicle is assumed to suit the {riders} with needs. To say otherwise, give a fleet for longest-run."
        )
    if not settings.keep_detour and plan.rules.detour_pct != RideRules().detour_pct:
        cautions.append(
            f"The detour limit of {plan.rules.detour_pct:g}% is not applied. To apply it, turn on "
            "Keep the detour limit (on the command line, --keep-detour)."
        )
    if settings.method == APPROXIMATION and not summary.guaranteed_factor:
        cautions.append(
            "The approximation's guarantee does not apply. Its runs did not fit the seats, the longest ride or the "
            "other shifts, or time ran out, or a detour is a short cut. The plan and its bound are still valid."
        )
    if plan.tables["runs"]["riders"].mean() < seats_by_vehicle(plan).mean() / 3:
        cautions.append("Most seats are empty. A larger time shift (Δ) puts more people on each run.")
    return cautions


def _sites(plan: Plan[ShuttleSummary], distance: Distance) -> Exhibit:
    sites = (
        plan.tables["runs"]
        .groupby("site")
        .agg(runs=("riders", "size"), trips=("riders", "sum"), metres=("metres", "sum"), longest=("seconds", "max"))
    )
    names = shown_sites(plan, among=plan.stops["person"].unique())["name"]
    shown = sites[sites.index.isin(names)].nlargest(MOST_SITES, "trips")
    table = {
        "Site": shown.index,
        "Trips": shown["trips"].map("{:,}".format),
        "Runs": shown["runs"].map("{:,}".format),
        "Distance": shown["metres"].map(distance),
        "Longest run": shown["longest"].map(_minutes),
    }
    lead = "Both directions, empty driving included."
    if len(sites) > len(shown):
        lead += " Only the larger sites are shown, and none that is a home."
    return Exhibit("Runs by site", lead, pd.DataFrame(table).reset_index(drop=True))


def _sizes(given: Mapping[str, Any]) -> tuple[int, ...]:
    """Seats or a fleet that the planner has named are left as they are."""
    has_fleet = given.get("objective", DISTANCE) != DISTANCE and str(given.get("vehicles", "")).strip()
    return () if "seats" in given or has_fleet else SIZES


SHUTTLES = Service(
    name=NAME,
    title="Staff shuttles",
    plan=plan_shuttles,
    check=lambda iterations, stops, **options: ShuttleOptions(**options),
    tables=("runs", "vehicles", "boarding"),
    files=(STOPS_FILE,),
    sizes=_sizes,
    describe=describe,
    summary_type=ShuttleSummary,
    older_figures={"permitted_stops": None, "walk_basis": WALK_ESTIMATE, "guaranteed_factor": None},
    older_settings={"keep_detour": False, "method": AUTO},
    rules=("delta_min", "detour_pct", "stop_seconds"),
    guarantees_ride_home=True,
    paid_drivers=True,
    rule_switches={"detour_pct": "keep_detour"},
    peoples_rules=("limits", "transfers"),
    controls=(
        Control(
            "objective",
            "What matters most",
            "The least distance, or the shortest longest run",
            str,
            OBJECTIVES,
            words=("The least distance", "Short runs for everyone"),
        ),
        Control("seats", "Seats", "Riders on a run", int, [*range(1, 9), 12, 16, 20, 24, 30, 40, 50, 60, 80]),
        Control(
            "walk_metres", "Longest walk", "The furthest to a stop; 0 is door to door", float, range(0, 1001, 50), "m"
        ),
        Control(
            "longest_ride_min",
            "Longest ride",
            "The most time aboard",
            float,
            [10, 15, 20, 25, 30, 40, 45, 60, 75, 90, None],
            "min",
            unset="no limit",
        ),
        Control(
            "keep_detour",
            "Keep the detour limit",
            "Hold every trip to the detour limit, as car pools do, with any walk counted",
            bool,
        ),
        Control("vehicles", "Vehicles", 'For short runs: your own fleet, such as "4, 2 lift"', str),
        Control(
            "depots",
            "Where the vehicles are based",
            'Site names or "lat, lon", with ; between. Blank: each workplace',
            str,
            advanced=True,
        ),
        Control("method", "Method", "How the runs are found", str, METHODS, words=METHOD_WORDS, advanced=True),
    ),
)
