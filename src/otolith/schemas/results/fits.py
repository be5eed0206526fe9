"""The result tables of fits: the base fit, and each member of an analysis."""

from otolith.schemas.tables import Column, Table, flag, integer, number, text

_ANALYSIS = text("analysis", "base, ensemble, retrospective, and so on")
_MEMBER = integer("member", "0 for the base fit, a replicate's number, or the years peeled off")
_YEAR = integer("year", "Calendar year")
_AGE = integer("age", "Age in years; the last is a plus group")
_FLEET = text("fleet", "A fleet or survey, as the stock file names it")
_KIND = text("kind", "landings, discards (dead ones) or survey")
_SSB_UNIT = text("ssb_unit", "Unit of spawning output")
_BIOMASS_UNIT = text("biomass_unit", "Unit of biomass")
_CATCH_UNIT = text("catch_unit", "Unit of landed and discarded weight")


def _of_fits(name: str, comment: str, *columns: Column) -> Table:
    return Table(name, comment, (_ANALYSIS, _MEMBER, *columns))


FITS = _of_fits(
    "fits",
    "One fit of the catch-at-age model, or of the production model if that is the only one",
    flag("converged", "Whether the search reached an optimum"),
    flag("kept", "Whether the fit counts in summaries"),
    number("objective", "Penalised negative log-likelihood"),
    number("max_gradient", "Largest element of the objective's gradient, on the search's scale"),
    integer("evaluations", "Evaluations of the objective and its gradient"),
    text("reason", "Why the fit did not converge or was not kept; otherwise null"),
)

TIMESERIES = _of_fits(
    "timeseries",
    "The stock in one year of one fit",
    _YEAR,
    number("ssb", "Spawning output at spawning time, in ssb_unit"),
    number("biomass", "Total biomass on 1 January, in biomass_unit"),
    number("recruits", "Fish of the first age on 1 January"),
    number("f_full", "Full fishing mortality, per year"),
    _SSB_UNIT,
    _BIOMASS_UNIT,
)

REFERENCE_POINTS = _of_fits(
    "reference_points",
    "One fit's reference points and stock status. Null where a value does not exist",
    number("r0", "Median recruits to the unfished stock, in fish"),
    number("ssb0", "Unfished spawning output at mean recruitment, in ssb_unit"),
    number("fmsy", "F that gives the maximum sustainable yield, per year"),
    number("msy", "Maximum sustainable landings, in catch_unit"),
    number("ssb_msy", "Spawning output at Fmsy, in ssb_unit"),
    number("biomass_msy", "Total biomass at Fmsy, in biomass_unit"),
    number("recruits_msy", "Recruits at Fmsy, in fish"),
    number("dead_discards_msy", "Dead discards at Fmsy, in catch_unit"),
    number("f_spr", "F that leaves the stock file's spr_percent, per year"),
    number("yield_spr", "Landings at f_spr, in catch_unit"),
    number("ssb_spr", "Spawning output at f_spr, in ssb_unit"),
    number("f_reference", "The F above which the stock is being overfished: fmsy or f_spr"),
    number("ssb_reference", "Spawning output at f_reference, in ssb_unit"),
    number("msst", "Spawning output below which the stock is overfished, in ssb_unit"),
    number("f_current", "Mean full F of the last years, geometric by default, per year"),
    number("ssb_current", "Spawning output in the last year or the next, in ssb_unit"),
    number("f_over_reference", "f_current / f_reference; above 1 is overfishing"),
    number("ssb_over_reference", "ssb_current / ssb_reference"),
    number("ssb_over_msst", "ssb_current / msst; below 1 is overfished"),
    text("basis", "What status is judged against: msy, or a proxy such as spr_30"),
    _SSB_UNIT,
    _BIOMASS_UNIT,
    _CATCH_UNIT,
)

PARAMETERS = _of_fits(
    "parameters",
    "One estimated parameter. Replicates keep only those that are single numbers",
    text("path", "Its path in the stock file, which also gives its unit"),
    integer("year_or_age", "Its place in a run of parameters; otherwise null"),
    number("estimate", "Its value at the optimum"),
    number("standard_error", "From the Hessian, for the base fit; otherwise null"),
    number("lower", "Lower bound, if any"),
    number("upper", "Upper bound, if any"),
    flag("on_bound", "Whether the estimate is within 0.1% of its range from a bound"),
)

SETTINGS = _of_fits(
    "settings",
    "A fixed number of the stock file: all of them for the base fit, and a replicate's draws",
    text("path", "Its path in the stock file, which also gives its unit"),
    number("value", "The value that the fit used"),
)

STANDARD_ERRORS = _of_fits(
    "standard_errors",
    "A derived quantity's standard error, from the Hessian by the delta method",
    text("quantity", "A column of timeseries or reference_points, or a fleet's mean log F"),
    integer("year", "Calendar year, for a column of timeseries"),
    number("estimate", "In the unit of that column"),
    number("standard_error", "In the same unit"),
)

OBJECTIVE_TERMS = _of_fits(
    "objective_terms",
    "One part of a fit's objective",
    text("term", "Such as landings.handline, age_composition.trap or recruitment"),
    number("value", "After its weight; the terms add up to the objective"),
)

