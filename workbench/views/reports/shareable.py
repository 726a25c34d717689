"""A finding without what a shared report must not hold. The app, the terminal and the CSV files show it whole."""

from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.core.clock import seconds_of_clock
from workbench.core.privacy import borrowers
from workbench.core.words import counted
from workbench.study.finding import Finding
from workbench.views.reports.findings import is_of_pool_cars

NO_REASON = "The reason can name people or places, so it is only in the app and in compare.csv."
OWN_REASONS = ("The comparison was stopped", "It ran out of memory", "It did not finish", "The workbench hit a fault")
"""How the reasons for a failure begin that quote nothing from the input."""
NO_GUESSES = "Some shortened or misspelt names were read as the nearest that fits."


def shareable(finding: Finding) -> Finding:
    if is_of_pool_cars(finding):
        return _without_small_zones(finding)
    if finding.kind == "compare":
        table = finding.table
        may_quote = (table["status"] == "failed") & ~table["note"].astype(str).str.startswith(OWN_REASONS)
        return replace(finding, _table=table.assign(note=table["note"].mask(may_quote, NO_REASON)))
    return finding


def _without_small_zones(finding: Finding) -> Finding:
    """Zones with too few borrowers become one row with no position, if together they have enough."""
    zones, tables = finding.table, finding.tables
    bookings, moves, names = tables["bookings"], tables["relocations"], pd.Index(zones["zone"])
    starts, ends = (bookings[column].map(seconds_of_clock).to_numpy(np.int64) for column in ("start", "end"))
    people = borrowers(bookings["id"], bookings["name"], starts, ends)
    rows, zone_of = np.tile(np.arange(len(bookings)), 2), names.get_indexer([*bookings["from"], *bookings["to"]])
    shown = people.enough(rows, zone_of, len(zones))
    if shown.all():
        return finding

    hidden, table = names[~shown], zones[shown]
    others = counted(len(hidden), "other zone" if shown.any() else "zone")
    if people.enough_among(rows[~shown[zone_of]]):
        counts = zones[~shown].filter(["cars", "bookings", "accepted", "spaces_rented", "parking_cost"])
        together = {"zone": others, **{name: column.sum() for name, column in counts.items()}}
        table = pd.concat([table, pd.DataFrame([together])])
    if "purchases" in tables:
        bought = tables["purchases"]
        bought["zone"] = bought["zone"].mask(bought["zone"].isin(hidden), others)
        tables["purchases"] = bought.groupby(["zone", "car_type"], as_index=False)[["cars"]].sum()
    # Even with no name, the length of a move would say where the zone is.
    tables["relocations"] = moves[~moves["from"].isin(hidden) & ~moves["to"].isin(hidden)]
    notes = [NO_GUESSES if any(f" as {name!r}" in note for name in hidden) else note for note in finding.summary.notes]
    summary = finding.summary.replace(notes=list(dict.fromkeys(notes)), zones_not_shown=len(hidden))
    return replace(finding, summary=summary, _table=table.reset_index(drop=True), _tables=tables)
