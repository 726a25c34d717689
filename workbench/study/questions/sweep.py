"""Plan under many settings, to show what each buys."""

import itertools
import json
import threading
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pandas as pd

from workbench.carpool.solve import Settings
from workbench.core.commuters import Commuters
from workbench.core.controls import Control, checked_number
from workbench.core.disk.files import FilePath
from workbench.core.errors import InputError
from workbench.core.optimise.progress import Progress
from workbench.core.plan import CAR_POOLS
from workbench.core.problem import prepare
from workbench.core.rules import RideRules, checked_rules
from workbench.core.travel import TravelSource
from workbench.core.words import counted
from workbench.study.finding import Finding, QuestionSummary, baseline_of, knows_modes
from workbench.study.questions import service_words as words
from workbench.study.questions.chosen_service import AXES, SERVICE, ChosenService
from workbench.study.questions.explanation import Explanation, Phrases, settings_text, whole_numbers
from workbench.study.questions.question import AskedOf, Question, TextControl
from workbench.study.questions.series import SeriesRunner
from workbench.study.questions.sweep_grid import SweepGrid

AXIS_LABELS = {
    "delta_min": "Time shift Δ (min)",
    "detour_pct": "Detour R (%)",
    "seats": "Seats K",
    "cluster_size": "Neighbourhood N",
}
USUAL_AXES: dict[str, Any] = {"delta_min": (5, 10, 15), "detour_pct": (25, 50, 75), "seats": (2, 3, 4)}
MOST_CELLS = 2000


class SweepSummary(QuestionSummary):
    """The summary of `sweep`."""

    service: str
    settings: dict[str, Any]
    """The service's settings where no list varies them, but for free text and files."""
    free_spaces: int | None
    mildest: dict[str, Any] | None
    """The row that frees `free_spaces` and asks least of commuters, if any does."""
    time_limit: float
    """Seconds for each plan."""
    stopped: bool
    """Whether some plans are missing because it was stopped."""


