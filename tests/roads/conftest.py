from xml.sax.saxutils import quoteattr

import pytest


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("COMMUTE_WORKBENCH_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def osm_file(tmp_path):
    """Write nodes {id: (lat, lon)} and ways [(ids, tags)], ways first. Ways are residential by default."""

    def as_xml(tags):
        return "".join(f'<tag k="{key}" v={quoteattr(value)}/>' for key, value in tags.items())

    def write(nodes, ways, *, node_tags=None, generator="test"):
        lines = [f'<osm version="0.6" generator="{generator}">']
        for number, (ids, tags) in enumerate(ways, 1):
            refs = "".join(f'<nd ref="{node}"/>' for node in ids)
            lines.append(f'<way id="{number}">{refs}{as_xml({"highway": "residential", **tags})}</way>')
        for node, (lat, lon) in nodes.items():
            tags = as_xml((node_tags or {}).get(node, {}))
            lines.append(f'<node id="{node}" lat="{lat:.7f}" lon="{lon:.7f}">{tags}</node>')
        path = tmp_path / "town.osm"
        path.write_text("\n".join([*lines, "</osm>"]), encoding="utf-8")
        return path

    return write
