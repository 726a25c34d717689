from math import nan

import pandas as pd
import pytest

from workbench.tables import match_headers, numbers


@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (["1.5", "-2", "1e3", "", "x", "inf", "−3"], [1.5, -2, 1000, nan, nan, nan, -3]),
        (["1,5", "1,234"], [1.5, 1.234]),
        (["1.5", "1,234"], [1.5, 1234]),
        (["1,5", "1.234"], [1.5, 1234]),
        (["950", "1,234"], [950, nan]),
        (["1,234.5", "1,234,567", "2,000"], [1234.5, 1234567, 2000]),
        (["1.234,5", "1 234 567,5", "2'000"], [1234.5, 1234567.5, 2000]),
        (["1,2,3", "1.2.3"], [nan, nan]),
        ([], []),
    ],
)
def test_numbers(texts, values):
    assert numbers(pd.Series(texts, dtype=str)).tolist() == pytest.approx(values, nan_ok=True)


def test_small_numbers_have_no_thousands():
    assert numbers(pd.Series(["46,512", "46.51"]), small=True).tolist() == [46.512, 46.51]


def test_headers_match_whole_in_any_case_and_order():
    synonyms = {"lat": ["home lat"], "home": ["home"], "at": ["heure arrivee", "start"], "also": ["home lat"]}
    found = match_headers(["Home phone", "Start", "LAT_HOME (°)", "Heure d'arrivée"], synonyms)
    assert found == {"lat": "LAT_HOME (°)", "at": "Heure d'arrivée"}
