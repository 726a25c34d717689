"""A plan's figures in plain words."""

from dataclasses import dataclass

from workbench.core.errors import InputError
from workbench.core.geo import METRES_PER_MILE
from workbench.core.plan import Plan

METRES_PER_UNIT = {"km": 1000.0, "miles": METRES_PER_MILE}
ESTIMATE = "Estimate: times and distances come from straight lines, not roads."


def distance(metres: float, units: str) -> str:
    if units not in METRES_PER_UNIT:
        raise InputError(f"Units must be 'km' or 'miles', not {units!r}.")
    value = metres / METRES_PER_UNIT[units]
    return f"{value:,.{1 if value < 100 else 0}f} {units}"


def counted(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def change(before: float, after: float) -> str:
    percent = round(100 * (after - before) / before) if before else 0
    return f"{percent:+}%" if percent else "0%"


@dataclass(frozen=True)
class Figure:
    label: str
    alone: str
    planned: str
    change: str


def headline_figures(plan: Plan, units: str) -> list[Figure]:
    summary, trips = plan.summary, 2 * plan.summary.commuters
    return [
        Figure(label, show(alone), show(planned), change(alone, planned))
        for label, alone, planned, show in (
            ("Cars", summary.commuters, summary.cars, "{:,}".format),
            ("Distance a day", summary.solo_metres, summary.metres, lambda metres: distance(metres, units)),
            ("Average ride", summary.solo_ride_seconds, summary.ride_seconds, lambda s: f"{s / trips / 60:.1f} min"),
        )
    ]


def headline(plan: Plan) -> str:
    people, cars = plan.summary.commuters, plan.summary.cars
    commuters = counted(people, "commuter")
    if cars == people:
        return f"Under these rules no car is saved: {commuters} in {counted(cars, 'car')}."
    return f"{commuters} can travel in {counted(cars, 'car')}: {people - cars:,} fewer than driving alone."


def proof(plan: Plan) -> str:
    """Say how good the plan is proved to be."""
    summary = plan.summary
    if summary.neighbourhoods > 1:
        sentence = _proof(summary.neighbourhood_status, summary.cars, summary.neighbourhood_cars_bound)
        return (
            f"Within these {summary.neighbourhoods} neighbourhoods, {sentence[0].lower()}{sentence[1:]} "
            "Planning everyone together may need fewer cars."
        )
    return _proof(summary.status, summary.cars, summary.cars_bound)


def _proof(status: str, cars: int, bound: int) -> str:
    if status == "optimal":
        return "This plan is proved best: none has fewer cars, or a shorter distance with as few."
    if status == "cars_optimal":
        return "It is proved that no plan has fewer cars; the distance might still be shortened."
    return f"It is proved that at least {bound:,} cars are needed, so no plan saves more than {cars - bound:,} more."


def cautions(plan: Plan) -> list[str]:
    """What a reader must know before quoting the figures. Names no one."""
    summary, travel = plan.summary, plan.problem.travel
    candidates = (
        (summary.estimate, ESTIMATE),
        (
            summary.left_out,
            f"{counted(summary.left_out, 'row')} of the trips file could not be used and is not counted.",
        ),
        (summary.stopped, "The search was stopped early; this is the best plan that it had found."),
        (
            travel.shortcut_seconds > plan.rules.stop_seconds,
            "The travel times hold shortcuts by way of third places, so some routes may have been missed.",
        ),
    )
    return [sentence for applies, sentence in candidates if applies]


def assumptions(plan: Plan) -> list[tuple[str, str]]:
    rules, summary, size = plan.rules, plan.summary, plan.settings.get("cluster_size")
    return [
        ("Commuters", f"{summary.commuters:,} from {plan.problem.commuters.source}; {summary.left_out:,} left out"),
        ("Time shift (Δ)", f"up to {rules.delta_min:g} minutes"),
        ("Detour (R)", f"a ride takes at most {rules.detour_pct:g}% longer than driving alone"),
        ("Seats (K)", f"{rules.seats}, driver included"),
        ("Neighbourhoods (N)", f"up to {size:,} homes each" if summary.neighbourhoods > 1 else "everyone together"),
        ("Stop time", f"{rules.stop_seconds} seconds for each pickup and drop-off"),
        ("Travel times", summary.travel_times),
        ("Snapping", snapping(plan)),
        *(("Note", note) for note in plan.problem.commuters.notes),
    ]


def snapping(plan: Plan) -> str:
    median, most = plan.summary.snap_median_metres, plan.summary.snap_max_metres
    return f"homes and sites were moved {median:,} m typically, and {most:,} m at most, to where cars can stop"
