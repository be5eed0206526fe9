"""Reference points and equilibria under BAM's names: parms, spr.brps, eq.series and pr.series."""

import math
import re

import numpy as np

from otolith.exchange.bam.exporting.at_age import current_shares
from otolith.exchange.bam.exporting.base_fit import BaseFit, Floats, bam_name, column
from otolith.exchange.bam.exporting.parameters import parameter_names, recruitment_deviations
from otolith.exchange.bam.files.rdat import DataFrame

CURVE_NAMES = {"beverton_holt": "BH", "ricker": "Ricker", "mean": "Mean"}
_SETTINGS = {
    "length_weight.a": "wgt.a",
    "length_weight.b": "wgt.b",
    "spawning.time": "spawn.time",
    "recruitment.sigma": "R.sigma.par",
}
_SPR_PERCENTS = (20, 30, 40)


class Equilibria:
    """The equilibrium table, which can be read between its rows."""

    def __init__(self, fit: BaseFit) -> None:
        self._rows = fit.rows("equilibrium", "f_full")
        self._step = fit.stock["reference_points"].get("f_step")
        self.unfished_spawning_per_recruit = float(self["ssb"][0] / self["recruits"][0])

    def __getitem__(self, name: str) -> Floats:
        return column(self._rows, name)

    def at(self, f: float, name: str) -> float:
        return _between(self["f_full"], self[name], f)

    def f_at_spr(self, spr: float) -> float:
        f = _between(1 / self["spr"], self["f_full"], 1 / spr)
        return float(np.round(f / self._step) * self._step) if self._step else f


def _between(x: Floats, y: Floats, at: float) -> float:
    """From the parabola through the three nearest points. NaN outside the table."""
    if not x[0] <= at <= x[-1]:
        return math.nan
    nearest = np.argsort(abs(x - at))[:3]
    return float(np.polynomial.Polynomial.fit(x[nearest], y[nearest], 2)(at))


def msst_share(fit: BaseFit) -> float:
    return float(fit.points["msst"] / fit.points["ssb_reference"])


def proxy_name(fit: BaseFit) -> str:
    return f"F{fit.stock['reference_points']['spr_percent']:g}"


def parms(fit: BaseFit) -> dict[str, float]:
    first_deviation = min(recruitment_deviations(fit), default=math.nan)
    named = parameter_names(fit) | _SETTINGS
    for path, name in named.items():
        named[path] = name.replace("log.dm.agec", "log.dm.ac").replace("log.dm.lenc", "log.dm.lc")
    return {
        "styr": fit.years[0],
        "endyr": fit.years[-1],
        "styrR": first_deviation,
        "smsy2msst": msst_share(fit),
        "smsy2msst75": 0.75,
        "smsy2msstM": 1 - fit.numbers["natural_mortality"],
        "fecpar.scale": fit.stock["spawning"]["eggs_per_unit"],
        **{name: fit.numbers[path] for path, name in named.items() if path in fit.numbers},
        **_of_fleets(fit),
        **_of_recruitment(fit),
        **_at_msy(fit),
        **spr_points(fit),
    }


def _of_fleets(fit: BaseFit) -> dict[str, float]:
    values = {"q.rate": 0.0, "q.beta": 0.0}
    for path, value in fit.numbers.items():
        if found := re.fullmatch(r"(fleets\.([^.]+)\.discards\.mortality)(?:\.(\d+))?", path):
            period = sorted(fit.setting(found[1])).index(found[3]) + 1 if found[3] else ""
            values[f"D.mort.{bam_name(found[2])}{period}"] = value
        elif found := re.fullmatch(r"\w+\.([^.]+)\.index\.log_q", path):
            values[f"q.{bam_name(found[1])}"] = math.exp(value)
        elif found := re.fullmatch(r"\w+\.[^.]+\.index\.(\w+)\.(rate|exponent)", path):
            values["q.rate" if found[1] == "creep" else "q.beta"] = value
    values |= {f"F.prop.{catch.name}": 0.0 for catch in fit.removals()}
    return values | {f"F.prop.{catch.name}": share for catch, share in current_shares(fit)}


