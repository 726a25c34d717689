"""Staff shuttles against the published results of Yu (2020), and on whole towns.

Solomon's distances are cut to one decimal, as published. One of his units is 1,000 metres and 10 seconds here.
"""

import time
from pathlib import Path

import numpy as np
import pandas as pd

import workbench as wb
from benchmarks.reference import city_case, inputs_of, option_parser
from workbench.core.optimise.progress import Budget
from workbench.roads import TravelMatrix
from workbench.services.shuttle.balance.approximation import approximate_with_guarantee
from workbench.services.shuttle.distance.coaches import routed_by_pyvrp
from workbench.services.shuttle.distance.generation import RunGeneration
from workbench.services.shuttle.shifts import length_of
from workbench.services.shuttle.tours import NO_LIMIT, RoutingTask

RULES = wb.RideRules(stop_seconds=0)
DISTANCE_SECONDS = 3
BOUNDS = {
    ("C", 51): (890.15, 694.31, 578.32, 503.49),
    ("R", 51): (1123.86, 916.81, 793.62, 710.13),
    ("RC", 51): (1457.28, 1124.15, 922.50, 792.20),
    ("C", 101): (2104.92, 1643.44, 1363.49, 1176.05),
    ("R", 101): (2003.33, 1612.58, 1373.71, 1214.31),
    ("RC", 101): (2517.67, 1994.13, 1669.53, 1452.87),
}
"""For 3 to 6 seats, as are `PLANS` where they are known."""
PLANS = {
    ("C", 51): (930.4, 734.8, None, None),
    ("R", 51): (1132.1, 937.5, None, None),
    ("RC", 51): (1592.3, 1257.1, 922.5, None),
    ("C", 101): (2168.5, 1753.1, None, None),
    ("R", 101): (2026.1, 1630.9, None, None),
    ("RC", 101): (2588.4, 2060.7, None, None),
}
OPTIMA = {("C", 11, 4): 41.2, ("R", 11, 4): 69.3, ("RC", 11, 4): 81.3, ("C", 16, 4): 78.6, ("C", 21, 6): 80.6}
OPTIMA |= {("RC", 21, 6): 90.2}
"""By kind, nodes and vehicles, when every vehicle suits everyone."""
LARGEST = {("C", 0.3): 122.7, ("R", 0.3): 121.3, ("RC", 0.3): 178.5, ("C", 0.7): 117.0, ("R", 0.7): 99.8}
LARGEST |= {("RC", 0.7): 124.2}
"""For 101 nodes and 22 vehicles, by the chance that a vehicle suits a rider. The published draws are unknown."""
PRICING_SECONDS = 10
PRICED = {
    ("C", 51): ((863, 1.44), (764, 5.67)),
    ("R", 51): ((707, 1.42), (754, 3.67)),
    ("RC", 51): ((596, 1.13), (688, 2.85)),
    ("C", 101): ((1710, 4.42), (1376, 18.93)),
    ("R", 101): ((1456, 4.66), (1481, 34.60)),
    ("RC", 101): ((1684, 4.70), (1394, 30.36)),
}
"""Table 3.2, for 4 seats on one thread: the columns and seconds of pulse, and then of random colouring."""
APPROXIMATED = {
    ("C", 0.3): (49.3, 83.3, 87.7, 86.2),
    ("R", 0.3): (98.1, 108.9, 96.8, 126.6),
    ("RC", 0.3): (95.8, 131.3, 156.6, 138.8),
    ("C", 0.7): (41.7, 80.3, 81.3, 81.3),
    ("R", 0.7): (87.4, 98.2, 99.5, 115.6),
    ("RC", 0.7): (88.3, 116.4, 90.4, 95.2),
}
SMALL_SIZES = ((11, 4), (16, 4), (21, 6), (26, 6))
"""Tables 2.1 and 2.2 give the published approximation's longest run for these nodes and vehicles."""
TOWN_OPTIONS: list[dict] = [
    {},
    {"method": "pulse"},
    {"method": "colouring"},
    {"seats": 6},
    {"keep_detour": True},
    {"objective": "longest-run"},
]


