"""Time on-demand rides for an hour of generated requests, and compare the policies."""

import os
import resource
import sys
import tempfile
import time
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import workbench as wb
from benchmarks.reference import city_case, inputs_of, option_parser, road_file
from workbench.core.clock import clock
from workbench.core.geo import to_space
from workbench.roads import RoadNetwork
from workbench.services.on_demand.summary import OnDemandSummary
from workbench.services.on_demand.terms import POLICIES

REQUESTS, VEHICLES = 30_000, 2000
TARGET_SECONDS, TARGET_GB, TARGET_MS = 30, 3, 5
PUBLISHED: dict[str, Any] = {"seats": 10, "window_min": 10, "notice_min": 0, "move_idle": False, "time_limit": 600}
FADING_METRES = 2000


def generated_requests(
    roads: RoadNetwork, count: int, seed: int = 0, fading_metres: float = FADING_METRES
) -> pd.DataFrame:
    """Trips start wherever there are streets, evenly from 19:00 to 20:00. Nearer destinations are likelier."""
    random, points = np.random.default_rng(seed), roads.links.points
    origins, choices = random.choice(points, count), random.choice(points, (count, 50))
    metres = np.linalg.norm(to_space(choices) - to_space(origins)[:, None], axis=2)
    appeal = random.gumbel(size=metres.shape) - np.where(metres < 500, np.inf, metres / fading_metres)
    ends = np.hstack([origins, choices[np.arange(count), appeal.argmax(axis=1)]]) + random.normal(0, 2e-4, (count, 4))
    times = [clock(seconds, with_seconds=True) for seconds in random.integers(19 * 3600, 20 * 3600, count)]
    return pd.DataFrame(ends, columns=["from_lat", "from_lon", "to_lat", "to_lon"]).assign(pickup_time=times)


def row_of(plan: wb.Plan[OnDemandSummary]) -> dict[str, Any]:
    summary, decisions = plan.summary, plan.tables["requests"]["decision_ms"]
    return {
        "policy": plan.settings.policy,
        "fleet": summary.vehicles,
        "used": summary.cars,
        "s": plan.solve_seconds,
        "mean ms": decisions.mean(),
        "99% ms": decisions.quantile(0.99),
        "rank": summary.mean_rank or np.nan,
        "served %": 100 * summary.served_share,
        "km": summary.metres // 1000,
        "km, with refused": (summary.metres + summary.unserved_metres) // 1000,
        "shared %": 100 * summary.shared_share,
        "wait min": summary.mean_wait_seconds / 60,
        "delay min": summary.mean_delay_seconds / 60,
    }


def meets_targets(requests: wb.Commuters, roads: RoadNetwork) -> bool:
    """Time the whole call, with its kernels compiled and no travel times cached."""
    wb.plan_on_demand(requests.take(range(10)), roads, vehicles=2)
    reports: list[float] = []
    began = time.perf_counter()
    plan = wb.plan_on_demand(
        requests, roads, vehicles=VEHICLES, progress=lambda _: reports.append(time.perf_counter()), **PUBLISHED
    )
    seconds, decisions = time.perf_counter() - began, plan.tables["requests"]["decision_ms"]
    peak_gb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9
    timing, deciding, slow = reports[0] - began, decisions.sum() / 1000, decisions.quantile(0.99)
    print(f"{len(requests):,} requests, {plan.summary.solo_metres / 1000:,.0f} km alone; {plan.summary.travel_times}")
    print(f"Whole call {seconds:.1f} s (target {TARGET_SECONDS}), peak {peak_gb:.2f} GB (target {TARGET_GB})")
    print(f"Travel times {timing:.1f} s, decisions {deciding:.1f} s, the rest {seconds - timing - deciding:.1f} s")
    print(f"99% of decisions within {slow:.2f} ms (target {TARGET_MS}); the slowest {decisions.max():.1f} ms")
    print(f"Served {plan.summary.served_share:.1%}")
    return bool(seconds <= TARGET_SECONDS and peak_gb <= TARGET_GB and slow <= TARGET_MS)


def idle_table(shared: Path | None) -> pd.DataFrame:
    """Size the fleet for its lowest total, with idle vehicles waiting and moving."""
    cases, rows = {"sample town": wb.sample_town(), city_case(shared): inputs_of(city_case(shared), shared)}, []
    for case, notice_min, move_idle in product(cases, (15, 5, 0), (False, True)):
        summary = wb.plan_on_demand(*cases[case], notice_min=notice_min, move_idle=move_idle).summary
        row = {"case": case, "notice min": notice_min, "move idle": move_idle, "fleet": summary.vehicles}
        km = (summary.metres + summary.unserved_metres) // 1000
        rows.append(row | {"total": summary.vehicles + summary.unserved, "km, with refused": km})
    return pd.DataFrame(rows)


def main() -> int:
    parser = option_parser(__doc__)
    parser.add_argument("--compare", type=int, nargs="+", metavar="VEHICLES", help="compare policies at these sizes")
    parser.add_argument("--no-favour-sharing", action="store_true", help="compare them with the published costs")
    parser.add_argument("--requests", type=int, default=REQUESTS)
    parser.add_argument("--idle", action="store_true", help="measure what moving idle vehicles gains for commutes")
    options = parser.parse_args()
    if options.idle:
        print(idle_table(options.shared).to_string(index=False))
        return 0
    roads = wb.load_roads(road_file("porto_alegre.osm.pbf", options.shared))
    requests = wb.read_trips(generated_requests(roads, options.requests))
    if not options.compare:
        with tempfile.TemporaryDirectory() as folder:
            os.environ["COMMUTE_WORKBENCH_CACHE"] = folder
            return 0 if meets_targets(requests, roads) else 1
    settings: dict[str, Any] = PUBLISHED | {"favour_sharing": not options.no_favour_sharing}
    rows = [
        row_of(wb.plan_on_demand(requests, roads, vehicles=size, policy=policy, **settings))
        for size in options.compare
        for policy in POLICIES
    ]
    print(pd.DataFrame(rows).round(2).to_string(index=False))
    return 0


if __name__ == "__main__":
    sys.exit(main())
