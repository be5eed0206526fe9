"""The commands that need no servers."""

import json
import re
import shutil
import subprocess
import sys
import zipfile

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from otolith.examples.folders import create_stock_folder
from otolith.flows.cli.app import app
from otolith.schemas.errors import InputError
from otolith.stock_file import read_stock_file
from tests.exchange.bam.made_up.files import WIRING, write_files
from tests.flows import support
from tests.flows.in_process import otolith
from tests.flows.support import starter, strict_json
from tests.reference import CHECKOUT

COMMANDS = list(get_command(app).commands)
HEAVY = {"prefect", "dask", "distributed", "great_expectations", "matplotlib", "statsmodels"}


def imported(done):
    return set(re.findall(r"import time:.*\| +([\w.]+)", done.stderr))


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_an_example_and_a_place_in_the_manual(command):
    shown = CliRunner().invoke(app, [command, "--help"]).output
    assert f"Example: otolith {command}" in re.sub(r"\x1b\[[\d;]*m", "", shown)
    manual = (CHECKOUT / "docs/reference/commands.md").read_text(encoding="utf-8")
    assert f"otolith {command}" in manual
    flags = [flag for one in get_command(app).commands[command].params for flag in one.opts]
    assert all(flag in manual for flag in flags if flag.startswith("--"))


def test_help_loads_no_science(tmp_path):
    done = support.otolith("--help", cwd=tmp_path, PYTHONPROFILEIMPORTTIME=1)
    assert "typer" in imported(done)
    assert not imported(done) & (HEAVY | {"numpy", "duckdb", "pyarrow"})


def test_the_starter_fits_as_it_is_and_finds_the_truth_it_was_made_from(tmp_path):
    assert support.otolith("init", "snapper", cwd=tmp_path).stdout.strip().endswith("stock.yaml")
    done = support.otolith("fit", "snapper", "--json", cwd=tmp_path, PYTHONPROFILEIMPORTTIME=1)
    result = strict_json(done.stdout)
    assert (result["stock"], result["converged"], result["warnings"]) == ("snapper", True, [])
    assert result["r0"] == pytest.approx(1e6, rel=0.1)
    assert "numba" in imported(done)
    assert not imported(done) & (HEAVY | {"pandas.core", "scipy.stats"})
    assert [path.name for path in tmp_path.iterdir()] == ["snapper"]


def test_the_starter_is_labelled_and_points_editors_to_its_schema(tmp_path):
    text = create_stock_folder(tmp_path).read_text(encoding="utf-8")
    schema = tmp_path / re.match(r"# yaml-language-server: \$schema=(.+)", text)[1]
    assert "fleets" in json.loads(schema.read_text(encoding="utf-8"))["properties"]
    files = [tmp_path / "stock.yaml", *tmp_path.glob("data/*")]
    assert all("made-up data" in file.read_text(encoding="utf-8").lower() for file in files)


@pytest.mark.parametrize("name", ["2024", "null", "a # b", "mérou"])
def test_the_starter_is_named_after_any_folder(tmp_path, name):
    assert read_stock_file(create_stock_folder(tmp_path / name)).stock.name == name


def test_init_writes_nothing_if_one_file_is_in_the_way(tmp_path):
    mine = tmp_path / "data/landings.csv"
    mine.parent.mkdir()
    mine.write_text("mine")
    with pytest.raises(InputError, match=r"landings\.csv exists already"):
        create_stock_folder(tmp_path)
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [mine]
    assert mine.read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["init", "new", "--example", "gog"], "Did you mean 'gag'?"),
        (["run", "nowhere"], "There is no such file"),
        (["run", ".", "--workers", "2", "--scheduler", "x"], "not both"),
        (["run", ".", "--replicates", "-1"], "--replicates"),
        (["report", "latest"], "There is no lake"),
        (["report", "latest", "--out", "stock.yaml"], "ends in .html"),
    ],
)
def test_a_mistake_gets_status_2_and_changes_nothing(tmp_path, arguments, message):
    done = support.otolith(*arguments, cwd=tmp_path, status=2)
    assert message in done.stderr
    assert not done.stdout and not list(tmp_path.iterdir())


