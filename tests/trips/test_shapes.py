import numpy as np
import pytest

from tests.trips.files import HOURS, WORK, FakeGeocoder, faults, hours, notes, review, table
from workbench.core.errors import InputError
from workbench.trips import DayNeededError, read_trips

HOMES = table("Badge,Name,Lat,Lon", "001,Al,50.1,8.1", "002,Bo,50.2,8.2", "003,Cy,50.3,8.3", name="homes.csv")
SITES = table("Site,Lat,Lon", "North,50.6,8.6", "South,50.4,8.4", name="sites.csv")


def by_day(*days, ids="aabbcc", **options):
    lines = [f"{ids[row]};{day};50.1;8.1;{6 + row}:00;17:00" for row, day in enumerate(days)]
    return review("id;day;lat;lon;start;end", *lines, work=WORK, **options)


def gate_log(*swipes, **options):
    return review(
        "Badge,Time,In/Out,Site", *(f"{swipe},North" for swipe in swipes), homes=HOMES, sites=SITES, **options
    )


def test_a_day_must_be_chosen():
    with pytest.raises(DayNeededError, match="--day") as raised:
        by_day("Tue", "Montag")
    assert raised.value.days == ("Monday", "Tuesday")
    with pytest.raises(DayNeededError, match="no single day"):
        by_day("Tue", "Mon", day="Friday")


def test_weekdays_spans_and_rows_with_no_day():
    result = by_day("Mon", "Tue", "Mon-Fri", "Sat, Sun", "", day="tue")
    assert (hours(result), faults(result)) == ([[7, 17], [8, 17]], [(6, "day")])
    assert (result.day, result.shape) == ("Tuesday", "one row a commuter and day")


@pytest.mark.parametrize("day", ["2025-03-04", "04/03/2025", "Tuesday"])
def test_dates(day):
    result = by_day("03/03/2025", "04/03/2025", "4 Mar 2025", day=day)
    assert hours(result) == [[7, 17], [8, 17]] and "read as day, month, year" in notes(result)


def test_timestamps_give_the_days():
    lines = ("id,lat,lon,start,end", "a,50.1,8.1,2025-03-03 08:00,17:00", "a,50.1,8.1,2025-03-04 09:00,17:00")
    assert hours(review(*lines, work=WORK, day="2025-03-04")) == [[9, 17]]
    assert len(review(*lines[:2], "b" + lines[2][1:], work=WORK).commuters) == 2


LOG = (
    "1,2025-03-03 17:00,OUT",
    "1,2025-03-03 08:00,IN",
    "1,2025-03-03 12:00,OUT",
    "1,2025-03-03 13:00,IN",
    "2,2025-03-03 22:00,IN",
    "2,2025-03-04 06:00,OUT",
    "2,2025-03-04 21:00,IN",
    "2,2025-03-05 05:00,OUT",
)


def test_a_gate_log_spans_lunch_and_midnight():
    result = gate_log(*LOG, day="2025-03-03")
    assert (hours(result), result.days) == ([[8, 17], [22, 30]], ("2025-03-03", "2025-03-04"))
    assert result.commuters.table[["name", "home_lat", "work_lat"]].to_numpy().tolist()[1] == ["Bo", 50.2, 50.6]
    assert hours(gate_log(*LOG, day="2025-03-04")) == [[21, 29]]


def test_missing_swipes_and_homes_can_be_corrected():
    log = (*LOG, "3,2025-03-03 09:00,IN", "9,2025-03-03 09:00,IN", "9,2025-03-03 15:00,OUT")
    assert faults(gate_log(*log, day="2025-03-03")) == [(10, "departure"), (11, "home")]
    result = gate_log(*log, day="2025-03-03", corrections={(10, "departure"): "16:00", (11, "home"): "50.9, 8.9"})
    assert hours(result)[2:] == [[9, 16], [9, 15]]


