"""Each of BAM's ten stocks, imported and fitted, beside BAM's own results."""

import numpy as np
import pytest

from otolith.assess.diagnostics.retrospective import fit_peel
from otolith.assess.inference.ensemble.resampling import inputs_of
from otolith.assess.inference.fit import fit_from_start
from otolith.assess.model import evaluate_model
from otolith.exchange.bam.files.dat import write_dat
from tests.bam import comparison
from tests.bam.replicates import replicate_data, sedar_ensemble
from tests.bam.stocks import load, reference_data, reference_file, reference_json

pytestmark = pytest.mark.validate


def over(gaps, tolerance):
    assert gaps
    return {name: gap for name, gap in gaps.items() if not gap <= tolerance}


def in_order(table, column):
    keys = [
        key
        for key in ("fleet", "kind", "gear", "measure", "year", "bin")
        if key in table.schema.names
    ]
    return table.sort_by([(key, "ascending") for key in keys])[column].to_pylist()


def test_data_terms_at_bams_estimates(case):
    assert len(case.bam.terms) >= 9
    assert over(comparison.term_gaps(case.at_bam_estimates, case.bam), 0.01) == {}


def test_the_fit_is_at_least_as_good_as_bams_estimates(case):
    assert case.fit.converged
    assert case.fit.objective <= case.at_bam_estimates.objective + 1e-6


def test_ssb_f_and_recruits(case):
    assert over(comparison.series_gaps(case.fit, case.bam), 0.001) == {}


def test_reference_points(case):
    assert over(comparison.point_gaps(case.fit, case.bam), 0.001) == {}
    assert over(comparison.f_gaps_in_steps(case.fit, case.bam), 1) == {}


def test_stock_status(case):
    expected = reference_json(case.name, "expected.json")
    parms = expected.get("recomputed", expected)["parms"]
    bam = parms.get("Fend.Fmsy.mean"), parms.get("SSBend.MSST")
    if case.loaded.stock.reference_points.basis == "spr":
        bam = expected["spr.brps"]["Fend.F30.mean"], expected["spr.brps"]["SSBend.MSSTF30"]
    status = case.fit.status
    assert (status.f_over_reference, status.ssb_over_msst) == pytest.approx(bam, rel=0.001)


def test_standard_errors(case):
    std = reference_file(case.name, "bam.std")
    gaps = comparison.standard_error_gaps(case.fit, case.loaded.imported.sources, std)
    assert len(gaps) >= 15
    assert over(gaps, 0.02) == {}


def test_peels_agree_or_reach_a_lower_objective(case):
    bam_peels = comparison.peel_results(case.name)
    peels = {k: fit_peel(case.fit, case.loaded.inputs, k) for k in bam_peels}
    gains = comparison.peel_gains(case.fit, peels, case.bam, bam_peels)
    assert all(peel.converged for peel in peels.values())
    as_good = [k for k in peels if gains[k] <= comparison.REAL_GAIN]
    assert len(as_good) >= 3
    for k in as_good:
        peel, bam = peels[k], bam_peels[k]
        gaps = comparison.series_gaps(peel, bam) | comparison.point_gaps(peel, bam)
        assert (k, over(gaps, 0.005)) == (k, {})


def test_a_draft_wiring_gives_a_stock_that_fits(case, tmp_path):
    draft = load(case.name, tmp_path, wiring=None)
    fit = fit_from_start(draft.model)
    assert fit.max_gradient < 0.01
    # Wrong guesses move the stock's size, but a wrong unit would move it a thousandfold.
    assert 0.2 < np.median(fit.ssb / case.fit.ssb) < 5


@pytest.mark.parametrize("name", ["red-snapper", "black-sea-bass"])
def test_a_replicate_written_as_bam_dat_holds_its_data_and_draws(name, tmp_path):
    base = load(name, tmp_path / "base")
    ensemble = sedar_ensemble(base, spread=lambda *_: [])
    inputs, drawn = inputs_of(ensemble.replicate(1), base.inputs), ensemble.draws(1)
    data = replicate_data(reference_data(name), name, base.imported.sources, inputs, drawn)
    write_dat(data, tmp_path / "bam.dat")

    again = load(name, tmp_path / "again", dat=tmp_path / "bam.dat")
    for table, column in [
        ("removals", "value"),
        ("indices", "value"),
        ("compositions", "proportion"),
    ]:
        written, resampled, original = (
            in_order(getattr(one, table), column) for one in (again.inputs, inputs, base.inputs)
        )
        assert written == pytest.approx(resampled)
        assert written != pytest.approx(original)
    settings = {path: evaluate_model(again.model)[path] for path in drawn}
    assert settings == pytest.approx(drawn)
