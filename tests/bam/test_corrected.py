"""`--corrected` on BAM's ten stocks: each slip is gone, and nothing else has changed.

tests/exchange/bam/test_round_trip.py holds a whole corrected fit to a model of the tests' own.
"""

import re

import numpy as np
import pytest

from otolith.assess.inference import fit_tables
from otolith.assess.inference.fit import fit_from_start
from otolith.assess.model import evaluate_model
from otolith.exchange.bam import shipped_wirings
from tests.bam.stocks import load, reference_data, reference_file, reference_json

pytestmark = pytest.mark.validate

# The settings on which each mistake of a template acts, as patterns for the starts of their paths.
IN_ALL = ["initial.first_year_survey_mortality", "reference_points.f_step"]
OLDER_AGES = r"\w+\.\w+\.age_composition.older_ages"
SLIPS = {
    "black-sea-bass": [
        r"length_bins.\w+_edges_mm",
        "initial.fleets",
        r"\w+\.\w+(.discards)?.\w+_composition.log_theta.prior",
        r"fleets.(cHL|cPT|rHB|rGN).selectivity.20(06|07|12|13)",
        "fleets.cGN.discards.selectivity.20(09|13)",
    ],
    "gag": [OLDER_AGES, "surveys.sCT.selectivity.flat_after_peak", "growth_curves.L.cv.prior"],
    "gray-triggerfish": ["initial.fleets", "initial.shares_relative_to"],
    "red-snapper": ["optimum"],
    "snowy-grouper": [OLDER_AGES],
    "tilefish": [f"surveys.sBL.age_composition.{key}" for key in ("predicted", "proportions")],
    "vermilion-snapper": [f"fleets.cHL.selectivity.1946.{key}.prior" for key in ("a50", "slope")],
}
# The other two have a slip in their first year's numbers, and red porgy's results lack `reprod`.
SAME_FIRST_NUMBERS = sorted(
    {*shipped_wirings()} - {"black-sea-bass", "gray-triggerfish", "red-porgy"}
)


def by_path(value, path=()):
    if not (isinstance(value, dict) and value):
        return {".".join(path): value}
    return {k: v for key, each in value.items() for k, v in by_path(each, (*path, key)).items()}


@pytest.mark.parametrize("name", shipped_wirings())
def test_it_changes_the_settings_that_slips_act_on_and_no_others(name, tmp_path):
    kept, corrected = (load(name, tmp_path / str(flag), corrected=flag) for flag in (False, True))
    before, after = (
        by_path(one.stock.model_dump(mode="json", exclude={"retrospective"}))
        for one in (kept, corrected)
    )
    changed = {path for path in before | after if before.get(path) != after.get(path)}
    expected = [*IN_ALL, *SLIPS.get(name, [])]
    by_slip = {slip: {path for path in changed if re.match(slip, path)} for slip in expected}
    assert [slip for slip, paths in by_slip.items() if not paths] == []
    assert changed.difference(*by_slip.values()) == set()
    assert corrected.inputs == kept.inputs
    assert "SLIP:" not in corrected.imported.stock_file.read_text(encoding="utf-8")


@pytest.mark.parametrize("name", SAME_FIRST_NUMBERS)
def test_at_bams_estimates_the_first_years_spawners_meet_that_years_mortality(name, tmp_path):
    bam = reference_json(name, "expected.json")
    numbers, f = (np.array(bam[key]["values"][0]) for key in ("N.age", "F.age"))
    alive = numbers * np.exp(-reference_data(name)["spawn_time_frac"] * (f + bam["a.series"]["M"]))
    model = load(name, tmp_path, par=reference_file(name, "bam.par"), corrected=True).model
    expected = alive @ bam["a.series"]["reprod"]
    assert evaluate_model(model).ssb[0] == pytest.approx(expected, rel=2e-6)
    assert bam["t.series"]["SSB"][0] != pytest.approx(expected, rel=1e-5), "the slip does nothing"


@pytest.mark.parametrize("name", shipped_wirings())
def test_the_corrected_stock_fits_and_its_spawners_follow_from_its_numbers(name, tmp_path):
    fit = fit_from_start(load(name, tmp_path, corrected=True).model)
    assert fit.converged
    data = reference_data(name)
    ssb = sum(
        row["fish"]
        * np.exp(-data["spawn_time_frac"] * (row["natural_mortality"] + row["fishing_mortality"]))
        * row["spawning_output"]
        for row in fit_tables(fit)["population"].to_pylist()
        if row["year"] == data["styr"]
    )
    assert fit.ssb[0] == pytest.approx(ssb, rel=1e-10)
