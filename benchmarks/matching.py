"""Live matching: the heuristic against the exact model, its speed, and the safety net for car pools.

The generated cases follow Ghoseiri (2012): requests in one half hour, between random points of a square.
"""

import time
from bisect import bisect_left
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import workbench as wb
from benchmarks.reference import city_case, inputs_of, option_parser
from workbench.core.clock import clock
from workbench.services.matching.summary import MatchingSummary
from workbench.study.impacts import all_cars

DEGREES_A_MILE = 1 / 69.093
ROADS = wb.StraightLine(speed_kph=56, circuity=1)
SLOW_ROADS = wb.StraightLine(speed_kph=15)
RULES = wb.RideRules(detour_pct=75)
ONE_ROUND = 1440
"""With a day's notice everything is matched together, so the exact model's answer is the most for the whole case."""
EXAMPLE = Path(__file__).parents[1] / "data" / "matching-example.csv"
"""The source's Example 1, with a kilometre for each of its miles, so that `StraightLine()` has its speed of 35."""
MINUTES_A_MILE = 60 / 35


def example_1(who: str = "rider", method: str = "heuristic", **changes: float) -> str | None:
    """Return the drivers who take the rider, with some cells of one person's row changed."""
    table = pd.read_csv(EXAMPLE)
    for column, value in changes.items():
        table.loc[table["id"] == who, column] = value
    # The source has no limit but each person's own, and its stops take no time.
    rules = wb.RideRules(detour_pct=1000, stop_seconds=0)
    plan = wb.plan_matches(
        wb.read_trips(table), wb.StraightLine(), rules, walk_metres=2000, transfer_wait_min=10, method=method
    )
    return dict(plan.tables["matches"][["commuter", "drivers"]].to_numpy()).get("rider")


def example(_: Path | None) -> None:
    """Find the least concessions, in hundredths of a mile, by bisection."""

    def least(drivers: Callable[[float], str | None]) -> str:
        miles = bisect_left(range(150), True, key=lambda step: drivers(step / 100) is not None) / 100
        return f"{miles} miles more, with {drivers(miles)}"

    def walking(transfers: int, miles: float) -> str | None:
        return example_1("rider", own_walk_metres=round(1000 * (0.5 + miles)), own_transfers=transfers)

    def driving(driver: str, miles: float) -> str | None:
        return example_1(driver, own_detour_min=(1.5 + miles) * MINUTES_A_MILE)

    print(f"Example 1: matched with {example_1()}, and exactly with {example_1(method='exact')} (published: no match)")
    for transfers in (0, 2):
        print(
            f"With up to {transfers} transfers, the rider walks {least(partial(walking, transfers))} (published: 0.91)"
        )
    for driver, published in (("A", 0.36), ("B", 0.5)):
        print(f"{driver} drives {least(partial(driving, driver))} (published: {published})")


def square(seed: int, riders: int, drivers: int, square_miles: float) -> wb.Commuters:
    """Drivers have 2 to 4 seats. A tenth of people smoke, and half of the others refuse smokers."""
    random, count = np.random.default_rng(seed), riders + drivers
    points = random.uniform(0, square_miles**0.5 * DEGREES_A_MILE, (count, 4)) + 1
    smokes, minds = random.random(count) < 0.1, random.random(count) < 0.5
    table = pd.DataFrame(points, columns=["home_lat", "home_lon", "work_lat", "work_lon"]).assign(
        pickup_time=[clock(seconds) for seconds in 36_000 + random.integers(0, 1800, count)],
        role=["rides"] * riders + ["drives"] * drivers,
        seats=random.integers(2, 5, count),
        smoker=np.where(smokes, "yes", "no"),
        accepts_smokers=np.where(minds & ~smokes, "no", "yes"),
    )
    return wb.read_trips(table)


def small_case(seed: int, method: str) -> wb.Plan[MatchingSummary]:
    """Every other case is a slow town centre, where a walk can be worth its time."""
    square_miles, roads = (9, ROADS) if seed % 2 else (0.5, SLOW_ROADS)
    riders, drivers = np.random.default_rng(seed).integers(6, 16, 2).tolist()
    commuters = square(seed, riders, drivers, square_miles)
    return wb.plan_matches(commuters, roads, RULES, notice_min=ONE_ROUND, method=method)


