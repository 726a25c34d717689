"""Places are a minute and a kilometre apart, so every figure here can be worked out by hand."""

import itertools
import re
import threading

import numpy as np
import pandas as pd
import pytest

import workbench as wb
from tests.cases import on_a_line, random_case
from tests.naive import Naive
from workbench.study.impacts import parked_through_the_day
from workbench.study.questions import sweep_grid
from workbench.study.questions.chosen_service import AXES
from workbench.study.questions.reliability import replay


def test_a_sweep_shows_what_each_setting_buys():
    # The third person's hours are 25 minutes later: out of reach of two 5-minute shifts, within two of 15.
    case = on_a_line([20, 20, 20], ["08:00", "08:00", "08:25"], ["17:00", "17:00", "17:25"])
    found = wb.sweep(*case, wb.RideRules(detour_pct=20), delta_min=[15, 5], seats=[1, 2, 3], free_spaces=2)
    assert list(found.table.columns[:7]) == [*AXES, "cars", "cars_bound", "metres"]
    assert found.table["cars"].tolist() == found.table["cars_bound"].tolist() == [3, 2, 2, 3, 2, 1]
    assert found.table["metres"].tolist() == [40_000 * cars for cars in found.table["cars"]]
    assert (found.summary.mildest["delta_min"], found.summary.mildest["seats"]) == (15, 3)
    assert wb.sweep(*case, seats=[2], free_spaces=3).summary.mildest is None


def test_a_looser_setting_never_shows_more_cars_even_with_no_time():
    axes = {"delta_min": [5, 10], "detour_pct": [25, 50], "seats": [2, 4], "cluster_size": [7, 9, None]}
    table = wb.sweep(*random_case(2, 40, spread_min=30), **axes, time_limit=0).table
    cars = table["cars"].to_numpy().reshape(2, 2, 2, 3)
    assert all((np.diff(cars, axis=axis) <= 0).all() for axis in range(4))
    assert cars.min() < cars.max()
    assert (table["cars_bound"] <= table["cars"]).all()


def test_an_interrupted_sweep_resumes_and_other_data_does_not(tmp_path, monkeypatch):
    case, stop, made, plan_cell = random_case(1, 8), threading.Event(), [], sweep_grid._plan_cell

    def counting(*arguments):
        made.append(arguments[1][0].seats)
        if len(made) == 3:
            stop.set()
        return plan_cell(*arguments)

    monkeypatch.setattr(sweep_grid, "_plan_cell", counting)
    options = {"seats": [1, 2, 3, 4], "resume": tmp_path}
    first = wb.sweep(*case, **options, stop=stop)
    assert (len(first.table), first.summary.stopped) == (2, True)
    second = wb.sweep(*case, **options)
    assert (made, len(second.table), second.summary.stopped) == ([1, 2, 3, 3, 4], 4, False)
    next(tmp_path.iterdir()).write_text("{damaged")
    assert wb.sweep(*case, **options).table.equals(second.table)
    wb.sweep(*random_case(2, 8), **options)
    assert len(made) == 5 + 1 + 4


@pytest.mark.parametrize("bad", [{"seats": [9]}, {"delta_min": []}, {"cluster_size": [0]}, {"free_spaces": -1}])
def test_a_bad_sweep_is_refused(bad):
    with pytest.raises(wb.InputError):
        wb.sweep(*on_a_line([3]), **bad)


def test_take_up_of_people_who_are_all_alike():
    table = wb.take_up(*on_a_line([20] * 8), percents=[12.5, 25, 62.5, 100], draws=2).table
    assert table["joined"].tolist() == [1, 1, 2, 2, 5, 5, 8]
    assert table["cars_saved"].tolist() == [0, 0, 1, 1, 3, 3, 6]
    assert (table["metres_saved"] == 40_000 * table["cars_saved"]).all()


