"""Plan each day of a dated file, and share the driving."""

import threading
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from workbench.carpool.assemble import routes_in, whole_area, with_routes
from workbench.carpool.edits.turns import Turns
from workbench.carpool.solve import Settings, solve
from workbench.core.baseline import is_planned, others_by_mode
from workbench.core.commuters import Commuters
from workbench.core.controls import Control
from workbench.core.errors import InputError
from workbench.core.optimise.progress import Progress
from workbench.core.plan import CAR_POOLS, Plan
from workbench.core.problem import Problem, check_inputs, prepare
from workbench.core.rules import RideRules, checked_rules
from workbench.core.travel import TravelSource
from workbench.core.words import counted
from workbench.study.finding import Finding, QuestionSummary, basis, knows_modes
from workbench.study.questions import service_words as words
from workbench.study.questions.chosen_service import SERVICE, ChosenService
from workbench.study.questions.explanation import Explanation, Phrases, whole_numbers
from workbench.study.questions.question import AskedOf, Question
from workbench.study.questions.series import Series, SeriesRunner, for_workers, plan_row

ROUNDS = 4


class WeekSummary(QuestionSummary):
    """The summary of `plan_week`."""

    service: str
    settings: dict[str, Any]
    """The service's settings, but for free text and files."""
    car_days: int
    commuter_days: int
    metres: int
    solo_metres: int
    car_days_today: int
    """`cars_today` is that of the busiest day."""
    today_metres: int
    days_without_cars: list[str]
    """The days that have no plan, because nobody comes by car."""
    always_driving: int
    """The people who drive on every day that they come."""
    always_driving_unshared: int
    metres_unshared: int
    """This and the last are what they would be without taking turns."""
    stopped: bool
    """Whether some plans are missing because it was stopped."""


