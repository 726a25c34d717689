"""The bound and the first plan for a whole city."""

import math

import numpy as np
import pytest

import workbench as wb
from tests.cases import random_case
from tests.services.fleet.brute_force import BruteForce, demand_for
from tests.services.fleet.rush_check import AMPLE, check_rush_bound
from workbench.core.optimise.progress import Budget
from workbench.core.routing.stops import trip_of
from workbench.services.fleet import lanes
from workbench.services.fleet.bounds.listing import list_routes
from workbench.services.fleet.rush.bound import hurried_bound, rough_relaxations, seconds_to_prove
from workbench.services.fleet.rush.dive import _fix_runs, _routes_of
from workbench.services.fleet.rush.hour import busy_trips, rush_hour
from workbench.services.fleet.rush.relaxation import RushRelaxation
from workbench.services.fleet.rush.runs import EVERY_BRANCH, lower_prices


def test_no_day_earns_more_than_a_vehicle_even_with_shortcuts_or_when_cut_short():
    found = [check_rush_bound(seed) for seed in range(8)]
    assert all(bound <= cars for bound, cars in found)
    assert any(math.ceil(bound) == cars > 1 for bound, cars in found)


@pytest.mark.parametrize("direction", range(2))
@pytest.mark.parametrize("strict", [False, True])
def test_prices_are_lowered_just_enough_for_every_listed_route(direction, strict):
    demand = demand_for(random_case(2, 8, spread_min=6), wb.RideRules(delta_min=4, strict_arrival=strict))
    chosen = busy_trips(demand)[direction]
    relaxed = RushRelaxation(hour := rush_hour(demand, chosen, 0), 0)
    relaxed.advance(EVERY_BRANCH, AMPLE)
    potential, prices = relaxed.potential(), relaxed.prices(0.3)
    lower_prices(hour, potential, prices, np.arange(len(chosen)), EVERY_BRANCH, AMPLE)
    routes, excesses = list_routes(demand, chosen, AMPLE), []
    for route in routes:
        riders = np.searchsorted(chosen, trip_of(route["stops"][: 2 * route["riders"]]))
        starts = np.arange(min(route["finish"] - route["duration"], route["latest"]), route["latest"] + 1)
        ends = np.maximum(route["finish"], starts + route["duration"]) - demand.trips.stop_seconds
        if hour.backwards:
            riders, starts, ends = riders[::-1], -ends, -starts
        sets_off = starts[:, None] - hour.origin - hour.approach[riders[0]]
        before = potential[np.arange(len(potential)), sets_off].min(axis=1)
        fall = before - potential[hour.zone[riders[-1]], ends - hour.origin]
        if prices[riders].all():
            excesses.append(prices[np.unique(riders)].sum() - fall.min())
    assert routes["riders"].max() == 4
    assert max(excesses) == 0


@pytest.mark.parametrize("direction", range(2))
def test_the_dive_gives_each_trip_one_run_at_a_time_that_suits_it(direction):
    demand = demand_for(random_case(0, 12), wb.RideRules())
    relaxed = RushRelaxation(rush_hour(demand, busy_trips(demand)[direction], 0), 0)
    relaxed.advance(EVERY_BRANCH, AMPLE)
    _fix_runs(relaxed, AMPLE)
    routes, starts = _routes_of(demand, relaxed)
    riders = [trip_of(stop) for route in routes for stop in route["stops"][: route["riders"]]]
    assert len(set(riders)) == len(riders) > len(routes)
    assert (starts <= routes["latest"]).all()
    assert (starts + routes["duration"] >= routes["finish"]).all()


def test_the_relaxation_is_given_up_when_time_is_short():
    assert rough_relaxations(demand_for(random_case(0, 40), wb.RideRules()), 0, Budget.of(0.001), 0) == []


def test_a_hurried_proof_is_valid_and_still_proves_something():
    case, rules = random_case(0, 3, spread_min=0), wb.RideRules(seats=1, delta_min=0)
    busiest = max(rough_relaxations(demand_for(case, rules), 0, AMPLE, 0), key=lambda each: each.estimate)
    assert 1 < hurried_bound(busiest, 1, AMPLE) <= BruteForce(*case, rules).optimum()[0]


def test_a_sample_of_the_trips_tells_how_long_a_proof_takes():
    demand = demand_for(random_case(0, 40), wb.RideRules(seats=2))
    assert seconds_to_prove(RushRelaxation(rush_hour(demand, busy_trips(demand)[0], 0), 0), Budget.of(20)) < math.inf


@pytest.mark.parametrize("shortcuts", [False, True])
def test_a_case_that_counts_as_a_city_gets_a_verified_plan_and_a_bound(monkeypatch, shortcuts):
    monkeypatch.setattr(lanes, "CITY_PEOPLE", 0)
    monkeypatch.setattr(lanes, "raise_bound", lambda *_: None)
    monkeypatch.setattr(lanes, "workload_bound", lambda *_: 1)
    case, rules = random_case(3, 6, spread_min=0, shortcuts=shortcuts), wb.RideRules(seats=2, delta_min=1)
    summary = wb.plan_fleet(*case, rules, method="search", time_limit=600).summary
    assert 1 < summary.cars_bound <= summary.cars
