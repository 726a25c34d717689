"""Sweeps and weeks of other services than car pools. Places are a minute and a kilometre apart."""

import threading

import pandas as pd
import pytest

import workbench as wb
from tests.cases import on_a_line, random_case
from workbench.app.question_forms import form_of
from workbench.app.state import State
from workbench.services.registry import SERVICES
from workbench.study.impacts import all_cars
from workbench.study.questions import sweep_grid
from workbench.study.questions.chosen_service import ChosenService
from workbench.study.questions.registry import QUESTIONS
from workbench.tables import open_table
from workbench.views.reports.findings import assumed, explanation_of, section_of

QUICK = {"time_limit": 0.1}


@pytest.fixture
def trips(tmp_path):
    pd.read_csv(wb.sample_files()[0], dtype=str).head(6).to_csv(tmp_path / "staff.csv", index=False)
    return tmp_path / "staff.csv"


def test_a_sweep_of_the_fleet_counts_vehicles_and_their_empty_running():
    # A vehicle drives out empty and brings people in, then takes them home and returns empty: 80 km.
    found = wb.sweep(*on_a_line([20] * 4), wb.RideRules(delta_min=0), service="fleet", seats=[1, 2, 4], **QUICK)
    table = found.table
    assert (table["cars_bound"] <= table["cars"]).all()
    assert table["cars"].tolist() == sorted(table["cars"], reverse=True)
    assert table.loc[0, ["cars", "metres", "empty_metres", "cars_saved"]].tolist() == [4, 320_000, 160_000, 0]
    explanation = explanation_of(found, "km")
    assert {"Vehicles", "Gap (vehicles)", "Empty running"} <= set(explanation.columns)
    assert "run empty for 50%" in explanation.lead


def test_each_row_is_what_the_service_plans_alone():
    case, options = random_case(4, 10), {"vehicles": 1, "notice_min": 30}
    found = wb.sweep(*case, service="on-demand", options=options, delta_min=[5, 15], seats=[1, 12])
    assert "cluster_size" not in found.table
    for row in found.table.itertuples():
        plan = wb.plan_on_demand(*case, wb.RideRules(delta_min=row.delta_min), seats=row.seats, **options)
        assert (row.metres, row.served_share) == (plan.summary.metres, plan.summary.served_share)
        assert row.cars + row.private_cars == all_cars(plan) == 10 - row.cars_saved
    assert found.table["private_cars"].any()
    assert {"Private cars", "Trips served"} <= set(explanation_of(found, "km").columns)
    assert "Booked ahead by: 30 min" in assumed(found)


@pytest.mark.parametrize("service", [name for name in SERVICES if name != "carpool"])
def test_every_service_is_reported_and_kept_in_a_study(service, tmp_path):
    commuters, roads = random_case(3, 6, name=[f"Secret{number}" for number in range(6)])
    days = {"Monday": commuters, "Tuesday": commuters.take(range(4))}
    week = wb.plan_week(days, roads, service=service, **QUICK)
    assert [plan.service for plan in week.plans] == [service] * 2
    assert week.people["days"].tolist() == [2, 2, 2, 2, 1, 1]
    assert week.people["days_unserved"].sum() == sum(plan.summary.unserved for plan in week.plans)
    findings = week, wb.sweep(commuters, roads, service=service, delta_min=[5, 10], free_spaces=1, **QUICK)
    study = wb.open_study(wb.save_study(wb.Study(commuters, roads, findings=findings), tmp_path / "a.study"))
    for before, after in zip(findings, study.findings, strict=True):
        explanation = explanation_of(after, "km")
        assert explanation == explanation_of(before, "km")
        assert explanation.lead.startswith(SERVICES[service].title)
        assert "Secret" not in f"{explanation}{assumed(after)}"
        if service == "shuttle":  # drawing is slow, and this one lacks most settings
            assert "The pale part is empty running" in section_of(after, "km").html


def test_a_depot_stays_out_of_the_summary():
    chosen = ChosenService.of("fleet", wb.RideRules(), {"depot": "50.1, 8.2", "method": "search"})
    assert chosen.summary()["settings"] == {
        "delta_min": 10, "detour_pct": 50, "seats": 4, "cluster_size": None, "method": "search"
    }  # fmt: skip


