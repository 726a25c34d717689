"""A service's further tables, and the plans that a comparison hands to the app."""

import pytest

import workbench as wb
from tests.cases import on_a_line
from workbench.app.planner import Planner
from workbench.app.question_forms import comparison_form
from workbench.app.state import State
from workbench.services.registry import SERVICES
from workbench.study.checking import check_study
from workbench.tables import Upload, open_table


def stops(name="Mill"):
    return open_table(Upload("stops.csv", f"name,lat,lon,keyholder\n{name},50.04,8,Secret\n".encode()))


def opened(study):
    state = State()
    state.open(study, check_study(study))
    return state


@pytest.fixture
def state():
    return opened(wb.Study(*on_a_line([4] * 6), _service="shuttle"))


def test_uploaded_stops_are_used_and_saved_without_unused_columns(state, tmp_path):
    Planner(state).solve()
    state.set_file("shuttle", "stops", stops())
    assert state.outdated == ("settings",)
    Planner(state).solve()
    assert (set(state.plan.tables["boarding"]["stop"]), state.outdated) == ({"Mill"}, ())

    again = opened(wb.open_study(wb.save_study(state.study(), tmp_path / "a.study")))
    assert list(again.options_of(SERVICES["shuttle"])["stops"].cells) == ["name", "lat", "lon"]
    assert "settings" not in again.outdated
    for other in (stops("Church"), None):
        again.set_file("shuttle", "stops", other)
        assert "settings" in again.outdated


def test_the_detour_dates_a_plan_of_shuttles_only_if_they_keep_it(state):
    for keep, detour, outdated in ((False, 20, ()), (True, 30, ("settings",))):
        state.set_option("shuttle", "keep_detour", keep)
        Planner(state).solve()
        state.rules = wb.RideRules(detour_pct=detour)
        assert state.outdated == outdated


def test_a_comparison_hands_over_the_shuttles_with_the_seats_that_it_chose(state):
    form = comparison_form(state)
    for box in form.fields[1].children:
        box.value = box.description == "Staff shuttles"
    state.keep_finding(form.answer())
    assert (state.options_of(SERVICES["shuttle"])["seats"], state.plan.settings.seats, state.outdated) == (4, 4, ())
    form.fields[2].value = False
    assert "sizes" not in form.answer().tables
