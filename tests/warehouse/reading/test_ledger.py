"""All of a file is used or accounted for, and what could move the result is marked."""

import csv
import io
import re
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from otolith.warehouse.reading import delimited
from otolith.warehouse.reading.problems import DataError
from tests.reference import reference_path
from tests.warehouse.reading.files import column, listed, warned, workbook, zipped

HEADER = "fleet,year,value,unit\n"
TABLE = HEADER + "trap,2001,10.5,fish\ntrap,2002,20.25,fish\n"
SECRET = "987654.25"


def as_csv(rows):
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue()


def rows_in(place):
    runs = re.findall(r"(\d+)(?:-(\d+))?", place)
    return [row for first, last in runs for row in range(int(first), int(last or first) + 1)]


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    above=st.lists(st.sampled_from(["empty", "comment", "note", "number"]), max_size=3),
    within=st.lists(
        st.sampled_from(["number", "blank", "mark", "error", "empty", "comment", "header"]),
        max_size=9,
    ),
    below=st.lists(st.sampled_from(["empty", "comment", "note", "total"]), max_size=3),
    spare=st.lists(st.sampled_from(["Depth", "Dealer", "Ñ"]), unique=True),
    is_workbook=st.booleans(),
)
def test_all_that_is_read_is_conserved(records_of, above, within, below, spare, is_workbook):
    header = ["fleet", "year", "value", "unit", *spare]
    values = {"number": SECRET, "blank": "", "mark": "NA", "error": "#REF!"}
    made = {
        **{k: ["trap", "2001", v, "fish", *["Smith"] * len(spare)] for k, v in values.items()},
        "empty": [""] * len(header),
        "comment": ["# trap", "2001", SECRET, "fish"],
        "note": [f"Source: Smith, who landed {SECRET}"],
        "total": ["Total", "", SECRET],
        "header": header,
    }
    kinds = [*above, "header", "number", *within, *below, "note"]
    rows = [made[kind] for kind in kinds]
    with patch.object(delimited, "BLOCK_BYTES", 160):
        records = records_of(workbook(a=rows) if is_workbook else as_csv(rows))

    of = {part: [e for e in records.omissions if e.part == part] for part in ("row", "value")}
    aside = [row for each in of["row"] for row in rows_in(each.place)]
    read = column(records, "file_row")
    assert sorted([len(above) + 1, *read, *aside]) == list(range(1, len(rows) + 1))
    assert sum(each.count for each in of["row"]) == len(aside)
    assert len(read) == 1 + sum(kind in values for kind in within)
    known = sum(value is not None for value in column(records, "value"))
    assert known + sum(each.count for each in of["value"]) == len(read) - within.count("blank")
    named = " ".join(each.place for each in records.omissions if each.part == "heading")
    assert re.findall("'(.*?)'", named) == spare
    is_off = "total" in below and "number" in within
    assert bool(warned(records)) == ("number" in above or "error" in within or is_off)
    assert not re.search("987654|Smith", repr(records.omissions))


def test_a_plain_table_has_no_omissions(records_of):
    assert records_of(TABLE).omissions == ()


def test_many_rows_are_all_counted(records_of):
    records = records_of(HEADER + "trap,2001,1,fish\n# trap,2001,1,fish\n" * 12_000)
    assert records.count == 12_000
    assert listed(records) == [
        ("row", 12_000, "rows 3, 5, 7, 9, 11, 13, 15, 17, 19, 21 and 11,990 more")
    ]


@pytest.mark.parametrize("start", ["# trap", "#trap", "#  trap"])
def test_a_commented_row_is_skipped_and_listed(records_of, start):
    records = records_of(TABLE.replace("trap,2001", f"{start},2001"))
    assert (column(records, "year"), listed(records)) == ([2002], [("row", 1, "row 2")])
    assert not warned(records)


def test_a_hash_before_a_number_may_be_a_label(records_of):
    labelled = "no,year,value,unit\n#1,2001,1,t_whole\n#2,2002,1,t_whole\n"
    assert records_of(labelled, "yields").count == 2
    assert warned(records_of(labelled.replace("#1", "1"), "yields")) == [("row", 1, "row 3")]


@pytest.mark.parametrize(
    ("content", "place"),
    [
        ("trap,2000,9,fish\n" + TABLE, "row 1"),
        ("gear,season,pounds\npots,2000,9\n\n" + TABLE, "row 2"),
        (TABLE + "trap 2003 9.5 fish\n", "row 4"),
        (TABLE + "\ntrap;2003;9.5;fish\n", "row 5"),
        (TABLE + "North Atlantic trawl,,9.5,\n", "row 4"),
        (TABLE + "Total,,40.25,\n", "row 4"),
        (TABLE + ",Total,32,\n", "row 4"),
    ],
)
def test_a_row_that_looks_like_data_matters(records_of, content, place):
    records = records_of(content)
    assert (records.count, warned(records)) == (2, [("row", 1, place)])


