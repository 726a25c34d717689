"""The solver benchmark's table and chart, from its records."""

import math
from collections.abc import Iterable
from pathlib import Path
from statistics import median_high, median_low
from typing import Any

from benchmarks.solver_baselines import BASELINES
from benchmarks.solver_cases import Row

Record = dict[str, Any]
OURS = "Workbench"
COLOURS = dict(zip((OURS, *BASELINES), ("#0072b2", "#d55e00", "#009e73"), strict=True))
CHARTED = ("area-400b", "city-2200")
HEADER = ["Case", "Limit", "Seeds", "Required", "Cars", "Bound", "Gap", "Cars at 10 s", "Metres", "Metres bound"]
HEADER += ["Status", "Cars proved", "Time", "Peak memory", "Check", *BASELINES]


def runs_of(records: list[Record], name: str, solver: str, limit: float) -> list[Record]:
    return [r for r in records if (r["row"], r["solver"], r["time_limit"]) == (name, solver, limit)]


def middle(values: Iterable[float | None], form: str = "{:,}", *, bound: bool = False) -> str:
    """The median, on the unfavourable side. A run with no figure counts as the worst."""
    worst = -math.inf if bound else math.inf
    value = (median_low if bound else median_high)([worst if v is None else v for v in values] or [worst])
    return form.format(value) if math.isfinite(value) else "–"


def cars_at(run: Record, seconds: float) -> int | None:
    return min((cars for time, cars, _ in run.get("history", []) if cars and time <= seconds), default=None)


def last_bound(run: Record) -> int | None:
    return run.get("cars_bound") or max((bound for *_, bound in run.get("history", []) if bound), default=None)


def tally(runs: list[Record], key: str) -> str:
    words = [run[key] for run in runs if key in run]
    return ", ".join(w if words.count(w) == len(runs) else f"{w} ×{words.count(w)}" for w in sorted(set(words)))


def baseline_cell(runs: list[Record]) -> str:
    if not runs:
        return ""
    cars, bound = middle(run.get("cars") for run in runs), middle(map(last_bound, runs), bound=True)
    parts = [
        tally(runs, "status") if cars == "–" else cars,
        "" if bound == "–" else f"bound {bound}",
        middle((run.get("proved_seconds") for run in runs), "proved in {:.1f} s").strip("–"),
        "check FAILED" if any(run.get("check") == "FAILED" for run in runs) else "",
    ]
    return f"{', '.join(filter(None, parts))} ({len(runs)} seed{'s' * (len(runs) > 1)})"


def own_cells(runs: list[Record]) -> list[str]:
    def figure(key: str, form: str = "{:,}") -> str:
        return middle((run.get(key) for run in runs), form, bound=key.endswith("bound"))

    return [
        figure("cars"),
        figure("cars_bound"),
        middle((1 - run["cars_bound"] / run["cars"] if "cars" in run else None for run in runs), "{:.1%}"),
        middle(cars_at(run, 10) for run in runs),
        figure("metres"),
        figure("metres_bound"),
        tally(runs, "status"),
        figure("proved_seconds", "{:.1f} s"),
        figure("seconds", "{:.1f} s"),
        figure("peak_gb", "{:.2f} GB"),
        tally(runs, "check"),
    ]


def table(rows: list[Row], records: list[Record]) -> str:
    lines, notes = [HEADER, ["---"] * len(HEADER)], []
    for row in rows:
        for limit in sorted({record["time_limit"] for record in records if record["row"] == row.name}):
            runs = runs_of(records, row.name, OURS, limit)
            baselines = [baseline_cell(runs_of(records, row.name, solver, limit)) for solver in BASELINES]
            required = row.required if limit == row.time_limit else f"in {row.time_limit:g} s: {row.required or '–'}"
            lines.append([row.name, f"{limit:g} s", str(len(runs)), required, *own_cells(runs), *baselines])
            if own := [run for run in runs if run.get("check") == "own verifier"]:
                notes.append(
                    f"- {row.name}: {own[0]['commuters']:,} commuters, {own[0]['left_out']:,} rows left out. Travel "
                    f"times ({own[0]['travel_times']}) took {max(run['travel_seconds'] for run in own):.1f} s more."
                )
    legend = "Medians over the seeds. The gap is (cars − bound) / cars. Baselines give cars, and minimise nothing else."
    return "\n".join([*(f"| {' | '.join(line)} |" for line in lines), "", legend, "", *notes])


def write_chart(records: list[Record], path: Path) -> None:
    """Draw each solver's median run, at the longest time limit recorded."""
    import matplotlib
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.6), layout="constrained")
    figure.suptitle("Cars in the best plan (solid) and proved lower bound (dashed)", fontsize=11)
    for axes, name in zip(figure.subplots(1, len(CHARTED)), CHARTED, strict=True):
        limit = max((record["time_limit"] for record in records if record["row"] == name), default=1)
        finals = []
        for solver, colour in COLOURS.items():
            if not (runs := runs_of(records, name, solver, limit)):
                continue
            run = sorted(runs, key=lambda run: run.get("cars", math.inf))[len(runs) // 2]
            finals += [run["cars"]] if "cars" in run else []
            label = f"{solver}: {run['cars']:,} cars" if "cars" in run else f"{solver}: {run['status']}"
            for column, style in ((1, {"label": label}), (2, {"linestyle": "--", "linewidth": 1})):
                points = [(entry[0], entry[column]) for entry in run.get("history", []) if entry[column]]
                points += [(max(limit, time), value) for time, value in points[-1:]]
                axes.step([p[0] for p in points], [p[1] for p in points], where="post", color=colour, **style)
        axes.set(title=name, xlabel="Seconds", ylabel="Cars", xlim=(0, limit))
        axes.spines[["top", "right"]].set_visible(False)
        if finals:
            axes.set_ylim(0.9 * min(finals), min(1.6 * min(finals), 1.15 * max(finals)))
            axes.legend(fontsize=8, loc="upper right")
    path.parent.mkdir(parents=True, exist_ok=True)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "solver"}):
        figure.savefig(path, metadata={"Date": None})
