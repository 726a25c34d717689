import datetime as dt
import io
import json
import zipfile

import geopandas
import pandas as pd
import pytest
import shapely
import xlsxwriter
import xlwt
from hypothesis import given
from hypothesis import strategies as st

from workbench.core.errors import InputError
from workbench.tables import Table, Upload, limits, open_table
from workbench.tables.table import OVERFLOW

ROWS = [["Id", "Name", "Town"], ["007", "Jürgen Müller", "Besançon"], ["012", "Zoë, the second", "Málaga"]]
FRAME = pd.DataFrame(ROWS[1:], columns=ROWS[0])


def opened(content, **options):
    return open_table(Upload("staff", content.encode() if isinstance(content, str) else content), **options)


def grid(table):
    return [list(table.cells), *table.cells.to_numpy().tolist()]


def workbook(fill):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        fill(book)
    return file.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("separator", ",;\t|")
def test_encodings_and_separators(encoding, separator):
    table = opened(FRAME.to_csv(index=False, sep=separator).encode(encoding))
    assert grid(table) == ROWS
    assert bool(table.notes) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("encoding", "name"), [("cp1251", "Иван Петров, улица Ленина"), ("cp1250", "Łukasz Wałęsa, Łódź, Świętokrzyska")]
)
def test_other_code_pages(encoding, name):
    assert opened(f"id;name\n1;{name}\n2;{name}\n".encode(encoding)).cells.at[2, "name"] == name


def test_titles_blanks_totals_and_spaces_keep_the_row_numbers():
    table = opened("Staff, March\n\n Id , Name ,Town,\n 1 ,Al\u00a0,X,\n,,,\nId,Name,Town,\n2,Bo,Y,\nTotal,2,,\n")
    assert grid(table) == [["Id", "Name", "Town"], ["1", "Al", "X"], ["2", "Bo", "Y"]]
    assert list(table.cells.index) == [4, 7]
    assert "row 3" in table.notes[0] and "row 6, 8" in table.notes[1]


def test_a_firm_called_total_is_kept():
    assert len(opened("site,lat,lon\nTotal,48.1,2.3\nTotal Energies,Paris,\n").cells) == 2


def test_a_declared_separator_and_old_line_ends():
    assert grid(opened("sep=;\ra;b\r1,5;2,5\r")) == [["a", "b"], ["1,5", "2,5"]]


def test_one_column_of_unquoted_addresses():
    assert grid(opened("Address\n1 Elm St, Ely\n2 Oak Rd, Ely\n"))[1] == ["1 Elm St, Ely"]


def test_cells_beyond_the_header_and_repeated_headers_are_kept_apart():
    assert grid(opened("a,a,b\n1,2,3\n4,5,6,7\n")) == [["a", "a (2)", "b", OVERFLOW], ["1", "2", "3", ""], list("4567")]


def test_xlsx_cells_and_sheets():
    def fill(book):
        book.add_worksheet("Read me").write(0, 0, "See the next sheet")
        sheet = book.add_worksheet("Staff")
        sheet.write_row(2, 1, ["id", "number", "time", "long", "stamp"])
        sheet.write_row(3, 1, ["007", 12])
        sheet.write(3, 3, dt.time(8, 30), book.add_format({"num_format": "hh:mm"}))
        sheet.write(3, 4, 1.25, book.add_format({"num_format": "[h]:mm"}))
        sheet.write(3, 5, dt.datetime(2025, 3, 4, 8, 30), book.add_format({"num_format": "yyyy-mm-dd hh:mm"}))
        book.add_worksheet("Sites").write_column(0, 0, ["site", "North"])

    table = opened(workbook(fill))
    assert (table.sheet, table.sheets) == ("Staff", ("Read me", "Staff", "Sites"))
    assert table.cells.loc[4].tolist() == ["007", "12", "08:30:00", "30:00:00", "2025-03-04 08:30:00"]
    assert "only sheet 2" in table.notes[0]
    assert grid(opened(workbook(fill), sheet="sites")) == [["site"], ["North"]]
    with pytest.raises(InputError, match="Choose one of: Read me, Staff, Sites"):
        opened(workbook(fill), sheet="Other")


def test_xls():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Staff")
    for row, cells in enumerate(ROWS):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(file)
    assert grid(opened(file.getvalue())) == ROWS


def test_ods_and_parquet(tmp_path):
    FRAME.to_excel(tmp_path / "a.ods", index=False, engine="odf")
    FRAME.to_parquet(tmp_path / "a.parquet")
    assert grid(open_table(tmp_path / "a.ods")) == grid(open_table(tmp_path / "a.parquet")) == ROWS


