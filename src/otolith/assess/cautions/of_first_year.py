"""Whether the status rests on a first year at equilibrium that the data deny."""

from collections.abc import Iterator

from scipy.special import chdtri

from otolith.assess.cautions.rows import Caution, differs, ratios_beside
from otolith.assess.inference.fit import Fit, fit_from_start
from otolith.assess.model.data_sets import fitted_compositions, indices_and_compositions
from otolith.assess.model.initial import varies_like_recruits
from otolith.assess.model.solution import shared_estimates
from otolith.assess.model.stages import build_model
from otolith.schemas.inputs import Inputs
from otolith.schemas.stock.paths import with_changes

_SIGNIFICANCE = 0.001
_LARGE_CHANGE = 0.2


def denied_equilibrium(fit: Fit, inputs: Inputs) -> Iterator[Caution]:
    """Of a file that asks for it. Refits with those ages free, if a composition sees them."""
    model, initial = fit.model, fit.model.stock.initial
    last_seen = model.years[0] + model.ages.size - 2
    is_seen = any(one.years[0] <= last_seen for one in fitted_compositions(model))
    if not (initial.equilibrium and is_seen):
        return
    stock = with_changes(model.stock, {"initial.equilibrium": False})
    if not varies_like_recruits(stock):
        return
    freed = build_model(stock, inputs)
    other = fit_from_start(freed, shared_estimates(fit, freed))
    # In the data's terms alone, since only one of the two has a prior on those ages.
    gain = sum(
        fit.terms[one.name] - other.terms[one.name] for one in indices_and_compositions(model)
    )
    is_denied = other.converged and 2 * gain > chdtri(model.ages.size - 1, _SIGNIFICANCE)
    if is_denied and differs(fit.status, other.status, _LARGE_CHANGE):
        message = (
            "The data deny that the first year was at equilibrium, and the status rests on it. "
            f"With its ages free their misfit is {gain:.1f} lower, "
            f"{ratios_beside(other.status, fit.status)}. Try `equilibrium: false` under initial."
        )
        yield Caution("first_year", "initial", message)
