import geopandas
import numpy as np
import pytest
import shapely

from tests.trips.files import HOURS, WORK, FakeGeocoder, faults, notes, review, table
from workbench.core.addresses import Address
from workbench.core.errors import InputError
from workbench.trips import guess_columns, read_trips

ONCE = {"work": WORK, **HOURS}
CLEAN = ["id", "home_lat", "home_lon", "work_lat", "work_lon", "arrival", "departure"]


@pytest.mark.parametrize(
    "headers",
    [
        "Employee ID;Home Lat;Home Lng;Office Lat;Office Lng;Start time;End time",
        "ID;HOMELAT;HOMELON;workLatitude;workLongitude;Arrival (hh:mm);Departure (hh:mm)",
        "Personalnummer;Wohnort Breite;Wohnort Länge;Arbeitsort Breite;Arbeitsort Länge;Arbeitsbeginn;Arbeitsende",
        "Matricule;Latitude domicile;Longitude domicile;Latitude travail;Longitude travail;Arrivée;Heure de départ",
        "Nº de empleado;Latitud casa;Longitud casa;Latitud trabajo;Longitud trabajo;Hora de entrada;Hora de salida",
    ],
)
def test_usual_headers(headers):
    assert guess_columns(table(headers)) == dict(zip(CLEAN, headers.split(";"), strict=True))


def test_overrides():
    lines = ("id;lat;lon;a;b;seats", "007;1;2;50,1;8,1;x")
    result = review(*lines, columns={"home_lat": "A", "home_lon": "b", "seats": None}, **ONCE)
    assert (result.commuters.ids, result.commuters.homes.tolist()) == (["007"], [[50.1, 8.1]])
    with pytest.raises(InputError, match="no column 'c'"):
        review(*lines, columns={"home_lat": "c"})
    with pytest.raises(InputError, match="no field 'lat'"):
        review(*lines, columns={"lat": "a"})


def test_missing_and_twin_columns_stop_the_reading():
    with pytest.raises(InputError, match=r"no column for workplaces.*arrival.*Its columns are: id, lat, lon"):
        review("id,lat,lon", "a,50.1,8.1")
    with pytest.raises(InputError, match="could hold arrival"):
        review("id,lat,lon,Start (Mon),Start (Tue)", "a,50.1,8.1,8:00,9:00", **ONCE)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("lat|lon", "50,25|-8,5"),
        ("lat|lon", "50.25° N|8.5 W"),
        ("lat|lon", "50°15′0″N|8°30'W"),
        ("home coordinates", "50.25, -8.5"),
        ("home coordinates", "(50.25,-8.5)"),
        ("home coordinates", "50,25; -8,5"),
        ("home coordinates", "50,25 -8,5"),
        ("home coordinates", "50.25 N 8.5 W"),
        ("home coordinates", "POINT (-8.5 50.25)"),
        ("home lon/lat", "-8.5, 50.25"),
        ("home", "50.25, -8.5"),
    ],
)
def test_coordinates(header, cells):
    assert review(f"id|{header}", f"a|{cells}", **ONCE).commuters.homes.tolist() == [[50.25, -8.5]]


def test_bad_coordinates():
    result = review("id;lat;lon", "a;0;0", "b;50.1;", "c;x;8", "d;95;8", "e;n/a;n/a", "f;8 E;50 N", **ONCE)
    assert faults(result) == [(2, "lat"), (3, "lon"), (4, "lat"), (5, "lat"), (6, "home"), (7, "lat")]


def test_projected_coordinates():
    # In UTM, an easting of 500 km lies on the zone's central meridian.
    lines = ("id;Easting;Northing", "a;500000;5538630,7", "b;5538630,7;500000")
    result = review(*lines, crs="EPSG:32632", **ONCE)
    assert result.commuters.points == pytest.approx(np.array([[50, 9], [50.5, 8.5]]), abs=1e-5)
    assert "outside the area" in result.problems[0].reason
    assert "--crs" in review(*lines, **ONCE).problems[0].reason
    with pytest.raises(InputError, match="not known"):
        review(*lines, crs="British", **ONCE)


def test_map_files_give_homes_or_whole_commutes():
    line = geopandas.GeoDataFrame({"id": ["a"]}, geometry=[shapely.LineString([(8.1, 50.1), (8.5, 50.5)])], crs=4326)
    point = line.set_geometry([shapely.Point(8.1, 50.1)], crs=4326)
    assert read_trips(line, **HOURS).points.tolist() == read_trips(point, **ONCE).points.tolist()


ADDRESSES = ("id,address,lat,lon", "a,1 Elm St,,", "b,1 Elm St,,", "c,Elm St,,", "d,1 Mill Rd,,", "e,Atlantis,,")


def test_the_geocoder_is_asked_once_and_only_for_what_is_lacking():
    geocoder = FakeGeocoder()
    result = review(*ADDRESSES, "f,Private Lane,50.9,8.9", geocoder=geocoder, work="1 Elm St", **HOURS)
    assert geocoder.calls == [[Address(line) for line in ("1 Elm St", "Elm St", "1 Mill Rd", "Atlantis")]]
    assert list(result.commuters.table["home_precision"]) == ["house", "house", "street", "given"]
    assert faults(result) == [(5, "home"), (6, "home")]
    assert "1 Mill Road, Ely" in result.problems[0].reason
    assert "only by their street, not at the house: 1." in notes(result) and "Elm" not in notes(result)
    assert result.locations.query("doubtful")[["row", "id", "end"]].to_numpy().tolist() == [[5, "d", "home"]]


def test_only_a_found_match_can_be_accepted():
    result = review(*ADDRESSES, geocoder=FakeGeocoder(), accepted=frozenset({(5, "home"), (6, "home")}), **ONCE)
    assert faults(result) == [(6, "home")]
    assert result.commuters.homes[-1].tolist() == [50.3, 8.3]


def test_corrected_places():
    corrections = {(5, "home"): "1 Elm St", (6, "home"): "50.7, 8.7", (2, "work"): "50.8 8.8", (3, "home"): "50.7"}
    result = review(*ADDRESSES, geocoder=FakeGeocoder(), corrections=corrections, **ONCE)
    assert faults(result) == [(3, "home")]
    assert result.commuters.homes[-2:].tolist() == [[50.1, 8.1], [50.7, 8.7]]
    assert result.commuters.works[0].tolist() == [50.8, 8.8]


def test_split_addresses_keep_leading_zeros():
    geocoder = FakeGeocoder()
    result = review("Straße;Hausnummer;PLZ;Ort", "Elm St;4;01067;Dresden", geocoder=geocoder, **ONCE)
    assert geocoder.calls == [[Address("Elm St", "4", "01067", "Dresden")]]
    assert result.shape == "a list of homes"


def test_a_workplace_column_may_hold_addresses():
    result = review("id;lat;lon;Workplace", "a;50.9;8.9;1 Elm St", geocoder=FakeGeocoder(), **HOURS)
    assert result.commuters.works.tolist() == [[50.1, 8.1]]


def test_addresses_need_a_geocoder():
    with pytest.raises(InputError, match="an address but no coordinates"):
        review(*ADDRESSES, **ONCE)


def test_a_header_that_names_no_end_is_noted():
    result = review("lat,lon,Work address", "50.9,8.9,1 Elm St", geocoder=FakeGeocoder(), **HOURS)
    assert "not the workplace's: lat, lon." in notes(result)
