import re

import numpy as np
import pytest

from otolith.assess.diagnostics.figures import read_figures
from otolith.assess.inference import fit_model
from otolith.assess.model.data_sets import effective_sample_size, fitted_compositions
from tests.assess.diagnostics.support import column, diagnose
from tests.bam.stocks import load, reference_file

pytestmark = pytest.mark.validate


@pytest.fixture(scope="module")
def tilefish(tmp_path_factory):
    loaded = load("tilefish", tmp_path_factory.mktemp("tilefish") / "stock")
    fit = fit_model(loaded.model)
    return fit, diagnose(fit, loaded.inputs)


@pytest.fixture(scope="module")
def bam_sdnr():
    text = reference_file("tilefish", "bam.rdat").read_text(errors="replace")
    values, names = re.search(r"sdnr = structure\(c\((.*?)\).*?c\((.*?)\)", text, re.S).groups()
    pairs = zip(re.findall(r"sdnr\.([\w.]+)", names), values.split(","), strict=True)
    return {name: float(value) for name, value in pairs}


def test_every_default_refit_of_tilefish_converges_and_every_check_is_marked(tilefish):
    _, tables = tilefish
    assert column(tables, "fits", "converged").all()
    assert tables["scorecard"].num_rows == 19


@pytest.mark.parametrize("fleet", ["cLL", "sBL"])
def test_the_sdnr_of_an_index_is_bams(tilefish, bam_sdnr, fleet):
    found = read_figures(tilefish[1])["sdnr"][f"index.{fleet}"]
    assert found == pytest.approx(bam_sdnr[f"U.{fleet}"], rel=1e-4)


def test_composition_residuals_give_bams_sdnr_at_the_nominal_sample_size(tilefish, bam_sdnr):
    """BAM's figure ignores the dispersion, and takes rounded proportions as if they summed to 1."""
    fit, tables = tilefish
    for one in fitted_compositions(fit.model):
        data, rows = one.of.data, one.of.is_fitted
        observed, predicted, residuals = (
            column(tables, "residuals", name, data_set=one.name)
            for name in ("observed", "predicted", "residual")
        )
        effective = effective_sample_size(fit, one.of)[rows]
        errors = (observed - predicted) / residuals * np.sqrt(effective / data.sample_size[rows])
        as_bam = (observed * data.proportions[rows].sum(axis=1) - predicted) / errors
        expected = bam_sdnr[f"{one.of.measure[0]}c.{one.of.fleet}"]
        assert as_bam.std(ddof=1) == pytest.approx(expected, rel=1e-4), one.name
