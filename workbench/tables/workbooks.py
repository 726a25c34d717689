"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
import zlib

from workbench.core.errors import InputError
from workbench.tables.frames import cell_text, named_sheet, on_sheet
from workbench.tables.limits import check_shape, check_unpacked
from workbench.tables.table import Table, table_in


def read_workbook(name: str, content: bytes, sheet: str | None) -> Table:
    """Without a choice, read the first visible sheet that holds a table rather than a few lines of text."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        if content.startswith(b"PK"):
            _check_archive(name, content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        about = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        sheets = tuple(each.name for each in about)
        if sheet is None:
            visible = [each.name for each in about if each.visible == SheetVisibleEnum.Visible]
            sizes = {each: (cells.height, cells.width) for each in visible for cells in [book.get_sheet_by_name(each)]}
            chosen = max(visible, key=lambda each: (sizes[each][0] > 1, sizes[each][1] > 1))
        else:
            chosen = named_sheet(name, sheet, sheets)
        rows = book.get_sheet_by_name(chosen).to_python(skip_empty_area=False)
    except InputError:
        raise
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError, ValueError, EOFError) as error:
        raise InputError(
            f"{name} is damaged, has a password or is not a workbook. Save it again as .xlsx or CSV, with no password."
        ) from error
    table = table_in(name, [[cell_text(cell) for cell in row] for row in rows])
    return on_sheet(table, chosen, sheets, chosen_by_user=sheet is not None)


def _check_archive(name: str, content: bytes) -> None:
    """Sheets are unpacked into a full grid, so one far-away cell can exhaust the memory as surely as many."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_unpacked(name, sum(part.file_size for part in archive.infolist()))
        for part in archive.namelist():
            if "worksheets/" in part and part.endswith(".xml"):
                sheet = archive.read(part)
                rows = max(map(int, re.findall(rb'row [^>]*?\br="(\d{1,9})"', sheet)), default=0)
                letters = set(re.findall(rb' r="([A-Z]{1,3})\d+"[^>/]*>', sheet))
                check_shape(name, rows, max(map(_column_number, letters), default=0))


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))
