import numpy as np
import pytest

import workbench as wb
from workbench.core.geo import metres_between
from workbench.roads import load_roads, network

# Two streets 22 m apart, which meet only at their far ends.
HAIRPIN = {1: (0, 0), 2: (0, 0.02), 3: (0.0002, 0.02), 4: (0.0002, 0)}


@pytest.mark.parametrize("seed", range(5))
def test_points_share_the_nearest_place_by_road(osm_file, monkeypatch, seed):
    roads, random = load_roads(osm_file(HAIRPIN, [([1, 2, 3, 4], {})])), np.random.default_rng(seed)
    homes = np.column_stack([random.choice([0, 0.0002], 80), random.uniform(0, 0.01, 80)])
    points = np.concatenate([homes, [[0, 0.005]] * 5, [[0, 0.00505]] * 5])
    exact = roads.travel_times(points)
    monkeypatch.setattr(network, "MOST_PLACES", 12)
    shared = roads.travel_times(points)
    stops = shared.places[shared.place_of]
    assert shared.legs.seconds.shape == (12, 12)
    assert stops[:, 0] == pytest.approx(points[:, 0], abs=1e-6)
    assert shared.moved_metres == pytest.approx(metres_between(points, stops))
    assert shared.moved_metres[80:].max() < 0.1
    kept = [metres_between(exact.places, place).argmin() for place in shared.places]
    by_road = exact.legs.metres[np.ix_(exact.place_of, kept)].min(axis=1)
    assert shared.moved_metres == pytest.approx(by_road, abs=1)
    assert f"up to {np.ceil(shared.moved_metres.max()):.0f} m" in shared.description
    assert "share" not in exact.description


def test_a_town_is_planned_on_shared_places(monkeypatch):
    monkeypatch.setattr(network, "MOST_PLACES", 20)
    commuters, roads = wb.sample_town()
    plan = wb.plan_carpools(commuters.take(range(40)), roads, time_limit=1)
    assert (plan.summary.commuters, len(plan.problem.travel.places)) == (40, 20)
    assert "share a stopping place" in plan.summary.travel_times
