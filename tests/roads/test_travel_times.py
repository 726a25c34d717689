from itertools import pairwise

import networkx
import numpy as np
import pytest

from workbench.core.errors import InputError
from workbench.core.geo import metres_between
from workbench.core.travel import TravelSource
from workbench.roads import StraightLine, TravelMatrix, load_matrix, load_roads
from workbench.roads.router import Router

SQUARE = {1: (0, 0), 2: (0, 0.01), 3: (0.01, 0.01), 4: (0.01, 0)}
RING = [1, 2, 3, 4, 1]


def length(points):
    return metres_between(points[:-1], points[1:]).sum()


@pytest.mark.parametrize("seed", range(12))
def test_times_and_paths_match_networkx(osm_file, seed):
    random = np.random.default_rng(seed)
    position = (random.uniform(0, 0.02, (100, 2)) + np.array([50, 8])).round(7)
    graph, ways = networkx.DiGraph(), []
    for way in range(30):
        first, last = (way, (way + 1) % 12) if way < 12 else random.integers(12, size=2)
        line = [first, 12 + 2 * way, 13 + 2 * way, last]
        kph, one_way = random.integers(20, 90), random.random() < 0.5
        ways.append(([node + 1 for node in line], {"maxspeed": str(kph), "oneway": "yes" if one_way else "no"}))
        for a, b in [*pairwise(line), *([] if one_way else pairwise(line[::-1]))]:
            graph.add_edge(a, b, seconds=length(position[[a, b]]) * 3.6 / kph * 1.25)
    roads = load_roads(osm_file(dict(enumerate(position, 1)), ways))
    nodes = random.choice(list(graph), 40)
    times = roads.travel_times(position[nodes])

    assert len(times.places) == len(set(nodes))
    starts, ends = np.repeat(times.place_of, 40), np.tile(times.place_of, 40)
    best = {node: networkx.single_source_dijkstra(graph, node, weight="seconds") for node in nodes}
    legs = zip(np.repeat(nodes, 40), np.tile(nodes, 40), *times.measure(starts, ends), strict=True)
    for (a, b, seconds, metres), path in zip(legs, times.paths(starts, ends), strict=True):
        assert -0.05 < seconds - best[a][0][b] < 1.05
        assert abs(metres - length(position[best[a][1][b]])) < 0.7
        assert abs(metres - length(path.points)) < 0.7
        assert np.abs(path.points[[0, -1]] - position[[a, b]]).max() < 1e-6
        if a < 12 and b < 12:
            assert abs(metres - sum(length(roads.link_lines()[link]) for link in path.links)) < 0.7

    anywhere = random.uniform(0, 0.02, (60, 2)) + np.array([50, 8])
    seconds = roads.travel_times(anywhere).legs.seconds
    assert (seconds[:, None] <= seconds[:, :, None] + seconds).all()
    samples = np.concatenate([np.linspace(position[a], position[b], 300) for a, b in graph.edges])
    for point, off in zip(anywhere[:5], roads.metres_off(anywhere[:5]), strict=True):
        assert -0.6 < metres_between(samples, point).min() - off < 5


def test_homes_stay_on_their_one_way_link_and_off_the_motorway(osm_file):
    roads = load_roads(osm_file(SQUARE, [(RING, {"oneway": "yes"}), ([2, 4], {"highway": "motorway"})]))
    times = roads.travel_times([(-0.0001, 0.002), (0, 0.003)])
    assert times.moved_metres == pytest.approx([11.1, 0], abs=0.1)
    assert times.measure(times.place_of, times.place_of[::-1])[1].tolist() == [111, 3685]
    assert roads.metres_off([(0.005, 0.005), (0, 90.01)]) == pytest.approx([556, 10_007_557], rel=1e-3)
    assert roads.travel_times([]).legs.seconds.shape == (0, 0)


def test_cache_is_used_repaired_and_bounded(osm_file, cache, monkeypatch):
    roads, points = load_roads(osm_file(SQUARE, [(RING, {})])), list(SQUARE.values())
    seconds = roads.travel_times(points).legs.seconds
    (file,) = cache.glob("travel-times/*")
    file.write_bytes(b"\xff" + file.read_bytes()[1:])
    assert (roads.travel_times(points).legs.seconds == seconds).all()
    with monkeypatch.context() as patch:
        patch.setattr(Router, "table", None)
        assert (roads.travel_times(points).legs.seconds == seconds).all()
    monkeypatch.setattr("workbench.roads.cache.MAX_BYTES", 300)
    for factor in (2, 3, 4):
        assert roads.with_traffic(factor).travel_times(points).legs.seconds.max() > seconds.max()
    assert len(list(cache.glob("travel-times/*"))) == 2


def test_matrix_keeps_the_places_used_and_measures_short_cuts(tmp_path):
    table = np.random.default_rng(0).uniform(0, 900, (40, 40))
    np.savez(tmp_path / "travel.npz", lat=np.arange(40), lon=np.zeros(40), seconds=table, metres=table)
    times = load_matrix(tmp_path / "travel.npz").travel_times([(lat + 0.5, 0) for lat in range(35)])
    seconds = np.ceil(table[:35, :35])
    assert (times.legs.seconds == seconds).all()
    assert times.shortcut_seconds == (seconds[:, None] - seconds[:, :, None] - seconds).max()


@pytest.mark.parametrize(
    "seconds", [[[0]], [[0, -1], [1, 0]], [[0, np.nan], [1, 0]], [[0, None], [1, 0]], [[0, 1], []]]
)
def test_bad_matrices(seconds):
    with pytest.raises(InputError, match="seconds"):
        TravelMatrix([0, 1], [0, 1], seconds, np.ones((2, 2)))


def test_bad_matrix_files(tmp_path):
    np.savez(tmp_path / "partial.npz", lat=[0])
    np.savez(tmp_path / "pickled.npz", lat=np.array([None]))
    for name, cause in (("partial", "lacks lon"), ("pickled", "damaged"), ("absent", "Cannot open")):
        with pytest.raises(InputError, match=cause):
            load_matrix(tmp_path / f"{name}.npz")


def test_every_source_fits_the_protocol(osm_file):
    roads = load_roads(osm_file(SQUARE, [(RING, {})]))
    for source in (roads, StraightLine(), TravelMatrix([0], [0], [[0]], [[0]])):
        assert isinstance(source, TravelSource)
    assert roads.travel_times([(0, 0)]).streets.water is roads.water


def test_straight_lines_are_labelled_estimates():
    times = StraightLine(36, 1.5).travel_times([(0, 0), (0, 0.01), (0, 0)])
    assert np.ravel(times.measure([0], [1])).tolist() == [167, 1668]
    assert times.estimate and "estimate" in times.description and times.place_of.tolist() == [0, 1, 0]
