"""What is public of the messages of fits and estimators.

These have no kind of their own, so each that is safe is known by its step or by its wording.
"""

import re

from otolith.report.confidentiality.confidential import Confidential
from otolith.warehouse.runs.stored_run import Row

WITHHELD = "The details may be confidential. The report with --confidential has them."

PUBLIC_FACTORS = frozenset(
    {"year", "month", "season", "area", "state", "gear", "trip_type", "depth", "crew"}
)
"""The factors of an index whose levels name nobody."""

_FROM_TRIPS = "standardisation.from_trips."


def _any_of(*wordings: str) -> re.Pattern[str]:
    """`#` stands for a statistic, and `@` for names."""
    escaped = "|".join(map(re.escape, wordings))
    return re.compile(escaped.replace(r"\#", r"(?:[-+.e\d]+|nan|inf)").replace("@", ".+"))


_FOR_THE_SIZE = (
    "Add an index or ages from years in which the catches changed the stock, or give "
    "recruitment.log_r0 or an index's log_q a prior."
)
_OF_A_SEARCH = _any_of(
    # The first two are those of the first release, whose runs are still reported.
    "The search stopped at a gradient of #, above #. Try other start values, or estimate fewer "
    "parameters.",
    "The Hessian is not positive definite: the data do not determine @. Fix it at a value, or give "
    "it a prior.",
    "The search stopped at a gradient of #, above #, which is steepest for @. Try other start "
    "values, or estimate fewer parameters.",
    "The data do not determine the stock's size: the search drifted to an unfished stock that "
    f"dwarfs the catches. Check natural_mortality. {_FOR_THE_SIZE}",
    "The selectivity of @ is near zero at every age. Check its values and its bounds against the "
    "model's ages.",
    "The fitted stock cannot give the @ of @ in #. Check that catch and its unit, the fleet's "
    "selectivity, and any value or bounds given for recruitment.log_r0 and @.log_f.",
    *(
        f"The Hessian is not positive definite. {flat}"
        for flat in (
            f"The data do not determine the stock's size. {_FOR_THE_SIZE}",
            "No ages or lengths of @ are fitted, so the data do not determine its selectivity. Fix "
            "its values, or give it another fleet's with same_as.",
            "The data cannot tell @ from @. Fix one, or give it a prior.",
            "The data do not determine @. Fix it at a value, or give it a prior.",
        )
    ),
    "The gradient stayed at #, after a fresh Hessian and a search from the start values.",
    "@ was drawn as #, but must be @. Limit its distribution with `between`.",
    "The production model's warnings say what to try.",
)
_OF_ALL_TRIPS = _any_of(
    "Trip selection keeps only #% of the trips that caught the target: the other species say "
    "little about it. Select trips by area, depth or gear instead.",
    "The share of positive trips varies # times as much as the model allows, so the CVs are too "
    "small. Add factors or interactions.",
    "The positive catch rates are not @ (Kolmogorov-Smirnov distance #). Try the other "
    "distribution, and look for outliers.",
    "The scatter of positive catch rates differs widely between years, which distorts the CVs and "
    "a lognormal index's trend. Look for a change in limits or reporting.",
    "Every trip is positive, so the index has no binomial part and may understate a decline. If "
    "there were trips that caught none, add them with a catch rate of 0.",
    "Every trip is positive in @ (separation), so the chance of a catch is taken as 1 there, "
    "without error. Check that trips with no catch are not missing.",
)
_PROBLEMS = (
    "separation (all trips are positive, or none) at @",
    "no convergence at @",
    "no trips tell @ apart from the other effects",
    "# trips are too few for # coefficients",
    "# coefficients are too many",
    "the positive catch rates do not vary about the model",
)
_OF_A_TERM = _any_of(*_PROBLEMS)
_OF_LEVELS = _any_of(
    *(
        f"There are {few} positive trips in @, so the trips there were left out. {consequence}"
        for few in ("no", "fewer than #")
        for consequence in (
            "To keep them, merge each level with a neighbour.",
            "The index has no value there, although the stock may have been scarce. Add trips, or "
            "shorten the series.",
        )
    ),
    *(f"'@' could not enter the @ part: {one}. Merge levels to let it in." for one in _PROBLEMS),
)


def public_fit(fit: Row, confidential: Confidential) -> Row:
    """A row of `results.fits`. A refit can fail with any message about the data."""
    is_safe = not (confidential and fit["reason"]) or _OF_A_SEARCH.fullmatch(fit["reason"])
    return fit if is_safe else fit | {"reason": WITHHELD}


def public_doubt(doubt: Row, confidential: Confidential) -> Row:
    """A row of `results.estimation_warnings`."""
    is_safe = _is_safe_doubt(doubt["step"], doubt["message"], confidential)
    return doubt if is_safe else doubt | {"message": f"This step raised a doubt. {WITHHELD}"}


def _is_safe_doubt(step: str, message: str, confidential: Confidential) -> bool:
    if step.startswith(_FROM_TRIPS):
        index = step.removeprefix(_FROM_TRIPS)
        return bool(
            _has_public_trips(index, confidential)
            or _OF_ALL_TRIPS.fullmatch(message)
            or (_has_public_factors(index, confidential) and _OF_LEVELS.fullmatch(message))
        )
    section = step.partition(".")[0]
    if section == "production":
        # Its bounds are multiples of the largest yield.
        return not confidential.hides_yields
    # These see fish without their vessels or their trips' catch, and whole series.
    return section in ("life_history", "standardisation")


def public_term(term: Row, confidential: Confidential) -> Row:
    """A row of `results.index_terms`."""
    is_safe = (
        term["problem"] is None
        or _has_public_trips(term["fleet"], confidential)
        or (
            _has_public_factors(term["fleet"], confidential)
            and _OF_A_TERM.fullmatch(term["problem"])
        )
    )
    return term if is_safe else term | {"problem": f"It could not be fitted. {WITHHELD}"}


def _step(index: str, confidential: Confidential) -> Row:
    return dict(confidential.settings["standardisation"]["from_trips"][index])


def _has_public_trips(index: str, confidential: Confidential) -> bool:
    return confidential.is_open_source(_step(index, confidential)["source"])


def _has_public_factors(index: str, confidential: Confidential) -> bool:
    step = _step(index, confidential)
    terms = (*step["terms"], *(step["presence_terms"] or ()))
    return {factor.strip() for term in terms for factor in term.split(":")} <= PUBLIC_FACTORS
