"""Catch curves from a stock's age compositions."""

import warnings
from collections.abc import Iterator
from typing import Any, get_args

import numpy as np

from otolith.assess.biology.catch_curves import Method, fit_catch_curve
from otolith.assess.preparation.specimens import Fish
from otolith.assess.statistics.columns import Floats
from otolith.assess.statistics.estimates import EstimationWarning, announce
from otolith.assess.statistics.findings import Findings
from otolith.schemas.errors import InputError
from otolith.schemas.inputs import Inputs
from otolith.schemas.results.estimation import CATCH_CURVES
from otolith.schemas.stock import Stock
from otolith.schemas.stock.life_history import CatchCurves, FromSpecimens


def fit_catch_curves(stock: Stock, inputs: Inputs, findings: Findings) -> None:
    """Adds to the `findings` any catch curves that the `stock` asks for.

    Each fleet's age compositions among the `inputs` give Z by year or by cohort, by both methods.
    """
    if (step := stock.life_history.catch_curves) is None:
        return
    with findings.step("life_history.catch_curves"):
        bins = Fish.of(inputs.compositions)
        bins = bins.where(bins["measure"] == "age").chosen(FromSpecimens(fleets=step.fleets))
        if not bins:
            raise InputError("There are no age compositions to take catch curves from. Add some.")
        rows = []
        for fleet, kind in dict.fromkeys(zip(bins["fleet"], bins["kind"], strict=True)):
            name = f"{fleet}.discards" if kind == "discards" else fleet
            own = bins.where((bins["fleet"] == fleet) & (bins["kind"] == kind))
            rows += [row | {"fleet": name} for row in _curves(own, step)]
        findings.add(CATCH_CURVES, rows)
        if doubtful := sum(bool(row["note"]) for row in rows):
            announce(
                [
                    f"{doubtful} of {len(rows)} catch curves could not be fitted, or are doubtful. "
                    "The column `note` of results.catch_curves says why."
                ]
            )


def _curves(bins: Fish, step: CatchCurves) -> Iterator[dict[str, Any]]:
    bins = bins.where(bins["bin"] < bins["bin"].max())  # The last is a plus group.
    fish, year = np.where(bins["fish"] > 0, bins["fish"], bins["sample_size"]), bins["year"]
    if step.by == "cohort":
        # How many fish were aged in a year says nothing of how many there were.
        fish, year = np.full_like(fish, fish.mean()), year - bins["bin"]
    for one in np.unique(year):
        ages, counts = bins["bin"][year == one], (bins["proportion"] * fish)[year == one]
        for method in get_args(Method):
            yield {"year": int(one), "method": method} | _curve(ages, counts, method, step)


def _curve(ages: Floats, counts: Floats, method: Method, step: CatchCurves) -> dict[str, Any]:
    try:
        with warnings.catch_warnings(action="ignore", category=EstimationWarning):
            fit = fit_catch_curve(ages, counts, method=method, first_age=step.first_age)
    except InputError as error:
        return {"note": str(error)}
    return {
        "first_age": fit.ages[0],
        "last_age": fit.ages[1],
        "z": fit.z,
        "standard_error": fit.estimates.standard_error("z"),
        "note": " ".join(fit.warnings) or None,
    }
