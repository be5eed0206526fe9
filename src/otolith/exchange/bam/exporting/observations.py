"""The fits to data under BAM's names: like, sdnr, comp.mats and their columns of t.series."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from otolith.exchange.bam.exporting.base_fit import (
    BaseFit,
    Floats,
    Row,
    bam_name,
    column,
    grouped,
)
from otolith.exchange.bam.files.rdat import Matrix, NamedVector
from otolith.schemas.units import (
    FISH_PER_COUNT_UNIT,
    KG_PER_MASS_UNIT,
    is_count,
    is_gutted,
    kg_per_unit,
)

# BAM's mark for a year without a sample, which scripts pick out with a test such as n > 0.
_NOT_SAMPLED = -99999.0
_SERIES_LETTERS = {"landings": "L", "discards": "D", "index": "U"}
_TERM_STEMS = _SERIES_LETTERS | {"age_composition": "agec", "length_composition": "lenc"}
# For each of these terms: BAM's names for it and for its weight, and its section of the stock file.
_WEIGHTED = {
    "recruitment": ("SRfit", "w.R", "recruitment.deviations"),
    "penalty.initial_ages": ("Nage.init", "w.Nage.init", "initial.age_deviations"),
    "penalty.high_f": ("fullF", "w.F.early.phases", "fishing.high_f"),
    "penalty.target_f": ("Ftune", "w.Ftune.early.phases", "fishing.target_f"),
}


@dataclass(frozen=True)
class _Composition:
    """One fleet's proportions at age or length. `letter` is a or l."""

    letter: str
    catch: str
    path: str
    years: list[Row]
    bins: list[float]
    observed: Floats
    predicted: Floats


def _compositions(fit: BaseFit) -> Iterator[_Composition]:
    rows = fit.rows("composition_fits", "year", "bin")
    groups = grouped(rows, "measure", "fleet", "kind")
    for measure, fleet, kind in sorted(groups, key=lambda key: (key[0], fit.fleets.index(key[1]))):
        cells = groups[measure, fleet, kind]
        bins = sorted({cell["bin"] for cell in cells})
        observed, predicted = (
            column(cells, name).reshape(-1, len(bins)) for name in ("observed", "predicted")
        )
        path = f"{fit.catch_path(fleet, kind)}.{measure}_composition"
        years = cells[:: len(bins)]
        yield _Composition(
            measure[0], bam_name(fleet, kind), path, years, bins, observed, predicted
        )


def _series(fit: BaseFit) -> Iterator[tuple[str, str, list[Row]]]:
    """Each series: its name in BAM, its path in the stock file, and its rows."""
    groups = grouped(fit.rows("series_fits", "year"), "kind", "fleet")
    for kind, letter in _SERIES_LETTERS.items():
        for fleet in fit.fleets:
            if rows := groups.get((kind, fleet)):
                yield f"{letter}.{bam_name(fleet)}", f"{fit.catch_path(fleet)}.{kind}", rows


def composition_matrices(fit: BaseFit) -> dict[str, Matrix]:
    matrices = {}
    for one in _compositions(fit):
        years = [row["year"] for row in one.years]
        matrices[f"{one.letter}comp.{one.catch}.ob"] = Matrix(one.observed, years, one.bins)
        matrices[f"{one.letter}comp.{one.catch}.pr"] = Matrix(one.predicted, years, one.bins)
    return matrices


def observed_by_year(fit: BaseFit) -> dict[str, Floats]:
    """The columns of t.series that hold data and their predictions."""
    columns: dict[str, Floats] = {}
    for name, path, rows in _series(fit):
        cv = np.sqrt(np.expm1(column(rows, "log_sd") ** 2))
        if fit.stock["likelihoods"]["log_sd"] == "cv":
            cv = column(rows, "log_sd")
        scale = _to_bam_unit(rows[0]["unit"])
        values = {
            f"{name}.ob": column(rows, "observed") * scale,
            f"{name}.pr": column(rows, "predicted") * scale,
            f"cv.{name}": cv,
        }
        if name.startswith("U."):
            values[f"cv.unwgted.{name}"] = cv * fit.setting(path)["cv_divisor"]
            values[f"q{name[1:]}"] = column(rows, "catchability")
        years = [row["year"] for row in rows]
        columns |= {k: fit.spread(dict(zip(years, v, strict=True))) for k, v in values.items()}
        if not name.startswith("U."):
            predicted = columns[f"{name}.pr"]
            columns[f"{name}.pr"] = np.where(np.isnan(predicted), _taken(fit, rows[0]), predicted)
    return columns | _sample_sizes(fit)


def _taken(fit: BaseFit, row: Row) -> Floats:
    """The catch of a row's series in every year, with or without data, in that series' unit."""
    (catch,) = (one for one in fit.removals(row["kind"]) if one.fleet == row["fleet"])
    if is_count(row["unit"]):
        return np.asarray(catch.fish.sum(axis=1) / 1000)
    ratio = fit.stock["whole_per_gutted"] or 1.0
    return np.asarray(catch.klb.sum(axis=1) * ratio ** (fit.is_gutted - is_gutted(row["unit"])))


