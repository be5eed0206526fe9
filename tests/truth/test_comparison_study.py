"""The defaults, on simulated stocks that we did not make."""

import pytest

from tests.truth.comparison_study import data_sets, error_over_bams, recover

pytestmark = pytest.mark.validate


def test_the_last_years_ssb_is_about_as_close_to_the_truth_as_bams():
    results = [recover(*one) for one in data_sets()]
    assert len(results) == 120 and all(one.converged for one in results)
    assert error_over_bams(results) <= 1.15
    assert max(abs(one.error) for one in results) < 0.3
