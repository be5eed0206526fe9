"""The manual says what the product does."""

import re
import shlex
import shutil

import pytest
from openpyxl import load_workbook

from otolith.schemas.errors import InputError
from otolith.warehouse.inputs import read_inputs
from otolith.warehouse.stock_file import read_stock_file
from otolith.warehouse.stock_file.reference_page import updated
from tests.flows.support import otolith
from tests.reference import CHECKOUT

DOCS = CHECKOUT / "docs"
PAGES = [CHECKOUT / "README.md", *sorted([*DOCS.glob("*.md"), *CHECKOUT.glob("examples/*/*.md")])]


def code(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(CHECKOUT).as_posix())
def test_every_link_leads_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in DOCS.glob("*.md") if f"(docs/{page.name})" not in readme] == []


def test_every_key_of_the_stock_file_is_listed():
    page = (DOCS / "stock-file.md").read_text("utf-8")
    remedy = "run python -m otolith.warehouse.stock_file.reference_page docs/stock-file.md"
    assert page == updated(page), remedy


@pytest.fixture
def porgy(tmp_path):
    (folder := tmp_path / "porgy").mkdir()
    shutil.copy(DOCS / "tutorial.xlsx", folder)
    (folder / "stock.yaml").write_text(code("tutorial.md", "yaml")[0], encoding="utf-8")
    return folder


def test_the_tutorials_mistake_is_traced_to_its_sheet_and_row(porgy):
    book = load_workbook(porgy / "tutorial.xlsx")
    book["Landings"]["C7"] = -5
    book.save(porgy / "tutorial.xlsx")
    with pytest.raises(InputError, match=r"xlsx, sheet 'Landings', row 7, column 'Landings'"):
        read_inputs(read_stock_file(porgy))


def test_the_tutorial_leads_from_a_spreadsheet_to_advice(porgy, tmp_path):
    commands = map(shlex.split, "".join(code("tutorial.md", "sh")).splitlines())
    said = {words[1]: otolith(*words[1:], cwd=tmp_path).stdout for words in commands}
    assert "porgy is valid" in said["check"] and "the fit converged" in said["fit"]
    advised = re.search(r"What can be landed in (\d+)\? ([\d.]+) t whole", said["run"])
    stored = re.search(rf"{advised[1]} +([\d.]+) +t_whole", said["sql"])
    assert float(stored[1]) == pytest.approx(float(advised[2]), rel=5e-3)
