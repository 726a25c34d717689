"""Every field of a trips file, described once.

To add a plain column, add its row to `FIELDS`, with a `read` and a `dtype`. Its headers are then recognised, and it
appears in `Commuters.table`, the `--column` help, the app's form and saved studies.
"""

from dataclasses import dataclass, replace
from typing import Literal

from workbench.trips.cells.values import (
    CellReader,
    as_typed,
    labels,
    own_limits,
    own_whole_limits,
    text_or_nothing,
    text_unless_no,
    whole_numbers,
)
from workbench.trips.cells.weekdays import WEEK

MOST_SEATS = 20
SPELLS = (("arrival", "departure"), ("arrival_2", "departure_2"), ("arrival_3", "departure_3"))
"""The fields of each spell of work, in a row that has several."""


@dataclass(frozen=True, kw_only=True)
class TripField:
    """One thing that a column of a trips file can hold."""

    label: str
    headers: str
    """The headers by which it is known, separated by commas, best first."""
    bare_headers: tuple[str, ...] = ()
    """Those of a place's headers, such as "city", that do not say whether the home or the workplace is meant."""
    topic: Literal["Home", "Work", "Hours", "Travel", "Person", "Other"] = "Other"
    """Its heading in the app's form. A list of homes may supply what is under "Person"."""
    usual: bool = False
    """The form offers it at once. The others stay folded away unless the file has them."""
    read: CellReader | None = None
    """Turns its cells into values. Fields that make sense only together, such as the hours, have modules instead."""
    dtype: type | None = None
    """Its type in `Commuters.table`, or None if it only helps to work out other columns."""
    optional: bool = True
    """`Commuters.table` has it only if the file does."""
    for_solvers: bool = False
    """It may be sent to the workers of a cluster."""
    in_template: bool = False


PLACE_PARTS = {
    "lat": TripField(
        label="latitude (or northing)",
        headers="lat, latitude, breite, breitengrad, latitud, northing, y, hochwert",
        usual=True,
        dtype=float,
        optional=False,
        for_solvers=True,
        in_template=True,
    ),
    "lon": TripField(
        label="longitude (or easting)",
        headers="lon, lng, long, longitude, lange, laenge, langengrad, laengengrad, longitud, easting, x, rechtswert",
        usual=True,
        dtype=float,
        optional=False,
        for_solvers=True,
        in_template=True,
    ),
    "point": TripField(
        label="coordinates in one cell",
        headers="coordinates, coords, lat lon, lat lng, lat long, latitude longitude, gps, point, position, wkt, "
        "koordinaten, coordonnees, coordenadas",
    ),
    "address": TripField(
        label="address or street",
        headers="address, full address, street address, address line 1, address 1, addr, street, street name, "
        "adresse, anschrift, strasse, strasse hausnummer, strasse und hausnummer, rue, direccion, calle",
        usual=True,
        dtype=str,
        optional=False,
    ),
    "address_2": TripField(
        label="address, second line",
        headers="address line 2, address 2, street address 2, street address line 2, addr 2, street 2, line 2, "
        "adresse 2, adresszeile 2, adresszusatz, complement d'adresse, direccion 2",
    ),
    "number": TripField(
        label="house number",
        headers="house number, house no, street number, street no, hausnummer, haus nr, numero de rue, portal",
    ),
    "postcode": TripField(
        label="postcode",
        headers="postcode, postal code, zip, zip code, plz, postleitzahl, code postal, cp, codigo postal",
    ),
    "town": TripField(
        label="town",
        headers="town, city, village, municipality, ort, stadt, gemeinde, ville, commune, ciudad, localidad, municipio",
    ),
    "state": TripField(label="state or country", headers="state, province, bundesland, provincia"),
}
"""Each is a field of the home and of the workplace: `home_lat`, `work_lat` and so on."""
END_WORDS = {
    "home": "home, origin, residence, residential, from, pickup, h, o, wohnort, wohnung, wohn, heimat, privat, "
    "domicile, origine, casa, domicilio, origen, residencia, start",
    "work": "work, workplace, office, site, destination, dest, employer, job, campus, uni, university, school, to, w, "
    "arbeit, arbeits, arbeitsort, arbeitsplatz, buro, standort, firma, ziel, travail, lieu de travail, "
    "bureau, trabajo, oficina, destino, dropoff, drop off, end",
}
WHOLE_PLACE_HEADERS = {
    "home_address": ("home", "home location", "origin", "domicile", "domicilio"),
    "home_town": ("wohnort",),
}


