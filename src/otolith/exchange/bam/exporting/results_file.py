"""Exports a run's base fit as a BAM results file."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pyarrow as pa

from otolith.exchange.bam.exporting import at_age, benchmarks, by_year, observations, parameters
from otolith.exchange.bam.exporting.base_fit import BaseFit
from otolith.exchange.bam.files.rdat import rdat_text
from otolith.exchange.bam.files.text import write_new
from otolith.schemas import results
from otolith.schemas.errors import InputError
from otolith.schemas.units import is_gutted
from otolith.warehouse.lake import Lake, LakeReader, querying

_TABLES = (
    results.FITS,
    results.TIMESERIES,
    results.REFERENCE_POINTS,
    results.PARAMETERS,
    results.SETTINGS,
    results.OBJECTIVE_TERMS,
    results.SERIES_FITS,
    results.COMPOSITION_FITS,
    results.POPULATION,
    results.CATCH_AT_AGE,
    results.RECRUITMENT,
    results.EQUILIBRIUM,
)


def export_bam(lake: Lake, run_id: str, out: Path) -> None:
    """Write the base fit of the run `run_id` in `lake` as a BAM results file.

    The stored result tables are rearranged under BAM's names and in its units, and nothing is
    fitted again. `out` must be a new file. R reads it with `dget`.
    """
    with querying(lake) as reader:
        tables = _base_tables(reader, run_id)
    write_new({out: results_text(tables)})


def _base_tables(reader: LakeReader, run_id: str) -> dict[str, pa.Table]:
    def rows(name: str, condition: str) -> pa.Table:
        if not reader.has_table("results", name):
            return pa.table({})
        return reader.query(f"FROM results.{name} WHERE run_id = ? {condition}", [run_id])

    tables = {"runs": rows("runs", "")}
    if not tables["runs"].num_rows:
        raise InputError(f"The lake has no run '{run_id}'. `otolith runs` lists them.")
    tables |= {table.name: rows(table.name, "AND analysis = 'base'") for table in _TABLES}
    if not tables["population"].num_rows:
        raise InputError(f"Run {run_id} has no fit of the catch-at-age model to export.")
    return tables


def results_text(tables: Mapping[str, pa.Table]) -> str:
    """The .rdat for one run's row of `runs` and the rows of its base fit in the other tables."""
    fit = BaseFit(tables)
    # A quantity that does not exist, such as a ratio to a stock that has collapsed, is NA in R.
    with np.errstate(divide="ignore", invalid="ignore"):
        content = {
            "info": _info(fit),
            "parms": benchmarks.parms(fit) | observations.weights(fit),
            "spr.brps": benchmarks.spr_points(fit),
            "parm.cons": parameters.constants(fit),
            **parameters.deviations(fit),
            "sdnr": observations.residual_spreads(fit),
            "like": observations.likelihood(fit),
            **at_age.matrices(fit),
            "size.age.fishery": at_age.catch_weights(fit),
            "sel.age": at_age.selectivities(fit),
            "comp.mats": observations.composition_matrices(fit),
            "t.series": by_year.time_series(fit),
            "LD.pr.tseries": by_year.predicted_removals(fit),
            "a.series": at_age.age_series(fit),
            **benchmarks.equilibrium_series(fit),
            "CLD.est.mats": at_age.catch_matrices(fit),
        }
    return rdat_text(content)


def _info(fit: BaseFit) -> dict[str, str]:
    basis = "gutted" if fit.is_gutted else "whole"
    curve = benchmarks.CURVE_NAMES[fit.stock["recruitment"]["curve"]]
    return {
        "date": f"{fit.run['finished_at']:%A, %d %b %Y at %H:%M:%S} UTC",
        "title": fit.stock["description"] or fit.stock["name"],
        "species": fit.stock["name"],
        "model": "Statistical Catch at Age",
        "rec.model": curve if curve == "Mean" else f"{curve}-steep",
        "base.run": fit.run["run_id"],
        "units.length": "mm",
        "units.weight": "lb (gutted)" if is_gutted(fit.points["biomass_unit"]) else "lb",
        "units.biomass": "metric tons",
        "units.ssb": fit.points["ssb_unit"].replace("_", " "),
        "units.ypr": f"lb {basis}",
        "units.landings": f"1000 lb {basis}",
        "units.discards": "1000 dead fish",
        "units.numbers": "number fish",
        "units.naa": "number fish",
        "units.rec": "number fish",
    }
