import pytest

from tests.assess.projections.published import REPORTS

pytestmark = pytest.mark.validate


@pytest.mark.parametrize("figures", REPORTS)
def test_the_reports_projections_are_reproduced(figures):
    assert [figure for figure in figures() if not figure.agrees()] == []
