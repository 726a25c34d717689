"""Number the houses along the streets."""

import math
from collections.abc import Iterator
from random import Random
from typing import NamedTuple

import numpy as np
from shapely import LineString, Point, STRtree

from scripts.sample_town.layout import DISTRICTS, RIVER, SITES, TOWN, VILLAGES, Street
from scripts.sample_town.shapes import XY, heading_at, position_at

PLOT_WIDTH_M = 42
VILLAGE_RADIUS_M = 1200
FARM_SHARE = 0.03  # Of the plots outside every district.


class Address(NamedTuple):
    number: int
    street: str
    position: XY
    site: str = ""

    @property
    def locality(self) -> str:
        near = (name for name, centre in VILLAGES.items() if math.dist(centre, self.position) < VILLAGE_RADIUS_M)
        return next(near, TOWN)

    @property
    def postcode(self) -> str:
        distances_m = [math.dist(district.centre, self.position) for district in DISTRICTS]
        return f"ZZ{distances_m.index(min(distances_m)) + 1:02d}"

    @property
    def one_line(self) -> str:
        return f"{self.number} {self.street}, {self.locality}"


def place_addresses(streets: list[Street], rng: Random) -> list[Address]:
    """The workplaces, then the homes: odd numbers on the left, even on the right."""
    obstacles = STRtree([RIVER.buffer(40), *(street.line for street in streets)])
    by_name = {street.name: street.line for street in streets}
    addresses = [
        Address(1, site.street, _beside(by_name[site.street], by_name[site.street].length - 5, 15), site.name)
        for site in SITES
    ]
    for street in filter(_has_homes, streets):
        for first_number, side in ((1, 1), (2, -1)):
            for index, position in enumerate(_plots(street, side, obstacles, rng)):
                addresses.append(Address(first_number + 2 * index, street.name, position))
    return addresses


def _has_homes(street: Street) -> bool:
    if street.private or street.roundabout or street.highway == "footway":
        return False
    return "Ring Road" not in street.name and all(street.name != site.street for site in SITES)


def _plots(street: Street, side: int, obstacles: STRtree, rng: Random) -> Iterator[XY]:
    for middle_m in np.arange(PLOT_WIDTH_M / 2, street.line.length - 6, PLOT_WIDTH_M):
        setback_m = rng.uniform(11, 19)
        position = _beside(street.line, middle_m + rng.uniform(-6, 6), side * setback_m)
        built_up = any(math.dist(district.centre, position) < district.radius_m for district in DISTRICTS)
        # A house must be clearly nearest to its own street, or it would snap to another.
        clear = len(obstacles.query(Point(position), predicate="dwithin", distance=setback_m + 5)) == 1
        if clear and (built_up or street.highway == "residential" or rng.random() < FARM_SHARE):
            yield position


def _beside(line: LineString, along_m: float, left_m: float) -> XY:
    (x, y), heading = position_at(line, along_m), heading_at(line, along_m)
    return x - left_m * math.sin(heading), y + left_m * math.cos(heading)
