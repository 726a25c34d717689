"""Give people homes, workplaces and hours."""

import csv
import io
import math
from random import Random
from typing import NamedTuple

from scripts.sample_town.addresses import Address
from scripts.sample_town.globe import lat_lon_text
from scripts.sample_town.names import person_names

COLUMNS = "id,name,home_address,home_lat,home_lon,site,work_address,work_lat,work_lon,arrival,departure"
HOUSEMATE_SHARE = 0.05
WALKING_DISTANCE_M = 2200  # People who live nearer than this to work do not drive.


class Shift(NamedTuple):
    site: str
    people: int
    arrival_hour: float
    length_hours: float
    spread_min: float  # Standard deviation of the arrival, and of the length of the day.


SHIFTS = [
    Shift("Alderbrook Hospital", 30, 6.75, 8.25, 18),
    Shift("Alderbrook Hospital", 60, 8.25, 8.5, 45),
    Shift("Alderbrook Hospital", 20, 13.75, 8.25, 14),
    Shift("Alderbrook Hospital", 14, 21.75, 9.25, 8),
    Shift("Alderbrook University", 96, 8.9, 8.25, 50),
    Shift("Eastgate Business Park", 110, 8.3, 8.75, 42),
    Shift("Riverside Works", 28, 5.9, 8.25, 13),
    Shift("Riverside Works", 24, 7.75, 8.5, 28),
    Shift("Riverside Works", 18, 13.9, 8.25, 13),
]


def commuters_csv(addresses: list[Address], rng: Random) -> bytes:
    sites = {address.site: address for address in addresses if address.site}
    vacant = [address for address in addresses if not address.site]
    living_alone: list[Address] = []
    shifts = [shift for shift in SHIFTS for _ in range(shift.people)]
    rng.shuffle(shifts)

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(COLUMNS.split(","))
    for number, (name, shift) in enumerate(zip(person_names(len(shifts), rng), shifts, strict=True), 1):
        work = sites[shift.site]
        if len(living_alone) > 30 and rng.random() < HOUSEMATE_SHARE:
            home = _take_home(living_alone, work, rng)
        else:
            home = _take_home(vacant, work, rng)
            living_alone.append(home)
        writer.writerow([f"{number:04d}", name, *_place(home), work.site, *_place(work), *_hours(shift, rng)])
    return text.getvalue().encode()


def _take_home(homes: list[Address], work: Address, rng: Random) -> Address:
    """Remove and return a home within driving, but not walking, distance of work."""
    while True:
        index = rng.randrange(len(homes))
        if math.dist(homes[index].position, work.position) > WALKING_DISTANCE_M:
            return homes.pop(index)


def _place(address: Address) -> tuple[str, str, str]:
    return address.one_line, *lat_lon_text(address.position)


def _hours(shift: Shift, rng: Random) -> tuple[str, str]:
    arrival_min = rng.gauss(60 * shift.arrival_hour, shift.spread_min)
    departure_min = arrival_min + rng.gauss(60 * shift.length_hours, shift.spread_min)
    return _clock(arrival_min), _clock(departure_min)


def _clock(minutes: float) -> str:
    hour, minute = divmod(5 * round(minutes / 5), 60)
    return f"{hour % 24:02d}:{minute:02d}"
