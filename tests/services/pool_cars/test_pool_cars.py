"""Pool cars as a planner meets them: files, the command, reports, studies and the app."""

import io
import json
import re

import pandas as pd
import pytest

import workbench as wb
from workbench.app.pool_cars import PoolCarsPanel
from workbench.app.state import State
from workbench.services.pool_cars.options import budgets_in
from workbench.services.pool_cars.reading.columns import columns_in
from workbench.services.pool_cars.reading.scheme import read_scheme
from workbench.services.pool_cars.reading.sheets import find_tables
from workbench.study.address_book import AddressBook
from workbench.study.checking import check_study
from workbench.study.pool_cars import SAMPLES, TEMPLATES
from workbench.tables import Upload, open_table
from workbench.views.exports.spreadsheets import xlsx_bytes

MARKUP = "<b>Depot</b>"
FILES = {
    "zones": f"zone,lat,lon,spaces\nMain Hospital,46.5148,-24.525,3\n{MARKUP},46.5031,-24.4586,\n",
    "car_types": "type,price,co2_g_per_km\nPetrol,17000,135\nElectric,33000,35\n",
    "bookings": "id,name,from,to,start,end,car_type,km,offer_start,offer_end\n"
    "b1,Ada Quill,Main Hospital,,09:00,12:00,,40,10:00,12:00\n"
    f"b2,Bo Marsh,Main Hospital,{MARKUP},12:00,15:00,,20,,\n"
    "b3,=Cy Reed,Main Hospital,,09:00,09:30,Electric,5,,\n",
    "rides": 'id,name,from,to,earliest,latest\nr1,Di Frost,Main Hospital,"46.5057, -24.4838",10:30,10:45\n'
    'r2,Ed Lowe,Main Hospital,"46.5057, -24.4838",20:00,\n',
}
FLEET, RIDES = ("zones", "bookings", "car_types"), ("zones", "bookings", "rides")


def uploads(**changes):
    return [Upload(f"{kind}.csv", text.encode()) for kind, text in (FILES | changes).items() if text]


@pytest.fixture(scope="module")
def roads():
    return wb.load_roads(wb.sample_files()[1])


def read(roads, kinds=FLEET, **changes):
    return read_scheme(
        find_tables(uploads(**changes)), kinds, roads, AddressBook(roads.source_path), skip_problems=True
    )


def test_the_templates_and_samples_are_known_by_their_headers_alone(roads):
    for kind, path in TEMPLATES.items():
        table = open_table(Upload("a.csv", path.read_bytes()))
        assert list(find_tables(table)) == [kind]
        assert set(columns_in(kind, table.cells).values()) == set(table.cells) == set(open_table(SAMPLES[kind]).cells)
    for kinds in (FLEET, RIDES):
        scheme = read_scheme(find_tables(SAMPLES), kinds, roads, AddressBook(), skip_problems=False)
        assert (len(scheme.bookings), scheme.notes) == (70, [])


def test_a_messy_workbook_is_read(roads):
    address = pd.read_csv(wb.sample_files()[0])["home_address"][0]
    sheets = {
        "Read me": "Notes\nAsk Pat",
        "Sheet2": f'Site name,Address,GPS\nNorth Campus,"{address}",\nHarbour Works,,"46.5031, -24.4586"',
        "Sheet3": 'Model,Purchase price (€),CO₂ (g/mile),Cost per mile\nSmall,"€17,000",160.9344,0.5\nVan,27.000,300,',
        "Sheet4": "Date,Pick-up location,Return location,Time out,Time in,Vehicle,Distance (miles)\n"
        "2025-03-04,north  campus,Harbor Works,9am,1:30 pm,small or VAN,10\n"
        "2025-03-04,Harbour,North Campus,0930,0931,any,\n2025-03-05,Harbour,,09:00,10:00,,",
    }
    frames = {name: pd.read_csv(io.StringIO(text), dtype=str).fillna("") for name, text in sheets.items()}
    tables = find_tables(Upload("pool.xlsx", xlsx_bytes(frames)))
    scheme = read_scheme(tables, FLEET, roads, AddressBook(roads.source_path), skip_problems=False)
    assert scheme.car_types["price"].tolist() == [17_000, 27_000]
    assert scheme.car_types.iloc[0][["co2_kg_per_km", "cost_per_km"]].tolist() == pytest.approx([0.1, 0.5 / 1.609344])
    first, second = scheme.bookings.itertuples()
    assert (first.origin, first.destination, first.start, first.end, first.types) == (0, 1, 32_400, 48_600, [0, 1])
    assert (first.metres, second.end) == (pytest.approx(16_093.44), 34_200 + scheme.seconds[1, 0])
    assert scheme.left_out[["table", "row"]].to_numpy().tolist() == [["bookings", 4]]
    for said in ("Read me", "'Harbor Works' as 'Harbour Works'", "lengthened", "busiest day, 2025-03-04"):
        assert said in " ".join(scheme.notes)


