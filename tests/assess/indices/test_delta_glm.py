import numpy as np
import pyarrow as pa
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from scipy.special import expit
from scipy.stats import gamma

from otolith.assess.indices import standardise_index
from otolith.assess.statistics import EstimationWarning
from otolith.schemas.errors import InputError
from otolith.schemas.inputs import INDICES
from tests.assess.statistics.simulation import assert_covers, generators

YEAR = np.linspace(0.4, -0.4, 6)
AREA = np.array([-0.6, 0.0, 0.6])
TRUE_CPUE = expit(0.2 + YEAR) * np.exp(1 + YEAR)


def simulate(rng, distribution="lognormal", trips=2400, interaction=0.0):
    """The fleet moves to better grounds as the stock falls, which hides the fall."""
    year, season = rng.integers(6, size=trips), rng.integers(2, size=trips)
    area = rng.binomial(2, 0.2 + 0.12 * year)
    effect = YEAR[year] + AREA[area] + (season - 0.5) * (0.5 + interaction * (area - 1))
    lognormal = distribution == "lognormal"
    error = rng.lognormal(-0.5, 1, trips) if lognormal else rng.gamma(1.5, 1 / 1.5, trips)
    return {
        "year": 2000 + year,
        "area": np.array(["GA", "NC", "SC"])[area],
        "season": season,
        "moon": rng.integers(4, size=trips),
        "cpue": (rng.random(trips) < expit(0.2 + effect)) * np.exp(1 + effect) * error,
    }


@pytest.fixture
def trips():
    return simulate(np.random.default_rng(1))


@pytest.mark.parametrize("distribution", ["lognormal", "gamma"])
def test_the_index_recovers_the_truth_where_the_nominal_one_does_not(distribution):
    options = {"distribution": distribution, "select_by": None}
    tables = (pa.table(simulate(rng, distribution)) for rng in generators(100))
    fits = [standardise_index(table, ["area", "season"], **options) for table in tables]
    np.testing.assert_allclose(np.mean([fit.cpue for fit in fits], axis=0), TRUE_CPUE, rtol=0.03)
    assert not any(fit.warnings for fit in fits)
    nominal = np.mean([fit.nominal_cpue for fit in fits], axis=0)
    assert nominal[-1] / nominal[0] > 2 * TRUE_CPUE[-1] / TRUE_CPUE[0]

    lower, upper = np.array([fit.limits(0.9) for fit in fits]).transpose(1, 0, 2)
    truth = TRUE_CPUE / TRUE_CPUE.mean()
    assert_covers(((lower <= truth) & (truth <= upper)).ravel(), 0.9)
    errors = np.array([np.log(fit.cpue / TRUE_CPUE) / fit.unscaled_cv for fit in fits])
    assert errors.std() == pytest.approx(1, abs=0.1)


@pytest.mark.filterwarnings("ignore:The positive catch rates are not gamma")
def test_all_three_families_match_statsmodels_on_the_trips_themselves(trips):
    frame, terms = pa.table(trips).to_pandas(), " ~ C(year) + C(area) * C(season)"
    positive = frame[frame.cpue > 0]
    ours = {
        name: standardise_index(pa.table(trips), ["area:season"], distribution=name, select_by=None)
        for name in ("lognormal", "gamma")
    }
    log_gamma = sm.families.Gamma(sm.families.links.Log())
    pairs = [
        (
            ours["gamma"].presence,
            smf.glm("I(1 * (cpue > 0))" + terms, frame, family=sm.families.Binomial()),
        ),
        (ours["lognormal"].positive, smf.glm("np.log(cpue)" + terms, positive)),
        (ours["gamma"].positive, smf.glm("cpue" + terms, positive, family=log_gamma)),
    ]
    for part, model in pairs:
        theirs = model.fit(tol=1e-12)
        np.testing.assert_allclose(part.estimates.values, theirs.params, atol=1e-6)
        np.testing.assert_allclose(part.estimates.covariance, theirs.cov_params(), atol=1e-7)
        assert part.deviance == pytest.approx(theirs.deviance)

    grid = frame[["year", "area", "season"]].drop_duplicates()
    marginal = np.log(theirs.predict(grid)).groupby(grid.year).mean()
    np.testing.assert_allclose(part.year_effects.values, marginal, atol=1e-6)
    ratios = positive.cpue / theirs.fittedvalues
    shape, _, scale = gamma.fit(ratios, floc=0)
    density = gamma.logpdf(positive.cpue, shape, scale=scale * theirs.fittedvalues)
    assert part.log_likelihood == pytest.approx(density.sum())


def test_a_year_interaction_averages_the_areas_equally(trips):
    index = standardise_index(
        pa.table(trips), ["year:area"], presence_terms=["area"], select_by=None
    )
    frame = pa.table(trips).to_pandas().query("cpue > 0")
    by_cell = np.log(frame.cpue).groupby([frame.year, frame.area]).mean()
    np.testing.assert_allclose(index.positive.year_effects.values, by_cell.groupby("year").mean())
    assert index.presence.terms == ("year", "area")


@pytest.mark.filterwarnings("ignore:The share of positive trips varies")
@pytest.mark.parametrize("criterion", ["aic", "bic", "deviance"])
def test_selection_takes_the_real_terms_in_order(criterion):
    table = pa.table(simulate(np.random.default_rng(2), trips=8000, interaction=0.5))
    index = standardise_index(table, ["moon", "season:area"], select_by=criterion)
    assert index.positive.terms == ("year", "area", "season", "season:area")
    last = [trial for trial in index.term_trials if trial.distribution == "lognormal"][-1]
    assert (last.step, last.term, last.added) == (4, "moon", False)