def solomon(shared: Path, kind: str, nodes: int, **columns: list[str]) -> tuple[wb.Commuters, TravelMatrix]:
    position = np.loadtxt(shared / f"data/benchmarks/{kind}101.txt", skiprows=9)[:nodes, 1:3]
    tenths = np.floor(10 * np.linalg.norm(position[:, None] - position, axis=2))
    lat, lon = 50 + position[:, 1] / 1000, 8 + position[:, 0] / 1000
    table = {"home_lat": lat[1:], "home_lon": lon[1:], "work_lat": lat[0], "work_lon": lon[0]}
    commuters = wb.read_trips(pd.DataFrame(table | {"arrival": "08:00", "departure": "17:00"} | columns))
    return commuters, TravelMatrix(lat, lon, tenths, 100 * tenths)


def plain_task(legs: np.ndarray, seats: int, suits: np.ndarray | None = None) -> RoutingTask:
    """A shift with no ride limits. `suits` is by vehicle and rider."""
    allowed = np.ones((1, len(legs)), bool) if suits is None else np.pad(suits, ((0, 0), (1, 0)))
    return RoutingTask(
        cost=legs.astype(np.int64),
        ride=np.zeros(legs.shape, np.int64),
        ride_limits=np.full(len(legs), NO_LIMIT),
        allowed=allowed,
        seats=np.full(len(allowed), seats),
        most_cost=np.full(len(allowed), NO_LIMIT),
    )


def drawn_suits(vehicles: int, riders: int, chance: float) -> np.ndarray:
    """Draw which vehicle suits whom, and draw again for a rider whom none suits."""
    random = np.random.default_rng(0)
    suits = random.random((vehicles, riders)) < chance
    while (left_out := ~suits.any(axis=0)).any():
        suits[:, left_out] = random.random((vehicles, left_out.sum())) < chance
    return suits


def plan_for_fleet(shared: Path, kind: str, suits: np.ndarray, method: str = "auto") -> wb.Plan:
    fleet = ", ".join("1 " + " ".join(f"r{rider}" for rider in np.flatnonzero(row)) for row in suits)
    case = solomon(shared, kind, suits.shape[1] + 1, needs=[f"r{rider}" for rider in range(suits.shape[1])])
    return wb.plan_shuttles(
        *case, RULES, objective="longest-run", seats=100, walk_metres=0, vehicles=fleet, method=method
    )


def distance(shared: Path, nodes: int) -> None:
    print("case, seats, bound, published, plan, published, seconds, PyVRP in that time")
    for kind in ("C", "R", "RC"):
        commuters, matrix = solomon(shared, kind, nodes)
        for seats, bound, published in zip(range(3, 7), BOUNDS[kind, nodes], PLANS[kind, nodes], strict=True):
            plan = wb.plan_shuttles(commuters, matrix, RULES, seats=seats, walk_metres=0, time_limit=DISTANCE_SECONDS)
            task, ours = plain_task(matrix.metres, seats), plan.summary
            runs = routed_by_pyvrp(task, [], NO_LIMIT, Budget.of(plan.solve_seconds), 0)
            print(
                f"{kind}-{nodes}, {seats}, {ours['inbound_metres_bound'] / 1000:.3f}, {bound}, "
                f"{ours.inbound_metres / 1000}, {published}, {plan.solve_seconds:.1f}, "
                f"{sum(length_of(task.cost, run) for run in runs) / 1000}",
                flush=True,
            )


def pricing(shared: Path) -> None:
    """Column generation alone, from a run for each rider, until it reaches the bound or the time limit."""
    print("case, seats, pricing, bound, published, columns, seconds, published columns and seconds")
    RunGeneration(plain_task(1 - np.eye(3), 2), np.arange(3)).bound(Budget.of(60), 0, colouring=True)  # compiles
    cases = [(*case, 4) for case in PRICED] + [("R", 51, seats) for seats in (6, 8, 12, 16)]
    for kind, nodes, seats in cases:
        task = plain_task(solomon(shared, kind, nodes)[1].metres, seats)
        for colouring, name in enumerate(["pulse", "colouring"]):
            began, generation = time.monotonic(), RunGeneration(task, np.arange(nodes))
            bound = generation.bound(Budget.of(PRICING_SECONDS), 0, colouring=bool(colouring))
            print(
                f"{kind}-{nodes}, {seats}, {name}, {bound / 1000:.2f}, "
                f"{BOUNDS[kind, nodes][seats - 3] if seats <= 6 else None}, {len(generation)}, "
                f"{time.monotonic() - began:.2f}, {PRICED[kind, nodes][colouring] if seats == 4 else None}",
                flush=True,
            )


