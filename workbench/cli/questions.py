"""A command for each question, made from what the question says of itself."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Context, Option

from workbench.carpool.solve import Settings, plan_carpools
from workbench.cli.flags import Flag, Flags, flag_for, group_of, with_option_groups
from workbench.cli.inputs import Inputs
from workbench.cli.options import (
    RULES,
    RUN,
    ClusterSize,
    FactorFlags,
    Method,
    RuleFlags,
    RunOptions,
    check_run,
    results_folder,
)
from workbench.cli.terminal import print_finding, say, showing_progress
from workbench.core.controls import Control, with_defaults
from workbench.core.errors import InputError
from workbench.core.plan import CAR_POOLS, Plan
from workbench.core.problem import prepare
from workbench.core.rules import RULE_CONTROLS, RideRules
from workbench.study.files.plan_file import read_plan
from workbench.study.files.storage import open_study
from workbench.study.finding import Finding
from workbench.study.questions.chosen_service import ChosenService
from workbench.study.questions.question import AskedOf, Question, TextControl, as_typed
from workbench.study.questions.registry import QUESTIONS
from workbench.views.exports.outputs import add_finding, add_plan, finding_files, plan_files
from workbench.views.exports.results_folder import ResultsFolder
from workbench.views.exports.results_record import SWEEP_PLANS

SOLVER_FLAGS: list[Flag] = [("cluster_size", ClusterSize, None), ("method", Method, "auto")]
TIME_LIMIT = Control("time_limit", "Time limit", "Seconds for the search", panel=RUN)
_RULE_NAMES = {"cluster_size", *(rule.name for rule in RULE_CONTROLS)}
OwnSettings = Annotated[
    list[str] | None,
    Option("--set", help="A setting of the service's own, such as walk_metres=300. Repeatable.", metavar="NAME=VALUE"),
]
SavedPlan = Annotated[Path, Option(help="The plan.json of these trips and roads; or a study, which holds its own.")]


def command_for(question: Question) -> Callable[..., None]:
    command = _COMMAND_MAKERS[question.asked_of](question)
    command.__annotations__["own"] = group_of(_flags(question))
    return with_option_groups(command)


def _of_commuters(question: Question) -> Callable[..., None]:
    by_day = question.asked_of is AskedOf.DAYS

    def command(context: Context, inputs: Inputs, rules: Any, run: RunOptions, solver: Any, own: Any) -> None:
        if by_day and inputs.reading.day:
            name = QUESTIONS.listings[question.kind].command
            raise InputError(f"{name} plans every day of the file. Leave out --day, or use the plan command.")
        offered = dict(vars(solver))
        if question.takes("service"):
            typed = {name: value for name, value in rules.items() if _was_typed(context, name)}
            chosen = _chosen_service(own.service, typed, offered)
            chosen.check_scheduler(run.scheduler)
            ride_rules, offered = chosen.rules, {"options": chosen.options}
        else:
            ride_rules = RideRules(**rules)
            Settings(**offered)  # refuses bad ones before any file is read
        check_run(run)
        arguments, files = _arguments(question, own), finding_files(question.kind)
        results = results_folder(run.out, [*files, SWEEP_PLANS] if question.takes("resume") else files)
        with showing_progress() as progress:
            data = inputs.days_and_roads(results) if by_day else inputs.commuters_and_roads(results)
            offered |= {**run.series(), "resume": results.path / SWEEP_PLANS, "progress": progress}
            finding = question.ask((*data, ride_rules), arguments, **offered)
        add_finding(results, finding, units=run.units)
        for number, plan in enumerate(finding.plans if by_day else (), start=1):
            add_plan(results, plan, f"day-{number}", units=run.units)
        _finish(question, finding, run.units, results)

    # A question's own control takes the place of the usual flag of that name.
    names = {control.name for control in question.controls}
    solver_flags = [flag for flag in SOLVER_FLAGS if question.takes(flag[0]) and flag[0] not in names]
    if question.takes("service"):
        solver_flags.append(("own_settings", OwnSettings, None))
    command.__annotations__ |= {
        "rules": Annotated[dict, Flags([rule for rule in RULE_CONTROLS if rule.name not in names], RULES)],
        "solver": group_of(solver_flags),
    }
    return command


def _was_typed(context: Context, name: str) -> bool:
    """A shuttle's usual seats are not a car's, so `--seats 4` counts although it is the flag's default."""
    source = context.get_parameter_source(name)
    return source is not None and source.name != "DEFAULT"


