"""The stock-recruit curve, its yearly deviations, and their likelihood."""

from dataclasses import dataclass

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.engine.population import StockRecruit
from otolith.assess.autodiff.graph import Array
from otolith.assess.compiled import Integers
from otolith.assess.model.curves import centred
from otolith.assess.model.frame import Frame
from otolith.assess.model.settings import Setting
from otolith.schemas.stock import recruitment as schema


@dataclass(frozen=True)
class Recruitment:
    curve: StockRecruit
    r0: Array
    steepness: Array
    # Mean over median recruitment.
    bias: Array
    lag_years: int
    deviation_years: Integers
    deviations: Array | None
    # What multiplies the curve in each of the model's years and one more: exp(deviation) where
    # there is one, and else the bias correction.
    multipliers: Array

    def coefficients(self, unfished_per_recruit: Array) -> tuple[Array, Array]:
        """The a and b of aS / (1 + bS), of aS exp(-bS), or of the constant a."""
        h, unfished = self.steepness, unfished_per_recruit
        if self.curve == StockRecruit.BEVERTON_HOLT:
            scale = 1 / (unfished * (1 - h))
            return scale * (4 * h), scale * ((5 * h - 1) / self.r0)
        if self.curve == StockRecruit.RICKER:
            return fn.exp(h) / unfished, (h / self.r0) / unfished
        constant = self.r0.broadcast_to(*unfished.shape)
        return constant, self.r0.graph.given(np.zeros(unfished.shape))

    def equilibrium(self, spr: Array, bias: Array | float) -> Array:
        """Recruits that replace themselves at this spawning potential ratio."""
        h = self.steepness
        if self.curve == StockRecruit.BEVERTON_HOLT:
            return self.r0 * (4 * h * bias - (1 - h) / spr) / (5 * h - 1)
        if self.curve == StockRecruit.RICKER:
            return self.r0 * (1 + fn.log(spr * bias) / h) / spr
        return self.r0 * bias


def record_recruitment(frame: Frame) -> Recruitment:
    setting: Setting[schema.Recruitment] = frame.root.at("recruitment")
    given, graph = setting.value, frame.graph
    curve = StockRecruit[given.curve.upper()]
    steepness = graph.array(1.0) if curve == StockRecruit.MEAN else _below_one(setting)
    if isinstance(given.bias_correction, bool):
        is_on = given.bias_correction
        bias = fn.exp(fn.square(setting["sigma"]) * 0.5) if is_on else graph.array(1.0)
    else:
        bias = setting["bias_correction"]

    years = frame.years_between(*(given.deviations.years or (frame.years[1], None)))
    deviations, multipliers = None, bias.broadcast_to(len(frame.years) + 1)
    if years.size:
        deviations = _record_deviations(frame, setting, years)
        has_deviation = np.isin(np.arange(len(multipliers)), frame.rows(years))
        multipliers = fn.where(has_deviation, fn.exp(deviations)[has_deviation.cumsum() - 1], bias)

    lag_years = frame.stock.ages[0] if given.lag_years is None else given.lag_years
    r0 = fn.exp(setting["log_r0"])
    return Recruitment(curve, r0, steepness, bias, lag_years, years, deviations, multipliers)


def _below_one(setting: Setting[schema.Recruitment]) -> Array:
    """Steepness. At exactly 1 the Beverton-Holt curve is finite, but its coefficients are not."""
    return setting["steepness"] * (1 - 1e-12)


def _record_deviations(frame: Frame, parent: Setting[schema.Recruitment], years: Integers) -> Array:
    setting: Setting[schema.RecruitmentDeviations] = parent.at("deviations")
    deviations = setting.vector(years, 0.0, phase=2)
    if setting.value.sum_to_zero:
        deviations = centred(frame, setting.path, deviations)

    sigma = parent["sigma"]
    innovations = deviations - fn.concatenate([0.0, deviations[:-1]]) * parent["autocorrelation"]
    if setting.value.sum_to_zero and parent.value.bias_correction:
        # BAM's convention. With the sum held at zero, this shift affects only sigma.
        innovations = innovations + fn.square(sigma) * 0.5
    if setting.value.weight > 0:
        weight = setting["weight"]
        misfit = frame.normal_prior(innovations * (fn.power(weight, 0.5) / sigma))
        frame.terms["recruitment"] = misfit + fn.log(sigma) * (weight * len(years))

    for place, penalty in enumerate(setting.each("penalties")):
        span = frame.years_between(penalty.value.first_year, penalty.value.last_year)
        if (in_span := np.isin(years, span)).any():
            squares = frame.sum_of_squares(deviations[in_span], penalty["weight"])
            frame.terms[f"penalty.recruitment.{place}"] = squares
    return deviations
