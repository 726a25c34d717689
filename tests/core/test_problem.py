import pandas as pd
import pytest

import workbench as wb
from workbench.core.errors import ProblemRowsError
from workbench.core.problem import prepare
from workbench.study.sample import SAMPLE_TRIPS, sample_roads


@pytest.mark.parametrize("source", [sample_roads, wb.StraightLine])
def test_swapped_coordinates_are_named(source):
    table = pd.read_csv(SAMPLE_TRIPS, dtype=str).head(9)
    table.loc[3, ["home_lat", "home_lon"]] = table.loc[3, ["home_lon", "home_lat"]].to_numpy()
    with pytest.raises(ProblemRowsError, match=r"Row 5 \(0004\), home .* look swapped") as caught:
        prepare(wb.read_trips(table), source())
    assert len(caught.value.problems) == 1


def test_a_workplace_beyond_the_roads_is_named_with_its_distance():
    table = pd.read_csv(SAMPLE_TRIPS, dtype=str).head(3)
    table.loc[0, "work_lat"] = "46.9"
    with pytest.raises(ProblemRowsError, match=r"Row 2 \(0001\), work .* km from the nearest road"):
        prepare(wb.read_trips(table), sample_roads())
