"""The result tables of the production model."""

from otolith.schemas.tables import Column, Table, flag, integer, number, text

_UNIT = text("unit", "Of yield and biomass, such as t_whole")
_YEAR = integer("year", "Calendar year")
_INDEX = text("fleet", "The index's name")
_QUANTITY = text("quantity", "A column of results.production, or q.INDEX or effort_msy.INDEX")


def _with_limits(name: str, comment: str) -> tuple[Column, ...]:
    limits = (
        number(f"{name}_{side}", f"The {side} bias-corrected 90% limit of {name}")
        for side in ("lower", "upper")
    )
    return number(name, comment), *limits


PRODUCTION = Table(
    "production",
    "The fit of the logistic production model",
    (
        number("msy", "Maximum sustainable yield, in unit"),
        number("k", "Carrying capacity, in unit"),
        number("b1_over_k", "The first year's biomass as a share of k"),
        number("r", "Intrinsic rate of increase, per year"),
        number("bmsy", "Biomass at MSY, in unit"),
        number("fmsy", "Fishing mortality at MSY, per year"),
        number("b_over_bmsy", "At the start of the year after the last"),
        number("f_over_fmsy", "In the last year"),
        number("yield_at_fmsy", "MSY times b_over_bmsy, in unit"),
        number("equilibrium_yield", "The yield that would hold that biomass steady, in unit"),
        _UNIT,
        flag("converged", "Whether the search reached an optimum"),
        number("objective", "Weighted sum of squared log residuals, plus any penalty on B1 > K"),
        number("mse", "The objective over observations less parameters"),
        number("contrast", "The range of biomass as a share of k"),
        number("nearness", "1 less the closest that biomass comes to bmsy, as a share of k"),
        integer("starts", "Searches from random points"),
        integer("agreeing_starts", "Those that ended at the best objective"),
        integer("trials", "Bootstrap trials; 0 if there was no bootstrap"),
        integer("replaced_trials", "Refits set aside for meeting a bound or not converging"),
    ),
)

PRODUCTION_ESTIMATES = Table(
    "production_estimates",
    "One quantity of the production model, with its bootstrap",
    (
        _QUANTITY,
        number("estimate", "The fit's value, in the unit that results.production gives"),
        number("bias", "The trials' mean less the estimate"),
        number("cv", "The trials' standard deviation over the estimate"),
        number("lower", "Bias-corrected lower 90% limit"),
        number("upper", "Bias-corrected upper 90% limit"),
        number("percentile_lower", "Plain 5th percentile of the trials"),
        number("percentile_upper", "Plain 95th percentile of the trials"),
    ),
)

PRODUCTION_TRIALS = Table(
    "production_trials",
    "One quantity of one bootstrap trial",
    (integer("trial", "Its number, from 1"), _QUANTITY, number("value", "The trial's estimate")),
)

PRODUCTION_TIMESERIES = Table(
    "production_timeseries",
    "The production model's stock in one year, or at the start of the year after the last",
    (
        _YEAR,
        number("biomass", "On 1 January, in unit"),
        number("mean_biomass", "Over the year, in unit"),
        number("yield", "As observed, in unit"),
        number("surplus_production", "The yield plus the gain in biomass, in unit"),
        number("f", "Fishing mortality, per year"),
        *_with_limits("b_over_bmsy", "Biomass over that at MSY"),
        *_with_limits("f_over_fmsy", "F over that at MSY"),
        _UNIT,
    ),
)

PRODUCTION_INDICES = Table(
    "production_indices",
    "How well the production model follows one index",
    (
        _INDEX,
        number("q", "Catchability: the index over mean biomass"),
        number("weight", "Of its residuals, scaled to average 1 over all observations"),
        integer("observations", "Years with a value"),
        number("sse", "Weighted sum of squared log residuals"),
        number("mse", "sse over two less than the observations"),
        number("inverse_variance_weight", "The weight that this fit suggests"),
        number("r_squared", "Below zero, the index's mean fits it better than the model"),
    ),
)

PRODUCTION_FITS = Table(
    "production_fits",
    "One year of one index, as observed and as the production model predicts it",
    (
        _INDEX,
        _YEAR,
        number("observed", "After any correction for creep; null in a year without a value"),
        number("predicted", "q times mean biomass"),
    ),
)

PRODUCTION_PROJECTIONS = Table(
    "production_projections",
    "One year of one scenario of the production model",
    (
        text("scenario", "Its name in the stock file"),
        _YEAR,
        *_with_limits("biomass", "On 1 January, in unit"),
        *_with_limits("b_over_bmsy", "Biomass over that at MSY"),
        *_with_limits("f", "Fishing mortality, per year"),
        *_with_limits("f_over_fmsy", "F over that at MSY"),
        *_with_limits("yield", "In unit"),
        number("share_above_bmsy", "Share of trials whose biomass is at or above that at MSY"),
        number("share_short_of_yield", "Share of trials that cannot give the planned yield"),
        _UNIT,
    ),
)

PRODUCTION_TABLES = (
    PRODUCTION,
    PRODUCTION_ESTIMATES,
    PRODUCTION_TRIALS,
    PRODUCTION_TIMESERIES,
    PRODUCTION_INDICES,
    PRODUCTION_FITS,
    PRODUCTION_PROJECTIONS,
)
