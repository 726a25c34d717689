"""A plan of pool cars as cards, a map, the curve and tables. None names anyone."""

from typing import Any

import pandas as pd

from workbench.core.words import counted
from workbench.roads import RoadNetwork
from workbench.services.pool_cars.options import POOL_CARS
from workbench.study.factors import Factors
from workbench.study.pool_cars import PoolCarFinding
from workbench.views.charts.style import ALONE, INK, PLANNED, inline_svg, panels
from workbench.views.maps.base_map import background, offline_map
from workbench.views.pages import Section, render, table_html
from workbench.views.text import pool_car_words as words
from workbench.views.text.wording import distance, mass

MOST_RELOCATIONS_SHOWN = 30


def pool_cars(finding: PoolCarFinding, units: str) -> tuple[str, str]:
    """Return the lead in plain text, and the markup."""
    own = [_budgets(finding), _curve(finding)] if finding.kind == POOL_CARS else [_fresh_days(finding)]
    html = render(
        "pool_cars.html",
        cards=words.cards(finding, units),
        proof=words.proof(finding),
        cautions=words.cautions(finding, units),
        map_page=_map_page(finding, units),
        sections=filter(None, [*own, _zones(finding), _refusals(finding), _relocations(finding, units)]),
    )
    return words.headline(finding), html


def _cars_by_type(finding: PoolCarFinding) -> pd.DataFrame:
    """A row a zone, and a column for each type that is bought."""
    zones = finding.table["zone"]
    if "purchases" not in (tables := finding.tables):
        return pd.DataFrame(index=zones)
    bought = tables["purchases"].pivot(index="zone", columns="car_type", values="cars")
    return bought.reindex(zones).fillna(0).astype(int)


def _map_page(finding: PoolCarFinding, units: str) -> str:
    """Empty if no zone has a position, as can happen in a shared report."""
    zones, roads = finding.table.dropna(subset="lat"), finding._roads
    if zones.empty:
        return ""
    points, number = zones[["lat", "lon"]].to_numpy(float), {name: n for n, name in enumerate(zones["zone"])}
    mixes = [
        ", ".join(f"{cars} {name}" for name, cars in row.items() if cars)
        for _, row in _cars_by_type(finding).loc[zones["zone"]].iterrows()
    ]
    moves = [
        [number[origin], number[destination], int(rows["cars"].sum()), ", ".join(rows["leaves"].unique())]
        for (origin, destination), rows in finding.tables["relocations"].groupby(["from", "to"])
    ]
    data = {
        **background(roads if isinstance(roads, RoadNetwork) else None, points),
        "zones": zones[["zone", "lat", "lon", "cars", "bookings", "accepted"]].assign(mix=mixes).to_dict("records"),
        "moves": moves,
        "units": units,
        "attribution": finding.summary.attribution,
    }
    return offline_map(("pool_cars.js",), data, points).get_root().render()


def _budgets(finding: PoolCarFinding) -> Section | None:
    if not (columns := words.budget_columns(finding)):
        return None
    plans, summary = finding.tables["budgets"], finding.summary
    currency = summary.factors["currency"]
    figure, both = panels([f"Net benefit a day ({currency})", "Bookings accepted"], height=250, left=64)
    for axes, name in zip(both, ("profit", "accepted"), strict=True):
        axes.plot(plans["spent"], plans[name], "o-", color=PLANNED, markersize=5)
        _mark_this_plan(axes, (summary.spent, summary[name]))
        axes.set(xlabel=f"Spent on cars ({currency})", xmargin=0.12, ymargin=0.2)
        axes.set(xlim=(0, None), ylim=(0, None))
        axes.locator_params(axis="x", nbins=5)
        axes.xaxis.set_major_formatter("{x:,.0f}")
    pairs = zip(columns["Budget"], columns["Net benefit a day"], strict=True)
    text = "Net benefit a day by budget: " + "; ".join(f"{budget}, {benefit}" for budget, benefit in pairs)
    table = render("table.html", table=pd.DataFrame(columns | {"Types": plans["mix"]}), text_columns=["Types"])
    return Section("What each budget buys", words.budget_verdict(finding), inline_svg(figure, text) + table)


def _mark_this_plan(axes: Any, point: tuple[float, float]) -> None:
    axes.plot(*point, "o", color=ALONE, markersize=9)
    axes.annotate("This plan", point, (0, 9), textcoords="offset points", ha="center", color=INK, size=12)