@pytest.mark.parametrize(("true", "wrong"), [("lognormal", "gamma"), ("gamma", "lognormal")])
def test_residuals_and_aic_tell_the_distributions_apart(true, wrong):
    table = pa.table(simulate(np.random.default_rng(1), true, trips=8000))
    right = standardise_index(table, ["area", "season"], distribution=true)
    assert not right.warnings
    for check in right.residuals:
        assert check.ks_p_value > 0.01
        np.testing.assert_allclose(check.by_level["sd"], 1, atol=0.1)
    with pytest.warns(EstimationWarning, match=f"are not {wrong}"):
        assert standardise_index(table, ["area", "season"], distribution=wrong).aic > right.aic


def test_scatter_that_changes_and_unexplained_presence_are_pointed_out():
    trips = simulate(np.random.default_rng(1), trips=8000)
    trips["cpue"] = np.where(trips["year"] == 2003, trips["cpue"] ** 2, trips["cpue"])
    trips["cpue"][(trips["year"] == 2001) & (trips["area"] == "GA") & (trips["moon"] > 0)] = 0
    with pytest.warns(EstimationWarning) as caught:
        standardise_index(pa.table(trips), ["area", "season", "moon"])
    text = " ".join(str(one.message) for one in caught)
    assert "differs widely between years" in text
    assert "CVs are too small" in text


def test_order_types_and_unit_do_not_matter(trips):
    expected = standardise_index(pa.table(trips), ["area", "season"])
    other = {name: values[::-1] for name, values in trips.items()}
    other["cpue"], other["year"] = other["cpue"] * 453.6, other["year"].astype(str)
    other["area"], other["season"] = (
        pa.array(other["area"]).dictionary_encode(),
        other["season"] == 0,
    )
    index = standardise_index(pa.table(other), ["season", "area", "year"])
    np.testing.assert_allclose([index.values, index.cv], [expected.values, expected.cv])


def test_the_table_and_draws_suit_the_model(trips):
    index, rng = standardise_index(pa.table(trips), ["area", "season"]), np.random.default_rng(1)
    table = index.to_table("handline")
    assert table.schema == INDICES.arrow_schema
    assert table["year"].to_pylist() == list(range(2000, 2006))
    draws = np.array([index.draw(rng).values for _ in range(1000)])
    np.testing.assert_allclose(draws.std(axis=0) / index.values, table["cv"], rtol=0.1)


def test_a_year_with_no_positive_trips_has_no_value(trips):
    trips["cpue"][trips["year"] == 2002] = 0
    with pytest.warns(
        EstimationWarning, match="no positive trips in year 2002.*shorten the series"
    ):
        index = standardise_index(pa.table(trips), ["area", "season"])
    assert index.years.tolist() == [2000, 2001, 2003, 2004, 2005]


def test_a_year_with_only_positive_trips_has_a_chance_of_one(trips):
    table = pa.table(trips).filter((trips["year"] != 2000) | (trips["cpue"] > 0))
    with pytest.warns(EstimationWarning, match=r"Every trip is positive in 2000 \(separation\)"):
        index = standardise_index(table, ["area", "season"])
    assert index.cpue[0] == pytest.approx(np.exp(1 + YEAR[0]), rel=0.15)
    with pytest.warns(EstimationWarning, match="no binomial part"):
        assert standardise_index(table.filter(table["cpue"].to_numpy() > 0)).presence is None


@pytest.mark.parametrize("area", ["GA", "SC"])
def test_separation_names_the_factor(trips, area):
    table = pa.table(trips).filter((trips["area"] != area) | (trips["cpue"] > 0))
    with pytest.raises(InputError, match=r"binomial part.*separation.*area SC.*Merge levels"):
        standardise_index(table, ["area", "season"], select_by=None)
    with pytest.warns(EstimationWarning) as caught:
        standardise_index(table, ["area", "season"])
    assert "'area' could not enter the binomial part: separation" in str(caught[0].message)


def test_incomplete_trips_and_thin_levels_are_left_out_with_a_warning(trips):
    trips["cpue"][4] = np.nan
    trips["area"][np.nanargmax(trips["cpue"])] = "FL"
    with pytest.warns(EstimationWarning) as caught:
        index = standardise_index(pa.table(trips), ["area", "season"])
    assert "first in row 5" in str(caught[0].message)
    assert "fewer than 2 positive trips in area FL" in str(caught[1].message)
    assert index.trips.sum() == 2398


@pytest.mark.parametrize(
    ("change", "terms", "message"),
    [
        (lambda trips: {}, ["arae"], "Did you mean 'area'"),
        (lambda trips: {"state": trips["area"]}, ["area", "state"], "no trips tell .* apart"),
        (lambda trips: {"depth": np.arange(2400.0)}, ["depth"], "Group them into classes"),
        (lambda trips: {"cpue": 0 * trips["cpue"]}, [], "Too few trips for an index"),
        (lambda trips: {"cpue": trips["cpue"] - 1}, [], "cpue cannot be negative"),
        (lambda trips: {"cpue": trips["cpue"] > 0}, [], "do not vary"),
        (lambda trips: {}, ["area:season:moon"], "one factor, or two"),
    ],
)
def test_bad_trips_are_refused(trips, change, terms, message):
    with pytest.raises(InputError, match=message):
        standardise_index(pa.table(trips | change(trips)), terms, select_by=None)