def longest_run(shared: Path) -> None:
    print("case, longest run, bound, published, seconds")

    def show(name: str, plan: wb.Plan, published: float) -> None:
        longest, bound = plan.summary["longest_run_seconds"] / 10, plan.summary["longest_run_seconds_bound"] / 10
        print(f"{name}, {longest}, {bound}, {published}, {plan.solve_seconds:.1f}", flush=True)

    for (kind, nodes, vehicles), optimum in OPTIMA.items():
        given: dict = {"objective": "longest-run", "seats": 100, "walk_metres": 0, "vehicles": vehicles}
        show(f"{kind}-n{nodes}-k{vehicles}", wb.plan_shuttles(*solomon(shared, kind, nodes), RULES, **given), optimum)
    for (kind, chance), published in LARGEST.items():
        show(f"{kind}-n101-k22 at {chance}", plan_for_fleet(shared, kind, drawn_suits(22, 100, chance)), published)


def approximation(shared: Path) -> None:
    print("case, unpolished, polished, factor, seconds, published on other draws, auto, its bound, seconds")
    for (kind, chance), figures in APPROXIMATED.items():
        for (nodes, vehicles), published in zip(SMALL_SIZES, figures, strict=True):
            name, suits = f"{kind}-n{nodes}-k{vehicles} at {chance}", drawn_suits(vehicles, nodes - 1, chance)
            try:
                plan, auto = (plan_for_fleet(shared, kind, suits, method) for method in ("approximation", "auto"))
            except wb.InputError as error:
                print(f"{name}: {error}")
                continue
            task, best = plain_task(solomon(shared, kind, nodes)[1].seconds, nodes, suits), auto.summary
            enough, order = best["longest_run_seconds"], np.arange(vehicles)
            tours = approximate_with_guarantee(task, np.arange(1, nodes), enough, order, Budget.of(60))[0]
            print(
                f"{name}, {tours and tours.costs.max() / 10}, {plan.summary['longest_run_seconds'] / 10}, "
                f"{plan.summary['guaranteed_factor']}, {plan.solve_seconds:.2f}, {published}, {enough / 10}, "
                f"{best['longest_run_seconds_bound'] / 10}, {auto.solve_seconds:.2f}",
                flush=True,
            )


def towns(shared: Path | None) -> None:
    city = city_case(shared)
    print("case, options, vehicles, fleet, refused, km, bound, longest run, bound, seconds, with set-up")
    for name, case in (("sample town", wb.sample_town()), (city, inputs_of(city, shared))):
        for given in TOWN_OPTIONS:
            began, plan = time.monotonic(), wb.plan_shuttles(*case, **given)
            found = plan.summary
            bound = (found.inbound_metres_bound or 0) + (found.outbound_metres_bound or 0)
            print(
                f"{name}, {given}, {found.cars}, {found.fleet}, {found.unserved}, {found.metres / 1000:.0f}, "
                f"{bound / 1000:.0f}, {found.longest_run_seconds}, {found.longest_run_seconds_bound}, "
                f"{plan.solve_seconds:.1f}, {time.monotonic() - began:.1f}",
                flush=True,
            )


PARTS = {
    "distance-51": lambda shared: distance(shared, 51),
    "distance-101": lambda shared: distance(shared, 101),
    "pricing": pricing,
    "longest-run": longest_run,
    "approximation": approximation,
    "towns": towns,
}

if __name__ == "__main__":
    parser = option_parser(__doc__)
    parser.add_argument("--part", choices=PARTS, help="run this part alone")
    options = parser.parse_args()
    at_hand = list(PARTS) if options.shared else ["towns"]
    if options.part and options.part not in at_hand:
        parser.error(f"{options.part} needs Solomon's cases. Name the folder of reference data with --shared.")
    for part in [options.part] if options.part else at_hand:
        PARTS[part](options.shared)
