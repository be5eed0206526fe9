"""The checks that look across records, and the tables that describe a stock's data."""

from dataclasses import dataclass
from typing import Literal

from otolith.schemas.omissions import OMISSIONS
from otolith.schemas.tables import Table, flag, integer, number, text


@dataclass(frozen=True)
class Audit:
    """A check. SQL scores each subject and year, and a score over the limit fails."""

    name: str
    severity: Literal["error", "warning"]
    limit: float
    score: str
    """What is scored."""


_ALL = (
    Audit("duplicates", "error", 0, "Records that another file has too"),
    Audit("releases_in_records", "error", 0, "MRIP records whose landings are not A + B1"),
    Audit("sample_units", "error", 1.7, "Factor by which three quarters of weights are off"),
    Audit("missing_year", "warning", 0, "1 for a year that a series or a source lacks"),
    Audit("missing_state", "warning", 0.05, "An absent state's usual share in the nearest years"),
    Audit("missing_gear", "warning", 0.05, "The same for a gear"),
    Audit("missing_wave", "warning", 0.01, "The same for a state's MRIP wave"),
    Audit("missing_mode", "warning", 0.05, "The same for a mode of recreational fishing"),
    Audit("missing_month", "warning", 0.1, "Absent months' least share in the nearest years"),
    Audit("missing_bin", "warning", 10, "Sample size in the lesser bin beside an absent one"),
    Audit("revised_history", "warning", 0.01, "Relative change of a total since the last delivery"),
    Audit("unit_slip", "warning", 100, "Factor between an amount and those around it"),
    Audit("price_jump", "warning", 1.6, "The same for a state's price a pound"),
    Audit("length_units", "warning", 5, "Factor between mean length and the asymptotic length"),
    Audit("weight_units", "warning", 50, "Factor between a fish's weight and that of most fish"),
    Audit("overlapping_sources", "warning", 0, "Fish that MRIP counts beside the headboat survey"),
    Audit("repeated_records", "warning", 0.02, "Share of a year's pounds or fish in copied rows"),
    Audit("copied_values", "warning", 0, "1 for numbers that repeat others, or their sum"),
    Audit("releases_in_landings", "warning", 3, "t of landings' one-for-one rise with releases"),
    Audit("spike", "warning", 10, "A year's amount over the most within three years of it"),
    Audit("one_interview", "warning", 0.5, "One interview's share of a high year's catch"),
    Audit("lone_sampling_units", "warning", 0.5, "Share of a total in strata of one sampling unit"),
    Audit("length_and_weight", "warning", 0, "Fish over 3 times or under a third their due weight"),
    Audit("unsampled_landings", "warning", 0.5, "Share of landings in strata without a sample"),
    Audit("lower_bound", "warning", 0, "Withheld amounts that are left out"),
    Audit("unread", "warning", 0, "Parts of a file that look like data, and were not read"),
    Audit("unused_setting", "warning", 0, "Settings that have no effect, and were meant to"),
    Audit("implausible_setting", "warning", 0, "1 for a setting that seems to be in another unit"),
    Audit("outside_years", "warning", 0, "Series with values outside the stock's years"),
    Audit("unknown_landings", "warning", 0, "1 for a year whose catch is unknown"),
    Audit("unassigned", "warning", 0.1, "Share of a year's fish that no fleet takes"),
    Audit("ignored_cv", "warning", 1.25, "Factor between CVs that the model takes for equal"),
    Audit("large_cv", "warning", 0.99, "A CV of 2 or more, or in a series whose median CV is 1"),
    Audit("mostly_removed", "warning", 0.5, "Share of a year's catch or fish that rules remove"),
    Audit("unclear_records", "warning", 0, "The stock's records that the rules cannot place"),
)
AUDITS = {audit.name: audit for audit in _ALL}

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

AUDIT_TABLES = (WARNINGS, SAMPLE_SIZES, RECORD_COUNTS, CONFIDENTIAL_CELLS, OMISSIONS)
