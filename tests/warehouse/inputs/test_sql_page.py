"""The manual's page of SQL models, and its pictures, are those of the files."""

import re
from html import unescape
from pathlib import Path

import otolith
from otolith.warehouse.inputs.lineage import lineage
from tools.manual import sql_lineage
from tools.manual.sql_lineage import PICTURES, graphs, stale_pictures, updated

FOLDER = Path(sql_lineage.__file__).parents[2] / "docs" / "reference"
REMEDY = "run python -m tools.manual.sql_lineage docs/reference/sql-models.md"


def test_the_page_is_current_and_has_a_row_for_each_file():
    page = (FOLDER / "sql-models.md").read_text(encoding="utf-8")
    assert page == updated(page, lineage()), REMEDY
    files = (Path(otolith.__file__).parent / "warehouse/inputs/sql").glob("*/**/*.sql")
    assert sorted(re.findall(r"^\| `(\w+)` \|", page, re.M)) == sorted(one.stem for one in files)


def test_the_pictures_are_current():
    every = lineage()
    assert not stale_pictures(every, FOLDER), REMEDY
    assert {f"{PICTURES}/{path.name}" for path in (FOLDER / PICTURES).iterdir()} == {*graphs(every)}
    drawn = unescape((FOLDER / PICTURES / "rules-logbook.svg").read_text(encoding="utf-8"))
    assert "<title>rule_logbook_strata->rule_logbook_discards</title>" in drawn


def test_a_changed_parent_makes_its_picture_stale():
    every = [
        each._replace(parents=[]) if each.model.name == "logbook_steps" else each
        for each in lineage()
    ]
    assert [path.name for path in stale_pictures(every, FOLDER)] == ["rules-logbook.svg"]
