"""Plan: the controls, beside the result and its map."""

from dataclasses import replace
from typing import Any

import ipywidgets as widgets
from markupsafe import Markup

from workbench.app import parts
from workbench.app.controls import Slider
from workbench.app.jobs import Job
from workbench.app.pinned_runs import pin_button
from workbench.app.state import State
from workbench.carpool.solve import METHODS
from workbench.core.rules import MOST_SEATS
from workbench.views import wording
from workbench.views.cards import cards_html
from workbench.views.route_map import route_map


def plan_tab(state: State) -> Any:
    controls = parts.column(
        *_main_controls(state), _solve_box(state), pin_button(state), _advanced(state), kind="controls"
    )
    return parts.row(controls, _result(state), kind="plan")


def _bound(state: State, group: str, name: str, control: Any) -> Any:
    """Keep a control and one field of `state.rules` or `state.settings` equal."""

    def from_state(_: object = None) -> None:
        control.value = getattr(getattr(state, group), name)

    from_state()
    state.observe(from_state, group)
    control.observe(lambda change: setattr(state, group, replace(getattr(state, group), **{name: change.new})), "value")
    return control


def _main_controls(state: State) -> list[Any]:
    shift = Slider("Time shift (Δ)", "How far hours may move", [*range(21), 25, 30, 45, 60], "{:g} min".format)
    detour = Slider("Detour (R)", "How much longer a ride may take", [*range(0, 101, 5), 150, 200], "{:g}%".format)
    seats = Slider("Seats (K)", "People in a car, with the driver", range(1, MOST_SEATS + 1), str)
    size = Slider(
        "Neighbourhood (N)",
        "How many homes may share with each other",
        [25, 50, 100, 200, 400, 800, 1600, None],
        lambda homes: f"{homes:,} homes" if homes else "everyone together",
    )
    return [
        _bound(state, "rules", "delta_min", shift),
        _bound(state, "rules", "detour_pct", detour),
        _bound(state, "rules", "seats", seats),
        _bound(state, "settings", "cluster_size", size),
    ]


def _advanced(state: State) -> Any:
    stop_time = Slider("Stop time", "For each pickup and drop-off", [0, 15, 30, 45, 60, 90, 120], "{} s".format)
    limit = Slider("Time limit", "Longer may save more cars", [2, 5, 10, 20, 30, 60, 120, 300, 600], "{:g} s".format)
    strict = widgets.Checkbox(description="Nobody more than Δ early", indent=False)
    reuse = widgets.Checkbox(description="Reuse seats along a route", indent=False)
    return parts.folded(
        "Advanced",
        _bound(state, "rules", "stop_seconds", stop_time),
        _bound(state, "rules", "strict_arrival", strict),
        _bound(state, "rules", "reuse_seats", reuse),
        _bound(state, "settings", "time_limit", limit),
        _bound(state, "settings", "method", widgets.Dropdown(description="Method", options=list(METHODS))),
    )


def _solve_box(state: State) -> Any:
    solve, stop = parts.button("Solve", state.solve, primary=True), parts.button("Stop", state.stop)
    stop.tooltip = "Stop, and keep the best plan so far"
    message = parts.html()

    def update(_: object = None) -> None:
        busy, lacking = state.solving.busy, _lacking(state)
        solve.disabled, stop.disabled = bool(busy or lacking), not busy
        if busy:
            message.value = _progress_html(state)
        else:
            message.value = parts.note(state.solving.error, "error") or parts.note(lacking, "caution")

    state.observe(update, ["checked", "roads", "progress"])
    for job in (state.solving, state.checking):
        job.observe(update, ["busy", "error"])
    update()
    return parts.column(parts.row(solve, stop, kind="even"), message)


def _lacking(state: State) -> str:
    if state.checking.busy:
        return "The trips are being checked."
    if not state.roads:
        return "First choose roads, under Places and roads."
    return "" if state.checked.commuters else "No one can be planned yet. See Trips."


def _progress_html(state: State) -> str:
    progress = state.progress
    if not progress or progress.cars is None:
        return parts.note(progress.stage if progress else state.solving.busy, "busy")
    # The bar runs on by itself between reports.
    return Markup(
        '<div class="wb-live" role="status"><b>{:,} cars</b> so far; at least {:,} needed<small>{}</small>'
        '<i style="animation-duration: {}s; animation-delay: -{:.2f}s"></i></div>'
    ).format(progress.cars, progress.cars_bound, progress.stage, progress.time_limit, progress.elapsed_seconds)


def _result(state: State) -> Any:
    outdated, figures, frame, drawing = parts.html(), parts.html(), parts.styled(parts.html(), "fill"), Job()
    box = parts.column(outdated, figures, parts.status(drawing), frame, kind="result")

    def mark(_: object = None) -> None:
        changed = " and ".join(state.outdated_by())
        text = f"The {changed} have changed since this plan was made. Solve to bring it up to date."
        outdated.value = parts.note(text if changed and not state.solving.busy else "", "caution")
        (box.add_class if changed else box.remove_class)("wb-outdated")

    def draw(_: object = None) -> None:
        plan, units = state.plan, state.units
        if not plan:
            drawing.cancel()
            figures.value, frame.value = parts.note("The plan and its map will appear here.", "empty"), ""
            return
        cautions = "".join(parts.note(caution, "caution") for caution in wording.cautions(plan))
        names = "".join(parts.note(line) for line in wording.unserved_names(plan))
        figures.value = (
            cards_html(plan, units, factors=state.factors) + parts.note(wording.proof(plan), "plain") + cautions + names
        )
        drawing.start(
            "" if frame.value else "Drawing the map",
            lambda: parts.map_frame(route_map(plan, units=units).get_root().render(), "Map of the plan"),
            lambda markup: setattr(frame, "value", markup),
        )

    state.observe(mark, ["plans", "checked", "roads", "rules", "settings"])
    state.solving.observe(mark, "busy")
    state.observe(draw, ["plans", "units", "factors"])
    mark()
    draw()
    return box