@pytest.mark.parametrize(
    "content",
    [
        "Landings 2001 to 2002\nExported,2005-03-01\nRows,2\n" + TABLE,
        TABLE + "Total,,30.75,\n",
        TABLE + "Total,,30.8,\n",
        TABLE + "TOTAL,4003,31,\n",
        TABLE + "\nSource: NMFS, 2005\nYears 2001 to 2002\nRevised:,,2005,\n",
    ],
)
def test_titles_notes_and_true_totals_do_not(records_of, content):
    records = records_of(content)
    assert (records.count, warned(records)) == (2, [])


def test_a_second_table_is_refused(records_of):
    with pytest.raises(DataError, match="row 5: A second table starts here"):
        records_of(TABLE + "\nyear,fleet,value,unit\n2001,rod,3,fish\n")


@pytest.mark.parametrize("error", ["#REF!", "#DIV/0!", "#N/A", "#BEZUG!", "#¡VALOR!", "Err:502"])
def test_a_spreadsheets_error_matters(records_of, error):
    content = TABLE.replace("10.5", error)
    records = records_of(content)
    assert column(records, "value") == [None, 20.25]
    assert warned(records) == [("value", 1, "column 'value', row 2")]
    assert not warned(records_of(content, missing=[error]))
    with pytest.raises(DataError, match=r"row 2, column 'fleet'.*spreadsheet's error"):
        records_of(TABLE.replace("trap,2001", f"{error},2001"))


@pytest.mark.parametrize(
    "heading", ["Plus group", "Age 3 and over", "age3p", "3 and older", ">=3", "3 & up", "Age-3+"]
)
def test_a_plus_group_is_read(records_of, heading):
    records = records_of(f"fleet,year,fish,1,2,{heading}\na,2001,9,2,3,4", "age_compositions")
    assert (column(records, "bin"), column(records, "proportion")) == ([1, 2, 3], [2, 3, 4])
    assert records.omissions == ()


@pytest.mark.parametrize("bins", ["YOY,1,2", "1,2,Rest", "1,2,>2", "1,2+,Plus group", "1,3,Plus"])
def test_a_bin_that_cannot_be_told_is_refused(records_of, bins):
    with pytest.raises(DataError, match="seems to be a bin"):
        records_of(f"fleet,year,fish,{bins}\na,2001,9,2,3,4", "age_compositions")


def test_other_numbers_beside_the_bins_matter(records_of):
    content = "Unnamed: 0,fleet,year,1,2,Rest,Reader\n0,a,2001,2,3,4,Lee"
    records = records_of(content, "age_compositions")
    assert warned(records) == [("heading", 1, "column 'Rest'")]
    assert listed(records) == [("heading", 2, "columns 'Unnamed: 0', 'Reader'")]
    coded = records_of(content, "age_compositions", codes={"bin": {"rest": 3}})
    assert (column(coded, "bin"), warned(coded)) == ([1, 2, 3], [])


@pytest.mark.parametrize(
    ("row", "agrees"),
    [("20,30,50", True), ("0.4,0.6,50", True), ("20,30,60", False), ("0.4,0.52,1", False)],
)
def test_a_column_of_totals_is_held_to_its_rows(records_of, row, agrees):
    records = records_of(f"fleet,year,1,2,Total\na,2001,{row}", "age_compositions")
    assert (listed if agrees else warned)(records) == [("heading", 1, "column 'Total'")]


@pytest.mark.parametrize(
    ("source", "content", "place"),
    [
        ("logbook", "year,area,gear,species,discards,RND_WT\n2015,1,H,1,2,9", "'RND_WT'"),
        ("landings", "fleet,year,value,landings,unit\na,2001,1,2,fish", "'landings'"),
        ("landings", "fleet,year,value,unit,,x\na,2001,1,fish,234,a", "5"),
        ("landings", "fleet,year,value,unit,#REF!\na,2001,1,fish,0.1", "'#REF!'"),
        ("als", "year,state,species,pounds,WHOLE_LBS\n2015,NC,1,10,12", "'WHOLE_LBS'"),
        ("als", "year,state,species,pounds,FORM\n2015,NC,1,10,Gutted", "'FORM'"),
        ("specimens", "age,TL (cm)\n3,45", "'TL (cm)'"),
    ],
)
def test_an_unread_column_that_may_be_the_amounts_matters(records_of, source, content, place):
    assert warned(records_of(content, source)) == [("heading", 1, f"column {place}")]


@pytest.mark.parametrize("written", ["-999", "-999.0", "-999.000", "-9.99E+02"])
def test_a_mark_applies_however_it_is_written(records_of, written):
    records = records_of(TABLE.replace("10.5", written), missing=[-999])
    assert column(records, "value") == [None, 20.25]
    assert listed(records) == [("value", 1, "column 'value', row 2")]


def test_marks_and_codes_apply_whatever_their_zeros(records_of):
    content = "year,state,county,species,pounds,condition\n2001,NC,00,1423,5,2.0"
    records = records_of(content, "als", missing=["00"], codes={"condition": {2: "gutted"}})
    assert (column(records, "county"), column(records, "condition")) == ([None], ["gutted"])


