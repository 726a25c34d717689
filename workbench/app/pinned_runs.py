"""Plans that the planner has pinned, side by side."""

from typing import Any

import pandas as pd

from workbench.app import parts
from workbench.app.state import State
from workbench.core.plan import Plan
from workbench.views import wording


def pin_button(state: State) -> Any:
    button = parts.button("Pin", lambda: setattr(state, "pinned", (*state.pinned, state.plan)))

    def update(_: object = None) -> None:
        pinned = state.plan in state.pinned
        button.disabled = not state.plan or pinned
        button.description = "Pinned: compare under Questions" if pinned else "Pin this plan, to compare"

    state.observe(update, ["plans", "pinned"])
    update()
    return button


def pinned_runs(state: State) -> Any:
    table, clear = (
        parts.styled(parts.html(), "finding"),
        parts.button("Unpin all", lambda: setattr(state, "pinned", ())),
    )

    def update(_: object = None) -> None:
        columns = {f"Run {number}": _column(plan, state) for number, plan in enumerate(state.pinned, start=1)}
        advice = parts.note("Pin plans on the Plan tab to see them side by side here.")
        table.value = parts.table_html(pd.DataFrame(columns).reset_index(names=" ")) if columns else advice
        parts.show(clear, columns)

    state.observe(update, ["pinned", "units", "factors"])
    update()
    return parts.section("How do the pinned plans compare?", table, clear)


def _column(plan: Plan, state: State) -> dict[str, str]:
    rules, summary, size = plan.rules, plan.summary, plan.settings.get("cluster_size")
    return {
        "Trips": f"{summary.commuters:,} from {plan.problem.commuters.source}",
        "Time shift (Δ)": f"{rules.delta_min:g} min",
        "Detour (R)": f"{rules.detour_pct:g}%",
        "Seats (K)": str(rules.seats),
        "Neighbourhood (N)": f"{size:,} homes" if size else "everyone together",
        **{
            figure.label: f"{figure.planned} ({figure.change})"
            for figure in wording.cards(plan, state.units, factors=state.factors)
        },
        "Cars needed by any plan": f"at least {summary.cars_bound:,}",
        "Rows left out; not carried": f"{summary.left_out:,}; {len(plan.unserved):,}",
        "Travel times": "straight lines (an estimate)" if summary.estimate else summary.travel_times,
    }
