"""BAM's built-in projection, for the six reference stocks that have one."""

import pytest

from otolith.assess.advice.projections.advice import Projector
from otolith.assess.advice.projections.outlook import outlook_of
from otolith.assess.model import evaluate_model
from otolith.assess.model.terminal_reader import terminal_of
from tests.assess.projections.made_up import series
from tests.bam.stocks import load, reference_file, reference_json

pytestmark = pytest.mark.validate

STOCKS = "gag greater-amberjack red-grouper red-porgy snowy-grouper vermilion-snapper"
# Our column and its unit, by BAM's name.
COLUMNS = {
    "year": ("year", 1),
    "F.proj": ("f_full", 1),
    "SSB.proj": ("ssb", 1),
    "B.proj": ("biomass", 1),
    "R.proj": ("recruits", 1),
    "L.knum.proj": ("landed_fish", 1000),
    "L.klb.proj": ("landings", 1),
    "D.knum.proj": ("discarded_fish", 1000),
    "D.klb.proj": ("dead_discards", 1),
}


@pytest.mark.parametrize("name", STOCKS.split())
def test_an_imported_stock_gives_bams_projection(name, tmp_path):
    model = load(name, tmp_path, par=reference_file(name, "bam.par")).model
    projector = Projector(outlook_of(model, seed=1), terminal_of(evaluate_model(model)), None)
    results = projector.tables("bam", model.stock.projections.scenarios["bam"])
    theirs = reference_json(name, "expected.json")["projection"]
    assert len(theirs) >= 7
    for heading, values in theirs.items():
        column, unit = COLUMNS[heading]
        ours = series(results, column, "deterministic") / unit
        assert ours == pytest.approx(values, rel=1e-4), heading
