"""One OSMnx request, read from standard input as JSON and answered on standard output.

It runs as a process of its own because OSMnx retries a busy server for ever, keeps its settings in globals and
replaces `socket.getaddrinfo`. A process can be ended at a deadline, and takes those changes with it.
"""

import json
import sys
from collections import OrderedDict
from typing import Any

USER_AGENT = "commute-workbench (through OSMnx)"


def answer(request: dict[str, Any]) -> dict[str, Any]:
    import osmnx
    from osmnx._overpass import _overpass_request  # the public functions drop the raw ways and the server's remark

    settings = osmnx.settings
    settings.use_cache = False
    settings.doh_url_template = None
    settings.overpass_rate_limit = False  # a server without a status page would cost a minute's wait
    settings.http_user_agent = settings.http_referer = USER_AGENT
    settings.requests_timeout = request["seconds"]
    settings.nominatim_url = settings.overpass_url = request["url"]
    if "query" in request:
        return _overpass_request(OrderedDict(data=request["query"]))
    try:
        found = osmnx.geocode_to_gdf(request["place"], which_result=1).iloc[0]
    except ValueError as error:
        if "0 results" in str(error):
            return {"box": None}
        raise
    return {"box": [float(found[f"bbox_{side}"]) for side in ("south", "west", "north", "east")]}


if __name__ == "__main__":
    try:
        reply = answer(json.load(sys.stdin))
    except Exception as error:
        reply = {"remark": f"{type(error).__name__}: {error}"}
    sys.stdout.write(json.dumps(reply))
