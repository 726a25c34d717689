"""Reading roads from GraphML saved by any version of OSMnx."""

import ast
from pathlib import Path
from typing import Any

import numpy as np

from workbench.roads.points import on_the_globe
from workbench.roads.segments import Node, SegmentCollector, Segments
from workbench.roads.tags import RANK_AND_USUAL_KPH, read_road


def read_graphml(path: Path) -> Segments:
    import networkx
    import shapely

    with path.open("rb") as file:
        graph = networkx.read_graphml(file, force_multigraph=True)
    position = {node: (float(data["x"]), float(data["y"])) for node, data in graph.nodes(data=True)}
    collector = SegmentCollector()
    for tail, head, data in graph.edges(data=True):
        tags = {key: _tag_text(key, value) for key, value in data.items() if key != "geometry"}
        # A directed graph lists each direction of a two-way street as an edge of its own.
        one_way = graph.is_directed() or tags.get("oneway", "").lower() in ("true", "yes", "1")
        road = read_road({"highway": "road", **tags, "oneway": "yes" if one_way else "no"})
        if road is None:
            continue
        if not graph.is_directed() and {tags.get("from"), tags.get("to")} == {tail, head}:
            tail, head = tags["from"], tags["to"]
        line = shapely.get_coordinates(shapely.from_wkt(data.get("geometry") or None))
        if len(line) and np.hypot(*(line[0] - position[tail])) > np.hypot(*(line[-1] - position[tail])):
            line = line[::-1]
        street = frozenset((tail, head))
        bends: list[Node] = [(street, y, x) for x, y in line[1:-1].tolist()]
        collector.add([(tail, *position[tail][::-1]), *bends, (head, *position[head][::-1])], road)
    return _in_degrees(collector.segments(), graph.graph.get("crs"))


def _tag_text(key: str, value: Any) -> str:
    """Flatten the Python list that OSMnx writes where an edge joins ways with different tags."""
    text = str(value)
    if not (text.startswith("['") or text.startswith('["')):
        return text
    try:
        values = sorted(map(str, ast.literal_eval(text)))
    except (ValueError, SyntaxError):
        return text
    if key == "highway":  # an edge is only as drivable as its worst part
        return min(values, key=lambda kind: RANK_AND_USUAL_KPH.get(kind, (0, 0))[1])
    return values[0] if key == "name" else ";".join(values)


def _in_degrees(segments: Segments, crs: str | None) -> Segments:
    import pyproj

    points = segments.points
    if crs and len(points):
        # Old versions wrote "{'init': 'epsg:4326'}" or "+init=epsg:4326", forms that pyproj warns about.
        source = pyproj.CRS(crs[crs.index("epsg:") :].split()[0].strip("'\"},") if "init" in crs else crs)
        if source.is_projected:
            transformer = pyproj.Transformer.from_crs(source, "EPSG:4326", always_xy=True)
            points = np.column_stack(transformer.transform(points[:, 1], points[:, 0])[::-1])
    if not on_the_globe(points):
        raise ValueError("its coordinates are not degrees, and its crs does not explain them")
    return segments._replace(points=points)
