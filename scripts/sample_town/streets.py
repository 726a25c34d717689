"""Grow the minor streets off the main roads. Each new street touches an older one, so the town stays connected."""

import math
from dataclasses import replace
from random import Random

import numpy as np
import shapely
from shapely import LineString, MultiLineString, MultiPoint, Point, Polygon
from shapely.affinity import rotate, translate
from shapely.ops import polygonize, substring

from scripts.sample_town.layout import (
    CENTRE_LOOP,
    DISTRICTS,
    RIVER,
    ROUNDABOUTS,
    SITES,
    VILLAGES,
    District,
    Street,
    main_roads,
)
from scripts.sample_town.names import street_names
from scripts.sample_town.shapes import XY, arc, blob, heading_at, lines_in, overshoot, position_at

STREET_GAP_M = 52  # Room for a row of houses on each of two neighbouring streets.
JUNCTION_GAP_M = 30

# For each kind of street: the ranges of its length in metres and of its turn in radians.
_SHAPES = {"through": ((450, 950), (0.2, 1.3)), "crescent": ((380, 750), (2.8, 3.5)), "close": ((100, 230), (0, 0.8))}
# For each pattern: the kinds of street to try in turn, and how many tries each gets.
_GROWTH = {
    "grid": [("close", 8)],
    "crescents": [("through", 20), ("crescent", 110), ("through", 30), ("close", 35)],
    "village": [("through", 4), ("crescent", 8), ("close", 22)],
    "closes": [("through", 70), ("close", 90)],
}


def lay_streets(rng: Random) -> list[Street]:
    town = _Builder(rng)
    town.add_centre()
    town.add_landmark_streets()
    areas = [(district, blob(district.centre, district.radius_m, rng) - town.unbuilt) for district in DISTRICTS]
    for district, area in areas:
        if district.pattern == "grid":
            town.add_grid(district, area)
    for district, area in areas:
        for kind, tries in _GROWTH[district.pattern]:
            town.grow(kind, area, tries=tries)
    town.add_footways()
    return town.streets


