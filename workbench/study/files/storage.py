"""Save a study in one file, and open it again. docs/app.md describes the format."""

from collections.abc import Iterable
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from workbench.carpool.solve import Settings
from workbench.core.addresses import Address, Match
from workbench.core.arrays import Ints
from workbench.core.baseline import is_planned
from workbench.core.commuters import Commuters
from workbench.core.disk.files import FilePath
from workbench.core.disk.study_archive import Arrays, read_archive, write_archive
from workbench.core.errors import InputError, RowProblem
from workbench.core.figures import Figures
from workbench.core.plan import CAR_POOLS, Plan, with_newer_figures
from workbench.core.problem import Problem
from workbench.core.rules import RideRules
from workbench.core.travel import TravelSource
from workbench.roads import RoadNetwork
from workbench.services.registry import SERVICES
from workbench.study.address_book import AddressBook
from workbench.study.factors import Factors
from workbench.study.files.stored_roads import roads_from_record, roads_record
from workbench.study.files.unused_columns import without_unused_columns
from workbench.study.finding import Finding
from workbench.study.hand_rules import HandRules
from workbench.study.study import Draft, Study
from workbench.tables import Table
from workbench.trips import ReadOptions
from workbench.trips.in_use import with_guesses_settled

Item = TypeVar("Item")
PLACES = ("place", "from_place")


def save_study(study: Study | Plan | Finding, path: FilePath, *, all_columns: bool = False) -> Path:
    """Write a study, one plan with its commuters and roads, or one finding. The file holds personal data.

    Parameters
    ----------
    study
        What to save.
    path
        The file to write.
    all_columns
        Keep the columns of the uploaded tables that nothing reads, too. By default they are left out.

    Returns
    -------
    Path
        The file written.

    Raises
    ------
    InputError
        If `study` is something else, or the file cannot be written.
    """
    if isinstance(study, Plan):
        study = Study(study.problem.everyone, study.problem.source, (study,), rules=study.rules, _service=study.service)
    if isinstance(study, Finding):
        study = Study(findings=(study,))
    if not isinstance(study, Study):
        raise InputError("Give save_study a plan, or Study(commuters, roads, plans), and then the path.")
    if study._draft:
        settled = with_guesses_settled(study._draft.table, study._draft.options, study._addresses)
        study = replace(study, _draft=replace(study._draft, options=settled))
    if not all_columns:
        study, _ = without_unused_columns(study)
    plans = _distinct([*study.plans, *study._pinned, *(plan for finding in study.findings for plan in finding.plans)])
    problems = _distinct(plan.problem for plan in plans)
    people = _distinct([study.commuters, *(problem.everyone for problem in problems)])
    drawn = [finding._roads for finding in study.findings if isinstance(finding._roads, RoadNetwork)]
    sources = _distinct([study.roads, *(problem.source for problem in problems), *drawn])
    arrays: dict[str, np.ndarray] = {}
    roads = []
    for number, source in enumerate(sources):
        points = [each for p in problems if p.source is source for each in (p.commuters.points, p.extra_points)]
        if study.commuters and source is study.roads:
            points.append(study.commuters.points[np.tile(is_planned(study.commuters), 2)])
        stored, own_arrays = roads_record(source, np.concatenate([np.empty((0, 2)), *points]))
        roads.append(stored)
        arrays |= {f"roads/{number}/{name}": array for name, array in own_arrays.items()}
    draft, book = study._draft, study._addresses
    record = {
        "commuters": [_commuters_record(commuters) for commuters in people],
        "roads": roads,
        "current": {
            "commuters": _number(study.commuters, people),
            "roads": _number(study.roads, sources),
        },
        "plans": [
            {
                "commuters": _number(plan.problem.everyone, people),
                "roads": _number(plan.problem.source, sources),
                "extra_points": plan.problem.extra_points.tolist(),
                **_plan_record(plan),
            }
            for plan in plans
        ],
        "service": study._service,
        "options": {name: own for name, own in study._options.items() if name != CAR_POOLS},
        "latest": [_number(plan, plans) for plan in study.plans],
        "pinned": [_number(plan, plans) for plan in study._pinned],
        "findings": [_finding_record(finding, plans, sources) for finding in study.findings],
        "factors": asdict(study.factors),
        "rules": asdict(study.rules),
        # Format 1 keeps the options of car pools apart from those of other services.
        "settings": study._options.get(CAR_POOLS, {}),
        "units": study._units,
        "draft": draft and {"table": draft.table.to_record(), "options": draft.options.to_record()},
        "pool_tables": {kind: table.to_record() for kind, table in study._pool_tables.items()},
        "service_files": {
            service: {name: table.to_record() for name, table in tables.items()}
            for service, tables in study._service_files.items()
        },
        "locations": [[address._asdict(), match._asdict()] for address, match in book.known.items()],
        "hand_rules": study._hand_rules.to_record(),
        "postcodes": book.postcodes and book.postcodes.to_record(),
    }
    write_archive(path, record, arrays)
    return Path(path)


