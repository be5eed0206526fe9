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
)
from otolith.assess.compiled import one_blas_thread
from otolith.assess.dynamics.equilibrium import Regime, per_recruit, total_mortality
from otolith.assess.dynamics.mortality import spawning_per_recruit, survivorship
from otolith.assess.dynamics.observing import selected
from otolith.assess.model.solution import Solution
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


def benchmark_tables(solution: Solution, seed: int) -> Results:
    """`benchmarks`, `benchmark_ages`, `benchmark_ranges` and `static_spr`, of one solution.

    `seed` is for MSY by simulation, and for the bootstrap of a curve fitted outside the model.
    """
    regime = solution.regime
    rows = [
        _row(solution, one, _at_equilibrium(solution, regime, one)) for one in _benchmarks(solution)
    ]
    simulated, simulated_ranges = _simulated(solution, seed)
    return {
        "benchmarks": BENCHMARKS.from_rows(rows + simulated),
        "benchmark_ages": _ages(solution, [row for row in rows if "f_full" in row]),
        "benchmark_ranges": BENCHMARK_RANGES.from_rows(
            simulated_ranges + _curve_ranges(solution, seed)
        ),
        "static_spr": _static_spr(solution),
    }


def _benchmarks(solution: Solution) -> Iterator[_Benchmark]:
    regime, status, rules = solution.regime, solution.status, solution.model.stock.reference_points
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

    f = replacement_f(regime, *solution.spawners_and_recruits, rules.max_f)
    yield _Benchmark(
        "replacement", f, f"No F from zero to {limit} balances the median recruits per spawner."
    )


def _at_equilibrium(solution: Solution, regime: Regime, benchmark: _Benchmark) -> Sustained:
    recruits, *from_one = per_recruit(regime, benchmark.f)
    if (
        benchmark.is_proxy
        and solution.model.stock.reference_points.spr_recruits == "mean_estimated"
    ):
        recruits = solution.recent.mean_recruits
    return Sustained(recruits, *(recruits * amount for amount in from_one))


def _ages(solution: Solution, rows: list[_Row]) -> pa.Table:
    regime = solution.regime
    return BENCHMARK_AGES.from_columns(
        benchmark=[[row["benchmark"]] for row in rows],
        age=solution.model.ages,
        fish=[
            row["recruits"] * survivorship(total_mortality(regime, row["f_full"])) for row in rows
        ],
    )


def _simulated(solution: Solution, seed: int) -> tuple[list[_Row], list[_Row]]:
    """Rows of `benchmarks`, and of `benchmark_ranges`."""
    model, regime, rules = solution.model, solution.regime, solution.model.stock.reference_points
    if not rules.simulated_msy.populations:
        return [], []
    sigma = solution.recruitment_sigma(regime)
    simulation = Simulation(regime, model.recruitment.lag_years, sigma, rules.simulated_msy, seed)
    with one_blas_thread():
        f = simulation.f_at_msy(rules.max_f)
        benchmarks = [_Benchmark("simulated_msy", f, "Simulated yield has no peak.")]
        if math.isnan(f):
            return [_row(solution, benchmarks[0], None)], []
        benchmarks += [
            _Benchmark(f"{percent:g}_percent_of_simulated_msy", f * percent / 100, "")
            for percent in rules.percents_of_reference
        ]
        rows = [_row(solution, one, simulation.sustained(one.f)) for one in benchmarks]
        each = dict(zip(Sustained._fields, simulation.by_population(f), strict=True))
    values = {
        name: np.append(rows[0][column], each[column])
        for name, column in (("msy", "landings"), ("ssb_msy", "ssb"))
    }
    return rows, range_rows("simulated_msy", values, model.units)


def _curve_ranges(solution: Solution, seed: int) -> list[_Row]:
    model, stock = solution.model, solution.model.stock
    if not stock.reference_points.external_curve:
        return []
    values = curve_bootstrap(
        solution.regime,
        *solution.spawners_and_recruits,
        solution.recent,
        stock.reference_points,
        corrects=stock.recruitment.bias_correction is True,
        seed=seed,
    )
    return range_rows("external_curve", values, model.units)


def _row(solution: Solution, benchmark: _Benchmark, sustained: Sustained | None) -> _Row:
    units = solution.model.units
    row: _Row = {f"{name}_unit": unit for name, unit in units._asdict().items()}
    row["benchmark"] = benchmark.name
    if sustained is None or math.isnan(benchmark.f):
        return row | {"note": benchmark.if_missing}
    regime, recent = solution.regime, solution.recent
    from_one = per_recruit(regime, benchmark.f)
    return {
        **row,
        **sustained._asdict(),
        "f_full": benchmark.f,
        "spr": from_one.spawning / regime.unfished_spawning_per_recruit,
        "yield_per_recruit": from_one.landings,
        "f_current_over_f": recent.f / benchmark.f if benchmark.f else None,
        "ssb_current_over_ssb": recent.ssb / sustained.ssb if sustained.ssb else None,
        "note": _doubt(solution, benchmark, sustained),
    }


def _doubt(solution: Solution, benchmark: _Benchmark, sustained: Sustained) -> str | None:
    if not sustained.ssb:
        return "The stock cannot sustain this F."
    if benchmark.name == "msy" and (times := sustained.ssb / solution.ssb.max()) > _FAR_BEYOND:
        return (
            f"Spawning output at MSY is {times:,.0f} times the highest estimated, so it rests on "
            "the shape of the stock-recruit curve and not on data."
        )
    return None


def _static_spr(solution: Solution) -> pa.Table:
    """The spawning potential ratio if each year's mortality lasted, and the share landed."""
    model, stock, time = solution.model, solution.model.population, solution["spawning.time"]
    by_year = zip(solution[stock.mortality], solution[model.biology.spawning_output], strict=True)
    spawning = [spawning_per_recruit(mortality, output, time) for mortality, output in by_year]
    landed_f = np.zeros(stock.mortality.shape)
    for one in model.components:
        if one.kind == "landings" and one.f is not None:
            landed_f += solution[one.f][:, None] * solution[one.selectivity]
    is_counted = model.ages >= 1
    landed = selected(solution[stock.mean_numbers], landed_f * is_counted)
    return STATIC_SPR.from_columns(
        year=model.years,
        spr=spawning / solution[stock.unfished_spawning_per_recruit],
        exploitation=landed / selected(solution.numbers_at_age[:-1], is_counted),
    )
