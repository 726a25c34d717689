"""The figures of live matching."""

from workbench.core.summary import VehicleSummary


class MatchingSummary(VehicleSummary):
    """The summary of `plan_matches`."""

    driver_pct: float | None
    """The share of drivers that the search chose. None if it was given, or every role is fixed."""
    driver_search: str | None
    """How that search ended: "found", "unfinished", or "direct_only" if time ran out before the day with transfers."""
    riders: int
    requests: int
    """The trips for which riders ask a seat."""
    matched: int
    matched_share: float | None
    """Of the requests. None if there are none."""
    success_rate: float | None
    """Matches over requests or free seats, whichever are fewer. None without both."""
    stranded: int
    """The riders brought to work who find no ride home."""
    refusals: dict[str, int]
    """The requests that are not matched, by reason."""
    rounds: int
    rounds_proved: int
    """The rounds of matching in which no more riders could have been matched."""
