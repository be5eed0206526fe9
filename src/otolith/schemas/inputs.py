"""The tables that the model reads. In the lake each also names its stock."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pyarrow as pa

from otolith.schemas.tables import Table, integer, number, text

_FLEET = text("fleet", "A fleet or survey, as the stock file names it")
_YEAR = integer("year", "Calendar year")
_CV = number("cv", "Coefficient of variation, as the model fits it")
_RESAMPLING_CV = number("resampling_cv", "CV of the ensemble's resampling, where it is not cv")

REMOVALS = Table(
    "removals",
    "A fleet's landings or releases in one year",
    (
        _FLEET,
        text("kind", "landings, or discards: fish released, before discard mortality"),
        text("gear", "For discards whose mortality differs by gear, the gear; otherwise null"),
        _YEAR,
        number("value", "The amount, in this row's unit"),
        text("unit", "Such as klb_gutted, t_whole or thousand_fish"),
        _CV,
        _RESAMPLING_CV,
    ),
)

INDICES = Table(
    "indices",
    "An index of abundance in one year",
    (_FLEET, _YEAR, number("value", "Relative abundance, on any scale"), _CV, _RESAMPLING_CV),
)

COMPOSITIONS = Table(
    "compositions",
    "One bin of one year's age or length composition",
    (
        _FLEET,
        text("kind", "The catch that was sampled: landings, discards or survey"),
        text("measure", "age or length"),
        _YEAR,
        number("bin", "Age in years, or the midpoint of the length bin in mm"),
        number("proportion", "The bin's share of the year's fish"),
        number("sample_size", "The year's sample size in the likelihood, usually trips"),
        number("fish", "Fish measured in the year; the ensemble resamples this many"),
    ),
)

BIOLOGY = Table(
    "biology",
    "One value of a quantity given by age, such as maturity",
    (
        text("quantity", "The name by which the stock file refers to it"),
        integer("year", "First year in which the value holds; null if it never changes"),
        integer("age", "Age in years"),
        number("value", "In the unit of the setting that refers to it"),
    ),
)

AGEING_ERROR = Table(
    "ageing_error",
    "The chance that a fish of one age is read as another",
    (
        integer("true_age", "True age in years"),
        integer("read_age", "Age as read, in years"),
        number("probability", "Sums to 1 over the read ages of a true age"),
    ),
)

INPUT_TABLES = (REMOVALS, INDICES, COMPOSITIONS, BIOLOGY, AGEING_ERROR)


@dataclass(frozen=True)
class Inputs:
    """One stock's data, as Arrow tables with the columns declared above."""

    removals: pa.Table
    indices: pa.Table = field(default_factory=INDICES.arrow_schema.empty_table)
    compositions: pa.Table = field(default_factory=COMPOSITIONS.arrow_schema.empty_table)
    biology: pa.Table = field(default_factory=BIOLOGY.arrow_schema.empty_table)
    ageing_error: pa.Table = field(default_factory=AGEING_ERROR.arrow_schema.empty_table)
    records: Mapping[str, pa.Table] = field(default_factory=dict)
    """By source, what the stock's estimation steps and its production model read."""