@pytest.mark.parametrize(
    ("kind", "row", "column", "words"),
    [
        ("zones", "main hospital,46.51,-24.52,", "zone", "earlier row"),
        ("zones", "Far,-24.52,46.51,", "lat", "swapped"),
        ("zones", "Yard,46.51,-24.52,2.5", "spaces", "whole"),
        ("zones", "Yard,46,51,-24,52,2", "Beyond the last header", "quotes"),
        ("car_types", "Total,50000,170", "type", "a total"),
        ("car_types", "Van,,190", "price", "not a number"),
        ("car_types", "Van,27000,0.19", "co2_g_per_km", "grams"),
        ("bookings", "b4,,Airport,,09:00,10:00,,,,", "from", "Main Hospital"),
        ("bookings", "b4,,Main Hospital,Client,09:00,10:00,,,,", "to", "round trip"),
        ("bookings", "b4,,Main Hospital,,soon,10:00,,,,", "start", "08:30"),
        ("bookings", "b4,,Main Hospital,,11:00,2:00,,,,", "end", "24-hour"),
        ("bookings", "b4,,Main Hospital,,09:00,10:00,Lorry,,,", "car_type", "Petrol, Electric"),
        ("bookings", "b4,,Main Hospital,,09:00,10:00,,-3,,", "km", "not a number"),
        ("bookings", "b4,,Main Hospital,,09:00,10:00,,,08:00,", "offer_start", "outside the booking"),
        ("rides", "r3,,Main Hospital,Main Hospital,10:00,", "to", "the same"),
        ("rides", 'r3,,Main Hospital,"46.5057, -24.4838",10:00,09:00', "latest", "before"),
        ("rides", "r3,,,Main Hospital,10:00,", "from", "no location"),
    ],
)
def test_a_bad_row_is_named_and_the_others_are_kept(roads, kind, row, column, words):
    scheme = read(roads, RIDES if kind == "rides" or "offer" in column else FLEET, **{kind: FILES[kind] + row})
    problem, rows = scheme.left_out.iloc[0], FILES[kind].count("\n")
    assert (problem["table"], problem["row"], problem["column"]) == (kind, rows + 1, column)
    assert words in problem["reason"]
    assert (len(getattr(scheme, kind)), len(scheme.bookings)) == (rows - 1, 3)


def test_a_name_is_not_taken_for_its_neighbour(roads):
    zones = "zone,lat,lon\nScience Block A,46.51,-24.52\nNorth Annexe 2,,\nNorth Annexe 1,46.5,-24.46"
    asked = ("Science Block B", "North Annexe 2", "North Annexe", "north annexe 1")
    scheme = read(roads, zones=zones, bookings="from,start,end\n" + "".join(f"{zone},9:00,10:00\n" for zone in asked))
    assert scheme.bookings["origin"].to_dict() == {5: 1}


@pytest.mark.parametrize(
    ("changes", "options", "words"),
    [
        ({"car_types": ""}, {}, "no table of car types"),
        ({"bookings": "from,start\nMain Hospital,9:00"}, {}, "no column for end"),
        ({"bookings": "from,start,end\n"}, {}, "no rows"),
        ({"other": "a,b\n1,2"}, {}, "not clear what other.csv holds"),
        ({"again": FILES["zones"]}, {}, "Both zones.csv and again.csv"),
        ({"bookings": FILES["bookings"] + "b4,,Main Hospital,,23:00,34:00,,,,"}, {}, "cannot repeat"),
        ({}, {"cars": 3}, "no option cars"),
        ({}, {"budget": "lots"}, "Budget"),
        ({}, {"budgets": "1000, lots"}, "not a list of amounts"),
        ({}, {"budgets": [1000, -1]}, "A budget to compare"),
        ({}, {"budgets": range(21)}, "at most 20"),
        ({}, {"mode": "rides", "pay_for": "tips"}, "'rides' or 'offered'"),
    ],
)
def test_what_cannot_be_planned_is_explained(changes, options, words):
    with pytest.raises(wb.InputError, match=words):
        wb.plan_pool_cars(uploads(**changes), wb.StraightLine(), **options)


@pytest.mark.parametrize(
    "options",
    [
        {"budgets": [20_000], "space_cost_a_day": 1},
        {"budget": 0},
        {"mode": "rides"},
        {"mode": "rides", "time_limit": 0},
    ],
    ids=str,
)
def test_a_plan_accounts_for_everyone_and_is_reported_and_saved_whole(roads, options, tmp_path):
    plan = wb.plan_pool_cars(uploads(), roads, **options)
    bookings = plan.tables["bookings"]
    assert (bookings["accepted"] == (bookings["reason"] == "")).tolist() == [True] * 3
    assert bookings["accepted"].sum() == plan.summary.accepted == plan.table["accepted"].sum()
    kept = wb.open_study(wb.save_study(plan, tmp_path / "a.study")).findings[0]
    assert (dict(kept.summary), kept.tables.keys()) == (dict(plan.summary), plan.tables.keys())
    for name, table in plan.tables.items():
        pd.testing.assert_frame_equal(table, kept.tables[name], check_dtype=False, check_index_type=False)
    before, after = (wb.write_report(each, tmp_path / "r.html").read_text(encoding="utf-8") for each in (plan, kept))
    assert len(before) == len(after)
    assert not re.search(f"Ada Quill|Di Frost|{MARKUP}", before)


