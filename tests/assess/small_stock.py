"""A small stock with made-up data of every kind. It fits, but has no known truth."""

import numpy as np

from otolith.schemas import inputs
from otolith.schemas.stock import Stock
from otolith.schemas.stock.paths import with_changes

YEARS = range(2001, 2013)
AGES = np.arange(1, 9)

SETTINGS = {
    "name": "small",
    "years": [2001, 2012],
    "ages": [1, 8],
    "natural_mortality": 0.3,
    "growth": {"linf_mm": 600, "k": 0.3, "t0": -0.5, "cv": {"start": 0.12}},
    "growth_curves": {"landed": {"linf_mm": 640, "k": 0.28, "cv": 0.1}},
    "length_weight": {"a": 1.2e-8, "b": 3},
    "whole_per_gutted": 1.1,
    "spawning": {"time": 0.3, "female_maturity": [0, 0.3, 0.8, 1, 1, 1, 1, 1]},
    "recruitment": {"steepness": 0.8},
    "fleets": {
        "line": {
            "discards": {"mortality": 0.3, "selectivity": [1, 0.6, 0.1, 0, 0, 0, 0, 0]},
            "index": {"measures": "weight"},
        },
        "sport": {},
    },
    "surveys": {"trap": {}},
}


def small_stock(changes=None):
    return with_changes(Stock.model_validate(SETTINGS), changes or {})


def small_inputs(ageing_error=False):
    random = np.random.default_rng(7)

    def series(years, level, cv, **labels):
        values = level * random.lognormal(0, 0.15, len(years))
        pairs = zip(years, values, strict=True)
        return [{"year": year, "value": value, "cv": cv, **labels} for year, value in pairs]

    def composition(fleet, kind, measure, years, bins, shape):
        labels = {"fleet": fleet, "kind": kind, "measure": measure, "sample_size": 40, "fish": 150}
        return [
            {"year": year, "bin": one, "proportion": count / 150, **labels}
            for year in years
            for one, count in zip(
                bins, random.multinomial(150, random.dirichlet(shape)), strict=True
            )
        ]

    released = {"fleet": "line", "kind": "discards", "unit": "thousand_fish"}
    removals = [
        *series(YEARS, 200, 0.05, fleet="line", kind="landings", unit="klb_gutted"),
        *series(YEARS[3:], 20, 0.1, fleet="sport", kind="landings", unit="thousand_fish"),
        *series(YEARS[4:], 9, 0.1, gear="hook", **released),
        *series(YEARS[7:], 3, 0.2, gear="pot", **released),
    ]
    indices = [
        *series(YEARS[2:], 1, 0.2, fleet="line"),
        *series(YEARS[1::2], 1, 0.25, fleet="trap"),
    ]
    lengths = np.arange(200, 651, 50)
    landed = [1, 4, 9, 14, 15, 13, 9, 5, 2, 1]
    discarded = [9, 20, 15, 9, 4, 1, 0.1, 0.1, 0.1, 0.1]
    compositions = [
        *composition("line", "landings", "age", YEARS[2:], AGES, [1, 8, 24, 18, 10, 6, 3, 4]),
        *composition("trap", "survey", "age", YEARS[1::2], AGES[:6], [10, 25, 18, 10, 6, 7]),
        *composition("sport", "landings", "length", YEARS[4:], lengths, landed),
        *composition("line", "discards", "length", YEARS[9:10], lengths, discarded),
    ]
    biology = [
        {"quantity": "maturity", "year": year, "age": age, "value": min(1, (age - 1) / span)}
        for year, span in ((2003, 4), (2008, 2))
        for age in AGES
    ]
    misread = [
        {"true_age": age, "read_age": read, "probability": chance}
        for age in AGES
        for read, chance in ((age, 0.8), (age + 1 if age < 8 else 7, 0.2))
    ]
    return inputs.Inputs(
        inputs.REMOVALS.from_rows(removals),
        inputs.INDICES.from_rows(indices),
        inputs.COMPOSITIONS.from_rows(compositions),
        inputs.BIOLOGY.from_rows(biology),
        inputs.AGEING_ERROR.from_rows(misread if ageing_error else []),
    )
