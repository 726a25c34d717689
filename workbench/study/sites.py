"""The workplaces of a set of commuters."""

import pandas as pd

from workbench.core.arrays import Ints
from workbench.core.commuters import Commuters


def sites_of(commuters: Commuters) -> tuple[pd.DataFrame, Ints]:
    """Return a row a site (name, lat, lon, people), largest first, and the site of each commuter.

    People with the same site name share a site; so do people with none and the same coordinates.
    """
    table = commuters.table
    position = table["work_lat"].round(5).astype(str) + "," + table["work_lon"].round(5).astype(str)
    table["key"] = ("named " + table["site"]).where(table["site"] != "", position)
    sites = table.groupby("key", sort=False).agg(
        name=("site", "first"), lat=("work_lat", "median"), lon=("work_lon", "median"), people=("id", "size")
    )
    sites = sites.sort_values("people", ascending=False, kind="stable")
    sites["name"] = [name or f"Site {number}" for number, name in enumerate(sites["name"], start=1)]
    return sites.reset_index(drop=True), sites.index.get_indexer(table["key"])
