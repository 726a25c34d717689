"""Permitted stops, own pickup points and walks. Neighbours on a line are a walk of 1,446 m apart, or 1,085 s."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import workbench as wb
from tests.cases import on_a_line
from tests.services.surfaces import assert_works_everywhere
from workbench.core.geo import metres_between
from workbench.services.shuttle.options import ShuttleOptions
from workbench.services.shuttle.permitted import read_stops
from workbench.services.shuttle.service import describe
from workbench.services.shuttle.verify import shuttle_faults
from workbench.tables import Upload, open_table
from workbench.views.exports.roster_tables import stops_table


def stops_at(**places):
    return pd.DataFrame({"name": list(places), "lat": [50 + 0.01 * place for place in places.values()], "lon": 8})


def boarded(plan):
    rows = plan.tables["boarding"].query("direction == 'inbound'")
    return {row.commuter: (row.stop, row.walk_seconds) for row in rows.itertuples()}


def words(plan):
    account = describe(plan, str)
    return f"{account.assumptions} {account.cautions}"


@pytest.mark.parametrize("objective", ["distance", "longest-run"])
def test_riders_use_permitted_stops_or_are_told_why_not(objective):
    case = on_a_line([4, 6, 9, 2], needs=["", "", "", "lift"])
    stops = stops_at(Mill=3, Church=5)
    plan = wb.plan_shuttles(*case, stops=stops, walk_metres=1500, objective=objective, iterations=5)
    assert boarded(plan) == {"p0": ("Church", 1085), "p1": ("Church", 1085)}
    assert plan.unserved["commuter"].tolist() == ["p2"] and "No permitted stop" in plan.unserved["reason"][0]
    assert "a permitted stop (2 given), estimated" in words(plan) and "at the workplace" in words(plan)


def test_the_longest_ride_is_from_the_stop():
    stops = stops_at(Near=3, Far=7)
    plan = wb.plan_shuttles(*on_a_line([4, 8]), stops=stops, walk_metres=1500, longest_ride_min=3, iterations=5)
    assert list(boarded(plan)) == ["p0"] and "From each stop" in plan.unserved["reason"][0]


def test_nobody_near_a_stop():
    assert wb.plan_shuttles(*on_a_line([4, 8]), stops=stops_at(Mill=1), iterations=5).summary.unserved == 2


def test_the_choice_of_stops_against_a_plain_greedy_cover():
    random = np.random.default_rng(0)
    homes, points = (random.uniform((50, 8), (50.02, 8.02), (count, 2)) for count in (40, 25))
    trips = pd.DataFrame({"id": [f"p{person}" for person in range(40)], "lat": homes[:, 0], "lon": homes[:, 1]})
    commuters = wb.read_trips(trips.assign(work_lat=50.1, work_lon=8, arrival="08:00", departure="17:00"))
    stops = pd.DataFrame({"name": range(25), "lat": points[:, 0], "lon": points[:, 1]})
    plan = wb.plan_shuttles(commuters, wb.StraightLine(), stops=stops, iterations=1)

    walks = 1.3 * metres_between(homes[:, None], points)
    reach = [set(np.flatnonzero(walks[:, stop] <= 400)) for stop in range(25)]
    served, chosen = set().union(*reach), []
    while waiting := served.difference(*(reach[stop] for stop in chosen)):
        ranks = [(-len(reach[stop] & waiting), metres_between(points[stop], np.array([50.1, 8]))) for stop in range(25)]
        chosen.append(ranks.index(min(ranks)))
    expected = {f"p{person}": str(chosen[walks[person, chosen].argmin()]) for person in served}
    assert {person: stop for person, (stop, _) in boarded(plan).items()} == expected
    assert plan.summary.unserved == 40 - len(served) > 0


def test_own_pickup_points():
    case = on_a_line([4, 4, 9, 6, 6], pickup_point=["mill", "n/a", "50.07, 8.0", "Pond", "8.0, 50.07"])
    plan = wb.plan_shuttles(*case, stops=stops_at(Mill=3, Church=4), walk_metres=1500, iterations=5)
    assert boarded(plan) == {"p0": ("Mill", 1085), "p1": ("Mill", 1085), "p2": ("Own pickup point", 0)}
    unknown, off_road = plan.unserved["reason"]
    assert "not in the table" in unknown and "too far from the roads" in off_road
    assert "For 1 rider, their own pickup point is beyond" in words(plan)

    unplaced = wb.plan_shuttles(*case, iterations=5)
    assert list(boarded(unplaced)) == ["p2"] and "points of 2 riders are not used" in words(unplaced)


def test_the_check_notices_a_stop_that_is_not_permitted():
    plan = wb.plan_shuttles(*on_a_line([4]), iterations=1)
    options = ShuttleOptions(**{name: plan.settings[name] for name in ShuttleOptions.__annotations__})
    changed = replace(plan, summary=plan.summary.replace(permitted_stops=1))
    assert shuttle_faults(changed, options, None) == ["a stop is not permitted"]


@pytest.fixture
def river(tmp_path):
    """Two streets lie 111 m apart. A footbridge joins them 222 m along, and a road 1,112 m along."""
    nodes = {1: (0, 0), 2: (0, 0.002), 3: (0, 0.01), 4: (0.001, 0.01), 5: (0.001, 0.002), 6: (0.001, 0)}
    lines = [f'<node id="{node}" lat="{lat}" lon="{lon}"/>' for node, (lat, lon) in nodes.items()]
    for way, (kind, along) in enumerate({"residential": nodes, "footway": (2, 5)}.items(), start=1):
        refs = "".join(f'<nd ref="{node}"/>' for node in along)
        lines.append(f'<way id="{way}">{refs}<tag k="highway" v="{kind}"/></way>')
    (tmp_path / "river.osm").write_text(f'<osm version="0.6">{"".join(lines)}</osm>')
    trips = {"id": ["south", "north"], "name": ["Secret", "Hidden"], "home_lat": [0, 0.001], "home_lon": 0.0001}
    trips |= {"work_lat": 0.001, "work_lon": 0.01, "arrival": "08:00", "departure": "17:00"}
    return wb.read_trips(pd.DataFrame(trips)), wb.load_roads(tmp_path / "river.osm")


def test_walks_follow_the_paths_and_the_plan_works_everywhere(river, tmp_path):
    commuters, roads = river
    assert not wb.plan_shuttles(commuters, roads, iterations=1).stops["walk_seconds"].any()
    assert wb.plan_shuttles(commuters, wb.StraightLine(), iterations=1).stops["walk_seconds"].any()

    options = {"stops": pd.DataFrame({"name": ["Quayside"], "lat": 0.001, "lon": 0.0001}), "walk_metres": 600}
    no_map = wb.plan_shuttles(commuters, replace(roads, source_path=None), **options, iterations=1)
    assert no_map.unserved["commuter"].tolist() == ["south"] and "an estimate" in words(no_map)
    plan = wb.plan_shuttles(commuters, roads, **options, depots="0, 0.005", iterations=1)
    assert boarded(plan)["south"] == ("Quayside", pytest.approx(534 * 0.75, abs=2))
    assert "paths of river.osm" in words(plan) and "estimate" not in words(plan) and "depot (1 given)" in words(plan)

    assert_works_everywhere(plan, tmp_path / "out")
    assert "Quayside" not in (tmp_path / "out/report.html").read_text(encoding="utf-8")
    reopened = wb.open_study(tmp_path / "out/a.study").plans[0]
    assert words(reopened) == words(plan) and (stops_table(reopened)["Place"] == "Quayside").sum() == 4
    assert wb.route_map(reopened).get_root().render()


def read(text):
    return read_stops(open_table(Upload("stops.csv", text.encode())), wb.StraightLine(), np.array([[50.0, 8.0]]))


@pytest.mark.parametrize(
    "text",
    [
        "stop_id,stop_name,stop_lat,stop_lon\n7,007,50.1,8.2",
        "Haltestelle;Länge;Breite\n007;8,2;50,1",
        'Stop,Coordinates\n007,"50.1, 8.2"',
    ],
)
def test_layouts(text):
    stops = read(text)
    assert (stops.names, stops.points.tolist()) == (["007"], [[50.1, 8.2]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,lat\nMill,50.1", "no column for the stops' lon"),
        ("name,lat,lon", "lists no stops"),
        ("name,lat,lon\nMill,50.1,8.1\n,50.1,8.2", "Row 3, name '': no name"),
        ("name,lat,lon\nMill,north,8.1", r"Row 2 \(Mill\), lat 'north': not a latitude"),
        ("name,lat,lon\nMill,50.1,", "Row 2.*not a longitude"),
        ("name,gps\nMill,here", "Row 2.*not a latitude and a longitude"),
        ("name,lat,lon\nMill,8.1,50.1", "Row 2.*swapped"),
        ("name,lat,lon\nMill,20.1,8.1", "Row 2.*too far"),
    ],
)
def test_bad_tables(text, message):
    with pytest.raises(wb.InputError, match=message):
        read(text)


def test_the_flag(command, tmp_path):
    (tmp_path / "staff.csv").write_text(
        "id,home_lat,home_lon,work_lat,work_lon,arrival,departure,Pick-up point\n"
        "a,50.01,8,50.1,8,8:00,17:00,Mill\nb,50.05,8,50.1,8,8:00,17:00,\n"
    )
    stops_at(Mill=1.1).to_csv(tmp_path / "permitted.csv", index=False)
    status, _ = command("shuttle", "staff.csv", "--straight-line", "--stops", "permitted.csv", "--iterations", 1)
    assert status == 0 and set(pd.read_csv(tmp_path / "out/boarding.csv")["stop"]) == {"Mill"}
    assert pd.read_csv(tmp_path / "out/unserved.csv")["commuter"].tolist() == ["b"]
