"""A simulated stock's inputs and fit, set beside its truth."""

import csv
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from otolith.assess.inference import fit_model, fit_tables
from otolith.assess.inference.summaries import summarise_fit, summary_tables
from otolith.assess.inference.uncertainty import standard_errors
from otolith.assess.model import build_model
from otolith.stock_file import read_stock_file
from otolith.warehouse.inputs.checks import examine
from otolith.warehouse.inputs.workspace import workspace
from otolith.warehouse.intake.deliveries import find_deliveries


def examined(folder, lake=None, **options):
    """The stock, its inputs and the tables that describe its data."""
    stock_file = read_stock_file(folder)
    with workspace(stock_file.stock, find_deliveries(stock_file), lake) as work:
        return stock_file.stock, work.inputs(), examine(work, **options)


@dataclass
class Comparison:
    folder: Path

    def __post_init__(self):
        self.stock, self.inputs, self.data_tables = examined(self.folder)

    def truth(self, name):
        text = (self.folder / "truth" / f"{name}.csv").read_text(encoding="utf-8")
        return list(csv.DictReader(text.splitlines()[1:]))

    def series(self):
        """By fleet and kind: each year's amount, its true amount and its CV."""
        true = {
            (row["fleet"], kind, int(row["year"])): float(row["value"])
            for kind in ("landings", "discards", "indices")
            for row in self.truth(kind)
        }
        indices = self.inputs.indices.to_pylist()
        mean = np.mean([row["value"] for row in indices])
        scaled = [row | {"kind": "indices", "value": row["value"] / mean} for row in indices]
        series = {}
        for row in [*self.inputs.removals.to_pylist(), *scaled]:
            key = row["fleet"], row["kind"]
            series.setdefault(key, []).append((row["value"], true[*key, row["year"]], row["cv"]))
        return {key: np.array(rows).T for key, rows in series.items()}

    def composition_errors(self):
        """By fleet and measure: each year's mean age or length over the true mean, less 1."""
        true, found = {}, {}
        for measure in ("age", "length"):
            for row in self.truth(f"{measure}_compositions"):
                key = row["fleet"], measure, int(row["year"])
                true[key] = true.get(key, 0) + float(row["bin"]) * float(row["proportion"])
        for row in self.inputs.compositions.to_pylist():
            key = row["fleet"], row["measure"], row["year"]
            found[key] = found.get(key, 0) + row["bin"] * row["proportion"]
        errors = {}
        for key, mean in found.items():
            errors.setdefault(key[:2], []).append(mean / true[key] - 1)
        return {key: np.array(each) for key, each in errors.items()}

    @cached_property
    def fit(self):
        return fit_model(build_model(self.stock, self.inputs))

    def spawners(self):
        """Each year's estimate, its true value and the standard error of its log."""
        true = np.array([float(row["ssb_t"]) for row in self.truth("population")])
        found = fit_tables(self.fit)["timeseries"]["ssb"].to_numpy()[: true.size]
        return found, true, standard_errors(self.fit, lambda at: np.log(at.ssb))[: true.size]

    def benchmark_errors(self):
        """Each estimate over its true value, less 1."""
        tables = summary_tables(self.fit.model, "base", [summarise_fit(self.fit, 0)])
        (found,), (best,) = tables["reference_points"].to_pylist(), self.truth("reference_points")
        recent = self.truth("population")[-3:]
        fmsy, msy, ssb_msy = (float(best[name]) for name in ("fmsy", "msy_klb", "ssb_msy_t"))
        true = {
            "fmsy": fmsy,
            "msy": msy,
            "ssb_msy": ssb_msy,
            "f_over_reference": np.prod([float(row["f_full"]) for row in recent]) ** (1 / 3) / fmsy,
            "ssb_over_reference": float(recent[-1]["ssb_t"]) / ssb_msy,
        }
        return {name: found[name] / value - 1 for name, value in true.items()}
