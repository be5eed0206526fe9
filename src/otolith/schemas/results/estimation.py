"""The result tables of the steps that estimate biology and indices."""

from dataclasses import replace

from otolith.schemas.inputs import AGEING_ERROR
from otolith.schemas.tables import Table, flag, integer, number, text

_STEP = text("step", "The step's path in the stock file, such as life_history.growth")
_PART = text("part", "The period, or the part of a delta-GLM; null if the step has one fit")
_DISTRIBUTION = text("distribution", "The delta-GLM's part: binomial, lognormal or gamma")
_INDEX = text("fleet", "The index's name")

ESTIMATION_STEPS = Table(
    "estimation_steps",
    "One fit to specimens, age readings or trips",
    (
        _STEP,
        _PART,
        text("method", "The curve or model, in words"),
        integer("records", "Fish or trips that were fitted"),
        number("aic", "Akaike's information criterion, where the fit has a likelihood"),
        flag("drawn", "Whether the ensemble draws the estimates from their covariance"),
    ),
)

ESTIMATES = Table(
    "estimates",
    "One parameter of one fit of estimation_steps",
    (
        _STEP,
        _PART,
        text("parameter", "Its name, with its unit where the stock file's key has one"),
        number("estimate", "Its value"),
        number("standard_error", "Null where the fit gives none"),
        number("lower", "Lower end of its 90% interval"),
        number("upper", "Upper end of its 90% interval"),
    ),
)

ESTIMATE_COVARIANCES = Table(
    "estimate_covariances",
    "The covariance of two estimates, or of the logarithms of two years of an index",
    (
        _STEP,
        _PART,
        text("first", "A parameter, or a year"),
        text("second", "Another, or the same"),
        number("covariance", "In the product of their units"),
    ),
)

ESTIMATION_WARNINGS = Table(
    "estimation_warnings",
    "A doubt about estimated biology, an estimated index or the production model",
    (_STEP, text("message", "What is wrong, and what to do")),
)

LIFE_HISTORY_FITS = Table(
    "life_history_fits",
    "The specimens of one age or size class, beside the fitted curve",
    (
        _STEP,
        _PART,
        text("x_name", "What the curve depends on, with its unit"),
        text("y_name", "What it predicts, with its unit"),
        number("x", "The class's mean"),
        integer("fish", "Fish in the class"),
        number("observed", "Their mean"),
        number("predicted", "The mean of the curve over them"),
    ),
)

ESTIMATED_AGEING_ERROR = replace(
    AGEING_ERROR, comment="The chance that a fish of one age is read as another, as estimated"
)

CATCH_CURVES = Table(
    "catch_curves",
    "Total mortality from the decline with age of one year's catch, or of one cohort",
    (
        text("fleet", "A fleet or survey, or a fleet's discards as FLEET.discards"),
        integer("year", "The year of the catch, or that in which the cohort was born"),
        text("method", "chapman_robson or regression"),
        integer("first_age", "The youngest age used"),
        integer("last_age", "The oldest age used"),
        number("z", "Total mortality, per year; null if the sample gives none"),
        number("standard_error", "Of z"),
        text("note", "Why there is no z, or what is doubtful about it"),
    ),
)

STANDARDISED_INDICES = Table(
    "standardised_indices",
    "One year of an index that was standardised from trips, or merged from others",
    (
        _INDEX,
        integer("year", "Calendar year"),
        number("value", "Relative abundance, with a mean of 1"),
        number("cv", "Its coefficient of variation"),
        number("nominal", "The trips' plain mean catch rate, scaled to a mean of 1"),
        integer("trips", "Trips used; null for a merged index"),
        integer("positive_trips", "Those that caught the species"),
        integer("vessels", "The vessels of those; null if the records name none"),
    ),
)

INDEX_TERMS = Table(
    "index_terms",
    "One term, tried at one step of a delta-GLM's forward selection",
    (
        _INDEX,
        _DISTRIBUTION,
        integer("step", "The round of the selection"),
        text("term", "A factor, or an interaction such as area:month"),
        number("gain", "The fall in AIC or BIC, or the relative fall in deviance"),
        flag("added", "Whether it entered the model"),
        text("problem", "Why it could not be fitted"),
    ),
)

INDEX_QUANTILES = Table(
    "index_quantiles",
    "One point of the Q-Q plot of a delta-GLM's quantile residuals",
    (
        _INDEX,
        _DISTRIBUTION,
        number("expected", "A quantile of the standard normal"),
        number("observed", "The same quantile of the residuals"),
    ),
)

INDEX_RESIDUALS = Table(
    "index_residuals",
    "A delta-GLM's quantile residuals at one level of one factor",
    (
        _INDEX,
        _DISTRIBUTION,
        text("factor", "Such as year or area"),
        text("level", "One of its values, which may name a vessel"),
        integer("trips", "Trips at that level"),
        number("mean", "Near 0 if the model is right"),
        number("sd", "Near 1 if the model is right"),
    ),
)

ESTIMATION_TABLES = (
    ESTIMATION_STEPS,
    ESTIMATES,
    ESTIMATE_COVARIANCES,
    ESTIMATION_WARNINGS,
    LIFE_HISTORY_FITS,
    ESTIMATED_AGEING_ERROR,
    CATCH_CURVES,
    STANDARDISED_INDICES,
    INDEX_TERMS,
    INDEX_QUANTILES,
    INDEX_RESIDUALS,
)
