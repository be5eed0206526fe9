"""What a workbook holds besides its values, in each format."""

import io
import struct
import zipfile
from datetime import date
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from openpyxl.styles import Font
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from otolith.schemas.sources import Source, SourceColumn
from otolith.warehouse.reading.problems import DataError
from tests.warehouse.reading.files import column, listed, warned, workbook, zipped

HEADER = ["fleet", "year", "value", "unit"]
TABLE = [HEADER, ["trap", 2001, 10.5, "fish"], ["trap", 2002, 20, "fish"]]
DAYS = Source(
    "days",
    "",
    (
        SourceColumn("day", "date", ""),
        SourceColumn("value", "number", "", may_be_blank=True),
    ),
)
DAY = date(2004, 3, 25)
ERRORS = [("value", 1, "column 'value', row 3")]


def edited(book, old, new):
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        return zipped({name: archive.read(name).replace(old, new) for name in archive.namelist()})


def xlsx_of_1904(last):
    rows = [["day", "value"], [36609, 1], [36609, last]]
    return workbook(lambda book: setattr(book, "epoch", CALENDAR_MAC_1904), a=rows)


def ods_of_1904(last):
    def row(*cells):
        return f"<table:table-row>{''.join(cells)}</table:table-row>"

    def cell(attributes, text):
        return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"

    day, one = (cell(f'office:value-type="float" office:value="{n}"', n) for n in (36609, 1))
    header = row(*(cell('office:value-type="string"', name) for name in ("day", "value")))
    spaces = " ".join(
        f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "calcext")
    )
    second = cell(*last) if last else '<table:table-cell table:formula="1"/>'
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        '<table:calculation-settings><table:null-date table:date-value="1904-01-01"/>'
        f'</table:calculation-settings><table:table table:name="a">{header}{row(day, one)}'
        f"{row(day, second)}"
        "</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<m/>", "content.xml": content})


def xlsb_of_1904():
    def record(kind, body=b""):
        return (
            bytes([kind] if kind < 0x80 else [kind & 0x7F | 0x80, kind >> 7])
            + bytes([len(body)])
            + body
        )

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    def cell(place, value):
        start = struct.pack("<II", place, 0)
        if isinstance(value, str):
            return record(0x06, start + text(value))
        return (
            record(0x03, start + b"\x17")
            if value is None
            else record(0x05, start + struct.pack("<d", value))
        )

    rows = b"".join(
        record(0x00, struct.pack("<I", at) + bytes(13)) + cell(0, first) + cell(1, second)
        for at, (first, second) in enumerate([("day", "value"), (36609, 1), (36609, None)])
    )
    sheet = (
        record(0x81)
        + record(0x94, struct.pack("<4I", 0, 2, 0, 1))
        + record(0x91)
        + rows
        + record(0x92)
    )
    book = record(0x99, b"\x01" + bytes(11)) + record(0x9C, bytes(8) + text("r1") + text("a"))
    relation = '<Relationship Id="r1" Type="t/worksheet" Target="worksheets/a.bin"/>'
    root = (
        '<Relationship Id="r" Target="xl/workbook.bin" Type="http://schemas.openxmlformats.org/'
        'officeDocument/2006/relationships/officeDocument"/>'
    )
    return zipped(
        {
            "_rels/.rels": f"<Relationships>{root}</Relationships>",
            "xl/workbook.bin": book + record(0x90) + record(0x84),
            "xl/_rels/workbook.bin.rels": f"<Relationships>{relation}</Relationships>",
            "xl/worksheets/a.bin": sheet,
        }
    )


FORMULA = 'table:formula="1/0" '
WITH_AN_ERROR = {
    "xlsx": xlsx_of_1904("#REF!"),
    "xlsx, never calculated": xlsx_of_1904("=1+1"),
    "xlsx, with 0 for a result": edited(xlsx_of_1904("=1+1"), b"<v />", b"<v>0</v>"),
    "xls": Path(__file__).with_name("error_and_1904.xls").read_bytes(),
    "xlsb": xlsb_of_1904(),
    "ods": ods_of_1904(
        (
            f'{FORMULA}office:value-type="string" office:string-value="" '
            'calcext:value-type="error"',
            "#DIV/0!",
        )
    ),
    "ods, with 0 for the error": ods_of_1904(
        (f'{FORMULA}office:value-type="float" office:value="0"', "#DIV/0!")
    ),
    "ods, never calculated": ods_of_1904(None),
}


