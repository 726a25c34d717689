"""The rows of the solver benchmark, and their inputs."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

import workbench as wb
from workbench.core.clock import clock
from workbench.core.travel import TravelSource
from workbench.roads import RoadNetwork

ANN_ARBOR = "data/commutes/ann_arbor"
SMALL = [f"area-100{letter}" for letter in "abcd"]
METRES_PER_DEGREE = 111_195


@dataclass(frozen=True)
class Row:
    case: str
    time_limit: float
    required: str
    method: str = "auto"
    seats: int = 4
    cluster_size: int | None = None

    @property
    def name(self) -> str:
        method = f"/{self.method}/K{self.seats}" if self.method != "auto" else ""
        return self.case + method + (f"/N{self.cluster_size}" if self.cluster_size else "")

    @property
    def has_baselines(self) -> bool:
        return self.name == self.case


ROWS = [
    *(Row(case, 3, "cars and metres proved") for case in SMALL),
    *(Row(f"area-200{letter}", 20, f"≤ {cars} cars") for letter, cars in zip("abc", (74, 88, 96), strict=True)),
    Row("area-400a", 30, "≤ 170 cars, metres within 0.5% of 1,719,405"),
    Row("area-400b", 30, "≤ 155 cars"),
    Row("area-400c", 30, "≤ 168 cars"),
    Row("city-2200", 60, "≤ 792 cars, bound ≥ 765, < 850 at 10 s, 2 GB"),
    Row("one-shift-1000", 60, "≤ 300 cars, 4 GB"),
    Row("city-9000", 300, "fewer cars than N = 400, 4 GB"),
    Row("city-9000", 300, "", cluster_size=400),
    Row("wuerzburg", 600, "a valid plan and bound, 8 GB"),
    Row("generated-22000", 600, "a valid plan and bound, 8 GB"),
    *(
        Row(case, 60, required, method, seats)
        for case in SMALL
        for seats in (4, 8)
        for method, required in (("enumerate", ""), ("branch-and-price", "the optimum of enumerate"))
    ),
]


def inputs_of(case: str, shared: Path) -> tuple[wb.Commuters, TravelSource]:
    if case == "wuerzburg":
        return wb.read_trips(shared / "data/commutes/wuerzburg.csv", skip_problems=True), wb.StraightLine()
    if case == "generated-22000":
        roads = wb.load_roads(shared / "data/roads/porto_alegre.osm.pbf")
        return generated_city(roads, 22_000), roads
    return wb.read_trips(shared / ANN_ARBOR / f"{case}.csv"), wb.load_matrix(shared / ANN_ARBOR / "travel.npz")


def generated_city(roads: RoadNetwork, people: int, *, sites: int = 30, districts: int = 60) -> wb.Commuters:
    """Homes in districts along local streets, a few large central sites and many small ones, and peaked hours."""
    random = np.random.default_rng(0)
    lines = [line for line, rank in zip(roads.link_lines(), roads.link_ranks(), strict=True) if rank == 2]
    starts = np.concatenate([line[:-1] for line in lines])
    steps = np.concatenate([np.diff(line, axis=0) for line in lines])
    scale = METRES_PER_DEGREE * np.array([1, np.cos(np.radians(starts[0, 0]))])
    flat, lengths = starts * scale, np.linalg.norm(steps * scale, axis=1)

    def around(centre: np.ndarray, metres: float) -> np.ndarray:
        weights = lengths * np.exp(-0.5 * (np.linalg.norm(flat - centre, axis=1) / metres) ** 2)
        return weights / weights.sum()

    def draw(weights: np.ndarray, count: int) -> np.ndarray:
        chosen = random.choice(len(starts), count, p=weights / weights.sum())
        return starts[chosen] + random.random((count, 1)) * steps[chosen]

    density = np.zeros(len(starts))
    for centre in draw(lengths, districts):
        density += random.lognormal(0, 0.6) * around(centre * scale, random.uniform(400, 1200))
    homes = draw(density, people)
    sizes = 1 / np.arange(1, sites + 1)
    works = draw(around(np.median(flat, axis=0), 3000), sites)[random.choice(sites, people, p=sizes / sizes.sum())]
    peaks = random.choice([6.5, 8, 9, 14], people, p=[0.15, 0.55, 0.22, 0.08])
    arrivals = random.normal(peaks, 0.5)
    departures = arrivals + random.normal(8.75, 0.75, people).clip(4, 11)
    table = {"id": [f"c{person}" for person in range(people)], "home_lat": homes[:, 0], "home_lon": homes[:, 1]}
    table |= {"work_lat": works[:, 0], "work_lon": works[:, 1]}
    for column, hours in (("arrival", arrivals), ("departure", departures)):
        table[column] = [clock(round(hour * 12) * 300 % 86_400) for hour in hours]
    return wb.read_trips(pd.DataFrame(table))
