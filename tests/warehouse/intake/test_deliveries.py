import hashlib

import pytest
from openpyxl import Workbook

from otolith.schemas.errors import InputError
from otolith.schemas.sources import SOURCES
from otolith.schemas.stock.data import DataFiles
from otolith.stock_file import parse_stock_file
from otolith.warehouse.inputs import read_inputs
from otolith.warehouse.intake.deliveries import find_deliveries
from tests.reference import CHECKOUT
from tests.warehouse.stocks import LANDINGS, SETTINGS
from tools.manual.sources import updated


@pytest.fixture
def find(tmp_path):
    (tmp_path / "data [new]").mkdir()
    for name in ("a.csv", "b.csv", "~$a.csv"):
        (tmp_path / "data [new]" / name).write_bytes(LANDINGS.encode())

    def find(entry):
        text = f"name: x\n{SETTINGS}fleets: {{Trap: {{}}}}\ndata:\n  landings: {entry}"
        return find_deliveries(parse_stock_file(text, tmp_path / "stock.yaml"))

    return find


def test_patterns_and_windows_paths(find):
    found = find(r"data [new]\*.csv")
    assert [delivery.file for delivery in found] == ["data [new]/a.csv", "data [new]/b.csv"]
    assert found[0].sha256 == hashlib.sha256(LANDINGS.encode()).hexdigest()


def test_a_delivery_is_its_bytes_and_how_they_are_read(find):
    (plain,) = find("data [new]/a.csv")
    assert find("{file: 'data [new]/a.csv'}")[0].id == plain.id
    assert find("{file: 'data [new]/a.csv', missing: [10]}")[0].id != plain.id
    plain.path.write_text(LANDINGS + "\n")
    assert find("data [new]/a.csv")[0].id != plain.id
    with pytest.raises(InputError, match="changed while"):
        _ = plain.records


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("data [new]/aa.csv", "There is no file .* Did you mean 'a.csv'"),
        ("['*/a.csv', '*/*.csv']", "listed twice"),
        ("{file: x, columns: {yeer: Y}}", "Did you mean 'year'"),
        ("{file: x, encoding: zip}", "Name an encoding"),
    ],
)
def test_a_mistaken_entry_gets_its_line(find, entry, message):
    with pytest.raises(InputError, match=f"line 10: data.landings.*{message}"):
        find(entry)


def read(folder, entry):
    fleets = "fleets: {Trap: {landings: {cv: 0.1}}, Rod: {landings: {cv: 0.1}}}"
    text = f"name: x\n{SETTINGS}{fleets}\ndata:\n  landings: {entry}"
    return read_inputs(parse_stock_file(text, folder / "stock.yaml"))


@pytest.mark.parametrize(
    ("entry", "row"),
    [
        ("book.xlsx", ["Trap", 2001, "ten", "fish"]),
        ("book.xlsx", ["Trap", 2001, -1, "fish"]),
        ("{file: book.xlsx, sheet: Catch}", ["Trap", 2001, "ten", "fish"]),
        ("{file: book.xlsx, sheet: Catch}", ["Trawl", 2001, 1, "fish"]),
    ],
)
def test_a_problem_in_a_workbook_gives_its_sheet(tmp_path, entry, row):
    book = Workbook()
    sheet = book.create_sheet("Catch")
    sheet.append(["fleet", "year", "value", "unit"])
    sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(InputError, match=r"^book\.xlsx, sheet 'Catch', row 2, column"):
        read(tmp_path, entry)


def test_a_wide_table_of_mixed_units_is_read_as_its_error_says(tmp_path):
    (tmp_path / "wide.csv").write_text("year,Trap,Rod\n2001,10,300\n")
    with pytest.raises(InputError, match=r"once for each, as with `columns: \{value: 'Trap'\}`"):
        read(tmp_path, "wide.csv")
    entries = [
        {"file": "wide.csv", "columns": {"value": name}, "constants": {"fleet": name, "unit": unit}}
        for name, unit in (("Trap", "klb_whole"), ("Rod", "fish"))
    ]
    removals = read(tmp_path, entries).removals.select(["fleet", "value", "unit"]).to_pylist()
    assert [tuple(row.values()) for row in removals] == [
        ("Rod", 300, "fish"),
        ("Trap", 10, "klb_whole"),
    ]


def test_every_source_has_its_key_and_its_page():
    assert set(SOURCES) <= set(DataFiles.model_fields)
    page = (CHECKOUT / "docs/reference/sources.md").read_text("utf-8")
    assert page == updated(page), "run python -m tools.manual.sources docs/reference/sources.md"