def test_a_cap_buys_the_cleaner_car(roads):
    free, capped = (wb.plan_pool_cars(uploads(), roads, co2_cap_kg=cap, curve=False) for cap in (None, 4))
    assert [plan.tables["purchases"]["car_type"].tolist() for plan in (free, capped)] == [["Petrol"], ["Electric"]]
    assert free.tables["relocations"][["leaves", "to"]].to_numpy().tolist() == [["overnight", "Main Hospital"]]
    assert free.summary.profit == pytest.approx(6 * 15 - 17_000 / 6 / 230 - 0.5 * 8)


@pytest.mark.parametrize(
    "text",
    ["20000,400000", "400000 20000", "$20,000, $400,000", "20.000; 400.000", "20 000; 400 000", "20,000 400,000"],
)
def test_budgets_are_read_as_people_write_them(text):
    assert budgets_in(text) == [20_000, 400_000]


def test_the_command_compares_budgets_and_pays_for_parking(command, tmp_path):
    zones = "zone,lat,lon,Parking fee (per day)\nMain Hospital,46.5148,-24.525,$3.50\n<b>Depot</b>,46.5031,-24.4586,\n"
    for name, content in uploads(zones=zones):
        (tmp_path / name).write_bytes(content)
    flags = ("--budgets", "10000,20000", "--space-cost-a-day", 2, "--no-curve", "--straight-line")
    status, said = command("pool-cars", "zones.csv", "bookings.csv", "car_types.csv", *flags)
    assert (status, pd.read_csv(tmp_path / "out/budgets.csv")["cars"].tolist()) == (0, [0, 1, 1])
    # The one car sleeps at the hospital, and is moved back there as soon as it is returned.
    assert pd.read_csv(tmp_path / "out/zones.csv")["parking_cost"].tolist() == [3.5, 0]
    for words in ("1 space rented", "no limit", "Its last $17,000 adds"):
        assert words in said
    assert "What each budget buys" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_the_command_stops_at_bad_rows_and_then_plans_rides(command, tmp_path):
    for name, content in uploads(rides=FILES["rides"] + "r3,,Main Hospital,,10:00,"):
        (tmp_path / name).write_bytes(content)
    arguments = ("pool-cars", "zones.csv", "bookings.csv", "rides.csv", "--mode", "rides", "--straight-line")
    status, said = command(*arguments)
    assert (status, "Row 4 (r3)" in said, len(pd.read_csv(tmp_path / "out/problem-rows.csv"))) == (2, True, 1)
    status, said = command(*arguments, "--skip-problems", "--method", "l-shaped", "--cars", "1")
    record = json.loads((tmp_path / "out/plan.json").read_text())
    assert (status, record["format"], *map(record["summary"].get, ("cars", "rides", "left_out"))) == (0, 1, 1, 1, 1)
    assert all(words in said for words in ("Mean-time plan", "With buffers", "random days that no plan has seen"))
    given, refused = pd.read_csv(tmp_path / "out/rides.csv").itertuples()
    assert (given.driver, "10:30" <= given.pickup <= "10:45") == ("Ada Quill", True)
    assert refused.reason == "No borrower offers hours that fit it."
    assert "'=Cy Reed" in (tmp_path / "out/bookings.csv").read_text()


def test_the_app_keeps_tables_settings_and_answer_in_a_study(roads, tmp_path):
    state, later = State(), State()
    state.roads, state.options = roads, {"pool-cars": {"budget": "$20,000", "curve": False}}
    panel = PoolCarsPanel(state)
    for upload in uploads(rides=""):
        assert panel._solve.disabled
        panel._read(upload)
    panel._solve.click()
    assert (panel._job.error, panel._finding.summary.options["budget"]) == ("", 20_000)
    panel._write_lists(tmp_path / "lists.xlsx")
    assert len(open_table(tmp_path / "lists.xlsx", sheet="bookings").cells) == 3
    study = wb.open_study(wb.save_study(state.study(), tmp_path / "a.study"))
    later.open(study, check_study(study))
    again = PoolCarsPanel(later)
    assert ("1 car serves 2 of 3" in again._answer.value, again._outdated.value) == (True, "")
    again._read(Upload("more.csv", (FILES["car_types"] + "Van,1,190").encode()))
    assert "The tables have changed" in again._outdated.value
