"""`commute-workbench geocode`."""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from workbench.cli.locating import LocatingOptions
from workbench.cli.options import with_option_groups
from workbench.cli.reading import ReadingOptions
from workbench.cli.terminal import say
from workbench.core.errors import InputError
from workbench.core.files import write_text
from workbench.study.checking import geocoding_summary
from workbench.trips.located_table import located_table
from workbench.views.spreadsheets import csv_text


@with_option_groups
def geocode(
    trips: Annotated[Path, Argument(help="A table with addresses.")],
    reading: ReadingOptions,
    locating: LocatingOptions,
    roads: Annotated[Path | None, Option(help="The OpenStreetMap file to find addresses in.")] = None,
    out: Annotated[Path, Option(help="A .csv file, or a folder for located.csv.")] = Path("out"),
) -> None:
    """Write a copy of a table with the coordinates of its addresses, and how sure each is."""
    target = out if out.suffix.lower() == ".csv" else out / "located.csv"
    if target.resolve() == trips.resolve():
        raise InputError(f"That would overwrite {trips.name}. Give another --out.")
    if not (roads or locating != LocatingOptions()):
        raise InputError("Say where to look: --roads FILE, --postcodes FILE, --census, --nominatim or --photon.")
    draft = reading.draft(trips)
    locate = partial(located_table, draft.table, draft.options)
    table, locations = locate(locating.completed(locating.address_book(roads), locate))
    write_text(target, csv_text(table), encoding="utf-8-sig")
    say(f"{geocoding_summary(locations)}\nWrote {target}")
    if (locations["doubtful"] | locations["lat"].isna()).any():
        say("Doubtful and missing addresses have no coordinates yet. The columns ending in _review say why.")