def sweep(
    commuters: Commuters,
    roads: TravelSource,
    rules: RideRules | None = None,
    *,
    service: str = CAR_POOLS,
    options: Mapping[str, Any] | None = None,
    delta_min: Iterable[float] | None = None,
    detour_pct: Iterable[float] | None = None,
    seats: Iterable[int] | None = None,
    cluster_size: Iterable[int | None] | None = None,
    free_spaces: int | None = None,
    method: str = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    resume: FilePath | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Finding[SweepSummary]:
    """Plan every combination of some settings, to show what each buys.

    Where the vehicles have a bound, as for car pools and the driverless fleet, a looser setting never shows more of
    them than a tighter one, unless it carries more people.

    Parameters
    ----------
    commuters, roads, rules
        As for `plan_carpools`. A setting with no list keeps its value in `rules` or `options`.
    service
        The name of the service to plan, such as "fleet" or "shuttle".
    options
        The service's own keywords, such as `{"walk_metres": 300}`.
    delta_min, detour_pct, seats
        The time shifts in minutes, the detours in percent, and the seats to try.
    cluster_size
        The neighbourhood sizes to try. None among them plans everyone together.
    free_spaces
        A goal in parking spaces. `summary.mildest` is then the row that reaches it and asks least of commuters.
    method
        As for the service's own function. "auto" is its usual one.
    resume
        A folder in which finished plans are kept, so that they are not made again.
    time_limit
        Seconds for each plan. By default 1.5, or one for every 250 commuters if that is more. On-demand rides and
        live matching must finish their day, so they have their usual limit.
    seed
        Seed of the random choices.
    scheduler
        The address of a Dask scheduler, for car pools. Its workers get positions, hours, roles and seats, but no names.
    progress
        Called with a `Progress` as each plan is finished.
    stop
        Set it to end early. As with Ctrl-C, the finished plans are kept.

    Returns
    -------
    Finding
        Its `table` has a row for each combination.

    Raises
    ------
    InputError
        If a list is empty or holds a value out of range, the lists make over 2,000 combinations, or the service does
        not have a setting that is given.
    ServiceError
        If a cluster loses a task for good.

    Examples
    --------
    >>> commuters, roads = wb.read_trips(wb.sample_files()[0]).take(range(12)), wb.StraightLine()
    >>> wb.sweep(commuters, roads, seats=[1, 4], time_limit=0.2).table["seats"].tolist()
    [1, 4]
    """
    chosen = ChosenService.of(service, checked_rules(rules), options)
    if method != "auto":
        chosen = chosen.with_settings({"method": method})
    chosen.check_scheduler(scheduler)
    given = {"delta_min": delta_min, "detour_pct": detour_pct, "seats": seats, "cluster_size": cluster_size}
    axes = {
        name: _axis(name, values, chosen) for name, values in given.items() if values is not None or chosen.has(name)
    }
    cells = list(itertools.product(*(range(len(values)) for values in axes.values())))
    if len(cells) > MOST_CELLS:
        raise InputError(f"These lists make {len(cells):,} combinations. Shorten them to at most {MOST_CELLS:,}.")
    if free_spaces is not None:
        checked_number(free_spaces, "The spaces to free", 1, 10**9, whole=True)
    problem = prepare(commuters, roads)
    run = Settings(time_limit=chosen.seconds_each(time_limit, len(problem.commuters)), seed=seed)
    grid = SweepGrid(problem, chosen, run, axes, resume)
    outcomes, stopped = SeriesRunner(scheduler, progress, stop, chosen.is_car_pools).series(
        len(cells), run.time_limit, lambda series: (grid.fill(cells, series), series.stopped)
    )
    table = pd.DataFrame([grid.values(cell) | outcomes[cell]["row"] for cell in cells if cell in outcomes])
    table = table.astype({name: "Int64" for name in ("cluster_size", "neighbourhood_cars_bound") if name in table})
    mildest = _mildest(table, free_spaces) if free_spaces and len(table) else None
    summary = SweepSummary(
        **grid.basis,
        **chosen.summary(),
        free_spaces=free_spaces,
        mildest=mildest,
        time_limit=run.time_limit,
        stopped=stopped,
    )
    return Finding("sweep", summary, table)


def _axis(name: str, values: Iterable[Any] | None, chosen: ChosenService) -> list[Any]:
    if values is None:
        return [chosen.value(name)]
    listed = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    checked = {chosen.with_settings({name: value}).value(name) for value in listed}
    if not checked:
        raise InputError(f"The list for {name} is empty. Give some values, or leave it out.")
    return sorted(checked, key=lambda value: (value is None, value))


def _mildest(table: pd.DataFrame, spaces: int) -> dict[str, Any] | None:
    """Of the settings that reach the goal with none tighter doing so, the one of fewest extra and shifted minutes."""
    enough = table[table["spaces_freed"] >= spaces]
    limits = enough[list(axes_of(table))].astype(float).fillna(float("inf")).to_numpy()
    tightest = enough[[(limits <= row).all(axis=1).sum() == 1 for row in limits]] if len(enough) else enough
    if tightest.empty:
        return None
    return dict(json.loads(tightest.loc[(tightest["extra_minutes"] + tightest["shift_minutes"]).idxmin()].to_json()))


def axes_of(table: pd.DataFrame) -> dict[str, str]:
    """The label of each setting that the sweep's service has."""
    return {name: label for name, label in AXIS_LABELS.items() if name in table}


def _usual_axes(service: str) -> dict[str, Any]:
    """Seats of the service's own, as in a shuttle, are tried at half and twice their usual number."""
    chosen = ChosenService.of(service, RideRules())
    axes = USUAL_AXES | {"cluster_size": (None,)}
    if seats := chosen.options.get("seats"):
        axes["seats"] = (seats // 2, seats, 2 * seats)
    return {name: values for name, values in axes.items() if chosen.has(name)}


def setting_text(value: Any) -> str:
    return "all" if pd.isna(value) else f"{value:g}"


def _explain(finding: Finding[SweepSummary], phrases: Phrases) -> Explanation:
    table, summary = finding.table, finding.summary
    best = table.sort_values(["cars_saved", "extra_minutes"], ascending=[False, True]).iloc[0]
    service = words.service_in(finding)
    takes = "" if service.name == CAR_POOLS else _what_it_takes(finding, best, phrases)
    lead = (
        f"Of {counted(len(table), 'setting')}, {settings_text(best)} saves most: {counted(best.cars_saved, 'car')}, "
        f"for {best.extra_minutes:z.1f} extra minutes a trip.{takes} The least saving is {table['cars_saved'].min():,}."
    )
    if best.cars_saved <= 0 and knows_modes(finding):
        lead = f"None of these settings saves a car against today: the fewest is {words.total_cars(table).min():,}."
    if mildest := summary.mildest:
        goal = f"The mildest of these settings that frees {summary.free_spaces:,} spaces is {settings_text(mildest)}"
        lead = f"{goal}: it frees {mildest['spaces_freed']:,}. {lead}"
    elif summary.free_spaces:
        most = table["spaces_freed"].max()
        lead = f"None of these settings frees {summary.free_spaces:,} spaces; the most is {most:,}. {lead}"
    if service.name != CAR_POOLS:
        lead = f"{service.title}. {lead}{words.cut_short_text(table)}"
    columns = {
        **{label: table[name].astype(float).map(setting_text).tolist() for name, label in axes_of(table).items()},
        **words.vehicle_columns(finding),
        "Spaces freed": whole_numbers(table["spaces_freed"]),
        **words.distance_columns(table, phrases),
        "Extra min": table["extra_minutes"].map("{:z.1f}".format).tolist(),
        "Shift min": table["shift_minutes"].map("{:.1f}".format).tolist(),
        **words.refusal_columns(table),
    }
    return Explanation(lead=lead, columns=columns, note=_note(finding))


def _what_it_takes(finding: Finding[SweepSummary], row: pd.Series, phrases: Phrases) -> str:
    rows = finding.table.loc[[row.name]]
    driven, before = words.total_metres(rows).item(), baseline_of(finding).lower()
    return (
        f" That takes {words.fleet_text(finding, row)}, and {phrases.distance(driven)} "
        f"({phrases.change(row.today_metres, driven)} on {before}).{words.running_text(rows)}"
    )


def _note(finding: Finding[SweepSummary]) -> str:
    table, service = finding.table, words.service_in(finding)
    note = f"Each plan had up to {finding.summary.time_limit:g} s."
    if service.name != CAR_POOLS and table["cars_bound"].isna().all():
        return f"{note} The number of vehicles is not proved to be the least, so a looser setting can show more."
    note += f" The gap is the most {service.words.vehicle.lower()}s that a longer search could still save"
    if table["neighbourhood_cars_bound"].notna().any():
        return f"{note}; * marks one that holds within those neighbourhoods only."
    return f"{note}."


QUESTION = Question(
    kind="sweep",
    title="Trade-offs",
    prompt="What does each setting buy?",
    heading="What the settings buy",
    asked_of=AskedOf.COMMUTERS,
    function=sweep,
    controls=(
        SERVICE,
        TextControl(
            "delta_min", "Time shifts to try (minutes)", "Time shifts Δ in minutes, such as 5,10,15", flag="--delta"
        ),
        TextControl(
            "detour_pct", "Detours to try (% longer)", "Detours R in percent, such as 25,50,75", flag="--detour"
        ),
        TextControl("seats", "Seats to try", "Seats K, such as 2,3,4"),
        TextControl("cluster_size", "Neighbourhood sizes to try (homes)", "Neighbourhood sizes N, such as 100,400,all"),
        Control(
            "free_spaces",
            "Parking spaces that you must free",
            "Name the mildest setting that frees this many spaces",
            int,
            unset="no goal",
        ),
    ),
    usual=_usual_axes,
    not_for=lambda service: set(AXES) - set(_usual_axes(service)),
    explain=_explain,
    prints_table=True,
    varies_rules=True,
)
