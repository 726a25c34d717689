"""The fixed plan of the town: river, main roads, districts and workplaces."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from shapely import LineString, MultiPoint, Point, line_merge

from scripts.sample_town.shapes import XY, lines_in, spline

TOWN = "Alderbrook"
VILLAGES: dict[str, XY] = {"Fernhollow": (-4050, 2800), "Upper Wrenby": (4050, 2750), "Otterwick": (-3300, -3050)}
ROUNDABOUTS: list[XY] = [(-1330, 900), (1650, 450)]
ROUNDABOUT_RADIUS_M = 35


@dataclass(frozen=True)
class Street:
    line: LineString
    name: str = ""
    highway: str = "residential"
    speed_kph: int | None = 30
    oneway: bool = False
    roundabout: bool = False
    private: bool = False


class District(NamedTuple):
    name: str
    centre: XY
    radius_m: float
    pattern: Literal["grid", "crescents", "closes", "village"]
    grid_degrees: float = 0


class Site(NamedTuple):
    """A workplace, at the end of its own street off the nearest main road."""

    name: str
    street: str
    position: XY


DISTRICTS = [
    District("Kilnside", (-850, 450), 650, "grid", -25),
    District("Abbey Fields", (-400, 850), 750, "grid", 12),
    District("Northgate", (650, 800), 680, "crescents"),
    District("Weavers End", (950, -100), 720, "grid", 15),
    District("Ferry Meadows", (-850, -300), 600, "closes"),
    District("Southbank", (550, -1000), 720, "grid", 10),
    District("Tanyard", (-400, -1050), 600, "crescents"),
    District("Larkhill", (-550, 1750), 720, "crescents"),
    District("Highfield", (750, 1800), 600, "closes"),
    District("Westwood", (-2150, 450), 720, "closes"),
    District("Newtown", (1950, 1100), 650, "grid", 35),
    District("Eastlea", (2150, -50), 620, "crescents"),
    District("Orchard Vale", (-1250, -1600), 620, "crescents"),
    District("Heathlands", (100, -1950), 620, "closes"),
    *(District(name, centre, 400, "village") for name, centre in VILLAGES.items()),
]

SITES = [
    Site("Alderbrook Hospital", "Infirmary Drive", (-1900, 1650)),
    Site("Alderbrook University", "College Avenue", (1250, 650)),
    Site("Eastgate Business Park", "Enterprise Way", (3150, 350)),
    Site("Riverside Works", "Foundry Road", (1900, -1350)),
]

# fmt: off
RIVER = spline([
    (-4600, -500), (-4000, -850), (-3450, -550), (-2900, -750), (-2550, -1150), (-2050, -850), (-1500, -750),
    (-1000, -880), (-550, -620), (0, -540), (500, -620), (950, -520), (1500, -680), (1950, -1000), (2450, -780),
    (2900, -1050), (2950, -1600), (3450, -1850), (3950, -1600), (4600, -2050),
])
CENTRE_LOOP = spline([(380, 90), (60, 340), (-330, 200), (-310, -190), (60, -290), (320, -190), (380, 90)])
_RING = spline([
    (1650, 450), (1150, 1150), (150, 1450), (-700, 1330), (-1330, 900), (-1620, 0), (-1450, -800), (-850, -1270),
    (100, -1500), (1050, -1200), (1600, -450), (1650, 450),
])
_ROADS: list[tuple[str, str, int, list[XY]]] = [
    ("Castle Street", "primary", 40, [(-330, 200), (-800, 480), (-1330, 900)]),
    ("Fernhollow Road", "primary", 60,
     [(-1330, 900), (-1950, 1300), (-2700, 1600), (-3300, 2350), (-4050, 2800), (-4500, 3250)]),
    ("Eastgate", "primary", 40, [(380, 90), (1000, 330), (1650, 450)]),
    ("Coast Road", "primary", 60, [(1650, 450), (2300, 560), (3100, 680), (3800, 500), (4500, 620)]),
    ("Beacon Road", "secondary", 50, [(60, 340), (180, 900), (150, 1450), (30, 2100), (300, 2800), (200, 3450)]),
    ("Bridge Street", "secondary", 40, [(60, -290), (90, -800), (100, -1500), (280, -2200), (150, -2750)]),
    ("Mill Road", "secondary", 40, [(-310, -190), (-950, -170), (-1620, 0), (-2400, 150), (-3150, 500)]),
    ("Wrenby Road", "secondary", 60,
     [(1150, 1150), (1650, 1650), (2500, 1950), (3200, 2550), (4050, 2750), (4500, 3050)]),
    ("Otterwick Road", "secondary", 60,
     [(-850, -1270), (-1350, -1850), (-2100, -2200), (-2600, -2800), (-3300, -3050), (-3850, -3400)]),
    ("Quarry Road", "tertiary", 50, [(1050, -1200), (1450, -1850), (2150, -2450), (2500, -3200)]),
    ("Drovers Lane", "unclassified", 50, [(-2700, 1600), (-2980, 1100), (-3150, 500)]),
    ("Heath Lane", "unclassified", 50, [(-2100, -2200), (-1400, -2650), (-600, -2600), (150, -2750), (1200, -2780),
                                        (2150, -2450)]),
    ("Ridge Lane", "unclassified", 50, [(300, 2800), (1200, 2700), (2200, 2880), (3200, 2550)]),
    ("Windmill Lane", "tertiary", 50, [(2500, 1950), (2900, 1400), (3100, 680)]),
]
# fmt: on


def main_roads() -> list[Street]:
    """The one-way loop, the ring road with its roundabouts, the radials and the country lanes."""
    islands = MultiPoint(ROUNDABOUTS).buffer(ROUNDABOUT_RADIUS_M, quad_segs=4)
    south, north = sorted(lines_in(line_merge(_RING - islands)), key=lambda half: half.centroid.y)
    streets = [
        Street(CENTRE_LOOP, "Market Circuit", "secondary", 30, oneway=True),
        Street(north, "Northern Ring Road", "primary", 50),
        Street(south, "Southern Ring Road", "primary", 50),
    ]
    for centre in ROUNDABOUTS:
        anticlockwise = Point(centre).buffer(ROUNDABOUT_RADIUS_M, quad_segs=4).exterior.reverse()
        streets.append(Street(LineString(anticlockwise), highway="primary", roundabout=True))
    for name, highway, speed_kph, points in _ROADS:
        streets.append(Street(spline(points) - islands, name, highway, speed_kph))
    return streets
