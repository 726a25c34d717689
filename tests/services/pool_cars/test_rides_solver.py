import itertools
import threading
from dataclasses import replace

import numpy as np
import pytest

from workbench.core.clock import HOUR
from workbench.core.errors import InputError, InvalidPlanError
from workbench.core.optimise.progress import Budget
from workbench.services.pool_cars.rides import baselines, listing, promises
from workbench.services.pool_cars.rides.accept import Acceptance, accept_drivers
from workbench.services.pool_cars.rides.day import Drivers, RideDay, Rides, Tariff
from workbench.services.pool_cars.rides.l_shaped import l_shaped
from workbench.services.pool_cars.rides.network import network_of
from workbench.services.pool_cars.rides.planning import fresh_days_table
from workbench.services.pool_cars.rides.search import RideSearch
from workbench.services.pool_cars.rides.solve import RideSettings, route, solve
from workbench.services.pool_cars.rides.traffic import LEG_SPREAD, TrafficScenarios
from workbench.services.pool_cars.rides.verify import verify_cars, verify_rides


def ample():
    return Budget.of(60)


def small_day(seed, drivers=2, rides=6, hours=2, **prices):
    """Its travel times are neither symmetric nor obey the triangle inequality."""
    random = np.random.default_rng(seed)
    seconds = random.integers(120, 1200, (8, 8)) * (1 - np.eye(8, dtype=int))
    start = random.integers(0, 3, drivers) * 900
    end = start + hours * HOUR
    origin = random.integers(0, 8, rides)
    earliest = random.integers(0, 60 * hours, rides) * 60
    asked = Rides(origin, (origin + random.integers(1, 8, rides)) % 8, earliest, earliest + 1200)
    offers = Drivers(*random.integers(0, 3, (2, drivers)), start, end, start, end)
    return RideDay(seconds, offers, asked, Tariff(**prices), 0, int(end.max()), 30)


def penalty_by_recursion(traffic, driver, rides, promised):
    day, total = traffic.day, 0
    for scenario in range(traffic.days):
        now, place = day.drivers.offer_start[driver], day.drivers.origin[driver]
        for ride, promise in zip(rides, promised, strict=True):
            now = max(promise, now + traffic.leg(place, day.rides.origin[ride])[scenario])
            total += day.prices.waiting_a_minute * (now - promise)
            place = day.rides.destination[ride]
            now += traffic.leg(day.rides.origin[ride], place)[scenario] + day.boarding_seconds
        back = now + traffic.leg(place, day.drivers.destination[driver])[scenario]
        total += day.prices.overtime_a_minute * max(0, back - day.drivers.offer_end[driver])
    return total / 60 / traffic.days


def best_by_brute_force(search):
    rides, best = range(len(search.margins)), {frozenset(): 0.0}
    orders = [order for size in rides for order in itertools.permutations(rides, size + 1)]
    for driver in search.drivers:
        worths = [(set(order), worth) for order in orders if (worth := search.worth(driver, order)) > 0]
        for (taken, value), (own, worth) in itertools.product(list(best.items()), worths):
            if not taken & own:
                best[taken | own] = max(best.get(taken | own, 0), value + worth)
    return max(best.values())


def test_the_factor_on_a_leg_has_the_published_distribution():
    day = replace(small_day(0), seconds=np.full((8, 8), 100_000))
    factors = TrafficScenarios(day, 400_000, LEG_SPREAD, 0, [1]).leg(0, 1) / 100_000
    figures = [factors.mean(), factors.var(), *np.quantile(factors, [0.5, 0.95])]
    assert figures == pytest.approx([1, 0.2, 0.821, 1.831], rel=0.02)


def test_a_bad_day_slows_every_leg():
    traffic = TrafficScenarios(small_day(0), 5000, 0, 0.2, [1])
    assert np.corrcoef(traffic.leg(0, 1), traffic.leg(2, 3))[0, 1] > 0.99
    assert traffic.leg(0, 1).mean() == pytest.approx(traffic.day.seconds[0, 1], rel=0.02)


