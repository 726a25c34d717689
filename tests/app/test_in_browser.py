import re

import pandas as pd
import pytest
from playwright.sync_api import expect

import workbench as wb
from tests.app.serving import PATIENCE_MS, Visitor, running_app, status_of
from workbench.app.controls import ROADS_LIMIT_MB
from workbench.services.registry import SERVICES

pytestmark = pytest.mark.xdist_group("app")
TRIPS, ROADS = wb.sample_files()
HOSTILE = "</script><img src=x onerror=alert(1)> ${x} `"


@pytest.fixture(scope="module")
def address(browser):
    """With a token, each visitor has work of their own."""
    with running_app("--token", "open-sesame") as address:
        yield address


@pytest.fixture(scope="module")
def token_holder(browser, address):
    """Every visit starts a kernel, so tests that leave each other's parts of the page alone share this one."""
    return Visitor(browser, address)


def test_a_planners_day(browser, address, tmp_path):
    trips = pd.read_csv(TRIPS, dtype=str).assign(arrival="08:00", departure="17:00")
    trips.loc[0, "name"], trips.loc[1, "arrival"] = HOSTILE, "soon"
    trips.to_csv(tmp_path / "staff.csv", index=False)
    planner = Visitor(browser, address)
    planner.sees("fictional")
    planner.click("Use my own data")
    planner.upload("Upload trips", tmp_path / "staff.csv")
    planner.sees(HOSTILE)
    planner.sees("Plans leave out 1 row")
    planner.page.get_by_label("Correction").first.fill("8:15")
    planner.page.keyboard.press("Enter")
    planner.sees("You corrected 1 cell")

    planner.click("Next: Places and roads")
    planner.upload("Upload roads", tmp_path / "staff.csv")
    planner.sees("staff.csv is not a road file")
    planner.upload("Upload roads", ROADS)
    planner.sees("In use: sample-town.osm.gz")

    planner.tab("What is possible")
    planner.click("Advanced")
    planner.slider("Time limit").press("End")
    planner.click("Solve")
    planner.sees("so far")
    planner.click("Stop")
    planner.sees("stopped early")
    planner.map.locator("[data-streets-loaded]").wait_for()

    planner.slider("Seats").press("Home")
    planner.sees("The settings have changed")
    planner.slider("Seats").press("ArrowRight")
    planner.slider("Time limit").press("Home")
    planner.click("Solve")
    expect(planner.page.get_by_text("stopped early")).to_have_count(0, timeout=60_000)
    expect(planner.map.get_by_label("Pick a car")).not_to_contain_text("+2", timeout=60_000)
    planner.map.get_by_label("Find a person").fill("</script>")
    planner.map.get_by_role("button", name=HOSTILE).click()
    expect(planner.map.locator(".wb-timetable")).to_contain_text(HOSTILE)
    expect(planner.map.locator(".wb-stop").first).to_be_visible()
    cards = planner.page.locator(".wb-cards").inner_text()

    planner.tab("Share it")
    report, study = (
        planner.download("Report", tmp_path / "r.html"),
        planner.download("Save study", tmp_path / "a.study"),
    )
    reader = browser.new_page()
    reader.goto(report.as_uri())
    expect(reader.locator("h1")).to_contain_text("400 commuters")
    assert int(reader.frame_locator("iframe").locator("[data-streets-loaded]").get_attribute("data-streets-loaded"))

    colleague = Visitor(browser, address)
    assert "staff.csv" not in colleague.page.content()
    colleague.tab("Share it")
    colleague.upload("Open a study", report)
    colleague.sees("damaged or is not a study")
    colleague.upload("Open a study", study)
    colleague.sees("staff.csv")
    colleague.tab("What is possible")
    expect(colleague.page.locator(".wb-cards")).to_have_text(cards, use_inner_text=True)
    expect(colleague.slider("Seats")).to_have_attribute("aria-valuetext", "2")
    assert not colleague.page.get_by_text("have changed").count()
    assert planner.errors == colleague.errors == []
    planner.sees("Saved")
    planner.visit(address)
    planner.sees("staff.csv")
    planner.page.goto("about:blank")
    colleague.page.goto("about:blank")


