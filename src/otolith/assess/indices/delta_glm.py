"""Standardises catch rates with a delta-GLM (Lo and others 1992)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
import pyarrow as pa
from scipy.special import expit

from otolith.assess.indices.design import Term
from otolith.assess.indices.glm import NotEstimableError
from otolith.assess.indices.parts import Part, PartFit, positive_part, presence_part
from otolith.assess.indices.residuals import ResidualSummary, residual_doubts, summarise_residuals
from otolith.assess.indices.series import RelativeIndex
from otolith.assess.indices.terms import Criterion, TermTrial, select_terms
from otolith.assess.indices.trips import Trips, gather_trips
from otolith.assess.statistics.columns import Floats, Integers, choose, listed
from otolith.assess.statistics.estimates import announce
from otolith.schemas.errors import InputError

PositiveDistribution = Literal["lognormal", "gamma"]


@dataclass(frozen=True, eq=False)
class StandardisedIndex(RelativeIndex):
    """An index with a mean of 1, from `standardise_index`. Its arrays run over its `years`."""

    cpue: Floats
    """The index before scaling, in the unit of the catch rates."""
    nominal_cpue: Floats
    """The plain mean of each year's trips."""
    trips: Integers
    """How many of each year's were used."""
    positive_trips: Integers
    """How many of those had a catch."""
    rows_used: Integers
    """The places of the trips that were not left out."""
    presence: PartFit | None
    """The fit of whether a trip catches any. None if every trip is positive."""
    positive: PartFit
    """The fit of the positive trips' catch rates."""
    term_trials: tuple[TermTrial, ...]
    """Each term that was tried, at each step of the selection."""
    residuals: tuple[ResidualSummary, ...]
    """A summary of each part's quantile residuals."""

    @property
    def aic(self) -> float:
        """The sum of the two parts' AIC, which compares the lognormal with the gamma."""
        return self.positive.aic + (self.presence.aic if self.presence else 0.0)


def standardise_index(
    trips: pa.Table,
    terms: Sequence[str] = (),
    *,
    cpue: str = "cpue",
    year: str = "year",
    distribution: PositiveDistribution = "lognormal",
    presence_terms: Sequence[str] | None = None,
    select_by: Criterion | None = "aic",
    min_deviance_share: float = 0.01,
    min_positives: int = 2,
    seed: int = 1,
) -> StandardisedIndex:
    """Standardises catch rates with a delta-GLM (Lo and others 1992).

        logit(chance of a catch) = year + terms    binomial
        ln(catch rate, if any)   = year + terms    lognormal, or gamma with a log link
        index                    = chance * catch rate

    Each part chooses its terms by forward selection. A year's value is its mean over the other
    factors' levels, weighted equally, and the CVs come from the delta method.

    Args:
        trips: A table with a row for each trip.
        terms: Columns of labels, or interactions such as `"area:month"`. The year is always in, and
            by default is the only term.
        cpue: The column of catch rates, in any unit, with 0 for no catch. By default `cpue`.
        year: The column of calendar years. By default `year`.
        distribution: That of the positive catch rates: `lognormal`, the default, or `gamma`.
        presence_terms: Those of the binomial part. By default, the same `terms`.
        select_by: `aic`, the default, `bic` or `deviance`. With None, all terms are used.
        min_deviance_share: With `deviance`, the least share by which a term must cut the deviance
            per degree of freedom. By default 0.01.
        min_positives: A year or level with fewer positive trips is left out. By default 2.
        seed: Affects only the binomial part's residuals. By default 1.

    Returns:
        The index with a mean of 1, its CVs, and both parts' fits.
    """
    choose("distribution", distribution, get_args(PositiveDistribution))
    if select_by is not None:
        choose("select_by", select_by, get_args(Criterion))
    if min_positives < 1 or not 0 <= min_deviance_share < 1:
        raise InputError("min_positives must be 1 or more, and min_deviance_share from 0 to 1.")
    names = [year]
    for_positive = _parse(terms, names)
    for_presence = for_positive if presence_terms is None else _parse(presence_terms, names)
    data = gather_trips(trips, cpue, names, min_positives)
    rng, doubts = np.random.default_rng(seed), list(data.warnings)
    trials, summaries = list[TermTrial](), list[ResidualSummary]()

    def fit_part(part: Part, candidates: list[Term]) -> PartFit:
        try:
            fit, tried = select_terms(part, candidates, select_by, min_deviance_share)
        except NotEstimableError as error:
            raise InputError(
                f"The {part.distribution} part of the index cannot be fitted: {error}. Merge "
                "levels, or leave the term out."
            ) from None
        trials.extend(tried)
        summaries.append(summarise_residuals(data, part, fit, rng))
        doubts.extend([*_term_doubts(tried), *residual_doubts(part, fit, summaries[-1])])
        return fit

    binomial = presence_part(data)
    presence = fit_part(binomial, for_presence) if binomial else None
    positive = fit_part(positive_part(data, distribution), for_positive)
    doubts.extend(_certain_years(presence, positive))
    return _index(data, presence, positive, tuple(trials), tuple(summaries), announce(doubts))