@pytest.mark.parametrize("seed", range(30))
def test_promises_match_the_linear_program_and_the_recursion(seed):
    day = small_day(seed, rides=1 + seed % 8, hours=3, overtime_a_minute=[0.1, 0.5, 0][seed % 3])
    traffic, rides = TrafficScenarios(day, 25, LEG_SPREAD, 0.1, [seed]), tuple(np.argsort(day.rides.earliest))
    timing = promises.timing_of(traffic, 0, rides)
    searched = promises.best_promises(timing, timing.earliest.tolist(), ample())
    by_simplex = promises.promises_by_simplex(timing, ample())
    assert searched[0] == pytest.approx(by_simplex[0], abs=1e-7)
    for penalty, promised in (searched, by_simplex):
        assert penalty == pytest.approx(penalty_by_recursion(traffic, 0, rides, promised), abs=1e-7)


@pytest.mark.parametrize("seed", range(8))
def test_both_methods_match_brute_force(seed, monkeypatch):
    monkeypatch.setattr(listing, "FIRST_PACKING", 2)
    day = small_day(seed, pay_for=["rides", "offered"][seed % 2])
    traffic = TrafficScenarios(day, 20, LEG_SPREAD, 0, [seed])
    listed, cut, plain = (RideSearch(traffic, [0, 1], ample()) for _ in range(3))
    networks = {driver: network_of(plain, driver) for driver in plain.drivers}
    listing.pack_routes(listed, listing.list_routes(listed, networks))
    l_shaped(cut, networks)
    best = best_by_brute_force(plain)
    for search in (listed, cut):
        assert search.finished
        assert search.value == pytest.approx(best, abs=1e-3)
        assert search.bound >= best - 1e-6
        verify_rides(day, [0, 1], search.routes, search.promises())


@pytest.mark.parametrize("method", [baselines.direct, baselines.benders])
@pytest.mark.parametrize("seed", range(3))
def test_the_published_baselines_match_brute_force(method, seed):
    day = small_day(seed, rides=4, hours=1, pay_for=["rides", "offered"][seed % 2], overtime_a_minute=0.3)
    search, plain = (RideSearch(TrafficScenarios(day, 6, 0.8, 0.2, [seed]), [0, 1], ample()) for _ in range(2))
    method(search, {driver: network_of(search, driver) for driver in search.drivers})
    best = best_by_brute_force(plain)
    assert (search.value, search.bound) == pytest.approx((best, best), abs=2e-3)
    assert best > 0


def test_a_day_too_large_for_a_baseline_is_refused(monkeypatch):
    monkeypatch.setattr(baselines, "MOST_STEP_DAYS", 10)
    with pytest.raises(InputError, match="fewer scenarios"):
        solve(small_day(1, 4, 10), RideSettings(4, days=20, method="direct"), ample())


