"""Make up a day of pool car bookings and ride requests, and give the blank tables."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from random import Random

from scripts.sample_town.addresses import Address
from scripts.sample_town.globe import lat_lon_text
from scripts.sample_town.names import person_names
from scripts.sample_town.shapes import XY

HEADERS = {
    "zones": "zone,lat,lon,spaces,space_cost_a_day",
    "bookings": "id,name,from,to,start,end,car_type,km,value,offer_start,offer_end",
    "car-types": "type,price,co2_g_per_km,cost_per_km,cost_a_day",
    "rides": "id,name,from,to,earliest,latest",
}
CAR_TYPES = [
    ("Petrol", 17_000, 135, 0.13, 4),
    ("Hybrid", 23_000, 95, 0.10, 4),
    ("Electric", 33_000, 35, 0.05, 4),
    ("Van", 27_000, 190, 0.17, 5),
]
OTHER_ZONES: dict[str, XY] = {
    "Town Centre": (0, 100),
    "Fernhollow Clinic": (-4050, 2800),
    "Otterwick Depot": (-3300, -3050),
}
SPACES, DEMAND = (7, 6, 8, 4, 2, 2, 2), (6, 4, 6, 3, 1, 1, 1)
BOOKINGS, RIDES = 70, 40
ONE_WAY_SHARE, VAN_SHARE, OFFER_SHARE = 0.25, 0.1, 0.4


def pool_car_files(addresses: list[Address], rng: Random) -> dict[str, bytes]:
    zones = {address.site: address for address in addresses if address.site}
    homes = [address for address in addresses if not address.site]
    zones |= {name: min(homes, key=lambda home: math.dist(home.position, at)) for name, at in OTHER_ZONES.items()}
    names, people = list(zones), person_names(BOOKINGS + RIDES, rng)
    rows: dict[str, Sequence[Sequence[object]]] = {
        "zones": [
            (name, *lat_lon_text(zones[name].position), spaces, "") for name, spaces in zip(names, SPACES, strict=True)
        ],
        "bookings": [(f"B{n:02}", name, *_booking(names, rng)) for n, name in enumerate(people[:BOOKINGS], 1)],
        "car-types": CAR_TYPES,
        "rides": [(f"R{n:02}", name, *_ride(names, homes, rng)) for n, name in enumerate(people[BOOKINGS:], 1)],
    }
    return {
        **{f"sample-pool-{kind}.csv": _csv(header, rows[kind]) for kind, header in HEADERS.items()},
        **{f"pool-{kind}-template.csv": _csv(header, []) for kind, header in HEADERS.items()},
    }


def _booking(zones: list[str], rng: Random) -> tuple[object, ...]:
    origin, other = rng.choices(zones, DEMAND)[0], rng.choice(zones)
    start, minutes = 30 * round(2 * rng.triangular(7.5, 16.5, 10)), 30 * rng.randint(2, 7)
    end, destination = start + minutes, other if rng.random() < ONE_WAY_SHARE and other != origin else ""
    km = round(10 + minutes / 60 * rng.uniform(3, 20))
    offer = (_clock(max(start, end - 30 * rng.randint(2, 4))), _clock(end)) if rng.random() < OFFER_SHARE else ("", "")
    return origin, destination, _clock(start), _clock(end), "Van" * (rng.random() < VAN_SHARE), km, "", *offer


def _ride(zones: list[str], homes: list[Address], rng: Random) -> tuple[str, ...]:
    ends = [rng.choices(zones, DEMAND)[0], ", ".join(lat_lon_text(rng.choice(homes).position))]
    rng.shuffle(ends)
    earliest = 5 * round(12 * rng.triangular(8.5, 17, 12))
    return *ends, _clock(earliest), _clock(earliest + rng.choice([10, 15, 30]))


def _clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def _csv(header: str, rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header.split(","), *rows])
    return text.getvalue().encode()
