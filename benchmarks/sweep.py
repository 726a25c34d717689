"""Time a 27-cell sweep of the sample town; or repeat the published experiments on 2,200 people."""

import time
from pathlib import Path
from typing import Any

import pandas as pd

import workbench as wb
from benchmarks.reference import ANN_ARBOR, city_case, inputs_of, option_parser
from workbench.carpool.warm_up import warm_up
from workbench.study.impacts import cars_on_the_road
from workbench.study.questions.chosen_service import AXES
from workbench.study.questions.sweep import USUAL_AXES

SHOWN = [*AXES, "cars", "cars_bound", "neighbourhood_cars_bound"]
SWEEPS: dict[str, list[dict[str, Any]]] = {
    "carpool": [
        {"delta_min": [5, 10, 15], "cluster_size": [100]},
        {"detour_pct": [25, 75], "cluster_size": [100]},
        {"seats": [2, 3, 6], "cluster_size": [100]},
        {"cluster_size": [200, 400, None]},
    ],
    "fleet": [
        {"seats": [1, 2, 3, 4], "cluster_size": [100]},
        {"delta_min": [5, 15], "cluster_size": [100]},
        {"detour_pct": [25, 75], "cluster_size": [100]},
        {"cluster_size": [None]},
    ],
}
WEEKDAYS = 4
"""The published week runs from Monday to Thursday."""


def with_changes(table: pd.DataFrame, shown: list[str]) -> pd.DataFrame:
    """Add the changes on driving alone, and the share of the distance that is empty."""
    changes = {
        "cars %": table["cars"] / table["commuters"] - 1,
        "distance %": table["metres"] / table["solo_metres"] - 1,
        "ride %": table["extra_minutes"] / (table["ride_minutes"] - table["extra_minutes"]),
        "empty %": table.get("empty_metres", 0) / table["metres"],
    }
    return table[shown].assign(**{name: (100 * share).round() for name, share in changes.items()})


def published_sweeps(service: str, shared: Path | None, seconds: float | None) -> None:
    data = inputs_of(city_case(shared), shared)
    tables = [wb.sweep(*data, service=service, **axes, time_limit=seconds).table for axes in SWEEPS[service]]
    print(with_changes(pd.concat(tables), SHOWN).to_string(index=False))


def published_week(service: str, shared: Path | None, seconds: float | None) -> None:
    commuters, roads = inputs_of(city_case(shared), shared)
    if shared:
        days = dict(list(wb.read_days(shared / ANN_ARBOR / "week-2200.csv").items())[:WEEKDAYS])
    else:  # a different fifth of the people stay at home on each day
        people = range(len(commuters))
        days = {f"Day {day + 1}": commuters.take([p for p in people if p % 5 != day]) for day in range(WEEKDAYS)}
    week = wb.plan_week(days, roads, service=service, share_driving=False, cluster_size=100, time_limit=seconds)
    peaks = [round(100 * (planned.max() / alone.max() - 1)) for alone, planned in map(cars_on_the_road, week.plans)]
    table = with_changes(week.table, ["day", "commuters", "cars"]).assign(**{"peak traffic %": peaks})
    print(table.to_string(index=False))


def main() -> None:
    parser = option_parser(__doc__)
    parser.add_argument("--published", action="store_true", help="the published sweeps")
    parser.add_argument("--week", action="store_true", help="the published week")
    parser.add_argument("--service", choices=SWEEPS, default="carpool")
    parser.add_argument("--time-limit", type=float, help="seconds for each plan")
    options = parser.parse_args()
    if options.published:
        published_sweeps(options.service, options.shared, options.time_limit)
    if options.week:
        published_week(options.service, options.shared, options.time_limit)
    if options.published or options.week:
        return
    warm_up()
    began = time.perf_counter()
    table = wb.sweep(*wb.sample_town(), service=options.service, **USUAL_AXES, time_limit=options.time_limit).table
    gaps = table["cars"] - table["cars_bound"]
    print(table[SHOWN[:-1]].assign(gap=gaps).to_string(index=False))
    print(f"{len(table)} cells in {time.perf_counter() - began:.1f} s (target 60 s)")
    print(f"{(gaps == 0).sum()} proved; the largest gap is {gaps.max()} cars, {(gaps / table['cars']).max():.1%}")


if __name__ == "__main__":
    main()
