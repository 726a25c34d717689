"""What a run does to the files that are already there."""

import os
import shutil
import stat
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import workbench as wb
from workbench.study.sample import SAMPLE_ROADS
from workbench.views.exports.outputs import (
    add_finding,
    add_plan,
    add_pool_cars,
    finding_files,
    plan_files,
    pool_car_files,
)
from workbench.views.exports.results_folder import ResultsFolder
from workbench.views.exports.results_record import RECORD

pytestmark = pytest.mark.usefixtures("short_reports")
STUDY = Path(__file__).parent / "fixtures/format-1.study"
PLAN_FILES = {"plan.json", "stops.csv", "routes.geojson", "report.html"}
STAFF = ("staff.csv", "--straight-line")
TRIPS = "id,home_lat,home_lon,work_lat,work_lon,arrival,departure\n" + "".join(
    f"p{number},50.0{number},8.0,50.1,8.0,8:00,17:00\n" for number in range(4)
)


@pytest.fixture(autouse=True)
def staff(tmp_path):
    (tmp_path / "staff.csv").write_text(TRIPS)
    return tmp_path / "staff.csv"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture(scope="module")
def study():
    return wb.open_study(STUDY)


def contents(folder):
    """Every file's bytes, and None for each folder."""
    paths = (path for path in folder.rglob("*") if path.name != RECORD)
    return {path.relative_to(folder).as_posix(): path.read_bytes() if path.is_file() else None for path in paths}


def publish(folder, files):
    results = ResultsFolder(folder, files)
    for name, text in files.items():
        results.add_text(name, text)
    return results.publish()


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("requests.csv", ["on-demand", "requests.csv"]),
        ("stops.csv", ["plan", "stops.csv"]),
        ("stops.csv", ["fleet", "staff.csv", "--sites", "stops.csv"]),
        ("sweep.csv", ["sweep", "staff.csv", "--homes", "sweep.csv"]),
        ("fleet/stops.csv", ["compare", "fleet/stops.csv"]),
        ("zones.csv", ["pool-cars", "staff.csv", "zones.csv"]),
        ("rides.csv", ["pool-cars", "rides.csv", "--mode", "rides"]),
        ("reseat.csv", ["reseat", "staff.csv", "--plan", "reseat.csv"]),
    ],
)
def test_a_command_refuses_to_replace_its_input_before_it_reads_it(command, tmp_path, name, arguments):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("not even a table")
    before = contents(tmp_path)
    status, printed = command(*arguments, "--straight-line", "--out", ".")
    assert (status, f"would overwrite {Path(name).name}" in printed, "--out" in printed) == (2, True, True)
    assert contents(tmp_path) == before


def test_python_refuses_to_replace_what_it_has_read(study, staff, tmp_path):
    plan, workbook = study.plans[0], tmp_path / "staff.xlsx"
    pd.read_csv(staff).to_excel(workbook, index=False)
    np.savez(tmp_path / "times.npz", lat=[50, 51], lon=[8, 8], seconds=1 - np.eye(2), metres=1 - np.eye(2))
    roads, addresses = (shutil.copy(SAMPLE_ROADS, tmp_path / name) for name in ("roads", "addresses"))
    wb.read_trips(workbook)
    wb.read_trips(shutil.copy(staff, tmp_path / "stops.csv"))
    wb.load_matrix(tmp_path / "times.npz")
    wb.load_roads(roads)
    wb.load_addresses(addresses)
    before = contents(tmp_path)
    writes = [(wb.write_roster, workbook), (wb.write_outputs, tmp_path), (wb.write_report, tmp_path / "times.npz")]
    for write, path in [*writes, (wb.save_study, workbook), (wb.save_study, roads), (wb.save_study, addresses)]:
        with pytest.raises(wb.InputError, match="would overwrite"):
            write(plan, path)
    assert contents(tmp_path) == before


def test_only_a_study_may_replace_an_opened_study(tmp_path):
    path = shutil.copy(STUDY, tmp_path / "a.study")
    plan = wb.open_study(path).plans[0]
    with pytest.raises(wb.InputError, match="would overwrite"):
        wb.write_report(plan, path)
    assert len(wb.open_study(wb.save_study(plan, path)).plans) == 1


def test_each_command_leaves_only_its_own_results(command, out):
    (out / "carpool").mkdir(parents=True)
    own = {"notes.txt": b"mine", "zones.csv": b"zone,lat,lon", "carpool/notes.txt": b"mine"}
    for name, content in own.items():
        (out / name).write_bytes(content)
    assert command("sweep", *STAFF, "--delta", 5)[0] == 0
    status, printed = command("compare", *STAFF, "--services", "carpool")
    assert (status, "Removed the earlier sweep.csv, sweep-plans/ (1 file)" in printed) == (0, True)
    status, printed = command("plan", *STAFF)
    assert (status, "Replaced the earlier report.html" in printed) == (0, True)
    assert "Removed the earlier compare-sensitivity.csv, compare.csv, carpool/ (4 files)" in printed
    assert contents(out).keys() == {*PLAN_FILES, *own, "carpool"}
    assert contents(out).items() >= own.items()


@pytest.mark.parametrize("where", [[], ["--out", "out"]])
def test_reseating_keeps_the_plan_and_a_new_plan_outdates_it(command, out, where):
    command("plan", *STAFF)
    before = contents(out)
    assert command("reseat", *STAFF, "--cancel", "p0", *where)[0] == 0
    assert all(contents(out)[name] == before[name] for name in PLAN_FILES - {"report.html"})
    assert command("plan", *STAFF)[0] == 0
    assert contents(out).keys() == PLAN_FILES


