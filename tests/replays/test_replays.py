"""Four published assessments through the model. `pytest -s` prints the figures side by side."""

import pytest

from tests.replays import black_sea_bass_2005, black_sea_bass_2018, red_snapper, tilefish

pytestmark = pytest.mark.validate


@pytest.mark.parametrize(
    ("report", "count"),
    [(black_sea_bass_2005, 15), (red_snapper, 20), (black_sea_bass_2018, 16), (tilefish, 16)],
    ids=lambda value: getattr(value, "REPORT", None),
)
def test_the_printed_figures_are_reproduced(report, count):
    figures = list(report.figures())
    print("", report.REPORT, *figures, sep="\n")
    assert len({figure.name for figure in figures}) == count
    assert [str(figure) for figure in figures if not figure.agrees()] == []
