"""Cautions about a base fit: other optima, its weights, and old defaults that matter to it."""

from collections.abc import Iterator

from otolith.assess.cautions.determinacy import undetermined
from otolith.assess.cautions.of_draws import off_base
from otolith.assess.cautions.of_first_year import denied_equilibrium
from otolith.assess.cautions.rows import Caution, changes_status, differs, figure, ratios_beside
from otolith.assess.inference.failure import missed_catch
from otolith.assess.inference.fit import Fit, fit_from_start
from otolith.assess.inference.other_optima import SAME_OBJECTIVE
from otolith.assess.inference.weighting import SETTLED_SDNR, Tuner, obstacle, weights_asked_for
from otolith.assess.model.initial import varies_like_recruits
from otolith.assess.model.solution import shared_estimates
from otolith.assess.model.stages import build_model
from otolith.assess.model.status import Status
from otolith.schemas.inputs import Inputs
from otolith.schemas.results import SIZE, UNDETERMINED
from otolith.schemas.stock.formats import ChangedDefault, left_to_format
from otolith.schemas.stock.observations import Composition
from otolith.schemas.stock.parameters import Estimate
from otolith.schemas.stock.paths import with_changes
from otolith.schemas.stock.sections import NEWEST_FORMAT
from otolith.schemas.stock.walking import sections

# A relative change in SSB or in a status ratio that is worth a warning.
_MATTERS = 0.1
_EXTREME_F = 3.0
# An offset changes a catch that is this many times larger by a thousandth.
_CLEAR_OF_OFFSET = 1000
_IN_FORMAT_1 = {
    "recruitment.deviations.sum_to_zero": "recruitment deviations sum to zero",
    "initial.equilibrium": "the first year is at equilibrium",
    "likelihoods.series_offset": "0.00001 is added to each catch, whatever its unit",
}


def cautions_of_fit(fit: Fit, inputs: Inputs) -> Iterator[Caution]:
    """None if it has not converged, since its reason then says all that can be said."""
    if fit.converged:
        yield from _catches(fit)
        yield from undetermined(fit)
        yield from denied_equilibrium(fit, inputs)
        yield from _other_optima(fit)
        yield from _weights(fit)
        yield from _old_defaults(fit, inputs)
        yield from off_base(fit.model, fit)


def replaced_base(before: Fit, after: Fit) -> Caution:
    """The caution that a diagnostic found a better optimum, which is now the base fit."""
    message = (
        "A refit among the diagnostics found a better optimum than the fit's own search, and it is "
        f"now the base fit: {ratios_beside(after.status, before.status)}. `otolith fit` makes no "
        "such refits, so give it this run's estimates as start values."
    )
    return Caution("later_optimum", "base", message)


def _catches(fit: Fit) -> Iterator[Caution]:
    if missed := missed_catch(fit):
        yield Caution(UNDETERMINED, SIZE, missed)
    elif fit.f_full.max() > _EXTREME_F:
        message = (
            f"F is over {_EXTREME_F:g} in {fit.model.years[fit.f_full.argmax()]}, which would take "
            "nearly every fish of the age that is fished most. The stock may be fitted far too "
            "small. Check that year's catches, and how well the data tell the stock's size."
        )
        yield Caution("extreme_f", "f_full", message)


def _other_optima(fit: Fit) -> Iterator[Caution]:
    status = fit.status
    for one in fit.other_optima[:1]:
        if (gain := fit.objective - one.objective) > SAME_OBJECTIVE:
            why = "It was not taken, because the data do not determine every parameter there."
            if fit.model.stock.optimum == "first":
                why = "Remove `optimum: first` from the stock file to take it."
            message = (
                f"The base fit is not the best: another optimum has an objective {gain:.2f} lower. "
                f"There {ratios_beside(one.status, status)}. {why}"
            )
            yield Caution("better_optimum", "base", message)
            return
    for one in [one for one in fit.other_optima if changes_status(status, one.status)][:1]:
        message = (
            "Another optimum fits about as well, and gives another status. Its objective is "
            f"{max(one.objective - fit.objective, 0):.2f} higher, and there "
            f"{ratios_beside(one.status, status)}. The data hardly choose between the two."
        )
        yield Caution("rival_optimum", "base", message)


def _weights(fit: Fit) -> Iterator[Caution]:
    for weight in weights_asked_for(fit.model):
        if why := obstacle(fit.model, weight):
            name = weight.data_set.name
            remedy = "List it under weighting.leave_alone to accept that."
            yield Caution("weighting", name, f"{name} {why}, so its weight is not tuned. {remedy}")
    given = dict(sections(fit.model.untuned or fit.model.stock))
    for one in fit.model.compositions:
        setting = given.get(one.path)
        if not isinstance(setting, Composition) or setting.log_theta == Estimate():
            continue
        if setting.likelihood != one.likelihood:
            message = (
                f"{one.path}.log_theta has no effect, since a composition that is tuned is "
                "multinomial. Remove it, or list the composition under weighting.leave_alone."
            )
            yield Caution("weighting", f"{one.path}.log_theta", message)
    for name, spread in Tuner(fit, SETTLED_SDNR).spreads.items():
        if not abs(spread - 1) <= 2 * SETTLED_SDNR:
            message = (
                f"Tuning could not bring the SDNR of {name} to 1: it is {figure(spread)}. The "
                "model may be able to fit it almost exactly. List it under weighting.leave_alone."
            )
            yield Caution("weighting", name, message)


def _old_defaults(fit: Fit, inputs: Inputs) -> Iterator[Caution]:
    stock, first = fit.model.stock, fit.first_optimum
    if stock.format == 1 and first and _differs(first.status, fit.status):
        message = (
            "This fit is at a better optimum than the one at which Otolith's first release "
            f"stopped, by {first.objective - fit.objective:.2f} in the objective: "
            f"{ratios_beside(fit.status, first.status)}. Write `optimum: first` to keep the other."
        )
        yield Caution("format", "optimum", message)
    defaults = [one for one in left_to_format(stock) if stock.format == 1 and _can_matter(fit, one)]
    if not defaults:
        return
    model = build_model(
        with_changes(stock, {one.path: one.in_format_2 for one in defaults}), inputs
    )
    other = fit_from_start(model, shared_estimates(fit, model))
    if other.converged and _differs(fit.status, other.status):
        change = other.status.ssb_current / fit.status.ssb_current - 1
        where = " and ".join(_IN_FORMAT_1[one.path] for one in defaults)
        message = (
            f"The stock file is in format 1, where {where}. That matters here: in format 2 current "
            f"SSB changes by {change:+.0%}, {ratios_beside(other.status, fit.status)}. Run "
            "`otolith upgrade`, with --keep-results if these results must stand."
        )
        yield Caution("format", "base", message)


def _can_matter(fit: Fit, default: ChangedDefault) -> bool:
    model = fit.model
    if default.path == "likelihoods.series_offset":
        catches = (fit[one.observed] for one in model.series if one.kind != "index")
        return any(one.mean() < _CLEAR_OF_OFFSET * default.in_format_1 for one in catches)
    if default.path == "initial.equilibrium":
        return varies_like_recruits(model.stock.model_copy(update={"format": NEWEST_FORMAT}))
    return default.path in _IN_FORMAT_1 and bool(model.recruitment.deviation_years.size)


def _differs(before: Status, after: Status) -> bool:
    return changes_status(before, after) or differs(before, after, _MATTERS)
