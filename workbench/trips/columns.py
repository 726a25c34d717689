"""Decide which column of a table holds each field: by the planner's choice, by its header, and by its cells."""

import re
from collections.abc import Iterator, Mapping

from workbench.core.addresses import Geocoder, OfflineMap
from workbench.core.errors import InputError
from workbench.core.peoples_rules import MATCHING_COLUMNS
from workbench.core.preferences import TRAITS
from workbench.tables import Table, match_headers, plain_words
from workbench.trips.fields import FIELDS, PLACE_PARTS, WEEKDAY_FIELDS
from workbench.trips.judging.answers import plain_role_of
from workbench.trips.judging.content import SampledColumn
from workbench.trips.judging.hours import judge_hours, set_stamps_aside
from workbench.trips.judging.judgement import Judgement
from workbench.trips.judging.logs import settle_log, suppose_log
from workbench.trips.judging.people import holds_roles, judge_cars, judge_day, judge_identity
from workbench.trips.judging.places import has_exact_place, judge_pickup_point, judge_places, judge_site
from workbench.trips.judging.travel import judge_travel
from workbench.trips.options import ReadOptions
from workbench.trips.when.layouts import LAYOUT_FIELDS, with_layouts

ADDRESS = re.compile(r"^\d+\w? \w+ \w|\d.*,|,.*\d")
HOURS_FIELDS = ("arrival", "departure", "shift", *WEEKDAY_FIELDS)
LATER_FIELDS = LAYOUT_FIELDS | {
    *("first_name", "surname", "home_address_2", "work_address_2", "has_car", "needs_ride", "spare_seats"),
    *(name for names in MATCHING_COLUMNS.values() for name in names),
}
"""Those that a study read by `headers_only` never had."""


class ColumnsNeededError(InputError):
    """The file cannot be read until the planner says where `fields` come from."""

    def __init__(self, message: str, fields: tuple[str, ...]) -> None:
        super().__init__(message, fields)
        self.fields = fields

    def __str__(self) -> str:
        return str(self.args[0])


def guess_columns(table: Table) -> dict[str, str]:
    """Return the header that seems to hold each field."""
    return columns_of(table, {})


def columns_of(table: Table, overrides: Mapping[str, str | None], *, bare_end: str | None = None) -> dict[str, str]:
    """Guess the fields that are not overridden, with no map. For a list of homes or sites, `bare_end` says which."""
    if bare_end is None:
        return reading_of(table, ReadOptions(columns=overrides)).columns
    judgement = _with_choices(table, overrides)
    _match_exactly(judgement, bare_end)
    if not judgement.has(*(f"{bare_end}_{part}" for part in ("postcode", "town"))):
        judge_places(judgement, [bare_end], None)
    if bare_end == "home":
        judge_cars(judgement)
        judge_identity(judgement, needs_key=True)
    elif not judgement.has("site", "id", "name"):
        judgement.take_one("site", judgement.free("words", "address", "code")[:1])
    return judgement.columns


def reading_of(table: Table, options: ReadOptions, geocoder: Geocoder | None = None) -> Judgement:
    """Judge the columns of a trips table. Only a geocoder that is offline is asked about their cells."""
    judgement = _with_choices(table, options.columns_of_trips(table))
    if not options.headers_only:
        set_stamps_aside(judgement, options)
    _match_exactly(judgement, "home", headers_only=options.headers_only)
    site = judgement.column("site")
    has_work = (
        options.work or options.sites or any(f.startswith("work_") for f in (*judgement.found, *judgement.chosen))
    )
    if site and not has_work and "site" not in judgement.chosen and site.share(ADDRESS.search) > 0.5:
        judgement.found["work_address"] = site.header
    if not options.headers_only:
        _judge_by_content(judgement, table, options, geocoder if isinstance(geocoder, OfflineMap) else None)
    return judgement


def _with_choices(table: Table, overrides: Mapping[str, str | None]) -> Judgement:
    return Judgement(table, {field: _header(table, field, header) for field, header in overrides.items()})