class _Builder:
    def __init__(self, rng: Random) -> None:
        self.rng = rng
        self.names = street_names(rng)
        self.streets: list[Street] = []
        self.lines = MultiLineString()
        self.junctions = MultiPoint()
        for street in main_roads():
            self.add(street)
        self.main_lines = self.lines
        self.sectors = list(polygonize(shapely.union_all([self.lines, shapely.box(-4e3, -3e3, 4e3, 3e3).exterior])))
        self.unbuilt = shapely.union_all(
            [
                RIVER.buffer(90),
                Polygon(CENTRE_LOOP).buffer(-5),
                MultiPoint(ROUNDABOUTS).buffer(110),
                MultiPoint([site.position for site in SITES]).buffer(170),
            ]
        )

    def add(self, street: Street) -> None:
        line = overshoot(street.line)
        self.junctions = MultiPoint(shapely.get_coordinates([self.junctions, line & self.lines]))
        self.streets.append(replace(street, line=line))
        self.lines = shapely.multilinestrings([street.line for street in self.streets])

    def add_centre(self) -> None:
        """Alternating one-way streets. Each runs from the loop to the loop, so none is a trap."""
        for degrees in (8, 100):
            for index, line in enumerate(self._bent_lines((20, 20), 420, degrees, spacing_m=115)):
                for piece in lines_in(line & Polygon(CENTRE_LOOP)):
                    if piece.length > 330:
                        directed = piece.reverse() if index % 2 else piece
                        self.add(Street(directed, self.names["grid"].pop(), speed_kph=20, oneway=True))

    def add_landmark_streets(self) -> None:
        for site in SITES:
            self.add(Street(self._spur(site.position), site.street, "unclassified"))
        for x, y in list(VILLAGES.values())[:2]:
            self.add(Street(self._spur((x, y + 330)), "Church Lane"))
        self.add(Street(self._spur((-500, 2950)), "Beacon Hall Drive", speed_kph=None, private=True))

    def add_grid(self, district: District, area: Polygon) -> None:
        """A bent grid that stops at the main roads around the district's centre."""
        area &= next(sector for sector in self.sectors if sector.contains(Point(district.centre)))
        centre, reach_m, degrees = district.centre, 1.3 * district.radius_m, district.grid_degrees
        lines = self._bent_lines(centre, reach_m, degrees, spacing_m=115)
        lines += self._bent_lines(centre, reach_m, degrees + 90, spacing_m=190)
        waiting = [piece for line in lines for piece in lines_in(line & area)]
        for _ in range(2):  # A street may reach the network only through one laid after it.
            for piece in list(waiting):
                if self._fits_grid(piece):
                    self.add(Street(piece, self.names["grid"].pop()))
                    waiting.remove(piece)

    def grow(self, kind: str, area: Polygon, *, tries: int) -> None:
        """Branch off at right angles from random spots, keeping the streets that have room."""
        lengths_m, turns = _SHAPES[kind]
        parents = [part for street in self.streets if not street.private for part in lines_in(street.line & area)]
        for _ in range(tries):
            parent = self.rng.choices(parents, [line.length for line in parents])[0]
            along_m = self.rng.uniform(0, parent.length)
            heading = heading_at(parent, along_m) + self.rng.choice((-1, 1)) * math.pi / 2
            turn = self.rng.choice((-1, 1)) * self.rng.uniform(*turns)
            wiggle = self.rng.uniform(-0.3, 0.3)
            line = arc(position_at(parent, along_m), heading, self.rng.uniform(*lengths_m), turn=turn, wiggle=wiggle)
            line, joins = self._up_to_first_road(line)
            if kind == "crescent" and (not joins or line.length < 260):
                continue
            if area.distance(line.centroid) < 40 and self._has_room(line, joins=joins):
                name = self.names["through" if joins and kind == "close" else kind].pop()
                # Real maps often leave the smallest streets without a speed limit.
                self.add(Street(line, name, speed_kph=None if kind == "close" else 30))
                if kind != "close":
                    parents.append(line)

    def add_footways(self) -> None:
        for name, offset_m in (("North Bank Path", 55), ("South Bank Path", -55)):
            bank = substring(RIVER, 0.25, 0.75, normalized=True).offset_curve(offset_m)
            self.add(Street(bank, name, "footway", None))
        self.add(Street(self._spur((-2500, 2500)), "Beacon Wood Path", "footway", None))

    def _spur(self, end: XY) -> LineString:
        return shapely.shortest_line(self.main_lines, Point(end))

    def _bent_lines(self, centre: XY, reach_m: float, degrees: float, *, spacing_m: float) -> list[LineString]:
        along_m = np.linspace(-reach_m, reach_m, 40)
        bend_m = 40 * np.sin(along_m / 380 + self.rng.uniform(0, 2 * math.pi))
        lines = []
        for offset_m in np.arange(-reach_m, reach_m, spacing_m):
            line = LineString(np.column_stack([along_m, bend_m + offset_m + self.rng.uniform(-12, 12)]))
            lines.append(translate(rotate(line.simplify(0.7), degrees, origin=(0, 0)), *centre))
        return lines

    def _fits_grid(self, line: LineString) -> bool:
        """Whether the line meets the network, and keeps clear of other streets except where it does."""
        crossings = overshoot(line) & self.lines
        if line.length < 130 or crossings.is_empty or crossings.distance(self.junctions) < 12:
            return False
        between = line - crossings.buffer(STREET_GAP_M)
        return between.is_empty or between.distance(self.lines) > STREET_GAP_M / 2

    def _up_to_first_road(self, line: LineString) -> tuple[LineString, bool]:
        """The line cut off at the first road it reaches, and whether it reaches one."""
        crossings = shapely.points(shapely.get_coordinates(line & self.lines))
        ahead_m = [along_m for along_m in shapely.line_locate_point(line, crossings) if along_m > 2]
        return (substring(line, 0, min(ahead_m)), True) if ahead_m else (line, False)

    def _has_room(self, line: LineString, *, joins: bool) -> bool:
        mouth_m = STREET_GAP_M + 10
        end_m = line.length - mouth_m if joins else line.length
        if end_m <= mouth_m or line.distance(self.junctions) < JUNCTION_GAP_M or line.intersects(self.unbuilt):
            return False
        return substring(line, mouth_m, end_m).distance(self.lines) > STREET_GAP_M
