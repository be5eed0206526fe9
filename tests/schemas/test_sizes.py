"""No size in a stock file can exhaust the machine, and no number ends in a traceback."""

import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from otolith.assess.advice.projections.checks import check_projections
from otolith.assess.diagnostics.suite import check_diagnostics
from otolith.assess.inference.ensemble.checks import check_ensemble
from otolith.assess.model import build_model, evaluate_model
from otolith.flows.assessment.options import with_options
from otolith.schemas.errors import InputError
from otolith.schemas.stock import limits
from otolith.schemas.stock.checks import implausible_settings, unused_settings
from otolith.schemas.stock.paths import with_changes
from otolith.stock_file import parse_stock_file
from otolith.stock_file.reader import MAX_BYTES
from tests.assess.small_stock import small_inputs, small_stock
from tests.reference import CHECKOUT

RICH = (CHECKOUT / "tests" / "schemas" / "rich_stock.yaml").read_text(encoding="utf-8")
NUMBERS = [found.span() for found in re.finditer(r"(?<=[ \[{])-?\d[\d.e-]*(?=[,:\]}\n])", RICH)]
EXTREMES = [0, -1, 1, 2, 999, 20240, 10**6, 10**9, -(10**9), 10**17, 10**30, 1e-300, 1e300, -1e300]
INPUTS = small_inputs()


@pytest.mark.parametrize(
    ("changes", "path", "limit"),
    [
        ({"years": [2001, 20120]}, "years", "2,000"),
        ({"years": [-(10**17), 2012]}, "years", "1,000,000,000"),
        ({"ages": [1, 8000]}, "ages", "1,000"),
        ({"years": [1012, 2012], "ages": [1, 800]}, "ages", "200,000"),
        ({"ensemble.replicates": 10**9}, "ensemble.replicates", "1,000,000"),
        ({"ensemble.replicates": 10**6, "ages": [1, 800]}, "ensemble.replicates", "300,000,000"),
        ({"projections.paths": 10**6, "ages": [1, 800]}, "projections.paths", "100,000,000"),
        ({"ensemble.scouts": 10**9}, "ensemble.scouts", "100,000"),
        ({"retrospective.peels": 10**9}, "retrospective.peels", "2,000"),
        ({"recruitment.lag_years": 10**9}, "recruitment.lag_years", "2,000"),
        ({"diagnostics.jitter.starts": 10**9}, "diagnostics.jitter.starts", "100,000"),
        ({"production": {"first_year": -(10**8)}}, "production.first_year", "2,000"),
        ({"length_bins.midpoints_mm": range(1, 6000)}, "length_bins.midpoints_mm", "5,000"),
        ({"length_bins.lower_edges_mm": range(10**12)}, "length_bins.lower_edges_mm", "200,000"),
        ({"surveys": {f"s{n}": {} for n in range(1001)}}, "fleets", "1,000"),
        (
            {"natural_mortality_at_age": {"lorenzen": {"ages": [0, 10**9]}}},
            "natural_mortality_at_age.lorenzen.ages",
            "1,000",
        ),
        (
            {"fleets.line.landings.interpolate": [10**30]},
            "fleets.line.landings.interpolate",
            "1,000,000,000",
        ),
    ],
)
def test_a_size_over_its_limit_is_refused_with_the_limit(changes, path, limit):
    with pytest.raises(InputError, match=rf"^{path}: .* {limit}[ .]"):
        small_stock(changes)


def test_the_largest_sizes_of_the_benchmarks_pass_together():
    stock = small_stock({"years": [2001, 2400], "ages": [1, 160], "ensemble.replicates": 40_000})
    assert stock.ensemble.replicates == 40_000


def test_a_digit_too_many_in_years_is_traced_to_its_line():
    with pytest.raises(InputError, match=r"line 3: years: 2001 to 20120 is 18,120 years, and the"):
        parse_stock_file(RICH.replace("[2001, 2012]", "[2001, 20120]", 1))


