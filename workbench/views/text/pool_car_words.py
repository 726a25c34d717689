"""A plan of pool cars in plain words. It goes into shared reports, so it names no one."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from workbench.core.words import counted
from workbench.services.pool_cars.options import POOL_CARS
from workbench.study.factors import Factors
from workbench.study.pool_cars import PoolCarFinding
from workbench.views.text import wording
from workbench.views.text.wording import distance, mass

Card = tuple[str, str, str]
"""A label, a figure and a remark."""
PLAN_TITLES = {"planned": "This plan", "mean_times": "Mean-time plan", "buffered": "With buffers"}


def money_of(finding: PoolCarFinding) -> Callable[[float], str]:
    plain = partial(wording.money, factors=Factors(**finding.summary.factors))
    return lambda amount: f"−{plain(-amount)}" if amount <= -0.5 else plain(abs(amount))


def headline(finding: PoolCarFinding) -> str:
    summary = finding.summary
    if not summary.cars:
        if summary.status == "optimal" or summary.get("acceptance_finished"):
            return "No pool car pays for itself under these settings, so no booking is accepted."
        return "The search ended before it found a plan. Raise the time limit."
    cars = counted(summary.cars, "car serves", "cars serve")
    served = f"{cars} {summary.accepted:,} of {counted(summary.bookings, 'booking')}"
    if finding.kind == POOL_CARS:
        return f"{served}, and {'costs' if summary.cars == 1 else 'cost'} {money_of(finding)(summary.spent)} to buy."
    return f"{served}, and borrowers give {summary.rides:,} of the {counted(summary.requests, 'ride')} asked for."


def cards(finding: PoolCarFinding, units: str) -> list[Card]:
    summary, money = finding.summary, money_of(finding)
    accepted = (
        "Bookings accepted",
        f"{summary.accepted:,} of {summary.bookings:,}",
        counted(summary.relocations, "relocation"),
    )
    if finding.kind == POOL_CARS:
        mix = finding.tables["purchases"].groupby("car_type")["cars"].sum().sort_values(ascending=False)
        cap, parking = summary.options["co2_cap_kg"], []
        if "spaces_rented" in summary:
            parking = [
                ("Parking a day", money(summary.parking_cost), f"{counted(summary.spaces_rented, 'space')} rented")
            ]
        return [
            ("Cars", f"{summary.cars:,}", ", ".join(f"{cars:,} {name}" for name, cars in mix.items())),
            accepted,
            ("Net benefit a day", money(summary.profit), f"{money(summary.value)} of trips, less costs"),
            *parking,
            ("CO₂ a day (estimate)", mass(summary.co2_kg), "No cap" if cap is None else f"Cap: {mass(cap)}"),
            ("Cars in use", f"{summary.utilisation:.0%}", f"of the day; {distance(summary.metres, units)}"),
        ]
    plain = finding.tables["fresh_days"].iloc[1]
    return [
        ("Cars", f"{summary.cars:,}", f"of {summary.options['cars']:,} on offer"),
        accepted,
        ("Rides given", f"{summary.rides:,} of {summary.requests:,}", f"Mean-time plan: {plain.rides:,}"),
        ("Wait (estimate)", f"{summary.wait_min:.1f} min", f"Mean-time plan: {plain.wait_min:.1f} min"),
        ("Profit (estimate)", money(summary.profit), f"A day; penalties {money(summary.penalty)}"),
    ]


def budget_columns(finding: PoolCarFinding) -> dict[str, list[str]]:
    """Empty unless budgets were compared."""
    plans, money = finding.tables.get("budgets", pd.DataFrame()), money_of(finding)
    if plans.empty:
        return {}
    return {
        "Budget": ["no limit" if pd.isna(budget) else money(budget) for budget in plans["budget"]],
        "To buy": [money(spent) for spent in plans["spent"]],
        "Cars": [f"{cars:,}" for cars in plans["cars"]],
        "Accepted": [f"{accepted:,}" for accepted in plans["accepted"]],
        "Net benefit a day": [money(profit) for profit in plans["profit"]],
        "Could rise by": gaps_in_money(finding, plans),
        "CO₂": [mass(kg) for kg in plans["co2_kg"]],
    }


def gaps_in_money(finding: PoolCarFinding, plans: pd.DataFrame) -> list[str]:
    factors, gaps = Factors(**finding.summary.factors), (plans["profit_bound"] - plans["profit"]).round(2)
    return [wording.money(gap, factors, 2) if gap else "–" for gap in gaps]


def budget_verdict(finding: PoolCarFinding) -> str:
    """What the last step up in spending buys, which is what a planner weighs."""
    plans, money = finding.tables["budgets"], money_of(finding)
    best = plans.loc[plans["profit"].idxmax()]
    cheaper = plans[(plans["spent"] < best.spent) & (plans["profit"] < best.profit)]
    verdict = f"Of these plans, the one that spends {money(best.spent)} has most net benefit."
    if cheaper.empty:
        return verdict
    below = cheaper.iloc[-1]
    return f"{verdict} Its last {money(best.spent - below.spent)} adds {money(best.profit - below.profit)} a day."


def baseline_columns(finding: PoolCarFinding) -> dict[str, list[str]]:
    """A row a figure and a column a plan. An older study lacks the last plan and some figures."""
    plans, currency = finding.tables["fresh_days"], finding.summary.factors["currency"]
    plans["net"] = plans["ride_margin"] - plans["penalty"]
    figures = {
        "rides": ("Rides", "{:,}"),
        "wait_min": ("Wait a ride", "{:.1f} min"),
        "bad_wait_min": ("Wait, one time in 20", "{:.1f} min"),
        "late_share": ("Over 5 min late", "{:.1%}"),
        "promised_after_min": ("Promise, after the earliest time", "{:.1f} min"),
        "overtime_min": ("Overtime a driver", "{:.1f} min"),
        "net": (f"Rides less penalties ({currency})", "{:,.2f}"),
    }
    shown = {name: figure for name, figure in figures.items() if name in plans}
    columns = {"": [label for label, _ in shown.values()]}
    for plan in plans.to_dict("records"):
        columns[PLAN_TITLES[plan["plan"]]] = [form.format(plan[name]) for name, (_, form) in shown.items()]
    return columns


def baseline_verdict(finding: PoolCarFinding) -> str:
    """What planning for random traffic is worth. Empty for an older study."""
    plans, factors = finding.tables["fresh_days"].set_index("plan"), Factors(**finding.summary.factors)
    if "gain" not in plans:
        return ""

    def gain_on(name: str) -> str:
        gain, error = plans.loc[name, ["gain", "gain_error"]].astype(float).round(2)
        amount = f"{wording.money(abs(gain), factors, 2)} ± {error:.2f} a day"
        return f"{amount} {'less' if gain < 0 else 'more'}"

    return (
        f"On {finding.summary.fresh_days:,} random days that no plan has seen, this plan earns {gain_on('mean_times')} "
        f"than the mean-time plan, and {gain_on('buffered')} than its routes with buffers (95% confidence)."
    )


def comparison(finding: PoolCarFinding) -> tuple[dict[str, list[str]], str]:
    """The table and the sentence that set the plan beside others, for a terminal. Both may be empty."""
    if finding.kind != POOL_CARS:
        return baseline_columns(finding), baseline_verdict(finding)
    columns = budget_columns(finding)
    return columns, budget_verdict(finding) if columns else ""


def proof(finding: PoolCarFinding) -> str:
    summary = finding.summary
    if finding.kind == POOL_CARS:
        if summary.status == "optimal":
            return "No plan has more net benefit: this is proved."
        return f"No plan has more net benefit than this one {_short_by(summary.profit, summary.profit_bound, finding)}."
    routes = f"For these drivers and {counted(summary.options['scenarios'], 'random day')}, "
    if summary.routes_proved:
        routes += "the routes are proved best."
    else:
        routes += f"no routes earn more than these {_short_by(summary.sample_value, summary.sample_bound, finding)}."
    return f"{routes} Drivers are accepted first, so another choice of them could do better."


def _short_by(value: float, bound: float, finding: PoolCarFinding) -> str:
    """Rounded up, so that it stays true."""
    if bound > 2 * value:
        return f"by over {money_of(finding)(bound - value + 0.5)} a day"
    return f"by over {100 * (bound / value - 1) + 0.005:.2f}%"


def cautions(finding: PoolCarFinding, units: str) -> list[str]:
    summary, factors = finding.summary, Factors(**finding.summary.factors)
    found = [wording.ESTIMATE] if summary.estimate else []
    if summary.left_out:
        found.append(f"The figures leave out {counted(summary.left_out, 'row')} of the tables.")
    if summary.stopped:
        found.append(wording.STOPPED)
    if finding.kind != POOL_CARS:
        if not summary.acceptance_finished:
            found.append("The choice of drivers was not finished. Allow more time.")
        if not summary.mean_times_finished:
            found.append("The mean-time plan was not finished, so it may look worse than it is.")
        return found
    if missing := summary.get("budgets_not_planned"):
        found.append(f"There was no time for {counted(missing, 'budget')}. Raise the time limit.")
    if summary.refused_metres:
        found.append(
            f"The CO₂ leaves out the refused bookings. Their {distance(summary.refused_metres, units)} would emit "
            f"about {mass(factors.co2_kg(summary.refused_metres))} in private cars ({factors.co2_source})."
        )
    return found


def assumed(finding: PoolCarFinding) -> str:
    summary = finding.summary
    rules = _fleet_rules(finding) if finding.kind == POOL_CARS else _ride_rules(finding)
    return " ".join(
        [
            f"{counted(summary.bookings, 'booking')} from {summary.source}, all known beforehand and returned on time.",
            *rules,
            f"Travel times: {summary.travel_times}.",
            *summary.notes,
        ]
    )


def _fleet_rules(finding: PoolCarFinding) -> list[str]:
    summary, options, factors = finding.summary, finding.summary.options, Factors(**finding.summary.factors)
    years, budget = options["ownership_years"], options["budget"]
    candidates = (
        (True, f"Bookings are rounded out to {options['step_min']} min."),
        (budget is not None, f"The budget is {money_of(finding)(budget or 0)}."),
        (years, f"A car's price is spread over {years:g} years of {summary.days_a_year:g} days."),
        (not years, "The cars' price is not in the net benefit."),
        (
            summary.values_assumed,
            f"An hour is taken to be worth {wording.money(options['value_an_hour'], factors, 2)} "
            f"in {counted(summary.values_assumed, 'booking')} with no value.",
        ),
        (
            summary.distances_estimated,
            f"The distance of {counted(summary.distances_estimated, 'booking')} is an estimate.",
        ),
        (True, f"Moving a car costs {wording.money(options['relocation_cost'], factors, 2)} an hour."),
        (options["first_come_first_served"], "No one is refused while a suitable car is free."),
        (options["repeating_day"], "Each zone has its cars back by morning."),
        (not options["repeating_day"], "Nothing brings the cars back for the next day."),
        (not options["parking_limits"], "Parking is not limited."),
        (
            "spaces_rented" in summary,
            "Where parking is paid for, a zone rents the spaces that it needs at its fullest.",
        ),
        (True, "Charging is not planned."),
    )
    return [sentence for applies, sentence in candidates if applies]


def _ride_rules(finding: PoolCarFinding) -> list[str]:
    options, currency = finding.summary.options, finding.summary.factors["currency"]
    hourly = {
        "rent": "rent",
        "fare": "fare",
        "pay": "pay",
        "upkeep": "upkeep",
        "idle_cost": "standing",
        "relocation_cost": "moving",
    }
    return [
        f"An hour, in {currency}: {', '.join(f'{label} {options[name]:g}' for name, label in hourly.items())}.",
        f"Drivers are paid for {'their rides' if options['pay_for'] == 'rides' else 'every hour that they offer'}.",
        f"A minute of waiting counts {options['waiting_cost']:g}, and of overtime {options['overtime_cost']:g}.",
        f"Travel times vary by {options['leg_spread_pct']:g}% from leg to leg and by {options['day_spread_pct']:g}% "
        "from day to day (standard deviations; assumed, not measured).",
        "Buying the cars and parking them are not planned.",
    ]