def plan_week(
    days: Mapping[str, Commuters],
    roads: TravelSource,
    rules: RideRules | None = None,
    *,
    service: str = CAR_POOLS,
    options: Mapping[str, Any] | None = None,
    share_driving: bool = True,
    cluster_size: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    scheduler: str | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Finding[WeekSummary]:
    """Plan each day of a dated file, and total them.

    Parameters
    ----------
    days
        The commuters of each day, as `read_days` returns them. People are recognised across days by their ids.
    roads, rules
        As for `plan_carpools`.
    service
        The name of the service to plan, such as "fleet" or "shuttle".
    options
        The service's own keywords, such as `{"walk_metres": 300}`.
    share_driving
        Let each day's car pools take turns at the wheel where they can. That adds no car, but may add distance.
    cluster_size
        The most homes in a neighbourhood. None plans everyone together.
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
        Its `table` has a row a day, `plans` the plan of each day, and `people` each person's days at the wheel.
        For other services than car pools, it also has their days with a trip that is not served.

    Raises
    ------
    InputError
        If there are no days, the roads do not cover someone, or the service does not have a setting that is given.
    ServiceError
        If a cluster loses a task for good.

    Examples
    --------
    >>> commuters, roads = wb.read_trips(wb.sample_files()[0]).take(range(12)), wb.StraightLine()
    >>> wb.plan_week({"Monday": commuters, "Friday": commuters}, roads, time_limit=0.2).summary.commuter_days
    24
    """
    rules = checked_rules(rules)
    chosen = ChosenService.of(service, rules, options)
    if cluster_size is not None:
        chosen = chosen.with_settings({"cluster_size": cluster_size})
    chosen.check_scheduler(scheduler)
    if not isinstance(days, Mapping) or not days:
        raise InputError("plan_week takes the days that read_days() returns: a mapping from each day to its commuters.")
    for commuters in days.values():
        check_inputs(commuters, roads)
    by_car = {day: commuters for day, commuters in days.items() if is_planned(commuters).any()}
    # If there is no such day, `prepare` says what to do.
    problems = {day: prepare(commuters, roads) for day, commuters in (by_car or days).items()}
    seconds = chosen.seconds_each(time_limit, max(len(problem.commuters) for problem in problems.values()))
    names, run = list(problems), Settings(time_limit=seconds, seed=seed)

    def work(series: Series) -> Finding[WeekSummary]:
        solved = _plan_days(series, chosen, run, list(problems.values()))
        unshared = [plan for _, plan in solved]
        plans = _with_turns(unshared) if share_driving and chosen.is_car_pools else unshared
        rows = [
            {"day": str(names[number]), **plan_row(plan), "left_out": plan.summary.left_out}
            for (number, _), plan in zip(solved, plans, strict=True)
        ]
        duty = _duty if chosen.is_car_pools else _days_served
        people = duty(plans)
        totals = {
            "commuters": len(people),
            "left_out": len({row.row for commuters in days.values() for row in commuters.left_out}),
            "car_days": sum(plan.summary.cars for plan in plans),
            "commuter_days": sum(plan.summary.commuters for plan in plans),
            "metres": sum(plan.summary.metres for plan in plans),
            "solo_metres": sum(plan.summary.solo_metres for plan in plans),
            "cars_today": max((plan.summary.cars_today for plan in plans), default=0),
            "car_days_today": sum(plan.summary.cars_today for plan in plans),
            "today_metres": sum(plan.summary.today_metres for plan in plans),
            "other_modes": never_planned(list(days.values())),
            "days_without_cars": [str(day) for day in days if day not in problems],
            "always_driving": _always_driving(people),
            "always_driving_unshared": _always_driving(duty(unshared)),
            "metres_unshared": sum(plan.summary.metres for plan in unshared),
        }
        summary = WeekSummary(**basis(problems[names[0]], rules) | totals, **chosen.summary(), stopped=series.stopped)
        return Finding("week", summary, pd.DataFrame(rows), people, plans=tuple(plans))

    return SeriesRunner(scheduler, progress, stop, chosen.is_car_pools).series(len(names), seconds, work)


def never_planned(days: list[Commuters]) -> dict[str, int] | None:
    """Count those who are planned for on no day, by their mode on their first."""
    if not all(day.has_modes for day in days):
        return None
    table = pd.concat([day.table for day in days]).sort_values("planned", ascending=False, kind="stable")
    return others_by_mode(Commuters(table.drop_duplicates("id")))


def _plan_days(series: Series, chosen: ChosenService, run: Settings, problems: list[Problem]) -> list[tuple[int, Plan]]:
    """Return each day that was finished, with its number. `run` has the time limit and the seed."""
    if not chosen.is_car_pools:
        return sorted(series.each(_plan_service_day, (chosen, run), problems))
    shared, tasks = (chosen.rules, replace(run, **chosen.options)), [for_workers(problem) for problem in problems]
    solved = sorted(series.each(_plan_day, shared, tasks))
    return [(number, _for_these_people(plan, problems[number])) for number, plan in solved]


def _plan_service_day(
    shared: tuple[ChosenService, Settings], problem: Problem, stops: Sequence[threading.Event]
) -> Plan:
    chosen, run = shared
    return chosen.plan(problem.everyone, problem.source, run.time_limit, run.seed, stops)


def _plan_day(shared: tuple[RideRules, Settings], problem: Problem, stops: Sequence[threading.Event]) -> Any:
    return solve(problem, *shared, stops=stops)


def _for_these_people(plan: Plan, problem: Problem) -> Plan:
    """Put back the names and streets that the workers were not given."""
    return with_routes(replace(plan, problem=problem), routes_in(plan, plan.problem.commuters))


def _drivers(plan: Plan) -> set[str]:
    return set(plan.stops["driver"])


def _with_turns(plans: list[Plan]) -> list[Plan]:
    """Lower the sum of squares of days driven, one day at a time, each as far as its groups allow."""
    areas = [whole_area(plan.problem, plan.rules) for plan in plans]
    routes = [routes_in(plan, plan.problem.commuters) for plan in plans]
    turns, drivers = list(map(Turns, areas, routes)), list(map(_drivers, plans))
    for _ in range(ROUNDS):
        for day, plan in enumerate(plans):
            duty = Counter(driver for other, driving in enumerate(drivers) if other != day for driver in driving)
            ids = plan.problem.commuters.ids
            routes[day] = turns[day].routes_for(np.array([duty[person] for person in ids], np.float64))
            drivers[day] = {ids[areas[day].driver(route)] for route in routes[day]}
    return list(map(with_routes, plans, routes))


def _duty(plans: list[Plan]) -> pd.DataFrame:
    if not plans:
        return pd.DataFrame(columns=["commuter", "name", "days", "days_driving"])
    rides = pd.concat([plan.rides.query("direction == 'inbound'") for plan in plans])
    rides["drives"] = rides["commuter"] == rides["driver"]
    columns = {"name": ("name", "first"), "days": ("car", "size"), "days_driving": ("drives", "sum")}
    return rides.groupby("commuter", as_index=False, sort=False).agg(**columns)


def _days_served(plans: list[Plan]) -> pd.DataFrame:
    """Everyone planned for has a row, whether or not the service ever carries them."""
    if not plans:
        return _duty(plans).assign(days_unserved=[])
    days = []
    for plan in plans:
        people = plan.problem.commuters.table[["id", "name"]].rename(columns={"id": "commuter"})
        ids = people["commuter"]
        days.append(
            people.assign(
                days=1, days_driving=ids.isin(_drivers(plan)), days_unserved=ids.isin(plan.unserved["commuter"])
            )
        )
    totals = {"name": "first", "days": "sum", "days_driving": "sum", "days_unserved": "sum"}
    return pd.concat(days).groupby("commuter", as_index=False, sort=False).agg(totals)


def _always_driving(people: pd.DataFrame) -> int:
    return int((people["days"] == people["days_driving"]).sum())


def _explain(finding: Finding[WeekSummary], phrases: Phrases) -> Explanation:
    summary, table = finding.summary, finding.table
    service, driven = words.service_in(finding), phrases.distance(words.total_metres(table).sum())
    commutes = f"Over {counted(len(table), 'day')}, {summary.commuter_days:,} commutes take"
    if service.name == CAR_POOLS:
        before = phrases.distance(summary.solo_metres)
        if knows_modes(finding):
            before = f"today's {summary.car_days_today:,} cars and {phrases.distance(summary.today_metres)}"
        lead = (
            f"{commutes} {summary.car_days:,} cars, and {driven} instead of {before}. "
            f"{counted(summary.always_driving, 'person drives', 'people drive')} on every day that they come."
        )
    else:
        busiest = table.loc[table["cars"].idxmax()]
        lead = (
            f"{service.title}. {commutes} {driven} instead of {phrases.distance(summary.today_metres)}. "
            f"The day that needs most vehicles is {busiest['day']}: {words.fleet_text(finding, busiest)}, in place of "
            f"{counted(int(busiest['cars_today']), 'car')}.{words.running_text(table)}{words.cut_short_text(table)}"
        )
    if summary.get("days_without_cars"):
        lead += f" Nobody comes by car on {', '.join(summary.days_without_cars)}."
    if (summary.always_driving, summary.metres) != (summary.always_driving_unshared, summary.metres_unshared):
        lead += (
            f" Without taking turns that would be {summary.always_driving_unshared:,}; turns add no car, and change "
            f"the distance by {phrases.change(summary.metres_unshared, summary.metres)}."
        )
    columns = {
        "Day": table["day"].tolist(),
        "Commuters": whole_numbers(table["commuters"]),
        **({"Cars today": whole_numbers(table["cars_today"])} if knows_modes(finding) else {}),
        **words.vehicle_columns(finding),
        "Parking spaces": whole_numbers(table["spaces"]),
        **words.distance_columns(table, phrases),
        **({"Rows left out": whole_numbers(table["left_out"])} if table["left_out"].any() else {}),
        **words.refusal_columns(table),
    }
    return Explanation(lead=lead, columns=columns)


QUESTION = Question(
    kind="week",
    title="The week",
    prompt="What does every day of the file add up to?",
    heading="The week",
    asked_of=AskedOf.DAYS,
    function=plan_week,
    controls=(
        SERVICE,
        Control("share_driving", "Take turns at the wheel", "Take turns at the wheel where that adds no car", bool),
    ),
    not_for=lambda service: () if service == CAR_POOLS else ("share_driving",),
    explain=_explain,
    prints_table=True,
)
