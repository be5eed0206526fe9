"""The checks that look across records, and the tables that explain a stock's inputs."""

from dataclasses import dataclass
from typing import Literal

from otolith.schemas.tables import Table, flag, integer, number, text


@dataclass(frozen=True)
class Audit:
    """A check. Its SQL scores each subject and year, and a score over the limit fails."""

    name: str
    severity: Literal["error", "warning"]
    limit: float
    score: str
    """What is scored."""


_ALL = (
    Audit("duplicates", "error", 0, "Records delivered twice"),
    Audit("overlapping_sources", "error", 0, "Sources that count the same catch"),
    Audit("mixed_calibrations", "error", 1, "Calibrations among the MRIP records that are used"),
    Audit("releases_in_records", "error", 0, "MRIP records whose landings exceed A + B1"),
    Audit("sample_units", "error", 1.8, "Factor between a file's median weight and its lengths'"),
    Audit("missing_year", "warning", 0, "Years that a series lacks, once it has begun"),
    Audit("missing_state", "warning", 0.05, "An absent state's least share in the nearest years"),
    Audit("missing_gear", "warning", 0.05, "The same for a gear group"),
    Audit("missing_wave", "warning", 0.02, "The same for a state's MRIP wave"),
    Audit("revised_history", "warning", 0.01, "Relative change of a total since the last delivery"),
    Audit("unit_slip", "warning", 300, "Factor between one year's amount and the year before"),
    Audit("price_jump", "warning", 1.8, "Factor between a state's price and the nearest years'"),
    Audit("repeated_records", "warning", 0.02, "Share of a year's pounds in copies of a record"),
    Audit("releases_in_landings", "warning", 3, "t of landings' one-for-one rise with releases"),
    Audit("spike", "warning", 10, "A year's landings over the most within three years of it"),
    Audit("one_interview", "warning", 2, "One interview's catch over the series' median year"),
    Audit("lone_sampling_units", "warning", 0.5, "Share of a total in strata of one sampling unit"),
    Audit("length_and_weight", "warning", 0, "Fish over 3 times or under a third their due weight"),
    Audit("lower_bound", "warning", 0, "Withheld amounts that are left out"),
)
AUDITS = {audit.name: audit for audit in _ALL}

_YEAR = integer("year", "Calendar year")

WARNINGS = Table(
    "warnings",
    "A doubt about a stock's data in one year",
    (
        text("check_name", "The check that raised it"),
        text("subject", "What it is about, such as a series or a state"),
        _YEAR,
        text("message", "What was found, and what to do"),
        text("reason", "Why the stock file accepts it; null until it does"),
    ),
)

RECONCILIATION = Table(
    "reconciliation",
    "A series' total in one year after one rule",
    (
        text("fleet", "The fleet; null for catch that no fleet has taken at that step"),
        text("kind", "landings or discards"),
        text("sector", "commercial, logbook, recreational or summary"),
        _YEAR,
        integer("step", "The rules' order. One that changes nothing in the series is left out"),
        text("rule", "What was done"),
        text("unit", "Of the change and the total"),
        number("change", "What the rule added; null where it changed the unit"),
        number("total", "The known total after it. The last is the model's input"),
    ),
)

SAMPLE_SIZES = Table(
    "sample_sizes",
    "The samples behind one year of a composition made from records",
    (
        text("fleet", "A fleet or survey"),
        text("measure", "age or length"),
        _YEAR,
        number("fish", "Fish measured or aged"),
        integer("trips", "Trips or sets that they came from"),
        integer("vessels", "Vessels that they came from; null if the records name none"),
        flag("is_kept", "Whether the year passes the cut-offs"),
    ),
)
