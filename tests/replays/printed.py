"""The reports' printed tables, and figures of ours to set beside them."""

from typing import NamedTuple

import numpy as np
import pyarrow.csv

from otolith.assess.dynamics.equilibrium import per_recruit
from otolith.assess.inference import fit_model
from otolith.assess.model import build_model, evaluate_model
from otolith.schemas.inputs import REMOVALS, Inputs
from otolith.schemas.stock.paths import with_changes
from tests.reference import reference_path


def rows(report, table, run=None):
    path = reference_path("reports", report, "tables", f"{table}.csv")
    everything = pyarrow.csv.read_csv(path).to_pylist()
    return [row for row in everything if run is None or row["run"] == run]


def column(report, table, heading):
    """NaN where a cell is empty."""
    return np.array([row[heading] for row in rows(report, table)], dtype=float)


def by_name(report, table, name, value):
    return {row[name]: row[value] for row in rows(report, table)}


def listing(report, table):
    """Each printed parameter by its name: a number, or a list by year or age."""
    listed = {}
    for row in rows(report, table):
        listed.setdefault(row["parameter"], []).append(row["value"])
    return {name: values if len(values) > 1 else values[0] for name, values in listed.items()}


def held(values):
    return {"start": list(map(float, values)), "fixed": True}


def removals(report, table, kind, unit, headings):
    """Rows of the model's table of removals, from a printed column for each fleet."""
    return [
        {"fleet": fleet, "kind": kind, "year": row["year"], "value": row[heading]}
        | {"unit": unit, "cv": 0.05}
        for fleet, heading in headings.items()
        for row in rows(report, table)
        if row[heading]
    ]


def inputs_of(removal_rows):
    return Inputs(REMOVALS.from_rows(removal_rows))


def run_forward(stock, inputs, changes=None):
    """The stock's model, with any F that is not held solved from its catch."""
    model = build_model(with_changes(stock, changes or {}), inputs)
    return fit_model(model) if model.parameters.matters.any() else evaluate_model(model)


def landed_fish(solution, fleet):
    (catch,) = (
        one for one in solution.model.components if (one.fleet, one.kind) == (fleet, "landings")
    )
    selected = solution[solution.model.population.mean_numbers] * solution[catch.selectivity]
    return selected.sum(axis=1) * solution[catch.f]


def static_spr(solution):
    """Each year's spawning per recruit, as a share of the unfished value."""
    regime, stock = solution.regime, solution.model.population
    f_at_age = solution[stock.mortality] - regime.natural_mortality
    outputs = solution[solution.model.biology.spawning_output]
    years = (
        regime._replace(landings_selectivity=f, discards_selectivity=0 * f, spawning_output=output)
        for f, output in zip(f_at_age, outputs, strict=True)
    )
    spawning = [per_recruit(year, 1.0).spawning for year in years]
    return np.array(spawning) / solution[stock.unfished_spawning_per_recruit]


def sustained(solution, f):
    """Recruits at equilibrium under this F, and what all of them give."""
    one = per_recruit(solution.regime, f)
    return one._make((one.recruits, *(one.recruits * amount for amount in one[1:])))


class Figure(NamedTuple):
    """A published number or series, ours, and how far apart they may be at any point."""

    name: str
    published: object
    reproduced: object
    share: float = 0.0
    distance: float = 0.0

    def pairs(self):
        published, reproduced = np.broadcast_arrays(self.published, self.reproduced)
        is_legible = np.isfinite(published)
        return published[is_legible], reproduced[is_legible]

    def agrees(self):
        published, reproduced = self.pairs()
        allowed = np.maximum(self.share * abs(published), self.distance)
        return published.size > 0 and bool((abs(reproduced - published) <= allowed).all())

    def __str__(self):
        published, reproduced = self.pairs()
        if published.size == 1:
            return f"| {self.name} | {published[0]:,.6g} | {reproduced[0]:,.6g} |"
        gaps = abs(reproduced - published)
        worst = f"{(gaps / published).max():.3%}" if self.share else f"{gaps.max():.2g}"
        return f"| {self.name} | {published.size} values | Within {worst} |"
