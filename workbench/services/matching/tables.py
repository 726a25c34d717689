"""A matched day as tables."""

import numpy as np
import pandas as pd

from workbench.core.clock import clock
from workbench.core.commuters import Commuters
from workbench.core.routing.stops import commuter_count, is_outbound, person_of, stop_of
from workbench.core.routing.windows import DIRECTIONS
from workbench.core.stop_table import NOBODY
from workbench.services.matching.day import MatchingDay, legs_of
from workbench.services.matching.horizon import Horizon


def visits_of(day: MatchingDay) -> pd.DataFrame:
    """Return the stops as `vehicle_plan` takes them, with each one's `turn` among those of its trip."""
    count, rows = commuter_count(len(day.travellers.origin)), []
    for car in sorted(day.routes, key=lambda car: (person_of(car, count), car)):
        driver = person_of(car, count)
        for stop in day.routes[car]:
            if stop.own_stop:
                number, turn = NOBODY, stop.own_stop
            else:
                number, turn = stop_of(stop.trip, stop.alights), day.itineraries[stop.trip].index(stop)
            rows.append((driver, driver, day.times[stop], stop.place, number, stop.walk, turn))
    columns = ["car", "driver", "seconds", "place", "stop", "walk_seconds", "turn"]
    return pd.DataFrame(np.array(rows, np.int64).reshape(-1, len(columns)), columns=columns)


def matches_table(horizon: Horizon, commuters: Commuters) -> pd.DataFrame:
    day, ids, count, rows = horizon.day, commuters.ids, len(commuters), []
    for rider, agreed in sorted(horizon.agreed_at.items()):
        stops = day.itineraries[rider]
        doors = day.travellers.origin[rider], day.travellers.destination[rider]
        places = np.array([doors[0], *(stop.place for stop in stops), doors[1]])
        rows.append(
            (
                ids[person_of(rider, count)],
                DIRECTIONS[is_outbound(rider, count)],
                "; ".join(ids[person_of(stop.car, count)] for stop, _ in legs_of(stops)),
                clock(agreed, with_seconds=True),
                *(clock(time, with_seconds=True) for time in day.door_times(rider)),
                len(legs_of(stops)) - 1,
                int(day.ways.walk_metres(places[::2], places[1::2]).sum()),
            )
        )
    columns = ["commuter", "direction", "drivers", "agreed", "sets_off", "arrives", "transfers", "walk_metres"]
    return pd.DataFrame(rows, columns=columns)


def own_stops_table(day: MatchingDay, commuters: Commuters) -> pd.DataFrame:
    """A row for each of the drivers' own stops. What a trip's rows add is its own way less its direct drive."""
    who, travel, ids, count, rows = day.travellers, day.ways.travel, commuters.ids, len(commuters), []
    for stop in (stop for car in sorted(day.routes) for stop in day.routes[car] if stop.own_stop):
        before, end = who.way[stop.car, stop.own_stop - 1], who.destination[stop.car]
        legs = travel.measure(np.array([before, stop.place, before]), np.array([stop.place, end, end]))
        seconds, metres = (int(there + onward - straight) for there, onward, straight in legs)
        person, direction = person_of(stop.car, count), DIRECTIONS[is_outbound(stop.car, count)]
        where = clock(day.times[stop], with_seconds=True), *travel.places[stop.place].tolist()
        rows.append((ids[person], person, direction, stop.own_stop, *where, seconds + day.ways.stop_seconds, metres))
    columns = ["commuter", "person", "direction", "stop", "time", "lat", "lon", "added_seconds", "added_metres"]
    return pd.DataFrame(rows, columns=columns)


def near_matches_table(horizon: Horizon, commuters: Commuters) -> pd.DataFrame:
    ids, count = commuters.ids, len(commuters)
    rows = [
        (
            ids[person_of(rider, count)],
            DIRECTIONS[is_outbound(rider, count)],
            ids[person_of(car, count)],
            kind,
            ids[person_of(asked, count)],
            amount,
            text,
        )
        for trip in sorted(horizon.refused)
        for rider, car, kind, asked, amount, text in horizon.near.get(trip, ())
    ]
    return pd.DataFrame(rows, columns=["commuter", "direction", "driver", "kind", "asked_of", "amount", "concession"])
