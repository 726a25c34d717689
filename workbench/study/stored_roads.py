"""Sources of travel times, as a study file keeps them."""

from dataclasses import asdict
from typing import Any

import numpy as np

from workbench.core.arrays import Points
from workbench.core.travel import TravelSource
from workbench.roads import RoadNetwork, StraightLine, TravelMatrix
from workbench.study.archive import Arrays


def roads_record(source: TravelSource, points: Points) -> tuple[dict[str, Any], Arrays]:
    if isinstance(source, RoadNetwork):
        return {"kind": "network"}, source.to_arrays()
    if isinstance(source, StraightLine):
        return {"kind": "straight", "options": asdict(source)}, {}
    matrix = source if isinstance(source, TravelMatrix) else _answers_of(source, points)
    arrays = {"lat": matrix.places[:, 0], "lon": matrix.places[:, 1], "seconds": matrix.seconds}
    return {"kind": "matrix", "options": {"name": matrix.name}}, {**arrays, "metres": matrix.metres}


def roads_from_record(record: dict[str, Any], arrays: Arrays) -> TravelSource:
    if record["kind"] == "network":
        return RoadNetwork.from_arrays(arrays)
    return {"straight": StraightLine, "matrix": TravelMatrix}[record["kind"]](**arrays, **record["options"])


def _answers_of(server: TravelSource, points: Points) -> TravelMatrix:
    """A server's answers are kept, and its address is not: opening a study must never send homes anywhere."""
    points = np.unique(points, axis=0)
    travel = server.travel_times(points)
    pairs = np.ix_(travel.place_of, travel.place_of)
    seconds, metres = travel.legs.seconds[pairs], travel.legs.metres[pairs]
    return TravelMatrix(points[:, 0], points[:, 1], seconds, metres, name="this study, from a routing server")