def _place_fields(end: Literal["home", "work"]) -> dict[str, TripField]:
    """Describe each part of one end. Its headers join a word for the end to a word for the part."""
    fields = {}
    for part, field in PLACE_PARTS.items():
        name, words = f"{end}_{part}", field.headers.split(", ")
        links = (" ", " location ") if part in ("lat", "lon", "point") else (" ",)
        joined = [prefix + link + word for word in words for prefix in END_WORDS[end].split(", ") for link in links]
        bare = tuple(word for word in words if word != "position")  # on its own, that is a job
        fields[name] = replace(
            field,
            label=f"{end.capitalize()} {field.label}",
            headers=", ".join([*joined, *bare, *WHOLE_PLACE_HEADERS.get(name, ())]),
            bare_headers=bare,
            topic="Home" if end == "home" else "Work",
        )
    return fields


def _hours_field(name: str, label: str) -> dict[str, TripField]:
    """Describe a column that `when/layouts.py` finds by its cells, whatever its header's language."""
    return {name: TripField(label=label, headers=name.replace("_", " "), topic="Hours")}


WEEKDAY_FIELDS = {
    name: field
    for day in WEEK
    for ending, what in (("", "shift in one cell"), ("_arrival", "arrival"), ("_departure", "departure"))
    for name, field in _hours_field(day.lower() + ending, f"{day}'s {what}").items()
}


def _travel_fields(named: dict[str, str]) -> dict[str, TripField]:
    """Describe a set of columns that `judging/travel.py` finds together."""
    return {
        name: TripField(label=label, headers=name.replace("_", " "), topic="Travel") for name, label in named.items()
    }


PRESENCE_FIELDS = _travel_fields({f"{day.lower()}_on_site": f"Comes in on {day} (yes or no)" for day in WEEK})
DAY_MODE_FIELDS = _travel_fields({f"{day.lower()}_mode": f"{day}'s mode" for day in WEEK})
ONE_MODE_FIELDS = _travel_fields(
    {f"mode_{number}": f"Days by the mode in its header ({number})" for number in range(1, 17)}
)
MODE_FIELDS = ("mode", *DAY_MODE_FIELDS, *ONE_MODE_FIELDS)