def line_of(folder, text):
    lines = (folder / "stock.yaml").read_text(encoding="utf-8").splitlines()
    return next(number for number, line in enumerate(lines, 1) if text in line)


def test_a_setting_that_the_model_refuses_gets_its_file_and_line(tmp_path):
    starter(tmp_path, {"{table: maturity}": "{table: maturty}"})
    done = otolith("fit", ".", cwd=tmp_path, status=2)
    assert f"stock.yaml, line {line_of(tmp_path, 'maturty')}" in done.stderr


def test_check_finds_a_draw_that_would_stop_a_run(tmp_path):
    starter(tmp_path, {"recruitment.steepness": "recruitment.stepness"})
    done = otolith("check", ".", cwd=tmp_path, status=2)
    assert f"line {line_of(tmp_path, 'stepness')}" in done.stderr
    assert "Did you mean 'recruitment.steepness'?" in done.stderr


def test_check_finds_a_projection_that_would_stop_a_run(tmp_path):
    starter(tmp_path, {"\nensemble:": "\nprojections: {shares: {nobody: 1}}\nensemble:"})
    done = otolith("check", ".", cwd=tmp_path, status=2)
    assert f"line {line_of(tmp_path, 'nobody')}" in done.stderr
    assert "neither a fleet nor a sector" in done.stderr


@pytest.mark.system
def test_check_says_what_it_read_on_a_console_with_an_old_code_page(tmp_path):
    starter(tmp_path / "鱈 [red]")
    done = support.otolith("check", "鱈 [red]", cwd=tmp_path, encoding="cp1252")
    assert re.search(r"data/indices\.csv\W+indices\W+25", done.stdout)
    assert r"\u9c48 [red] is valid" in done.stdout
    assert not (tmp_path / "lake").exists()


def test_an_undefined_fmsy_is_null_and_warned_of(tmp_path):
    starter(tmp_path, {"msst: 0.75": "max_f: 0.3\n  spr_percent: 50"})
    done = otolith("fit", ".", "--json", cwd=tmp_path)
    result = strict_json(done.stdout)
    assert (result["fmsy"], result["basis"]) == (None, "spr_50")
    assert "Fmsy is undefined" in done.stderr and "F50%" in done.stderr


def test_import_bam_makes_a_stock_folder(tmp_path):
    source = write_files(tmp_path / "bam")
    options = ["--layout", source / "bam.tpl", "--wiring", WIRING, "--out", "stock"]
    done = otolith("import-bam", source / "bam.dat", *options, cwd=tmp_path)
    assert read_stock_file(tmp_path / done.stdout.strip()).stock.fleets


def test_the_wheel_holds_every_data_file_and_finds_its_examples(tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path]
    subprocess.run([*build, CHECKOUT], check=True, capture_output=True)
    (wheel,) = tmp_path.glob("*.whl")
    places = {"src/otolith": "otolith", "examples": "otolith/examples/published"}
    needed = {
        f"{in_wheel}/{path.relative_to(CHECKOUT / root).as_posix()}"
        for root, in_wheel in places.items()
        for path in (CHECKOUT / root).rglob("*")
        if path.suffix in {".py", ".sql", ".html", ".css", ".yaml", ".csv"}
    }
    assert {
        "otolith/examples/published/gag/stock.yaml",
        "otolith/warehouse/lake/__init__.py",
    } <= needed
    with zipfile.ZipFile(wheel) as archive:
        assert needed <= set(archive.namelist())
        archive.extractall(tmp_path / "site")
    examples = tmp_path / "site/otolith/examples/published"
    shutil.move(examples / "gag", examples / "only-in-the-wheel")
    arguments = ["init", "copy", "--example", "only-in-the-wheel"]
    support.otolith(*arguments, cwd=tmp_path, PYTHONPATH=tmp_path / "site")
    assert read_stock_file(tmp_path / "copy").stock.name == "gag"
