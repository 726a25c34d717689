"""A real Dask scheduler and two worker processes, on this machine."""

import json
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest

import workbench as wb
from tests.cases import random_case

pytestmark = pytest.mark.xdist_group("cluster")
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    file = tmp_path_factory.mktemp("dask") / "scheduler.json"
    with ExitStack() as running:

        def start(kind, *options):
            command = [sys.executable, "-m", f"distributed.cli.dask_{kind}", "--scheduler-file", file, *LOCAL, *options]
            process = running.enter_context(subprocess.Popen(command, cwd=file.parent, stderr=subprocess.DEVNULL))
            running.callback(process.kill)
            return process

        start("scheduler", "--port", "0")
        workers = [start("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        for _ in range(600):
            if file.exists() and file.read_text().endswith("}"):
                break
            time.sleep(0.1)
        address = json.loads(file.read_text())["address"]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, workers


def test_neighbourhoods_and_days_give_the_plans_they_give_here(cluster):
    case = random_case(2, 24, spread_min=45)
    here, there = (wb.plan_carpools(*case, cluster_size=8, time_limit=60, scheduler=at) for at in (None, cluster[0]))
    assert there.summary.neighbourhood_status == "optimal"
    assert there.stops.equals(here.stops)
    days = {"Monday": case[0].take(range(8)), "Tuesday": case[0].take(range(4, 12))}
    here, there = (wb.plan_week(days, case[1], time_limit=60, scheduler=at) for at in (None, cluster[0]))
    assert there.table.equals(here.table)


def test_a_sweep_survives_the_loss_of_a_worker(cluster):
    (address, workers), case = cluster, random_case(1, 12, spread_min=30)
    options = {"delta_min": [0, 5, 10, 15], "seats": [1, 2, 3], "time_limit": 60}

    def kill_one(progress):
        if progress.stage.startswith("4 of"):
            workers[0].kill()

    table = wb.sweep(*case, **options, scheduler=address, progress=kill_one).table
    assert workers[0].wait(5)
    assert table.equals(wb.sweep(*case, **options).table)
