"""Standardised and merged indices, as a stock file asks for them."""

from collections.abc import Mapping
from dataclasses import asdict

import numpy as np
import pyarrow as pa

from otolith.assess import indices
from otolith.assess.indices.delta_glm import StandardisedIndex
from otolith.assess.indices.series import RelativeIndex, named_indices
from otolith.assess.statistics.estimates import announce
from otolith.assess.statistics.findings import Findings
from otolith.schemas.errors import InputError, suggest
from otolith.schemas.inputs import INDICES, Inputs
from otolith.schemas.results import estimation as tables
from otolith.schemas.stock import Stock
from otolith.schemas.stock.standardisation import DeltaGlm, Merging


def make_indices(
    stock: Stock, inputs: Inputs, records: Mapping[str, pa.Table], findings: Findings
) -> pa.Table:
    """The indices that the `stock` standardises from trip `records`, and then those that it merges.

    A merge may take any that were made, or are among the `inputs`. The fits go to the `findings`.
    """
    asked, made = stock.standardisation, [INDICES.from_rows([])]
    if not asked.steps:
        return made[0]
    given = [inputs.indices, records["other_indices"]]
    for name, step in asked.from_trips.items():
        with findings.step(f"standardisation.from_trips.{name}"):
            _check_name(name, stock, given)
            made.append(_from_trips(name, step, records[step.source], findings))
    if "trips" in records:
        with findings.step("standardisation.from_trips"):
            _warn_of_unused_trips(records["trips"], stock)
    for name, merging in asked.merged.items():
        with findings.step(f"standardisation.merged.{name}"):
            _check_name(name, stock, given)
            _warn_of_counting_twice(name, merging, stock)
            made.append(
                _merged(name, merging, named_indices(given + made, merging.indices), findings)
            )
    return pa.concat_tables(made)


def _check_name(name: str, stock: Stock, given: list[pa.Table]) -> None:
    if any(name in table["fleet"].to_pylist() for table in given):
        raise InputError(f"The data files have an index '{name}' too. Keep one, or rename one.")
    users = {*stock.fleets, *stock.surveys, *(stock.production.indices if stock.production else ())}
    users.update(part for one in stock.standardisation.merged.values() for part in one.indices)
    if name not in users and (stock.fleets or (stock.production and stock.production.indices)):
        raise InputError(
            "Nothing uses this index. Name it for a fleet or survey, merge it, or list it under "
            f"production.indices. {suggest(name, users)}"
        )


def _warn_of_unused_trips(trips: pa.Table, stock: Stock) -> None:
    steps = stock.standardisation.from_trips
    used = [name for name, step in steps.items() if step.source == "trips"]
    announce(
        f"{found['counts']:,} of the rows of data.trips are for '{found['values']}', which no step "
        f"standardises, so they are left out. {suggest(found['values'], used)}"
        for found in trips["fleet"].value_counts().to_pylist()
        if found["values"] not in used
    )


def _warn_of_counting_twice(name: str, merging: Merging, stock: Stock) -> None:
    fitted = {*stock.fleets, *stock.surveys}
    announce(
        f"The model fits '{part}' both alone and within this index, so its data count twice. "
        "Give it a name that no fleet or survey has, in data.other_indices if it is from a file."
        for part in merging.indices
        if {name, part} <= fitted
    )


def _from_trips(name: str, step: DeltaGlm, records: pa.Table, findings: Findings) -> pa.Table:
    from otolith.assess.preparation.trips import catches_of, species_key, trips_of, vessels_by_year

    catches = catches_of(name, step, records)
    trips = trips_of(catches, step)
    if rule := step.trip_selection:
        target, leave_out = species_key(step.species), map(species_key, rule.leave_out)
        selection = indices.select_trips(
            catches, target, min_share=rule.min_share, leave_out=leave_out
        )
        kept = selection.keep(trips)
        method = f"Stephens-MacCall, which kept {kept.num_rows:,} trips"
        findings.add_fit(method, selection.estimates, "selection", records=trips.num_rows)
        findings.add_diagnostics(name, selection_threshold=selection.threshold)
        trips = kept
    index = indices.standardise_index(
        trips,
        step.terms,
        distribution=step.distribution,
        presence_terms=step.presence_terms,
        select_by=None if step.select_by == "keep_all" else step.select_by,
        min_deviance_share=step.min_deviance_share,
        min_positives=step.min_positives,
    )
    _store_parts(name, index, findings)
    nominal = index.nominal_cpue / index.nominal_cpue.mean()
    counts = {"trips": index.trips, "positive_trips": index.positive_trips}
    vessels = vessels_by_year(catches, trips.take(index.rows_used))
    counts["vessels"] = np.array([vessels.get(year) for year in index.years], dtype=object)
    return _store(name, index, findings, nominal=nominal, **counts)


def _store_parts(name: str, index: StandardisedIndex, findings: Findings) -> None:
    for part in filter(None, (index.presence, index.positive)):
        method = " + ".join(dict.fromkeys(("year", *part.terms)))
        findings.add_fit(
            method, part.estimates, part.distribution, records=part.trips, aic=part.aic
        )
    findings.add(tables.INDEX_TERMS, map(asdict, index.term_trials), fleet=name)
    for summary in index.residuals:
        whose = {"fleet": name, "distribution": summary.distribution}
        findings.add(tables.INDEX_QUANTILES, summary.quantiles.to_pylist(), **whose)
        findings.add(tables.INDEX_RESIDUALS, summary.by_level.to_pylist(), **whose)
        findings.add_diagnostics(
            f"{name} {summary.distribution}",
            residual_ks_distance=summary.ks_distance,
            residual_skewness=summary.skewness,
            residual_excess_kurtosis=summary.excess_kurtosis,
        )


def _merged(name: str, step: Merging, parts: pa.Table, findings: Findings) -> pa.Table:
    index = indices.merge_indices(parts, draws=step.draws, seed=step.seed)
    findings.add_fit(f"Conn's merging of {', '.join(step.indices)}", index.process_sd, "process_sd")
    findings.add_diagnostics(name, merging_r_hat=index.r_hat)
    return _store(name, index, findings)


def _store(name: str, index: RelativeIndex, findings: Findings, **columns: np.ndarray) -> pa.Table:
    table = index.to_table(name)
    rows = (
        row | {column: values[place] for column, values in columns.items()}
        for place, row in enumerate(table.to_pylist())
    )
    findings.add(tables.STANDARDISED_INDICES, rows)
    findings.add_covariance([str(year) for year in index.years], index.log_covariance)
    return table
