"""Progress and results in a terminal."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rich.cells import cell_len
from rich.console import Console
from rich.table import Column, Table

from workbench.core.optimise.progress import Progress
from workbench.core.peoples_rules import rules_not_kept
from workbench.core.plan import Plan
from workbench.core.words import counted
from workbench.services.registry import service_of, title_of
from workbench.study.factors import Factors
from workbench.study.finding import Finding
from workbench.study.questions.registry import QUESTIONS
from workbench.study.questions.sweep import AXIS_LABELS
from workbench.trips.how.answers import NAMED, AnswerRead
from workbench.trips.judging.account import MOST_LISTED, ColumnUse, is_account
from workbench.views.exports.results_folder import Changes
from workbench.views.reports.comparison import broken_promises, comparison_columns, sizes_tried
from workbench.views.reports.findings import assumed, explanation_of, section_of
from workbench.views.text import pool_car_words, ranking_words, wording
from workbench.views.text.accounts import account_of
from workbench.views.text.headlines import under_headline

LOG_EVERY_SECONDS = 2
WIDEST_HEADER = 40
SHORT_HEADERS = dict(zip(AXIS_LABELS.values(), "ΔRKN", strict=True)) | {
    "Gap (vehicles)": "Gap",
    "Empty running": "Empty",
    "Private cars": "Private",
    "Parking spaces": "Spaces",
    "Vehicles and cars": "Vehicles",
    "Peak parking": "Spaces",
    "Distance a day": "Distance",
    "CO₂ a day*": "CO₂*",
    "Cost a day*": "Cost*",
    "Extra min a trip": "+min",
    "Extra min, worst ride": "Worst +min",
    "Rides breaking promises": "Promises broken",
    "Trips served": "Served",
    "Ride home guaranteed": "Home?",
}


def say(text: object, *, error: bool = False) -> None:
    Console(markup=False, highlight=False, emoji=False, soft_wrap=True, stderr=error).print(text)


@contextmanager
def showing_progress(counting: str = "vehicles") -> Iterator[Callable[[Progress], None]]:
    """Keep one line up to date in a terminal; in a log, add a line now and then."""
    console, logged = Console(stderr=True), -math.inf
    with console.status("Reading the trips and working out travel times") as status:

        def show(progress: Progress) -> None:
            nonlocal logged
            line = progress.stage
            if progress.cars is not None:
                bound = f", at least {progress.cars_bound:,} needed" if progress.cars_bound else ""
                clock = f"{progress.elapsed_seconds:.0f} s of {progress.time_limit:g}"
                line += f": {progress.cars:,} {counting}{bound} ({clock})"
            if console.is_terminal:
                status.update(f"{line}. Ctrl-C keeps the best plan.")
            elif not logged <= progress.elapsed_seconds < logged + LOG_EVERY_SECONDS:  # the next plan starts from 0
                logged = progress.elapsed_seconds
                say(line, error=True)

        yield show


def print_account(name: str, account: Sequence[ColumnUse]) -> None:
    """Say what became of each column, before a long solve rests on it."""
    say(f"Columns of {name}")
    width = min(max(cell_len(use.header) for use in account), WIDEST_HEADER)
    for use in account:
        how = f", judged by its content ({' | '.join(use.samples)})" if use.basis == "content" else ""
        why = f": {use.remark}" if use.remark else f". CHECK: {use.warning}" if use.warning else ""
        say(f"  {use.header}{' ' * (width - cell_len(use.header))}  {use.used_as}{how}{why}")
    say("")


def print_answers(answers: Sequence[AnswerRead]) -> None:
    """Say how each distinct answer about modes of travel was read."""
    if not answers:
        return
    say("How people travel today, as it was read")
    shown = answers[:MOST_LISTED]
    width = min(max(cell_len(each.answer) for each in shown), WIDEST_HEADER)
    for each in shown:
        remark = " (your choice)" if each.chosen else ""
        if each.is_unknown and not each.chosen:
            remark = f'. CHECK: say what it means, with --mode "{each.answer}=MODE"'
        say(f"  {each.times:>6,}  {each.answer}{' ' * (width - cell_len(each.answer))}  {each.reading}{remark}")
    if len(answers) > len(shown):
        say(f"  ... and {len(answers) - len(shown):,} rarer answers.")
    say(f'To change a reading, add --mode "ANSWER=MODE". The modes are: {", ".join(NAMED)}.\n')


def print_plan(plan: Plan, units: str, factors: Factors, changes: Changes) -> None:
    account = account_of(plan, units)
    say("\n".join([plan.problem.commuters.source, account.headline, *under_headline(plan, factors), ""]))
    has_modes = plan.problem.commuters.has_modes
    table = Table("", "Today" if has_modes else "Alone", service_of(plan).words.planned, "Change", box=None)
    for column in table.columns[1:]:
        column.justify = "right"
    for figure in wording.cards(plan, units, factors=factors):
        label = f"{figure.label} (estimate, {figure.source})" if figure.source else figure.label
        if has_modes and figure.baseline != "Today":
            label += f" (against {figure.baseline.lower()})"
        table.add_row(label, figure.before, figure.planned, figure.change)
    say(table)
    for label, value in account.figures:
        say(f" {label}: {value}")
    say(f"\n{account.proof} ({plan.solve_seconds:.1f} s)")
    notes = [note for note in plan.problem.commuters.notes if not is_account(note)]  # `print_account` came first
    for line in (*account.cautions, *wording.unserved_names(plan), *notes):
        say(line)
    say(
        f"Travel times: {plan.summary.travel_times}"
        + ("." if plan.summary.estimate else f"; {wording.snapping(plan)}.")
    )
    print_changes(changes)


def print_finding(finding: Finding, units: str, changes: Changes) -> None:
    if finding.kind in QUESTIONS and QUESTIONS[finding.kind].prints_table and len(finding.table):
        _print_columns(dict(explanation_of(finding, units).columns))
    if finding.kind == "compare":
        _print_comparison(finding, units)
    say(f"{section_of(finding, units).lead}\n{assumed(finding)}")
    print_changes(changes)


def _print_comparison(finding: Finding, units: str) -> None:
    """Print the totals and then the rides, because one table would not fit 80 columns."""
    columns = list(comparison_columns(finding, units).items())
    rides = [header for header, _ in columns].index("Extra min a trip")
    _print_columns(dict(columns[:rides]))
    say("* Estimates; the report has the factors.\n")
    _print_columns(dict([columns[0], *columns[rides:]]))
    for service, sentence in (*sizes_tried(finding).items(), *broken_promises(finding).items()):
        say(f"{title_of(service)}: {sentence}")
    for row in finding.table[finding.table["note"].fillna("") != ""].itertuples():
        say(f"{title_of(row.service)}: {'no plan. ' if row.status == 'failed' else ''}{row.note}")
    for plan in finding.plans:
        for caution in rules_not_kept(plan.problem.commuters.table, service_of(plan).peoples_rules, "It does"):
            say(f"{title_of(plan.service)}: {caution}")
    say("\n".join(["", *ranking_words.verdicts(finding, units), ""]))


def print_pool_cars(finding: Finding, units: str, changes: Changes) -> None:
    say(f"{finding.summary.source}\n{pool_car_words.headline(finding)}\n")
    for label, figure, remark in pool_car_words.cards(finding, units):
        say(f" {label}: {figure} ({remark})" if remark else f" {label}: {figure}")
    columns, verdict = pool_car_words.comparison(finding)
    if columns:
        say("")
        _print_columns(columns)
        say(verdict)
    say(f"\n{pool_car_words.proof(finding)} ({finding.summary.solve_seconds:.1f} s)")
    for line in (*pool_car_words.cautions(finding, units), pool_car_words.assumed(finding)):
        say(line)
    print_changes(changes)


def _print_columns(columns: dict[str, Any]) -> None:
    headers = (SHORT_HEADERS.get(header, header) for header in columns)
    table = Table(*(Column(header, justify="right") for header in headers), box=None, padding=(0, 1, 0, 0))
    for row in zip(*columns.values(), strict=True):
        table.add_row(*row)
    say(table)


def print_changes(changes: Changes) -> None:
    say(f"Wrote {_listing(changes.written)} to {changes.folder}")
    if changes.replaced:
        say(f"Replaced the earlier {_listing(changes.replaced)}")
    if changes.removed:
        say(f"Removed the earlier {_listing(changes.removed)}")
    for name, aside in changes.set_aside.items():
        say(f"{name} may hold your changes, so it is kept as {aside}")
    for name, aside in changes.succeeded.items():
        say(f"The earlier {name}, which this run read, is kept as {aside}")
    if changes.left:
        say(f"Left from an earlier run, as an input or because it may hold your changes: {', '.join(changes.left)}")


def _listing(names: list[str]) -> str:
    """Count the files of a sub-folder rather than name them."""
    inner = Counter(name.partition("/")[0] for name in names if "/" in name)
    folders = [f"{folder}/ ({counted(count, 'file')})" for folder, count in inner.items()]
    return ", ".join([*(name for name in names if "/" not in name), *folders])
