"""One vehicle leaves work to fetch someone ten minutes away, and takes them home at 17:00."""

import workbench as wb
from tests.cases import on_a_line


def test_vehicles_move_through_the_day(visit, tmp_path):
    plan = wb.plan_on_demand(*on_a_line([10]), vehicles=1, depots="50, 8")
    wb.route_map(plan).save(tmp_path / "map.html")
    page = visit(tmp_path / "map.html")
    for seconds, words in ((27_600, "1 empty"), (28_200, "07:50: 1 carrying"), (43_200, "1 standing")):
        page.get_by_role("slider").fill(str(seconds))
        assert words in page.locator("output").inner_text()
    map_box, slider_box = (page.locator(part).bounding_box() for part in (".leaflet-container", ".wb-clock"))
    assert map_box["y"] + map_box["height"] <= slider_box["y"] <= page.viewport_size["height"] - slider_box["height"]
    page.get_by_role("button", name="Driving alone").click()
    assert not page.get_by_label("By time").is_checked()
    assert page.locator("output").inner_text() == ""
