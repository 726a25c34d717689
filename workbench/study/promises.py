"""Hold the rides of any service to the promises of car pools: the time shift and the detour."""

from typing import NamedTuple

import numpy as np

from workbench.core.peoples_rules import own_limit
from workbench.core.plan import Plan, trips_in
from workbench.core.routing.windows import longest_rides


class RideAudit(NamedTuple):
    """The served trips of a plan, from door to door. The fields are columns of a comparison."""

    worst_extra_minutes: float = 0.0
    worst_ride_ratio: float = 1.0
    """The most times that a ride lasts its direct drive. It need not be the ride with the most extra minutes."""
    rides: int = 0
    rides_over_detour: int = 0
    rides_over_shift: int = 0
    rides_breaking_promises: int = 0
    """A ride that is over both limits counts once."""


def audit_rides(plan: Plan) -> RideAudit:
    """Find the worst ride, and count those outside the plan's rules or their rider's own, stricter limits."""
    rides, rules, commuters = plan.rides, plan.rules, plan.problem.commuters
    if rides.empty:
        return RideAudit()
    trips = trips_in(rides, len(commuters))
    taken, direct, shift = (rides[f"{name}_seconds"].to_numpy(np.int64) for name in ("ride", "solo", "shift"))
    if (own_stops := plan.tables.get("own_stops")) is not None:
        # A driver would make their own stops anyway, so those are no detour.
        added = np.bincount(trips_in(own_stops, len(commuters)), own_stops["added_seconds"], 2 * len(commuters))
        direct = direct + added[trips].astype(np.int64)
    detour_pct = own_limit(commuters.table, "own_detour_pct", rules.detour_pct)[trips]
    longest = longest_rides(direct, rules, detour_pct) - rules.stop_seconds
    most_shift = np.rint(60 * own_limit(commuters.table, "own_shift_min", rules.delta_min)[trips])

    most_early = most_shift
    if not (rules.strict_arrival or commuters.one_way):
        # Someone collected in time for the longest ride arrives that much earlier after a quick one.
        most_early = most_shift + np.where(rides["direction"] == "inbound", longest - direct, 0)
    over_detour, over_shift = taken > longest, (shift > most_shift) | (-shift > most_early)
    return RideAudit(
        worst_extra_minutes=round(float((taken - direct).max()) / 60, 2),
        worst_ride_ratio=round(float((taken[direct > 0] / direct[direct > 0]).max(initial=1)), 2),
        rides=len(rides),
        rides_over_detour=int(over_detour.sum()),
        rides_over_shift=int(over_shift.sum()),
        rides_breaking_promises=int((over_detour | over_shift).sum()),
    )
