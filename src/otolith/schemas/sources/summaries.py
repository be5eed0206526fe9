"""Providers' summary tables: data already added up by fleet or gear, and year."""

from dataclasses import replace
from typing import get_args

from otolith.schemas.sources.declaration import Coverage, Source, SourceColumn, WideForm
from otolith.schemas.units import CatchUnit

YEAR = SourceColumn(
    "year",
    "integer",
    "Calendar year",
    aliases=("yr",),
    at_least=1800,
    at_most=2200,
    hint="Write the year with four digits.",
)
_FLEET = SourceColumn(
    "fleet", "text", "A fleet, as the stock file names it", aliases=("fishery", "fleet_name")
)
_FLEET_OR_SURVEY = replace(
    _FLEET,
    comment="A fleet or survey, as the stock file names it",
    aliases=("survey", "fishery", "fleet_name"),
)
_AMOUNT = SourceColumn(
    "value",
    "number",
    "The amount, in this row's unit; blank if unknown",
    may_be_blank=True,
    at_least=0,
    hint="Leave the cell blank if the amount is unknown.",
)
_LANDED = replace(_AMOUNT, aliases=("landings", "landed", "amount"))
_UNIT = SourceColumn(
    "unit",
    "text",
    "The unit of the amount",
    aliases=("units",),
    allowed=get_args(CatchUnit),
    codes={
        "number": "fish",
        "numbers": "fish",
        "1000_fish": "thousand_fish",
        "mt_whole": "t_whole",
        "mt_gutted": "t_gutted",
        "lbs_whole": "lb_whole",
        "lbs_gutted": "lb_gutted",
    },
)
_CV = SourceColumn(
    "cv",
    "number",
    "Coefficient of variation, as a fraction",
    required=False,
    above=0,
    at_most=5,
    hint="A CV is a fraction: write a PSE of 25 as 0.25.",
)
_RESAMPLING_CV = replace(
    _CV,
    name="resampling_cv",
    comment="CV of the ensemble's resampling, where it is not cv",
    above=None,
    at_least=0,
)
_AGE = SourceColumn("age", "integer", "Age in years", at_least=0, at_most=300)
_FLEET_YEARS = Coverage(("fleet", "year"), "fleet", ("value",))

LANDINGS = Source(
    "landings",
    "A fleet's landings in one year",
    (_FLEET, YEAR, _LANDED, _UNIT, _CV, _RESAMPLING_CV),
    key=("fleet", "year"),
    wide_forms=(WideForm("fleet", "value"),),
    coverage=_FLEET_YEARS,
    typed_by_hand=True,
)

LANDINGS_BY_GEAR = Source(
    "landings_by_gear",
    "Commercial landings of one gear in one year",
    (SourceColumn("gear", "text", "A gear, as a fleet's `gears` name it"), YEAR, _LANDED, _UNIT),
    key=("gear", "year"),
    coverage=Coverage(("gear", "year"), "gear", ("value",)),
    wide_forms=(WideForm("gear", "value"),),
    notes="Every gear with landings must belong to exactly one fleet.",
    typed_by_hand=True,
)

DISCARDS = Source(
    "discards",
    "Fish that a fleet released in one year, before discard mortality",
    (
        _FLEET,
        SourceColumn("gear", "text", "The gear, where mortality differs by gear", required=False),
        YEAR,
        replace(_AMOUNT, aliases=("discards", "releases", "released", "amount")),
        _UNIT,
        _CV,
        _RESAMPLING_CV,
    ),
    key=("fleet", "gear", "year"),
    coverage=_FLEET_YEARS,
    wide_forms=(WideForm("fleet", "value"),),
    typed_by_hand=True,
)

INDICES = Source(
    "indices",
    "An index of abundance in one year",
    (
        replace(_FLEET_OR_SURVEY, aliases=(*_FLEET_OR_SURVEY.aliases, "index_name")),
        YEAR,
        replace(
            _AMOUNT,
            comment="Relative abundance, on any scale; blank in a year without a value",
            aliases=("cpue", "relative_cpue", "relative_abundance"),
        ),
        replace(_CV, required=True, may_be_blank=True),
        _RESAMPLING_CV,
    ),
    key=("fleet", "year"),
    # An index is rescaled whenever it is made, so years of two deliveries must not be mixed.
    coverage=Coverage(("fleet",), "fleet", ("value",)),
    typed_by_hand=True,
)


def _compositions(measure: str, bin_column: SourceColumn) -> Source:
    sample = SourceColumn("sample_size", "number", "", required=False, at_least=0)
    return Source(
        f"{measure}_compositions",
        f"One bin of one year's {measure} composition",
        (
            _FLEET_OR_SURVEY,
            SourceColumn(
                "kind",
                "text",
                "The catch that was sampled; if blank, a fleet's landings or the survey",
                required=False,
                allowed=("landings", "discards", "survey"),
            ),
            YEAR,
            bin_column,
            SourceColumn(
                "proportion",
                "number",
                "The bin's share of the year's fish, or its count",
                aliases=("count", "frequency", "prop", "value"),
                at_least=0,
            ),
            replace(
                sample,
                comment="The year's sample size in the likelihood, usually trips; fish if blank",
                aliases=("trips", "n_trips", "nsamp"),
            ),
            replace(
                sample,
                name="fish",
                comment="Fish measured in the year; the sum of the counts if blank",
                aliases=("n_fish",),
            ),
        ),
        key=("fleet", "kind", "year", "bin"),
        coverage=Coverage(("fleet", "kind", "year"), "fleet", ("bin",), ("proportion",)),
        wide_forms=(WideForm("bin", "proportion"),),
        typed_by_hand=True,
    )


AGE_COMPOSITIONS = _compositions("age", replace(_AGE, name="bin", aliases=("age",)))
LENGTH_COMPOSITIONS = _compositions(
    "length",
    SourceColumn(
        "bin",
        "number",
        "Midpoint of the length bin, in mm",
        aliases=("length_mm", "length_bin_mid_mm", "midpoint_mm"),
        above=0,
        at_most=20_000,
    ),
)

BIOLOGY = Source(
    "biology",
    "One value of a quantity given by age, such as maturity",
    (
        SourceColumn("quantity", "text", "The name by which the stock file's `table` refers to it"),
        replace(YEAR, comment="First year in which it holds; blank for all years", required=False),
        _AGE,
        SourceColumn("value", "number", "In the unit of the setting that refers to it"),
    ),
    key=("quantity", "year", "age"),
    coverage=Coverage(("quantity",), "quantity", ("value",)),
    wide_forms=(WideForm("age", "value"), WideForm("quantity", "value")),
    typed_by_hand=True,
)

AGEING_ERROR = Source(
    "ageing_error",
    "The chance that a fish of one age is read as another",
    (
        replace(_AGE, name="true_age", comment="True age in years"),
        replace(_AGE, name="read_age", comment="Age as read, in years", aliases=("observed_age",)),
        SourceColumn(
            "probability",
            "number",
            "Sums to 1 over the read ages of a true age",
            at_least=0,
            at_most=1,
        ),
    ),
    key=("true_age", "read_age"),
    wide_forms=(WideForm("read_age", "probability"),),
    typed_by_hand=True,
)

SUMMARIES = (
    LANDINGS,
    LANDINGS_BY_GEAR,
    DISCARDS,
    INDICES,
    AGE_COMPOSITIONS,
    LENGTH_COMPOSITIONS,
    BIOLOGY,
    AGEING_ERROR,
)
