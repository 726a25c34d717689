"""The driverless fleet as a service: its controls, and its plans in plain words."""

import numpy as np

from workbench.core.clock import DAY
from workbench.core.controls import Control
from workbench.core.plan import Plan
from workbench.core.words import counted, limit_assumptions, stop_assumption
from workbench.services.fleet.solve import METHODS, checked_settings, plan_fleet
from workbench.services.fleet.summary import FleetSummary
from workbench.services.service import Account, Distance, Service

OVERNIGHT = "The plan runs for over 24 hours. Where it overlaps the next day's plan, more vehicles may be needed."


def describe(plan: Plan[FleetSummary], distance: Distance) -> Account:
    summary, rules, size = plan.summary, plan.rules, plan.settings["cluster_size"]
    people = counted(summary.commuters, "commuter")
    apart = summary.neighbourhoods > 1
    return Account(
        headline=f"{counted(summary.cars, 'driverless vehicle')} can take {people} to work and back.",
        proof=_proof(plan),
        figures=[
            ("Riders on each run", f"{2 * summary.commuters / summary.runs:.1f}, over {summary.runs:,} runs"),
            ("Distance for each vehicle", distance(summary.metres / summary.cars)),
        ],
        cautions=[OVERNIGHT] if np.ptp(plan.stops["seconds"]) > DAY else [],
        assumptions=[
            ("Riding", "everyone rides, whatever their role, and may go home in another vehicle"),
            ("Runs", "a vehicle collects a run's riders, delivers them all, and drives empty to its next run"),
            # A position could be someone's home.
            ("Depot", "the one chosen" if plan.settings["depot"].strip() else "the largest site"),
            ("Between runs", "a vehicle waits where it is; charging and cleaning take no time"),
            *limit_assumptions(rules),
            ("Seats (K)", f"{rules.seats}, all for riders"),
            ("Neighbourhoods (N)", f"up to {size:,} homes, with their own vehicles" if apart else "everyone together"),
            stop_assumption(rules),
        ],
    )


def _proof(plan: Plan[FleetSummary]) -> str:
    summary = plan.summary
    if summary.cars_bound is None:
        return "Nothing is proved about the number of vehicles. Travel times that hold shortcuts need more time."
    if summary.status == "optimal":
        return "Proved best: no plan has fewer vehicles, or less distance with as many."
    if summary.status == "cars_optimal":
        return "No plan has fewer vehicles. The distance is the least that was found, and is not proved."
    together = ", even with everyone planned together" if summary.neighbourhoods > 1 else ""
    return f"No plan has fewer than {counted(summary.cars_bound, 'vehicle')}{together}. More time may narrow the gap."


FLEET = Service(
    name="fleet",
    title="Driverless fleet",
    plan=plan_fleet,
    check=checked_settings,
    describe=describe,
    summary_type=FleetSummary,
    rules=("delta_min", "detour_pct", "seats", "stop_seconds", "strict_arrival"),
    peoples_rules=("limits", "walks", "transfers"),
    controls=(
        Control(
            "depot",
            "Where the vehicles are based",
            'Where the vehicles are based: a site or "lat, lon". Blank is the largest site',
            str,
        ),
        Control(
            "cluster_size",
            "Neighbourhood (N)",
            "Give each neighbourhood of at most this many homes its own vehicles",
            int,
            steps=(25, 50, 100, 200, 400, 800),
            unset="everyone together",
        ),
        Control(
            "method",
            "How to search",
            "Whether to try the exact model too, or the published heuristic instead",
            str,
            steps=METHODS,
            words=(
                "Automatic (best)",
                "Search only",
                "Exact, for small cases",
                "Exact, by branch and cut",
                "Column generation, for small cases",
            ),
            advanced=True,
        ),
    ),
    guarantees_ride_home=True,
)