def test_an_unread_or_excluded_swipe_never_shortens_a_day():
    unread = ("1,2025-03-03 17:00,?", *LOG[1:3], *LOG[4:])
    assert faults(gate_log(*unread, day="2025-03-03")) == [(2, "In/Out")]
    for log, excluded in ((unread, ()), (unread, [2]), (LOG, [3]), (LOG, [2])):
        commuters = gate_log(*log, day="2025-03-03", excluded=frozenset(excluded)).commuters
        assert (commuters.ids, commuters.rows_left_out) == (["2"], 1)


def test_a_gate_log_of_one_day_needs_no_dates():
    assert hours(gate_log("1,8:00,in", "1,16:00,out")) == [[8, 16]]


def test_sites():
    sites = table("Name,Address,Lat,Lon", "North,,50.6,8.6", "Mill,1 Elm St,,", "Twin,,1.1,1.1", "Twin,,2.2,2.2")
    lines = ("id,lat,lon,office", *(f"{site},50.9,8.9,{site}" for site in ("NORTH", "Mill", "Twin", "West")))
    result = review(*lines, sites=sites, geocoder=FakeGeocoder(), **HOURS)
    assert result.commuters.works.tolist() == [[50.6, 8.6], [50.1, 8.1]]
    assert faults(result) == [(4, "work"), (5, "office")]
    result = review(*lines, sites=sites, geocoder=FakeGeocoder(), corrections={(5, "office"): "North"}, **HOURS)
    assert faults(result) == [(4, "work")]


def test_lists_that_cannot_be_joined():
    with pytest.raises(InputError, match="cannot be joined"):
        review("id,lat,lon", "a,50.1,8.1", sites=SITES, **HOURS)


COUNTS = ("lat,lon,jobs", "50.1,8.1,600", "50.2,8.2,0", "50.3,8.3,2.5", "50.4,8.4,400")


def test_counts_with_a_profile():
    options = {"work": WORK, "profile": "22:00-06:00=25, 08:30-17:00~20=75"}
    result = review(*COUNTS, **options)
    arrivals, departures = np.array(hours(result)).T
    assert len(set(result.commuters.ids)) == 1000 and faults(result) == [(4, "jobs")]
    assert 200 < (arrivals == 22).sum() < 300 and set(departures[arrivals == 22]) == {30}
    assert np.abs(arrivals[arrivals != 22] - 8.5).max() == pytest.approx(1 / 3)
    assert hours(review(*COUNTS, **options)) == hours(result) != hours(review(*COUNTS, seed=1, **options))
    assert "drawn at random" in notes(result)


@pytest.mark.parametrize("profile", ["normal", "9-5", "08:00-09:00~45", "08:00-17:00=0"])
def test_bad_profiles(profile):
    with pytest.raises(InputError, match="profile"):
        review(*COUNTS, work=WORK, profile=profile)


def test_too_many_commuters():
    with pytest.raises(InputError, match="limit"):
        review("lat,lon,jobs", *["50.1,8.1,400000"] * 2, work=WORK, **HOURS)


def test_lodes(shared):
    assert len(read_trips(shared / "data/commutes/ann_arbor_lodes.csv", profile="office")) == 19_553


def test_roles_and_seats():
    cells = ("Driver,5", "passenger,", ",", "either,0", "drives,0", "pilot,4", "both,2.5")
    result = review("lat,lon,role,seats", *(f"50.1,8.1,{each}" for each in cells), work=WORK, **HOURS)
    read = result.commuters.table[["role", "seats"]].to_numpy().tolist()
    assert read == [["drives", 5], ["rides", 0], ["either", 0], ["rides", 0]]
    assert faults(result) == [(6, "seats"), (7, "role"), (8, "seats")]


def test_job_titles_are_not_roles():
    result = review("lat,lon,role", "50.1,8.1,Nurse", "50.1,8.1,Driver", "50.1,8.1,Cook", work=WORK, **HOURS)
    assert set(result.commuters.table["role"]) == {"either"}
