"""Parameters under BAM's names: parm.cons, parm.tvec and parm.avec."""

import re
from statistics import fmean
from typing import Any

import numpy as np

from otolith.exchange.bam.exporting.base_fit import BaseFit, bam_name
from otolith.exchange.bam.files.rdat import DataFrame

_FIXED_PHASE = -1
_PRIOR_TYPES = {"lognormal": 2, "normal": 3, "beta": 4}
_NO_PRIOR = [np.nan, np.nan, 1]
_GROWTH = {"linf_mm": "Linf", "k": "K", "t0": "t0", "cv": "len.cv.val"}
_OF_THE_STOCK = {f"growth.{key}": name for key, name in _GROWTH.items()} | {
    "recruitment.log_r0": "log.R0",
    "recruitment.steepness": "steep",
    "recruitment.sigma": "rec.sigma",
    "recruitment.autocorrelation": "R.autocorr",
    "natural_mortality": "M.constant",
    "initial.f": "F.init",
}
_OF_A_CATCH = {
    "index.log_q": "log.q.cpue",
    "age_composition.log_theta": "log.dm.agec",
    "length_composition.log_theta": "log.dm.lenc",
}
_OF_A_CURVE = {
    "a50": "A50",
    "slope": "slope",
    "descent_offset": "A502",
    "descent_slope": "slope2",
    "descent_width": "sigma",
}


def parameter_names(fit: BaseFit) -> dict[str, str]:
    """By path, the name of each parameter. An estimate that BAM lacks is named by its path."""
    estimated = {row["path"] for row in fit.rows("parameters")}
    names = {path: _name(fit, path) for path in fit.numbers}
    return {path: name or path for path, name in names.items() if name or path in estimated}


def _name(fit: BaseFit, path: str) -> str | None:
    if found := re.fullmatch(r"growth_curves\.([^.]+)\.(\w+)", path):
        return f"{_GROWTH[found[2]]}.{found[1]}" if found[2] in _GROWTH else None
    found = re.fullmatch(r"(?:fleets|surveys)\.([^.]+)(\.discards)?\.(.+)", path)
    if not found:
        return _OF_THE_STOCK.get(path)
    fleet, discards, rest = found.groups()
    kind = "discards" if discards else "landings"
    if rest in _OF_A_CATCH:
        return f"{_OF_A_CATCH[rest]}.{bam_name(fleet, kind)}"
    curve = re.fullmatch(r"selectivity\.(?:(\d+)\.)?(\w+)", rest)
    if not curve or curve[2] not in _OF_A_CURVE:
        return None
    # Each template numbers its blocks in its own way, so a number here could name the wrong one.
    first_year = f".{curve[1]}" if curve[1] else ""
    return f"selpar.{_OF_A_CURVE[curve[2]]}.{bam_name(fleet, kind)}{first_year}"


def constants(fit: BaseFit) -> DataFrame:
    """The rows are start, lower and upper bound, phase, prior mean, variance and type, estimate."""
    estimates = {row["path"]: row for row in fit.rows("parameters")}
    columns = {}
    for path, name in parameter_names(fit).items():
        value = fit.numbers[path]
        if path not in estimates:
            columns[name] = [value, np.nan, np.nan, _FIXED_PHASE, *_NO_PRIOR, value]
            continue
        given, row = fit.setting(path), estimates[path]
        search = [given["start"], row["lower"], row["upper"], given["phase"] or 1]
        columns[name] = [*search, *_prior(given["prior"]), value]
    for catch in fit.removals():
        if log_f := fit.vectors.get(_log_f_path(catch.fleet, catch.kind)):
            name = f"log.avg.F.{catch.kind[0].upper()}.{bam_name(catch.fleet)}"
            columns[name] = [np.nan, np.nan, np.nan, 1, *_NO_PRIOR, fmean(log_f.values())]
    return DataFrame(columns, range(1, 9))


def _prior(prior: dict[str, Any] | None) -> list[float]:
    for family, prior_type in _PRIOR_TYPES.items():
        if prior and prior[family]:
            mean, sd = prior[family]
            return [mean, sd**2, prior_type]
    return _NO_PRIOR


def _log_f_path(fleet: str, kind: str) -> str:
    return f"fleets.{fleet}.{kind}.log_f"


def deviations(fit: BaseFit) -> dict[str, DataFrame]:
    """Runs of deviations by year and by age, and the bounds and phase of each."""
    paths = {"log.rec.dev": "recruitment.deviations"}
    by_year = {"log.rec.dev": fit.spread(recruitment_deviations(fit))}
    for catch in fit.removals():
        path, name = _log_f_path(catch.fleet, catch.kind), f"log.F.dev.{catch.name}"
        if log_f := fit.vectors.get(path):
            paths[name], by_year[name] = path, fit.spread(log_f) - fmean(log_f.values())
    for fleet in fit.fleets:
        path, name = (
            f"{fit.catch_path(fleet)}.index.random_walk",
            f"log.q.dev.{bam_name(fleet)}.RWq",
        )
        if steps := fit.vectors.get(path):
            paths[name], by_year[name] = path, fit.spread(steps)
    by_age: dict[str, Any] = {"age": fit.ages, "log.Nage.dev": initial_deviations(fit)}
    return {
        "parm.tvec": DataFrame({"year": fit.years, **by_year}, fit.years),
        "parm.tvec.cons": _controls(fit, paths),
        "parm.avec": DataFrame(by_age, fit.ages),
        "parm.avec.cons": _controls(fit, {"log.Nage.dev": "initial.age_deviations"}),
    }


def recruitment_deviations(fit: BaseFit) -> dict[int, float]:
    rows = fit.rows("recruitment", "year")
    return {row["year"]: row["log_deviation"] for row in rows if row["log_deviation"] is not None}


def initial_deviations(fit: BaseFit) -> list[float]:
    by_age = fit.vectors.get("initial.age_deviations", {})
    return [by_age.get(age, 0.0) for age in fit.ages]


def _controls(fit: BaseFit, paths: dict[str, str]) -> DataFrame:
    columns = {}
    for name, path in paths.items():
        given = fit.setting(path) or {}
        phase = (given.get("phase") or 1) if path in fit.vectors else _FIXED_PHASE
        columns[name] = [*(given.get("bounds") or (np.nan, np.nan)), phase]
    return DataFrame(columns, range(1, 4))