@pytest.mark.parametrize("kind", WITH_AN_ERROR)
def test_errors_and_the_epoch_are_seen_in_every_format(records_of, kind):
    records = records_of(WITH_AN_ERROR[kind], DAYS)
    assert column(records, "value") == [1, None]
    assert warned(records) == ERRORS
    assert column(records, "day") == [DAY, DAY]


@pytest.mark.parametrize(
    ("stored", "value"), [(b"><f>1+1</f><v>2</v>", 2), (b' t="str"><f>""</f><v></v>', None)]
)
def test_a_formula_with_a_stored_value_is_read(records_of, stored, value):
    records = records_of(edited(xlsx_of_1904("=1+1"), b"><f>1+1</f><v />", stored), DAYS)
    assert (column(records, "value"), warned(records)) == ([1, value], [])


def test_a_row_of_formulas_with_no_values_is_refused(records_of):
    with pytest.raises(DataError, match=r"sheet 'a', row 4, column 'fleet'.*no stored value"):
        records_of(workbook(a=[*TABLE, ["=A3", "=B3+1", "=C3", "=D3"]]))


@pytest.mark.parametrize(
    ("epoch", "days"), [(1900, 38071), (1904, 36609), (1960, 16155), (1970, 12502)]
)
def test_a_bare_number_needs_an_epoch(records_of, epoch, days):
    pq.write_table(pa.table({"day": [days], "value": [1]}), parquet := io.BytesIO())
    for content in (f"day,value\n{days},1", parquet.getvalue()):
        with pytest.raises(DataError, match="does not say from which day"):
            records_of(content, DAYS)
        assert column(records_of(content, DAYS, date_epoch=epoch), "day") == [DAY]


def test_a_workbook_counts_from_1900_unless_it_says_otherwise(records_of):
    assert column(records_of(workbook(a=[["day", "value"], [38071.5, 1]]), DAYS), "day") == [DAY]
    with pytest.raises(DataError, match="not the day of a record"):
        records_of(workbook(a=[["day", "value"], [2004, 1]]), DAYS)


def test_sas_counts_from_1960(records_of):
    content = Path(__file__).with_name("landings.sas7bdat").read_bytes()
    records = records_of(content, DAYS, columns={"day": "year"})
    assert column(records, "day")[0] == date(1965, 6, 24)  # 2,001 days on


def test_a_day_to_come_shows_the_wrong_epoch(records_of):
    with pytest.raises(DataError, match="not the day of a record"):
        records_of("day,value\n38071,1", DAYS, date_epoch=1960)


@pytest.mark.parametrize("options", [{}, {"sheet": "a"}])
def test_only_the_values_of_the_sheet_that_is_read_have_a_limit(records_of, options):
    def edit(book):
        book["a"]["Z1048576"].font = Font(bold=True)
        book["b"]["XFD1048576"] = 1

    records = records_of(workbook(edit, a=TABLE, b=[["x"]]), **options)
    assert column(records, "value") == [10.5, 20]
    assert listed(records) == [("sheet", 2, "sheets 'Sheet', 'b'")]


def test_a_stray_value_far_away_is_refused_with_its_sheet(records_of):
    with pytest.raises(DataError, match="sheet 'a': It reaches to XFD9000"):
        records_of(workbook(lambda book: book["a"].cell(9000, 16384, 1), a=TABLE))


def test_a_second_sheet_that_fits_matters_unless_one_is_named(records_of):
    with_cv = [[*HEADER, "cv"], ["rod", 2001, 1, "fish", 0.1]]
    for book in (workbook(landings=TABLE, more=TABLE), workbook(a=with_cv, more=TABLE)):
        assert warned(records_of(book)) == [("sheet", 1, "sheet 'more'")]
        assert not warned(records_of(book, sheet="more"))
    assert not warned(records_of(workbook(landings=TABLE, discards=TABLE)))


def test_a_merged_label_holds_for_each_row_and_a_merged_amount_once(records_of):
    def edit(book):
        book["a"].merge_cells("A2:A3")
        book["a"].merge_cells("C2:C3")

    records = records_of(workbook(edit, a=TABLE))
    assert (column(records, "fleet"), column(records, "value")) == (["trap"] * 2, [10.5, None])
