"""The reference data that benchmarks run on. It is not part of the project."""

import argparse
import os
from pathlib import Path

import workbench as wb
from workbench.core.problem import Problem, prepare


def option_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    default = os.environ.get("COMMUTE_WORKBENCH_SHARED", Path(__file__).resolve().parents[2] / "shared")
    parser.add_argument("--shared", type=_folder, default=str(default), help="the folder of reference data")
    return parser


def parse_options(description: str | None) -> argparse.Namespace:
    return option_parser(description).parse_args()


def _folder(text: str) -> Path:
    if not (Path(text) / "data").is_dir():
        raise argparse.ArgumentTypeError(f"the reference data is absent from {text}; give its folder")
    return Path(text)


def ann_arbor(shared: Path, name: str) -> Problem:
    folder = shared / "data/commutes/ann_arbor"
    return prepare(wb.read_trips(folder / f"{name}.csv"), wb.load_matrix(folder / "travel.npz"))
