"""Codes, which spreadsheets take for numbers."""

import pytest

from otolith.schemas.errors import InputError
from otolith.schemas.sources import SOURCES
from otolith.schemas.stock.data import FileOptions
from otolith.warehouse.reading.reader import read_records


def read(folder, code, pounds="1,5"):
    path = folder / "als.csv"
    text = f"year;state;species;pounds\n2001;NC;{code};{pounds}"
    path.write_text(text, encoding="utf-8")
    return next(read_records(path, SOURCES["als"], FileOptions(), path.name).tables()).to_pylist()[
        0
    ]


@pytest.mark.parametrize(
    "code", ["01423", "1423,0", "1,423", "1.423", "1 423", "1\N{NO-BREAK SPACE}423", "1,423E+03"]
)
def test_a_code_is_the_same_however_it_is_formatted(tmp_path, code):
    assert read(tmp_path, code)["species"] == "1423"


def test_a_point_stays_where_it_is_the_decimal_mark(tmp_path):
    assert read(tmp_path, "1.423", pounds="1.5")["species"] == "1.423"


def test_a_code_that_was_rounded_is_refused(tmp_path):
    with pytest.raises(InputError, match="last digits are lost"):
        read(tmp_path, "8,84E+09")
