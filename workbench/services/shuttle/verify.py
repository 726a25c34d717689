"""The shuttles' rules, checked on a finished plan. It shares no logic with the solvers on purpose."""

import numpy as np
import pandas as pd

from workbench.core.geo import metres_between
from workbench.core.plan import Plan, drives_of
from workbench.core.walking import WALK_KPH
from workbench.services.shuttle.options import ShuttleOptions, Vehicle, needs_of
from workbench.services.shuttle.summary import ShuttleSummary

ROUNDING_METRES = 1.5
"""A walk is rounded up to whole seconds."""
ROUNDING_PCT = 0.005
"""A detour limit is rounded to hundredths of a percent."""


def shuttle_faults(plan: Plan[ShuttleSummary], options: ShuttleOptions, fleet: list[Vehicle] | None) -> list[str]:
    """List the broken rules. `fleet` is by car, where one was given."""
    stops, rides, problem, rules, summary = plan.stops, plan.rides, plan.problem, plan.rules, plan.summary
    if stops.empty:
        return []
    people, cars, needs = stops["person"].to_numpy(), stops["car"].to_numpy() - 1, needs_of(problem.commuters)
    at_work = ((stops["action"] == "dropoff") == (stops["direction"] == "inbound")).to_numpy()
    away = ~at_work & (stops["place"] != problem.home_places[people]).to_numpy()
    named = plan.tables.get("boarding", pd.DataFrame({"commuter": [], "own_pickup_point": []}))
    at_named = ~at_work & stops["commuter"].isin(named["commuter"]).to_numpy()
    has_own = stops["commuter"].isin(named["commuter"][named["own_pickup_point"].astype(bool)]).to_numpy()
    has_needs = np.array([bool(need) for need in needs])[people]
    walked = stops["walk_seconds"].to_numpy() * WALK_KPH / 3.6
    straight = metres_between(problem.commuters.homes[people], stops[["lat", "lon"]].to_numpy())
    seats = np.array([vehicle.seats for vehicle in fleet])[cars] if fleet else options.seats
    aboard = rides["dropoff_seconds"] - rides["pickup_seconds"] - rules.stop_seconds
    ride_limit = np.inf if options.longest_ride_min is None else round(options.longest_ride_min * 60)
    own = problem.commuters.table.reindex(columns=["own_detour_pct", "own_shift_min"]).iloc[rides["person"]]
    detour_pct = np.fmin(own["own_detour_pct"].to_numpy(float), rules.detour_pct if options.keep_detour else np.nan)
    most_shift = np.rint(60 * np.fmin(own["own_shift_min"].to_numpy(float), rules.delta_min))
    longest_trip = rides["solo_seconds"] * (1 + (detour_pct + ROUNDING_PCT) / 100)
    before = stops.shift()
    same_stop = (stops[["place", "action", "seconds"]] == before[["place", "action", "seconds"]]).all(axis=1)
    hurried = stops["seconds"] - before["seconds"] < stops["leg_seconds"] + rules.stop_seconds
    runs, drives = plan.tables["runs"], drives_of(plan)
    broken = {
        "someone does not travel both ways": (rides.groupby("person").size() != 2).any(),
        "someone misses their workplace": (stops["place"] != problem.work_places[people])[at_work].any(),
        "someone's hours move too far": (rides["shift_seconds"].abs() > most_shift).any(),
        "someone walks too far": (walked > options.walk_metres + ROUNDING_METRES).any(),
        "a walk is shorter than the straight line": (walked + ROUNDING_METRES < 0.99 * straight)[
            away & ~at_named
        ].any(),
        "someone misses their stop": (at_named & ~stops["place"].isin(problem.extra_places)).any(),
        "a stop is not permitted": summary.permitted_stops and (~at_work & ~at_named & ~has_needs).any(),
        "someone with needs has to walk": (away & has_needs & ~has_own).any(),
        "someone rides too long": (aboard > ride_limit).any(),
        "someone's detour is too long": (rides["ride_seconds"] > longest_trip).any(),
        "someone has no seat": (stops["aboard"] > seats).any(),
        "a vehicle lacks what a rider needs": fleet
        and any(not needs[person] <= fleet[car].equipment for person, car in zip(people, cars, strict=True)),
        "a stop is too short": (hurried & ~same_stop & (stops["car"] == before["car"])).any(),
        "the runs do not add up to the distance": runs["metres"].sum() + summary.transfer_metres
        != drives["metres"].sum(),
        "a bound exceeds the plan": any(
            (summary[f"{figure}_bound"] or 0) > summary[figure] + 0.01
            for figure in ("inbound_metres", "outbound_metres", "longest_run_seconds")
        ),
    }
    return [fault for fault, found in broken.items() if found]
