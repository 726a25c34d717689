"""The report: one HTML file that works offline and can be shared."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from workbench.core.files import FilePath, write_text
from workbench.core.plan import Plan
from workbench.study.factors import DEFAULT_FACTORS, Factors
from workbench.study.finding import Finding
from workbench.study.impacts import cars_on_the_road, parked_through_the_day, parking_by_site
from workbench.study.questions.impacts import impacts
from workbench.views import charts, wording
from workbench.views.cards import cards_html
from workbench.views.finding_charts import parking_day_chart
from workbench.views.findings import assumed, section_of
from workbench.views.overview import FEWEST_PEOPLE
from workbench.views.pages import Section, render
from workbench.views.route_map import route_map

MOST_SITES = 8


@dataclass(frozen=True)
class Subject:
    """What every section is written from."""

    plan: Plan
    units: str
    factors: Factors


def write_report(
    plan: Plan | Finding,
    path: FilePath,
    *,
    units: str = "km",
    factors: Factors = DEFAULT_FACTORS,
    findings: Sequence[Finding] = (),
) -> Path:
    """Write a report that can be shared: it holds no names, ids, addresses or home positions.

    It is of one finding, or of a plan with a section for each of `findings`.
    """
    if isinstance(plan, Finding):
        return write_text(path, _finding_html(plan, units))
    return write_text(path, report_html(plan, units=units, factors=factors, findings=findings))


def _finding_html(finding: Finding, units: str) -> str:
    section, summary = section_of(finding, units), finding.summary
    cautions = [wording.ESTIMATE] * summary.estimate + [wording.left_out(summary.left_out)] * bool(summary.left_out)
    return render(
        "finding.html",
        summary=summary,
        headline=section.title,
        section=section,
        assumed=assumed(finding),
        cautions=cautions,
    )


def report_html(
    plan: Plan, *, units: str = "km", factors: Factors = DEFAULT_FACTORS, findings: Sequence[Finding] = ()
) -> str:
    subject = Subject(plan, units, factors)
    *sections, assumptions = (section for write in SECTIONS if (section := write(subject)))
    for finding in (finding for finding in findings if finding.kind != "impacts"):  # every report has those
        section = section_of(finding, units)
        sections.append(replace(section, html=section.html + render("note.html", text=assumed(finding))))
    return render(
        "report.html",
        plan=plan,
        headline=wording.headline(plan),
        cards=cards_html(plan, units, factors=factors),
        proof=wording.proof(plan),
        cautions=wording.cautions(plan),
        sections=[*sections, assumptions],
    )


def _occupancy(subject: Subject) -> Section:
    plan = subject.plan
    shared = plan.rides.duplicated(["car", "direction"], keep=False)
    lead = (
        f"A car carries {plan.summary.commuters / plan.summary.cars:.1f} people on average, and {shared.mean():.0%} "
        "of trips are shared. The same people drive both ways, so every passenger has a ride home."
    )
    return Section("How full the cars are", lead, charts.occupancy_chart(plan))


def _parking(subject: Subject) -> Section:
    sites = parking_by_site(subject.plan)
    shown = _shareable(sites)
    spaces = wording.counted(sites["spaces_planned"].sum(), "space")
    lead = f"The plan needs {spaces}, against {sites['spaces_alone'].sum():,} if everyone drives alone."
    if (sites["people"] < FEWEST_PEOPLE).any():
        lead += " Sites with fewer than five people are counted, but never shown on their own."
    largest = sites[sites["people"] >= FEWEST_PEOPLE].head(3)["name"]
    days = {" ".join(name.split()): parked_through_the_day(subject.plan, site) for site, name in largest.items()}
    html = (charts.parking_chart(shown) if len(shown) else "") + (parking_day_chart(days) if days else "")
    return Section("Parking", lead, html)


def _shareable(sites: pd.DataFrame) -> pd.DataFrame:
    """The largest sites, then the rest as one row. No row stands for fewer than five people."""
    shown = sites[sites["people"] >= FEWEST_PEOPLE].head(MOST_SITES)
    rest = sites.drop(shown.index)[["people", "spaces_alone", "spaces_planned"]]
    if rest["people"].sum() < FEWEST_PEOPLE:
        return shown
    name = wording.counted(len(rest), "other site" if len(shown) else "site")
    return pd.concat([shown, pd.DataFrame([{"name": name, **rest.sum()}])], ignore_index=True)


def _traffic(subject: Subject) -> Section:
    alone, planned = cars_on_the_road(subject.plan)
    lead = (
        f"The busiest quarter hour has {wording.counted(planned.max(), 'car')} on the road, "
        f"against {alone.max():,} if everyone drives alone."
    )
    return Section("Traffic through the day", lead, charts.traffic_chart(subject.plan))


def _impacts(subject: Subject) -> Section:
    return section_of(impacts(subject.plan, subject.factors), subject.units)


def _map(subject: Subject) -> Section:
    plan = subject.plan
    lead = (
        "The darker a square, the more commuters live there. These travel times come with no streets to draw."
        if plan.problem.travel.streets is None
        else "The wider a street is drawn, the more of these commuters' cars use it."
    )
    page = route_map(plan, named=False, units=subject.units).get_root().render()
    return Section("On the map", lead, render("map_frame.html", page=page))


def _burden(subject: Subject) -> Section:
    rides = subject.plan.rides
    extra = (rides["ride_seconds"] - rides["solo_seconds"]) / 60
    arriving, leaving = (rides.loc[rides["direction"] == way, "shift_seconds"] / 60 for way in ("inbound", "outbound"))
    measures = {
        "Extra time on a trip": extra,
        "Arriving before the wanted time": -arriving,
        "Arriving after the wanted time": arriving,
        "Leaving before the wanted time": -leaving,
        "Leaving after the wanted time": leaving,
    }
    rows = [(label, minutes.clip(lower=0)) for label, minutes in measures.items()]
    rules = subject.plan.rules
    early = (
        "and so is arriving early"
        if rules.strict_arrival
        else "but someone with a quick ride can reach work more than that early"
    )
    lead = (
        f"On average a trip takes {extra.mean():z.1f} minutes longer than driving alone. Lateness is limited to "
        f"{rules.delta_min:g} min, {early}."
    )
    return Section("What it asks of commuters", lead, charts.burden_chart(rides) + render("burden.html", rows=rows))


def _assumptions(subject: Subject) -> Section:
    rows = wording.assumptions(subject.plan) + wording.impact_assumptions(subject.units, subject.factors)
    lead = "The figures show what is possible if everyone takes part. With fewer people, expect smaller savings."
    return Section("Assumptions", lead, render("assumptions.html", rows=rows))


SECTIONS: list[Callable[[Subject], Section | None]] = [
    _occupancy,
    _parking,
    _traffic,
    _impacts,
    _map,
    _burden,
    _assumptions,
]
"""In the order shown. One that has nothing to say returns None. None may name a person or show fewer than five."""
