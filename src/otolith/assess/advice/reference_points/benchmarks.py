"""The base fit's benchmarks and static SPR, as result tables."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from otolith.assess.advice.reference_points.named import named_f, replacement_f
from otolith.assess.advice.reference_points.ranges import curve_bootstrap, range_rows
from otolith.assess.advice.reference_points.simulation import (
    Simulation,
    Sustained,
    numbers_per_recruit,
)
from otolith.assess.advice.reference_points.spread import recruitment_sigma, spawners_and_recruits
from otolith.assess.compiled import one_blas_thread
from otolith.assess.dynamics.equilibrium import Regime, per_recruit
from otolith.assess.inference.fit import State
from otolith.assess.results import Results
from otolith.schemas.results.advice import BENCHMARK_AGES, BENCHMARK_RANGES, BENCHMARKS, STATIC_SPR

_FAR_BEYOND = 5.0

_Row = dict[str, Any]


class _Benchmark(NamedTuple):
    name: str
    f: float
    # What to say if there is no such F.
    if_missing: str
    # Whether its recruits are those of the SPR proxy, which need not follow the curve.
    is_proxy: bool = False


def benchmark_tables(state: State, seed: int) -> Results:
    """`benchmarks`, `benchmark_ages`, `benchmark_ranges` and `static_spr`."""
    regime = state.regime
    rows = [_row(state, one, _at_equilibrium(state, regime, one)) for one in _benchmarks(state)]
    simulated, simulated_ranges = _simulated(state, seed)
    return {
        "benchmarks": BENCHMARKS.from_rows(rows + simulated),
        "benchmark_ages": _ages(state, [row for row in rows if "f_full" in row]),
        "benchmark_ranges": BENCHMARK_RANGES.from_rows(
            simulated_ranges + _curve_ranges(state, seed)
        ),
        "static_spr": _static_spr(state),
    }


def _benchmarks(state: State) -> Iterator[_Benchmark]:
    regime, status, rules = state.regime, state.status, state.model.stock.reference_points
    limit = f"reference_points.max_f ({rules.max_f:g} per year)"
    uses_proxy, no_reference = status.basis != "msy", "There is no reference F."

    yield _Benchmark("no_fishing", 0.0, "")
    yield _Benchmark("current", status.f_current, "", uses_proxy)
    no_peak = f"Yield has no peak below {limit}, so status is judged against {status.basis}."
    yield _Benchmark("msy", status.fmsy, no_peak)
    for percent in rules.percents_of_reference:
        f = status.f_reference * percent / 100
        yield _Benchmark(f"{percent:g}_percent_of_{status.basis}", f, no_reference, uses_proxy)
    for percent in sorted({rules.spr_percent, *rules.other_spr_percents}):
        name, too_high = f"spr_{percent:g}", f"Even {limit} leaves more than {percent:g}% SPR."
        yield _Benchmark(name, named_f(regime, name, rules), too_high, is_proxy=True)
    still_rising = f"Yield per recruit is still rising at {limit}."
    for name in ("max", "f0_1"):
        yield _Benchmark(name, named_f(regime, name, rules), still_rising)

    f = replacement_f(regime, *spawners_and_recruits(state), rules.max_f)
    yield _Benchmark(
        "replacement", f, f"No F from zero to {limit} balances the median recruits per spawner."
    )


def _at_equilibrium(state: State, regime: Regime, benchmark: _Benchmark) -> Sustained:
    recruits, *from_one = per_recruit(regime, benchmark.f)
    if benchmark.is_proxy and state.model.stock.reference_points.spr_recruits == "mean_estimated":
        recruits = state.model.current.recent(state.cells).mean_recruits
    return Sustained(recruits, *(recruits * amount for amount in from_one))


def _ages(state: State, rows: list[_Row]) -> pa.Table:
    regime = state.regime
    return BENCHMARK_AGES.from_columns(
        benchmark=[[row["benchmark"]] for row in rows],
        age=state.model.ages,
        fish=[row["recruits"] * numbers_per_recruit(regime, row["f_full"]) for row in rows],
    )


def _simulated(state: State, seed: int) -> tuple[list[_Row], list[_Row]]:
    """Rows of `benchmarks`, and of `benchmark_ranges`."""
    model, regime, rules = state.model, state.regime, state.model.stock.reference_points
    if not rules.simulated_msy.populations:
        return [], []
    sigma = recruitment_sigma(state, regime)
    simulation = Simulation(regime, model.population.lag_years, sigma, rules.simulated_msy, seed)
    with one_blas_thread():
        f = simulation.f_at_msy(rules.max_f)
        benchmarks = [_Benchmark("simulated_msy", f, "Simulated yield has no peak.")]
        if math.isnan(f):
            return [_row(state, benchmarks[0], None)], []
        benchmarks += [
            _Benchmark(f"{percent:g}_percent_of_simulated_msy", f * percent / 100, "")
            for percent in rules.percents_of_reference
        ]
        rows = [_row(state, one, simulation.sustained(one.f)) for one in benchmarks]
        each = dict(zip(Sustained._fields, simulation.by_population(f), strict=True))
    values = {
        name: np.append(rows[0][column], each[column])
        for name, column in (("msy", "landings"), ("ssb_msy", "ssb"))
    }
    return rows, range_rows("simulated_msy", values, model.units)


def _curve_ranges(state: State, seed: int) -> list[_Row]:
    model, stock = state.model, state.model.stock
    if not stock.reference_points.external_curve:
        return []
    values = curve_bootstrap(
        state.regime,
        *spawners_and_recruits(state),
        model.current.recent(state.cells),
        stock.reference_points,
        corrects=stock.recruitment.bias_correction is True,
        seed=seed,
    )
    return range_rows("external_curve", values, model.units)


def _row(state: State, benchmark: _Benchmark, sustained: Sustained | None) -> _Row:
    units = state.model.units
    row: _Row = {f"{name}_unit": unit for name, unit in units._asdict().items()}
    row["benchmark"] = benchmark.name
    if sustained is None or math.isnan(benchmark.f):
        return row | {"note": benchmark.if_missing}
    regime, recent = state.regime, state.model.current.recent(state.cells)
    from_one = per_recruit(regime, benchmark.f)
    return {
        **row,
        **sustained._asdict(),
        "f_full": benchmark.f,
        "spr": from_one.spawning / regime.unfished_spawning_per_recruit,
        "yield_per_recruit": from_one.landings,
        "f_current_over_f": recent.f / benchmark.f if benchmark.f else None,
        "ssb_current_over_ssb": recent.ssb / sustained.ssb if sustained.ssb else None,
        "note": _doubt(state, benchmark, sustained),
    }


def _doubt(state: State, benchmark: _Benchmark, sustained: Sustained) -> str | None:
    if not sustained.ssb:
        return "The stock cannot sustain this F."
    if benchmark.name == "msy" and (times := sustained.ssb / state.ssb.max()) > _FAR_BEYOND:
        return (
            f"Spawning output at MSY is {times:,.0f} times the highest estimated, so it rests on "
            "the shape of the stock-recruit curve and not on data."
        )
    return None


def _static_spr(state: State) -> pa.Table:
    model, cells, stock = state.model, state.cells, state.model.population
    mortality = cells[stock.mortality]
    survivors = np.exp(mortality - mortality.cumsum(axis=1))
    survivors[:, -1] /= -np.expm1(-mortality[:, -1])
    spawners = survivors * np.exp(-state["spawning.time"] * mortality)
    spawning = (spawners * cells[stock.spawning_at_age["spawning_output"]]).sum(axis=1)

    landed_f = np.zeros_like(mortality)
    for catch in model.catches:
        if catch.kind == "landings" and catch.f is not None:
            landed_f += cells[catch.f][:, None] * cells[catch.selectivity]
    landed, counted = landed_f * cells[stock.mean_numbers], model.ages >= 1
    return STATIC_SPR.from_columns(
        year=model.years,
        spr=spawning / cells[stock.unfished_spawning_per_recruit],
        exploitation=landed[:, counted].sum(axis=1)
        / state.numbers_at_age[:-1, counted].sum(axis=1),
    )
