"""What a plan does to the town as a whole: street loads, home areas, sites and neighbourhoods."""

from typing import Any

import numpy as np
import pandas as pd
import shapely

from workbench.core.arrays import Ints, Points
from workbench.core.plan import Plan
from workbench.core.travel import StreetPath
from workbench.core.windows import DIRECTIONS
from workbench.study.sites import planned_sites
from workbench.views.geometry import leg_paths, packed

FEWEST_PEOPLE = 5
"""Nothing in a shared map stands for fewer."""
METRES_PER_DEGREE = 111_195


def street_loads(plan: Plan, *, named: bool) -> dict[str, Any]:
    """Cars on each link, for each direction, alone and as planned.

    A shared map drops links that carry fewer than five people, and rounds the rest up to fives, so that the difference
    between neighbouring links does not show where one person joins.
    """
    problem, stops, paths = plan.problem, plan.stops, leg_paths(plan)
    if problem.travel.streets is None:
        return {"lines": [], "loads": {}}
    lines, travellers = problem.travel.streets.link_lines(), stops["person"].unique()
    ends = (problem.home_places[travellers], problem.work_places[travellers])
    loads = {}
    for direction, (starts, finishes) in zip(DIRECTIONS, (ends, ends[::-1]), strict=True):
        alone = _visits(problem.travel.paths(starts, finishes), travellers, "person")
        rows = np.flatnonzero(stops["direction"] == direction)
        driven = _visits([paths[row] for row in rows], rows, "row")
        for view, cars, riders in (("alone", alone, alone), ("planned", driven, driven.merge(_aboard(stops)))):
            load = np.bincount(cars["link"], minlength=len(lines))
            if not named:
                people = np.bincount(riders[["link", "person"]].drop_duplicates()["link"], minlength=len(lines))
                load = np.where(people >= FEWEST_PEOPLE, -(-load // FEWEST_PEOPLE) * FEWEST_PEOPLE, 0)
            loads[f"{direction} {view}"] = load
    used = np.flatnonzero(sum(loads.values()))
    return {
        "lines": [packed(lines[link]) for link in used],
        "loads": {key: load[used].tolist() for key, load in loads.items()},
    }


def _visits(paths: list[StreetPath], owners: Ints, owner: str) -> pd.DataFrame:
    links = np.concatenate([np.empty(0, np.int64), *(path.links for path in paths)])
    return pd.DataFrame({"link": links, owner: np.repeat(owners, [len(path.links) for path in paths])})


def _aboard(stops: pd.DataFrame) -> pd.DataFrame:
    """A row for each person on the leg into each stop."""
    rides = stops.reset_index(names="row").groupby(["person", "direction"])["row"].agg(["min", "max"]).reset_index()
    legs = (rides["max"] - rides["min"]).to_numpy()
    rows = np.repeat(rides["max"].to_numpy() + np.cumsum(legs) - legs, legs) - np.arange(legs.sum())
    return pd.DataFrame({"row": rows, "person": np.repeat(rides["person"].to_numpy(), legs)})


def home_cells(plan: Plan) -> list[dict[str, Any]]:
    """Squares of a fixed grid in which at least five of those carried live."""
    homes = plan.problem.commuters.homes[plan.stops["person"].unique()]
    spread = float(np.ptp(np.quantile(homes[:, 0], [0.1, 0.9]))) * METRES_PER_DEGREE
    side = 500 * 2 ** int(np.clip(np.log2(max(spread, 1) / 4000), 0, 5)) / METRES_PER_DEGREE
    step = np.array([side, side / max(0.1, np.cos(np.radians(np.round(np.median(homes[:, 0])))))])
    cells, people = np.unique(np.floor(homes / step), axis=0, return_counts=True)
    return [
        {"corners": (np.array([cell, cell + 1]) * step).round(5).tolist(), "people": int(count)}
        for cell, count in zip(cells, people, strict=True)
        if count >= FEWEST_PEOPLE
    ]


def site_marks(plan: Plan, *, named: bool) -> list[dict[str, Any]]:
    sites = planned_sites(plan)[0].round(5)
    return sites[named | (sites["people"] >= FEWEST_PEOPLE)].to_dict("records")


def neighbourhood_outlines(plan: Plan) -> list[list[int]]:
    """Their corners are homes, so these belong in named maps only."""
    if plan.summary.get("neighbourhoods", 1) == 1:
        return []
    homes: Points = plan.problem.commuters.homes
    members = plan.stops.groupby("neighbourhood")["person"].unique()
    return [packed(shapely.get_coordinates(shapely.multipoints(homes[people]).convex_hull)) for people in members]