SERIES_FITS = _of_fits(
    "series_fits",
    "One year of landings, dead discards or an index, beside the model's prediction",
    _FLEET,
    text("kind", "landings, discards (dead ones) or index"),
    _YEAR,
    number("observed", "In this row's unit; discards are releases times their mortality"),
    number("predicted", "In this row's unit"),
    text("unit", "Such as klb_gutted or thousand_fish; relative for an index"),
    number("log_sd", "Standard deviation of the log residual in the likelihood"),
    number("catchability", "For an index, that year's q; otherwise null"),
    flag("fitted", "Whether the row counts in the objective"),
)

COMPOSITION_FITS = _of_fits(
    "composition_fits",
    "One bin of one year's composition, beside the model's prediction",
    _FLEET,
    _KIND,
    text("measure", "age or length"),
    _YEAR,
    number("bin", "Age in years, or the midpoint of the length bin in mm"),
    number("observed", "Proportion of the year's fish"),
    number("predicted", "Proportion of the year's fish"),
    number("sample_size", "The year's sample size, as given"),
    number("effective_sample_size", "The multinomial sample size that would weigh as much"),
    number("fish", "Fish measured in the year"),
    flag("fitted", "Whether the row counts in the objective"),
)

POPULATION = _of_fits(
    "population",
    "One age in one year. In the year after the last, only numbers and biology are known",
    _YEAR,
    _AGE,
    number("fish", "Numbers on 1 January"),
    number("length_mm", "Mean length at mid-year"),
    number("weight", "Of one fish at mid-year, in biomass_unit"),
    number("proportion_female", "Share of the age that is female"),
    number("female_maturity", "Share of females that are mature"),
    number("male_maturity", "Share of males that are mature and count as spawners"),
    number("spawning_output", "Of one fish, in ssb_unit"),
    number("natural_mortality", "Per year"),
    number("fishing_mortality", "Of all fleets, with dead discards, per year"),
    number("initial_fishing_mortality", "In the first year, that of the years before; else null"),
    _SSB_UNIT,
    _BIOMASS_UNIT,
)

CATCH_AT_AGE = _of_fits(
    "catch_at_age",
    "What a fleet or survey takes of one age in one year",
    _FLEET,
    _KIND,
    _YEAR,
    _AGE,
    number("selectivity", "Usually from 0 to 1"),
    number("f", "The fleet's F in the year, before selectivity, per year; null for a survey"),
    number("fish", "Fish killed; null for a survey"),
    number("weight", "Of one fish in this catch, in catch_unit"),
    _CATCH_UNIT,
)

RECRUITMENT = _of_fits(
    "recruitment",
    "One year's recruits, and the spawning that they came from",
    _YEAR,
    number("parent_ssb", "Spawning output of the parent year, in ssb_unit"),
    number("recruits", "Fish of the first age"),
    number("log_deviation", "Departure from the curve; null in a year without one"),
    _SSB_UNIT,
)

EQUILIBRIUM = _of_fits(
    "equilibrium",
    "The stock at equilibrium under one F, with the last years' biology and fleet shares",
    number("f_full", "Per year"),
    number("spr", "Spawning output per recruit, relative to unfished"),
    number("yield_per_recruit", "Landings from one recruit, in catch_unit"),
    number("recruits", "Fish of the first age"),
    number("ssb", "In ssb_unit"),
    number("biomass", "In biomass_unit"),
    number("landings", "In catch_unit"),
    number("landed_fish", "Fish landed"),
    number("dead_discards", "In catch_unit"),
    number("discarded_fish", "Released fish that die"),
    _SSB_UNIT,
    _BIOMASS_UNIT,
    _CATCH_UNIT,
)

DIAGNOSTICS = Table(
    "diagnostics",
    "One figure from a diagnostic",
    (
        text("test", "The check, such as mohns_rho"),
        text("subject", "What it was applied to, such as ssb"),
        number("value", "Its result; a pure number unless the check says otherwise"),
    ),
)

WEIGHTS = Table(
    "weights",
    "The weight that the base fit's tuning gave one data set",
    (
        text("data_set", "Such as index.headboat or age_composition.trap"),
        text("path", "The setting that was tuned: a sample_size_multiplier or a cv_divisor"),
        number("value", "Its value in the base fit, and in every refit"),
        number("sdnr", "Standard deviation of the normalised residuals at that weight"),
    ),
)

UNDETERMINED, SIZE = "undetermined", "size"
"""The kind of caution that leaves no answer. Its subject is the size, or one status ratio."""

CAUTIONS = Table(
    "cautions",
    "One thing that a reader must know of the base fit or its ensemble",
    (
        text("kind", "Such as undetermined, rival_optimum, format or narrow_ensemble"),
        text("subject", "A setting, a data set, a column of reference_points, or the stock's size"),
        text("message", "What was found, and what to do"),
    ),
)

FIT_TABLES = (
    FITS,
    TIMESERIES,
    REFERENCE_POINTS,
    PARAMETERS,
    SETTINGS,
    STANDARD_ERRORS,
    OBJECTIVE_TERMS,
    SERIES_FITS,
    COMPOSITION_FITS,
    POPULATION,
    CATCH_AT_AGE,
    RECRUITMENT,
    EQUILIBRIUM,
    DIAGNOSTICS,
    WEIGHTS,
    CAUTIONS,
)
