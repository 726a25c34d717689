"""Charts of findings, and of parking through the day."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.arrays import Ints
from workbench.core.clock import DAY
from workbench.core.plan import CAR_POOLS
from workbench.study.finding import Finding, baseline_of
from workbench.study.impacts import QUARTER_HOUR
from workbench.study.questions.explanation import BarChart
from workbench.study.questions.service_words import service_in, total_cars, total_metres
from workbench.views.charts.style import ALONE, FONT_SIZE, INK, PLANNED, clock_axis, inline_svg, legend, panels
from workbench.views.charts.sweep_charts import sweep_charts

MOST_DAY_LABELS = 7


def take_up_chart(finding: Finding) -> str:
    table = finding.table
    figure, both = panels(["Cars saved", "Cars saved for every 100 who join"], height=240)
    for axes, saved in zip(both, (table["cars_saved"], 100 * table["cars_saved"] / table["joined"]), strict=True):
        band = saved.groupby(table["percent"]).agg(["min", "mean", "max"])
        axes.fill_between(band.index, band["min"], band["max"], color=PLANNED, alpha=0.25, linewidth=0)
        axes.plot(band.index, band["mean"], "o-", color=PLANNED, markersize=4)
        axes.set(xlim=(0, 102), ylim=(min(saved.min(), 0), None), xlabel="Take-up (%); the band spans the draws")
    means = table.groupby("percent")["cars_saved"].mean()
    return inline_svg(figure, "Cars saved: " + ", ".join(f"{n:,.0f} at {percent:g}%" for percent, n in means.items()))


def parking_day_chart(sites: dict[str, list[Ints]], baseline: str) -> str:
    """For up to three sites: the cars parked in each quarter hour, today and as planned."""
    figure, each = panels([name if len(name) < 28 else f"{name[:26]}…" for name in sites], height=200)
    edges = np.arange(0, DAY + 1, QUARTER_HOUR)
    for axes, (today, planned) in zip(each, sites.values(), strict=True):
        axes.stairs(today, edges, color=ALONE, linewidth=1.8, zorder=2)
        axes.stairs(planned, edges, color=PLANNED, fill=True, linewidth=0)
        clock_axis(axes, 0, DAY, most_labels=4)
        axes.set_xlabel(f"Parked: {baseline.split()[-1].lower()} (line), planned (filled)")
    return inline_svg(figure, f"Cars parked through the day at the largest sites, {baseline.lower()} and as planned.")


def bar_chart(chart: BarChart) -> str:
    counts = chart.counts
    height = 84 + 26 * len(counts)
    figure, (axes,) = panels([chart.title], height=height, left=260, counts="x")
    bars = axes.barh(list(counts), list(counts.values()), 0.65, color=PLANNED)
    axes.bar_label(bars, fmt="{:,.0f}", size=FONT_SIZE, color=INK, padding=4)
    axes.set(ylim=(len(counts) - 0.5, -0.5), xmargin=0.06, xlabel=chart.axis_label)
    return inline_svg(figure, "; ".join(f"{label}: {count:,}" for label, count in counts.items()))


def week_chart(finding: Finding) -> str:
    table, people = finding.table, finding.people
    service = service_in(finding)
    if service.name == CAR_POOLS:
        figure, (duty, days) = panels(["People", "Cars"], height=230)
        counts = np.bincount(people["days_driving"].astype(int), minlength=len(table) + 1)
        duty.bar(range(len(counts)), counts, 0.7, color=PLANNED)
        duty.set_xlabel("Days at the wheel")
        duty.locator_params(axis="x", integer=True)
    else:
        titles = [service.words.all_vehicles, f"Distance, % of {baseline_of(finding).lower()}"]
        figure, (days, distance) = panels(titles, height=230)
        percent = 100 / table["today_metres"].clip(lower=1)
        empty, rest = table["empty_metres"] * percent, (total_metres(table) - table["empty_metres"]) * percent
        distance.bar(table.index, rest, 0.6, color=PLANNED)
        distance.bar(table.index, empty, 0.6, rest, color=PLANNED, alpha=0.35)
        distance.axhline(100, color=ALONE, linewidth=1.5)
        distance.set_xlabel("The pale part is empty running" if empty.any() else "")
        _label_days(distance, table)
    at, cars = np.arange(len(table)), total_cars(table)
    days.bar(at - 0.2, table.get("cars_today", table["commuters"]), 0.38, color=ALONE, label=baseline_of(finding))
    days.bar(at + 0.2, cars, 0.38, color=PLANNED, label=service.words.planned)
    _label_days(days, table)
    legend(figure)
    each_day = ", ".join(f"{count:,} on {day}" for count, day in zip(cars, table["day"], strict=True))
    return inline_svg(figure, f"{service.words.all_vehicles}: {each_day}")


def _label_days(axes: Any, table: pd.DataFrame) -> None:
    step = 1 + (len(table) - 1) // MOST_DAY_LABELS
    labels = [day[5:] if day[:4].isdigit() else day[:3] for day in table["day"][::step]]
    axes.set_xticks(range(0, len(table), step), labels)


def reliability_chart(finding: Finding) -> str:
    table, people = finding.table, finding.people
    figure, (who, late, cars) = panels(["People, with no buffer", "Late arrivals (%)", "Cars"])
    percents, counts = np.unique((people["late_share"] * 20).round() * 5, return_counts=True)
    who.bar(percents, counts, 4.2, color=PLANNED)
    who.set(xlabel="Share of days late (%)", xlim=(-4, max(54, percents[-1] + 4)))
    for axes, values, form in ((late, 100 * table["late_share"], "{:.1f}"), (cars, table["cars"], "{:,.0f}")):
        bars = axes.bar(table["buffer_min"].map("{:g}".format), values, 0.6, color=PLANNED)
        axes.bar_label(bars, fmt=form, size=FONT_SIZE, color=INK, padding=2)
        axes.set(xlabel="Buffer (min)", ymargin=0.15)
    rows = (f"{r.buffer_min:g} min of buffer: {r.late_share:.1%} late, {r.cars:,} cars" for r in table.itertuples())
    return inline_svg(figure, "; ".join(rows))


CHARTS: dict[str, Callable[[Finding], str]] = {
    "sweep": sweep_charts,
    "take-up": take_up_chart,
    "week": week_chart,
    "reliability": reliability_chart,
}
"""By kind of finding, for the questions that need more than a `BarChart`."""
