"""Write the town as OpenStreetMap XML."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from xml.etree import ElementTree

from shapely import LineString

from scripts.sample_town.addresses import Address
from scripts.sample_town.globe import lat_lon_text
from scripts.sample_town.layout import DISTRICTS, RIVER, TOWN, VILLAGES, Street
from scripts.sample_town.shapes import XY

GENERATOR = "commute-workbench fictional sample town"

Tags = dict[str, str]


def osm_xml(streets: list[Street], addresses: list[Address]) -> bytes:
    """Nodes, then ways, each in order of id."""
    ways = [way for street in streets for way in _ways(street)]
    ways.append((list(RIVER.coords), {"waterway": "river", "name": "River Alder"}))
    way_points = dict.fromkeys(point for points, _ in ways for point in points)
    node_ids = {point: node_id for node_id, point in enumerate(way_points, 1)}
    nodes: list[tuple[XY, Tags]] = [(point, {}) for point in way_points]
    nodes += [*_places(), *((address.position, _address_tags(address)) for address in addresses)]

    root = ElementTree.Element("osm", version="0.6", generator=GENERATOR)
    for node_id, (position, tags) in enumerate(nodes, 1):
        lat, lon = lat_lon_text(position)
        _tag(ElementTree.SubElement(root, "node", id=str(node_id), version="1", lat=lat, lon=lon), tags)
    for way_id, (points, tags) in enumerate(ways, 1):
        way = ElementTree.SubElement(root, "way", id=str(way_id), version="1")
        for point in points:
            ElementTree.SubElement(way, "nd", ref=str(node_ids[point]))
        _tag(way, tags)
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n"


def _ways(street: Street) -> Iterator[tuple[list[XY], Tags]]:
    """One way for the street, or several where it has a bridge."""
    segments = pairwise(street.line.coords)
    for is_bridge, group in groupby(segments, key=lambda segment: LineString(segment).intersects(RIVER)):
        run = list(group)
        tags = {
            "highway": street.highway,
            "name": street.name,
            "maxspeed": str(street.speed_kph or ""),
            "oneway": "yes" if street.oneway else "",
            "junction": "roundabout" if street.roundabout else "",
            "access": "private" if street.private else "",
        }
        if is_bridge:
            tags |= {"bridge": "yes", "layer": "1"}
        yield [run[0][0], *(end for _, end in run)], tags


def _places() -> Iterator[tuple[XY, Tags]]:
    yield (0, 0), {"place": "town", "name": TOWN, "description": "A fictional town"}
    for district in DISTRICTS:
        yield district.centre, {"place": "village" if district.name in VILLAGES else "suburb", "name": district.name}


def _address_tags(address: Address) -> Tags:
    return {
        "addr:housenumber": str(address.number),
        "addr:street": address.street,
        "addr:city": address.locality,
        "addr:postcode": address.postcode,
        "name": address.site,
    }


def _tag(element: ElementTree.Element, tags: Tags) -> None:
    for key, value in sorted(tags.items()):
        if value:
            ElementTree.SubElement(element, "tag", k=key, v=value)
