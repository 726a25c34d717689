"""The driverless fleet against its targets, and the published methods against their published figures."""

import itertools
import math
from functools import partial
from pathlib import Path

import workbench as wb
from benchmarks.reference import city_case, inputs_of, option_parser
from benchmarks.solver_cases import SMALL
from workbench.core.optimise.mip import solve_mip
from workbench.core.optimise.progress import Budget
from workbench.core.problem import prepare
from workbench.services.depots import depot_points
from workbench.services.fleet.best import BestFleet
from workbench.services.fleet.bounds.bound import raise_bound
from workbench.services.fleet.bounds.branch_and_cut import branch_and_cut
from workbench.services.fleet.bounds.cuts import LoopCuts
from workbench.services.fleet.bounds.exact import CUTS_SHARE, fleet_model, prove_cars
from workbench.services.fleet.column_generation import plan_by_columns
from workbench.services.fleet.routes import demand_of
from workbench.services.fleet.search.anytime import improve, opening_plan

USUAL, TIGHT = wb.RideRules(), wb.RideRules(delta_min=5, detour_pct=25)
PUBLISHED = {
    "bounds": "Published mean gaps in vehicles after 2 hours, for 100 people, usual and tight: 2.50 and 0.14 without "
    "cuts, 1.73 and 0.09 with cuts in the tree, 1.18 and 0 with the bound from whole days.",
    "heuristic": "Published, for 100 people, usual and tight: 66% and 16% fewer mini routes. The same vehicles as the "
    "exact method in 71 of 74 cases, and metres within 1.5%.",
}


def cases_of(part: str, shared: Path | None) -> list[str]:
    if part == "town":
        return ["sample town"]
    if part in ("city", "neighbourhoods"):
        return [city_case(shared)]
    if part == "router":
        return ["valhalla-400"]
    if part == "small":
        return ["area-30a", "area-30b"] if shared else ["generated-30"]
    return SMALL if shared else ["generated-100"]


def measure(
    case: str, shared: Path | None, rules: wb.RideRules, seconds: float, cluster_size: int | None = None
) -> None:
    inputs = wb.sample_town() if case == "sample town" else inputs_of(case, shared)
    seen: list[wb.Progress] = []
    plan = wb.plan_fleet(*inputs, rules, cluster_size=cluster_size, time_limit=seconds, progress=seen.append)
    summary = plan.summary
    since = next(each for each in seen if (each.cars, each.cars_bound) == (summary.cars, summary.cars_bound))
    print(
        f"{case}, Δ {rules.delta_min}, N {cluster_size}: {summary.cars} vehicles, bound {summary.cars_bound} "
        f"(both by {since.elapsed_seconds:.1f} s), {summary.metres / 1000:,.0f} km "
        f"({summary.metres / summary.solo_metres - 1:+.0%} on driving alone, "
        f"{summary.empty_metres / summary.metres:.0%} empty), {summary.status}, {plan.solve_seconds:.1f} s",
        flush=True,
    )


def searched_plan(case: str, shared: Path | None, rules: wb.RideRules, steps: int) -> BestFleet:
    commuters, roads = inputs_of(case, shared)
    problem, endless = prepare(commuters, roads, depot_points(commuters, "")), Budget.of(math.inf)
    demand = demand_of(problem, rules)
    found = BestFleet(demand, opening_plan(demand, endless))
    improve(found, problem.travel.places, endless, (0,), steps)
    return found


def compare_bounds(case: str, shared: Path | None, rules: wb.RideRules, seconds: float) -> None:
    """Give each way of bounding the same plan to beat, and the same time on one core."""
    found = searched_plan(case, shared, rules, 50_000)
    demand, line = found.demand, f"{case}, Δ {rules.delta_min}: {found.cars} vehicles"
    for solver_name, where in itertools.product(("HiGHS", "SCIP"), ("no cuts", "root cuts", "tree cuts")):
        best, budget = BestFleet(demand, found.routes), Budget.of(seconds)
        if (solver_name, where) == ("HiGHS", "tree cuts") or (model := fleet_model(demand, budget)) is None:
            continue
        cuts = LoopCuts(model)
        if where != "no cuts":
            best.raise_bound(cuts.tighten(1, best.cars, budget.share(CUTS_SHARE)))
        scip = partial(branch_and_cut, separate=cuts.violated if where == "tree cuts" else None)
        prove_cars(model, best, budget, 0, scip if solver_name == "SCIP" else solve_mip)
        line += f"; {solver_name}, {where}: {best.cars_bound} in {seconds - budget.seconds_left:.1f} s"
        line += f" ({cuts.added.total()} cuts)"
    budget = Budget.of(seconds)
    bound = raise_bound(demand, lambda: found.routes, lambda _: None, budget)
    print(f"{line}; whole days: {bound} in {seconds - budget.seconds_left:.1f} s", flush=True)


def compare_heuristic(case: str, shared: Path | None, rules: wb.RideRules, seconds: float) -> None:
    """The heuristic has one core and knows the bound, as it does when it is chosen."""
    found, budget = searched_plan(case, shared, rules, 200_000), Budget.of(seconds)
    best = BestFleet(found.demand, opening_plan(found.demand, budget))
    best.raise_bound(raise_bound(found.demand, lambda: found.routes, lambda _: None, budget))
    generated, listed = plan_by_columns(best, Budget.of(seconds), 0)
    print(
        f"{case}, Δ {rules.delta_min}: {generated:,} of {listed:,} mini routes, {best.cars} vehicles against the "
        f"search's {found.cars}, {best.metres / found.metres - 1:+.1%} metres",
        flush=True,
    )


def check_validity(seeds: range) -> None:
    from tests.services.fleet.rush_check import check_rush_bound  # needs the tests' libraries

    found = [check_rush_bound(seed, 4 if seed % 20 == 0 else 3) for seed in seeds]
    several = [math.ceil(bound) == cars for bound, cars in found if cars > 1]
    print(f"{sum(bound > cars for bound, cars in found)} of {len(seeds):,} bounds exceed the fewest vehicles.")
    print(f"Of {len(several):,} cases that need several, the bound is met in {sum(several):,}.")


COMPARISONS = {"bounds": compare_bounds, "heuristic": compare_heuristic}


def main() -> None:
    parser = option_parser(__doc__)
    parser.add_argument(
        "part",
        choices=["areas", "tight", "town", "city", "neighbourhoods", "small", "router", *COMPARISONS, "validity"],
    )
    parser.add_argument("--seconds", type=float, help="for each solve, in place of the target's limit")
    parser.add_argument("--case", action="append", help="in place of the part's own; may be repeated")
    parser.add_argument("--seeds", type=int, nargs=2, default=(0, 2000), help="the range of the validity part's cases")
    options = parser.parse_args()
    if options.part == "validity":
        check_validity(range(*options.seeds))
        return
    part, shared = options.part, options.shared
    seconds = options.seconds or {"town": 10, "small": 10, "bounds": 10, "heuristic": 15}.get(part, 60)
    wb.plan_fleet(*inputs_of("generated-30", shared), time_limit=0)  # compiles
    for case in options.case or cases_of(part, shared):
        if part in COMPARISONS:
            COMPARISONS[part](case, shared, USUAL, seconds)
            COMPARISONS[part](case, shared, TIGHT, seconds)
        else:
            measure(
                case, shared, TIGHT if part == "tight" else USUAL, seconds, 100 if part == "neighbourhoods" else None
            )
    if part in PUBLISHED:
        print(PUBLISHED[part])


if __name__ == "__main__":
    main()
