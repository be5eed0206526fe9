"""Growth, weight, mortality and ageing error, as a stock file asks for them."""

from collections.abc import Mapping

import numpy as np
import pyarrow as pa

from otolith.assess import biology
from otolith.assess.preparation.settings import Settings
from otolith.assess.preparation.spawning import estimate_spawning
from otolith.assess.preparation.specimens import Fish, add_classes, specimens_of
from otolith.assess.preparation.steps import Steps, as_power
from otolith.assess.statistics.columns import Floats, listed
from otolith.assess.statistics.estimates import Estimates, announce
from otolith.assess.statistics.findings import Findings
from otolith.schemas.errors import InputError
from otolith.schemas.results.estimation import ESTIMATED_AGEING_ERROR
from otolith.schemas.stock import Stock
from otolith.schemas.stock import life_history as schema

_AUTHORS = {
    "hamel_cope": "Hamel and Cope",
    "hoenig": "Hoenig",
    "then": "Then and others",
    "then_growth": "Then and others",
}


def estimate_life_history(
    stock: Stock, records: Mapping[str, pa.Table], settings: Settings, findings: Findings
) -> None:
    """Fits the curves that the `stock` asks for to the specimens among the `records`.

    The estimates go to the `settings`, and the fits to the `findings`. Conversions come first,
    since they fill in the lengths and weights that the others use.
    """
    asked = stock.life_history
    if not asked.steps:
        return
    steps = Steps(stock, specimens_of(records["specimens"]), settings, findings)
    for place, conversion in enumerate(asked.conversions):
        with steps.named(f"conversions.{place}"):
            _convert(steps, conversion)
    if asked.growth:
        with steps.named("growth"):
            settings.changes["growth"] = _growth(steps, asked.growth, "growth")
    for name, curve in asked.growth_curves.items():
        with steps.named(path := f"growth_curves.{name}"):
            settings.changes["growth_curves"][name] = _growth(steps, curve, path)
    if asked.length_weight:
        with steps.named("length_weight"):
            settings.changes["length_weight"] = _length_weight(steps, asked.length_weight)
    if asked.natural_mortality:
        with findings.step("life_history.natural_mortality"):
            settings.changes["natural_mortality"] = _mortality(steps, asked.natural_mortality)
    estimate_spawning(steps)


def _convert(steps: Steps, step: schema.Conversion) -> None:
    fish = steps.fish.chosen(step)
    given, wanted = fish[step.given], fish[step.wanted]
    fit = biology.fit_conversion(
        given, wanted, through_origin=step.through_origin, rows=fish.origins()
    )
    steps.add(f"Line from {step.given} to {step.wanted}", fit.estimates, fit.fish)
    add_classes(steps.findings, (step.given, given), (step.wanted, wanted), fit.predict)
    steps.findings.add_diagnostics(steps.findings.path, r_squared=fit.r_squared)
    lacking, predicted = np.isnan(steps.fish[step.wanted]), fit.predict(steps.fish[step.given])
    np.copyto(steps.fish[step.wanted], predicted, where=lacking & (predicted > 0))


def _growth(steps: Steps, step: schema.GrowthEstimation, path: str) -> dict[str, float]:
    steps.fish.require_fleets(step.size_limits)
    fish = steps.fish.chosen(step)
    fish = fish.where(fish["sex"] == step.sex) if step.sex else fish
    _warn_of_unknown_fleets(fish, step, steps.stock)
    age, length_mm, (lowest, highest) = (
        fish["fractional_age"],
        fish[steps.length],
        _limits(fish, step),
    )
    fit = biology.fit_growth(
        age, length_mm, min_length_mm=lowest, max_length_mm=highest, t0=step.t0, spread=step.spread
    )
    method = "Von Bertalanffy" + (", corrected for size limits" if step.size_limits else "")
    drawn = steps.settings.draw(path, fit.estimates)
    steps.add(method, fit.estimates, fit.fish, aic=fit.aic, drawn=drawn)
    add_classes(steps.findings, ("age_years", age), (steps.length, length_mm), fit.length_mm)
    return {name: fit.estimates[name] for name in fit.estimates.names}


def _warn_of_unknown_fleets(fish: Fish, step: schema.GrowthEstimation, stock: Stock) -> None:
    """A misspelt fleet would lose its size limit, and bias the curve."""
    known = {*stock.fleets, *stock.surveys, *step.size_limits, *step.fleets}
    if step.size_limits and (
        strays := fish.where(np.array([f not in known for f in fish["fleet"]], bool))
    ):
        names = listed(dict.fromkeys(f"'{name}'" if name else "none" for name in strays["fleet"]))
        announce(
            [
                f"Fish whose fleet is {names} ({len(strays):,}, first in row "
                f"{strays.origins()[0]}) are taken to be under no size limit. Correct the name, "
                "or add it to size_limits, with {} if it has none."
            ]
        )


