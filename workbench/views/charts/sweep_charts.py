"""Charts of a sweep."""

from typing import Any

import numpy as np
import pandas as pd

from workbench.study.finding import Finding, baseline_of
from workbench.study.questions.service_words import service_in, total_cars, total_metres
from workbench.study.questions.sweep import AXIS_LABELS, SweepSummary, axes_of, setting_text
from workbench.views.charts.style import ALONE, FONT_SIZE, INK, PLANNED, inline_svg, legend, panels

SYMBOLS = {"delta_min": "Δ", "detour_pct": "R", "seats": "K", "cluster_size": "N"}


def sweep_charts(finding: Finding[SweepSummary]) -> str:
    table, usual = finding.table, finding.summary.get("settings", finding.summary.rules)
    cars = service_in(finding).words.all_vehicles
    return _trade_off_chart(table, usual, cars) + _sensitivity_charts(table, usual, cars, baseline_of(finding).lower())


def _holding_others(table: pd.DataFrame, free: list[str], usual: dict[str, Any]) -> pd.DataFrame:
    """Hold each other setting at its usual value if the sweep has that, and else at its loosest."""
    for name in axes_of(table):
        if name not in free:
            texts = table[name].astype(float).sort_values().map(setting_text)
            wanted = setting_text(usual.get(name))
            table = table.loc[texts.index[texts == (wanted if wanted in set(texts) else texts.iloc[-1])]]
    return table.sort_values(free)


def _held(table: pd.DataFrame, free: list[str]) -> str:
    """Such as ", at K = 4, N = all"."""
    held = [f"{SYMBOLS[name]} = {setting_text(table[name].iloc[0])}" for name in axes_of(table) if name not in free]
    return f", at {', '.join(held)}" if held else ""


def _sensitivity_charts(table: pd.DataFrame, usual: dict[str, Any], cars: str, baseline: str) -> str:
    """For each setting that varies: cars and distance as shares of today, and ride time of driving alone."""
    charts = []
    for name, label in axes_of(table).items():
        rows = _holding_others(table, [name], usual)
        if len(rows) < 2:
            continue
        # A sweep that release 0.1 stored has no columns for today.
        cars_today, today_metres = (
            rows.get("cars_today", rows["commuters"]),
            rows.get("today_metres", rows["solo_metres"]),
        )
        solo_minutes = rows["ride_minutes"] - rows["extra_minutes"]
        shares = {
            f"{cars}, % of {baseline}": total_cars(rows) / cars_today.clip(lower=1),
            f"Distance, % of {baseline}": total_metres(rows) / today_metres.clip(lower=1),
            "Ride time, % of driving alone": rows["ride_minutes"] / solo_minutes.clip(lower=0.01),
        }
        figure, three = panels(list(shares), height=180)
        for axes, share in zip(three, shares.values(), strict=True):
            bars = axes.bar(rows[name].astype(float).map(setting_text), 100 * share, 0.6, color=PLANNED)
            axes.bar_label(bars, fmt="{:.0f}", size=FONT_SIZE, color=INK, padding=2)
            axes.set(xlabel=f"{label}{_held(rows, [name])}", ymargin=0.2)
            axes.xaxis.label.set_fontsize(FONT_SIZE - 2)
        if "empty_metres" in rows and rows["empty_metres"].any():
            _mark_empty_running(three[1], rows, today_metres)
        counts = (f"{n:,} at {setting_text(value)}" for value, n in zip(rows[name], total_cars(rows), strict=True))
        charts.append(inline_svg(figure, f"{cars} by {label}: {', '.join(counts)}."))
    return "".join(charts)


def _mark_empty_running(axes: Any, rows: pd.DataFrame, today_metres: pd.Series) -> None:
    """Make the top of each bar of distance pale."""
    percent = 100 / today_metres.clip(lower=1)
    empty = rows["empty_metres"] * percent
    axes.bar(range(len(rows)), empty, 0.6, total_metres(rows) * percent - empty, color="white", alpha=0.65)
    axes.set_xlabel("The pale part is empty running")


def _trade_off_chart(table: pd.DataFrame, usual: dict[str, Any], vehicles: str) -> str:
    """A heat map of cars by two of Δ, R and K, beside cars saved against extra minutes."""
    names = [name for name in axes_of(table) if name != "cluster_size"]
    across, up = free = sorted(names, key=lambda name: table[name].nunique() == 1)[:2]  # those that vary come first
    rows = _holding_others(table.assign(cars=total_cars(table)), free, usual)
    grid = rows.pivot(index=up, columns=across, values="cars")
    figure, (heat, trade) = panels([f"{vehicles}{_held(rows, free)}", "Cars saved"], height=300, left=76)
    darkness = (rows["cars"].max() - grid) / max(1, np.ptp(rows["cars"]))
    for (row, column), cars in np.ndenumerate(grid.to_numpy(float)):
        if not np.isnan(cars):
            shade = 0.12 + 0.88 * darkness.iloc[row, column]
            heat.bar(column, 0.96, 0.97, row - 0.48, color=PLANNED, alpha=shade)
            ink = "white" if shade > 0.7 else INK
            heat.text(column, row, f"{cars:,.0f}", ha="center", va="center", size=FONT_SIZE + 1, color=ink)
    heat.grid(False)
    heat.set_xticks(range(grid.shape[1]), list(map(setting_text, grid.columns)))
    unit = {"delta_min": " min", "detour_pct": "%"}.get(up, "")
    heat.set_yticks(range(grid.shape[0]), [f"{SYMBOLS[up]} = {value:g}{unit}" for value in grid.index])
    heat.set_xlabel(AXIS_LABELS[across])

    ordered = table.sort_values(["extra_minutes", "cars_saved"], ascending=[True, False])
    best = ordered[ordered["cars_saved"] > ordered["cars_saved"].cummax().shift().fillna(-np.inf)]
    trade.plot(table["extra_minutes"], table["cars_saved"], "o", color=PLANNED, markersize=5, label="A setting")
    trade.plot(best["extra_minutes"], best["cars_saved"], color=ALONE, linewidth=1.5, label="Best for the time")
    trade.set_xlabel("Extra minutes a trip, on average")
    legend(figure)
    most = best.iloc[-1]
    return inline_svg(
        figure, f"At most {most.cars_saved:,} cars are saved, for {most.extra_minutes:.1f} extra minutes."
    )
