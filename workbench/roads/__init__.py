"""Sources of travel times: roads from OpenStreetMap, a matrix or table, an OSRM server, or straight lines."""

from workbench.roads.download import download_roads
from workbench.roads.load import load_roads
from workbench.roads.matrix import TravelMatrix
from workbench.roads.network import RoadNetwork
from workbench.roads.osrm import OsrmServer
from workbench.roads.straight import StraightLine
from workbench.roads.time_table import load_matrix, read_time_table

__all__ = [
    "OsrmServer",
    "RoadNetwork",
    "StraightLine",
    "TravelMatrix",
    "download_roads",
    "load_matrix",
    "load_roads",
    "read_time_table",
]
