"""The self-test: can the model recover its own estimates, from data that it would have produced?"""

from collections.abc import Sequence

import numpy as np

from otolith.assess.diagnostics.figures import Figures, figure_tables, rows_of
from otolith.assess.diagnostics.members import (
    at_base_estimates,
    member_tables,
    refit_member,
    refitter_for,
)
from otolith.assess.diagnostics.randomness import generator
from otolith.assess.dynamics.observing import draw_compositions, draw_series
from otolith.assess.inference.ensemble.resampling import inputs_of
from otolith.assess.inference.fit import Fit
from otolith.assess.model.data_sets import fitted_compositions, fitted_series
from otolith.assess.model.roles import Role
from otolith.assess.model.solution import Solution
from otolith.assess.model.stages import build_model
from otolith.assess.results import Results
from otolith.schemas.inputs import Inputs

# Columns of `results.reference_points`.
QUANTITIES = ("ssb_current", "f_current", "ssb_over_msst", "f_over_reference")
# The standard error of a normal sample's median, over that of its mean.
_MEDIAN_ERROR = np.sqrt(np.pi / 2)
# What may cause a bias, by the roles of its parameters. The narrowest come first.
SUSPECTS = {
    "steepness": [Role.STEEPNESS],
    "natural mortality": [Role.NATURAL_MORTALITY],
    "sigma": [Role.RECRUITMENT_SIGMA],
    "the first year": [Role.INITIAL_LEVEL, Role.INITIAL_AGES],
    "recruitment deviations": [Role.RECRUITMENT_DEVIATIONS],
    "growth": [Role.GROWTH],
    "selectivity": [Role.SELECTIVITY],
}
_SETS_A_SUSPECT = 12


def true_solution(base: Fit, inputs: Inputs) -> Solution:
    """The base fit, in a model that has room for fish in every bin where it expects some.

    The base model skips the bins in which none were seen.
    """
    expected = base.copy()
    for one in fitted_compositions(base.model):
        expected[one.of.observed[one.of.is_fitted]] = one.predicted(base)
    model = build_model(base.model.stock, inputs_of(expected, inputs))
    truth = at_base_estimates(base, model)
    truth.recompute()
    return truth


def simulate(truth: Solution, random: np.random.Generator) -> Solution:
    """A copy of the truth, with each fitted data set drawn from its own likelihood."""
    simulated = truth.copy()
    for series in fitted_series(truth.model):
        years, observed, predicted, _ = series.yearly(truth)
        drawn = draw_series(predicted, series.log_sd(truth), random)
        # The data of discards are releases by gear, of which only some die.
        factors = np.divide(drawn, observed, out=np.ones_like(drawn), where=observed > 0)
        simulated[series.of.given] *= np.interp(series.of.data.years, years, factors)
    for one in fitted_compositions(truth.model):
        chances, sizes = one.predicted(truth), one.whole_sample_size(truth)
        if one.of.likelihood == "robust_multinomial":
            # It is no distribution, and its variance follows the observed proportions, so the
            # empty bins of a small sample would swamp all else. Real data come from more fish.
            sizes = np.maximum(sizes, one.of.data.fish[one.of.is_fitted].round().astype(int))
        proportions = draw_compositions(chances, sizes, random, one.concentration(truth))
        simulated[one.of.observed[one.of.is_fitted]] = proportions
    simulated.recompute()
    return simulated


def self_test_tables(base: Fit, inputs: Inputs, seed: int, members: Sequence[int]) -> Results:
    """A refit for each of these `members`, to data that its number and the seed decide."""
    truth = true_solution(base, inputs)
    refitter = refitter_for(base, truth.model)
    summaries = [
        refit_member(refitter, simulate(truth, generator(seed, "self_test", member)), member)
        for member in members
    ]
    names = [f"data set {member}" for member in members]
    return member_tables(truth.model, "self_test", summaries, names)


def self_test_figures(base: Fit, tables: Results) -> Results:
    """The median relative error of each quantity, with its Monte Carlo error."""
    is_kept = [row["kept"] for row in rows_of(tables, "fits", "self_test")]
    if not is_kept:
        return {}
    rows, status = rows_of(tables, "reference_points", "self_test"), base.status
    bias, error = dict.fromkeys(QUANTITIES, np.nan), dict.fromkeys(QUANTITIES, np.nan)
    for name in QUANTITIES:
        errors = np.array([row[name] for row in rows], float)[is_kept] / getattr(status, name) - 1
        if (errors := errors[np.isfinite(errors)]).size > 1:
            bias[name] = float(np.median(errors))
            error[name] = _MEDIAN_ERROR * np.log1p(errors).std(ddof=1) / np.sqrt(errors.size)
    converged = {"base": sum(is_kept) / len(is_kept)}
    return figure_tables(
        {"self_test_converged": converged, "self_test_bias": bias, "self_test_bias_error": error}
    )


def worst_bias(figures: Figures) -> tuple[str, float] | None:
    """The quantity whose bias is furthest beyond two Monte Carlo errors, and by how much."""
    errors = figures["self_test_bias_error"]
    excesses = {
        name: abs(bias) - 2 * errors[name] for name, bias in figures["self_test_bias"].items()
    }
    known = [(name, excess) for name, excess in excesses.items() if np.isfinite(excess)]
    return max(known, key=lambda pair: pair[1], default=None)


def self_test_causes(base: Fit, inputs: Inputs, seed: int, quantity: str) -> Results:
    """The median error of a quantity that is left when each suspect is held at its true value."""
    truth, left = true_solution(base, inputs), {}
    for suspect, roles in SUSPECTS.items():
        is_held = truth.model.parameters.with_role(*roles)
        if not (is_held & truth.model.parameters.matters).any():
            continue
        refitter = refitter_for(base, truth.model, is_held)
        refits = (
            refit_member(refitter, simulate(truth, generator(seed, "self_test", member)), member)
            for member in range(1, _SETS_A_SUSPECT + 1)
        )
        values = np.array([getattr(one.status, quantity) for one in refits if not one.failure])
        if (values := values[np.isfinite(values)]).size:
            left[suspect] = float(np.median(values) / getattr(base.status, quantity) - 1)
    return figure_tables({"self_test_bias_left": left})
