"""How far Otolith's results lie from BAM's. Tests judge these gaps; the benchmark prints them."""

import re
from dataclasses import dataclass

import numpy as np

from otolith.assess.inference import fit_tables
from otolith.exchange.bam.importing.controls import par_names
from tests.bam.stocks import reference_data, reference_json

# An objective must be this far below BAM's to count as a better optimum. BAM's approximate normal
# distribution function, and its objectives printed to seven digits, account for less.
REAL_GAIN = 0.01

_TERM_KINDS = {
    "L": "landings",
    "D": "discards",
    "U": "index",
    "agec": "age_composition",
    "lenc": "length_composition",
}
_AT_F = {"fmsy": ("msy", "ssb_msy"), "f_spr": ("yield_spr", "ssb_spr")}
# The results of vermilion snapper come from a rerun that gives its trap survey another code.
_RENAMED = {"vermilion-snapper": {"sTV": "sCT"}}


@dataclass(frozen=True)
class BamResults:
    """What BAM reports of one fit, under Otolith's names."""

    objective: float
    terms: dict[str, float]
    series: dict[str, list[float]]
    points: dict[str, float]


def base_results(name):
    expected = reference_json(name, "expected.json")
    # Black sea bass has no results file, so the reference data hold recomputed values.
    results = expected | expected.get("recomputed", {})
    years = len(results.get("F.full", [])) or None
    series = results["t.series"] | ({"F.full": results["F.full"]} if years else {})
    parms = results["parms"] | results.get("spr.brps", {})
    return bam_results(name, expected["fit"]["objective"], results["like"], series, parms)


def peel_results(name):
    """By the number of years left out."""
    retrospective = reference_json(name, "retrospective.json")
    return {
        retrospective["base_terminal_year"] - peel["terminal_year"]: bam_results(
            name, peel["objective"], peel["like"], peel | {"F.full": peel["F"]}, peel["benchmarks"]
        )
        for peel in retrospective["peels"]
    }


def bam_results(name, objective, like, series, parms):
    names = {"ssb": "SSB", "f_full": "F.full", "recruits": "recruits"}
    points = {
        "fmsy": "Fmsy",
        "msy": "msy.klb",
        "ssb_msy": "SSBmsy",
        "f_spr": "F30",
        "yield_spr": "L.F30.klb",
        "ssb_spr": "SSB.F30",
    }
    return BamResults(
        objective,
        _data_terms(like, _RENAMED.get(name, {})),
        {ours: series[theirs] for ours, theirs in names.items()},
        {ours: parms[theirs] for ours, theirs in points.items() if theirs in parms},
    )


def _data_terms(like, renamed):
    terms = {}
    for key, value in like.items():
        if found := re.fullmatch(r"lk\.(L|D|U|agec|lenc)\.(\w{3})(\.D)?", key):
            kind, code, discards = found.groups()
            suffix = ("_D" if kind == "U" else ".discards") if discards else ""
            # BAM reports an index's term before its multiplier.
            multiplier = like.get(f"w.U.{code}.mult", 1) if kind == "U" else 1
            terms[f"{_TERM_KINDS[kind]}.{renamed.get(code, code)}{suffix}"] = value * multiplier
    return terms


def term_gaps(solution, bam):
    """Absolute gaps in the data terms. One that only one program has counts in full."""
    kinds = tuple(f"{kind}." for kind in _TERM_KINDS.values())
    ours = {term: value for term, value in solution.terms.items() if term.startswith(kinds)}
    return {term: abs(ours.get(term, 0) - bam.terms.get(term, 0)) for term in ours | bam.terms}


def series_gaps(fit, bam):
    """The largest relative gap in any year, for each series."""
    years = len(fit.model.years)
    return {
        name: float(np.max(np.abs(getattr(fit, name) / np.array(values[:years], float) - 1)))
        for name, values in bam.series.items()
    }


def point_gaps(fit, bam):
    """Relative gaps in yield and SSB at MSY, and at the proxy where status is judged by that."""
    names = [name for f in _compared_f(fit, bam) for name in _AT_F[f] if name in bam.points]
    return {name: abs(getattr(fit.status, name) / bam.points[name] - 1) for name in names}


def f_gaps_in_steps(fit, bam):
    """Gaps in Fmsy and its proxy, in steps of the grid that BAM searches."""
    step = fit.model.stock.reference_points.f_step
    return {
        name: round(abs(getattr(fit.status, name) - bam.points[name]) / step, 6)
        for name in _compared_f(fit, bam)
    }


def _compared_f(fit, bam):
    """Where no such F lies within its grid, BAM gives the end. Otolith gives none, or a higher."""
    names = ("fmsy", "f_spr") if fit.model.stock.reference_points.basis == "spr" else ("fmsy",)
    grid_end = reference_data(fit.model.stock.name)["max_F_spr_msy"]
    return [
        name
        for name in names
        if not (bam.points[name] == grid_end and not getattr(fit.status, name) <= grid_end)
    ]


def worst(gaps):
    """The largest gap, or NaN if any is."""
    return float(np.max([0.0, *gaps.values()]))


def bam_standard_errors(path):
    """Those of the parameters in a bam.std that are single numbers."""
    rows = [line.split() for line in path.read_text().splitlines()[1:] if line.strip()]
    names = [row[1] for row in rows]
    return {row[1]: float(row[3]) for row in rows if names.count(row[1]) == 1}


def standard_error_gaps(fit, sources, std_file):
    """Relative gaps for every single number that Otolith estimates, and each mean log F.

    Two kinds of error depend only on where the search stopped, so only their kind is compared:
    one far wider than the parameter's bounds, where the objective is flat, and one next to
    nothing, for an estimate on a bound.
    """
    theirs, tables = bam_standard_errors(std_file), fit_tables(fit)
    ours = {}
    for row in tables["parameters"].to_pylist():
        if row["year_or_age"] is None:
            (found,) = theirs.keys() & par_names(sources[row["path"]])
            span = row["upper"] - row["lower"]
            limits = (1e-4 * span if row["on_bound"] else 0, 10 * span)
            ours[found], theirs[found] = np.clip(
                [row["standard_error"] or 0, theirs[found]], *limits
            )
    for row in tables["standard_errors"].to_pylist():
        if found := re.fullmatch(r"fleets\.(\w+)\.(\w+)\.log_f\.mean", row["quantity"]):
            ours[f"log_avg_F_{found[2][0].upper()}_{found[1]}"] = row["standard_error"]
    return {key: abs(error / theirs[key] - 1) for key, error in ours.items()}


def peel_gains(base, peels, bam, bam_peels):
    """How far each peel's objective lies below BAM's.

    BAM's objective also holds priors on parameters that affect nothing. Those are the same in
    every peel, so the gap between the two base fits is taken off.
    """
    constant = bam.objective - base.objective
    return {k: bam_peels[k].objective - constant - peel.objective for k, peel in peels.items()}
