"""Borrowers who give rides: 20 cars, 40 drivers, 40 riders and 500 scenarios, within 1% in 60 s.

The days follow the recipe of Yu (2020), chapter 5, on an invented county of 100 tracts, since its data are unpublished.
"""

import argparse
import itertools
import time
from contextlib import suppress
from dataclasses import replace

import numpy as np

from workbench.core.clock import HOUR
from workbench.core.optimise.progress import Budget
from workbench.services.pool_cars.rides.accept import accept_drivers
from workbench.services.pool_cars.rides.day import Drivers, RideDay, Rides, Tariff
from workbench.services.pool_cars.rides.network import network_of
from workbench.services.pool_cars.rides.planning import fresh_days_table
from workbench.services.pool_cars.rides.promises import warm_up
from workbench.services.pool_cars.rides.search import OutOfTimeError, RideSearch
from workbench.services.pool_cars.rides.solve import MODELS, RideSettings, solve
from workbench.services.pool_cars.rides.traffic import TrafficScenarios

TRACTS, ZONES, OPENS, CLOSES = 100, 5, 7 * HOUR, 19 * HOUR
FRESH_FIGURES = {
    "rides": "{:.0f}",
    "wait_min": "{:.2f}",
    "bad_wait_min": "{:.1f}",
    "overtime_min": "{:.2f}",
    "promised_after_min": "{:.1f}",
    "gain": "{:.2f}",
    "gain_error": "{:.2f}",
}
PRICES = {
    "rides": Tariff(pay_for="rides"),
    "offered": Tariff(pay_for="offered"),
    "fares": replace(Tariff(), pay=0),
}
"""With "fares" a ride counts for its whole fare, as in the published objective, and nearly every driver is accepted."""


def county_day(seed: int, drivers: int, riders: int, prices: Tariff) -> RideDay:
    """Private use comes first, then the offered hours. Rides take about 10 to 35 minutes."""
    random = np.random.default_rng(seed)
    tracts = random.normal(0, 8.5, (TRACTS, 2))
    minutes = 5 + np.linalg.norm(tracts[:, None] - tracts, axis=2)
    seconds = np.rint(60 * minutes * (1 - np.eye(TRACTS))).astype(np.int64)
    zones = random.choice(ZONES, (2, drivers), p=random.dirichlet([5] * ZONES))
    start = random.integers(7, 17, drivers) * HOUR
    offer_start = start + random.integers(0, 3, drivers) * HOUR
    end = np.minimum(offer_start + random.choice([1, 2, 3, 4], drivers, p=[0.1, 0.2, 0.3, 0.4]) * HOUR, CLOSES)
    origin = random.choice(TRACTS, riders, p=random.dirichlet([5] * TRACTS))
    destination = (origin + random.integers(1, TRACTS, riders)) % TRACTS
    earliest = random.integers(OPENS // 60, CLOSES // 60 - 30, riders) * 60
    offers = Drivers(zones[0], zones[1], start, end, offer_start, end)
    return RideDay(seconds, offers, Rides(origin, destination, earliest, earliest + 1800), prices, OPENS, CLOSES)


def alone(day: RideDay, method: str, settings: RideSettings, seconds: float) -> str:
    """Run one model with no first plan and no first bound, as in the published comparison of the methods."""
    drivers = accept_drivers(day, settings.cars, Budget.of(seconds)).drivers
    traffic = TrafficScenarios(day, settings.days, settings.leg_spread, 0, [settings.seed, 0])
    search, began = RideSearch(traffic, drivers, Budget.of(seconds), settings.gap), time.monotonic()
    with suppress(OutOfTimeError):
        MODELS[method](search, {driver: network_of(search, driver) for driver in drivers})
    gap = f"gap {search.bound / search.value - 1:.2%}" if search.value else "no plan"
    return f"value {search.value:.2f}, {gap}, {time.monotonic() - began:.1f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, nargs=3, default=[20, 40, 40], metavar=("CARS", "DRIVERS", "RIDERS"))
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2, 3, 4])
    parser.add_argument("--pay", nargs="+", choices=PRICES, default=list(PRICES))
    parser.add_argument("--methods", nargs="+", choices=MODELS, default=["auto", "l-shaped"])
    parser.add_argument("--gap", type=float, default=1, help="stop within this percentage of the bound")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--alone", action="store_true", help=alone.__doc__)
    options = parser.parse_args()
    cars, drivers, riders = options.size
    warm_up()
    if not options.alone:
        print("On fresh days, each figure is for this plan / the mean-time plan / its routes with buffers.")
        print("pay      method   seed accepted  value  gap % seconds ", *FRESH_FIGURES)
    for pay, method, seed in itertools.product(options.pay, options.methods, options.seeds):
        day, began = county_day(seed, drivers, riders, PRICES[pay]), time.monotonic()
        settings = RideSettings(cars, seed=seed, method=method, gap=options.gap / 100)
        if options.alone:
            print(f"{pay:8} {method:8} {seed:4} {alone(day, method, settings, options.time_limit)}", flush=True)
            continue
        outcome = solve(day, settings, Budget.of(options.time_limit))
        search, seconds, fresh = outcome.search, time.monotonic() - began, fresh_days_table(day, outcome)
        print(
            f"{pay:8} {method:8} {seed:4} {len(outcome.acceptance.drivers):8} {search.value:6.2f} "
            f"{100 * (search.bound / search.value - 1):z6.2f} {seconds:7.1f} ",
            *("/".join(fresh[name].map(form.format)) for name, form in FRESH_FIGURES.items()),
            flush=True,
        )


if __name__ == "__main__":
    main()
