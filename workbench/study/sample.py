"""Alderbrook, the fictional town that comes with the workbench."""

from dataclasses import replace

from workbench.core.commuters import Commuters
from workbench.core.files import bundled
from workbench.roads import RoadNetwork, load_roads
from workbench.trips import read_trips

SAMPLE_NAME = "Alderbrook (a fictional town)"
SAMPLE_TRIPS = bundled("data/sample-commuters.csv")
SAMPLE_ROADS = bundled("data/sample-town.osm.gz")


def sample_commuters() -> Commuters:
    return replace(read_trips(SAMPLE_TRIPS), source=SAMPLE_NAME)


def sample_roads() -> RoadNetwork:
    return replace(load_roads(SAMPLE_ROADS), name="Alderbrook")


def sample_town() -> tuple[Commuters, RoadNetwork]:
    """Return the commuters and the roads of a fictional town. It needs no network."""
    return sample_commuters(), sample_roads()
