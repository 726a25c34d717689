"""The comparison of services, on one page."""

from typing import Any

import pandas as pd

from workbench.core.peoples_rules import rules_not_kept
from workbench.core.plan import Plan
from workbench.core.words import counted, seats_in_words
from workbench.services.registry import SERVICES, service_of, title_of
from workbench.study.comparison import ALONE as DRIVING_ALONE
from workbench.study.comparison import STOPPED
from workbench.study.factors import Factors
from workbench.study.finding import Finding, knows_modes
from workbench.study.impacts import driving_of
from workbench.study.promises import RideAudit, audit_rides
from workbench.views.charts.style import ALONE, FONT_SIZE, INK, PLANNED, inline_svg, panels
from workbench.views.pages import render, table_html
from workbench.views.text import ranking_words, wording
from workbench.views.text.accounts import account_of

LABEL_WIDTH, WIDTH = 120, 900
OWN_LIMITS = ("own_detour_pct", "own_shift_min")


def _made(finding: Finding) -> pd.DataFrame:
    made = finding.table.query("status != 'failed'")
    if "not_carried" not in made:  # a comparison from a study of format 1 counted such people as driving alone
        made = made.assign(not_carried=0)
    if "rides" not in made:  # release 0.1 stored the plans, but not these figures
        audits = {plan.service: audit_rides(plan) for plan in finding.plans}
        made = made.join(pd.DataFrame([audits.get(name, RideAudit()) for name in made["service"]], made.index))
    if knows_modes(finding):
        made = made[made["service"] != DRIVING_ALONE]
    return made.assign(title=[ranking_words.row_title(name) for name in made["service"]])


def comparison_columns(finding: Finding, units: str) -> dict[str, Any]:
    made, factors = _made(finding), Factors(**finding.summary.factors)
    return {
        "": made["title"],
        "Vehicles and cars": made["vehicles"].map("{:,.0f}".format),
        "Peak parking": made["peak_parking"].map("{:,.0f}".format),
        "Distance a day": [wording.distance(metres, units) for metres in made["metres"]],
        "CO₂ a day*": made["co2_kg"].map(wording.mass),
        "Cost a day*": [wording.money(cost, factors) for cost in made["cost"]],
        "Extra min a trip": made["extra_minutes"].map("{:z.1f}".format),
        "Extra min, worst ride": made["worst_extra_minutes"].map("{:z.1f}".format),
        "Rides breaking promises": [_broken_rides(row) for row in made.itertuples()],
        "Trips served": [
            f"{min(round(100 * share, 1), 100 if share == 1 else 99.9):g}%" for share in made["served_share"]
        ],
        **({"Not carried": made["not_carried"].map("{:,.0f}".format)} if made["not_carried"].any() else {}),
        "Ride home guaranteed": ["yes" if sure else "no" for sure in made["ride_home_guaranteed"]],
    }


def _broken_rides(row: Any) -> str:
    return f"{row.rides_breaking_promises:,.0f} of {row.rides:,.0f}" if row.rides_breaking_promises else "0"


def broken_promises(finding: Finding) -> dict[str, str]:
    """Say which promises are broken, for each service that breaks any."""
    rules, sentences = finding.summary.rules, {}
    for row in _made(finding).query("rides_breaking_promises > 0").itertuples():
        faults = []
        if row.rides_over_detour:
            faults.append(
                f"The detour limit of {rules['detour_pct']:g}% is broken on {row.rides_over_detour:,.0f} of "
                f"{row.rides:,.0f} rides; the worst takes {row.worst_ride_ratio:.1f} times the direct drive."
            )
            if "detour_pct" in SERVICES[str(row.service)].rule_switches:
                faults.append("To prevent that, turn on the service's setting Keep the detour limit (--keep-detour).")
        if row.rides_over_shift:
            faults.append(
                f"The time shift of {rules['delta_min']:g} min is broken on {row.rides_over_shift:,.0f} of "
                f"{row.rides:,.0f} rides."
            )
        if any(name in plan.problem.commuters.table for plan in finding.plans for name in OWN_LIMITS):
            faults.append("A person's own limit counts where it is stricter.")
        sentences[row.service] = " ".join(faults)
    return sentences


def sizes_tried(finding: Finding) -> dict[str, str]:
    """Say how its size was chosen, for each service that was tried in several."""
    sentences = {}
    for service, rows in finding.tables.get("sizes", pd.DataFrame(columns=["service"])).groupby("service"):
        each = "; ".join(
            f"{row.seats} seats, {counted(row.vehicles, 'vehicle')}, {wording.mass(row.co2_kg)}"
            for row in rows.itertuples()
        )
        chosen = rows.loc[rows["chosen"], "seats"].iloc[0]
        sentences[str(service)] = (
            f"Sized at {chosen} seats, for the fewest vehicles when a large one counts as several cars. Tried: {each}."
        )
    return sentences


def comparison(finding: Finding, units: str) -> tuple[str, str]:
    """Return the lead in plain text, and the markup."""
    made, failed = _made(finding), finding.table.query("status == 'failed'")
    factors = Factors(**finding.summary.factors)
    broken, sized = broken_promises(finding), sizes_tried(finding)
    rows = [
        (
            title_of(plan.service),
            _about(plan, units, factors, sized.get(plan.service, ""), broken.get(plan.service, "")),
        )
        for plan in finding.plans
    ]
    rows += [(title_of(row.service), f"No plan. {row.note}") for row in failed.itertuples()]
    stopped = made.loc[made["note"] == STOPPED, "title"].tolist()
    classes = {name for plan in finding.plans for name in driving_of(plan).classes}
    assumptions = wording.factor_assumptions(units, factors, classes, staffed=True)
    notes = (
        "* Estimates. "
        + " ".join(f"{name}: {text}." for name, text in assumptions)
        + " Vehicles and parking count the service's own, and a car for everyone who still drives or is not served "
        "both ways. A driver's own trip counts as served. "
        "Someone who cannot drive and is not served is not carried, and adds no car or distance. "
        "The promises are the time shift and the detour limit of car pools, from door to door. "
        f"Each service had {finding.summary.time_limit:g} s."
    )
    if knows_modes(finding):
        notes += " Extra minutes are against driving alone."
    if stopped:
        notes += f" Stopped early: {', '.join(stopped)}."
    figures = table_html(comparison_columns(finding, units))
    html = _chart(made, units) + figures + render("assumptions.html", rows=rows)
    html += _ranking(finding, units) + render("note.html", text=notes)
    return _lead(made, len(failed)) + _savings(made, factors), html


