"""The result tables of the diagnostics. Their single figures are in `results.diagnostics`."""

from otolith.schemas.tables import Table, integer, number, text

_DATA_SET = text("data_set", "Such as index.headboat or age_composition.trap")
_YEAR = integer("year", "Calendar year")
_MEASURE = "the series in its own unit, or a composition's mean age in years or length in mm"

MEMBERS = Table(
    "members",
    "What one of the diagnostics' refits is. Join it to fits on analysis and member",
    (
        text("analysis", "jitter, profile, sensitivity, and so on"),
        integer("member", "The refit's number within its analysis"),
        text("name", "Such as a sensitivity run's name, or the data set left out"),
        text("path", "For a profile, the setting that is held; otherwise null"),
        number("value", "The value at which it is held, or the factor on catches; otherwise null"),
        text("changes", "For a sensitivity run, its changes by path, as JSON; otherwise null"),
    ),
)

JITTER_STARTS = Table(
    "jitter_starts",
    "Where one jittered search began, for one parameter",
    (
        integer("member", "The start's number, as in fits"),
        text("path", "The parameter's path in the stock file, which also gives its unit"),
        integer("year_or_age", "Its place in a run of parameters; otherwise null"),
        number("start", "Its value when the search began"),
    ),
)

CORRELATIONS = Table(
    "correlations",
    "Two estimates of the base fit that are highly correlated",
    (
        text("parameter", "Its path, followed by its year or age if it has one"),
        text("other_parameter", "Likewise"),
        number("correlation", "From the Hessian"),
    ),
)

RESIDUALS = Table(
    "residuals",
    "One year of a fitted data set, against the base fit",
    (
        _DATA_SET,
        _YEAR,
        number("observed", f"Of {_MEASURE}"),
        number("predicted", "In the same unit"),
        number("residual", "Observed less predicted (logs, for a series), in standard errors"),
        number("angle_degrees", "Between observed and predicted compositions; null for a series"),
    ),
)

COMPOSITION_RESIDUALS = Table(
    "composition_residuals",
    "The one-step-ahead residual of one bin of one year's composition",
    (
        _DATA_SET,
        _YEAR,
        number("bin", "Age in years, or the midpoint of the length bin in mm"),
        number("residual", "Standard normal if the model is right; above 0 is more fish than due"),
    ),
)

HINDCASTS = Table(
    "hindcasts",
    "A peel's forecast of an observation that it had not seen",
    (
        _DATA_SET,
        integer("years_off", "The years peeled off"),
        _YEAR,
        number("observed", f"Of {_MEASURE}"),
        number("predicted", "The peel's forecast, given the catches; null if the peel failed"),
        number("naive", "The last observation that the peel had seen"),
    ),
)

SCORECARD = Table(
    "scorecard",
    "The mark of one diagnostic",
    (
        integer("position", "Orders the scorecard"),
        text("test", "The check, such as retrospective"),
        text("mark", "pass, caution or fail"),
        text("subject", "The data set, parameter or quantity that came off worst, if there is one"),
        number("value", "The figure that the rule was applied to"),
        text("meaning", "What was found, and what follows from it"),
        text("rule", "How the mark was given"),
    ),
)

DIAGNOSTIC_TABLES = (
    MEMBERS,
    JITTER_STARTS,
    CORRELATIONS,
    RESIDUALS,
    COMPOSITION_RESIDUALS,
    HINDCASTS,
    SCORECARD,
)
