"""The committed sample town has the properties that the rest of the project relies on."""

import csv
import gzip
import math
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from scripts.sample_town.files import generate_files

DATA = Path(__file__).parents[1] / "data"


class Feature(NamedTuple):
    tags: dict
    shape: shapely.Geometry  # In metres.
    node_ids: list


def tags_of(element):
    return {tag.get("k"): tag.get("v") for tag in element.iter("tag")}


def metres(lat, lon):
    return float(lon) * 111_195 * math.cos(math.radians(46.5)), float(lat) * 111_195


def one_line(tags):
    return f"{tags['addr:housenumber']} {tags['addr:street']}, {tags['addr:city']}"


def count_strong_parts(arcs):
    ids, ends = np.unique(np.ravel(arcs), return_inverse=True)
    graph = coo_array((np.ones(len(arcs)), (ends[::2], ends[1::2])), shape=(len(ids), len(ids)))
    return connected_components(graph, connection="strong")[0]


def arcs_of(ways, *, obey_one_way):
    arcs = []
    for way in ways:
        forward = list(zip(way.node_ids, way.node_ids[1:], strict=False))
        arcs += forward
        if not (obey_one_way and way.tags.keys() & {"oneway", "junction"}):
            arcs += [(head, tail) for tail, head in forward]
    return arcs


@pytest.fixture(scope="module")
def osm():
    return ElementTree.fromstring(gzip.decompress((DATA / "sample-town.osm.gz").read_bytes()))


@pytest.fixture(scope="module")
def positions(osm):
    return {int(node.get("id")): metres(node.get("lat"), node.get("lon")) for node in osm.iter("node")}


@pytest.fixture(scope="module")
def ways(osm, positions):
    listed = [(tags_of(way), [int(nd.get("ref")) for nd in way.iter("nd")]) for way in osm.iter("way")]
    return [Feature(tags, shapely.LineString([positions[i] for i in ids]), ids) for tags, ids in listed]


@pytest.fixture(scope="module")
def roads(ways):
    return [way for way in ways if "highway" in way.tags]


@pytest.fixture(scope="module")
def addresses(osm, positions):
    tagged = [(tags_of(node), int(node.get("id"))) for node in osm.iter("node")]
    return [Feature(tags, shapely.Point(positions[i]), [i]) for tags, i in tagged if "addr:street" in tags]


@pytest.fixture(scope="module")
def commuters():
    return list(csv.DictReader((DATA / "sample-commuters.csv").read_text(encoding="utf-8").splitlines()))


def test_the_map_is_small_sorted_and_labelled_fictional(osm):
    assert (DATA / "sample-town.osm.gz").stat().st_size < 400_000
    assert osm.get("generator") == "commute-workbench fictional sample town"
    order = [(element.tag, int(element.get("id"))) for element in osm]
    assert order == sorted(set(order))


def test_drivable_roads_are_strongly_connected(roads):
    drivable = [road for road in roads if road.tags["highway"] != "footway" and "access" not in road.tags]
    assert count_strong_parts(arcs_of(drivable, obey_one_way=True)) == 1


def test_the_loader_has_something_to_filter_and_obey(roads):
    present = {tag for road in roads for tag in road.tags.items()}
    assert {("highway", "footway"), ("access", "private"), ("oneway", "yes"), ("junction", "roundabout")} <= present


def test_roads_cross_only_at_shared_nodes(roads, positions):
    shapes = [road.shape for road in roads]
    assert shapely.is_simple(shapes).all()
    for first, second in shapely.STRtree(shapes).query(shapes, predicate="intersects").T:
        if first < second:
            shared = {positions[i] for i in set(roads[first].node_ids) & set(roads[second].node_ids)}
            assert set(map(tuple, shapely.get_coordinates(shapes[first] & shapes[second]))) == shared


def test_bridges_are_exactly_the_river_crossings(ways, roads):
    (river,) = [way.shape for way in ways if way.tags.get("waterway") == "river"]
    crosses = [road.shape.intersects(river) for road in roads]
    assert crosses == [road.tags.get("bridge") == "yes" for road in roads]
    assert 2 <= sum(crosses) <= 5


def test_each_name_is_one_street_except_church_lane(roads, addresses):
    by_name = defaultdict(list)
    for road in roads:
        if "junction" not in road.tags:
            by_name[road.tags["name"]].append(road)
    parts = {name: count_strong_parts(arcs_of(own, obey_one_way=False)) for name, own in by_name.items()}
    assert {name: count for name, count in parts.items() if count > 1} == {"Church Lane": 2}
    assert len({house.tags["addr:city"] for house in addresses if house.tags["addr:street"] == "Church Lane"}) == 2


def test_addresses_are_unique_and_set_back_from_their_own_street(roads, addresses):
    assert len({one_line(house.tags) for house in addresses}) == len(addresses) > 2000
    assert all(house.tags["addr:postcode"] for house in addresses)
    (_, nearest), setbacks_m = shapely.STRtree([road.shape for road in roads]).query_nearest(
        [house.shape for house in addresses], return_distance=True, all_matches=False
    )
    assert [roads[i].tags["name"] for i in nearest] == [house.tags["addr:street"] for house in addresses]
    assert 10 <= setbacks_m.min() <= setbacks_m.max() <= 20


def test_every_trip_end_is_exactly_at_its_address(commuters, addresses):
    known = {one_line(house.tags): house.shape.coords[0] for house in addresses}
    for row in commuters:
        for end in ("home", "work"):
            assert known[row[f"{end}_address"]] == metres(row[f"{end}_lat"], row[f"{end}_lon"])


def test_commuters_share_homes_sites_and_shifts(commuters):
    assert [row["id"] for row in commuters] == [f"{number:04d}" for number in range(1, 401)]
    assert len({row["site"] for row in commuters}) == len({row["work_address"] for row in commuters}) == 4
    assert max(Counter(row["home_address"] for row in commuters).values()) == 2
    clocks = {f"{hour:02d}:{minute:02d}" for hour in range(24) for minute in range(0, 60, 5)}
    assert {row[column] for row in commuters for column in ("arrival", "departure")} <= clocks
    assert {row["site"] for row in commuters if row["departure"] < row["arrival"]} == {"Alderbrook Hospital"}


def test_the_same_seed_gives_the_same_bytes():
    files = generate_files(seed=7)
    assert files == generate_files(seed=7)
    assert files["sample-commuters.csv"] != (DATA / "sample-commuters.csv").read_bytes()
    assert files["trips-template.csv"].splitlines() == (DATA / "trips-template.csv").read_bytes().splitlines()
