"""What BAM reports by age: numbers, mortality, catches, selectivity and a.series."""

from typing import Any

import numpy as np

from otolith.assess.dynamics.mortality import survival
from otolith.exchange.bam.exporting.base_fit import BaseFit, Component, Floats
from otolith.exchange.bam.exporting.parameters import initial_deviations, recruitment_deviations
from otolith.exchange.bam.files.rdat import DataFrame, Matrix, NamedVector
from otolith.schemas.units import KG_PER_MASS_UNIT, is_gutted

LETTERS = {"landings": "L", "discards": "D"}
_KLB_PER_T = KG_PER_MASS_UNIT["t"] / KG_PER_MASS_UNIT["klb"]


def total_mortality(fit: BaseFit) -> Floats:
    return (fit.population("natural_mortality") + fit.population("fishing_mortality"))[:-1]


def numbers_at(fit: BaseFit, time: float) -> Floats:
    """Once this fraction of each year has passed; in the year after the last, on 1 January."""
    mortality = total_mortality(fit)
    if fit.stock["initial"]["first_year_survey_mortality"] == "equilibrium":
        mortality[0] = fit.population("natural_mortality")[0] + _initial_f(fit)
    numbers = fit.population("fish")
    numbers[:-1] *= survival(mortality, time)
    return numbers


def _initial_f(fit: BaseFit) -> Floats:
    return np.asarray(fit.population("initial_fishing_mortality")[0])


def matrices(fit: BaseFit) -> dict[str, Matrix]:
    numbers = fit.population("fish")
    with_next_year = {
        "N.age": numbers,
        "N.age.spawn": numbers_at(fit, fit.numbers["spawning.time"]),
        "B.age": numbers * fit.population("weight") * fit.to_t,
    }
    within_years = {
        "N.age.mdyr": numbers_at(fit, 0.5)[:-1],
        "F.age": fit.population("fishing_mortality")[:-1],
        "Z.age": total_mortality(fit),
    }
    for kind, letter in LETTERS.items():
        if catches := fit.removals(kind):
            within_years[f"{letter}.age.pred.knum"] = np.sum([c.fish for c in catches], 0) / 1000
            within_years[f"{letter}.age.pred.klb"] = np.sum([c.klb for c in catches], 0)
    years = fit.number_years
    return {
        name: Matrix(values[: len(years)], years, fit.ages)
        for name, values in with_next_year.items()
    } | _by_year_and_age(fit, within_years)


def _by_year_and_age(fit: BaseFit, arrays: dict[str, Floats]) -> dict[str, Matrix]:
    return {name: Matrix(values, fit.years, fit.ages) for name, values in arrays.items()}


def catch_matrices(fit: BaseFit) -> dict[str, Matrix]:
    """Each fleet's catch at age, in thousands of pounds (w) and in fish (n)."""
    arrays: dict[str, Floats] = {}
    for kind, letter in LETTERS.items():
        for measure, attribute in (("w", "klb"), ("n", "fish")):
            by_fleet = {
                c.name.removesuffix(".D"): getattr(c, attribute) for c in fit.removals(kind)
            }
            if by_fleet:
                by_fleet["total"] = np.sum(list(by_fleet.values()), axis=0)
            arrays |= {f"{letter}{measure}.{name}": values for name, values in by_fleet.items()}
    return _by_year_and_age(fit, arrays)


def catch_weights(fit: BaseFit) -> dict[str, Matrix]:
    arrays = {f"{_weight_stem(fit)}.{c.name}.lb": 1000 * c.weight_klb for c in fit.removals()}
    return _by_year_and_age(fit, arrays)


def _weight_stem(fit: BaseFit) -> str:
    return "gutwgt" if fit.is_gutted else "wholewgt"


def current_shares(fit: BaseFit) -> list[tuple[Component, float]]:
    """Each catch that is still taken, with its share of the last years' F."""
    years = fit.stock["reference_points"]["current_years"]
    active = [catch for catch in fit.removals() if catch.f[-1] > 0]
    recent = [catch.f[-years:] for catch in active]
    means = np.exp([np.log(f[f > 0]).mean() for f in recent])
    return list(zip(active, (means / means.sum()).tolist(), strict=True))


def _current_sum(fit: BaseFit, kind: str, attribute: str) -> Floats:
    shares = (pair for pair in current_shares(fit) if pair[0].kind == kind)
    return sum((s * getattr(catch, attribute)[-1] for catch, s in shares), np.zeros(len(fit.ages)))


def selectivities(fit: BaseFit) -> dict[str, Any]:
    current = {LETTERS[kind]: _current_sum(fit, kind, "selectivity") for kind in LETTERS}
    current["tot"] = current["L"] + current["D"]
    if not fit.removals("discards"):
        del current["D"]
    result: dict[str, Any] = {
        f"sel.v.wgted.{name}": NamedVector(
            dict(zip(fit.ages, values / current["tot"].max(), strict=True))
        )
        for name, values in current.items()
    }
    for catch in fit.components:
        # An index of a fleet's discards has their name; the discards keep it.
        result.setdefault(f"sel.m.{catch.name}", Matrix(catch.selectivity, fit.years, fit.ages))
    return result


def age_series(fit: BaseFit) -> DataFrame:
    def last(name: str) -> Floats:
        return np.asarray(fit.population(name)[-2])

    length, tonnes, female = last("length_mm"), last("weight") * fit.to_t, last("proportion_female")
    sd = fit.numbers.get("growth.sd_mm", fit.numbers.get("growth.cv", np.nan) * length)
    sd = np.broadcast_to(sd, length.shape)
    series: dict[str, Any] = {
        "age": fit.ages,
        "length": length,
        "length.cv": sd / length,
        "length.sd": sd,
        "weight": 1000 * _KLB_PER_T * tonnes,
        "wgt.klb": _KLB_PER_T * tonnes,
        "wgt.mt": tonnes,
    }
    if (ratio := fit.stock["whole_per_gutted"]) and not is_gutted(fit.points["biomass_unit"]):
        gutted_klb = _KLB_PER_T * tonnes / ratio
        series |= {"weight.gut": 1000 * gutted_klb, "wgt.klb.gut": gutted_klb}
    for kind, letter in LETTERS.items():
        if share := sum(share for catch, share in current_shares(fit) if catch.kind == kind):
            name = f"{_weight_stem(fit)}.wgted.{letter}.klb"
            series[name] = _current_sum(fit, kind, "weight_klb") / share
    deviations = initial_deviations(fit)
    of_recruits = recruitment_deviations(fit).get(fit.years[0], 0.0)
    series |= {
        "prop.female": female,
        "prop.female.endyr": female,
        "prop.male": 1 - female,
        "mat.female": last("female_maturity"),
        "mat.male": last("male_maturity"),
        "reprod": last("spawning_output"),
        "M": last("natural_mortality"),
        "F.initial": _initial_f(fit),
        "Z.initial": last("natural_mortality") + _initial_f(fit),
        "Nage.eq.init": fit.population("fish")[0] / np.exp([of_recruits, *deviations[1:]]),
        "log.Nage.init.dev": deviations,
    }
    return DataFrame(series, fit.ages)
