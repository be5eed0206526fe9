import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from otolith.schemas.sources import SOURCES
from otolith.schemas.stock.data import FileOptions
from otolith.stock_file import read_stock_file
from otolith.warehouse.checks import check_deliveries, screen_deliveries
from otolith.warehouse.intake.deliveries import Delivery, find_deliveries
from otolith.warehouse.reading import records
from otolith.warehouse.reading.problems import DataError
from tests.reference import CHECKOUT
from tests.warehouse.stocks import LANDINGS, write_stock

FAULTY = """\
Landings for the assessment

Fleet,Yr,Landings,Unit,CV
Trap,2001,-5,klb_whole,0.1
Trap,02,20,klb_whole,25
,2003,20,klb,0
Trap,2001,7,klb_whole,0.1
"""


def problems(check, folder, **tables):
    try:
        check(find_deliveries(write_stock(folder, **tables)))
    except DataError as error:
        return error.problems
    return ()


def test_the_example_is_valid():
    deliveries = find_deliveries(read_stock_file(CHECKOUT / "examples" / "gag"))
    check_deliveries(deliveries)
    assert all(delivery.records.count for delivery in deliveries)


@pytest.mark.parametrize("is_large", [False, True])
def test_every_failure_has_file_row_column_value_and_remedy(tmp_path, monkeypatch, is_large):
    if is_large:
        monkeypatch.setattr(records, "MAX_BYTES_IN_MEMORY", 0)
        monkeypatch.setattr(records, "BATCH_ROWS", 2)
    found = problems(check_deliveries, tmp_path, landings=FAULTY)
    assert {(each.file, each.row, each.column, each.value) for each in found} == {
        ("landings.csv", 4, "Landings", "-5"),
        ("landings.csv", 5, "Yr", "2"),
        ("landings.csv", 5, "CV", "25"),
        ("landings.csv", 6, "Fleet", ""),
        ("landings.csv", 6, "Unit", "klb"),
        ("landings.csv", 6, "CV", "0"),
        ("landings.csv", 7, "fleet, year", "Trap, 2001"),
    }
    assert str(found[0]) == (
        "landings.csv, row 4, column 'Landings', value '-5': This must be at least 0. "
        "Leave the cell blank if the amount is unknown."
    )
    assert found[-1].remedy.startswith("Row 4 has the same. If one is a copy")


@pytest.mark.parametrize("fault", [",1950,5,fish", "a,1950,-1,fish", "a,2950,5,fish", "a,1950,5,x"])
def test_one_fault_in_a_large_file_is_found(tmp_path, monkeypatch, fault):
    monkeypatch.setattr(records, "MAX_BYTES_IN_MEMORY", 0)
    lines = ["fleet,year,value,unit", *(f"a,{year},5,fish" for year in range(1900, 2000))]
    lines[51] = fault
    (problem,) = problems(check_deliveries, tmp_path, landings="\n".join(lines))
    assert problem.row == 52


def test_a_file_that_passed_is_not_even_read_again(tmp_path):
    (delivery,) = find_deliveries(write_stock(tmp_path, landings=LANDINGS))
    delivery.path.unlink()
    check_deliveries([delivery], already_valid={delivery.id})
    with pytest.raises(DataError):
        check_deliveries([delivery])


ROW = st.tuples(
    st.integers(2001, 2012).map(str),
    st.sampled_from(["-1e-9", "0", "3", ""]),
    st.sampled_from(["fish", "", "tons"]),
    st.sampled_from(["0", "5", "5.01", ""]),
)


@pytest.mark.validate
@settings(max_examples=10)
@given(st.lists(ROW, min_size=1, max_size=5))
def test_just_the_rows_that_break_the_documented_limits_are_refused(tmp_path_factory, rows):
    text = "\n".join(["fleet,year,value,unit,cv", *(f"Trap,{','.join(row)}" for row in rows)])
    years = [row[0] for row in rows]
    faulty = {
        place + 2
        for place, (year, value, unit, cv) in enumerate(rows)
        if value == "-1e-9" or unit != "fish" or cv in ("0", "5.01") or year in years[:place]
    }
    folder = tmp_path_factory.mktemp("agree")
    for check in (screen_deliveries, check_deliveries):
        assert {each.row for each in problems(check, folder, landings=text)} == faulty


def test_a_fault_is_traced_to_its_file_among_several_that_share_keys(tmp_path):
    good = "fleet,year,value,unit\na,2001,5,fish\n"
    files = [tmp_path / f"{name}.csv" for name in "abc"]
    for place, file in enumerate(files):
        file.write_text(good + f"b,2001,{1 - place},fish\n", encoding="utf-8")
    deliveries = [Delivery.of(SOURCES["landings"], one, FileOptions(), one.name) for one in files]
    assert check_deliveries(deliveries[:2]).num_rows == 2
    with pytest.raises(DataError) as raised:
        check_deliveries(deliveries)
    assert [(each.file, each.row) for each in raised.value.problems] == [("c.csv", 3)]