def _curve(finding: PoolCarFinding) -> Section | None:
    curve, summary, money = finding.tables["curve"], finding.summary, words.money_of(finding)
    if curve["co2_kg"].nunique() < 2:
        return None
    factors = Factors(**summary.factors)
    figure, both = panels(["Against the pool's CO₂", "With refused trips in private cars"], height=250, left=64)
    for axes, refused in zip(both, (0, 1), strict=True):
        co2 = curve["co2_kg"] + refused * factors.co2_kg(curve["refused_metres"])
        axes.plot(co2, curve["cost"], "o-", color=PLANNED, markersize=5)
        own = summary.co2_kg + refused * factors.co2_kg(summary.refused_metres), summary.cost
        _mark_this_plan(axes, own)
        axes.set(xlabel="CO₂ a day (kg, estimate)", xmargin=0.1, ymargin=0.2, xlim=(0, None))
    columns: dict[str, object] = {
        "CO₂ cap": ["none" if pd.isna(cap) else mass(cap) for cap in curve["co2_cap_kg"]],
        "CO₂": curve["co2_kg"].map(mass),
        "Cost a day": curve["cost"].map(money),
        "Could fall by": words.gaps_in_money(finding, curve),
        "Accepted": curve["accepted"],
        "To buy": curve["spent"].map(money),
        "Cars": curve["mix"],
    }
    text = "Cost a day against CO₂: " + "; ".join(f"{mass(r.co2_kg)}, {money(r.cost)}" for r in curve.itertuples())
    lead = (
        f"The cost a day, in {factors.currency}, of the best plan found under each cap: owning, parking, driving and "
        "moving the cars, plus the value of the refused bookings. A cap can be met by refusing trips, so the "
        "right panel counts their CO₂ too."
    )
    table = render("table.html", table=pd.DataFrame(columns), text_columns=["Cars"])
    return Section("Cost against CO₂", lead, inline_svg(figure, text) + table)


def _fresh_days(finding: PoolCarFinding) -> Section:
    columns = words.baseline_columns(finding)
    lead = words.baseline_verdict(finding) or f"Estimates from {finding.summary.fresh_days:,} random days."
    lead += " The mean-time plan has the same drivers, ignores delays, and promises the earliest pickups."
    if words.PLAN_TITLES["buffered"] in columns:
        lead += " With buffers, it keeps its routes and promises the times that allow best for delays."
    return Section("When traffic varies", f"{lead} Waiting counts from the promised time.", table_html(columns))


def _zones(finding: PoolCarFinding) -> Section:
    zones, by_type = finding.table, _cars_by_type(finding)
    shown = {"zone": "Zone", "cars": "Cars", "bookings": "Bookings", "accepted": "Accepted"}
    table = zones[list(shown)].rename(columns=shown)
    table = pd.concat([table.iloc[:, :2], by_type.reset_index(drop=True), table.iloc[:, 2:]], axis=1)
    if "spaces_rented" in zones:
        table["Spaces rented"] = zones["spaces_rented"]
        table["Parking a day"] = zones["parking_cost"].map(words.money_of(finding))
    lead = ""
    if hidden := finding.summary.get("zones_not_shown"):
        lead = (
            f"The totals include {counted(hidden, 'zone')} not sure to have five different borrowers. Such zones, and "
            "the relocations to and from them, are not named or drawn. Bookings with no name count as different "
            "people only when they overlap."
        )
    return Section("Where the cars start the day", lead, render("table.html", table=table) if len(table) else "")


def _refusals(finding: PoolCarFinding) -> Section | None:
    tables, rows = finding.tables, []
    for name, one in (("bookings", "booking"), ("rides", "ride")):
        reasons = tables[name]["reason"].value_counts() if name in tables else pd.Series()
        rows += [(counted(count, one), reason) for reason, count in reasons.items() if reason]
    return Section("What is refused, and why", "", render("assumptions.html", rows=rows)) if rows else None


def _relocations(finding: PoolCarFinding, units: str) -> Section | None:
    moves = finding.tables["relocations"]
    if moves.empty:
        return None
    shown = moves.head(MOST_RELOCATIONS_SHOWN)
    shown = shown.drop(columns="metres").assign(distance=[distance(metres, units) for metres in shown["metres"]])
    lead = ""
    if len(shown) < len(moves):
        lead = f"The first {len(shown)} of {len(moves):,}; relocations.csv has them all."
    table = shown.rename(columns=lambda name: name.replace("_", " ").capitalize())
    return Section("Relocations", lead, render("table.html", table=table, text_columns=["From", "To", "Car type"]))
