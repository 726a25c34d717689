import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

import workbench as wb
from tests.cases import random_case
from tests.naive import Naive
from workbench.carpool.assemble import whole_area
from workbench.carpool.listing import list_routes
from workbench.carpool.neighbourhoods import assign_with_limit
from workbench.carpool.solve import METHODS
from workbench.core.problem import prepare
from workbench.core.progress import Budget

RULES = st.builds(
    wb.RideRules,
    delta_min=st.sampled_from([10, 0, 3, 20]),
    detour_pct=st.sampled_from([50, 0, 25, 120]),
    seats=st.sampled_from([4, 1, 2, 3]),
    stop_seconds=st.sampled_from([30, 0, 90]),
)
CASES = st.builds(
    random_case,
    st.integers(0, 10_000),
    st.sampled_from([6, 1, 2, 4, 5]),
    places=st.sampled_from([None, 4]),
    spread_min=st.sampled_from([12, 0, 25]),
    night=st.booleans(),
)


def listed(case, rules, **options):
    pool = list_routes(whole_area(prepare(*case), rules), Budget.of(math.inf), **options)
    groups = [(row[0], frozenset(row[1:]) - {-1}) for row in pool.members.tolist()]
    return pool, dict(zip(groups, pool.metres.tolist(), strict=True))


@settings(max_examples=60)
@given(CASES, RULES)
def test_listing_finds_every_group_in_its_shortest_order(case, rules):
    pool, routes = listed(case, rules)
    assert pool.complete
    assert len(pool) == len(routes)
    assert routes == Naive(*case, rules).routes()


def test_listing_with_eight_seats():
    case, rules = random_case(3, 5, spread_min=3), wb.RideRules(detour_pct=100, seats=8)
    routes = listed(case, rules)[1]
    assert max(len(riders) for _, riders in routes) == 4
    assert routes == Naive(*case, rules).routes()


def test_a_capped_list_says_that_it_is_incomplete():
    assert not listed(random_case(3, 6, spread_min=0), wb.RideRules(), most_routes=15)[0].complete


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=40)
@given(CASES, RULES)
def test_plans_equal_brute_force(method, case, rules):
    plan, naive = wb.plan_carpools(*case, rules, method=method), Naive(*case, rules)
    assert naive.keeps_the_rules(plan)
    assert plan.summary.status == "optimal"
    assert (plan.summary.cars, plan.summary.metres) == naive.optimum()


@given(st.integers(0, 10_000), st.integers(1, 30), st.integers(1, 8))
def test_limited_assignment_equals_the_assignment_problem(seed, rows, limit):
    cost = np.random.default_rng(seed).integers(0, 30, (rows, math.ceil(rows / limit))).astype(float)
    labels, seats = assign_with_limit(cost, limit), np.repeat(cost, limit, axis=1)
    assert np.bincount(labels).max() <= limit
    assert cost[np.arange(rows), labels].sum() == seats[linear_sum_assignment(seats)].sum()
