"""The plan, and what a series of CO2 caps or of budgets would change."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from workbench.core.optimise.progress import Budget
from workbench.services.pool_cars.mix.case import Case
from workbench.services.pool_cars.mix.search import MixSearch, SolvedMix

SECONDS_TO_PROVE = 2
CURVE_SHARES = (0.8, 0.6, 0.4, 0.2)
"""Of the CO2 that the best plan emits with no cap."""
PLAN_SHARE, PLAN_SHARE_WITH_BUDGETS = 0.6, 0.4
BUDGETS_SHARE_WITH_CURVE = 0.6


class MixLimits(NamedTuple):
    co2_cap_kg: float
    budget: float


class MixOutcome(NamedTuple):
    plan: SolvedMix
    by_cap: dict[float, SolvedMix]
    """With the plan's budget. A cap that there was no time for is left out."""
    by_budget: dict[float, SolvedMix]
    """With the plan's cap. A budget that there was no time for is left out."""


def solve(
    case: Case,
    budget: Budget,
    *,
    curve: bool,
    budgets: Sequence[float] = (),
    seed: int = 0,
    say: Callable[[str], object] = lambda _: None,
) -> MixOutcome:
    """`budget` is of time, and `budgets` are of money."""
    say("Choosing cars and bookings")
    search, own = MixSearch(case, seed), MixLimits(case.co2_cap_kg, case.budget)
    plan_share = PLAN_SHARE_WITH_BUDGETS if budgets else PLAN_SHARE if curve else 1
    found = {own: search.improve(budget.share(plan_share))}

    def try_limits(limits: MixLimits, stage: str, time: Budget) -> None:
        if limits not in found and not time.spent:
            say(f"{stage}: plan {len(found) + 1}")
            found[limits] = MixSearch(replace(case, **limits._asdict()), seed).improve(time)

    def try_cap(cap: float, share: float) -> None:
        try_limits(own._replace(co2_cap_kg=cap), "The cost of less CO₂", budget.share(share))

    for_budgets = budget.share(BUDGETS_SHARE_WITH_CURVE if curve else 1)
    for number, money in enumerate(budgets):
        try_limits(own._replace(budget=money), "What each budget buys", for_budgets.share(1 / (len(budgets) - number)))
    if curve:
        try_cap(np.inf, 0.3)
        most = max(solved.ledger.co2_kg for limits, solved in found.items() if limits.budget == own.budget)
        for number, share in enumerate(CURVE_SHARES if most else ()):
            try_cap(round(share * most, 1), 1 / (len(CURVE_SHARES) - number))
    search.improve(budget)
    found[own] = search.improve(budget.at_most(SECONDS_TO_PROVE), gap=0)
    best = {limits: _best_under(limits, found) for limits in sorted(found)}
    by_cap = {limits.co2_cap_kg: solved for limits, solved in best.items() if limits.budget == own.budget}
    by_budget = {limits.budget: solved for limits, solved in best.items() if limits.co2_cap_kg == own.co2_cap_kg}
    return MixOutcome(plan=best[own], by_cap=by_cap if curve else {}, by_budget=by_budget if budgets else {})


def _best_under(limits: MixLimits, found: dict[MixLimits, SolvedMix]) -> SolvedMix:
    """A plan serves all limits that it keeps, and a bound all tighter ones."""
    cap, money = limits
    keeping = [solved for solved in found.values() if solved.ledger.co2_kg <= cap and solved.ledger.spent <= money]
    best = max([found[limits], *keeping], key=lambda solved: solved.ledger.profit)
    bound = min(solved.bound for other, solved in found.items() if other.co2_cap_kg >= cap and other.budget >= money)
    return best._replace(bound=max(bound, best.ledger.profit))
