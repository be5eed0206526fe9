"""`fit` and the Python functions give the warnings that `check` gives."""

import csv
import warnings

import pytest

from otolith import AssessmentWarning, fit, run
from tests.flows.in_process import on_shared_servers, otolith
from tests.flows.support import NO_OPTIMUM, QUICK, starter, strict_json


def rewritten(folder, change):
    file = folder / "data/landings.csv"
    with file.open(encoding="utf-8", newline="") as lines:
        rows = list(csv.DictReader(line for line in lines if not line.startswith("#")))
    with file.open("w", encoding="utf-8", newline="") as lines:
        writer = csv.DictWriter(lines, list(rows[0]))
        writer.writeheader()
        writer.writerows(filter(None, map(change, rows)))
    return folder


def last_year_missing(folder, replacements=None):
    return rewritten(starter(folder, replacements), lambda row: row["year"] != "2024" and row)


def pounds_as_thousands(folder):
    def slip(row):
        factor = 1000 if row["fleet"] == "commercial" else 1
        return row | {"value": float(row["value"]) * factor}

    return rewritten(starter(folder), slip)


def linf_in_cm(folder):
    return starter(folder, {"linf_mm: 700": "linf_mm: 70"})


@pytest.mark.parametrize(
    ("write", "check"),
    [
        (last_year_missing, "missing_year"),
        (pounds_as_thousands, "unit_slip"),
        (linf_in_cm, "length_units"),
    ],
)
def test_a_fit_from_python_warns_and_gives_the_table(tmp_path, write, check):
    with pytest.warns(AssessmentWarning) as caught:
        tables = fit(write(tmp_path / "stock"))
    assert any(str(each.message).startswith(check) for each in caught)
    assert {each.filename for each in caught if each.category is AssessmentWarning} == {__file__}
    assert check in tables["warnings"]["check_name"].to_pylist()


def test_the_command_gives_the_warnings_of_check_in_its_json_too(tmp_path):
    last_year_missing(tmp_path / "stock")
    checked = otolith("check", "stock", cwd=tmp_path).stderr.splitlines()
    expected = [line.removeprefix("Warning: ") for line in checked if line.startswith("Warning")]
    done = otolith("fit", "stock", "--json", cwd=tmp_path)
    assert len(expected) == 2 and strict_json(done.stdout)["warnings"] == expected
    assert all(warning in done.stderr for warning in expected)


def test_an_acknowledged_warning_is_in_the_table_alone(tmp_path):
    entries = "".join(
        f"  - {{check: missing_year, subject: {fleet} landings, reason: Closed.}}\n"
        for fleet in ("commercial", "recreational", "trawl")
    )
    last_year_missing(tmp_path / "stock", {"ensemble:": f"acknowledged:\n{entries}ensemble:"})
    with warnings.catch_warnings(action="error", category=AssessmentWarning):
        assert fit(tmp_path / "stock")["warnings"]["reason"].to_pylist() == ["Closed."] * 2
    assert "1 setting not used (acknowledged.2)" in otolith("check", "stock", cwd=tmp_path).stdout


@pytest.mark.system
def test_a_run_from_python_warns(tmp_path):
    last_year_missing(tmp_path / "stock", QUICK)
    with on_shared_servers(), pytest.warns(AssessmentWarning) as caught:
        run(tmp_path / "stock", replicates=0, lake=tmp_path / "lake")
    expected = "missing_year in 'commercial landings', 2024"
    assert any(str(each.message).startswith(expected) for each in caught)


def test_fit_has_great_expectations_refuse_a_bad_value(tmp_path):
    rewritten(starter(tmp_path / "stock"), lambda row: row | {"value": -1})
    assert "row 2, column 'value'" in otolith("fit", "stock", cwd=tmp_path, status=2).stderr


def test_a_fit_from_python_warns_of_itself_too(tmp_path):
    with pytest.warns(AssessmentWarning, match="did not converge"):
        fit(starter(tmp_path / "stock", NO_OPTIMUM))
