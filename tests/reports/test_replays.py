"""Four published assessments through the model. `pytest -s` prints the figures side by side."""

import pytest

from tests.reports import black_sea_bass_2005, black_sea_bass_2018, red_snapper, tilefish

pytestmark = pytest.mark.validate


@pytest.mark.parametrize(
    "report",
    [black_sea_bass_2005, red_snapper, black_sea_bass_2018, tilefish],
    ids=lambda report: report.REPORT,
)
def test_the_printed_figures_are_reproduced(report):
    figures = list(report.figures())
    print("", report.REPORT, *figures, sep="\n")
    assert [str(figure) for figure in figures if not figure.agrees()] == []
