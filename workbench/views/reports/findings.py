"""Any finding as a section of a report, and what it rests on."""

from functools import partial

from workbench.core.words import counted
from workbench.services.pool_cars.options import KINDS as POOL_CAR_KINDS
from workbench.services.pool_cars.options import MODE_TITLES
from workbench.study.crews.scheme import CREWS
from workbench.study.finding import Finding, QuestionSummary, knows_modes
from workbench.study.questions.explanation import Explanation, Phrases, settings_text
from workbench.study.questions.question import Question
from workbench.study.questions.registry import QUESTIONS
from workbench.study.questions.service_words import own_settings_text
from workbench.study.today.figures import TODAY
from workbench.views.charts.finding_charts import CHARTS, bar_chart
from workbench.views.pages import Section, render, table_html
from workbench.views.reports.comparison import comparison
from workbench.views.reports.crews import crews_section
from workbench.views.reports.pool_cars import pool_cars
from workbench.views.reports.today import today_section
from workbench.views.text import crew_words, pool_car_words, today_words, wording
from workbench.views.text.headlines import left_as_they_are, starting_point

POOL_CAR_HEADINGS = {kind: MODE_TITLES[mode] for mode, kind in POOL_CAR_KINDS.items()}


def section_of(finding: Finding, units: str) -> Section:
    if is_of_pool_cars(finding):
        return Section(POOL_CAR_HEADINGS[finding.kind], *pool_cars(finding, units))
    if finding.kind == CREWS:
        return crews_section(finding, units)
    if finding.kind == TODAY:
        return today_section(finding, units)
    if finding.kind == "compare":
        return Section("The services side by side", *comparison(finding, units))
    heading = QUESTIONS[finding.kind].heading
    if finding.table.empty:
        return Section(title=heading, lead="This was stopped before any plan was finished.", html="")
    explanation = explanation_of(finding, units)
    lead = explanation.lead
    if finding.summary.get("stopped"):
        lead += " This was stopped early, so some plans are missing."
    html = CHARTS[finding.kind](finding) if finding.kind in CHARTS else ""
    if explanation.bars:
        html += bar_chart(explanation.bars)
    if explanation.columns:
        html += table_html(explanation.columns)
    if explanation.note:
        html += render("note.html", text=explanation.note)
    return Section(title=heading, lead=lead, html=html)


def explanation_of(finding: Finding, units: str) -> Explanation:
    """Put the answer to a question into words."""
    phrases = Phrases(
        distance=partial(wording.distance, units=units),
        mass=wording.mass,
        money=wording.money,
        change=wording.change,
        factor_assumptions=partial(wording.factor_assumptions, units),
    )
    return QUESTIONS[finding.kind].explain(finding, phrases)


def is_of_pool_cars(finding: Finding) -> bool:
    return finding.kind in POOL_CAR_HEADINGS


def _starting_point(finding: Finding) -> str:
    summary = finding.summary
    if finding.kind == "week" and knows_modes(finding):  # its lead has the cars of all days
        return f"{left_as_they_are(summary.other_modes)} ".lstrip()
    return f"{starting_point(summary.commuters, summary.cars_today, summary.other_modes)} "


def assumed(finding: Finding) -> str:
    """What a finding that stands alone rests on."""
    if is_of_pool_cars(finding):
        return pool_car_words.assumed(finding)
    if finding.kind == CREWS:
        return crew_words.assumed(finding)
    if finding.kind == TODAY:
        return today_words.assumed(finding.summary)
    summary: QuestionSummary = finding.summary
    question = QUESTIONS.get(finding.kind, Question)  # a comparison has the class's defaults
    rules = "" if question.varies_rules else f"Rules: {settings_text(summary.get('settings', summary.rules))}. "
    rules += own_settings_text(finding)
    start = _starting_point(finding)
    return (
        f"{counted(summary.commuters, 'commuter')} from {summary.source}; {counted(summary.left_out, 'row')} left out. "
        f"{start}{question.who_takes_part} {rules}Travel times: {summary.travel_times}."
    )
