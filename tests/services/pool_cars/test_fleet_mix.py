import contextlib
import itertools
import threading
from dataclasses import replace

import numpy as np
import pulp
import pytest

from workbench.core.clock import HOUR
from workbench.core.errors import InvalidPlanError
from workbench.core.optimise.progress import Budget
from workbench.services.pool_cars.flows import Relocation
from workbench.services.pool_cars.mix import search
from workbench.services.pool_cars.mix.case import REFUSED, Bookings, CarTypes, Case, FleetMix
from workbench.services.pool_cars.mix.ledger import checked_ledger
from workbench.services.pool_cars.mix.reasons import refusal_reasons
from workbench.services.pool_cars.mix.solve import solve
from workbench.services.pool_cars.programs import maximise


def best(case):
    solved = search.MixSearch(case).improve(Budget.of(60), gap=0)
    assert solved.within(0)
    return solved


def random_case(seed, zones=2, steps=3, bookings=5):
    """The bits of the seed choose the options. Legs are not symmetric."""
    random = np.random.default_rng(seed)
    start = random.integers(0, steps, bookings)
    end = np.minimum(start + random.integers(1, 3, bookings), steps)
    suits = np.array([[1, 0], [0, 1], [1, 1]], bool)[random.integers(0, 3, bookings)]
    amounts = random.integers(1, 5, bookings) * 10_000.0, random.integers(1, 9, bookings) * 5.0
    return Case(
        random.integers(600, 5000, (zones, zones)),
        random.integers(1000, 9000, (zones, zones)),
        random.integers(1, 3, zones).astype(float) if seed & 1 else np.full(zones, np.inf),
        Bookings(*random.integers(0, zones, (2, bookings)), start, end, *amounts, suits),
        CarTypes(*np.array([[100, 150], [0.2, 0.05], [0.1, 0.05], [4, 6], [0.5, 0]])),
        HOUR,
        2,
        budget=70 * bookings,
        co2_cap_kg=1.5 * bookings if seed & 2 else np.inf,
        first_come_first_served=bool(seed & 4),
        repeating_day=bool(seed & 8),
    )


def days_of_one_car(case, kind):
    """Every way to spend the day: its first zone, bookings and moves."""
    bookings, last, zones = case.bookings, case.steps, range(len(case.spaces))

    def onward(zone, time):
        if time == last:
            yield (), ()
            yield from (
                ((), (Relocation(zone, to, last, 1, kind),)) for to in zones if to != zone and case.repeating_day
            )
            return
        yield from onward(zone, time + 1)
        for n in np.flatnonzero((bookings.origin == zone) & (bookings.start == time) & bookings.suits[:, kind]):
            yield from (((n, *taken), moves) for taken, moves in onward(bookings.destination[n], bookings.end[n]))
        for to in zones:
            if to != zone and (there := time + case.move_steps[zone, to]) <= last:
                yield from (
                    (taken, (Relocation(zone, to, time, 1, kind), *moves)) for taken, moves in onward(to, there)
                )

    return [(zone, kind, *day) for zone in zones for day in onward(zone, 0)]


def profit_by_brute_force(case):
    """The budget buys two cars at most."""
    days, most = [*days_of_one_car(case, 0), *days_of_one_car(case, 1)], 0
    for cars in [*itertools.combinations(days, 1), *itertools.combinations_with_replacement(days, 2)]:
        fleet, served = FleetMix.empty(case), [booking for car in cars for booking in car[2]]
        if len(set(served)) < len(served) or case.bookings.value[served].sum() <= most:
            continue
        for zone, kind, taken, moves in cars:
            fleet.placed[zone, kind] += 1
            fleet.served_by[list(taken)] = kind
            fleet.moves.extend(moves)
        with contextlib.suppress(InvalidPlanError):
            most = max(most, checked_ledger(case, fleet).profit)
    return most


@pytest.mark.parametrize("seed", range(16))
def test_every_mix_of_options_matches_brute_force(seed):
    case = replace(random_case(seed), budget=299)
    assert best(case).ledger.profit == pytest.approx(profit_by_brute_force(case), abs=1e-3)


@pytest.mark.parametrize("seed", [1, 5, 9, 14])
def test_paid_parking_matches_brute_force(seed):
    free = replace(random_case(seed), budget=299)
    case = replace(free, space_cost_a_day=np.array([9.0, 2.5 * (seed % 2)]))
    assert best(case).ledger.profit == pytest.approx(profit_by_brute_force(case), abs=1e-3)