def quality(_: Path | None) -> None:
    plans = [[small_case(seed, method) for method in ("heuristic", "exact")] for seed in range(100)]
    found, most = np.array([[plan.summary.matched for plan in pair] for pair in plans]).T
    proved = sum(exact.summary.rounds_proved == exact.summary.rounds == 1 for _, exact in plans)
    rides = pd.concat([exact.tables["matches"] for _, exact in plans])
    transfers, walks = (rides[["transfers", "walk_metres"]] > 0).sum()
    print(f"heuristic {found.sum()}, exact {most.sum()} ({transfers} with transfers, {walks} with walks)")
    print(f"proved in {proved} of 100; the slowest took {max(exact.solve_seconds for _, exact in plans):.1f} s")
    print(f"{1 - found.sum() / most.sum():.1%} fewer; equal in {(found == most).sum()}; {max(most - found)} at worst")


def speed(_: Path | None) -> None:
    print("square miles, notice, matched on average, median seconds, most seconds")
    small_case(0, "heuristic")
    for square_miles in (25, 100):
        for notice in (30, ONE_ROUND):
            cases = [square(seed, 100, 100, square_miles) for seed in range(5)]
            plans, seconds = zip(
                *(_timed(wb.plan_matches, case, ROADS, RULES, notice_min=notice) for case in cases), strict=True
            )
            matched = np.mean([plan.summary.matched for plan in plans])
            print(f"{square_miles}, {notice}, {matched}, {np.median(seconds):.2f}, {max(seconds):.2f}")


def city(shared: Path | None) -> None:
    large = inputs_of(city_case(shared), shared)
    print("time limit, commuters, % driving, requests, matched, with transfers, stranded, cars, search, seconds")
    for town, time_limit in ((wb.sample_town(), 60), (large, 60), (large, 10)):
        plan, seconds = _timed(wb.plan_matches, *town, time_limit=time_limit)
        summary, transfers = plan.summary, (plan.tables["matches"]["transfers"] > 0).sum()
        figures = summary.commuters, summary.driver_pct, summary.requests, summary.matched, transfers, summary.stranded
        print(time_limit, *figures, all_cars(plan), summary.driver_search, f"{seconds:.1f}", sep=", ")


def drivers(_: Path | None) -> None:
    """The search for the share who drive, against half of them, where matches are scarce and where they abound."""
    everyone, roads = wb.sample_town()
    homes = everyone.table[["home_lat", "home_lon"]]
    one_shift = wb.read_trips(homes, work="{}, {}".format(*everyone.works[0]), arrive="08:00", leave="16:30")
    print("case, seed, cars with half driving, share chosen, cars")
    cases = [("60 people", everyone.take(range(60)), 0), ("one shift", one_shift, 0)]
    for name, commuters, seed in (*cases, *(("sample town", everyone, seed) for seed in range(3))):
        half, chosen = (wb.plan_matches(commuters, roads, driver_pct=share, seed=seed) for share in (50, None))
        print(name, seed, all_cars(half), chosen.summary.driver_pct, all_cars(chosen), sep=", ")


def safety_net(_: Path | None) -> None:
    plan = wb.plan_carpools(*wb.sample_town(), time_limit=5)
    drivers = plan.stops.query("commuter != driver")["driver"].unique()[::4]
    print(f"{len(drivers)} drivers cancel, one at a time\ndetour, stranded, taxis, others moved, most seconds")
    for detour in (50, 75, 100):
        answers = [_timed(wb.reseat, plan, cancelled=[driver], detour_pct=detour) for driver in drivers]
        totals = pd.concat([finding.table for finding, _ in answers])[["stranded", "taxis", "others_moved"]].sum()
        print(detour, *totals, f"{max(seconds for _, seconds in answers):.2f}", sep=", ")


def _timed(function: Callable[..., Any], *data: object, **options: object) -> tuple[Any, float]:
    started = time.perf_counter()
    return function(*data, **options), time.perf_counter() - started


if __name__ == "__main__":
    parts = {part.__name__: part for part in (example, quality, speed, city, drivers, safety_net)}
    parser = option_parser(__doc__)
    parser.add_argument("--only", choices=list(parts), help="run one part")
    options = parser.parse_args()
    for name in [options.only] if options.only else parts:
        parts[name](options.shared)