@pytest.mark.parametrize(
    ("typed", "remedy"), [("30", "Write 30% as 0.3"), ("30%", "without the % sign")]
)
def test_a_share_in_percent_gets_its_remedy(typed, remedy):
    with pytest.raises(InputError, match=remedy):
        parse_stock_file(RICH.replace("2001: 0.3, 2008", f"2001: {typed}, 2008"))


def test_replicates_by_flag_have_the_same_limit():
    with pytest.raises(InputError, match=r"--replicates 2000000: The limit is 1,000,000"):
        with_options(small_stock(), 2_000_000)


def test_changes_from_python_have_a_files_limits():
    curve = endless = {"form": "difference", "minus": 0}
    endless["of"] = endless
    with pytest.raises(InputError, match="nests over 40 deep"):
        small_stock({"fleets.line.selectivity": curve})
    with pytest.raises(InputError, match="by their paths"):
        with_changes(small_stock(), {("growth", "k"): 0.2})


def test_a_later_change_leaves_the_callers_value_alone():
    growth = {"linf_mm": 500, "k": 0.2}
    assert small_stock({"growth": growth, "growth.k": 0.4}).growth.k == 0.4
    assert growth["k"] == 0.2


def chained(count, curve):
    surveys = {f"s{n}": {"selectivity": curve(f"s{n + 1}")} for n in range(count)}
    return small_stock({"surveys": surveys | {f"s{count}": {}, "trap": {}}})


def test_curves_cannot_lead_to_one_another_without_end():
    with pytest.raises(InputError, match="through over 150 curves"):
        build_model(chained(400, lambda other: {"same_as": other}), INPUTS)


def test_curves_cannot_double_without_end(monkeypatch):
    def twice(other):
        return {"form": "difference", "of": {"same_as": other}, "minus": {"same_as": other}}

    monkeypatch.setattr("otolith.assess.model.curves.MAX_CURVE_USES", 1000)
    with pytest.raises(InputError, match="over 1,000 times"):
        build_model(chained(40, twice), INPUTS)


@pytest.mark.system
def test_parameters_have_a_limit():
    wandering = {"selectivity": {"form": "logistic", "a50_deviations": {"years": [100, 2012]}}}
    surveys = dict.fromkeys(["trap", *"abcde"], wandering)
    with pytest.raises(InputError, match="parameters, and the limit is 10,000"):
        build_model(small_stock({"years": [100, 2012], "surveys": surveys}), INPUTS)


def checked(text):
    """As `check` treats a stock file."""
    stock = parse_stock_file(text).stock
    doubts = [*implausible_settings(stock), *unused_settings(stock, INPUTS)]
    with np.errstate(all="ignore"):
        model = build_model(stock, INPUTS)
        check_ensemble(model, INPUTS)
        check_projections(model)
        check_diagnostics(model, INPUTS)
    return model, doubts


def test_the_stock_that_is_edited_is_sound():
    assert checked(RICH)[1] == []


@pytest.mark.validate
@settings(max_examples=150)
@given(st.sampled_from(NUMBERS), st.sampled_from(EXTREMES) | st.integers() | st.floats())
def test_any_edit_of_a_number_gives_a_model_or_a_message(place, number):
    with suppress(InputError):
        model, _ = checked(f"{RICH[: place[0]]}{number}{RICH[place[1] :]}")
        assert np.isfinite(list(evaluate_model(model).terms.values())).all()


def test_the_manual_states_every_limit():
    page = (CHECKOUT / "docs/reference/stock-file.md").read_text(encoding="utf-8")
    stated = re.findall(r"\| ([\d,]+) \|\n", page.partition("## Limits")[2].partition("## Keys")[0])
    declared = [value for name, value in vars(limits).items() if name.startswith("MAX_")]
    assert sorted(int(one.replace(",", "")) for one in stated) == sorted([*declared, MAX_BYTES])
