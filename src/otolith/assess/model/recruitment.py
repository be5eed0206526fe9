"""The stock-recruit curve, its yearly deviations, and their likelihood."""

from dataclasses import dataclass

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.engine.fused_years import StockRecruit
from otolith.assess.autodiff.graph import Array
from otolith.assess.compiled import Integers
from otolith.assess.dynamics.recruitment import equilibrium_recruits
from otolith.assess.model.curves import centred
from otolith.assess.model.frame import Frame
from otolith.assess.model.named_arrays import NamedArray
from otolith.assess.model.settings import Setting
from otolith.schemas.stock import recruitment as schema


@dataclass(frozen=True)
class Recruitment:
    """What the stage of recruitment gives."""

    curve: StockRecruit
    r0: Array
    steepness: Array
    # Mean over median recruitment.
    bias: Array
    lag_years: int
    # After any centring. It may have no years.
    deviations: NamedArray
    # What multiplies the curve in each of the model's years and one more: exp(deviation) where
    # there is one, and else the bias correction.
    multipliers: Array

    @property
    def deviation_years(self) -> Integers:
        return self.deviations.axes["year"]

    def equilibrium(self, spr: Array, bias: Array | float) -> Array:
        """Recruits that replace themselves at this spawning potential ratio."""
        recruits: Array = equilibrium_recruits(self.curve, self.r0, self.steepness, bias, spr)
        return recruits


def record_recruitment(frame: Frame) -> Recruitment:
    """The curve's parameters, and R = curve(S) exp(deviation), or curve(S) exp(sigma² / 2)."""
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
    deviations, multipliers = fn.concatenate([]), bias.broadcast_to(len(frame.years) + 1)
    if years.size:
        deviations = _record_deviations(frame, setting, years)
        has_deviation = np.isin(np.arange(len(multipliers)), frame.rows(years))
        multipliers = fn.where(has_deviation, fn.exp(deviations)[has_deviation.cumsum() - 1], bias)

    lag_years = frame.stock.ages[0] if given.lag_years is None else given.lag_years
    r0 = fn.exp(setting["log_r0"])
    by_year = frame.named("recruitment_deviations", deviations, year=years)
    return Recruitment(curve, r0, steepness, bias, lag_years, by_year, multipliers)


def _below_one(setting: Setting[schema.Recruitment]) -> Array:
    """Steepness. At exactly 1 the Beverton-Holt curve is finite, but its coefficients are not."""
    return setting["steepness"] * (1 - 1e-12)


def _record_deviations(frame: Frame, parent: Setting[schema.Recruitment], years: Integers) -> Array:
    """Their term is Σ ½ (e / sigma)² + ln sigma, with e[y] = d[y] - autocorrelation d[y - 1]."""
    setting: Setting[schema.RecruitmentDeviations] = parent.at("deviations")
    deviations: Array = setting.vector(0.0, phase=2, year=years)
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