def _match_exactly(judgement: Judgement, bare_end: str, *, headers_only: bool = False) -> None:
    """Take the headers that name a field. A bare "Latitude" or "Address" describes `bare_end`."""
    synonyms = {field: names for field, names in _synonyms(bare_end).items() if judgement.is_open(field)}
    # "Mode" or "Days" may head anything, so these fields always wait for their cells to be judged.
    synonyms = {field: names for field, names in synonyms.items() if FIELDS[field].topic != "Travel"}
    # "Pickup point" may be all that is known of the home, so it waits for the home to be found.
    synonyms.pop("pickup_point", None)
    if headers_only:
        synonyms = {field: names for field, names in synonyms.items() if field not in LATER_FIELDS}
    found = match_headers([column.header for column in judgement.free()], synonyms)
    fields = {*found, *judgement.found}
    unlikely = set()
    if "arrival" in fields or "time" not in fields or (headers_only and "direction" not in fields):
        unlikely |= {"time", "direction"}
    if "pickup_time" not in fields or (fields & {"arrival", "departure"} and not judgement.has("pickup_time")):
        unlikely |= {"pickup_time", "announced", "party"}
    unlikely |= {name for name, trait in TRAITS.items() if name != "pet" and trait.accepts not in fields}
    if "name" in fields:
        unlikely.add("count")
    # In a staff list, "Role" is usually the job.
    role = judgement.sampled.get(found.get("role", ""))
    if role and role.share(plain_role_of) <= 0.5 and (headers_only or not holds_roles(role)):
        unlikely.add("role")
    for field in ("has_car", "needs_ride"):
        if field in found and not judgement.sampled[found[field]].is_yes_or_no:
            unlikely.add(field)
    judgement.found |= {field: header for field, header in found.items() if field not in unlikely}


def _judge_by_content(judgement: Judgement, table: Table, options: ReadOptions, atlas: OfflineMap | None) -> None:
    """Fill the gaps that the headers leave, and overrule a header whose cells are plainly something else."""
    belied = {
        field: judgement.found.pop(field)
        for field, header in list(judgement.found.items())
        if field not in judgement.chosen and _belies(judgement.sampled[header], field)
    }
    if "pickup_time" in belied:
        judgement.found = {f: header for f, header in judgement.found.items() if f not in ("announced", "party")}
    _judge_times(judgement, table, options)
    judge_travel(judgement, options.modes)
    ends = [] if options.homes is not None else ["home"]
    if not (options.work or options.sites is not None or judgement.has("site", "work_postcode", "work_town")):
        ends.append("work")
    judge_places(judgement, ends, atlas, str(options.work or ""))
    if options.sites is not None or ("work" in ends and not has_exact_place(judgement, "work")):
        judge_site(judgement, options.sites)
    judge_cars(judgement)
    judge_identity(judgement, needs_key=options.homes is not None)
    settle_log(judgement)
    judge_day(judgement)
    for field, header in belied.items():
        # With nothing better, the column stands, and its cells are listed as problems.
        if header not in judgement.found.values() and not _is_replaced(judgement, field):
            judgement.found[field] = header
            judgement.remarks.pop(header, None)
    judge_pickup_point(judgement, homes_listed=options.homes is not None)


def _judge_times(judgement: Judgement, table: Table, options: ReadOptions) -> None:
    hours_given = options.arrive or options.leave or options.profile
    may_be_log = judgement.has("time") and not judgement.has("direction") and "time" not in judgement.chosen
    # A form's "Timestamp" is no log's, if there are hours beside it.
    stamp = judgement.found.pop("time") if may_be_log else None
    judgement.found = with_layouts(table, judgement.found, judgement.chosen)
    if not judgement.has("shift", *WEEKDAY_FIELDS):
        judge_hours(judgement, options)
    if not (judgement.has(*HOURS_FIELDS, "time", "pickup_time") or judgement.questions or hours_given):
        if stamp:
            judgement.found["time"] = stamp
        else:
            suppose_log(judgement)


def _belies(column: SampledColumn, field: str) -> bool:
    """Say whether the cells cannot be what their header names, as "Pickup point" is no coordinates."""
    part = field.removeprefix("home_").removeprefix("work_")
    if part in ("lat", "lon", "point", "number"):
        return column.kind in ("words", "address", "clock", "stamp")
    if part == "address":
        return column.kind in ("email", "clock", "stamp") or (column.kind == "words" and column.is_yes_or_no)
    return field in ("arrival", "departure", "pickup_time") and column.kind in ("words", "address", "point", "date")