def _sample_sizes(fit: BaseFit) -> dict[str, Floats]:
    columns = {}
    sizes = {"n": "sample_size", "nfish": "fish", "neff": "effective_sample_size"}
    for one in _compositions(fit):
        smallest = fit.setting(one.path)["min_sample_size"]
        sampled = [row for row in one.years if (row["sample_size"] or 0) >= smallest]
        for suffix, size in sizes.items():
            by_year = {row["year"]: row[size] for row in sampled}
            columns[f"{one.letter}comp.{one.catch}.{suffix}"] = fit.spread(by_year, _NOT_SAMPLED)
    return columns


def _to_bam_unit(unit: str) -> float:
    """The factor to thousands of fish or of pounds."""
    if unit == "relative":
        return 1.0
    if is_count(unit):
        return FISH_PER_COUNT_UNIT[unit] / 1000
    return kg_per_unit(unit) / KG_PER_MASS_UNIT["klb"]


def residual_spreads(fit: BaseFit) -> NamedVector:
    """Standard deviations of normalised residuals; for a composition, those of its mean."""
    residuals = {}
    for name, _, rows in _series(fit):
        if name.startswith("U."):
            log_ratio = np.log(column(rows, "observed") / column(rows, "predicted"))
            residuals[name] = log_ratio / column(rows, "log_sd")
    for one in _compositions(fit):
        bins = np.array(one.bins)
        size = column(one.years, "sample_size") * fit.setting(one.path)["sample_size_multiplier"]
        mean = one.predicted @ bins
        variance = (one.predicted @ bins**2 - mean**2) / size
        residuals[f"{one.letter}c.{one.catch}"] = (one.observed @ bins - mean) / np.sqrt(variance)
    return NamedVector(
        {f"sdnr.{k}": float(v.std(ddof=1)) if v.size > 1 else np.nan for k, v in residuals.items()}
    )


def weights(fit: BaseFit) -> dict[str, float]:
    values = {"w.R.init": 0.0, "w.R.end": 0.0}
    for _, name, path in _WEIGHTED.values():
        values[name] = (fit.setting(path) or {}).get("weight", 0.0)
    for penalty in fit.setting("recruitment.deviations.penalties"):
        values["w.R.end" if penalty["first_year"] else "w.R.init"] = penalty["weight"]
    for name, path, _ in _series(fit):
        # BAM has one weight for all landings, and one for all discards.
        values[f"w.{name if name.startswith('U.') else name[0]}"] = fit.setting(path)["cv_divisor"]
    for one in _compositions(fit):
        given = fit.setting(one.path)
        values[f"w.{one.letter}c.{one.catch}"] = given["weight"] * given["sample_size_multiplier"]
    return values


def likelihood(fit: BaseFit) -> NamedVector:
    """As in BAM, indices and penalties are given before their multipliers."""
    (outcome,) = fit.rows("fits")
    like = dict.fromkeys(
        ("Nage.init", "SRfit", "SRearly", "SRend", "fullF", "Ftune", "priors"), 0.0
    )
    data: dict[str, float] = {}
    for row in fit.rows("objective_terms"):
        name, weight = _term(fit, row["term"])
        terms = data if row["term"].partition(".")[0] in _TERM_STEMS else like
        if name:
            terms[name] = terms.get(name, 0.0) + row["value"] / (weight or 1.0)
    values = {"total": outcome["objective"], "unwgt.data": sum(data.values())} | data | like
    named = {f"lk.{name}": value for name, value in values.items()}
    return NamedVector(named | {"gradient.max": outcome["max_gradient"]} | weights(fit))


def _term(fit: BaseFit, term: str) -> tuple[str | None, float]:
    """BAM's name for a term of the objective, and the weight that BAM reports it without."""
    kind, _, subject = term.partition(".")
    fleet, _, discards = subject.partition(".")
    if kind in _TERM_STEMS:
        weight = fit.setting(f"{fit.catch_path(fleet)}.index.weight") if kind == "index" else 1.0
        return f"{_TERM_STEMS[kind]}.{bam_name(fleet, discards)}", weight
    if found := re.fullmatch(r"penalty\.recruitment\.(\d+)", term):
        penalty = fit.setting(f"recruitment.deviations.penalties.{found[1]}")
        return "SRend" if penalty["first_year"] else "SRearly", penalty["weight"]
    if term in _WEIGHTED:
        name, _, path = _WEIGHTED[term]
        # The first year's ages have no section if they take the recruits' prior.
        return name, (fit.setting(path) or {}).get("weight", 1.0)
    others = {"prior": "priors", "random_walk": f"U.{bam_name(fleet)}.RWq", "centring": None}
    return others.get(kind, term), 1.0
