"""Each table's rows, checked. A frame is indexed by the spreadsheet's row numbers, and holds bad rows too."""

import re

import numpy as np
import pandas as pd

from workbench.core.addresses import Geocoder
from workbench.core.clock import DAY
from workbench.core.geo import METRES_PER_MILE
from workbench.core.travel import TravelSource
from workbench.services.pool_cars.reading.cells import header_has, match_names, read_amounts, read_clock, read_points
from workbench.tables import plain_words
from workbench.trips.rows import Rows

ANY_TYPE = frozenset({"", "any", "all", "any car", "either", "egal"})
ROUND_TRIP = frozenset({"", "same", "round trip", "return"})
TOTALS = ("total", "totals", "grandtotal", "sum", "summe")
MILES = ("mi", "mile", "miles", "mileage")
MOST_MONEY = 1e9
WINDOW_SECONDS = 1800
"""Of a ride request with no latest time."""


def _spelling(name: str) -> str:
    return "".join(plain_words(name)) or name


def _names(rows: Rows) -> pd.Series:
    names = rows.text("id")
    rows.flag(names == "", "id", "empty. Give it a name.")
    spellings = names.map(_spelling)
    rows.flag(spellings.duplicated() & (names != ""), "id", "the name of an earlier row. Rename or remove one.")
    rows.flag(spellings.isin(TOTALS), "id", "a total, not a name. Remove the row.")
    return names


def _metres_a_unit(rows: Rows, field: str) -> float:
    in_miles = header_has(rows, field, *MILES) and not header_has(rows, field, "km")
    if rows.has(field) and not header_has(rows, field, "km", "kilometres", "kilometers", "mi", "mile", "miles"):
        rows.notes.append(
            f"{rows.name}: {rows.columns[field]!r} was read with distances in {'miles' if in_miles else 'km'}."
        )
    return METRES_PER_MILE if in_miles else 1000


def read_zones(rows: Rows, roads: TravelSource, geocoder: Geocoder) -> pd.DataFrame:
    names, spaces = _names(rows), read_amounts(rows, "spaces", 100_000, large=True)
    rows.flag(spaces % 1 > 0, "spaces", "not a whole number. Give the spaces, or leave it empty for no limit.")
    fees = read_amounts(rows, "space_cost", 1e6)
    return read_points(rows, "home", roads, geocoder).assign(name=names, spaces=spaces, space_cost_a_day=fees)


def read_car_types(rows: Rows) -> pd.DataFrame:
    co2, in_kg = read_amounts(rows, "co2", 5000, needed=True), header_has(rows, "co2", "kg")
    rows.flag(co2.between(0, 2, "neither") & (not in_kg), "co2", "too little for grams. Write 120 for 0.12 kg.")
    rows.flag((co2 > 5) & in_kg, "co2", "too much for kg. Write 0.12 for 120 g.")
    return pd.DataFrame(
        {
            "name": _names(rows),
            "price": read_amounts(rows, "price", MOST_MONEY, needed=True, large=True),
            "co2_kg_per_km": co2 * (1000 if in_kg else 1) / _metres_a_unit(rows, "co2"),
            "cost_per_km": read_amounts(rows, "cost_per_km", 1e4).fillna(0)
            * 1000
            / _metres_a_unit(rows, "cost_per_km"),
            "cost_a_day": read_amounts(rows, "cost_a_day", 1e6).fillna(0),
            "idle_cost_an_hour": read_amounts(rows, "idle_cost", 1e5).fillna(0),
        }
    )


def _who(rows: Rows) -> dict[str, pd.Series]:
    ids = rows.text("id")
    return {"id": ids.mask(ids == "", "Row " + rows.index.astype(str).to_series(rows.index)), "name": rows.text("name")}


def _choices(names: pd.Series) -> str:
    shown = ", ".join(names[:8])
    return f"{shown}, …" if len(names) > 8 else shown


def _positions(rows: Rows, texts: list[str], listed: pd.DataFrame) -> dict[str, int]:
    """Among the sound rows of `listed`. Its bad rows are matched too, so that they are not taken for a neighbour."""
    named = listed[(listed["name"] != "")].sort_values("sound", ascending=False, kind="stable")
    named = named[~named["name"].map(_spelling).duplicated()]
    matches = match_names(rows, texts, named["name"].tolist())
    return {text: number for text, number in matches.items() if named["sound"].iloc[number]}


