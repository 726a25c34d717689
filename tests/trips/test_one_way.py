import pandas as pd
import pytest

import workbench as wb

PLACES = [-73.99, 40.75, -73.97, 40.76]
TAXI_HEADERS = [
    "tpep_pickup_datetime tpep_dropoff_datetime passenger_count pickup_longitude pickup_latitude dropoff_longitude "
    "dropoff_latitude",
    "lpep_pickup_datetime Lpep_dropoff_datetime Passenger_count Pickup_longitude Pickup_latitude Dropoff_longitude "
    "Dropoff_latitude",
    "Trip_Pickup_DateTime Trip_Dropoff_DateTime Passenger_Count Start_Lon Start_Lat End_Lon End_Lat",
]


def requests(**columns):
    places = dict(zip(["From lon", "From lat", "To lon", "To lat"], PLACES, strict=True))
    return pd.DataFrame({name.replace("_", " "): values for name, values in columns.items()} | places)


@pytest.mark.parametrize("headers", TAXI_HEADERS)
def test_new_york_taxi_files(headers):
    rows = [[f"2015-05-0{day} 19:0{people}:30", "", people, *PLACES] for day, people in ((1, 3), (1, 0), (2, 1))]
    read = wb.read_trips(pd.DataFrame(rows, columns=headers.split()), day="2015-05-01")
    assert (read.one_way, read.trip_count) == (True, 2)
    assert read.table[["departure", "party"]].to_numpy().tolist() == [[68_610, 3], [68_430, 1]]
    assert (read.homes[0].tolist(), read.works[0].tolist()) == ([40.75, -73.99], [40.76, -73.97])
    with pytest.raises(wb.InputError, match="one-way requests"):
        wb.plan_carpools(read, wb.StraightLine())


def test_notice_and_problem_rows():
    table = requests(
        Pickup_time=["08:00", "08:00", "08:00", "soon", "08:00"],
        Booked_at=["07:45", "", "08:10", "", ""],
        Party_size=["", "2", "", "", "many"],
    )
    read = wb.read_trips(table, skip_problems=True)
    assert read.table[["notice_seconds", "party"]].to_numpy().tolist() == [[900, 1], [-1, 2]]
    assert [problem.column for problem in read.left_out] == ["Booked at", "Pickup time", "Party size"]


def test_a_commute_file_with_a_pickup_time_stays_a_commute_file():
    assert not wb.read_trips(requests(Pickup_time=["07:30"], Arrival=["08:00"], Departure=["17:00"])).one_way


def test_taxi_zones_without_coordinates_are_explained():
    table = pd.DataFrame({"tpep_pickup_datetime": ["2020-01-01 08:00"], "PULocationID": [4], "DOLocationID": [7]})
    with pytest.raises(wb.InputError, match="no column for where trips start"):
        wb.read_trips(table)
