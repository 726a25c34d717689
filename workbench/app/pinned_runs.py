"""Plans that the planner has pinned, side by side."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from workbench.app import parts
from workbench.app.plan_controls import rule_controls
from workbench.app.planner import Planner
from workbench.app.state import State
from workbench.core.controls import value_text
from workbench.core.plan import Plan
from workbench.services.registry import service_of
from workbench.views.text import wording


def pin_button(state: State) -> Any:
    button = parts.button("Pin", lambda: setattr(state, "pinned", (*state.pinned, state.plan)))

    def update(_: object = None) -> None:
        pinned = state.plan in state.pinned
        button.disabled = not state.plan or pinned
        button.description = "Pinned: see More, Questions" if pinned else "Pin this plan, to compare"

    state.observe(update, ["plans", "pinned", "service"])
    update()
    return button


def pinned_runs(planner: Planner, show_plan: Callable[[], object]) -> Any:
    state, table, buttons = planner.state, parts.styled(parts.html(), "finding"), parts.row()

    def restore(plan: Plan) -> None:
        planner.restore(plan)
        show_plan()

    def update(_: object = None) -> None:
        runs = {f"Run {number}": plan for number, plan in enumerate(state.pinned, start=1)}
        columns = {name: _column(plan, state) for name, plan in runs.items()}
        advice = parts.note("Pin plans under What is possible, to see them side by side here and go back to them.")
        table.value = parts.table_html(pd.DataFrame(columns).fillna("").reset_index(names=" ")) if columns else advice
        earlier = buttons.children
        restorers = [parts.button(f"Restore {name.lower()}", partial(restore, plan)) for name, plan in runs.items()]
        buttons.children = [*restorers, parts.button("Unpin all", lambda: setattr(state, "pinned", ()))] if runs else []
        parts.close(earlier)

    state.observe(update, ["pinned", "units", "factors"])
    update()
    return parts.section("How do the pinned plans compare?", table, buttons)


def _column(plan: Plan, state: State) -> dict[str, str]:
    summary, service = plan.summary, service_of(plan)
    kept = service.rules_kept(plan.settings)
    return {
        "Service": service.title,
        "Trips": f"{summary.commuters:,} from {plan.problem.commuters.source}",
        **{
            c.label: value_text(c, getattr(plan.rules, c.name))
            for c in rule_controls(service)
            if not c.advanced and c.name in kept
        },
        **{c.label: value_text(c, plan.settings.get(c.name)) for c in service.controls if not c.advanced},
        **{
            figure.label: f"{figure.planned} ({figure.change})"
            for figure in wording.cards(plan, state.units, factors=state.factors)
        },
        "Vehicles needed by any plan": f"at least {summary.cars_bound:,}" if summary.cars_bound else "not proved",
        "Rows left out; not carried": f"{summary.left_out:,}; {len(plan.unserved):,}",
        "Travel times": "straight lines (an estimate)" if summary.estimate else summary.travel_times,
    }
