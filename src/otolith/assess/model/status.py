"""Reference points, and where the stock stands against them."""

import math
from collections.abc import Callable
from typing import NamedTuple

from otolith.assess.dynamics.equilibrium import Regime, f_at_msy, f_at_spr, per_recruit
from otolith.schemas.stock.reference_points import ReferencePoints


class Recent(NamedTuple):
    """What the fit says of the last years."""

    f: float
    ssb: float
    mean_recruits: float
    natural_mortality: float
    lowest_ssb: float


class Status(NamedTuple):
    """The columns of `results.reference_points`. A value that does not exist is NaN."""

    r0: float
    ssb0: float
    fmsy: float
    msy: float
    ssb_msy: float
    biomass_msy: float
    recruits_msy: float
    dead_discards_msy: float
    f_spr: float
    yield_spr: float
    ssb_spr: float
    f_reference: float
    ssb_reference: float
    msst: float
    f_current: float
    ssb_current: float
    f_over_reference: float
    ssb_over_reference: float
    ssb_over_msst: float
    basis: str


STATUS_NUMBERS = [name for name in Status._fields if name != "basis"]


def status(regime: Regime, recent: Recent, rules: ReferencePoints) -> Status:
    """The reference points of a `regime`, and the `recent` F and spawning output over them.

    They are those of MSY, or of the SPR proxy if the `rules` ask for it or there is no Fmsy.
    """
    fmsy, f_spr = msy_f(regime, rules), spr_f(regime, rules.spr_percent, rules)
    unfished, at_msy, at_spr = (per_recruit(regime, f) for f in (0.0, fmsy, f_spr))
    spr_recruits = at_spr.recruits if rules.spr_recruits == "curve" else recent.mean_recruits
    ssb_msy, ssb_spr = at_msy.recruits * at_msy.spawning, spr_recruits * at_spr.spawning

    uses_msy = rules.basis == "msy" and not math.isnan(fmsy)
    f_reference, ssb_reference = (fmsy, ssb_msy) if uses_msy else (f_spr, ssb_spr)
    msst = _msst(ssb_reference, recent, rules)
    return Status(
        r0=regime.r0,
        ssb0=unfished.recruits * unfished.spawning,
        fmsy=fmsy,
        msy=at_msy.recruits * at_msy.landings,
        ssb_msy=ssb_msy,
        biomass_msy=at_msy.recruits * at_msy.biomass,
        recruits_msy=math.nan if math.isnan(fmsy) else at_msy.recruits,
        dead_discards_msy=at_msy.recruits * at_msy.dead_discards,
        f_spr=f_spr,
        yield_spr=spr_recruits * at_spr.landings,
        ssb_spr=ssb_spr,
        f_reference=f_reference,
        ssb_reference=ssb_reference,
        msst=msst,
        f_current=recent.f,
        ssb_current=recent.ssb,
        f_over_reference=_ratio(recent.f, f_reference),
        ssb_over_reference=_ratio(recent.ssb, ssb_reference),
        ssb_over_msst=_ratio(recent.ssb, msst),
        basis="msy" if uses_msy else f"spr_{rules.spr_percent:g}",
    )


def msy_f(regime: Regime, rules: ReferencePoints) -> float:
    """Fmsy, on the rules' grid if they have one. NaN if there is none."""
    exact = f_at_msy(regime, rules.max_f)
    return _best_multiple(exact, rules.f_step, lambda f: -_sustained_yield(regime, f))


def spr_f(regime: Regime, percent: float, rules: ReferencePoints) -> float:
    """The F that leaves this SPR, on the rules' grid if they have one. NaN if there is none."""
    exact = f_at_spr(regime, percent / 100, rules.max_f)
    target = percent / 100 * regime.unfished_spawning_per_recruit
    return _best_multiple(
        exact, rules.f_step, lambda f: abs(per_recruit(regime, f).spawning - target)
    )


def _msst(ssb_reference: float, recent: Recent, rules: ReferencePoints) -> float:
    match rules.msst:
        case "lowest_ssb":
            return recent.lowest_ssb
        case "one_minus_m":
            return ssb_reference * (1 - recent.natural_mortality)
        case "one_minus_m_or_half":
            return ssb_reference * max(1 - recent.natural_mortality, 0.5)
        case share:
            return ssb_reference * share


def _sustained_yield(regime: Regime, f: float) -> float:
    from_one = per_recruit(regime, f)
    return from_one.recruits * from_one.landings


def _best_multiple(exact: float, step: float | None, loss: Callable[[float], float]) -> float:
    if step is None or math.isnan(exact):
        return exact
    below = math.floor(exact / step)
    return min(below * step, (below + 1) * step, key=loss)


def _ratio(value: float, reference: float) -> float:
    return value / reference if reference > 0 else math.nan
