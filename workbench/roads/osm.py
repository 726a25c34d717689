"""Reading roads and water from OpenStreetMap files."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import osmium
from osmium.filter import KeyFilter

from workbench.core.osm_files import NewNodes, node_locations, way_nodes
from workbench.roads.links import Water
from workbench.roads.segments import Node, SegmentCollector, Segments
from workbench.roads.tags import Road, blocks_cars, read_road


class OsmContent(NamedTuple):
    segments: Segments
    water: Water
    generator: str


def read_osm(path: Path, file_format: str) -> OsmContent:
    """Read nodes and ways in separate passes, so that their order in the file does not matter."""
    file = osmium.io.File(str(path), file_format)
    locations = node_locations()
    barriers, ways, new_nodes = _Barriers(), _Ways(), NewNodes()
    with osmium.io.Reader(file, osmium.osm.NODE) as reader:
        generator = reader.header().get("generator")
        osmium.apply(reader, locations, KeyFilter("barrier"), barriers)
    with osmium.io.Reader(file, osmium.osm.WAY) as reader:
        osmium.apply(reader, KeyFilter("highway", "waterway", "natural"), locations, ways)
    if ways.has_negative_ids:
        with osmium.io.Reader(file, osmium.osm.NODE) as reader:
            osmium.apply(reader, new_nodes)

    collector = SegmentCollector()
    for nodes, road in ways.roads:
        for run in new_nodes.located_runs(nodes):
            for piece in barriers.split(run):
                collector.add(piece, road)
    rivers = [run for nodes in ways.rivers for run in new_nodes.located_runs(nodes)]
    lakes = [run for nodes in ways.lakes for run in new_nodes.located_runs(nodes) if run[0] == run[-1]]
    water = Water(*([np.array([node[1:] for node in run]) for run in runs] for runs in (rivers, lakes)))
    return OsmContent(collector.segments(), water, generator)


class _Ways:
    """Collects ways as lists of nodes, with a bare id for each node whose position is not known."""

    def __init__(self) -> None:
        self.roads: list[tuple[list[Node | int], Road]] = []
        self.rivers: list[list[Node | int]] = []
        self.lakes: list[list[Node | int]] = []
        self.has_negative_ids = False

    def way(self, way: Any) -> None:
        tags = dict(way.tags)
        if road := read_road(tags):
            self.roads.append((self._nodes(way), road))
        elif tags.get("natural") == "water" or tags.get("waterway") == "riverbank":
            self.lakes.append(self._nodes(way))
        elif tags.get("waterway") in ("river", "canal") and tags.get("tunnel", "no") == "no":
            self.rivers.append(self._nodes(way))

    def _nodes(self, way: Any) -> list[Node | int]:
        nodes = way_nodes(way)
        self.has_negative_ids |= any(isinstance(node, int) and node < 0 for node in nodes)
        return nodes


class _Barriers:
    def __init__(self) -> None:
        self._ids: set[int] = set()

    def node(self, node: Any) -> None:
        if blocks_cars(dict(node.tags)):
            self._ids.add(node.id)

    def split(self, nodes: list[Node]) -> list[list[Node]]:
        """Give the road on each side of a barrier a dead end of its own."""
        pieces: list[list[Node]] = [[]]
        for node in nodes:
            if node[0] in self._ids:
                pieces[-1].append((object(), node[1], node[2]))
                pieces.append([(object(), node[1], node[2])])
            else:
                pieces[-1].append(node)
        return pieces