def _ranking(finding: Finding, units: str) -> str:
    verdicts = ranking_words.verdicts(finding, units)
    if not verdicts:
        return ""
    table = pd.DataFrame(ranking_words.range_columns(finding, units))
    return render("ranking.html", verdicts=verdicts, table=table, text_columns=["Ranking"], text=ranking_words.METHOD)


def _about(plan: Plan, units: str, factors: Factors, sized: str, broken: str) -> str:
    sentences, seats = [account_of(plan, units).headline], seats_in_words(plan)
    if sized:
        sentences.append(sized)
    elif seats != str(plan.rules.seats):
        sentences.append(f"Each has {seats} seats.")
    if factors.bus_multiple is None and (classes := driving_of(plan).classes):
        sentences.append(f"Vehicle class: {', '.join(wording.class_name(name, factors) for name in classes)}.")
    if unfinished := service_of(plan).cut_short(plan):
        sentences.append(unfinished)
    sentences += rules_not_kept(plan.problem.commuters.table, service_of(plan).peoples_rules, "It does")
    return " ".join([*sentences, broken]).strip()


def _lead(made: pd.DataFrame, failures: int) -> str:
    first, others = made.iloc[0], made.iloc[1:]
    baseline = first.title.lower()
    failed = f" {counted(failures, 'service')} gave no plan." if failures else ""
    if others.empty:
        return f"There is nothing to compare with {baseline}.{failed}"

    def least(column: str) -> str:
        best = others[others[column] == others[column].min()].itertuples()
        return " and ".join(_title_with_catches(row) for row in best)

    return (
        f"Least parking: {least('peak_parking')}, with {others['peak_parking'].min():,.0f} spaces where {baseline} "
        f"needs {first.peak_parking:,.0f}. Least CO₂: {least('co2_kg')}, "
        f"{wording.change(first.co2_kg, others['co2_kg'].min())} against {baseline}. Least extra time: "
        f"{least('extra_minutes')}, {others['extra_minutes'].min():z.1f} minutes a trip.{failed}"
    )


def _savings(made: pd.DataFrame, factors: Factors) -> str:
    if "cars_saved_ceiling" not in made or len(made) == 1:  # release 0.1 did not store it
        return ""
    services = list(made.iloc[1:].itertuples())
    ceilings = ", ".join(f"{str(row.title).lower()} {row.cars_saved_ceiling:,.0f}" for row in services)
    realistic = ", ".join(f"{str(row.title).lower()} about {row.cars_saved_realistic:,.0f}" for row in services)
    return (
        f" Cars saved if everyone takes part (the ceiling): {ceilings}. "
        f"Cars saved if {factors.take_up_pct:g}% do (realistic): {realistic}. "
        "The realistic figure comes from planned draws for car pools; otherwise it is in proportion, so probably high."
    )


def _title_with_catches(row: Any) -> str:
    catches = []
    if not row.ride_home_guaranteed:
        catches.append("no sure ride home")
    if row.rides_breaking_promises:
        catches.append(f"promises broken on {_broken_rides(row)} rides")
    if row.not_carried:
        catches.append(f"{row.not_carried:,.0f} not carried")
    return f"{row.title.lower()} ({'; '.join(catches)})" if catches else row.title.lower()


def _chart(made: pd.DataFrame, units: str) -> str:
    measures = {
        "Peak parking": made["peak_parking"],
        f"Distance ({units})": made["metres"] / wording.metres_per(units),
        "CO₂ (kg, estimate)": made["co2_kg"],
        "Extra min a trip": made["extra_minutes"],
        "Worst extra min": made["worst_extra_minutes"],
    }
    figure, each = panels(list(measures), height=50 + 30 * len(made), counts="x")
    width = (WIDTH - LABEL_WIDTH) / len(measures) / WIDTH
    for number, (axes, title, values) in enumerate(zip(each, figure.texts, measures.values(), strict=True)):
        left, top = LABEL_WIDTH / WIDTH + number * width, axes.get_position().y1
        axes.set_position((left, 0.02, 0.94 * width, top))
        title.set_x(left)
        bars = axes.barh(range(len(made)), values, 0.62, color=[ALONE] + [PLANNED] * (len(made) - 1))
        shape = "{:z.1f}" if str(values.name).endswith("minutes") else "{:,.0f}"
        axes.bar_label(bars, fmt=shape, size=FONT_SIZE, color=INK, padding=4)
        axes.set_yticks(range(len(made)), made["title"] if number == 0 else [""] * len(made), color=INK)
        axes.set(xticks=[], xlim=(0, 1.35 * max(values.max(), 0.1)), ylim=(len(made) - 0.5, -0.5))
    spaces = ", ".join(f"{row.title} {row.peak_parking:,.0f}" for row in made.itertuples())
    return inline_svg(figure, f"Parking, distance, CO₂ and extra time of each service. Parking spaces: {spaces}.")