@pytest.mark.parametrize(
    ("options", "view", "place"),
    [
        ({"codes": {"cv": {"high": 0.5}}}, warned, "option codes.cv"),
        (
            {"codes": {"fleet": {"trap": "a", "TRAP": "b"}}},
            warned,
            "options codes.fleet 'trap', codes.fleet 'TRAP'",
        ),
        ({"codes": {"fleet": {"trap": "a"}}, "missing": ["trap"]}, warned, "option missing 'trap'"),
        ({"codes": {"fleet": {"cHL": "a"}}}, listed, "option codes.fleet 'cHL'"),
        ({"missing": [-9]}, listed, "option missing '-9'"),
        ({"sheet": "Catch", "date_order": "dmy"}, listed, "options sheet, date_order"),
    ],
)
def test_an_option_that_does_nothing_is_named(records_of, options, view, place):
    assert [each[2] for each in view(records_of(TABLE, **options))] == [place]


def test_a_dealers_code_is_not_named(records_of):
    content = "year,state,dealer,species,pounds\n2001,NC,7,1423,5"
    records = records_of(content, "als", codes={"dealer": {"Smith": 8}})
    assert listed(records) == [("setting", 1, "option codes.dealer")]


def test_a_constant_that_a_title_contradicts_matters(records_of):
    content = "Fishing Mode: PARTY BOAT\nYear,Common Name,Released Alive (B2)\n2001,GAG,5"
    assert not warned(records_of(content, "mrip_query", constants={"mode": "headboat"}))
    assert warned(records_of(content, "mrip_query", constants={"mode": "all"}))


def test_the_other_files_of_an_archive_are_named(records_of):
    archive = zipped({"readme.txt": "", "a.csv": "", "b.xlsx": workbook(x=[["a"]]), "c.csv": TABLE})
    assert listed(records_of(archive, sheet="c.csv")) == [
        ("sheet", 1, "file 'readme.txt'"),
        ("sheet", 2, "files 'a.csv', 'b.xlsx'"),
    ]
    other = records_of(zipped({"discards.csv": TABLE}), sheet="landings.csv")
    assert warned(other) == [("setting", 1, "option sheet")]


def test_a_workbook_can_be_named_within_an_archive(records_of):
    book = workbook(x=list(csv.reader(io.StringIO(TABLE))))
    assert records_of(zipped({"a.csv": "", "b.xlsx": book}), sheet="b.xlsx").count == 2


def test_a_line_break_without_quotes_is_mended(records_of):
    header = "dealer,year,state,species,pounds,gear\n"
    records = records_of(header + "1,2001,NC,1423\n,5,610\n2,2002,NC,1423,7,610\n", "als")
    assert [column(records, name) for name in ("file_row", "species", "pounds")] == [
        [2, 4],
        ["1423", "1423"],
        [5, 7],
    ]
    assert listed(records) == [("row", 1, "row 3")]


def test_two_short_records_are_not_joined(records_of):
    with pytest.raises(DataError, match=r"row 2.* has 5 cells"):
        records_of("fleet,year,value,unit,a,b,c,d,e\nx,2001,1,fish,\nx,2002,1,fish,\n")


@pytest.mark.validate
@pytest.mark.parametrize(
    ("source", "name"),
    [
        ("foss", "foss/FOSS_landings.csv"),
        ("mrip_estimates", "mrip_estimates/BSB_mrip_estim_catch_wave_1990_2019_nc.csv"),
        ("mrip_query", "mrip_estimates/mrip_BLACK_SEA_BASS_catch_series.csv"),
        ("mrip_query", "mrip_estimates/mrip_BLACK_SEA_BASS_harvest_update040325.csv"),
        ("mrip_catch", "mrip_microdata/catch_20181.csv"),
        ("mrip_trip", "mrip_microdata/trip_20181.csv"),
        ("mrip_size", "mrip_microdata/size_20181.csv"),
    ],
)
def test_noaas_files_raise_nothing(records_of, source, name):
    records = records_of(reference_path(f"sources/real/{name}").read_bytes(), source)
    assert records.count
    assert listed(records)
    assert not warned(records)


@pytest.mark.validate
def test_a_stub_may_have_several_headings_but_not_all(records_of):
    folder = reference_path("sources/real/mrip_microdata")
    assert records_of((folder / "size_19811.csv").read_bytes(), "mrip_size").is_stub
    header = (folder / "size_19812.csv").read_bytes().splitlines()[0]
    assert not records_of(header, "mrip_size").is_stub


def test_a_row_of_averages_is_listed(records_of):
    records = records_of("fleet,year,value,unit\na,2001,1,fish\na,2002,3,fish\nAverage,,2,")
    assert (records.count, listed(records)) == (2, [("row", 1, "row 4")])


@pytest.mark.parametrize(
    ("row", "remedy"),
    [("a Total,,1,", "a total, start it with #"), ("a,2002*,1,fish", "Write the number alone")],
)
def test_no_remedy_asks_for_a_total_to_be_a_record_or_a_year_to_be_blank(records_of, row, remedy):
    with pytest.raises(DataError, match=remedy):
        records_of(f"fleet,year,value,unit\na,2001,1,fish\n{row}\nb,2001,3,fish")
