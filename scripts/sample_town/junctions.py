"""Give streets a shared point wherever they meet."""

from dataclasses import replace

import shapely
from shapely import LineString, Point, STRtree

from scripts.sample_town.layout import Street
from scripts.sample_town.shapes import XY

MERGE_M = 4  # Crossings closer than this are one junction.
STUB_M = 45  # A shorter dead end is an overshoot, not a street.


def join_streets(streets: list[Street]) -> list[Street]:
    """The streets with identical coordinates at each junction, and without overshoots."""
    lines = [street.line for street in streets]
    junctions: list[Point] = []
    on_street: list[list[Point]] = [[] for _ in streets]
    for first, second in sorted(STRtree(lines).query(lines, predicate="intersects").T.tolist()):
        if first < second:
            for crossing in shapely.get_parts(lines[first] & lines[second]):
                near = shapely.dwithin(junctions, crossing, MERGE_M).nonzero()[0] if junctions else []
                if len(near) == 0:
                    junctions.append(crossing)
                junction = junctions[near[0]] if len(near) else crossing
                on_street[first].append(junction)
                on_street[second].append(junction)
    return [replace(street, line=_through(street.line, own)) for street, own in zip(streets, on_street, strict=True)]


def _through(line: LineString, junctions: list[Point]) -> LineString:
    points: dict[float, XY] = {line.project(junction): (junction.x, junction.y) for junction in junctions}
    start_m, end_m = min(points), max(points)
    if line.is_closed or start_m > STUB_M:
        start_m = 0
    if line.is_closed or line.length - end_m > STUB_M:
        end_m = line.length + 1
    for bend in shapely.points(line.coords):
        along_m = line.project(bend)
        if start_m <= along_m <= end_m and shapely.distance(junctions, bend).min() > MERGE_M:
            points[along_m] = (bend.x, bend.y)
    ordered = [points[along_m] for along_m in sorted(points)]
    return LineString(ordered + ordered[:1] if line.is_closed else ordered)