def test_a_zone_rents_the_spaces_of_its_fullest_moment():
    # The short booking earns 7.75, less 2 for standing, so its car pays for a space at 5 and not at 6.
    cheap, dear = (best(round_trips([(0, 6), (2, 3)], space_cost_a_day=fee)) for fee in (5, 6))
    assert (cheap.ledger.cars, cheap.ledger.parking_cost, dear.ledger.cars, dear.ledger.parking_cost) == (2, 10, 1, 6)
    assert cheap.ledger.profit == pytest.approx(7 * 7.75 - 2 - 10)


def test_each_budget_of_a_sweep_matches_brute_force():
    case = replace(random_case(3), budget=200)
    plan, by_cap, by_budget = solve(case, Budget.of(60), curve=False, budgets=[99, 150, 299])
    assert (list(by_budget), by_budget[200], by_cap) == ([99, 150, 200, 299], plan, {})
    for money, solved in by_budget.items():
        most = profit_by_brute_force(replace(case, budget=money))
        assert solved.ledger.spent <= money
        assert most * (1 - search.GAP) - 1e-3 <= solved.ledger.profit <= most + 1e-3 <= solved.bound + 2e-3


def profit_by_plain_model(case):
    """Every move is a variable, with no cuts and no fixing."""
    bookings, types, last, problem = case.bookings, case.types, case.steps, pulp.LpProblem("plain", pulp.LpMaximize)
    zones, kinds, arcs, names = range(len(case.spaces)), range(2), [], itertools.count()

    def whole(most=50):
        return problem.add_variable(f"v{next(names)}", 0, most, pulp.LpInteger)

    placed = {key: whole() for key in itertools.product(zones, kinds)}
    for zone, to, time, kind in itertools.product(zones, zones, range(last), kinds):
        if zone == to:
            arcs.append(((zone, time, kind), (to, time + 1, kind), whole(), -case.idle_costs[kind], 0, None))
        elif (there := time + case.move_steps[zone, to]) <= last:
            cost, km = case.move_costs[zone, to, kind], case.metres[zone, to] / 1000
            arcs.append(((zone, time, kind), (to, there, kind), whole(), -cost, km, None))
    for n, kind in np.argwhere(bookings.suits):
        tail, head = (bookings.origin[n], bookings.start[n], kind), (bookings.destination[n], bookings.end[n], kind)
        km = bookings.metres[n] / 1000
        arcs.append((tail, head, whole(1), bookings.value[n] - km * types.cost_per_km[kind], km, n))
    for node in itertools.product(zones, range(last), kinds):
        arriving = [arc[2] for arc in arcs if arc[1] == node] if node[1] else [placed[node[0], node[2]]]
        problem += pulp.lpSum(arriving) == pulp.lpSum(arc[2] for arc in arcs if arc[0] == node)
    for n in range(len(bookings.start)):
        served, own = whole(1), [arc for arc in arcs if arc[5] == n]
        problem += pulp.lpSum(arc[2] for arc in own) == served
        problem += pulp.lpSum(a[2] for a in arcs if a[5] is None and a[0] in [arc[0] for arc in own]) <= 50 * served
    problem += pulp.lpSum(cars * types.price[kind] for (_, kind), cars in placed.items()) <= case.budget
    problem += pulp.lpSum(arc[2] * arc[4] * types.co2_kg_per_km[arc[0][2]] for arc in arcs) <= case.co2_cap_kg
    owning = pulp.lpSum(cars * types.cost_a_day[kind] for (_, kind), cars in placed.items())
    problem += pulp.lpSum(arc[2] * arc[3] for arc in arcs) - owning
    return maximise(problem, Budget.of(60), lambda: None)


@pytest.mark.parametrize("seed", [6, 22, 38])
def test_cuts_pricing_and_fixing_keep_the_best_plan_and_a_valid_bound(seed, monkeypatch):
    monkeypatch.setattr(search, "FIRST_MOVES", 1)
    case = random_case(seed, 4, 5, 14)
    most, rough = profit_by_plain_model(case), search.MixSearch(case).improve(Budget.of(60), gap=0.05)
    assert rough.ledger.profit - 1e-3 <= most <= rough.bound + 1e-3
    assert best(case).ledger.profit == pytest.approx(most, abs=1e-3)