def open_study(path: FilePath) -> Study:
    """Open a study file. It needs neither the original files nor the network.

    Parameters
    ----------
    path
        A file that `save_study` or the app wrote, with this release or an earlier one.

    Returns
    -------
    Study

    Raises
    ------
    InputError
        If the file is missing or damaged, is no study, or needs a newer release.
    """
    return study_with_map(path, None)


def study_with_map(path: FilePath, map_file: Path | None) -> Study:
    """As `open_study`. New addresses and footpaths are looked up in `map_file`, an OpenStreetMap file."""
    with read_archive(path) as (record, arrays):
        people = [_commuters(stored) for stored in record["commuters"]]
        sources = [roads_from_record(stored, _under(arrays, f"roads/{n}/")) for n, stored in enumerate(record["roads"])]
        current, draft = record["current"], record["draft"]
        if map_file and current["roads"] is not None and isinstance(roads := sources[current["roads"]], RoadNetwork):
            sources[current["roads"]] = replace(roads, source_path=map_file)
        keys = [(plan["commuters"], plan["roads"], tuple(map(tuple, plan["extra_points"]))) for plan in record["plans"]]
        problems = {
            key: Problem.timed(people[key[0]], sources[key[1]], np.array(key[2], float).reshape(-1, 2))
            for key in set(keys)
        }
        known = {Address(**address): Match(**match) for address, match in record["locations"]}
        plans = [_plan(plan, problems[key]) for plan, key in zip(record["plans"], keys, strict=True)]
        return Study(
            None if current["commuters"] is None else people[current["commuters"]],
            None if current["roads"] is None else sources[current["roads"]],
            tuple(plans[number] for number in record["latest"]),
            findings=tuple(_finding(finding, plans, sources) for finding in record["findings"]),
            factors=Factors(**record["factors"]),
            _pinned=tuple(plans[number] for number in record["pinned"]),
            rules=RideRules(**record["rules"]),
            _service=record["service"],
            _options=_options(record),
            _units="miles" if record["units"] == "miles" else "km",
            _draft=draft and Draft(Table.from_record(draft["table"]), ReadOptions.from_record(draft["options"])),
            _pool_tables={kind: Table.from_record(table) for kind, table in record["pool_tables"].items()},
            _service_files={
                service: {name: Table.from_record(table) for name, table in tables.items()}
                for service, tables in record.get("service_files", {}).items()
            },
            _addresses=AddressBook(map_file, record["postcodes"] and Table.from_record(record["postcodes"]), known),
            _hand_rules=HandRules.from_record(record["hand_rules"]) if "hand_rules" in record else HandRules(),
        )


def _options(record: dict[str, Any]) -> dict[str, dict[str, Any]]:
    stored, usual = asdict(Settings(**record["settings"])), asdict(Settings())
    moved = {name: value for name, value in stored.items() if value != usual[name]}
    return record["options"] | ({CAR_POOLS: moved} if moved else {})


def _distinct(items: Iterable[Item | None]) -> list[Item]:
    return list({id(item): item for item in items if item is not None}.values())