def test_impacts_for_a_day_and_a_year():
    plan = wb.plan_carpools(*on_a_line([20, 20, 10], ["08:00", "08:00", "18:00"], ["17:00", "17:00", "23:00"]))
    factors = wb.Factors(co2_kg_per_km=0.2, cost_per_km=0.5, space_cost_a_year=1000, days_a_year=200)
    table = wb.impacts(plan, factors).table.set_index("measure")
    assert table.loc["parking_spaces"].tolist() == [2, 1, 1]
    assert table.loc["share_driving_alone", "planned"] == pytest.approx(1 / 3)
    saved = table["saved"]
    assert saved[["metres_a_day", "metres_a_year", "parking_cost_a_year"]].tolist() == [40_000, 8e6, 1000]
    assert saved[["co2_kg_a_year", "driving_cost_a_day"]].tolist() == pytest.approx([1600, 20])
    assert (factors.co2_source, factors.cost_source) == ("own factor", "own factor")
    alone, planned = parked_through_the_day(plan, 0)
    assert [(alone[4 * hour], planned[4 * hour]) for hour in (3, 12, 20)] == [(0, 0), (2, 1), (1, 1)]


def verdicts(case, **rules):
    people = wb.lone_drivers(wb.plan_carpools(*case, wb.RideRules(**rules))).people
    return {person.commuter: (person.reason, person.change) for person in people.itertuples()}


def test_why_people_drive_alone():
    assert [reason for reason, _ in verdicts(on_a_line([20] * 3, seats=[1, 2, 1])).values()] == ["seats"]
    # They are 45 minutes apart. Their shifts give 20, and the driver's spare detour 5 of waiting.
    apart = verdicts(on_a_line([30, 10], "08:00", ["17:00", "17:45"]), detour_pct=20)
    assert apart["p1"] == ("hours", "Leave 20 min earlier.")
    assert apart["p0"] == ("place", "No car with a spare seat passes near enough, at any hour.")
    # Two stops add a minute to ten.
    assert verdicts(on_a_line([10, 10]), detour_pct=0)["p0"] == ("place", "A detour limit of 10% for those in the car.")
    assert verdicts(on_a_line([10, 10], role="drives"))["p0"][0] == "role"
    assert verdicts(on_a_line([10, 10])) == {}


@pytest.mark.parametrize("seed", range(4))
def test_the_hours_suggested_do_save_a_car(seed):
    commuters, roads = random_case(seed, 10, spread_min=120)
    plan = wb.plan_carpools(commuters, roads)
    people = wb.lone_drivers(plan).people.query("reason == 'hours'")
    assert len(people)
    for person in people.head(2).itertuples():
        table = commuters.table
        table.loc[person.person, "arrival"] += 60 * int(person.arrival_shift_min)
        table.loc[person.person, "departure"] += 60 * int(person.departure_shift_min)
        assert wb.plan_carpools(wb.Commuters(table), roads).summary.cars < plan.summary.cars


def test_a_week_takes_turns_where_it_can():
    # The two at 20 km can swap; the one at 5 km cannot fetch them.
    commuters, roads = on_a_line([20, 20, 5])
    days = dict.fromkeys(["Mon", "Tue", "Wed", "Thu"], commuters) | {"Fri": commuters.take([2])}
    week = wb.plan_week(days, roads)
    assert week.people[["days", "days_driving"]].to_numpy().tolist() == [[4, 2], [4, 2], [5, 1]]
    assert (week.summary.car_days, week.summary.commuter_days, week.summary.metres) == (5, 13, 170_000)
    assert (week.summary.always_driving, week.summary.always_driving_unshared) == (0, 1)
    assert set(week.plans[0].stops["commuter"]) == {"p0", "p1", "p2"}