def _of_recruitment(fit: BaseFit) -> dict[str, float]:
    given, table, r0 = fit.stock["recruitment"], Equilibria(fit), fit.points["r0"]
    curve, per_recruit = CURVE_NAMES[given["curve"]], table.unfished_spawning_per_recruit
    bias = given["bias_correction"]
    if isinstance(bias, bool):
        bias = math.exp(fit.numbers["recruitment.sigma"] ** 2 / 2) if bias else 1.0
    deviations = list(recruitment_deviations(fit).values())
    values = {
        "B0": table["biomass"][0] * fit.to_t,
        "Bstyr.B0": fit.by_year("biomass")[0] / table["biomass"][0],
        # BAM's SSB0 is at median recruitment, and its B0 at mean recruitment.
        "SSB0": per_recruit * r0,
        "SSBstyr.SSB0": fit.by_year("ssb")[0] / (per_recruit * r0),
        "Rstyr.R0": fit.by_year("recruits")[0] / r0,
        f"{curve}.biascorr": bias,
        f"{curve}.Phi0": per_recruit,
        f"{curve}.R0": r0,
        "Phi0": per_recruit,
        "R.sigma.logdevs": np.std(deviations, ddof=1) if len(deviations) > 1 else math.nan,
        "R0": r0,
        "R.virgin.bc": table["recruits"][0],
        "rec.lag": fit.ages[0] if given["lag_years"] is None else given["lag_years"],
    }
    if given["curve"] != "mean":
        values[f"{curve}.steep"] = fit.numbers["recruitment.steepness"]
    return values


def _at_msy(fit: BaseFit) -> dict[str, float]:
    points, table = fit.points, Equilibria(fit)
    fmsy, ssb_msy = points["fmsy"], points["ssb_msy"]
    return {
        "msy.klb": points["msy"] * fit.to_klb,
        "msy.knum": table.at(fmsy, "landed_fish") / 1000,
        "Dmsy.klb": points["dead_discards_msy"] * fit.to_klb,
        "Dmsy.knum": table.at(fmsy, "discarded_fish") / 1000,
        "Fmsy": fmsy,
        "SSBmsy": ssb_msy,
        "msst": points["msst"],
        "Bmsy": points["biomass_msy"] * fit.to_t,
        "Rmsy": points["recruits_msy"],
        "sprmsy": ssb_msy / points["recruits_msy"],
        "Fcurrent": points["f_current"],
        "Fend.mean": points["f_current"],
        "Fend.Fmsy": fit.by_year("f_full")[-1] / fmsy,
        "Fend.Fmsy.mean": points["f_current"] / fmsy,
        "SSBend.SSBmsy": points["ssb_current"] / ssb_msy,
        "SSBend.MSST": points["ssb_over_msst"],
    }


def spr_points(fit: BaseFit) -> dict[str, float]:
    points, table, proxy = fit.points, Equilibria(fit), proxy_name(fit)
    f, ssb, msst = points["f_spr"], points["ssb_spr"], points["ssb_spr"] * msst_share(fit)
    recruits = ssb / (table.unfished_spawning_per_recruit * table.at(f, "spr"))

    def at_proxy(name: str) -> float:
        """The table is at the curve's recruits, and the proxy may be at others."""
        sustained = table.at(f, "recruits")
        return table.at(f, name) * recruits / sustained if sustained else math.nan

    return {f"F{percent}": table.f_at_spr(percent / 100) for percent in _SPR_PERCENTS} | {
        proxy: f,
        f"SSB.{proxy}": ssb,
        f"msst.{proxy}": msst,
        f"B.{proxy}": at_proxy("biomass") * fit.to_t,
        f"R.{proxy}": recruits,
        f"L.{proxy}.knum": at_proxy("landed_fish") / 1000,
        f"L.{proxy}.klb": points["yield_spr"] * fit.to_klb,
        f"D.{proxy}.knum": at_proxy("discarded_fish") / 1000,
        f"D.{proxy}.klb": at_proxy("dead_discards") * fit.to_klb,
        f"Fend.{proxy}.mean": points["f_current"] / f,
        f"SSBend.SSB{proxy}": points["ssb_current"] / ssb,
        f"SSBend.MSST{proxy}": points["ssb_current"] / msst,
    }


def equilibrium_series(fit: BaseFit) -> dict[str, DataFrame]:
    table, klb = Equilibria(fit), "gutklb" if fit.is_gutted else "wholeklb"
    f, spawning = table["f_full"], table["spr"] * table.unfished_spawning_per_recruit
    equilibria = {
        "F.eq": f,
        "spr.eq": spawning,
        "R.eq": table["recruits"],
        "SSB.eq": table["ssb"],
        "B.eq": table["biomass"] * fit.to_t,
        f"L.eq.{klb}": table["landings"] * fit.to_klb,
        "L.eq.knum": table["landed_fish"] / 1000,
        "L.eq": table["landings"] * fit.to_klb,
        f"D.eq.{klb}": table["dead_discards"] * fit.to_klb,
        "D.eq.knum": table["discarded_fish"] / 1000,
    }
    yield_name = "ypr.lb.gutted" if fit.is_gutted else "ypr.lb.whole"
    pounds = 1000 * table["yield_per_recruit"] * fit.to_klb
    per_recruit = {"F.spr": f, "spr": spawning, "SPR": table["spr"], yield_name: pounds}
    rows = range(1, len(f) + 1)
    return {"eq.series": DataFrame(equilibria, rows), "pr.series": DataFrame(per_recruit, rows)}
