import gzip
import io
from datetime import date
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

from otolith.schemas.sources import SOURCES, Source, SourceColumn
from otolith.warehouse.reading import archives, delimited, records
from otolith.warehouse.reading.problems import DataError
from tests.reference import reference_path
from tests.warehouse.reading.files import workbook, zipped

HEADER = ["fleet", "year", "value", "unit", "cv"]
ROWS = [
    ["Cañaveral", 2001, 1234.5, "klb_gutted", 0.3],
    ["Cañaveral", 2002, None, "klb_gutted", 0.25],
    ["trap", 2001, 12.0, "fish", None],
]
CLEAN = """\
fleet,year,value,unit,cv
Cañaveral,2001,1234.5,klb_gutted,0.3
Cañaveral,2002,,klb_gutted,0.25
trap,2001,12,fish,
"""
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
TRIPS = Source("trips", "", (SourceColumn("trip", "text", ""), SourceColumn("day", "date", "")))


@pytest.fixture(scope="module")
def read(records_of):
    def read(content, source=SOURCES["landings"], **options):
        return pa.concat_tables(records_of(content, source, **options).tables())

    return read


def rows_of(table, columns=HEADER):
    return [list(row.values()) for row in table.select(columns).to_pylist()]


def parquet(table):
    pq.write_table(table, content := io.BytesIO())
    return content.getvalue()