def _parse(terms: Sequence[str], names: list[str]) -> list[Term]:
    """Terms as places in `names`, which gains any new factor. Interactions bring their factors."""
    parsed: list[Term] = []
    for term in [terms] if isinstance(terms, str) else terms:
        factors = [name.strip() for name in term.split(":")]
        if len(factors) > 2 or len(set(factors)) < len(factors):
            raise InputError(f"The term '{term}' must be one factor, or two different ones.")
        names += [name for name in factors if name not in names]
        places = sorted(names.index(name) for name in factors)
        parsed += [*((place,) for place in places), tuple(places)]
    return [term for term in dict.fromkeys(parsed) if term != (0,)]


def _log_cpue(presence: PartFit | None, positive: PartFit) -> tuple[Floats, Floats]:
    """Each year's log catch rate, and their covariance by the delta method.

    ln rate = ln chance + the positive part's year effect + (if lognormal) variance / 2
    """
    logs, covariance = positive.year_effects.values.copy(), positive.year_effects.covariance.copy()
    if positive.distribution == "lognormal":
        logs += positive.dispersion / 2
        covariance += positive.dispersion**2 / (2 * positive.estimates.degrees_of_freedom)
    if presence:
        effects = presence.year_effects
        places = np.flatnonzero(np.isin(positive.year_effects.names, effects.names))
        chance = expit(effects.values)
        logs[places] += np.log(chance)
        covariance[np.ix_(places, places)] += effects.covariance * np.outer(1 - chance, 1 - chance)
    return logs, covariance


def _index(
    data: Trips,
    presence: PartFit | None,
    positive: PartFit,
    trials: tuple[TermTrial, ...],
    summaries: tuple[ResidualSummary, ...],
    warnings: tuple[str, ...],
) -> StandardisedIndex:
    logs, covariance = _log_cpue(presence, positive)
    cpue, year = np.exp(logs), data.factors[0]
    rescaling = np.eye(len(cpue)) - cpue / cpue.sum()
    counts = year.totals(data.totals(data.cpue >= 0))
    return StandardisedIndex(
        years=np.array(year.levels).astype(np.int64),
        values=cpue / cpue.mean(),
        log_covariance=rescaling @ covariance @ rescaling.T,
        unscaled_cv=np.sqrt(np.expm1(np.diag(covariance))),
        warnings=warnings,
        cpue=cpue,
        nominal_cpue=year.totals(data.totals(data.cpue)) / counts,
        trips=counts.astype(np.int64),
        positive_trips=year.totals(data.totals(data.cpue > 0)).astype(np.int64),
        rows_used=data.rows,
        presence=presence,
        positive=positive,
        term_trials=trials,
        residuals=summaries,
    )


def _term_doubts(trials: list[TermTrial]) -> Iterator[str]:
    for trial in trials:
        if trial.problem:
            yield (
                f"'{trial.term}' could not enter the {trial.distribution} part: {trial.problem}. "
                "Merge levels to let it in."
            )


def _certain_years(presence: PartFit | None, positive: PartFit) -> Iterator[str]:
    if presence is None:
        yield (
            "Every trip is positive, so the index has no binomial part and may understate a "
            "decline. If there were trips that caught none, add them with a catch rate of 0."
        )
    elif certain := sorted({*positive.year_effects.names} - {*presence.year_effects.names}):
        yield (
            f"Every trip is positive in {listed(certain)} (separation), so the chance of a catch "
            "is taken as 1 there, without error. Check that trips with no catch are not missing."
        )