def round_trips(spans, value_an_hour=7.75, **options):
    start, end = np.array(spans).T
    here, hours = np.zeros(len(start), int), (end - start).astype(float)
    bookings = Bookings(here, here, start, end, hours * 1000, hours * value_an_hour, np.ones((len(start), 1), bool))
    types, nowhere = CarTypes(*np.array([[17_270], [1], [0], [0], [0.4]])), np.zeros((1, 1), int)
    return Case(nowhere, nowhere, np.array([np.inf]), bookings, types, HOUR, 8, **options)


def test_the_published_accounts_balance_to_the_cent():
    """331 cars over 11 steps, idle for 1,412 hours, as in the published day with no one-way trips."""
    ledger = best(round_trips([(0, 11)] + [(0, 7)] * 238 + [(0, 6)] * 92)).ledger
    assert (ledger.cars, ledger.idle_hours, round(ledger.profit, 2)) == (331, 1412, 16_709.95)
    assert round(100 * ledger.utilisation, 2) == 61.22


def test_first_come_first_served_gives_up_the_better_booking():
    case = round_trips([(0, 2), (1, 6)], budget=20_000)
    free, fair = best(case), best(replace(case, first_come_first_served=True))
    assert (free.fleet.served_by.tolist(), free.ledger.denied) == ([REFUSED, 0], 1)
    assert (fair.fleet.served_by.tolist(), fair.ledger.denied) == ([0, REFUSED], 0)
    assert "needed later" in refusal_reasons(case, free)[0]
    assert "budget" in refusal_reasons(case, fair)[1]


@pytest.mark.parametrize(
    ("options", "words"),
    [({"budget": 100}, "more than the budget"), ({"co2_cap_kg": 1}, "CO₂"), ({"value_an_hour": 0}, "worth no more")],
)
def test_a_refusal_names_what_stands_in_the_way(options, words):
    case = round_trips([(0, 2)], **options)
    assert words in refusal_reasons(case, best(case))[0]


@pytest.mark.parametrize("seed", [2, 11])
def test_tighter_rules_never_add_profit(seed):
    case = random_case(seed, 3, 5, 12)
    for name, values in (("budget", (0, 300, 840)), ("co2_cap_kg", (0, 6, 18)), ("first_come_first_served", (1, 0))):
        profits = [round(best(replace(case, **{name: value})).ledger.profit, 3) for value in values]
        assert profits == sorted(profits)
        assert profits[0] == 0 or name == "first_come_first_served"


def test_the_curve_keeps_each_cap_and_holds_the_plan():
    case = random_case(2, 3, 4, 8)
    plan, curve, _ = solve(case, Budget.of(60), curve=True)
    assert (len(curve), curve[case.co2_cap_kg]) == (6, plan)
    assert all(solved.ledger.co2_kg <= cap and solved.within(search.GAP) for cap, solved in curve.items())
    profits = [solved.ledger.profit for solved in curve.values()]
    assert profits == sorted(profits)
    assert profits[0] < profits[-1]


def test_stop_leaves_a_plan_and_a_valid_bound():
    case, stop = random_case(0), threading.Event()
    plan, *_ = solve(case, Budget.of(60, stop), curve=True, say=lambda _: stop.set())
    assert plan.ledger.profit == 0 < best(case).ledger.profit <= plan.bound


@pytest.mark.parametrize(
    ("changes", "cars", "fault"),
    [
        ({}, 0, "where there is none"),
        ({"budget": 1}, 1, "budget"),
        ({"co2_cap_kg": 1}, 1, "CO2"),
        ({"spaces": np.array([1])}, 2, "spaces"),
        ({"first_come_first_served": True}, 2, "while a car is free"),
    ],
)
def test_a_wrong_plan_is_caught(changes, cars, fault):
    case = replace(round_trips([(0, 2), (1, 6)]), **changes)
    with pytest.raises(InvalidPlanError, match=fault):
        checked_ledger(case, FleetMix(np.array([[cars]]), np.array([0, REFUSED]), []))


def test_a_repeating_day_brings_the_car_back_overnight():
    one_way = round_trips([(0, 4)], repeating_day=True)
    legs, bookings = np.array([[0, 600], [600, 0]]), one_way.bookings._replace(destination=np.array([1]))
    case = replace(one_way, seconds=legs, metres=legs, spaces=np.full(2, np.inf), bookings=bookings)
    fleet, ledger, _ = best(case)
    assert (fleet.moves, ledger.profit) == ([Relocation(1, 0, 4, 1, 0)], 4 * 7.75 - 8)
    with pytest.raises(InvalidPlanError, match="back"):
        checked_ledger(case, fleet._replace(moves=[]))