def test_with_too_many_routes_to_list_the_cuts_take_over(monkeypatch):
    traffic = TrafficScenarios(small_day(3), 20, LEG_SPREAD, 0, [0])
    monkeypatch.setattr(listing, "MOST_PARTIAL_ROUTES", 3)
    route(search := RideSearch(traffic, [0, 1], ample()), "auto")
    assert search.finished
    assert search.value == pytest.approx(best_by_brute_force(search), abs=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_without_variance_the_plan_is_worth_the_mean_time_plan(seed):
    outcome = solve(small_day(seed, 3, 9), RideSettings(3, days=5, leg_spread=0), ample())
    assert outcome.search.value == pytest.approx(outcome.mean_time_search.value, abs=1e-3)
    assert outcome.search.value == pytest.approx(outcome.planned.margin)
    assert np.nanmax(outcome.at_mean_times.waits) < 1  # only from rounding promises to minutes


def test_on_fresh_days_the_plan_beats_the_mean_time_plan():
    outcome = solve(small_day(1, 4, 10), RideSettings(4, days=200), ample())
    planned, plain = outcome.planned, outcome.at_mean_times
    assert np.nanmean(planned.waits) < np.nanmean(plain.waits)
    assert planned.margin - planned.penalty > plain.margin - plain.penalty
    assert planned.margin - planned.penalty != pytest.approx(outcome.search.value)


def test_the_gain_on_each_baseline_is_that_of_a_replay_of_unseen_days():
    day = small_day(1, 4, 10)
    outcome = solve(day, RideSettings(4, days=50, seed=7), ample())
    fresh = TrafficScenarios(day, 1000, LEG_SPREAD, 0, [7, 1])
    assert not np.array_equal(fresh.leg(0, 1)[:50], outcome.search.traffic.leg(0, 1))
    worths = [
        plan.margin - sum(penalty_by_recursion(fresh, d, rides, plan.promises[d]) for d, rides in plan.routes.items())
        for plan in (outcome.planned, outcome.at_mean_times, outcome.with_buffers)
    ]
    table = fresh_days_table(day, outcome)
    assert table["gain"].tolist() == pytest.approx([worths[0] - worth for worth in worths])
    assert outcome.with_buffers.routes == outcome.at_mean_times.routes
    assert table["gain"][1] - table["gain_error"][1] > max(table["gain"][2], 0)
    assert table["promised_after_min"][2] > table["promised_after_min"][1]


def two_places(bookings, **prices):
    """Places 0 and 1 are half an hour apart. A booking is (from, to, start, end, offer from), in hours."""
    origin, destination, start, end, offer = np.array(bookings).T
    drivers = Drivers(origin, destination, start * HOUR, end * HOUR, offer * HOUR, end * HOUR)
    ride = Rides(*np.array([[0], [1], [HOUR], [HOUR]]))
    return RideDay(np.array([[0, 1800], [1800, 0]]), drivers, ride, Tariff(**prices), 0, 10 * HOUR)


def test_paying_for_offered_hours_refuses_a_long_offer():
    bookings = [(0, 0, 0, 4, 0), (0, 0, 4, 9, 9)]
    by_rides = accept_drivers(two_places(bookings), 1, ample())
    assert by_rides == Acceptance([0, 1], {0: 1}, [], pytest.approx(9 * 7 - 1), True)
    by_offer = accept_drivers(two_places(bookings, pay_for="offered"), 1, ample())
    assert (by_offer.drivers, by_offer.profit) == ([1], pytest.approx(5 * 7 - 5))


def test_a_ride_decides_between_two_bookings():
    assert accept_drivers(two_places([(0, 0, 0, 3, 3), (0, 0, 0, 3, 0)]), 1, ample()).drivers == [1]
    assert accept_drivers(two_places([(0, 0, 0, 3, 0), (0, 0, 0, 3, 3)]), 1, ample()).drivers == [0]


def test_a_relocation_takes_its_travel_time():
    day = two_places([(0, 1, 0, 3, 3), (0, 0, 3, 5, 5), (0, 0, 4, 6, 6)])
    acceptance = accept_drivers(day, 1, ample())
    assert acceptance[:3] == ([0, 2], {0: 1}, [(1, 0, 3 * HOUR, 1, 0)])
    assert acceptance.profit == pytest.approx(5 * 7 - 0.5 * 8 - 4.5)
    verify_cars(day, acceptance, 1)
    for wrong in ({"drivers": [0, 1]}, {"moves": []}, {"cars": {0: 2}}, {"drivers": [0], "moves": []}):
        with pytest.raises(InvalidPlanError):
            verify_cars(day, acceptance._replace(**wrong), 1)


@pytest.mark.parametrize(
    ("routes", "promise", "fault"),
    [
        ({0: (0, 0)}, HOUR, "twice"),
        ({3: (0,)}, HOUR, "no car"),
        ({0: (0,)}, HOUR + 1, "outside the window"),
        ({1: (0,)}, HOUR, "too late"),
        ({2: (0,)}, HOUR, "past the offered hours"),
    ],
)
def test_wrong_routes_are_caught(routes, promise, fault):
    day = two_places([(0, 0, 0, 3, 0), (1, 1, 1, 3, 1), (0, 0, 0, 1, 0), (0, 0, 0, 3, 0)])
    with pytest.raises(InvalidPlanError, match=fault):
        verify_rides(day, [0, 1, 2], routes, {driver: [promise] for driver in routes})


def stopped_at(stage, day):
    stop = threading.Event()
    return solve(day, RideSettings(4, days=20), Budget.of(60, stop), lambda said: stage in said and stop.set())


def test_stop_keeps_a_valid_plan_and_bound():
    day = small_day(1, 4, 10)
    assert stopped_at("Accepting", day).acceptance == Acceptance([], {}, [], 0, False)
    early, whole = stopped_at("Routing", day).search, stopped_at("never", day).search
    assert not early.finished
    assert 0 < early.value <= whole.value <= early.bound
