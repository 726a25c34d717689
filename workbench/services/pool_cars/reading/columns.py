"""The four tables, their fields, and the names and headers by which they are known."""

from collections.abc import Iterable
from functools import cache

from workbench.tables import match_headers
from workbench.trips.fields import FIELDS, PLACE_PARTS

TITLES = {"zones": "Zones", "bookings": "Bookings", "car_types": "Car types", "rides": "Rides"}
NAME_WORDS = {
    "zones": "zone zones site sites location locations stations depots zonen standorte zonas",
    "bookings": "booking bookings reservation reservations rentals drivers buchungen reservierungen reservas",
    "car_types": "type types cartypes models vehicles fahrzeuge fahrzeugtypen vehicules vehiculos",
    "rides": "ride rides riders lifts passengers mitfahrten trajets",
}
"""In the name of a file or a sheet."""

_ZONE = "zone, site, location, station, depot, standort, zona"
_FROM = "from, origin, pickup, pick up, start, departure, von, depart, origen"
_TO = "to, return, destination, dropoff, drop off, end, arrival, nach, ziel, arrivee, destino"
_SPACE_COST = "space cost, cost per space, cost a space, parking cost, parking fee, space fee, space rent"


def _pairs(firsts: str, seconds: str) -> str:
    return ", ".join(f"{first} {second}" for first in firsts.split(", ") for second in seconds.split(", "))


def _per_distance(names: str, units: str = "") -> str:
    rates = "per km, km, a km, per mile, mile, a mile, per mi, mi"
    return ", ".join([_pairs(names, rates), *([_pairs(_pairs(names, units), rates), names] if units else [])])


_WHO = {
    "id": f"booking id, request id, ride id, booking, booking number, booking no, reference, ref, "
    f"{FIELDS['id'].headers}",
    "name": f"borrower, rider, driver, booked by, {FIELDS['name'].headers}",
    "day": f"start date, pickup date, {FIELDS['day'].headers}",
}
# Synonyms are separated by commas, best first. Places use the fields that `trips.where.places` reads.
WORDS = {
    "zones": {
        "id": f"{_ZONE}, {_pairs(_ZONE, 'name, id')}, name, nom, nombre, id",
        **{f"home_{part}": field.headers for part, field in PLACE_PARTS.items()},
        "spaces": "spaces, parking spaces, parking, parking limit, bays, parking bays, capacity, stellplatze, places",
        "space_cost": f"{_pairs(_SPACE_COST, 'a day, per day, day')}, daily parking cost, daily parking fee",
    },
    "bookings": {
        **_WHO,
        "origin": f"{_pairs(_FROM, f'{_ZONE}, place')}, from, origin, {_ZONE}, von, origen, pickup",
        "destination": f"{_pairs(_TO, f'{_ZONE}, place')}, to, return to, destination, nach, ziel, destino, drop off",
        "start": "start, start time, starts, pickup time, from time, time out, out, begin, departure time, departure, "
        "beginn, startzeit, debut, heure de debut, inicio, hora de inicio",
        "end": "end, end time, ends, return time, to time, until, time in, in, back, finish, return, ende, endzeit, "
        "fin, heure de fin, hora de fin",
        "end_day": "end date, return date",
        "car_type": "car type, type, vehicle type, car, vehicle, model, fahrzeugtyp, fahrzeug, vehicule, vehiculo",
        "distance": "km, distance, distance km, kilometres, kilometers, miles, distance miles, mileage, strecke",
        "value": "value, revenue, fare, price, worth, wert, valeur, valor",
        "offer_start": "offer start, offer from, offers from, offered from, rides from, available from, drives from",
        "offer_end": "offer end, offer until, offers until, offered until, offer to, rides until, available until, "
        "available to, drives until",
    },
    "car_types": {
        "id": "type, car type, vehicle type, model, name, car, vehicle, fahrzeugtyp, typ, modell, modele, modelo",
        "price": "price, purchase price, list price, purchase cost, preis, kaufpreis, prix, precio",
        "co2": _per_distance("co2, emissions, co2 emissions, co2e", "g, kg, grams"),
        "cost_per_km": _per_distance("cost, running cost, fuel cost, kosten") + ", running cost",
        "cost_a_day": "cost a day, cost per day, daily cost, lease a day, lease per day, ownership cost per day",
        "idle_cost": "idle cost an hour, idle cost per hour, idle cost, parking cost per hour",
    },
    "rides": {
        **_WHO,
        **{
            f"{end}_{part}": _pairs(words, PLACE_PARTS[part].headers)
            for end, words in (("home", _FROM + ", home"), ("work", _TO))
            for part in ("lat", "lon", "point")
        },
        "home_address": f"{_pairs(_FROM, f'address, place, {_ZONE}')}, from, origin, von, origen, pickup",
        "work_address": f"{_pairs(_TO, f'address, place, {_ZONE}')}, to, destination, nach, ziel, destino, drop off",
        "start": "earliest, earliest pickup, earliest time, pickup from, window start, pickup time, ready time, time",
        "end": "latest, latest pickup, latest time, pickup until, pickup by, window end",
    },
}
NEEDED = {
    "zones": {"zone": ["id"], "lat and lon, or address": ["home_lat", "home_point", "home_address", "home_postcode"]},
    "bookings": {"from": ["origin"], "start": ["start"], "end": ["end"]},
    "car_types": {"type": ["id"], "price": ["price"], "co2_g_per_km": ["co2"]},
    "rides": {
        "from": ["home_lat", "home_point", "home_address"],
        "to": ["work_lat", "work_point", "work_address"],
        "earliest": ["start"],
    },
}
"""By the template's header: the fields of which one must be there."""


def columns_in(kind: str, headers: Iterable[str]) -> dict[str, str]:
    return match_headers(headers, _synonyms(kind))


def lacking(kind: str, headers: Iterable[str]) -> list[str]:
    found = columns_in(kind, headers).keys()
    return [header for header, fields in NEEDED[kind].items() if not found & set(fields)]


@cache
def _synonyms(kind: str) -> dict[str, list[str]]:
    return {field: words.split(", ") for field, words in WORDS[kind].items()}