def _is_replaced(judgement: Judgement, field: str) -> bool:
    end, _, part = field.partition("_")
    if field == "pickup_time" or field in HOURS_FIELDS:
        return judgement.has(field, "shift", *WEEKDAY_FIELDS) or (field == "pickup_time" and judgement.has("arrival"))
    if part in ("lat", "lon") and not any(guessed.startswith(f"{end}_") for guessed in judgement.guessed):
        return False
    return has_exact_place(judgement, end) or (part == "point" and judgement.has(f"{end}_postcode", f"{end}_town"))


def possible_choices(table: Table, overrides: Mapping[str, str | None]) -> dict[str, str | None]:
    """Pass over any choice that names no field, or no column of the table."""
    possible = {}
    for field, header in overrides.items():
        try:
            _header(table, field, header)
        except InputError:
            continue
        possible[field] = header
    return possible


def refuse_questions(table: Table, judgement: Judgement) -> None:
    """Stop where two readings are plausible, and show what would tell them apart."""
    if not judgement.questions:
        return
    lines = [f"{table.name} can be read in more than one way."]
    for field, columns in judgement.questions.items():
        lines.append(f"Which column holds: {FIELDS[field].label}?")
        for column in columns:
            lines.append(f'  {column.header!r} ({" | ".join(column.examples())}): --column "{field}={column.header}"')
    if "has_car" in judgement.questions:
        lines.append("If a yes means that someone has no car, choose it as needs_ride instead.")
    lines.append(f"Choose, on the command line with the option shown. For none of them, --column {field}=")
    raise ColumnsNeededError("\n".join(lines), tuple(judgement.questions))


def refuse_twins(table: Table, columns: Mapping[str, str], overrides: Mapping[str, str | None]) -> None:
    """Stop where a guess had to choose between columns of one name, such as "Start (Mon)" and "Start (Tue)"."""
    if twin := next(twins(table, columns, overrides), None):
        field, other = twin
        shown = [f"{header!r} ({' | '.join(table.cells[header].head(3))})" for header in (columns[field], other)]
        raise ColumnsNeededError(
            f"{table.name}: both {shown[0]} and {shown[1]} could hold {FIELDS[field].label.lower()}. "
            f"Rename one, or choose between them (on the command line, --column {field}=HEADER).",
            (field,),
        )


def twins(table: Table, columns: Mapping[str, str], overrides: Mapping[str, str | None]) -> Iterator[tuple[str, str]]:
    """Yield each guessed field with an unused header of the same name that holds something else."""

    def stem(header: str) -> list[str]:
        return plain_words(re.sub(r"\(.*?\)|\[.*?\]|\.\d$", "", header))

    for field, header in columns.items():
        if field in overrides or field in ("name", "pickup_point"):
            continue
        for other in table.cells:
            unused = other not in columns.values()
            if unused and stem(other) == stem(header) and not table.cells[other].equals(table.cells[header]):
                yield field, other


def bare_home_headers(columns: Mapping[str, str]) -> list[str]:
    """Return the headers, such as "City", that were taken for the home's but could be the workplace's."""
    if not any(field.startswith("work_") for field in columns):
        return []
    return [
        columns[f"home_{part}"]
        for part in PLACE_PARTS
        if f"home_{part}" in columns
        and f"work_{part}" not in columns
        and match_headers([columns[f"home_{part}"]], {part: FIELDS[f"home_{part}"].bare_headers})
    ]


def _header(table: Table, field: str, wanted: str | None) -> str | None:
    if field not in FIELDS:
        raise InputError(f"There is no field {field!r}. The fields are: {', '.join(FIELDS)}.")
    if not wanted or wanted in table.cells:
        return wanted or None
    matches = [header for header in table.cells if plain_words(header) == plain_words(str(wanted))]
    if len(matches) != 1:
        raise InputError(f"{table.name} has no column {wanted!r}. Choose one of: {', '.join(table.cells)}.")
    return matches[0]


def _synonyms(bare_end: str) -> dict[str, list[str]]:
    """Places come last, so that a header which could be either goes to the other field."""
    synonyms = {}
    for name, field in sorted(FIELDS.items(), key=lambda entry: bool(entry[1].bare_headers)):
        of_other_end = () if name.startswith(f"{bare_end}_") else field.bare_headers
        synonyms[name] = [header for header in field.headers.split(", ") if header not in of_other_end]
    return synonyms
