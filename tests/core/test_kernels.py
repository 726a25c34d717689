import subprocess
import sys

from workbench.carpool.warm_up import warm_up
from workbench.core import kernels
from workbench.core.files import cache_folder

COUNT_COMPILATIONS = """
from numba.core import event
from workbench.carpool.warm_up import warm_up
with event.install_recorder("numba:compile") as compiled:
    warm_up()
print(len(compiled.buffer))
"""


def test_a_second_process_compiles_nothing():
    warm_up()
    assert subprocess.check_output([sys.executable, "-c", COUNT_COMPILATIONS], text=True).strip() == "0"


def test_editing_an_imported_module_changes_the_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("COMMUTE_WORKBENCH_CACHE", str(tmp_path))
    folder_for, source = kernels._cache_for.__wrapped__, kernels._source
    before = folder_for("workbench.carpool.listing")
    monkeypatch.setattr(kernels, "_source", lambda name: source(name) + "#" * (name == "workbench.core.legs"))
    assert folder_for("workbench.carpool.listing") != before


def test_an_unwritable_cache_is_done_without(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("COMMUTE_WORKBENCH_CACHE", str(tmp_path / "file"))
    assert cache_folder("kernels") is None