def _limits(fish: Fish, step: schema.GrowthEstimation) -> Floats:
    """Two rows: each fish's lowest and highest legal length, or 0."""
    limits = np.zeros((2, len(fish)))
    for fleet, given in step.size_limits.items():
        blocks = sorted(given.items()) if isinstance(given, dict) else [(0, given)]
        of_fleet = fish["fleet"] == fleet
        if len(blocks) > 1 and (undated := fish.where(of_fleet & np.isnan(fish["year"]))):
            raise InputError(
                f"The size limit of '{fleet}' changes by year, but row {undated.origins()[0]} has "
                "no year. Add it, or give this step `years`."
            )
        for place, (first_year, limit) in enumerate(blocks):
            applies = of_fleet & ((fish["year"] >= first_year) | (place == 0))
            limits[:, applies] = [[limit.min_mm], [limit.max_mm or 0.0]]
    return limits


def _length_weight(steps: Steps, step: schema.WeightEstimation) -> dict[str, float | str]:
    fish, weight = steps.fish.chosen(step), f"{step.basis}_weight_kg"
    fit = biology.fit_length_weight(
        fish[steps.length], fish[weight], method=step.method, rows=fish.origins()
    )
    estimates = as_power(fit)
    drawn = steps.settings.draw("length_weight", estimates)
    steps.add(f"Power of length, {step.method.replace('_', '-')}", estimates, fit.fish, drawn=drawn)
    add_classes(
        steps.findings, (steps.length, fish[steps.length]), (weight, fish[weight]), fit.predict
    )
    steps.findings.add_diagnostics(steps.findings.path, r_squared=fit.r_squared)
    return {"a": fit.a, "b": fit.b, "unit": "kg", "basis": step.basis}


def _mortality(steps: Steps, step: schema.MortalityEstimation) -> float:
    if step.method == "then_growth":
        growth = steps.settings.changes.get("growth") or dict(steps.stock.growth or ())
        if not all(isinstance(growth[name], float) for name in ("linf_mm", "k")):
            raise InputError(
                "then_growth needs linf_mm and k before the model is fitted. Fix them, estimate "
                "them with life_history.growth, or use another method."
            )
        rate, basis = biology.mortality_from_growth(growth["linf_mm"], growth["k"]), "growth"
    else:
        max_age = step.max_age or np.nanmax(steps.fish["age"], initial=0)
        if not max_age:
            raise InputError("No specimen is a year old or more. Give max_age.")
        rate = biology.mortality_from_longevity(float(max_age), step.method)
        basis = f"a longevity of {max_age:g} years"
    estimates = Estimates(("natural_mortality",), np.array([rate]), np.full((1, 1), np.nan))
    steps.findings.add_fit(f"{_AUTHORS[step.method]}, from {basis}", estimates)
    return rate


def estimate_ageing_error(
    stock: Stock, records: Mapping[str, pa.Table], findings: Findings
) -> pa.Table | None:
    """The `stock`'s ageing error from the age readings among the `records`, or None if not asked.

    The fit goes to the `findings`.
    """
    if (step := stock.life_history.ageing_error) is None:
        return None
    with findings.step("life_history.ageing_error"):
        readings = Fish.of(records["age_readings"]).chosen(step)
        if not readings:
            raise InputError("There are no age readings. List their files under data.age_readings.")
        readers, by_reader = _by_reader(readings)
        fit = biology.fit_ageing_error(*by_reader, spread=step.spread, readers=readers)
        method = f"Normal reading error ({step.spread}), from {len(readers)} readers"
        findings.add_fit(method, fit.estimates, records=fit.fish, aic=fit.aic)
        findings.add_covariance(fit.estimates.names, fit.estimates.covariance)
        findings.add_diagnostics(
            findings.path, agreement=fit.agreement, average_percent_error=fit.average_percent_error
        )
        matrix = fit.to_table(*stock.ages)
        findings.add(ESTIMATED_AGEING_ERROR, matrix.to_pylist())
        return matrix


def _by_reader(readings: Fish) -> tuple[list[str], Floats]:
    """The readers, and a row for each with a column for each fish."""
    readers, row = np.unique(readings["reader"], return_inverse=True)
    specimens, column = np.unique(readings["specimen"], return_inverse=True)
    place = row * len(specimens) + column
    if repeated := readings.where(np.bincount(place)[place] > 1):
        raise InputError(
            f"Reader '{repeated['reader'][0]}' has read '{repeated['specimen'][0]}' more than "
            f"once, first in row {repeated.origins()[0]}. Give each pass its own reader's name."
        )
    ages = np.full((len(readers), len(specimens)), np.nan)
    ages[row, column] = readings["age"]
    return list(readers), ages
