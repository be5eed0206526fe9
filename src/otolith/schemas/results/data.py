"""The result tables that describe a stock's data, and what the checks found in it."""

from otolith.schemas.omissions import OMISSIONS
from otolith.schemas.tables import Table, flag, integer, number, text

_YEAR = integer("year", "Calendar year")

WARNINGS = Table(
    "warnings",
    "A doubt about a stock's data in one year",
    (
        text("check_name", "The check that raised it"),
        text("subject", "What it is about, such as a series or a state"),
        integer("year", "Calendar year; null if it is about all years"),
        number("score", "What the check measured, which is over its limit"),
        text("message", "What was found, and what to do"),
        text("reason", "Why the stock file accepts it; null until it does"),
    ),
)

SAMPLE_SIZES = Table(
    "sample_sizes",
    "The samples behind one year of a composition made from records",
    (
        text("fleet", "A fleet or survey"),
        text("measure", "age or length"),
        _YEAR,
        number("fish", "Fish measured or aged that count in it"),
        integer("trips", "Trips or sets that they came from"),
        integer("vessels", "Vessels that they came from; null if the records name none"),
        number("sampled_share", "Share of the landings in strata with fish; null if not weighted"),
        flag("is_kept", "Whether the year passes the cut-offs"),
    ),
)

RECORD_COUNTS = Table(
    "record_counts",
    "What one source holds of a stock in one year",
    (
        text("source", "The raw table"),
        text("subject", "In a summary table, the fleet, survey or gear; otherwise null"),
        _YEAR,
        integer("records", "Of the stock's species; of any in interviews, logbooks and sets"),
    ),
)

CONFIDENTIAL_CELLS = Table(
    "confidential_cells",
    "One year of a catch, a composition or a reconciliation that the report suppresses",
    (
        text("data_set", "Such as landings.FLEET, age_composition.FLEET or reconciliation.SECTOR"),
        _YEAR,
        text("reason", "few: it rests on one or two dealers or vessels; derived: on such a cell"),
    ),
)

DATA_TABLES = (WARNINGS, SAMPLE_SIZES, RECORD_COUNTS, CONFIDENTIAL_CELLS, OMISSIONS)
