import bz2
import gzip

import osmium
import pytest

from workbench.core.addresses import Address
from workbench.core.errors import InputError
from workbench.geocode import load_addresses


def tags(**pairs):
    return "".join(f'<tag k="{key.replace("__", ":")}" v="{value}"/>' for key, value in pairs.items())


def node(identity, lat, lon, inner=""):
    return f'<node id="{identity}" lat="{lat}" lon="{lon}">{inner}</node>'


def way(identity, nodes, inner=""):
    return f'<way id="{identity}">' + "".join(f'<nd ref="{each}"/>' for each in nodes) + f"{inner}</way>"


def at(number):
    return tags(addr__street="High Street", addr__housenumber=number)


MAP = "".join(
    [
        '<?xml version="1.0"?><osm version="0.6">',
        node(-1, 1.004, 2),
        node(-2, 1.004, 2.002),
        node(1, 1, 2, at("1")),
        node(2, 1, 2.004, at("9")),
        node(3, 1.001, 2, at("20-24")),
        node(4, 1.001, 2.001, at("30;32a")),
        node(5, 1.002, 2, tags(addr__place="Oberhof", addr__housenumber="4")),
        node(6, 1.003, 2),
        node(7, 1.003, 2.002),
        node(8, 1.005, 2.001),
        way(1, [1, 2], tags(addr__interpolation="odd")),
        way(2, [6, 7, 999], at("40")),
        way(3, [-1, -2], at("42")),
        way(4, [6, 7, 8, 6]),
        way(5, [6, 1], tags(highway="residential", name="Kirkkokatu", name__sv="Kyrkogatan")),
        '<relation id="1"><member type="way" ref="4" role="outer"/>',
        tags(type="multipolygon", amenity="hospital", name="County Hospital"),
        "</relation></osm>",
    ]
).encode()
EXPECTED = {
    "3 High Street": (1, 2.001, "interpolated"),
    "22 High Street": (1.001, 2, "house"),
    "20-24 High Street": (1.001, 2, "house"),
    "32A High Street": (1.001, 2.001, "house"),
    "40 High Street": (1.003, 2.001, "house"),
    "42 High Street": (1.004, 2.001, "house"),
    "Oberhof 4": (1.002, 2, "house"),
    "County Hospital": (1.0036667, 2.001, "house"),
    "Kyrkogatan": (1.0015, 2, "street"),
}


@pytest.mark.parametrize("kind", ["osm", "osm.gz", "osm.bz2", "osm.pbf"])
def test_every_way_of_mapping_an_address_in_every_format(tmp_path, kind):
    path = tmp_path / f"town.{kind}"
    if kind == "osm.pbf":
        with osmium.SimpleWriter(str(path)) as writer:
            for each in osmium.FileProcessor(osmium.io.FileBuffer(MAP, "osm")):
                writer.add(each)
    else:
        path.write_bytes({"osm": bytes, "osm.gz": gzip.compress, "osm.bz2": bz2.compress}[kind](MAP))
    matches = load_addresses(path).locate([Address(text) for text in EXPECTED])
    assert [match[:4] for match in matches] == [pytest.approx((*found, False)) for found in EXPECTED.values()]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (MAP[:300], "is damaged"),
        (gzip.compress(MAP)[:200], "is damaged"),
        (MAP.replace(b'lat="1.004"', b'lat="north"'), "is damaged"),
        (b"<graphml/>", "holds no addresses"),
        (b'<osm version="0.6"></osm>', "no addresses or street names"),
    ],
)
def test_unusable_maps(tmp_path, content, message):
    (tmp_path / "town.osm").write_bytes(content)
    with pytest.raises(InputError, match=message):
        load_addresses(tmp_path / "town.osm")


def test_nothing_to_load():
    with pytest.raises(InputError, match="nothing to look addresses up in"):
        load_addresses()


def test_a_postcode_table_with_decimal_commas_and_gaps(tmp_path):
    (tmp_path / "codes.csv").write_text("PLZ;Breite;Länge\n01067;51,06;13,72\n01069;;\n", encoding="utf-8")
    found, blank = load_addresses(postcodes=tmp_path / "codes.csv").locate([Address("01067"), Address("01069")])
    assert (found[:3], blank.precision) == ((51.06, 13.72, "postcode"), "none")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("postcode,lat,size\n1000,1,2\n", "no longitude column"),
        ("postcode,lat,lon\n1000,1,2\n1001,530000,180000\n", "row 3"),
        ("postcode,lat,lon\n1000,1,2\n1000,9,2\n", "km apart"),
        ("postcode,lat,lon\n1000,0,0\n", "no postcode with a position"),
    ],
)
def test_unusable_postcode_tables(tmp_path, text, message):
    (tmp_path / "codes.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        load_addresses(postcodes=tmp_path / "codes.csv")
