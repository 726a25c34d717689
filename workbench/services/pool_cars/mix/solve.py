"""Find the best fleet under a CO2 cap, and under a series of them."""

import threading
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from workbench.core.progress import Budget
from workbench.services.pool_cars.mix.case import Case, Fleet
from workbench.services.pool_cars.mix.ledger import TOLERANCE, Ledger, checked_ledger
from workbench.services.pool_cars.mix.model import FleetModel
from workbench.services.pool_cars.mix.moves import Moves
from workbench.services.pool_cars.programs import PROVED, maximise

GAP = 0.001
"""A search ends this near its bound."""
SECONDS_TO_PROVE = 2
CURVE_SHARES = (0.2, 0.4, 0.6, 0.8)
"""Of the CO2 that the best plan emits with no cap."""
PLAN_SHARE = 0.7


class Solved(NamedTuple):
    fleet: Fleet
    ledger: Ledger
    bound: float
    """No plan under this cap has more profit."""

    def within(self, gap: float) -> bool:
        return self.bound - self.ledger.profit <= max(gap * self.ledger.profit, PROVED)


class FleetSearch:
    """Keeps the plans and bounds that it meets, since each serves other caps too."""

    def __init__(self, case: Case, seed: int = 0) -> None:
        self._case, self._seed, self._moves = replace(case, co2_cap_kg=np.inf), seed, Moves(case)
        self._plans: list[tuple[Fleet, Ledger, dict[str, float]]] = [
            (Fleet.empty(case), checked_ledger(case, Fleet.empty(case)), {})
        ]
        self._bounds = [(np.inf, float(case.bookings.value.sum()))]

    def best(self, cap: float) -> Solved:
        bound = min(bound for its_cap, bound in self._bounds if its_cap >= cap)
        fleet, ledger, _ = self._best_plan(cap)
        return Solved(fleet, ledger, max(bound, ledger.profit))

    def improve(self, cap: float, budget: Budget, gap: float = GAP) -> None:
        """Bound with the hub, spell out the moves where it was used, and plan without it."""
        while not (budget.spent or self.best(cap).within(gap)):
            # The hub's solution is no plan, so time is kept back to make one of it.
            tails, heads = self._solve(cap, budget.share(0.6 if self._moves.need_hub else 1), gap, hub=True)
            if tails:
                self._moves.spell_out(tails, heads)
                self._solve(cap, budget, gap, hub=False)
            elif not self._moves.need_hub or budget.seconds_left < 1:
                return

    def _best_plan(self, cap: float) -> tuple[Fleet, Ledger, dict[str, float]]:
        return max((plan for plan in self._plans if plan[1].co2_kg <= cap + TOLERANCE), key=lambda plan: plan[1].profit)

    def _solve(self, cap: float, budget: Budget, gap: float, *, hub: bool) -> tuple[list, list]:
        """Return the nodes at which the last solution uses the hub."""
        users: tuple[list, list] = [], []
        if budget.spent or self.best(cap).within(gap):
            return users
        model, enough = FleetModel(self._case, cap, self._moves, hub=hub), threading.Event()
        variables = model.problem.variablesDict()

        def take() -> None:
            nonlocal users
            if not (users := model.hub_users())[0]:
                fleet, values = model.fleet(), {name: round(each.varValue) for name, each in variables.items()}
                ledger = checked_ledger(self._case, fleet)
                self._plans.append((fleet, ledger, {name: value for name, value in values.items() if value}))
            prove(np.inf)

        def prove(bound: float) -> None:
            self._bounds += [(cap, bound)] * hub
            if self._moves.need_hub and self.best(cap).within(gap):
                enough.set()

        start = {variables[name]: value for name, value in self._best_plan(cap)[2].items()}
        options = {"start": start, "gap": gap / 3, "on_bound": prove, "seed": self._seed}
        prove(maximise(model.problem, budget.until(enough), take, **options))  # type: ignore[arg-type]
        return users


def solve(
    case: Case, budget: Budget, *, curve: bool, seed: int = 0, say: Callable[[str], object] = lambda _: None
) -> tuple[Solved, dict[float, Solved]]:
    """Return the plan and, by cap, those of the curve. A cap that there was no time for is left out."""
    search, cap, tried = FleetSearch(case, seed), case.co2_cap_kg, []
    say("Choosing cars and bookings")
    search.improve(cap, budget.share(PLAN_SHARE if curve else 1))
    if curve and not budget.spent:
        search.improve(np.inf, budget.share(0.3))
        most = search.best(np.inf).ledger.co2_kg
        caps = [round(share * most, 1) for share in CURVE_SHARES if most > 0]
        for number, each in enumerate(caps):
            if not budget.spent:
                say(f"The cost of less CO2: {number + 1} of {len(caps)}")
                search.improve(each, budget.share(1 / (len(caps) - number)))
                tried.append(each)
        tried += [cap, np.inf]
    search.improve(cap, budget)
    search.improve(cap, budget.at_most(SECONDS_TO_PROVE), gap=0)
    plan = search.best(cap)
    checked_ledger(case, plan.fleet)
    return plan, {each: search.best(each) for each in sorted(tried)}
