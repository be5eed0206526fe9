"""The self-test: can the model recover its own estimates, from data that it would have produced?"""

import re
from collections.abc import Sequence

import numpy as np

from otolith.assess.compiled import Floats
from otolith.assess.diagnostics.figures import Figures, figure_tables, rows_of
from otolith.assess.diagnostics.randomness import generator
from otolith.assess.diagnostics.refitting import Refitter, cells_from, member_tables
from otolith.assess.inference.ensemble.resampling import inputs_of
from otolith.assess.inference.fit import Fit, State
from otolith.assess.model.data_sets import fitted_compositions, fitted_series
from otolith.assess.model.stages import build_model
from otolith.assess.results import Results
from otolith.schemas.inputs import Inputs

# Columns of `results.reference_points`.
QUANTITIES = ("ssb_current", "f_current", "ssb_over_msst", "f_over_reference")
# The standard error of a normal sample's median, over that of its mean.
_MEDIAN_ERROR = np.sqrt(np.pi / 2)
# What may cause a bias, by a pattern in the parameters' paths. The narrowest come first.
SUSPECTS = {
    "steepness": r"^recruitment\.steepness$",
    "natural mortality": r"^natural_mortality$",
    "sigma": r"^recruitment\.sigma$",
    "the first year": r"^initial\.",
    "recruitment deviations": r"^recruitment\.deviations$",
    "growth": r"^growth",
    "selectivity": r"\.selectivity",
}
_SETS_A_SUSPECT = 12


def true_state(base: Fit, inputs: Inputs) -> State:
    """The base fit, in a model that has room for fish in every bin where it expects some.

    The base model skips the bins in which none were seen.
    """
    expected = State(base.model, base.cells.copy())
    for one in fitted_compositions(base.model):
        expected.cells[one.cells.observed[one.cells.is_fitted]] = one.predicted(base)
    model = build_model(base.model.stock, inputs_of(expected, inputs))
    cells = cells_from(base, model)
    model.program.run(cells)
    return State(model, cells)


def simulate(truth: State, random: np.random.Generator) -> Floats:
    """The truth's cells, with each fitted data set drawn from its own likelihood."""
    cells = truth.cells.copy()
    for series in fitted_series(truth.model):
        years, observed, predicted, _ = series.yearly(truth)
        drawn = predicted * random.lognormal(0.0, series.log_sd(truth))
        # The data of discards are releases by gear, of which only some die.
        factors = np.divide(drawn, observed, out=np.ones_like(drawn), where=observed > 0)
        cells[series.cells.given] *= np.interp(series.cells.data.years, years, factors)
    for one in fitted_compositions(truth.model):
        chances, sizes = one.predicted(truth), one.whole_sample_size(truth)
        if one.cells.likelihood == "robust_multinomial":
            # It is no distribution, and its variance follows the observed proportions, so the
            # empty bins of a small sample would swamp all else. Real data come from more fish.
            sizes = np.maximum(sizes, one.cells.data.fish[one.cells.is_fitted].round().astype(int))
        if (concentration := one.concentration(truth)) is not None:
            chances = np.array([random.dirichlet(row) for row in chances * concentration[:, None]])
        counts = random.multinomial(sizes, chances)
        cells[one.cells.observed[one.cells.is_fitted]] = counts / sizes[:, None]
    return cells


def self_test_tables(base: Fit, inputs: Inputs, seed: int, members: Sequence[int]) -> Results:
    truth = true_state(base, inputs)
    refitter = Refitter(base, truth.model)
    summaries = [
        refitter.refit(simulate(truth, generator(seed, "self_test", member)), member)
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
    truth, left = true_state(base, inputs), {}
    paths = [path for path, _ in truth.model.parameters.labels()]
    for suspect, pattern in SUSPECTS.items():
        is_held = np.array([bool(re.search(pattern, path)) for path in paths])
        if not (is_held & truth.model.parameters.matters).any():
            continue
        refitter = Refitter(base, truth.model, is_held)
        refits = (
            refitter.refit(simulate(truth, generator(seed, "self_test", member)), member)
            for member in range(1, _SETS_A_SUSPECT + 1)
        )
        values = np.array([getattr(one.status, quantity) for one in refits if not one.failure])
        if (values := values[np.isfinite(values)]).size:
            left[suspect] = float(np.median(values) / getattr(base.status, quantity) - 1)
    return figure_tables({"self_test_bias_left": left})
