"""Whether the status rests on a first year at equilibrium that the data deny."""

from collections.abc import Iterator

from scipy.special import chdtri

from otolith.assess.catch_age.data_sets import fitted_compositions
from otolith.assess.catch_age.fit import Fit, fit_from_start, shared_estimates
from otolith.assess.catch_age.model import build_model
from otolith.assess.cautions.rows import Caution, differs, ratios_beside
from otolith.schemas.inputs import Inputs
from otolith.schemas.stock.paths import with_changes

_SIGNIFICANCE = 0.001
_LARGE_CHANGE = 0.2


def denied_equilibrium(fit: Fit, inputs: Inputs) -> Iterator[Caution]:
    """Refits with the first year's ages free, if any composition sees those fish."""
    model, initial = fit.model, fit.model.stock.initial
    last_seen = model.years[0] + model.ages.size - 2
    is_seen = any(one.years[0] <= last_seen for one in fitted_compositions(model))
    if initial.age_deviations or initial.numbers_at_age or not is_seen:
        return
    freed = build_model(with_changes(model.stock, {"initial.age_deviations": {}}), inputs)
    other = fit_from_start(freed, shared_estimates(fit, freed))
    gain = fit.objective - other.objective
    is_denied = other.converged and 2 * gain > chdtri(model.ages.size - 1, _SIGNIFICANCE)
    if is_denied and differs(fit.status, other.status, _LARGE_CHANGE):
        message = (
            "The data deny that the first year was at equilibrium, and the status rests on it. "
            f"With its ages free the objective is {gain:.1f} lower, "
            f"{ratios_beside(other.status, fit.status)}. Add `age_deviations: {{}}` under initial."
        )
        yield Caution("first_year", "initial", message)
