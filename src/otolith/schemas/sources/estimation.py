"""What biology, indices and the production model are estimated from."""

from dataclasses import replace
from typing import get_args

from otolith.schemas.sources.declaration import Source, SourceColumn, WideForm
from otolith.schemas.sources.summaries import INDICES, LANDINGS, YEAR
from otolith.schemas.units import WeightUnit

_AGE = SourceColumn(
    "age", "integer", "Age class, in whole years", required=False, at_least=0, at_most=300
)
_MONTH = SourceColumn("month", "integer", "Month, 1 to 12", required=False, at_least=1, at_most=12)
_CAUGHT_BY = SourceColumn(
    "fleet", "text", "The fleet or survey that caught it", ("survey", "fishery"), required=False
)


def _measure(name: str, comment: str, *aliases: str) -> SourceColumn:
    hint = "Leave the cell blank if it was not measured."
    return SourceColumn(name, "number", comment, aliases, required=False, above=0, hint=hint)


def _yes_or_no(name: str, comment: str, **codes: str) -> SourceColumn:
    usual = {"1": "yes", "y": "yes", "true": "yes", "0": "no", "n": "no", "false": "no"}
    usual |= {"1.0": "yes", "0.0": "no"}  # As pandas writes a column with blanks.
    return SourceColumn(
        name, "text", comment, required=False, allowed=("yes", "no"), codes=usual | codes
    )


SPECIMENS = Source(
    "specimens",
    "One fish, with whatever was measured of it",
    (
        _CAUGHT_BY,
        replace(YEAR, required=False),
        _MONTH,
        _AGE,
        replace(_AGE, name="fractional_age", type="number", comment="Age at capture, in years"),
        _measure("total_length_mm", "Total length", "tl_mm"),
        _measure("fork_length_mm", "Fork length", "fl_mm"),
        _measure("standard_length_mm", "Standard length", "sl_mm"),
        _measure("whole_weight_kg", "Whole weight"),
        _measure("gutted_weight_kg", "Gutted weight"),
        SourceColumn(
            "sex",
            "text",
            "Count a fish that is changing sex as male",
            required=False,
            allowed=("female", "male", "unknown"),
            codes={"f": "female", "m": "male", "u": "unknown"},
        ),
        _yes_or_no("mature", "Whether it is mature", mature="yes", immature="no"),
        _measure("batch_eggs", "Eggs in one batch", "batch_fecundity"),
        _yes_or_no("spawning_marker", "For a mature female in season, whether she shows one"),
    ),
    typed_by_hand=True,
)

AGE_READINGS = Source(
    "age_readings",
    "One reader's age for one fish",
    (
        SourceColumn("specimen", "text", "Identifies the fish", ("specimen_id", "otolith")),
        _CAUGHT_BY,
        replace(YEAR, required=False),
        SourceColumn("reader", "text", "Identifies the reader, or one reader's pass"),
        replace(_AGE, required=True, may_be_blank=True, comment="As read; blank if unreadable"),
    ),
    key=("specimen", "reader"),
    wide_forms=(WideForm("reader", "age"),),
)

TRIP_FACTORS = ("month", "season", "area", "state", "gear", "vessel", "trip_type", "depth", "crew")

TRIPS = Source(
    "trips",
    "The catch of one species on one trip",
    (
        SourceColumn("fleet", "text", "The index that the trip is for", ("survey", "fishery")),
        SourceColumn("trip", "text", "Unique in its fleet and year", ("trip_id", "set")),
        YEAR,
        SourceColumn("species", "text", "Blank if the trip caught nothing", may_be_blank=True),
        SourceColumn("catch", "number", "In any one unit", may_be_blank=True, at_least=0),
        SourceColumn("effort", "number", "The trip's, in any one unit", may_be_blank=True, above=0),
        _MONTH,
        *(
            SourceColumn(name, "text", "A class, for use as a term", required=False)
            for name in TRIP_FACTORS[1:]
        ),
    ),
    key=("fleet", "year", "trip", "species"),
    notes="Give every trip, including those that caught none of the stock.",
)

YIELDS = Source(
    "yields",
    "All that fishing killed in one year, by weight, for the production model",
    (
        YEAR,
        replace(LANDINGS.column("value"), aliases=("yield", "removals", "catch")),
        replace(LANDINGS.column("unit"), allowed=get_args(WeightUnit)),
    ),
    key=("year",),
    typed_by_hand=True,
)

OTHER_INDICES = Source(
    "other_indices",
    "One year of an index that is only merged, or only fitted by the production model",
    (
        replace(INDICES.column("fleet"), comment="The index's name"),
        YEAR,
        INDICES.column("value"),
        replace(INDICES.column("cv"), required=False, may_be_blank=False),
    ),
    key=("fleet", "year"),
    wide_forms=(WideForm("fleet", "value"),),
    typed_by_hand=True,
)

ESTIMATION_SOURCES = (SPECIMENS, AGE_READINGS, TRIPS, YIELDS, OTHER_INDICES)
