"""The named rules that reject replicates. A rejected replicate keeps its results and its reason."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from otolith.assess.compiled import Floats
from otolith.assess.inference.ensemble.drawing import Drawn
from otolith.assess.inference.summaries import Summary
from otolith.assess.model.model import Model
from otolith.assess.model.status import STATUS_NUMBERS
from otolith.schemas.errors import SettingError, suggest
from otolith.schemas.stock.ensemble import Filter

CONVERGENCE, REFERENCE_POINT = "convergence", "reference_point"
_BUILT_IN = {
    CONVERGENCE: "The draws are possible, and the search reaches an optimum",
    REFERENCE_POINT: "There is a reference F, and the stock can sustain it",
}
_NO_REFERENCE = (
    "There is no reference F that the stock can sustain, so it has no status. If this is common, "
    "raise reference_points.max_f."
)

# Why a replicate is rejected, by the name of each filter that it fails.
Reasons = dict[str, str]


def check_filters(model: Model, drawn_paths: list[str]) -> None:
    """Raises `SettingError` for a filter of something that no replicate will have."""
    estimated = [one.path for one in model.parameters.entries if one.path not in drawn_paths]
    single = [path for path in estimated if path in model.settings]
    quantities = [*STATUS_NUMBERS, "max_gradient", *drawn_paths, *single]
    for name, rule in model.stock.ensemble.filters.items():
        where = f"ensemble.filters.{name}"
        if name in _BUILT_IN:
            raise SettingError(where, "is the name of a built-in filter. Choose another")
        if rule.of is not None and rule.of not in quantities:
            problem = f"'{rule.of}' is no result, draw or estimate. {suggest(rule.of, quantities)}"
            raise SettingError(f"{where}.of", problem)
        for path in rule.on_bound if isinstance(rule.on_bound, list) else ():
            if path not in estimated:
                problem = f"the replicates do not estimate {path}. {suggest(path, estimated)}"
                raise SettingError(f"{where}.on_bound", problem)


def rules_in_words(filters: Mapping[str, Filter]) -> dict[str, str]:
    """What each filter asks of a replicate, by name, with the built-in ones first."""
    return _BUILT_IN | {name: _in_words(rule) for name, rule in filters.items()}


def _in_words(rule: Filter) -> str:
    if rule.between:
        return f"{rule.of} lies between {rule.between[0]:g} and {rule.between[1]:g}"
    if rule.trim:
        return f"{rule.of} is not among the lowest or the highest {rule.trim * 100:g}%"
    if rule.hessian:
        return "The Hessian is positive definite"
    if isinstance(rule.on_bound, list):
        return f"None of these is on a bound: {', '.join(rule.on_bound)}"
    return "No parameter is on a bound"


def value_of(name: str, model: Model, summary: Summary, drawn: Drawn) -> float:
    """One of the quantities that a filter can name. NaN if this replicate's model lacks it."""
    if name in drawn:
        return drawn[name]
    if name == "max_gradient":
        return summary.max_gradient
    if name in STATUS_NUMBERS:
        return float(getattr(summary.status, name))
    if name not in model.settings:
        return np.nan
    (places,) = np.nonzero(model.parameters.among(model.setting(name)))
    return float(summary.estimates[places[0]]) if places.size else np.nan


def reasons_of(model: Model, summary: Summary, drawn: Drawn, is_curved: bool) -> Reasons:
    """By every rule that looks at one replicate alone. `is_curved` is its Hessian's verdict."""
    if summary.failure:
        return {CONVERGENCE: summary.failure}
    has_status = summary.status.f_reference > 0 and summary.status.ssb_reference > 0
    reasons = {} if has_status else {REFERENCE_POINT: _NO_REFERENCE}
    for name, rule in model.stock.ensemble.filters.items():
        if rule.of and rule.between:
            value, (lowest, highest) = value_of(rule.of, model, summary, drawn), rule.between
            if not lowest <= value <= highest:
                reasons[name] = f"{rule.of} is {value:.4g}, outside {lowest:g} to {highest:g}."
        elif rule.on_bound and (paths := list(_on_bound(model, summary, drawn, rule))):
            reasons[name] = f"On a bound: {', '.join(dict.fromkeys(paths))}."
        elif rule.hessian and not is_curved:
            reasons[name] = "The Hessian is not positive definite."
    return reasons


def _on_bound(model: Model, summary: Summary, drawn: Drawn, rule: Filter) -> Iterator[str]:
    parameters = model.parameters
    labels = parameters.labels()
    for place in np.flatnonzero(parameters.on_bound(summary.estimates) & parameters.matters):
        path = labels[place][0]
        if path not in drawn and (rule.on_bound == "any" or path in (rule.on_bound or ())):
            yield path


def trimmed(
    filters: Mapping[str, Filter], values: Mapping[str, Floats], reasons: Sequence[Reasons]
) -> list[Reasons]:
    """The reasons, with those of `trim`. Tails are those of the replicates that pass the rest."""
    passed = np.array([place for place, failed in enumerate(reasons) if not failed], np.int64)
    complete = [dict(failed) for failed in reasons]
    for name, rule in filters.items():
        if rule.of and rule.trim:
            known = passed[~np.isnan(values[rule.of][passed])]
            in_order = known[np.argsort(values[rule.of][known], kind="stable")]
            count = int(rule.trim * known.size + 1e-9)
            for tail, places in (("lowest", in_order), ("highest", in_order[::-1])):
                for place in places[:count]:
                    complete[place][name] = (
                        f"{rule.of} is {values[rule.of][place]:.4g}, among the {tail} "
                        f"{rule.trim * 100:g}%."
                    )
    return complete


def reason_in_words(reasons: Reasons) -> str | None:
    """As `results.fits` has it. A built-in filter's reason needs no name."""
    named = (why if name in _BUILT_IN else f"{name}: {why}" for name, why in reasons.items())
    return " ".join(named) or None
