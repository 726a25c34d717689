"""The report: one HTML file that works offline."""

from pathlib import Path

from workbench.core.files import FilePath, write_text
from workbench.core.plan import Plan
from workbench.views import wording
from workbench.views.pages import render
from workbench.views.route_map import route_map


def write_report(plan: Plan, path: FilePath, *, units: str = "km") -> Path:
    """Write a report that can be shared: it holds no names, ids, addresses or home positions."""
    page = render(
        "report.html",
        headline=wording.headline(plan),
        proof=wording.proof(plan),
        cautions=wording.cautions(plan),
        figures=wording.headline_figures(plan, units),
        assumptions=wording.assumptions(plan),
        map=route_map(plan, named=False, units=units).get_root().render(),
        attribution=plan.problem.travel.attribution,
    )
    return write_text(path, page)