def _number(item: object, among: list[Any]) -> int | None:
    return next((number for number, other in enumerate(among) if other is item), None)


def _under(arrays: Arrays, folder: str) -> Arrays:
    return {name.removeprefix(folder): array for name, array in arrays.items() if name.startswith(folder)}


def _commuters_record(commuters: Commuters) -> dict[str, Any]:
    return {
        "table": commuters.table.to_dict("list"),
        "source": commuters.source,
        "left_out": [asdict(problem) for problem in commuters.left_out],
        "notes": commuters.notes,
        "one_way": commuters.one_way,
    }


def _commuters(record: dict[str, Any]) -> Commuters:
    left_out = tuple(RowProblem(**problem) for problem in record["left_out"])
    table, notes = pd.DataFrame(record["table"]), tuple(record["notes"])
    return Commuters(table, record["source"], left_out, notes, one_way=record["one_way"])


def _finding_record(finding: Finding, plans: list[Plan], sources: list[TravelSource]) -> dict[str, Any]:
    tables = {name: getattr(finding, name).to_dict("list") for name in ("table", "people")}
    numbers = [_number(plan, plans) for plan in finding.plans]
    further = {name: table.to_dict("list") for name, table in finding.tables.items()}
    about = {"kind": finding.kind, "summary": dict(finding.summary), "roads": _number(finding._roads, sources)}
    return {**about, **tables, "tables": further, "plans": numbers}


def _finding(record: dict[str, Any], plans: list[Plan], sources: list[TravelSource]) -> Finding:
    table, people = pd.DataFrame(record["table"]), pd.DataFrame(record["people"])
    further = {name: pd.DataFrame(columns) for name, columns in record["tables"].items()}
    own_plans = tuple(plans[number] for number in record["plans"])
    roads = None if record["roads"] is None else sources[record["roads"]]
    summary = record["summary"]
    if "rules" in summary and "commuters" in summary:  # a question, which release 0.1 answered without modes
        summary = {"cars_today": summary["commuters"], "other_modes": None} | summary
    return Finding(record["kind"], Figures(**summary), table, people, own_plans, further, roads)


def _places_of_points(problem: Problem) -> Ints:
    return np.concatenate([problem.travel.place_of, problem.extra_places])


def _plan_record(plan: Plan) -> dict[str, Any]:
    """A place is stored as a point that lies there, so that a study outlives changes in how points are put on roads."""
    places, points = np.unique(_places_of_points(plan.problem), return_index=True)

    def with_points(table: pd.DataFrame) -> dict[str, Any]:
        return table.assign(**{c: points[np.searchsorted(places, table[c])] for c in PLACES if c in table}).to_dict(
            "list"
        )

    return {
        "service": plan.service,
        "rules": asdict(plan.rules),
        "settings": dict(plan.settings),
        "summary": dict(plan.summary),
        "solve_seconds": plan.solve_seconds,
        "stops": with_points(plan.stops),
        "drives": None if plan._drives is None else with_points(plan._drives),
        "tables": {name: table.to_dict("list") for name, table in plan.tables.items()},
        "unserved": plan.unserved[["person", "reason"]].to_numpy().tolist(),
    }


def _plan(record: dict[str, Any], problem: Problem) -> Plan:
    places, service = _places_of_points(problem), SERVICES[record["service"]]

    def with_places(columns: dict[str, Any]) -> pd.DataFrame:
        return pd.DataFrame(
            columns | {name: places[np.array(columns[name], int)] for name in PLACES if name in columns}
        )

    plan = Plan(
        service=record["service"],
        rules=RideRules(**record["rules"]),
        settings=Figures(**{**service.older_settings, **record["settings"]}),
        summary=service.summary_type(**{**service.older_figures, **record["summary"]}),
        solve_seconds=record["solve_seconds"],
        problem=problem,
        _stops=with_places(record["stops"]),
        _unserved=dict(record["unserved"]),
        _drives=record["drives"] and with_places(record["drives"]),
        _tables={name: pd.DataFrame(table) for name, table in record["tables"].items()},
    )
    return with_newer_figures(plan)
