import pytest

from tests.assess.projections.published import REPORTS

pytestmark = pytest.mark.validate


FIGURES = {
    "gag": 8,
    "red_snapper_2010": 5,
    "tilefish_2024": 2,
    "sea_bass_2018": 3,
    "sea_bass_2005_simulated": 4,
    "sea_bass_2005_rebuilding": 7,
}


@pytest.mark.parametrize("report", REPORTS)
def test_the_reports_projections_are_reproduced(report):
    figures = list(report())
    assert len({figure.name for figure in figures}) == FIGURES[report.__name__]
    assert [figure for figure in figures if not figure.agrees()] == []
