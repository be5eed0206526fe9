"""An Otolith ensemble replicate as a bam.dat, so that both programs fit the same data."""

from collections import defaultdict

import numpy as np

from otolith.assess.inference import fit_model
from otolith.assess.inference.ensemble.refitting import Ensemble
from otolith.assess.model import build_model
from otolith.exchange.bam.importing.wiring import read_wiring
from otolith.schemas.stock.paths import with_changes

_MEASURES = {"age": "agec", "length": "lenc"}


def sedar_ensemble(loaded, **options):
    """Only SEDAR's replicates are data sets that BAM can be given."""
    model = build_model(with_changes(loaded.stock, {"ensemble.method": "sedar"}), loaded.inputs)
    return Ensemble(fit_model(model), seed=1, **options)


def replicate_data(data, wiring, sources, inputs, drawn):
    """The `BamData` with a replicate's resampled `Inputs` and its drawn settings, by path.

    `wiring` is the name that the stock was imported with, and `sources` is `Imported.sources`.
    """
    changes = {
        **_removals(data, read_wiring(wiring).template.releases, inputs.removals),
        **_indices(inputs.indices),
        **_compositions(inputs.compositions),
    }
    for path, value in drawn.items():
        changes |= _drawn(data, sources, path, value)
    return data.with_values(changes)


def with_natural_mortality(data, rate):
    """The changes that scale natural mortality at all ages to this overall rate."""
    base, *rest = data["set_M_constant"]
    return {"set_M": np.multiply(data["set_M"], rate / base), "set_M_constant": [rate, *rest]}


def _by_year(table, *keys):
    series = defaultdict(dict)
    for row in table.sort_by("year").to_pylist():
        series[tuple(row[key] for key in keys)][row["year"]] = row["value"]
    return series.items()


def _removals(data, releases, table):
    changes = {}
    for (fleet, kind, gear), values in _by_year(table, "fleet", "kind", "gear"):
        if gear:
            changes |= _shared_out(data, releases[fleet][gear], values)
        else:
            stem = "obs_L" if kind == "landings" else "obs_released"
            changes[f"{stem}_{fleet}"] = list(values.values())
    return changes


def _shared_out(data, names, totals):
    """Items that were added up on import, each scaled as their sum was."""
    parts = {name: dict(zip(data.by_name[name].indices, data[name], strict=True)) for name in names}
    before = {year: sum(part.get(year, 0) for part in parts.values()) for year in totals}
    return {
        name: [value and value * totals[year] / before[year] for year, value in part.items()]
        for name, part in parts.items()
    }


def _indices(table):
    return {f"obs_cpue_{key[0]}": list(values.values()) for key, values in _by_year(table, "fleet")}


def _compositions(table):
    matrices = defaultdict(lambda: defaultdict(list))
    for row in table.sort_by([("year", "ascending"), ("bin", "ascending")]).to_pylist():
        suffix = row["fleet"] + ("_D" if row["kind"] == "discards" else "")
        matrices[f"obs_{_MEASURES[row['measure']]}_{suffix}"][row["year"]].append(row["proportion"])
    return {name: list(rows.values()) for name, rows in matrices.items()}


def _drawn(data, sources, path, value):
    if path == "natural_mortality":
        return with_natural_mortality(data, value)
    name = sources[path]
    if not data.by_name[name].declaration.is_control_row:
        return {name: value}
    _, lower, upper, phase, *prior = data[name]
    return {name: [value, lower, upper, -abs(phase), *prior]}