FIELDS = {
    "id": TripField(
        label="Id or badge",
        headers="id, employee id, employee number, employee no, emp id, emp no, staff id, staff number, staff no, "
        "person id, personnel number, commuter id, agent id, student id, user id, worker id, payroll number, "
        "badge, badge id, badge number, badge no, card, card id, card number, personalnummer, personal nr, "
        "pers nr, mitarbeiter id, mitarbeiternummer, ausweis, ausweisnummer, matricule, identifiant, id "
        "empleado, numero de empleado, no de empleado, legajo, request id, booking id, trip id",
        topic="Person",
        usual=True,
        dtype=str,
        optional=False,
        in_template=True,
    ),
    "name": TripField(
        label="Name",
        headers="name, full name, employee name, staff name, employee, person, commuter, mitarbeiter, nom, nom "
        "complet, nombre, nombre completo, empleado, last name, surname, nachname",
        topic="Person",
        usual=True,
        read=as_typed,
        dtype=str,
        optional=False,
    ),
    "first_name": TripField(
        label="First name",
        headers="first name, given name, forename, first, vorname, prenom, voornaam, imie, fornamn, fornavn, etunimi",
        topic="Person",
    ),
    "surname": TripField(
        label="Surname",
        headers="surname, last name, family name, last, nachname, familienname, nom de famille, apellidos, apellido, "
        "cognome, sobrenome, achternaam, nazwisko, soyad, soyadi, efternamn, etternavn, sukunimi",
        topic="Person",
    ),
    **_place_fields("home"),
    "site": TripField(
        label="Site",
        headers="site, site name, site id, site code, work site, workplace, work location, office, office location, "
        "campus, uni location, building, employer, work, destination, standort, arbeitsort, werk, lieu de "
        "travail, etablissement, sede, centro de trabajo, lugar de trabajo",
        topic="Work",
        usual=True,
        read=as_typed,
        dtype=str,
        optional=False,
    ),
    **_place_fields("work"),
    "arrival": TripField(
        label="Arrival at work",
        headers="arrival, arrival time, arrival at work, arrive, arrives, arrive at work, start time, work start, "
        "work start time, shift start, shift start time, start, starts, time in, clock in, in, begin, "
        "arbeitsbeginn, schichtbeginn, dienstbeginn, beginn, ankunft, ankunftszeit, startzeit, kommen, heure "
        "d'arrivee, arrivee, heure de debut, debut, hora de entrada, entrada, hora de llegada, llegada, hora "
        "de inicio, inicio",
        topic="Hours",
        usual=True,
        dtype=int,
        optional=False,
        for_solvers=True,
        in_template=True,
    ),
    "departure": TripField(
        label="Departure from work",
        headers="departure, departure from work, end time, work end, work end time, shift end, shift end time, finish "
        "time, finish, end, ends, departure time, depart, departs, leave, leaves, leave time, leaving time, "
        "time out, clock out, out, arbeitsende, schichtende, dienstende, ende, endzeit, abfahrt, "
        "abfahrtszeit, gehen, heure de fin, fin, heure de depart, hora de salida, salida, hora de fin",
        topic="Hours",
        usual=True,
        dtype=int,
        optional=False,
        for_solvers=True,
        in_template=True,
    ),
    "shift": TripField(
        label="Shift in one cell",
        headers="shift, shift time, shift times, shift hours, shift timing, working hours, work hours, hours, "
        "schedule, arbeitszeit, schicht, dienstzeit, horaire, horaires, horario, turno",
        topic="Hours",
    ),
    "office_days": TripField(
        label="Office days",
        headers="office days, days in office, days in the office, days on site, on site days, work days, working "
        "days, days, burotage, arbeitstage, prasenztage, jours de presence, jours, dias de oficina, dias",
        topic="Hours",
        read=as_typed,
        dtype=str,
    ),
    "day": TripField(
        label="Day",
        headers="day, date, weekday, day of week, work date, shift date, work day, tag, datum, wochentag, jour, dia, "
        "fecha",
        topic="Hours",
    ),
    "mode": TripField(
        label="Usual mode of travel",
        headers="mode, travel mode, commute mode, usual mode, main mode, current mode, primary mode, mode of travel, "
        "mode of transport, mode of transportation, transport mode, means of transport, travel method, "
        "verkehrsmittel, hauptverkehrsmittel, mode de transport, moyen de transport, medio de transporte, "
        "vervoermiddel, mezzo di trasporto, meio de transporte",
        topic="Travel",
        usual=True,
        dtype=str,
    ),
    "occupants": TripField(
        label="People in their vehicle today",
        headers="occupants, occupancy, vehicle occupancy, people in car, carpool size, insassen, ocupantes",
        topic="Travel",
        usual=True,
        dtype=float,
    ),
    "seat": TripField(label="Driver or passenger today", headers="driver or passenger, seat", topic="Travel"),
    "days_a_week": TripField(
        label="Days a week at the workplace",
        headers="days a week, days per week, days week, tage pro woche, jours par semaine, dias por semana",
        topic="Travel",
        usual=True,
        dtype=float,
    ),
    "role": TripField(
        label="Role (drives, rides, either)",
        headers="role, carpool role, car pool role, driver or rider, driver rider, driver or passenger, driver "
        "passenger, rolle, rol",
        topic="Person",
        dtype=str,
        optional=False,
        for_solvers=True,
    ),
    "has_car": TripField(label="Has a car (yes or no)", headers="has car, has a car, own car, car", topic="Person"),
    "needs_ride": TripField(
        label="Needs a ride (yes or no)", headers="needs ride, needs a ride, need a ride", topic="Person"
    ),
    "spare_seats": TripField(
        label="Spare seats, without the driver's", headers="spare seats, available seats, free seats", topic="Person"
    ),
    "seats": TripField(
        label="Own seats, with the driver's",
        headers="seats, own seats, car seats, number of seats, seats in car, sitze, sitzplatze, sitzplaetze, places, "
        "nombre de places, plazas, asientos",
        topic="Person",
        dtype=int,
        optional=False,
        for_solvers=True,
    ),
    "needs": TripField(
        label="Needs in a shuttle (such as lift)",
        headers="needs, vehicle needs, shuttle needs, access needs, accessibility needs, mobility needs",
        topic="Person",
        read=text_or_nothing,
        dtype=str,
    ),
    "pickup_point": TripField(
        label="Own pickup point for a shuttle",
        headers="pickup point, pickup stop, own pickup point, preferred pickup point, shuttle stop, boarding point, "
        "boarding stop, abholpunkt, point de ramassage, punto de recogida",
        topic="Person",
        read=text_or_nothing,
        dtype=str,
    ),
    "smoker": TripField(label="Smokes", headers="smoker, smokes, raucher, fumeur, fumador", topic="Person", dtype=str),
    "accepts_smokers": TripField(
        label="Accepts smokers",
        headers="accepts smokers, accept smokers, accepts smoking, smokers ok, smoking ok, smoking allowed",
        topic="Person",
        dtype=str,
    ),
    "pet": TripField(label="Brings a pet", headers="brings pet, brings a pet, pet", topic="Person", dtype=str),
    "accepts_pets": TripField(
        label="Accepts pets",
        headers="accepts pets, accept pets, accepts pet, pets ok, pets allowed",
        topic="Person",
        dtype=str,
    ),
    "age_group": TripField(
        label="Age or age group", headers="age group, age, altersgruppe, alter, edad", topic="Person", dtype=str
    ),
    "accepts_ages": TripField(
        label="Accepted age groups",
        headers="accepts ages, accepts age, accepted ages, accepts age groups, accepts age group, accepted age "
        "groups, age preference, preferred age, preferred age group",
        topic="Person",
        dtype=str,
    ),
    "gender": TripField(
        label="Gender", headers="gender, sex, geschlecht, sexe, genero, sexo", topic="Person", dtype=str
    ),
    "accepts_genders": TripField(
        label="Accepted genders",
        headers="accepts genders, accepts gender, accepted genders, gender preference, preferred gender",
        topic="Person",
        dtype=str,
    ),
    "most_aboard": TripField(
        label="Most people in the car",
        headers="most aboard, max occupancy, maximum occupancy",
        topic="Person",
        read=whole_numbers(MOST_SEATS),
        dtype=int,
    ),
    "own_detour_pct": TripField(
        label="Own limit on detour (%)",
        headers="own detour pct, own detour, max detour pct, max detour percent, maximum detour percent",
        topic="Person",
        read=own_limits(1000, "%"),
        dtype=float,
        for_solvers=True,
    ),
    "own_shift_min": TripField(
        label="Own limit on time shift (minutes)",
        headers="own shift min, own time shift, max shift min, max time shift, max time shift min, maximum time shift",
        topic="Person",
        read=own_limits(720, "min"),
        dtype=float,
        for_solvers=True,
    ),
    "own_detour_min": TripField(
        label="Own limit on detour in live matching (minutes)",
        headers="own detour min, own detour minutes, max detour min, max detour minutes, maximum detour minutes",
        topic="Person",
        read=own_limits(720, "min"),
        dtype=float,
    ),
    "own_wait_min": TripField(
        label="Own limit on waiting in live matching (minutes)",
        headers="own wait min, own wait, max wait, max wait min, max wait minutes, maximum wait, max waiting time, "
        "maximum waiting time, longest wait",
        topic="Person",
        read=own_limits(720, "min"),
        dtype=float,
    ),
    "own_walk_metres": TripField(
        label="Own limit on each walk in live matching (metres)",
        headers="own walk metres, own walk meters, max walk m, max walk metres, max walk meters, maximum walk metres, "
        "maximum walk meters",
        topic="Person",
        read=own_whole_limits(20_000, "300 m", "m"),
        dtype=float,
    ),
    "own_transfers": TripField(
        label="Own limit on transfers in live matching",
        headers="own transfers, max transfers, maximum transfers, most transfers, max changes of car",
        topic="Person",
        read=own_whole_limits(20, "1"),
        dtype=float,
    ),
    "own_transfer_wait_min": TripField(
        label="Own limit on waiting at a transfer in live matching (minutes)",
        headers="own transfer wait min, own transfer wait, max transfer wait, max transfer wait min, max transfer "
        "wait minutes, maximum transfer wait",
        topic="Person",
        read=own_limits(720, "min"),
        dtype=float,
    ),
    "stops_to_work": TripField(
        label="Own stops on the way to work, in live matching",
        headers="stops to work, stops on the way to work, stops on the way, own stops, via points, waypoints",
        topic="Person",
        read=text_unless_no,
        dtype=str,
    ),
    "stops_home": TripField(
        label="Own stops on the way home, in live matching",
        headers="stops home, stops on the way home, own stops home",
        topic="Person",
        read=text_unless_no,
        dtype=str,
    ),
    "lock": TripField(
        label="Locked car or crew (a label)",
        headers="lock, locked car, locked crew, locked group, fixed crew",
        topic="Person",
        read=labels,
        dtype=str,
    ),
    "count": TripField(
        label="Number of commuters",
        headers="count, jobs, commuters, number of commuters, workers, people, s000, flow, anzahl, pendler, effectif, "
        "trabajadores",
        topic="Other",
        usual=True,
    ),
    "pickup_time": TripField(
        label="Pickup time of a one-way request",
        headers="pickup time, pick up time, pickup datetime, tpep pickup datetime, lpep pickup datetime, trip pickup "
        "datetime, pickup, ready time, abholzeit, heure de prise en charge, hora de recogida",
        topic="Other",
    ),
    "announced": TripField(
        label="When the request is made",
        headers="announced, announced at, request time, request datetime, requested at, booking time, booked at",
        topic="Other",
    ),
    "party": TripField(
        label="People in the request",
        headers="party, party size, passenger count, passengers, group size, personen",
        topic="Other",
        dtype=int,
    ),
    "time": TripField(
        label="Gate time",
        headers="time, timestamp, date time, event time, swipe time, gate time, zeit, uhrzeit, zeitstempel, heure, "
        "horodatage, hora, fecha hora",
        topic="Hours",
    ),
    "direction": TripField(
        label="Gate direction (in or out)",
        headers="direction, in out, in or out, entry exit, event, event type, action, richtung, kommen gehen, "
        "buchung, sens, entree sortie, sentido, entrada salida",
        topic="Hours",
    ),
    **_hours_field("arrival_2", "Start of a second spell"),
    **_hours_field("departure_2", "End of a second spell"),
    **_hours_field("arrival_3", "Start of a third spell"),
    **_hours_field("departure_3", "End of a third spell"),
    **WEEKDAY_FIELDS,
    **PRESENCE_FIELDS,
    **DAY_MODE_FIELDS,
    **ONE_MODE_FIELDS,
}


def solver_columns() -> list[str]:
    """Return the only columns of `Commuters.table` that may go to a cluster."""
    return [name for name, field in FIELDS.items() if field.for_solvers]


def template_csv() -> bytes:
    """Return an empty trips file for a planner to fill in."""
    return (",".join(name for name, field in FIELDS.items() if field.in_template) + "\n").encode()