def _chosen_service(name: str, typed_rules: dict[str, Any], solver: dict[str, Any]) -> ChosenService:
    """Refuse a bad setting, or one that the service does not have, before any file is read."""
    usual = ChosenService.of(name, RideRules())
    changed = {flag: solver[flag] for flag, _, default in SOLVER_FLAGS if solver.get(flag, default) != default}
    return usual.with_settings(typed_rules | changed | usual.read_options(solver["own_settings"] or ()))


def _of_a_new_plan(question: Question) -> Callable[..., None]:
    def command(
        *,
        inputs: Inputs,
        rules: RuleFlags,
        run: RunOptions,
        factors: FactorFlags,
        cluster_size: ClusterSize = None,
        own: Any,
    ) -> None:
        Settings(cluster_size=cluster_size)  # refuses a bad one before any file is read
        check_run(run)
        arguments = _arguments(question, own)
        results = results_folder(run.out, [*finding_files(question.kind), *plan_files()])
        with showing_progress() as progress:
            commuters, roads = inputs.commuters_and_roads(results)
            running = {name: value for name, value in run.series().items() if value is not None}
            plan = plan_carpools(commuters, roads, rules, cluster_size=cluster_size, progress=progress, **running)
            finding = question.ask([plan], arguments, factors=factors, progress=progress, **run.series())
        add_finding(results, finding, plan=plan, factors=factors, units=run.units)
        _finish(question, finding, run.units, results)

    return command


def _of_a_saved_plan(question: Question) -> Callable[..., None]:
    def command(
        *,
        inputs: Inputs,
        plan: SavedPlan = Path("out/plan.json"),
        own: Any,
        run: Any,
        out: Annotated[Path, Option(help="Folder for the results.", rich_help_panel=RUN)] = Path("out", question.kind),
    ) -> None:
        arguments, results = _arguments(question, own), results_folder(out, finding_files(question.kind))
        with showing_progress() as progress:
            finding = question.ask([_saved_plan(plan, inputs, results)], arguments, progress=progress, **vars(run))
        add_finding(results, finding, units="km")
        _finish(question, finding, "km", results)

    command.__annotations__["run"] = group_of(
        [flag_for(each) for each in with_defaults([TIME_LIMIT], question.function)]
    )
    return command


_COMMAND_MAKERS = {
    AskedOf.COMMUTERS: _of_commuters,
    AskedOf.DAYS: _of_commuters,
    AskedOf.CAR_POOLS: _of_a_new_plan,
    AskedOf.ANY_PLAN: _of_a_new_plan,
    AskedOf.SAVED_CAR_POOLS: _of_a_saved_plan,
}


def _flags(question: Question) -> list[Flag]:
    controls = with_defaults(question.controls, question.function)
    return [_text_flag(each) if isinstance(each, TextControl) else flag_for(each) for each in controls]


def _text_flag(control: TextControl) -> Flag:
    names = [control.flag] if control.flag else []
    panel = RULES if control.name in _RULE_NAMES else control.panel or None
    option = Option(*names, help=control.help or f"{control.hint}.", metavar=control.metavar, rich_help_panel=panel)
    kind: Any = list[str] if control.repeatable else str
    return control.name, Annotated[kind | None, option], as_typed(control.default, ",") or None


def _arguments(question: Question, own: Any) -> dict[str, Any]:
    entered = {name: ";".join(value) if isinstance(value, list) else value for name, value in vars(own).items()}
    return question.arguments(entered)


def _saved_plan(path: Path, inputs: Inputs, results: ResultsFolder) -> Plan:
    """Planning again could give other cars than those that people were told."""
    if path.suffix != ".study":
        return read_plan(path, prepare(*inputs.commuters_and_roads(results)))
    if not (plans := [plan for plan in open_study(path).plans if plan.service == CAR_POOLS]):
        raise InputError(f"{path} holds no plan of car pools. Solve one, and save the study again.")
    return plans[-1]


def _finish(question: Question, finding: Finding, units: str, results: ResultsFolder) -> None:
    if question.notices:
        for line in question.notices(finding):
            say(line)
    print_finding(finding, units, results.publish())
