"""Cautions about an ensemble that does not agree with its base fit."""

from collections.abc import Iterator, Mapping

import numpy as np

from otolith.assess.cautions.determinacy import log_errors
from otolith.assess.cautions.no_answer import no_answer
from otolith.assess.cautions.of_draws import placeholders
from otolith.assess.cautions.rows import COMPARED, RATIOS, Caution, figure, name_of
from otolith.assess.compiled import Floats
from otolith.assess.inference.fit import Fit
from otolith.assess.model.data_sets import fitted_compositions
from otolith.schemas.stock.formats import with_format_defaults

_FEWEST_REPLICATES = 20
_Z_90 = 1.6449
# An interval of this share of the right width covers 75% of the time, where it should cover 90%.
_NARROW = 0.7
# The relative standard error of a 90% interval's width is about this over the root of the count.
_WIDTH_ERROR = 0.9
# The base fit is off centre if under this share of the replicates lie on one side of it.
_FEW_BEYOND, _LEAST_SHIFT = 0.25, 0.05
_MANY_MORE_FISH = 2.0
_OF_METHOD = {
    "sedar": "SEDAR's resampling takes every fish for an independent draw, and leaves the priors "
    "where they are. Try `method: randomised` under ensemble.",
    "randomised": "Check ensemble.resample, the draws, the filters and any estimate on a bound.",
}


def cautions_of_ensemble(fit: Fit, kept: Mapping[str, Floats]) -> Iterator[Caution]:
    """`kept` has the kept replicates' values of `COMPARED`."""
    yield from placeholders(fit.model.stock)
    yield from _old_default(fit)
    if len(kept[COMPARED[0]]) < _FEWEST_REPLICATES:
        return
    errors = dict(zip(COMPARED, log_errors(fit)[0], strict=True))
    remedy = _OF_METHOD[str(with_format_defaults(fit.model.stock).ensemble.method)]
    with np.errstate(all="ignore"):
        found = [*_narrow(fit, kept, errors)][:1] + [*_off_centre(fit, kept)][:1]
    yield from (one._replace(message=f"{one.message} {remedy}") for one in found)
    yield from _no_answer(fit, kept)


def _no_answer(fit: Fit, kept: Mapping[str, Floats]) -> Iterator[Caution]:
    """The rule for profiles, applied to the ends of the 90% intervals."""
    ends = {column: np.quantile(kept[column], [0.05, 0.95]).tolist() for column in COMPARED}
    names = {column: name_of(column, fit.status.basis) for column in RATIOS}
    sizes, fits = ends.pop("ssb_current"), "the middle 90% of the replicates"
    for one in no_answer("the stock's size", sizes, ends, names, fits):
        yield one._replace(message=f"{one.message} Add data, or narrow the draws if you can.")


def _narrow(fit: Fit, kept: Mapping[str, Floats], errors: Mapping[str, float]) -> Iterator[Caution]:
    for column in COMPARED:
        lower, upper = np.quantile(kept[column], [0.05, 0.95])
        share = np.log(upper / lower) / (2 * _Z_90 * errors[column])
        if share * (1 + 2 * _WIDTH_ERROR / np.sqrt(kept[column].size)) < _NARROW:
            message = (
                f"The ensemble's interval for {name_of(column, fit.status.basis)} is only "
                f"{share:.0%} as wide as the Hessian's, so the stated risks may be too low."
            )
            yield Caution("narrow_ensemble", column, message)


def _off_centre(fit: Fit, kept: Mapping[str, Floats]) -> Iterator[Caution]:
    """The furthest comes first."""
    shifts = {one: np.median(kept[one]) / getattr(fit.status, one) for one in COMPARED}
    for column in sorted(COMPARED, key=lambda one: -abs(np.log(shifts[one]))):
        base, values = getattr(fit.status, column), kept[column]
        below, median = np.mean(values < base), np.median(values)
        chance_error = np.sqrt(_FEW_BEYOND * (1 - _FEW_BEYOND) / values.size)
        is_lopsided = min(below, 1 - below) + 2 * chance_error < _FEW_BEYOND
        if is_lopsided and abs(median / base - 1) > _LEAST_SHIFT:
            side = (
                f"{below:.0%} of them are lower" if below > 0.5 else f"{1 - below:.0%} are higher"
            )
            message = (
                f"The ensemble is off centre: {name_of(column, fit.status.basis)} is "
                f"{figure(base)} in the base fit, but the replicates' median is {figure(median)}, "
                f"and {side}. Status is the base fit's, and the advice is the replicates'."
            )
            yield Caution("off_centre_ensemble", column, message)


def _old_default(fit: Fit) -> Iterator[Caution]:
    stock = fit.model.stock
    if stock.format > 1 or stock.ensemble.method or "compositions" not in stock.ensemble.resample:
        return
    excess = {
        one.name: np.median(one.of.data.fish[one.of.is_fitted] / one.effective_sample_size(fit))
        for one in fitted_compositions(fit.model)
    }
    if excess and excess[name := max(excess, key=excess.__getitem__)] > _MANY_MORE_FISH:
        message = (
            "The stock file is in format 1, where the ensemble resamples compositions fish by "
            f"fish, and that matters here: {name} has {figure(excess[name])} times the fish that "
            "the fit counts, so the intervals are too narrow. Run `otolith upgrade`, or write "
            "`method: sedar` under ensemble to keep it."
        )
        yield Caution("format", "ensemble.method", message)
