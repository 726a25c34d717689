"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
import zlib

from workbench.core.errors import InputError
from workbench.tables.frames import cell_text, named_sheet, on_sheet
from workbench.tables.limits import check_shape, check_unpacked, column_number
from workbench.tables.padding import restore_zeros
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
        values = book.get_sheet_by_name(chosen).to_python(skip_empty_area=False)
        rows = [[cell_text(cell) for cell in row] for row in values]
        if content.startswith(b"PK"):
            restore_zeros(content, chosen, rows)
    except InputError:
        raise
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError, ValueError, EOFError) as error:
        raise InputError(
            f"{name} is damaged, has a password or is not a workbook. Save it again as .xlsx or CSV, with no password."
        ) from error
    return on_sheet(table_in(name, rows), chosen, sheets, chosen_by_user=sheet is not None)


def _check_archive(name: str, content: bytes) -> None:
    """Sheets are unpacked into a full grid, so one far-away cell can exhaust the memory as surely as many."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_unpacked(name, sum(part.file_size for part in archive.infolist()))
        for part in archive.namelist():
            if "worksheets/" in part and part.endswith(".xml"):
                check_shape(name, *_xlsx_extent(archive.read(part)))
            elif part == "content.xml":
                for sheet in archive.read(part).split(b"<table:table "):
                    check_shape(name, *_ods_extent(sheet))


def _xlsx_extent(sheet: bytes) -> tuple[int, int]:
    """Count to the last row and column with a value. Cells that are only formatted close at once, with `/>`."""
    rows = set(re.findall(rb' r="[A-Z]{1,3}(\d{1,9})"[^>/]*>', sheet))
    letters = set(re.findall(rb' r="([A-Z]{1,3})\d+"[^>/]*>', sheet))
    return max(map(int, rows), default=0), max(map(column_number, letters), default=0)


def _ods_extent(sheet: bytes) -> tuple[int, int]:
    def extent(parts: list[bytes], what: bytes) -> int:
        last = max((place for place, part in enumerate(parts) if b"office:value-type" in part), default=0)
        repeats = re.findall(rb'number-%s-repeated="(\d{1,12})"' % what, b"".join(parts[1 : last + 1]))
        return last + sum(int(count) - 1 for count in repeats)

    rows = sheet.split(b"<table:table-row")
    return extent(rows, b"rows"), max(extent(row.split(b"<table:table-cell"), b"columns") for row in rows)
