"""What OpenStreetMap tags mean to the driver of a private car."""

import re
from collections.abc import Mapping
from typing import Literal, NamedTuple

from workbench.core.geo import METRES_PER_MILE

Tags = Mapping[str, str]

RANK_AND_USUAL_KPH = {
    "motorway": (0, 105),
    "motorway_link": (0, 60),
    "trunk": (0, 80),
    "trunk_link": (0, 50),
    "primary": (1, 60),
    "primary_link": (1, 45),
    "secondary": (1, 50),
    "secondary_link": (1, 40),
    "tertiary": (1, 45),
    "tertiary_link": (1, 35),
    "unclassified": (2, 40),
    "residential": (2, 30),
    "road": (2, 30),
    "living_street": (2, 10),
    "service": (3, 15),
}
SERVICE_RANK = 3
RESTRICTED_KPH = 20.0

_ACCESS_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")  # the most specific one decides
_OPEN = {"yes", "permissive", "designated", "official", "public", "discouraged"}
_RESTRICTED = {"private", "destination", "customers", "delivery", "permit", "residents", "employees", "military"}
_CLOSED = {"no", "agricultural", "forestry", "emergency", "psv", "bus", "taxi"}
_RESTRICTED_SERVICES = {"driveway", "parking_aisle", "drive-through"}
_SOLID_BARRIERS = {"bollard", "block", "bus_trap", "cycle_barrier", "jersey_barrier", "sump_buster"}
_ZONE_KPH = {
    "none": 130.0,
    "walk": 7.0,
    "living_street": 10.0,
    "bicycle_road": 30.0,
    "urban": 50.0,
    "rural": 80.0,
    "trunk": 100.0,
    "motorway": 120.0,
    "nsl_restricted": 48.0,
    "nsl_single": 96.0,
    "nsl_dual": 112.0,
    "at:rural": 100.0,
    "de:rural": 100.0,
}


class Road(NamedTuple):
    """How a stretch of road may be driven. A speed of 0 closes that direction."""

    forward_kph: float
    backward_kph: float
    rank: int
    name: str
    can_stop: bool
    restricted: bool
    """For reaching the places along it, not for passing through."""


def read_road(tags: Tags) -> Road | None:
    """Return None for anything that a private car cannot use."""
    kind = tags.get("highway", "")
    access = _access(tags)
    if kind not in RANK_AND_USUAL_KPH or access == "closed" or tags.get("area") == "yes":
        return None
    if tags.get("service") == "emergency_access" and access is None:
        return None
    forward, backward = _directions(tags)
    if not (forward or backward):
        return None
    rank, usual_kph = RANK_AND_USUAL_KPH[kind]
    restricted = access == "restricted" or (access is None and tags.get("service") in _RESTRICTED_SERVICES)

    def speed_kph(direction: str) -> float:
        keys = (f"maxspeed:{direction}", "maxspeed", "maxspeed:type", "zone:maxspeed", "source:maxspeed")
        limit = next((kph for key in keys if key in tags and (kph := parse_speed(tags[key]))), usual_kph)
        return min(limit, RESTRICTED_KPH) if restricted else limit

    in_tunnel = tags.get("tunnel", "no") not in ("no", "building_passage")
    return Road(
        forward_kph=speed_kph("forward") if forward else 0.0,
        backward_kph=speed_kph("backward") if backward else 0.0,
        rank=rank,
        name=(tags.get("name") or tags.get("ref") or "")[:255],
        can_stop=not (kind.startswith("motorway") or tags.get("motorroad") == "yes" or in_tunnel),
        restricted=restricted,
    )


def blocks_cars(tags: Tags) -> bool:
    """Say whether a barrier node stops every private car."""
    access = _access(tags)
    return access == "closed" or (access is None and tags.get("barrier") in _SOLID_BARRIERS)


def parse_speed(text: str) -> float | None:
    """Read a maxspeed value as km/h, taking the lowest of a list. Return None if it gives no speed."""
    speeds = [_single_speed(part.strip()) for part in re.split(r"[;|,]", text.lower())]
    return min((kph for kph in speeds if kph is not None and 3 <= kph <= 200), default=None)


def _single_speed(text: str) -> float | None:
    if match := re.fullmatch(r"(?:([a-z-]+):(?:zone:?)?)?(\d+(?:\.\d+)?) *(mph|km/h|kmh|kph)?", text):
        country, number, unit = match.groups()
        in_miles = unit == "mph" or (unit is None and country in ("gb", "uk", "us"))
        return float(number) * (METRES_PER_MILE / 1000 if in_miles else 1)
    return _ZONE_KPH.get(text) or _ZONE_KPH.get(text.rpartition(":")[2])


def _access(tags: Tags, suffix: str = "") -> Literal["open", "restricted", "closed"] | None:
    for key in _ACCESS_KEYS:
        if key + suffix in tags:
            values = {value.strip() for value in tags[key + suffix].split(";")}
            if values & _OPEN:
                return "open"
            if values & _RESTRICTED:
                return "restricted"
            if values & _CLOSED:
                return "closed"
    return None


def _directions(tags: Tags) -> tuple[bool, bool]:
    implied = tags.get("highway") == "motorway" or tags.get("junction") in ("roundabout", "circular")
    keys = ("oneway:motorcar", "oneway:motor_vehicle", "oneway")
    one_way = next((tags[key].lower() for key in keys if key in tags), "yes" if implied else "no")
    if one_way == "reversible":  # its direction depends on the hour
        return False, False
    return (
        one_way not in ("-1", "reverse") and _access(tags, ":forward") != "closed",
        one_way not in ("yes", "true", "1") and _access(tags, ":backward") != "closed",
    )