def test_questions_are_answered_and_runs_compared(browser, address, tmp_path):
    planner = Visitor(browser, address)
    planner.click("Pin this plan, to compare")
    planner.slider("Seats").press("Home")
    planner.sees("The settings have changed")
    planner.click("Solve")
    planner.sees("proved best")
    planner.click("Pin this plan, to compare")
    planner.tab("More", "Questions")
    for label, values in (("Time shifts", "0, 1"), ("Detours", "ten"), ("Seats", "2")):
        planner.page.get_by_role("textbox", name=label).fill(values)
    planner.click("Work it out")
    planner.sees("not a list of numbers")
    planner.page.get_by_role("textbox", name="Detours").fill("25")
    planner.click("Work it out")
    planner.sees("Of 2 settings")
    planner.click("Pinned runs")
    planner.click("Restore run 1")
    expect(planner.slider("Seats")).to_have_attribute("aria-valuetext", "4")
    planner.tab("Share it")
    assert "Of 2 settings" in planner.download("Report", tmp_path / "r.html").read_text(encoding="utf-8")
    study = wb.open_study(planner.download("Save study", tmp_path / "a.study"))
    assert ([finding.kind for finding in study.findings], len(study._pinned), planner.errors) == (["sweep"], 2, [])

    planner.tab("More", "Compare")
    for other in SERVICES.keys() - {"carpool", "shuttle"}:
        planner.page.get_by_role("checkbox", name=SERVICES[other].title).uncheck()
    planner.click("Work it out")
    planner.page.get_by_text("Least parking").wait_for(timeout=PATIENCE_MS)
    planner.tab("What is possible")
    planner.choose_service("Staff shuttles")
    planner.sees("shuttles can carry")
    planner.map.get_by_role("slider", name="Time of day").fill("28800")
    expect(planner.map.locator(".wb-clock")).to_contain_text("08:00: ")
    planner.slider("Longest walk").press("Home")
    planner.sees("The settings have changed")
    assert planner.errors == []
    planner.page.goto("about:blank")


def test_a_token_is_enforced(address, token_holder):
    code, url = status_of(address.split("?")[0])
    assert code == 403 or re.search("/login", url)
    token_holder.sees("fictional")


def test_pool_cars_are_planned_from_an_uploaded_workbook(token_holder, tmp_path):
    planner = token_holder
    planner.tab("What is possible")
    planner.choose_service("Pool cars")
    planner.page.get_by_label("Upload", exact=True).set_input_files(planner.download("Sample", tmp_path / "own.xlsx"))
    planner.sees("own.xlsx, sheet Bookings")
    planner.page.get_by_role("textbox", name="Budget", exact=True).fill("20,000")
    planner.click("Advanced")
    planner.page.get_by_role("checkbox", name="cost of less").uncheck()
    planner.click("Solve")
    planner.sees("1 car serves")
    planner.page.frame_locator("iframe[title='Map of the pool cars']").get_by_text("Riverside Works").wait_for()
    assert planner.errors == []


def test_a_large_upload_arrives_and_a_huge_one_is_refused(token_holder, tmp_path):
    nodes = '<node id="1" lat="50" lon="8"/><node id="2" lat="50.01" lon="8"/>'
    way = '<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/></way>'
    (tmp_path / "large.osm").write_text(f'<osm version="0.6">{nodes}{" " * 50_000_000}{way}</osm>')
    with (tmp_path / "huge.osm").open("wb") as file:
        file.truncate((ROADS_LIMIT_MB + 1) * 1_000_000)
    planner = token_holder
    planner.tab("Your people", "Places and roads")
    planner.upload("Upload roads", tmp_path / "huge.osm")
    planner.sees(f"uploads may be up to {ROADS_LIMIT_MB} MB")
    planner.upload("Upload roads", tmp_path / "large.osm")
    planner.sees("In use: large.osm")
