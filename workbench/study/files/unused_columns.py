"""Leave out of a study the columns that nothing reads, such as the salaries in a staff list."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from workbench.core.figures import Figures
from workbench.geocode.postcodes import postcode_columns
from workbench.services.pool_cars.options import KINDS
from workbench.services.pool_cars.reading.columns import columns_in
from workbench.services.registry import SERVICES
from workbench.study.address_book import AddressBook
from workbench.study.finding import Finding
from workbench.study.pool_cars import digest
from workbench.study.study import Draft, Study
from workbench.tables import Table
from workbench.tables.table import OVERFLOW
from workbench.trips.in_use import list_columns_in_use, trip_columns_in_use, with_guesses_settled

ColumnsOf = Callable[[Table], Mapping[str, str]]
"""Says which header each field of a table is read from."""


def without_unused_columns(study: Study) -> tuple[Study, list[tuple[str, list[str]]]]:
    """Return a study that reads as this one does, and the name of each table that lost columns, with their headers."""
    left_out: list[tuple[str, list[str]]] = []

    def narrowed(table: Table, columns_of: ColumnsOf) -> Table:
        columns = columns_of(table)
        unused = [header for header in table.cells if header not in (*columns.values(), OVERFLOW)]
        if filled := [header for header in unused if table.cells[header].ne("").any()]:
            left_out.append((table.name, filled))
        own_sheet = tuple(sheet for sheet in table.sheets if sheet == table.sheet)
        narrow = replace(table, cells=table.cells.drop(columns=unused), sheets=own_sheet)
        if columns_of(narrow) == columns:
            return narrow
        # An unused header can steer the guess at the others. Then the headers stay, over empty cells.
        return replace(narrow, cells=table.cells.assign(**dict.fromkeys(unused, "")))

    draft, book = study._draft, study._addresses
    if draft:
        options = with_guesses_settled(draft.table, draft.options, book)
        trips = narrowed(draft.table, partial(trip_columns_in_use, options=options))
        homes = options.homes and narrowed(options.homes, partial(list_columns_in_use, end="home", options=options))
        sites = options.sites and narrowed(options.sites, partial(list_columns_in_use, end="work", options=options))
        draft = Draft(trips, replace(options, homes=homes, sites=sites))
    if book.postcodes:
        book = AddressBook(book.osm_path, narrowed(book.postcodes, postcode_columns), book.known)
    pool = {kind: narrowed(table, partial(_pool_columns, kind)) for kind, table in study._pool_tables.items()}
    findings = tuple(_based_on(pool, study._pool_tables, finding) for finding in study.findings)
    files = {
        name: {
            file.name: narrowed(tables[file.name], file.columns_of)
            for file in SERVICES[name].files
            if file.name in tables
        }
        for name, tables in study._service_files.items()
    }
    narrow = replace(study, _draft=draft, _addresses=book, _pool_tables=pool, _service_files=files, findings=findings)
    return narrow, left_out


def _pool_columns(kind: str, table: Table) -> dict[str, str]:
    return columns_in(kind, table.cells)


def _based_on(narrow: Mapping[str, Table], whole: Mapping[str, Table], finding: Finding) -> Finding:
    """A plan of pool cars that was up to date with the whole tables is so with the narrow ones."""
    for mode, kind in KINDS.items():
        if finding.kind == kind and finding.summary.basis == digest(whole, mode):
            return replace(finding, summary=Figures(**{**finding.summary, "basis": digest(narrow, mode)}))
    return finding