def read_bookings(rows: Rows, zones: pd.DataFrame, car_types: pd.DataFrame | None) -> pd.DataFrame:
    """With `car_types`, read what each booking needs and is worth; without, the hours that its borrower offers."""
    times, days = read_clock(rows, ("start", "end"), ("offer_start", "offer_end") if car_types is None else ())
    length = times["end"] - times["start"]
    remedy = "Use the 24-hour clock, and add 24 hours for the next day (30:00 is 06:00)."
    rows.flag(length <= 0, "end", f"not after the start. {remedy}")
    rows.flag(length > DAY, "end", "over 24 hours after the start. One day is planned: give that day's part.")
    ends = {"origin": rows.text("origin"), "destination": rows.given("destination")}
    round_trip = ends["destination"].str.lower().isin(ROUND_TRIP)
    ends["destination"] = ends["destination"].mask(round_trip, ends["origin"])
    found = _positions(rows, [*ends["origin"], *ends["destination"]], zones)
    places = {field: texts.map(found).astype(float) for field, texts in ends.items()}
    unknown = f"not one of the usable zones ({_choices(zones['name'][zones['sound']])}). Correct it, or add the zone"
    rows.flag(places["origin"].isna(), "origin", f"{unknown}.")
    rows.flag(
        places["destination"].isna() & ~round_trip, "destination", f"{unknown}. For a round trip, leave it empty."
    )
    bookings = times.assign(**_who(rows), **places, day=days)
    if car_types is None:
        return _with_offers(rows, bookings)
    return bookings.assign(
        types=_types(rows, car_types),
        metres=read_amounts(rows, "distance", 3000) * _metres_a_unit(rows, "distance"),
        value=read_amounts(rows, "value", 1e6),
    )


def _types(rows: Rows, car_types: pd.DataFrame) -> pd.Series:
    """The positions of the types that suit each booking."""
    texts, known = rows.given("car_type"), {name.casefold() for name in car_types["name"]}
    parts = {
        text: [text] if text.casefold() in known else re.split(r"\s*(?:[;,/|]|\bor\b)\s*", text)
        for text in texts.unique()
        if text.casefold() not in ANY_TYPE
    }
    found = _positions(rows, [part for each in parts.values() for part in each], car_types)
    suiting = {text: [found.get(part, -1) for part in each] for text, each in parts.items()}
    types = texts.map(lambda text: suiting.get(text, list(range(car_types["sound"].sum()))))
    usable = _choices(car_types["name"][car_types["sound"]])
    reason = f"not one of the usable car types ({usable}). Correct it, or leave it empty for any."
    rows.flag(types.map(lambda kinds: -1 in kinds), "car_type", reason)
    return types


def _with_offers(rows: Rows, bookings: pd.DataFrame) -> pd.DataFrame:
    """An offer with one time runs from the booking's start, or to its end. With none, it lasts no time."""
    start, end, first, last = (bookings[field] for field in ("start", "end", "offer_start", "offer_end"))
    for field, time in (("offer_start", first), ("offer_end", last)):
        outside = ((time < start) | (time > end)) & (end > start)
        rows.flag(outside, field, "outside the booking. Offer hours within it, or lengthen it.")
    rows.flag(last < first, "offer_end", "before the offer starts. Use the 24-hour clock.")
    return bookings.assign(offer_start=first.fillna(start.where(last.notna(), end)), offer_end=last.fillna(end))


def read_rides(rows: Rows, zones: pd.DataFrame, roads: TravelSource, geocoder: Geocoder) -> pd.DataFrame:
    times, days = read_clock(rows, ("start",), ("end",))
    rows.flag(times["end"] < times["start"], "end", "before the earliest time. Use the 24-hour clock.")
    rows.note(
        (rows.given("end") == "").sum(),
        f"Rides with no latest time, given {WINDOW_SECONDS // 60} minutes to be picked up",
    )
    origin, destination = (read_points(rows, end, roads, geocoder, zones[zones["sound"]]) for end in ("home", "work"))
    field = next(field for field in ("work_address", "work_point", "work_lat") if rows.has(field))
    rows.flag(np.equal(origin, destination).all(axis=1), field, "the same as where the ride starts. Correct one.")
    rides = pd.concat([origin.add_prefix("from_"), destination.add_prefix("to_")], axis=1)
    return rides.assign(
        **_who(rows), start=times["start"], end=times["end"].fillna(times["start"] + WINDOW_SECONDS), day=days
    )
