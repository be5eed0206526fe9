"""The manual says what the product does."""

import re
import shlex
import shutil
import subprocess
import sys
from importlib.util import find_spec

import pytest
from openpyxl import load_workbook

from otolith import InputError, fit, query
from otolith.stock_file import read_stock_file
from otolith.warehouse.inputs import read_inputs
from tests.flows.support import QUICK, environment, otolith, starter
from tests.reference import CHECKOUT
from tools.manual.stock_file import updated

DOCS = CHECKOUT / "docs"
PAGES = [CHECKOUT / "README.md", *sorted([*DOCS.rglob("*.md"), *CHECKOUT.glob("examples/*/*.md")])]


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
    pages = [page.relative_to(CHECKOUT).as_posix() for page in DOCS.rglob("*.md")]
    assert [page for page in pages if f"({page})" not in readme] == []


def test_every_path_and_module_that_is_named_exists():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    tops = r"(?:\.ci|\.github|benchmarks|deploy|docs|src|tests|tools|otolith)"
    paths = set(re.findall(rf"[` ]({tops}/[\w./-]*\w)", text))
    folders = CHECKOUT, CHECKOUT / "src"
    assert [one for one in paths if not any((folder / one).exists() for folder in folders)] == []
    modules = set(re.findall(r"python -m ((?:benchmarks|tests|tools)[\w.]+)", text))
    assert paths and modules and [one for one in modules if not find_spec(one)] == []


def test_every_target_of_make_that_is_named_exists():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    targets = re.findall(r"^(\w+):", (CHECKOUT / "Makefile").read_text("utf-8"), re.MULTILINE)
    assert set(re.findall(r"(?:`|^    )make (\w+)", text, re.MULTILINE)) <= set(targets)


def test_every_key_of_the_stock_file_is_listed():
    page = (DOCS / "reference/stock-file.md").read_text("utf-8")
    remedy = "run python -m tools.manual.stock_file docs/reference/stock-file.md"
    assert page == updated(page), remedy


def write_porgy(parent):
    (folder := parent / "porgy").mkdir()
    shutil.copy(DOCS / "tutorials/tutorial.xlsx", folder)
    (folder / "stock.yaml").write_text(
        code("tutorials/first-assessment.md", "yaml")[0], encoding="utf-8"
    )
    return folder


@pytest.fixture(scope="module")
def tutorial(tmp_path_factory):
    """The folder in which the tutorial was followed, and what each command printed."""
    folder = write_porgy(tmp_path_factory.mktemp("tutorial")).parent
    commands = map(shlex.split, "".join(code("tutorials/first-assessment.md", "sh")).splitlines())
    return folder, {words[1]: otolith(*words[1:], cwd=folder).stdout for words in commands}


def test_the_tutorials_mistake_is_traced_to_its_sheet_and_row(tmp_path):
    porgy = write_porgy(tmp_path)
    book = load_workbook(porgy / "tutorial.xlsx")
    book["Landings"]["C7"] = -5
    book.save(porgy / "tutorial.xlsx")
    with pytest.raises(InputError, match=r"xlsx, sheet 'Landings', row 7, column 'Landings'"):
        read_inputs(read_stock_file(porgy))


@pytest.mark.system
def test_the_tutorial_leads_from_a_spreadsheet_to_advice(tutorial):
    _, said = tutorial
    assert "porgy is valid" in said["check"] and "the fit converged" in said["fit"]
    advised = re.search(r"What can be landed in (\d+)\? ([\d.]+) t whole", said["run"])
    stored = re.search(rf"{advised[1]} +([\d.]+) +t_whole", said["sql"])
    assert float(stored[1]) == pytest.approx(float(advised[2]), rel=5e-3)


def words_and_numbers(text):
    """The numbers may differ in their last digits between processors."""
    number = r"\d[\d,]*\.?\d*"
    numbers = [float(one.replace(",", "")) for one in re.findall(number, text)]
    return re.sub(number, "0", text).split(), numbers


@pytest.mark.system
def test_the_tutorial_shows_what_its_commands_print(tutorial):
    check, _, fitted, advice, rows = code("tutorials/first-assessment.md", "text")
    for command, shown in {"check": check, "fit": fitted, "run": advice, "sql": rows}.items():
        said = tutorial[1][command]
        words, numbers = words_and_numbers(said[said.index(shown[:14]) :])
        shown_words, shown_numbers = words_and_numbers(shown)
        assert words[: len(shown_words)] == shown_words
        assert numbers[: len(shown_numbers)] == pytest.approx(shown_numbers, rel=0.01)


@pytest.mark.parametrize("place", range(len(code("how-to/estimators.md", "python"))))
def test_each_estimators_example_prints_what_is_shown(place, capsys):
    exec(code("how-to/estimators.md", "python")[place], {})
    assert capsys.readouterr().out == code("how-to/estimators.md", "text")[place]


def test_the_what_if_settings_are_accepted(tmp_path):
    porgy = write_porgy(tmp_path)
    with (porgy / "stock.yaml").open("a", encoding="utf-8") as file:
        file.writelines(code("how-to/what-if.md", "yaml"))
    stock = read_stock_file(porgy).stock
    assert list(stock.diagnostics.sensitivities) == ["low M", "high M", "more early catch"]
    assert list(stock.projections.scenarios) == ["constant_catch", "poor_recruitment"]


@pytest.mark.system
@pytest.mark.parametrize("sql", code("how-to/recipes.md", "sql"), ids=lambda sql: sql[:40])
def test_each_recipe_finds_rows(tutorial, sql):
    assert query(sql, lake=tutorial[0] / "lake").num_rows


@pytest.mark.system
def test_the_python_example_fits_and_runs_as_the_commands_do(tutorial):
    folder, lake = tutorial[0], tutorial[0] / "lake"
    (before,) = query("FROM results.latest_status", lake=lake).to_pylist()
    command = [sys.executable, "-c", code("how-to/from-python.md", "python")[0]]
    printed = subprocess.check_output(command, cwd=folder, env=environment(), text=True)
    fits = {line.split()[0]: line.split()[1:] for line in printed.splitlines()[:3]}
    assert fits["0.25"] == ["True", str(before["f_over_reference"]), str(before["msy"])]
    assert float(fits["0.2"][1]) > before["f_over_reference"] > float(fits["0.3"][1])
    runs = query("SELECT seed, replicates FROM results.runs ORDER BY finished_at", lake=lake)
    assert runs.to_pylist()[-1] == {"seed": 7, "replicates": 100}


def test_a_misspelt_change_is_named(tmp_path):
    with pytest.raises(InputError, match="Did you mean 'linf_mm'"):
        fit(write_porgy(tmp_path), {"growth.linf_m": 650})


@pytest.mark.system
def test_a_program_that_runs_twice_ends(tmp_path):
    starter(tmp_path / "stock", QUICK)
    program = "import otolith\nfor _ in 'ab': otolith.run('stock', replicates=0, workers=1)"
    command = [sys.executable, "-c", program]
    subprocess.run(command, cwd=tmp_path, env=environment(), check=True, timeout=600)
    assert query("FROM results.runs", lake=tmp_path / "lake").num_rows == 2


@pytest.mark.validate
def test_the_example_of_results_by_name_runs(capsys, monkeypatch):
    monkeypatch.chdir(CHECKOUT)
    exec(code("explanation/architecture.md", "python")[0], {})
    assert capsys.readouterr().out.endswith("True True\n")
