"""The map of a plan."""

from typing import Any

import folium
import numpy as np

from workbench.core.plan import Plan
from workbench.views import overview, wording
from workbench.views.base_map import background, offline_map
from workbench.views.geometry import packed, route_lines


def route_map(plan: Plan, *, named: bool = True, units: str = "km") -> folium.Map:
    """Draw street loads before and after, and let the reader pick a car or find a person. It works offline.

    With `named=False` the map can be shared: it has no people, homes or single routes, in its source either.
    """
    commuters, travel = plan.problem.commuters, plan.problem.travel
    wording.distance(0, units)
    data = {
        **background(travel.streets, commuters.points),
        **overview.street_loads(plan, named=named),
        "cells": overview.home_cells(plan),
        "sites": overview.site_marks(plan, named=named),
        "attribution": travel.attribution,
        "warning": wording.ESTIMATE if travel.estimate else "",
        "named": named,
        "units": units,
        "metresPerUnit": wording.METRES_PER_UNIT[units],
    }
    if named:
        data |= {"outlines": overview.neighbourhood_outlines(plan), **_itineraries(plan)}
        return offline_map(("overview.js", "itineraries.js"), data, commuters.points)
    shown = [corner for cell in data["cells"] for corner in cell["corners"]]
    shown += [[site["lat"], site["lon"]] for site in data["sites"]]
    shown += [[line[0] / 1e5, line[1] / 1e5] for line in data["lines"]]
    middle = np.median(commuters.works, axis=0).round(1)
    return offline_map(("overview.js",), data, np.array(shown or [middle - 0.1, middle + 0.1]))


def _itineraries(plan: Plan) -> dict[str, Any]:
    table, lines = plan.problem.commuters.table, route_lines(plan)
    routes: list[dict[str, Any]] = []
    for stop in plan.stops.round({"lat": 5, "lon": 5}).itertuples():
        if stop.stop == 1:
            line = packed(lines[stop.car, stop.direction])
            routes.append({"car": stop.car, "direction": stop.direction, "line": line, "metres": 0, "stops": []})
        routes[-1]["metres"] += stop.leg_metres
        routes[-1]["stops"].append([stop.person, int(stop.action == "dropoff"), stop.seconds, stop.lat, stop.lon])
    people = table[["id", "name", "home_lat", "home_lon"]].round(5).to_numpy().tolist()
    return {"people": people, "routes": routes, "driven": plan.service == "carpool"}