@pytest.mark.parametrize("name", ["a.geojson", "a.gpkg", "a.parquet"])
def test_points_become_degrees(tmp_path, name):
    frame = geopandas.GeoDataFrame(FRAME, geometry=[shapely.Point(9.5, 47.1), None], crs=4326).to_crs(25832)
    (frame.to_parquet if name.endswith("parquet") else frame.to_file)(tmp_path / name)
    cells = open_table(tmp_path / name).cells
    assert cells.loc[2, ["latitude", "longitude"]].astype(float).tolist() == pytest.approx([47.1, 9.5])
    assert cells.loc[3].tolist() == [*ROWS[2], "", ""]


def test_lines_have_two_ends_and_areas_are_refused():
    cells = open_table(geopandas.GeoDataFrame(geometry=[shapely.LineString([(1, 2), (3, 4), (5, 6)])])).cells
    assert cells.loc[2, ["origin latitude", "destination longitude"]].tolist() == ["2", "5"]
    with pytest.raises(InputError, match="areas"):
        open_table(geopandas.GeoDataFrame(geometry=[shapely.box(0, 0, 1, 1)]))


def test_a_dataframe_keeps_its_named_index_and_whole_numbers():
    frame = pd.DataFrame({"zip": [48104, None], "at": pd.to_timedelta(["8h", None])}, pd.Index(["a", "b"], name="id"))
    assert grid(open_table(frame)) == [["id", "zip", "at"], ["a", "48104", "08:00:00"], ["b", "", ""]]


def test_a_table_survives_json():
    table = opened("Title\na,b,c\n01,,x\n")
    again = Table.from_record(json.loads(json.dumps(table.to_record())))
    assert again == table and again.notes == table.notes
    with pytest.raises(InputError, match="damaged"):
        Table.from_record({"name": "x"})


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b'a,b\n1,"open\n2,x\n', "row 2: a quotation mark"),
        (b'a,b,c,d,e\n1,"x,3,4,5\n2,y",3,4,5\n', "joins several rows"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", "damaged"),
        (b"PAR1 cut short", "damaged"),
        (b'{"features": 3}', "not a GeoJSON"),
        (b"<html><table>", "web page"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(200)), "not a table"),
    ],
)
def test_unreadable_files_name_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        opened(content)


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_UNPACKED_BYTES", "MAX_ROWS", "MAX_CELLS"])
def test_limits(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match="limit"):
        opened(workbook(lambda book: book.add_worksheet().write_column(0, 0, "abc")))


def test_one_far_away_cell_is_refused_before_the_sheet_is_unpacked():
    def fill(book):
        sheet = book.add_worksheet()
        sheet.write(0, 0, "id")
        sheet.write("XFD1048576", "stray")

    with pytest.raises(InputError, match="limit"):
        opened(workbook(fill))


def test_an_archive_that_is_no_workbook():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("staff.csv", "a,b")
    with pytest.raises(InputError, match="not a workbook"):
        opened(file.getvalue())


@given(st.lists(st.tuples(*[st.text('ab1 ,;"é', min_size=1).map(lambda text: f"x{text}x")] * 3), min_size=1))
def test_any_written_text_is_read_back(rows):
    for separator in ",;":
        written = pd.DataFrame(rows, columns=list("abc")).to_csv(index=False, sep=separator)
        assert grid(opened(written)) == [list("abc"), *map(list, rows)]


def test_text_is_tidied_however_it_was_stored():
    content = "a,b\nMu\u0308ller\u00a0X,Zoë Tâgö\x00\n".encode() + "José,x\n".encode("cp1252")
    assert grid(opened(content))[1:] == [["Müller X", "Zoë Tâgö"], ["José", "x"]]


def test_a_street_is_no_total():
    assert len(opened("Address\nSomme Road 4\n").cells) == 1


def test_an_ods_that_repeats_a_cell_beyond_the_limit():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        row = '<table:table-row table:number-rows-repeated="1000000">'
        cell = '<table:table-cell table:number-columns-repeated="50" office:value-type="float" office:value="1"/>'
        archive.writestr("content.xml", f'<table:table table:name="a">{row}{cell}</table:table-row></table:table>')
    with pytest.raises(InputError, match="limit"):
        opened(file.getvalue())


def test_zeros_that_xlsx_only_displays_are_kept():
    def fill(book):
        book.add_worksheet("Read me").write(0, 0, "See the next sheet")
        sheet, padded = book.add_worksheet("Staff"), book.add_format({"num_format": "00000"})
        sheet.write_row(2, 1, ["id", "zip", "seats", "text"])
        sheet.write_row(3, 1, [7, 2134], padded)
        sheet.write(3, 3, 4)
        sheet.write_string(3, 4, "12", padded)
        sheet.write_blank(9, 9, None, padded)

    assert grid(opened(workbook(fill)))[1:] == [["00007", "02134", "4", "12"]]
