"""Sources of travel times: roads from OpenStreetMap, a ready-made matrix, or straight lines."""

from workbench.roads.download import download_roads
from workbench.roads.load import load_roads
from workbench.roads.matrix import TravelMatrix, load_matrix
from workbench.roads.network import RoadNetwork
from workbench.roads.straight import StraightLine

__all__ = ["RoadNetwork", "StraightLine", "TravelMatrix", "download_roads", "load_matrix", "load_roads"]