def test_a_simulation_that_runs_out_of_time_says_so():
    found = wb.sweep(*random_case(4, 10), service="on-demand", seats=[2], time_limit=0)
    assert "The time limit cut 1 plan short" in explanation_of(found, "km").lead


def test_stop_reaches_the_service():
    stop = threading.Event()
    stop.set()
    plan = ChosenService.of("fleet", wb.RideRules()).plan(*random_case(1, 6), 60, 0, [threading.Event(), stop])
    assert plan.summary.stopped


def test_a_sweep_resumes_only_the_same_service_settings_and_people(tmp_path, monkeypatch):
    made, plan_cell = [], sweep_grid._plan_service_cell
    monkeypatch.setattr(sweep_grid, "_plan_service_cell", lambda *given: made.append(1) or plan_cell(*given))
    commuters, roads = random_case(1, 5)
    fussy = wb.Commuters(commuters.table.assign(most_aboard=1))
    runs = [
        (commuters, "match", {}),
        (commuters, "match", {"driver_pct": 20}),
        (commuters, "on-demand", {}),
        (fussy, "match", {}),
    ]
    for people, service, options in runs * 2:
        wb.sweep(people, roads, service=service, options=options, seats=[2], resume=tmp_path)
    assert len(made) == len(runs)


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"service": "tram"}, "no service 'tram'"),
        ({"service": "match", "cluster_size": [50]}, "no neighbourhood size .* has it: carpool, fleet"),
        ({"service": "fleet", "options": {"walk_metres": 1}}, "no setting 'walk_metres' of its own. It has: depot"),
        ({"service": "fleet", "options": ["depot"]}, "must be a dict"),
        ({"service": "fleet", "seats": [16]}, "from 1 to 8"),
        ({"service": "on-demand", "method": "exact"}, "no setting method"),
        ({"service": "fleet", "scheduler": "elsewhere"}, "Only car pools"),
    ],
)
def test_what_a_service_does_not_have_is_refused(asked, message):
    with pytest.raises(wb.InputError, match=message):
        wb.sweep(*on_a_line([3]), **asked)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("week --service fleet --reuse-seats", "'fleet' has no setting reuse_seats"),
        ("week --service on-demand --cluster-size 50", "no neighbourhood size"),
        ("sweep --service shuttle --set walk-metres=far", "walk_metres is 'far'. Write a number"),
        ("sweep --service shuttle --set walk", "Write it like"),
    ],
)
def test_the_command_refuses_them_before_it_reads(command, flags, message):
    status, printed = command(*flags.split(), "missing.csv")
    assert (status, message in printed) == (2, True)


@pytest.mark.usefixtures("short_reports")
def test_a_week_of_shuttles_by_the_command(command, trips, tmp_path):
    table = pd.read_csv(trips, dtype=str)
    pd.concat([table.assign(day="Mon"), table[2:].assign(day="Tue")]).to_csv(trips, index=False)
    flags = ["--service", "shuttle", "--seats", 4, "--set", "walk-metres=0", "--time-limit", 0.1]
    status, printed = command("week", trips, "--straight-line", *flags)
    assert status == 0
    for words in ("Staff shuttles. Over 2 days", "4 seats", "Longest walk: 0 m", "Empty"):
        assert words in printed
    assert (tmp_path / "out/day-2/runs.csv").exists()


def test_any_list_takes_the_place_of_the_usual_ones():
    question = QUESTIONS["sweep"]
    entered = {control.name: None for control in question.controls} | {"service": "shuttle"}
    assert question.arguments(entered)["seats"] == (8, 16, 32)
    assert question.arguments(entered | {"detour_pct": "25"}) == {"service": "shuttle", "detour_pct": [25]}


def test_the_form_follows_the_service(trips):
    state = State()
    state.use_table(open_table(trips))
    state.use_roads(wb.StraightLine())
    form = form_of(state, QUESTIONS["sweep"])
    service, _, shifts, detours, seats, sizes, _ = form.fields
    service.value = "shuttle"
    assert (seats.value, sizes.layout.display) == ("8, 16, 32", "none")
    service.value, shifts.value, detours.value = "match", "10", "50"
    state.set_option("match", "driver_pct", 100)
    found = form.answer()
    assert (found.table["seats"].tolist(), found.summary.settings["driver_pct"]) == ([2, 3, 4], 100)