def test_located_addresses_outlast_the_plans_and_keep_their_corrections(command, out, tmp_path):
    (tmp_path / "list.csv").write_text("Address\n33 Maple Row\n")
    geocode = ("geocode", "list.csv", "--roads", SAMPLE_ROADS)
    assert [command(*each)[0] for each in (geocode, ("plan", *STAFF), geocode)] == [0, 0, 0]
    assert contents(out).keys() == {*PLAN_FILES, "located.csv"}
    (out / "located.csv").write_text("corrected")
    assert "kept as located-kept.csv" in command(*geocode)[1]
    assert (out / "located-kept.csv").read_text() == "corrected"
    assert "would overwrite list.csv" in command(*geocode, "--out", "list.csv")[1]


def test_a_file_of_the_planners_with_one_of_our_names_stops_the_run(command, out):
    out.mkdir()
    (out / "stops.csv").write_text("stop_id,stop_name")
    status, printed = command("plan", *STAFF)
    assert (status, "Rename it, or give another folder" in printed) == (2, True)
    assert contents(out) == {"stops.csv": b"stop_id,stop_name"}


def test_edited_results_are_never_lost(out):
    publish(out, {"a.csv": "first", "b.csv": "first"})
    for name in ("a.csv", "b.csv", "a-kept.csv"):
        (out / name).write_text(f"my {name}")
    changes = publish(out, {"a.csv": "second"})
    assert (changes.set_aside, changes.left) == ({"a.csv": "a-kept-2.csv"}, ["b.csv"])
    assert contents(out) == {
        "a.csv": b"second",
        "a-kept.csv": b"my a-kept.csv",
        "a-kept-2.csv": b"my a.csv",
        "b.csv": b"my b.csv",
    }


def test_a_run_sent_to_a_sub_folder_is_its_own_until_the_name_is_needed(out):
    publish(out / "fleet", {"a.csv": "own", "b.csv": "own"})
    publish(out, {"a.csv": "first"})
    assert (out / "fleet/a.csv").read_text() == "own"
    assert publish(out, {"fleet/a.csv": "second"}).removed == ["a.csv", "fleet/b.csv"]


def test_problem_rows_leave_the_results_and_go_once_they_are_mended(command, staff, out):
    command("plan", *STAFF)
    before = contents(out)
    staff.write_text(TRIPS + "late,50,8,50.1,8,soon,17:00\n")
    assert "those of an earlier run" in command("plan", *STAFF)[1]
    assert contents(out).items() > before.items()
    staff.write_text(TRIPS)
    assert "Removed the earlier problem-rows.csv" in command("plan", *STAFF)[1]


def test_every_kind_of_result_is_foreseen_and_is_known_without_a_record(study, out):
    runs = [(plan_files(plan.service), add_plan, plan) for plan in study.plans]
    for finding in study.findings:
        if mode := {"pool-cars": "fleet", "pool-car-rides": "rides"}.get(finding.kind):
            runs.append((pool_car_files(mode), add_pool_cars, finding))
        elif finding.kind != "impacts":
            runs.append((finding_files(finding.kind), add_finding, finding))
    for foreseen, add, result in runs:
        results = ResultsFolder(out, foreseen)
        add(results, result, units="km")
        changes = results.publish()
        assert contents(out).keys() == set(changes.written) <= set(foreseen)
        (out / RECORD).unlink()


def test_a_comparison_from_the_first_release_is_replaced_but_for_its_edits(command, out):
    command("compare", *STAFF, "--services", "carpool")
    for newer in (RECORD, "compare-sensitivity.csv"):
        (out / newer).unlink()
    later = (out / "report.html").stat().st_mtime + 60
    os.utime(out / "carpool/stops.csv", (later, later))
    assert command("plan", *STAFF)[0] == 0
    assert contents(out).keys() == {*PLAN_FILES, "carpool", "carpool/stops.csv"}


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), PermissionError(13, "It is open in Excel")])
def test_a_run_that_fails_at_any_step_changes_nothing_and_never_shows_a_mix(out, monkeypatch, failure):
    publish(out, {"a.csv": "old", "b.csv": "old", "sub/c.csv": "old"})
    before, move = contents(out), Path.replace

    def failing(source, target):
        nonlocal steps_left
        steps_left -= 1
        if steps_left == -1:
            raise failure
        move(source, target)
        paths = [out / name for name in ("a.csv", "b.csv", "sub/c.csv", "other/d.csv")]
        assert len({path.read_text() for path in paths if path.exists()}) <= 1

    monkeypatch.setattr(Path, "replace", failing)
    for steps in range(10):  # three files to write, four to move out, and three to move in
        steps_left = steps
        with pytest.raises(type(failure) if isinstance(failure, KeyboardInterrupt) else wb.InputError):
            publish(out, {"a.csv": "new", "other/d.csv": "new"})
        assert contents(out) == before
    steps_left = 10
    assert publish(out, {"a.csv": "new", "other/d.csv": "new"}).removed == ["b.csv", "sub/c.csv"]


@pytest.mark.skipif(os.name == "nt", reason="needs modes")
def test_replaced_results_keep_their_permissions(out):
    publish(out, {"a.csv": "old"})
    (out / "a.csv").chmod(0o600)
    publish(out, {"a.csv": "new"})
    assert stat.S_IMODE((out / "a.csv").stat().st_mode) == 0o600


@pytest.mark.parametrize("damage", ["{", "[]", '{"files": 3}'])
def test_a_damaged_record_does_not_stop_a_run(study, out, damage):
    wb.write_outputs(study.plans[0], out)
    (out / RECORD).write_text(damage)
    assert {path.name for path in wb.write_outputs(study.plans[0], out)} == contents(out).keys()
