"""Accept drivers, route them at mean times and in random traffic, and judge the plans on fresh days."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Floats
from workbench.core.optimise.progress import Budget
from workbench.services.pool_cars.rides.accept import Acceptance, accept_drivers
from workbench.services.pool_cars.rides.baselines import benders, direct
from workbench.services.pool_cars.rides.day import RideDay, Route
from workbench.services.pool_cars.rides.insertion import improve
from workbench.services.pool_cars.rides.l_shaped import l_shaped
from workbench.services.pool_cars.rides.listing import list_routes, pack_routes
from workbench.services.pool_cars.rides.network import Network, network_of
from workbench.services.pool_cars.rides.promises import best_promises, timing_of
from workbench.services.pool_cars.rides.search import OutOfTimeError, RideSearch
from workbench.services.pool_cars.rides.traffic import LEG_SPREAD, TrafficScenarios
from workbench.services.pool_cars.rides.verify import verify_cars, verify_rides

FRESH_DAYS = 1000
ACCEPTING_SHARE, MEAN_TIME_SHARE = 0.3, 0.25
MODELS = {"auto": l_shaped, "l-shaped": l_shaped, "benders": benders, "direct": direct}


@dataclass(frozen=True)
class RideSettings:
    cars: int
    days: int = 500
    leg_spread: float = LEG_SPREAD
    day_spread: float = 0.0
    seed: int = 0
    method: str = "auto"
    """ "auto" lists the routes where they are few enough; the other `MODELS` never do."""
    gap: float = 0.0
    """The search ends this near its bound, as a share."""


class Judged(NamedTuple):
    """A plan, and how it fares on days that it has not seen."""

    routes: dict[int, Route]
    promises: dict[int, list[int]]
    waits: Floats
    """Minutes past the promise: a row a ride, NaN for one not given, and a column a day."""
    overtime: Floats
    """Minutes past the offer: a row a driver, NaN for one who gives no ride."""
    margin: float
    penalties: Floats
    """On each day."""

    @property
    def penalty(self) -> float:
        return float(self.penalties.mean())


class RideOutcome(NamedTuple):
    acceptance: Acceptance
    search: RideSearch
    planned: Judged
    mean_time_search: RideSearch
    at_mean_times: Judged
    with_buffers: Judged
    """The mean-time routes, with promises that allow for random traffic."""


def solve(
    day: RideDay, settings: RideSettings, budget: Budget, say: Callable[[str], object] = lambda _: None
) -> RideOutcome:
    say("Accepting drivers and placing cars")
    acceptance = accept_drivers(day, settings.cars, budget.share(ACCEPTING_SHARE))
    verify_cars(day, acceptance, settings.cars)
    spreads = (settings.leg_spread, settings.day_spread)
    traffic = TrafficScenarios(day, settings.days, *spreads, [settings.seed, 0])

    def tell(search: RideSearch) -> None:
        say(f"Promising times for {sum(map(len, search.routes.values())):,} rides")

    # The plan that matters gets its first routes first, in case of an early Stop.
    search = RideSearch(traffic, acceptance.drivers, budget, settings.gap, tell)
    with suppress(OutOfTimeError):
        improve(search, {})
    say("Routing at mean times, to compare")
    plain = RideSearch(
        TrafficScenarios.at_mean_times(day), acceptance.drivers, budget.share(MEAN_TIME_SHARE), settings.gap
    )
    route(plain, settings.method)
    earliest = {driver: day.earliest_pickups(driver, rides) or [] for driver, rides in plain.routes.items()}
    buffered = {}
    for driver, rides in plain.routes.items():
        best = best_promises(timing_of(traffic, driver, rides), earliest[driver], budget)
        buffered[driver] = best[1] if best else earliest[driver]
    tell(search)
    route(search, settings.method, plain.routes)
    fresh = TrafficScenarios(day, FRESH_DAYS, *spreads, [settings.seed, 1])
    # Rounded up to minutes, so that at mean times no one is promised a car that is still on its way.
    rounded = {driver: [math.ceil(pickup / 60) * 60 for pickup in pickups] for driver, pickups in earliest.items()}
    planned = judge(fresh, acceptance, search.routes, search.promises())
    return RideOutcome(
        acceptance=acceptance,
        search=search,
        planned=planned,
        mean_time_search=plain,
        at_mean_times=judge(fresh, acceptance, plain.routes, rounded),
        with_buffers=judge(fresh, acceptance, plain.routes, buffered),
    )


def route(search: RideSearch, method: str, start: dict[int, Route] | None = None) -> None:
    with suppress(OutOfTimeError):
        improve(search, start or {})
        networks = {driver: network_of(search, driver) for driver in search.drivers}
        search.prove(_best_steps(search, networks))
        if search.finished:
            return
        if method == "auto" and (listed := list_routes(search, networks)):
            pack_routes(search, listed)
        else:
            MODELS[method](search, networks)


def _best_steps(search: RideSearch, networks: dict[int, Network]) -> float:
    """A first bound: each ride is reached by its best step."""
    best = np.zeros(len(search.margins) + 1)
    for network in networks.values():
        for heads in network.steps.values():
            for head, step in heads.items():
                best[head] = max(best[head], step.gain)
    return float(best.sum())


def judge(
    traffic: TrafficScenarios, acceptance: Acceptance, routes: dict[int, Route], exact: dict[int, list[int]]
) -> Judged:
    """Promises are first moved to the nearest whole minute of their window, as that is what riders are told."""
    day, promises = traffic.day, {}
    waits = np.full((len(day.rides.origin), traffic.days), np.nan)
    overtime = np.full((len(day.drivers.origin), traffic.days), np.nan)
    for driver, rides in routes.items():
        window = day.rides.earliest[list(rides)], day.rides.latest[list(rides)]
        promises[driver] = np.clip((np.array(exact[driver]) + 30) // 60 * 60, *window).tolist()
        now, stretches = day.drivers.offer_start[driver], traffic.between_stops(driver, rides)
        for ride, promise, stretch in zip(rides, promises[driver], stretches, strict=False):
            now = np.maximum(now + stretch, promise)
            waits[ride] = (now - promise) / 60
        overtime[driver] = np.maximum(now + stretches[-1] - day.drivers.offer_end[driver], 0) / 60
    verify_rides(day, acceptance.drivers, routes, promises)
    penalties = day.prices.waiting_a_minute * np.nansum(waits, 0) + day.prices.overtime_a_minute * np.nansum(
        overtime, 0
    )
    margin = day.margins[~np.isnan(waits[:, 0])].sum()
    return Judged(
        routes=routes,
        promises=promises,
        waits=waits,
        overtime=overtime,
        margin=float(margin),
        penalties=penalties,
    )
