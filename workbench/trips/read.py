"""Read a trips file in the clean format."""

import re
from pathlib import Path

import pandas as pd

from workbench.core.clock import DAY
from workbench.core.commuters import REQUIRED_COLUMNS, Commuters
from workbench.core.errors import InputError, ProblemRowsError, RowProblem
from workbench.core.files import FilePath


def read_trips(source: FilePath | pd.DataFrame) -> Commuters:
    """Read a CSV file or DataFrame with the columns id, home_lat, home_lon, work_lat, work_lon, arrival, departure."""
    name = "the trips table" if isinstance(source, pd.DataFrame) else Path(source).name
    cells = source.astype(str) if isinstance(source, pd.DataFrame) else _read_csv(Path(source))
    cells = cells.rename(columns=lambda header: str(header).strip().lower()).reset_index(drop=True)
    if missing := [column for column in REQUIRED_COLUMNS if column not in cells]:
        raise InputError(f"{name} has no column {', '.join(missing)}. It needs {', '.join(REQUIRED_COLUMNS)}.")
    if cells.empty:
        raise InputError(f"{name} has no commuters. Add a row for each below the header.")
    table = pd.DataFrame({"id": cells["id"].str.strip(), "row": cells.index + 2})
    table["name"], table["site"] = cells.get("name", ""), cells.get("site", "")
    checks = [
        ("id", (table["id"] == "") | table["id"].duplicated(), "empty or used before. Give each person their own.")
    ]
    for column in REQUIRED_COLUMNS[1:5]:
        limit = 90 if column.endswith("lat") else 180
        table[column] = pd.to_numeric(cells[column], errors="coerce")
        checks.append((column, ~(table[column].abs() <= limit), f"not in degrees. Write a number within ±{limit}."))
    for column in REQUIRED_COLUMNS[5:]:
        table[column] = cells[column].map(_seconds)
        checks.append((column, table[column].isna(), "not a time of day. Write it like 08:30."))
    problems = [
        RowProblem(int(table.at[index, "row"]), table.at[index, "id"], column, cells.at[index, column], reason)
        for column, bad, reason in checks
        for index in table.index[bad]
    ]
    if problems:
        raise ProblemRowsError(name, sorted(problems, key=lambda problem: problem.row))
    table["departure"] += DAY * (table["departure"] < table["arrival"])
    return Commuters(table, name)


def _read_csv(path: Path) -> pd.DataFrame:
    try:
        return pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8-sig", index_col=False)
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read ({error}). Give a CSV file in UTF-8.") from error


def _seconds(text: str) -> int | None:
    match = re.fullmatch(r"([0-3]?\d|4[0-7]):([0-5]\d)(?::([0-5]\d))?", text.strip())
    return int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0) if match else None
