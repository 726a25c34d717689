"""CSV and its relatives, in any encoding and with any usual separator."""

import codecs
import csv
import io
import re
from collections import Counter
from dataclasses import replace
from itertools import islice

from workbench.core.errors import InputError
from workbench.tables.limits import check_shape
from workbench.tables.table import Table, table_in

SEPARATORS = "\t;|,"
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp850", "mac_roman", "cp932", "gb18030", "cp949"]
WESTERN_LETTERS = frozenset("àáâãäåæçèéêëíîïñóôõöøùúûüßÄÅÉÖØÜÁÀÇÍÓÚÑœ’‘“”–—€°º\u00a0")


def read_delimited(name: str, content: bytes) -> Table:
    text, notes = _decode(name, content)
    check_shape(name, max(text.count("\n"), text.count("\r")), 1)
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if declared := re.match(r'"?sep=(.)"?[ \t;,]*(?:\r\n|\r|\n)', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text)
    table = table_in(name, _rows(name, text, separator))
    return replace(table, notes=notes + table.notes)


def _rows(name: str, text: str, separator: str) -> list[list[str]]:
    text = text.replace("\r\r\n", "\n")
    try:
        rows = _strict_rows(name, text, separator)
    except InputError:
        rows = _strict_rows(name, re.sub(f'" +(?=[{re.escape(separator)}\r\n]|$)', '"', text), separator)
    for number, row in enumerate(rows if '"' in text else (), 1):
        if len(row) > 1 and any("\n" in cell and cell.count(separator) >= max(len(row) - 1, 4) for cell in row):
            raise InputError(f'{name}, row {number}: a quotation mark (") joins several rows into one. Remove it.')
    return rows


def _strict_rows(name: str, text: str, separator: str) -> list[list[str]]:
    """Strict, or a quotation mark left open would swallow the rows after it."""
    rows: list[list[str]] = []
    try:
        rows.extend(csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        raise InputError(
            f'{name}, row {len(rows) + 1}: a quotation mark (") is unmatched, or a cell is far too long. '
            "Correct that row, or save the file again from a spreadsheet."
        ) from None
    return rows


def _separator(text: str) -> str:
    """Choose the separator that splits most rows alike; on a tie the rarer sign, as commas also occur inside cells."""

    def agreement(separator: str) -> int:
        sample = csv.reader(io.StringIO(text[:100_000], newline=""), delimiter=separator, skipinitialspace=True)
        rows = [row for row in islice(sample, 200) if any(row)]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return widths.total() + max(widths.values(), default=0) if 2 * widths.total() >= len(rows) - 10 else 0

    best = max(SEPARATORS, key=agreement)
    first_line = text.lstrip().partition("\n")[0]
    # One column of unquoted addresses: its header has no comma, and unlike headers the next row has figures.
    if best == "," and "," not in first_line and re.search(r"(?i)(add?ress?e?|direcci.n|anschrift)\s*$", first_line):
        below = text.lstrip().partition("\n")[2].lstrip().partition("\n")[0]
        return "\t" if re.search(r"\d", below) else best
    return best


def _decode(name: str, content: bytes) -> tuple[str, tuple[str, ...]]:
    start = content[:2000]
    encoding = next((encoding for mark, encoding in MARKS.items() if start.startswith(mark)), "utf-8")
    if encoding == "utf-8" and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    notes: tuple[str, ...] = ()
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(f"{name} is damaged or cut short. Save it again as CSV or .xlsx.") from None
        text, encoding = _decode_legacy(content)
        notes = (f"{name} is not in UTF-8 and was read as {encoding}. If accents look wrong, save it as CSV UTF-8.",)
    if re.search("[\x01-\x08]", text):
        raise InputError(f"{name} is not a table that can be read. Save it as CSV or as an Excel workbook (.xlsx).")
    return text.replace("\x00", ""), notes


def _decode_legacy(content: bytes) -> tuple[str, str]:
    text = content.decode("utf-8", errors="surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    if len(stray.findall(text)) < len(re.findall("[\u00c0-\u017f]", text)):
        mended = stray.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", errors="replace"), text)
        return mended, "a mixture of UTF-8 and cp1252"
    encoding = _code_page(content)
    return content.decode(encoding, errors="replace"), encoding


def _code_page(content: bytes) -> str:
    """Prefer Western European where it gives ordinary letters, since detection is unsure on a few accents."""
    sample = b"\n".join(islice((line for line in content.splitlines() if not line.isascii()), 500))[:100_000]
    western = sample.decode("cp1252", errors="replace")
    if set(re.findall(r"[^\x00-\x7f]", western)) <= WESTERN_LETTERS and not re.search(r"[^\x00-\x7f]{4}", western):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=CODE_PAGES).best()
    return best.encoding if best else "cp1252"
