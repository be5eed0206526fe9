"""Cautions whose cause is planted in a sound fit, or in its stock file."""

from copy import deepcopy
from dataclasses import replace

import pytest

from otolith.assess.cautions.determinacy import undetermined
from otolith.assess.cautions.of_fit import cautions_of_fit
from otolith.assess.inference.base_fit import with_later_optima
from otolith.assess.inference.fit import Optimum
from tests.assess.cautions.test_cautions import said
from tests.assess.diagnostics.support import DATA, fitted


@pytest.fixture(scope="module")
def sound():
    return fitted()


@pytest.mark.parametrize(("f", "is_named"), [(2.9, False), (3.1, True)])
def test_an_f_that_takes_nearly_every_fish_is_named_with_its_year(sound, f, is_named):
    fit = deepcopy(sound)
    fit[fit.model.full_f.at(year=2005)] = f
    found = [one.message for one in cautions_of_fit(fit, DATA) if one.kind == "extreme_f"]
    assert ["F is over 3 in 2005" in one for one in found] == [True] * is_named


@pytest.mark.parametrize(("ratios", "is_named"), [((0.5, 1.6), True), ((0.7, 1.3), False)])
def test_a_status_on_both_sides_of_its_limit_is_loose_from_threefold(sound, ratios, is_named):
    here = Optimum.at(sound)
    assert 0.45 < sound.status.f_over_reference < 1.9
    others = (here._replace(status=here.status._replace(f_over_reference=one)) for one in ratios)
    found = undetermined(replace(sound, other_optima=tuple(others)))
    assert [one[:2] for one in found] == [("loose_status", "f_over_reference")] * is_named


def test_a_better_optimum_that_is_found_later_becomes_the_base_fit(sound):
    worse = deepcopy(sound)
    worse["surveys.survey.index.log_q"] += 0.1
    worse.recompute()
    assert worse.objective > sound.objective + 1
    moved = with_later_optima(worse, [Optimum.at(sound)])
    assert moved.objective == pytest.approx(sound.objective, abs=1e-6)
    assert with_later_optima(sound, [Optimum.at(worse)]).shares_values_with(sound)


def test_an_index_with_a_random_walk_is_not_tuned_and_says_so():
    found = said({"weighting.indices": "sdnr", "fleets.trawl.index.random_walk": {"sd": 0.1}})
    assert "random walk in catchability" in found["weighting", "index.trawl"]
    assert ("weighting", "index.survey") not in found


def test_a_dispersion_that_tuning_overrides_is_named():
    path = "fleets.trawl.age_composition.log_theta"
    found = said({"weighting.compositions": "francis", path: 1.0})
    assert [subject for kind, subject in found if kind == "weighting"] == [path]