@pytest.mark.parametrize("seed", range(3))
def test_turns_keep_the_rules_and_the_cars_and_never_make_duty_less_even(seed):
    case = random_case(seed, 9, places=5, role=["either"] * 7 + ["drives", "rides"])
    shared, fixed = (wb.plan_week(dict.fromkeys("abc", case[0]), case[1], share_driving=s) for s in (True, False))
    assert shared.table["cars"].equals(fixed.table["cars"])
    assert all(Naive(*case, wb.RideRules()).keeps_the_rules(plan) for plan in shared.plans)
    assert (shared.people["days_driving"] ** 2).sum() <= (fixed.people["days_driving"] ** 2).sum()


def test_read_days():
    rows = itertools.product(["a", "b"], ["Mon", "Tue"], [50.1], [8], [50], [8], ["08:00"], ["17:00"])
    table = pd.DataFrame(
        rows, columns=["id", "day", "home_lat", "home_lon", "work_lat", "work_lon", "arrival", "departure"]
    )
    assert {day: len(people) for day, people in wb.read_days(table[1:]).items()} == {"Monday": 1, "Tuesday": 2}
    with pytest.raises(wb.InputError, match="one day only"):
        wb.read_days(table[::2])


def test_a_replay_waits_at_pickups_and_adds_up_delays():
    stops = wb.plan_carpools(*on_a_line([20, 10])).stops.query("direction == 'inbound'")
    delays = replay(stops, 30, np.tile([0.5, 1, 1.5], (4, 1))) - stops[["seconds"]].to_numpy()
    assert delays.T.tolist() == [[0, 0, -300, -300], [0, 0, 0, 0], [0, 300, 600, 600]]


def test_lateness_follows_the_days_factor():
    # A 40-minute drive is over 10 minutes late when the factor passes 1.25: for a spread of 20%, on 11.0% of days.
    plan = wb.plan_carpools(*on_a_line([40]))
    found = wb.reliability(plan, buffers_min=[], days=10_000, day_spread_pct=20, leg_spread_pct=0)
    assert found.people["late_share"].item() == pytest.approx(0.110, abs=0.01)


def test_a_buffer_costs_a_car_and_ends_lateness():
    plan = wb.plan_carpools(*on_a_line([20, 20], ["08:00", "08:19"]), wb.RideRules(detour_pct=10, strict_arrival=True))
    table = wb.reliability(plan, buffers_min=[5, 99], day_spread_pct=8, leg_spread_pct=0).table
    assert table[["buffer_min", "cars", "often_late"]].to_numpy().tolist() == [[0, 1, 1], [5, 2, 0]]


def test_findings_are_reported_without_names_and_kept_in_studies(tmp_path):
    commuters, roads = random_case(3, 12, spread_min=40, name=[f"Secret{number}" for number in range(12)])
    plan = wb.plan_carpools(commuters, roads)
    findings = (
        wb.sweep(commuters, roads, delta_min=[5, 10], cluster_size=[6, None], free_spaces=1),
        wb.take_up(commuters, roads, percents=[50, 100], draws=2),
        wb.impacts(plan),
        wb.lone_drivers(plan),
        wb.plan_week({"</svg>": commuters, "Tuesday": commuters}, roads),
        wb.reliability(plan, buffers_min=[2]),
    )
    study = wb.open_study(wb.save_study(wb.Study(commuters, roads, (plan,), findings=findings), tmp_path / "a.study"))
    assert all(finding.is_about(study.plans[0]) for finding in study.findings)
    for before, after in zip(findings, study.findings, strict=True):
        assert re.sub("<[^>]*>", "", before._repr_html_()) == re.sub("<[^>]*>", "", after._repr_html_())
    page = wb.write_report(plan, tmp_path / "all.html", findings=findings).read_text(encoding="utf-8")
    assert all(title in page for title in ("settings buy", "only some", "and a year", "drives alone", "week", "is bad"))
    for text in (page, *(wb.write_report(one, tmp_path / "one.html").read_text(encoding="utf-8") for one in findings)):
        assert "Secret" not in text
        assert text.count("</svg>") == text.count("<svg")
        assert "take part" in text or "drawn at random" in text
