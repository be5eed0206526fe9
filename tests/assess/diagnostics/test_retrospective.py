import numpy as np
import pytest

from otolith.assess.diagnostics.retrospective import mohns_rho
from tests.assess.diagnostics.support import column, fitted, only


def test_mohns_rho_of_a_worked_example():
    # Three peels end at 120, 99 and 84, in years that the full fit puts at 100, 90 and 105.
    # Their relative differences are +0.2, +0.1 and -0.2.
    assert mohns_rho([100, 90, 105], [120, 99, 84]) == pytest.approx(0.1 / 3)


def test_each_peel_is_compared_in_its_own_last_year():
    base, _, figures = only(peels=2)
    to_2019, to_2018 = (fitted({"years": [1991, last]}) for last in (2019, 2018))
    for name in ("ssb", "f_full", "recruits", "biomass"):
        full = dict(zip(base.model.years, getattr(base, name), strict=True))
        ratios = getattr(to_2019, name)[-1] / full[2019], getattr(to_2018, name)[-1] / full[2018]
        assert figures["mohns_rho"][name] == pytest.approx(np.mean(ratios) - 1, abs=1e-5)


def test_a_peel_that_fails_keeps_its_reason_and_counts_in_no_figure():
    broken = {"retrospective.changes": {2: {"spawning.female_maturity": 0.0}}}
    _, tables, figures = only(changes=broken, peels=2, hindcast={"peels": 2}, scorecard=True)
    _, _, of_first_peel = only(peels=1, hindcast={"peels": 1})

    assert "no spawning output" in column(tables, "fits", "reason", member=2)[0]
    assert list(column(tables, "hindcasts", "predicted", years_off=2)) == [None] * 4
    for test in ("mohns_rho", "mase", "mase_forecasts"):
        assert figures[test] == of_first_peel[test]
    assert column(tables, "scorecard", "mark", test="retrospective") == ["caution"]
    assert "to 2018" in column(tables, "scorecard", "meaning", test="retrospective")[0]
