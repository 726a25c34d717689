import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.trips.files import HOURS, WORK, FakeGeocoder, faults, review, table
from workbench.core.errors import ProblemRowsError, RowProblem
from workbench.trips import ReadOptions, problems_table, read_trips

LINES = (
    "ID,Lat,Lon,Start,End",
    "a,50.1,8.1,8:00,17:00",
    "a,50.1,8.1,8:00,17:00",
    "c,,,soon,17:00",
    "d,50.1,8.1,8:00,17:00,18:00",
)


def test_all_problems_are_listed_together():
    with pytest.raises(ProblemRowsError, match=r"staff\.csv: 3 rows need attention") as raised:
        read_trips(table(*LINES), work=WORK)
    assert problems_table(raised.value.problems).iloc[:3, :4].to_numpy().tolist() == [
        [3, "a", "ID", "a"],
        [4, "c", "Start", "soon"],
        [4, "c", "home", ""],
    ]
    commuters = read_trips(table(*LINES), work=WORK, skip_problems=True)
    assert (commuters.ids, commuters.left_out) == (["a"], raised.value.problems)


def test_every_problem_can_be_corrected_where_it_is_reported():
    corrections = dict(zip(faults(review(*LINES, work=WORK)), ["b", "9:00", "50.2, 8.2", ""], strict=True))
    assert review(*LINES, work=WORK, corrections=corrections).commuters.ids == list("abcd")


def test_excluded_rows_count_as_left_out():
    result = review(*LINES, work=WORK, excluded=frozenset({2, 4, 5}))
    assert (result.problems, list(result.commuters.table["row"]), result.commuters.rows_left_out) == ((), [3], 3)
    assert review(*LINES, work=WORK, excluded=frozenset({2, 3, 4, 5})).commuters is None


def test_without_takes_all_the_commuters_of_a_row():
    commuters = review("lat,lon,jobs", "50.1,8.1,3", "50.2,8.2,1", work=WORK, **HOURS).commuters
    fewer = commuters.without([RowProblem(2, f"2-{number}", "home", "", "far") for number in (1, 2)])
    assert (fewer.ids, len(fewer.left_out)) == (["3-1"], 1) and fewer.notes[-1].endswith(": 3.")
    with pytest.raises(ProblemRowsError):
        fewer.without([RowProblem(3, "3-1", "home", "", "far")])


def test_options_survive_json():
    options = ReadOptions(
        columns={"id": None},
        sites=table("site,lat,lon", "a,1,2"),
        day="Monday",
        corrections={(2, "home"): "x"},
        excluded=frozenset({3}),
        accepted=frozenset({(4, "work")}),
    )
    assert ReadOptions.from_record(json.loads(json.dumps(options.to_record()))) == options


CELLS = st.sampled_from(["", "a", "0", "50.1", "8:00", "17:00", "-", "1 Elm St", "2025-03-04 09:00", "Driver", "٣"])


@settings(max_examples=40)
@given(st.lists(st.lists(CELLS, min_size=7, max_size=7), min_size=1, max_size=6))
def test_every_row_is_either_planned_or_reported(rows):
    lines = [";".join([f"p{number}", *row]) for number, row in enumerate(rows)]
    result = review("id;lat;lon;address;start;end;role;seats", *lines, work=WORK, geocoder=FakeGeocoder())
    planned = list(result.commuters.table["row"]) if result.commuters else []
    assert sorted(planned + list({row for row, _ in faults(result)})) == list(range(2, len(rows) + 2))