SAVED_AS = {
    "clean": CLEAN,
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252") + b"\x1a",
    "mixture": CLEAN.encode("utf-8-sig").replace("ñ".encode(), b"\xf1", 1),
    "decomposed accent": CLEAN.replace("ñ", "n\u0303"),
    "old mac": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "decimal comma": EUROPEAN,
    "thousands points": EUROPEAN.replace("1234", "1.234"),
    "thousands spaces": EUROPEAN.replace("1234", "1\u00a0234"),
    "thousands commas": CLEAN.replace("1234.5", '"1,234.5"'),
    "exponent and percent": CLEAN.replace("1234.5", "1.2345E+03").replace("0.25", "25%"),
    "title": 'sep=,\nLandings by fleet, year and unit\n"As of 3 May",,,,\n\n' + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,,,\n\n"),
    "notes": CLEAN + "Total,,1246.5,,\n\nSource: NMFS, 2005\nPreliminary\n",
    "comment": CLEAN.replace("trap", "# checked in May, twice\ntrap"),
    "header again": CLEAN.replace("trap", ",".join(HEADER) + "\ntrap"),
    "case": CLEAN.replace("fleet,year,value", "FLEET, Yr ,Landings").replace("klb_g", "KLB G"),
    "padding": CLEAN.replace(",", " , "),
    "delimiter at the end": CLEAN.replace("\n", ",\n").replace("cv,", "cv"),
    "r": '"","fleet","year","value","unit","cv"\n"1","Cañaveral",2001,1234.5,"klb_gutted",0.3\n'
    '"2","Cañaveral",2002,NA,"klb_gutted",0.25\n"3","trap",2001.0,12,"fish",NA\n',
    "formula quotes": CLEAN.replace("trap,2001", '="trap",="2001"'),
    "gz": gzip.compress(CLEAN.encode()),
    "zip": zipped({"README.txt": "x", "__MACOSX/._a.csv": "x", "data/a.csv": CLEAN}),
    "xlsx": workbook(about=[["Notes"]], table=[["Title"], [], HEADER, *ROWS, [], ["End"]]),
    "parquet": parquet(pa.Table.from_pylist([dict(zip(HEADER, r, strict=True)) for r in ROWS])),
    "sas": Path(__file__).with_name("landings.sas7bdat").read_bytes(),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_file_gives_the_same_records_however_it_is_saved(read, way):
    assert rows_of(read(SAVED_AS[way])) == ROWS


@pytest.mark.parametrize(
    ("way", "rows"),
    [("title", [6, 7, 8]), ("empty rows", [4, 7, 10]), ("comment", [2, 3, 5]), ("xlsx", [4, 5, 6])],
)
def test_records_keep_their_rows(read, way, rows):
    assert read(SAVED_AS[way])["file_row"].to_pylist() == rows


REFUSED = {
    "row 2, column 'value', value '12x': This is not a number": CLEAN.replace("1234.5", "12x"),
    "value 'inf': This is not a number": CLEAN.replace("1234.5", "inf"),
    "value '2001.5': This is not a whole": CLEAN.replace("trap,2001", "trap,2001.5"),
    "value '20O1': This is not a number": CLEAN.replace("trap,2001", "trap,20O1"),
    "value '1,234': The mark could be": 'fleet,year,value,unit\na,2001,"1,234",fish',
    "value '1.234': The mark could be": "fleet;year;value;unit\na;2001;1.234;fish",
    "value '0.25': The file's decimal mark is ','": EUROPEAN.replace("0,25", "0.25"),
    "row 2, .* has 6 cells, but the header has 5": CLEAN.replace("1234", "1,234"),
    "row 4, .* has 3 cells": CLEAN[:-8],
    "row 4, value 'Recreational: by mode'": CLEAN.replace("trap", "Recreational: by mode\ntrap"),
    "row 2: A quotation mark opens": 'fleet,year,value,unit,x\na,2001,1,fish,"9\na,2002,1,fish,\n',
    "no column 'value'. If it is 'valeu'": CLEAN.replace("value", "valeu"),
    "no column 'resampling_cv'": CLEAN.replace(",cv", ",resamplng_cv"),
    "Both 'year' and 'YEAR'": CLEAN.replace(",cv", ",YEAR"),
    "No row holds the headings": CLEAN.partition("\n")[2],
    "It is empty": "",
    "other than Windows-1252": CLEAN.replace("Cañaveral", "ловушка").encode("cp1251"),
    "damaged, cut short": gzip.compress(CLEAN.encode())[:-9],
    "damaged or cut short": SAVED_AS["parquet"][:-9],
    "holds 2 tables": zipped({"a.csv": CLEAN, "b.csv": CLEAN}),
    "archives within archives": gzip.compress(gzip.compress(gzip.compress(b"a"))),
    "Several sheets": workbook(a=[HEADER, *ROWS], b=[HEADER, *ROWS]),
    "reaches to XFD9001": workbook(a=[HEADER, *[[]] * 8999, {"XFD": 1}]),
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_faulty_or_ambiguous_file_is_refused_with_the_cause(read, message):
    with pytest.raises(DataError, match=f"^file.csv.*{message}"):
        read(REFUSED[message])


def test_unpacking_stops_at_the_limit(read, monkeypatch):
    monkeypatch.setattr(archives, "_ALWAYS_UNPACKED", 10_000)
    for packed in (gzip.compress(b"0" * 10**6), zipped({"a.csv": "0" * 10**6})):
        with pytest.raises(DataError, match="unpacks to over"):
            read(packed)


def test_options_settle_what_the_file_cannot(read):
    ambiguous = "\n".join(["fleet;year;value;unit", "ловушка;2001;1.234;fish"]).encode("cp1251")
    for decimal, value in ((".", 1.234), (",", 1234)):
        table = read(ambiguous, decimal=decimal, encoding="cp1251")
        assert rows_of(table, ["fleet", "value"]) == [["ловушка", value]]
    assert rows_of(read(workbook(a=[HEADER], b=[HEADER, *ROWS]), sheet="B")) == ROWS
    assert rows_of(read(zipped({"a.csv": "", "b.csv": CLEAN}), sheet="b.csv")) == ROWS


def test_users_map_their_own_headings_and_codes(read):
    table = read(
        "Season,Mode,Catch\n2001,cHL,5\n2002,7,-999\n",
        columns={"year": "season", "fleet": "Mode", "value": "Catch"},
        constants={"unit": "Thousand fish", "cv": 0.2},
        codes={"fleet": {"chl": "handline", 7: "private"}},
        missing=[-999],
    )
    assert rows_of(table) == [
        ["handline", 2001, 5, "thousand_fish", 0.2],
        ["private", 2002, None, "thousand_fish", 0.2],
    ]


@pytest.mark.parametrize("fleet", ["total", "#1", "North Atlantic trawl: otter", "NA"])
def test_a_last_record_is_not_taken_for_a_note(read, fleet):
    assert read(f"{CLEAN}\n{fleet},2003,,fish,\n")["fleet"][-1].as_py() == fleet


def test_a_workbook_number_is_never_taken_for_thousands(read):
    assert read(workbook(a=[HEADER, ["a", 2001, 1.234, "fish"]]))["value"][0].as_py() == 1.234


@pytest.mark.parametrize("bins", ["980,1010", "X980,X1010.", "980 mm,1010+", '980,"1,010"'])
def test_wide_compositions_become_long(read, bins):
    table = read(
        f"fleet,year,{bins},Total\na,2001,3,4,7\na,2002,5,6,11", SOURCES["length_compositions"]
    )
    assert rows_of(table, ["file_row", "year", "bin", "proportion"]) == [
        [2, 2001, 980, 3],
        [2, 2001, 1010, 4],
        [3, 2002, 980, 5],
        [3, 2002, 1010, 6],
    ]


@pytest.mark.parametrize("bins", ["1,two,3", "1,2,3-5"])
def test_no_bin_is_dropped_unseen(read, bins):
    with pytest.raises(DataError, match="seems to be a bin"):
        read(f"fleet,year,{bins}\na,2001,3,4,7", SOURCES["age_compositions"])


@pytest.mark.parametrize(
    "spelling",
    [
        *("2004-03-25", "2004/3/25", "20040325", "3/25/2004", "25.03.04", "25MAR2004:10:30:00"),
        *("March 25th, 2004", "25-Mar-04", "2004-03-25T10:30:00Z", "3/25/2004 1:05 PM"),
    ],
)
def test_dates(read, spelling):
    assert rows_of(read(f"trip;day\n007;{spelling}", TRIPS), ["trip", "day"]) == [
        ["007", date(2004, 3, 25)]
    ]


def test_the_order_of_day_and_month_is_never_guessed(read):
    unclear = "trip,day\na,01/02/2004\n"
    with pytest.raises(DataError, match="date_order"):
        read(unclear, TRIPS)
    assert read(unclear, TRIPS, date_order="mdy")["day"][0].as_py() == date(2004, 1, 2)
    assert read(unclear + "b,13/02/2004", TRIPS)["day"][0].as_py() == date(2004, 2, 1)


@given(
    st.lists(st.decimals(-(10**9), 10**9, places=2), min_size=1, max_size=5),
    st.sampled_from([(",", "."), (".", ","), (" ", ","), ("'", "."), ("", ",")]),
    st.sampled_from(",;\t|"),
)
def test_numbers_survive_any_convention(read, amounts, marks, delimiter):
    written = [f"{each:,}".translate({44: marks[0], 46: marks[1]}) for each in amounts]
    lines = [HEADER[:4], *(["a", "2001", f'"{each}"', "fish"] for each in written)]
    table = read("\n".join(delimiter.join(line) for line in lines))
    assert table["value"].to_pylist() == [float(each) for each in amounts]


@given(st.integers(0, len(CLEAN)), st.binary(max_size=4), st.integers(0, 3))
def test_damage_gives_a_message_or_keeps_the_untouched_rows(read, place, inserted, removed):
    content = CLEAN.encode()
    try:
        table = read(content[:place] + inserted + content[place + removed :])
    except DataError as error:
        assert str(error).startswith("file.csv")
    else:
        assert table.num_rows >= len(ROWS) - 1


def test_a_large_file_streams_and_keeps_its_row_numbers(read, monkeypatch):
    monkeypatch.setattr(delimited, "BLOCK_BYTES", 1000)
    monkeypatch.setattr(records, "MAX_BYTES_IN_MEMORY", 5000)
    lines = ["# a note" if row % 7 == 0 else f'"a\nb",2001,{row},fish' for row in range(2, 2000)]
    table = read("\n".join(["fleet,year,value,unit", *lines]))
    expected = [row for row in range(2, 2000) if row % 7]
    assert table["file_row"].to_pylist() == table["value"].to_pylist() == expected


@pytest.mark.validate
def test_a_real_export_with_a_preamble_and_mixed_encodings(read):
    path = reference_path("sources/real/mrip_estimates/mrip_BLACK_SEA_BASS_catch_series.csv")
    table = read(
        path.read_bytes(),
        columns={"value": "Observed Harvest (A)", "fleet": "Common Name"},
        constants={"unit": "fish"},
    )
    assert rows_of(table, ["file_row", "year", "value"])[0] == [48, 1981, 1557828]
    assert table["year"].to_pylist() == list(range(1981, 2025))


@pytest.mark.parametrize(
    "bins", [",2,3", "1,,3", "1,2,", "inf,2,3", "#DIV/0!,2,3", "1,2,n/a", "about 1,2,3"]
)
def test_a_bin_whose_heading_is_damaged_is_not_dropped(read, bins):
    with pytest.raises(DataError, match=r"no heading|seems to be a bin|header has"):
        read(f"fleet,year,fish,{bins}\ntrap,2001,9,2,3,4", SOURCES["age_compositions"])


def test_an_empty_column_may_set_the_bins_off(read):
    table = read(",fleet,year,,1,2,,total\n1,trap,2001,,2,3,,5", SOURCES["age_compositions"])
    assert table["proportion"].to_pylist() == [2, 3]
