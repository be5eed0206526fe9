"""The result tables of benchmarks, of the ensemble as a whole, and of projections."""

from otolith.schemas.tables import Table, integer, number, text

_YEAR = integer("year", "Calendar year")
_SCENARIO = text("scenario", "A standard scenario such as acceptable_catch, or the stock file's")
_SSB_UNIT = text("ssb_unit", "Unit of spawning output")
_BIOMASS_UNIT = text("biomass_unit", "Unit of biomass")
_CATCH_UNIT = text("catch_unit", "Unit of landed and discarded weight")
_CATCH = (
    number("landings", "Landed weight, in catch_unit"),
    number("landed_fish", "Fish landed"),
    number("dead_discards", "Weight of the released fish that die, in catch_unit"),
    number("discarded_fish", "Released fish that die"),
)
_STOCK = (
    number("f_full", "Full fishing mortality, per year"),
    number("ssb", "Spawning output at spawning time, in ssb_unit"),
    number("biomass", "Total biomass on 1 January, in biomass_unit"),
    number("recruits", "Fish of the first age on 1 January"),
)
_UNITS = (_SSB_UNIT, _BIOMASS_UNIT, _CATCH_UNIT)

BENCHMARKS = Table(
    "benchmarks",
    "The base fit at equilibrium under one named F. Null where that F does not exist",
    (
        text("benchmark", "Such as msy, spr_40, max, f0_1, replacement or simulated_msy"),
        *_STOCK,
        *_CATCH,
        number("spr", "Spawning output per recruit, relative to unfished"),
        number("yield_per_recruit", "Landings from one recruit, in catch_unit"),
        number("f_current_over_f", "Current F over this F"),
        number("ssb_current_over_ssb", "Current spawning output over this"),
        text("note", "Why the F does not exist, or what else a reader must know; otherwise null"),
        *_UNITS,
    ),
)

BENCHMARK_AGES = Table(
    "benchmark_ages",
    "One age of the base fit at equilibrium under one named F",
    (
        text("benchmark", "As in benchmarks, but for those that are simulated"),
        integer("age", "Age in years; the last is a plus group"),
        number("fish", "Numbers on 1 January"),
    ),
)

RANGE_PERCENTILES = {f"p{percent:02}": percent for percent in (5, 10, 20, 80, 90, 95)}
BENCHMARK_RANGES = Table(
    "benchmark_ranges",
    "How far the scatter of recruits alone moves one result of the base fit",
    (
        text("method", "simulated_msy, over populations, or external_curve, over a bootstrap"),
        text("quantity", "A column of reference_points, or a figure of the external curve"),
        number("estimate", "In this row's unit"),
        *(
            number(name, f"The {percent}th percentile of the trials, in this row's unit")
            for name, percent in RANGE_PERCENTILES.items()
        ),
        integer("trials", "Populations or resamples in which the quantity exists"),
        text("unit", "Such as per_year or klb_gutted; null for a pure number"),
    ),
)

STATIC_SPR = Table(
    "static_spr",
    "How hard the base fit was fished in one year",
    (
        _YEAR,
        number("spr", "Spawning output per recruit under the year's F at age, over unfished"),
        number("exploitation", "Fish landed over the fish on 1 January, of ages 1 and older"),
    ),
)

ENSEMBLE_FILTERS = Table(
    "ensemble_filters",
    "One rule that rejects replicates. Each replicate's own reason is in fits",
    (
        text("filter", "convergence, reference_point, or a name from the stock file"),
        text("rule", "What a replicate must meet, in words"),
        integer("rejected", "Replicates that fail it, whether or not they fail another too"),
    ),
)

STATUS_PROBABILITIES = Table(
    "status_probabilities",
    "The share of kept replicates that give the stock one status",
    (
        text("status", "Such as overfishing, overfished, both or neither"),
        number("probability", "From 0 to 1"),
        number("monte_carlo_error", "Its standard error, from the number of replicates"),
        number("lower", "Lower end of its 95% Wilson interval"),
        number("upper", "Upper end of that interval"),
        integer("replicates", "Kept replicates"),
    ),
)

ENSEMBLE_DRIVERS = Table(
    "ensemble_drivers",
    "How much one drawn setting moves one result, over the kept replicates",
    (
        text("quantity", "A column of reference_points"),
        text("path", "The setting's path in the stock file; null for all that no draw explains"),
        number("rank_correlation", "Spearman's correlation of the setting with the quantity"),
        number("variance_share", "Of the quantity's ranks. A quantity's shares add up to 1"),
    ),
)

ADVICE = Table(
    "advice",
    "One year of one scenario: medians over the stochastic paths, and probabilities",
    (
        _SCENARIO,
        _YEAR,
        text("period", "interim, before management can act, or management"),
        *_CATCH,
        *_STOCK,
        number("overfishing_limit", "Landings with an even chance of overfishing, in catch_unit"),
        number(
            "p_overfishing", "Chance of an F above the reference F, if these landings are taken"
        ),
        number("p_overfishing_error", "Its Monte Carlo error, from the replicates and the paths"),
        number("p_f_above_reference", "Share of paths above it, if each follows the rule itself"),
        number("p_overfished", "Share of paths whose spawning output is below their MSST"),
        number("p_rebuilt", "Share of paths whose spawning output has reached the target"),
        number("p_shortfall", "Share of paths that cannot give the landings asked of them"),
        number("shortfall", "Mean over all paths of the landings not taken, in catch_unit"),
        *_UNITS,
    ),
)

ADVICE_BY_FLEET = Table(
    "advice_by_fleet",
    "One fleet's part of a row of advice, by its share of the catch of all paths",
    (_SCENARIO, _YEAR, text("fleet", "As the stock file names it"), *_CATCH, _CATCH_UNIT),
)

PROJECTIONS = Table(
    "projections",
    "One year of one scenario: the base fit's deterministic path, or a percentile of the paths",
    (
        _SCENARIO,
        _YEAR,
        text("statistic", "deterministic, mean, p05, p25, median, p75 or p95"),
        *_CATCH,
        *_STOCK,
        number("shortfall", "Landings asked for but not taken, in catch_unit"),
        *_UNITS,
    ),
)

SCENARIOS = Table(
    "scenarios",
    "One projected scenario: what it assumes, and what was solved for",
    (
        _SCENARIO,
        text("rule", "How the stock is fished from the first year of management, in words"),
        text("recruitment", "What is assumed of recruits, in words"),
        integer("paths", "Stochastic paths"),
        integer("replicates", "Kept replicates that they extend; 0 if they extend the base fit"),
        number("rebuilding_probability", "The share of paths that must reach the target"),
        integer("rebuilt_year", "The year from which they stay there; null if they do not"),
        integer("earliest_year", "When half would reach it with no fishing; null if not sought"),
        integer("rebuilding_deadline", "The year that was solved for; otherwise null"),
        number("generation_time", "Mean age of an unfished cohort's spawning output, in years"),
        number("rebuilding_f", "The constant F that was solved for, per year; otherwise null"),
        number("rebuilding_landings", "The constant landings solved for, in catch_unit"),
        text("note", "What a reader must know before using the scenario; otherwise null"),
        _CATCH_UNIT,
    ),
)

ADVICE_TABLES = (
    BENCHMARKS,
    BENCHMARK_AGES,
    BENCHMARK_RANGES,
    STATIC_SPR,
    ENSEMBLE_FILTERS,
    STATUS_PROBABILITIES,
    ENSEMBLE_DRIVERS,
    ADVICE,
    ADVICE_BY_FLEET,
    PROJECTIONS,
    SCENARIOS,
)
