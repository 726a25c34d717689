from pathlib import Path

import pytest

import workbench
from tests.interface import interface

RELEASES = sorted((Path(__file__).parent / "fixtures").glob("interface-*.txt"))
CHANGED_DEFAULTS = {
    "workbench.Factors defaults bus_multiple to 2": "workbench.Factors defaults bus_multiple to None",
    "on-demand --served-pct, by default 95": "on-demand --served-pct, by default None",
    "workbench.plan_on_demand defaults served_pct to 95": "workbench.plan_on_demand defaults served_pct to None",
    "match --driver-pct, by default 50": "match --driver-pct, by default None",
    "workbench.plan_matches defaults driver_pct to 50": "workbench.plan_matches defaults driver_pct to None",
}
"""Each is in the changelog, under "Results that may change"."""


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_released_names_arguments_and_flags_remain(release):
    promised = {CHANGED_DEFAULTS.get(line, line) for line in release.read_text(encoding="utf-8").splitlines()}
    assert sorted(promised - interface()) == []


def test_the_command_gives_its_version(command):
    assert command("--version") == (0, f"commute-workbench {workbench.__version__}\n")
