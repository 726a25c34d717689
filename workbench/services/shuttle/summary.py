"""The figures of staff shuttles."""

from workbench.core.summary import VehicleSummary


class ShuttleSummary(VehicleSummary):
    """The summary of `plan_shuttles`. A figure of the other objective is None."""

    runs: int
    shifts: int
    """Both count both directions."""
    riders_with_needs: int
    permitted_stops: int | None
    """The stops in the table that was given, if any."""
    walk_basis: str
    """Whether walks follow a map's paths or are estimated, in words."""
    inbound_metres: int
    outbound_metres: int
    """The runs to work and the runs home, empty legs included."""
    inbound_metres_bound: float | None
    outbound_metres_bound: float | None
    """For "distance": no plan of these shifts and stops drives less."""
    longest_run_seconds: int
    """From base to base, with stop times."""
    longest_run_seconds_bound: int | None
    """For "longest-run": it cannot be shorter."""
    guaranteed_factor: int | None
    """For the method "approximation": the longest run is at most this many times its bound. None if that was lost."""
    fleet: int | None
    """For "longest-run": the vehicles on offer."""
    transfer_metres: int
    """The driving between bases."""
