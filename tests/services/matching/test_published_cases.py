"""The preference cases and Example 1 of Ghoseiri (2012)."""

import pandas as pd
import pytest

import workbench as wb
from benchmarks.matching import EXAMPLE, MINUTES_A_MILE, example_1, small_case
from tests.cases import on_a_line
from workbench.core.preferences import TRAITS
from workbench.services.matching.options import METHODS
from workbench.services.matching.service import MATCHING

CLASSES = {
    "age_group": ("young", "middle", "older"),
    "gender": ("man", "woman"),
    "smoker": ("yes", "no"),
    "pet": ("yes", "no"),
}


def columns(trait, codes):
    """1/12 is someone of class 1 who accepts classes 1 and 2."""
    own, accepted = zip(*(code.split("/") for code in codes), strict=True)
    words = dict(zip("123", CLASSES[trait], strict=False))
    if trait in ("smoker", "pet"):
        wishes = [{"12": "yes", "1": "only", "2": "no"}[each] for each in accepted]
    else:
        wishes = [", ".join(map(words.get, each)) for each in accepted]
    return {trait: list(map(words.get, own)), TRAITS[trait].accepts: wishes}


@pytest.mark.parametrize(
    ("trait", "rider", "driver", "aboard", "matches"),
    [
        ("age_group", "1/1", "1/12", ["1/1", "1/123"], True),
        ("age_group", "1/1", "1/12", ["2/123"], False),
        ("age_group", "1/1", "2/12", ["2/23"], False),
        ("gender", "1/1", "1/12", ["1/12", "1/12"], True),
        ("gender", "2/2", "2/12", ["1/12"], False),
        ("smoker", "1/12", "2/12", ["2/12"], True),
        ("smoker", "1/12", "2/2", ["2/2"], False),
        ("pet", "1/1", "1/12", ["1/12"], True),
        ("pet", "1/12", "1/12", ["1/12"], True),
        ("pet", "1/12", "2/2", [], False),
    ],
)
def test_the_preference_cases(trait, rider, driver, aboard, matches):
    # The rider is announced a minute after the others, whose rides are agreed by then.
    people = columns(trait, [rider, driver, *aboard])
    arrivals, roles = ["08:01", "08:00"] + ["08:00"] * len(aboard), ["rides", "drives"] + ["rides"] * len(aboard)
    case = on_a_line([20] * len(roles), arrivals, role=roles, **people)
    plan = wb.plan_matches(*case, wb.RideRules(delta_min=3, seats=8), notice_min=5)
    carried = set(plan.tables["matches"].query("direction == 'inbound'")["commuter"])
    assert carried == {f"p{number + 2}" for number in range(len(aboard))} | ({"p0"} if matches else set())


def test_example_1_has_no_match_by_the_command(command, tmp_path):
    options = "--straight-line --detour 1000 --stop-seconds 0 --walk-metres 2000 --transfer-wait-min 10 --negotiate"
    status, printed = command("match", EXAMPLE, *options.split())
    assert (status, "1 of 2 requests" in printed) == (0, True)
    matches, near, own_stops = (pd.read_csv(tmp_path / f"out/{name}.csv") for name in MATCHING.tables)
    assert matches[["commuter", "drivers"]].to_numpy().tolist() == [["passenger", "A"]]
    # No preference is in the way.
    assert near[["commuter", "asked_of", "concession"]].to_numpy().tolist() == [["rider", "A", "drive 1 min longer"]]
    assert own_stops["commuter"].tolist() == ["A", "A", "A", "B"]


@pytest.mark.parametrize("method", METHODS)
def test_in_example_1_only_b_can_collect_and_only_a_can_drop_off(method):
    places = pd.read_csv(EXAMPLE, index_col="id")
    a_last_stop = map(float, places.loc["A", "own_stops"].split(";")[-1].split(","))
    assert example_1(method=method) is None
    assert example_1("rider", method, **places.loc["B", ["to_lat", "to_lon"]]) == "B"
    assert example_1("rider", method, **dict(zip(("from_lat", "from_lon"), a_last_stop, strict=True))) == "A"


def test_the_concessions_of_example_1():
    assert [example_1("rider", own_walk_metres=500 + more, own_transfers=0) for more in (910, 920)] == [None, "B"]
    # A needs 0.277 miles more to collect, and 0.243 to drop off.
    assert [example_1("A", own_detour_min=(1.5 + more) * MINUTES_A_MILE) for more in (0.49, 0.55)] == [None, "A"]


def test_the_heuristic_is_within_five_percent_of_the_exact_model():
    """benchmarks/matching.py has all 100 cases."""
    found, most = ([small_case(seed, method).summary for seed in range(1, 6)] for method in ("heuristic", "exact"))
    assert all(summary.rounds_proved == summary.rounds == 1 for summary in most)
    assert 0.95 <= sum(summary.matched for summary in found) / sum(summary.matched for summary in most) <= 1
