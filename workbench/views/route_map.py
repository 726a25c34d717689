"""The map of a plan."""

from typing import Any

import folium
import numpy as np

from workbench.core.plan import CAR_POOLS, Plan, drives_of
from workbench.views import overview, wording
from workbench.views.base_map import background, offline_map
from workbench.views.geometry import drive_paths, drives_by_route, packed
from workbench.views.street_loads import street_loads


def route_map(plan: Plan, *, named: bool = True, units: str = "km") -> folium.Map:
    """Draw street loads before and after, and let the reader pick a car or find a person. It works offline.

    With `named=False` the map can be shared: it has no people, homes or single routes, in its source either.
    """
    commuters, travel = plan.problem.commuters, plan.problem.travel
    wording.distance(0, units)
    data = {
        **background(travel.streets, commuters.points),
        **street_loads(plan, named=named),
        "cells": overview.home_cells(plan),
        "sites": overview.site_marks(plan, named=named),
        "attribution": travel.attribution,
        "warning": wording.ESTIMATE if travel.estimate else "",
        "named": named,
        "oneWay": commuters.one_way,
        "units": units,
        "metresPerUnit": wording.METRES_PER_UNIT[units],
    }
    by_time = () if plan.service == CAR_POOLS else ("time_slider.js",)
    if named:
        data |= {"outlines": overview.neighbourhood_outlines(plan), **_itineraries(plan)}
        return offline_map(("overview.js", "itineraries.js", *by_time), data, commuters.points)
    shown = [corner for cell in data["cells"] for corner in cell["corners"]]
    shown += [[site["lat"], site["lon"]] for site in data["sites"]]
    shown += [[line[0] / 1e5, line[1] / 1e5] for line in data["lines"]]
    middle = np.median(commuters.works, axis=0).round(1)
    return offline_map(("overview.js", *by_time), data, np.array(shown or [middle - 0.1, middle + 0.1]))


def _itineraries(plan: Plan) -> dict[str, Any]:
    table, drives, paths = plan.problem.commuters.table, drives_of(plan), drive_paths(plan)
    routes: list[dict[str, Any]] = []
    for stop in plan.stops.round({"lat": 5, "lon": 5}).itertuples():
        if stop.stop == 1:
            routes.append({"car": stop.car, "direction": stop.direction, "driven": bool(stop.driver), "stops": []})
        routes[-1]["stops"].append([stop.person, int(stop.action == "dropoff"), stop.seconds, stop.lat, stop.lon])
    figures, metres = (
        drives[["start_seconds", "end_seconds", "aboard"]].to_numpy().tolist(),
        drives["metres"].to_numpy(),
    )
    for route, rows in zip(routes, drives_by_route(plan), strict=True):
        route["metres"] = int(metres[rows].sum())
        route["drives"] = [[*figures[row], packed(paths[row].points)] for row in rows if metres[row]]
    people = table[["id", "name", "home_lat", "home_lon"]].round(5).to_numpy().tolist()
    return {"people": people, "routes": routes, "vehicle": "Car" if plan.service == CAR_POOLS else "Vehicle"}
