"""Rank on-demand vehicles under the conditions of Gökay, Heuvels and Krempels, and count the routing saved.

The requests are generated: as many as in the source's peak hour, and about as short as its fleet's distances imply.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any
from unittest import mock

import numpy as np
import pandas as pd

import workbench as wb
from benchmarks.on_demand import PUBLISHED, generated_requests, row_of
from benchmarks.reference import option_parser, road_file
from workbench.core.problem import Problem
from workbench.core.routing.legs import Legs, leg_seconds
from workbench.roads.dijkstra import fill_rows, trace_paths
from workbench.roads.router import Router
from workbench.services.on_demand import insertion, operation
from workbench.services.on_demand.operation import Operator, area_of, starting_places
from workbench.services.on_demand.policies import BATCH
from workbench.services.on_demand.schedules import ServiceArea
from workbench.services.on_demand.terms import POLICIES, Terms, requests_of

REQUESTS, FADING_METRES = 30_884, 1000
RULES = wb.RideRules(stop_seconds=0)
SAMPLE_EVERY, MOST_TIMED = 200, 5000
Leg = tuple[int, int]


@contextmanager
def legs_recorded(area: ServiceArea) -> Iterator[set[Leg]]:
    """Run the insertion search's own code uncompiled, and collect the distinct legs that it looks up."""
    seen = set[Leg]()

    def recording(legs: Legs, start: int, end: int) -> int:
        if start != end:
            seen.add((end, start) if legs is area.legs_into else (start, end))
        return int(leg_seconds(legs, start, end))

    plain = {name: kernel.py_func for name, kernel in vars(insertion).items() if hasattr(kernel, "py_func")}
    plain["leg_seconds"] = recording
    with (
        mock.patch.multiple(insertion, **plain),
        mock.patch.object(operation, "cheapest_among", plain["cheapest_among"]),
    ):
        yield seen


def sampled_legs(problem: Problem, terms: Terms, vehicles: int, every: int) -> tuple[list[set[Leg]], list[int]]:
    """Play the requests. Return the legs that every so many of them need, and the vehicle that each is given."""
    area, requests = area_of(problem.travel), requests_of(problem, terms, 0)
    operation.warm_up(area, terms)
    operator = Operator(area, terms, starting_places(problem.travel, problem.extra_places, vehicles, 0))
    samples, chosen = [], []
    for number, row in enumerate(np.column_stack(requests)[np.argsort(requests.announced, kind="stable")].tolist()):
        with legs_recorded(area) if number % every == every // 2 else nullcontext() as legs:
            chosen.append(operator.decide(row)[0])
        if legs is not None:
            samples.append(legs)
    return samples, chosen


def milliseconds_a_leg(router: Router, legs: list[Leg]) -> float:
    """Time Dijkstra's algorithm from one place until it reaches another, on a random sample of the legs."""
    sample = np.random.default_rng(0).permutation(legs)[:MOST_TIMED]
    trace_paths(router.graph, router.places, 0, sample[0, 1:])
    began = time.thread_time()
    for leg in sample:
        trace_paths(router.graph, router.places, leg[0], leg[1:])
    return 1000 * (time.thread_time() - began) / len(sample)


def milliseconds_a_tree(router: Router, trees: int = 200) -> float:
    """Time one search from a place to all others."""
    seconds, metres = np.empty((2, trees, len(router.places.link)), np.int32)
    fill_rows(router.graph, router.places, 0, 1, seconds, metres)
    began = time.thread_time()
    fill_rows(router.graph, router.places, 0, trees, seconds, metres)
    return 1000 * (time.thread_time() - began) / trees


def routing_row(plan: wb.Plan[Any]) -> dict[str, float]:
    given, router = plan.settings, plan.problem.travel.streets
    assert isinstance(router, Router)
    terms = Terms.checked(plan.rules, given.seats, given.window_min, given.policy, given.favour_sharing)
    samples, _ = sampled_legs(plan.problem, terms, plan.summary.vehicles, SAMPLE_EVERY)
    queries = float(np.mean([len(legs) for legs in samples]))
    each = milliseconds_a_leg(router, [leg for legs in samples for leg in legs])
    # Every new leg starts or ends at the pickup or the drop-off, so a search to and from each would find them all.
    four_trees = 4 * milliseconds_a_tree(router)
    return {"queries": queries, "ms a query": each, "ms routing": queries * each, "ms by four trees": four_trees}


def main() -> None:
    parser = option_parser(__doc__)
    parser.add_argument("--vehicles", type=int, nargs="+", default=[2000, 2250, 2500, 3000])
    parser.add_argument("--policies", nargs="+", choices=POLICIES, default=POLICIES)
    parser.add_argument("--routing", action="store_true", help="count shortest-path queries, and time them")
    parser.add_argument("--one-depot", action="store_true", help="start every vehicle at the middle of the requests")
    options = parser.parse_args()
    roads = wb.load_roads(road_file("porto_alegre.osm.pbf", options.shared)).with_traffic(1)
    requests = wb.read_trips(generated_requests(roads, REQUESTS, fading_metres=FADING_METRES))
    settings: dict[str, Any] = PUBLISHED | {"favour_sharing": False}
    if options.one_depot:
        settings["depots"] = "{}, {}".format(*np.median(requests.homes, axis=0))
    rows = []
    for vehicles in options.vehicles:
        for policy in options.policies:
            plan = wb.plan_on_demand(requests, roads, RULES, vehicles=vehicles, policy=policy, **settings)
            ranks = plan.tables["requests"].query("accepted")["rank"]
            row = row_of(plan) | {"first batch %": 100 * (ranks <= BATCH).mean(), "worst rank": ranks.max()}
            rows.append(row | (routing_row(plan) if options.routing else {}))
    print(f"{len(requests):,} requests, {plan.summary.solo_metres / len(requests) / 1000:.1f} km long on average")
    print(pd.DataFrame(rows).round(2).to_string(index=False))
    print("Published, with 98.8% served: fitness has rank 5.0 and takes 12.7 ms; direction, rank 463 and 2,990 ms")


if __name__ == "__main__":
    main()
