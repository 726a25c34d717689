"""Which cars, where: 60 zones, 12 time points, 4 types and 1,000 bookings, within 0.1% in 30 s.

The days follow the recipe and prices of Yu (2020), chapter 4, in an invented city, since its data are unpublished.
"""

import argparse
import time
from dataclasses import replace

import numpy as np

from workbench.core.clock import HOUR
from workbench.core.geo import METRES_PER_MILE
from workbench.core.optimise.progress import Budget
from workbench.services.pool_cars.mix.case import Bookings, CarTypes, Case
from workbench.services.pool_cars.mix.search import MixSearch
from workbench.services.pool_cars.mix.solve import solve

ZONES, STEPS, BOOKINGS = 60, 11, 1000
METRES_AN_HOUR = 10 * METRES_PER_MILE
PRICES, GRAMS_AN_HOUR = [37_445, 17_270, 39_780, 29_305], [1200, 2960, 2000, 2270]


def city_day(seed: int, one_way: float) -> Case:
    """Zones differ in demand, and lie up to about an hour and a half apart."""
    random = np.random.default_rng(seed)
    zones = random.normal(0, 8, (ZONES, 2))
    seconds = np.rint(np.linalg.norm(zones[:, None] - zones, axis=2) * 1.3 / 35 * HOUR).astype(np.int64)
    origin, other = (random.choice(ZONES, BOOKINGS, p=random.dirichlet([2] * ZONES)) for _ in range(2))
    destination = np.where(random.random(BOOKINGS) < one_way, other, origin)
    hours = np.maximum(random.integers(1, 5, BOOKINGS), np.ceil(seconds[origin, destination] / HOUR).astype(int))
    start = random.integers(0, STEPS - hours + 1)
    value = hours * np.where(origin == destination, 7.75, 12)
    suits = np.eye(4, dtype=bool)[random.choice(4, BOOKINGS, p=[0.2, 0.4, 0.2, 0.2])]
    bookings = Bookings(origin, destination, start, start + hours, hours * METRES_AN_HOUR, value, suits)
    co2 = np.array(GRAMS_AN_HOUR) / METRES_AN_HOUR
    types = CarTypes(np.array(PRICES, float), co2, np.zeros(4), np.zeros(4), np.full(4, 0.4))
    metres = np.rint(np.ceil(seconds / HOUR) * METRES_AN_HOUR).astype(np.int64)
    return Case(seconds, metres, np.full(ZONES, np.inf), bookings, types, HOUR, 8, budget=1e7, co2_cap_kg=5000)


def open_day(case: Case) -> Case:
    """Much harder: any type suits any booking, steps are half an hour, and cars come back overnight."""
    old = case.bookings
    later = np.arange(BOOKINGS) % 2
    bookings = old._replace(start=2 * old.start + later, end=2 * old.end + later, suits=np.ones_like(old.suits))
    return replace(case, bookings=bookings, step_seconds=HOUR // 2, repeating_day=True)


def sweep_budgets(case: Case, seconds: float) -> None:
    """The published range, and two budgets below it."""
    began, budgets = time.monotonic(), [4e6, 6e6, 8e6, 9e6, 10e6, 11e6]
    for money, (_, ledger, bound) in solve(case, Budget.of(seconds), curve=False, budgets=budgets).by_budget.items():
        print(
            f"budget {money:10,.0f}: {ledger.cars} cars, {ledger.accepted} accepted, profit {ledger.profit:,.0f}, "
            f"gap {100 * (bound / ledger.profit - 1):.3f}%"
        )
    print(f"{time.monotonic() - began:.1f} s", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    parser.add_argument("--one-way", type=int, nargs="+", default=[0, 40, 80, 100], metavar="PERCENT")
    parser.add_argument("--rules", nargs="+", choices=["best", "first-come"], default=["best", "first-come"])
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--any-type", action="store_true", help=open_day.__doc__)
    parser.add_argument("--budgets", action="store_true", help="sweep the budget, with 40%% of the bookings one-way")
    parser.add_argument("--space-cost", type=float, default=0, help="of a parking space for a day")
    options = parser.parse_args()
    if options.budgets:
        for seed in options.seeds:
            sweep_budgets(replace(city_day(seed, 0.4), space_cost_a_day=options.space_cost), options.time_limit)
        return
    print("rule       one-way seed  cars accepted denied moves    profit  gap % seconds")
    for rule in options.rules:
        for percent in options.one_way:
            for seed in options.seeds:
                case = replace(city_day(seed, percent / 100), first_come_first_served=rule == "first-come")
                case = replace(case, space_cost_a_day=options.space_cost)
                case = open_day(case) if options.any_type else case
                began, budget = time.monotonic(), Budget.of(options.time_limit)
                _, ledger, bound = MixSearch(case).improve(budget)
                print(
                    f"{rule:10} {percent:7} {seed:4} {ledger.cars:5} {ledger.accepted:8} {ledger.denied:6} "
                    f"{ledger.relocations:5} {ledger.profit:9.2f} {100 * (bound / max(ledger.profit, 1) - 1):6.3f} "
                    f"{time.monotonic() - began:7.1f}",
                    flush=True,
                )


if __name__ == "__main__":
    main()
