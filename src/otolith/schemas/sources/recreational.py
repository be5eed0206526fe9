"""The Marine Recreational Information Program (MRIP), and the headboat survey."""

from dataclasses import replace
from typing import get_args

from otolith.schemas.sources.columns import (
    FROM_SCRIPTS,
    MONTH,
    SPECIES,
    STATE,
    UNCONFIRMED,
    VESSEL,
    amount,
    code,
    needed,
    or_else,
    usual,
)
from otolith.schemas.sources.declaration import Coverage, Source, SourceColumn
from otolith.schemas.sources.states import CODE_BY_NAME, FIPS_BY_CODE
from otolith.schemas.sources.summaries import YEAR
from otolith.schemas.stock.data import Mode

_FROM_REAL_FILES = "Read from NOAA's public files."
_CALIBRATION = replace(
    code("calibration", "The effort survey whose units these are, such as `CHTS`; `FES` if blank"),
    default="FES",
)
_WAVE = SourceColumn("wave", "integer", "Two months: 1 to 6", at_least=1, at_most=6)
_OPTIONAL_WAVE = replace(_WAVE, comment="1 to 6; blank for a whole year", required=False)
_SPECIES = needed(code("sp_code", "NODC species code; blank without a catch"), may_be_blank=True)
_NAME = code("common", "The species' name", "common_name")
_CELL = (
    code("sub_reg", "4 North Atlantic, 5 Mid-Atlantic, 6 South Atlantic, 7 Gulf"),
    replace(
        needed(code("st", "FIPS code of the state, or its postal code")),
        codes=FIPS_BY_CODE | {name: FIPS_BY_CODE[state] for name, state in CODE_BY_NAME.items()},
    ),
    needed(code("mode_fx", "1 to 3 shore, 4 headboat, 5 charter, 6 for-hire, 7 private")),
    code("area_x", "1 and 3 state waters, 2 and 4 federal waters, 5 inland"),
)
_INTERVIEW = (
    _CALIBRATION,
    YEAR,
    _WAVE,
    needed(_CELL[0]),
    *_CELL[1:],
    needed(code("id_code", "The interview")),
    SourceColumn("date_published", "date", "The vintage", required=False, date_order="mdy"),
)
_WAVE_IN_STATE = ("calibration", "year", "wave", "sub_reg", "st")
_STUB = "date_published"
_REGIONS = (
    code("fl_reg", "1 Panhandle, 2 west Florida, 3 Monroe, 4 southeast, 5 northeast"),
    code("nc_reg", "`N` or `S` of Cape Hatteras"),
)

MRIP_TRIP = Source(
    "mrip_trip",
    "One MRIP interview of an angler",
    (
        *_INTERVIEW,
        needed(code("cnty", "FIPS code of the county; Monroe is 87"), may_be_blank=True),
        code("mode_f", "The mode in detail: 6 headboat, 7 charter"),
        code("prt_code", "The boat party"),
        needed(amount("wp_int", "Angler trips that the interview stands for")),
    ),
    # Where sampling stopped, NOAA fills a wave with earlier years' interviews, under their codes.
    key=("calibration", "year", "id_code"),
    repeats_add_up=True,
    notes=_FROM_REAL_FILES,
    coverage=Coverage(_WAVE_IN_STATE, "st", ("wp_int",), all_subjects=True),
    serves_all_stocks=True,
    stub=_STUB,
)

MRIP_CATCH = Source(
    "mrip_catch",
    "The catch of one species in one MRIP interview",
    (
        *_INTERVIEW,
        needed(code("strat_id", "The stratum")),
        code("var_id", "The stratum for variances, where it is another"),
        needed(code("psu_id", "The primary sampling unit: a site and day")),
        code("alt_flag", "1 if weighted by another method"),
        code("fl_reg", "Florida's region; Monroe is 3"),
        _SPECIES,
        _NAME,
        needed(amount("claim", "Fish landed and seen by the sampler (A)")),
        needed(amount("harvest", "Fish killed but not seen (B1)")),
        needed(amount("release", "Fish released alive (B2)")),
        amount("landing", "A + B1"),
        amount("wgt_ab1", "Whole weight of A + B1, in kg"),
        needed(amount("wp_int", "Angler trips that the interview stands for")),
        amount("wp_catch", "The weight for catch; `wp_int` if blank"),
    ),
    key=("calibration", "year", "id_code", "sp_code"),
    repeats_add_up=True,
    notes=f"{_FROM_REAL_FILES} Keep the rows of all species, and those of none: variances "
    "count every sampling unit.",
    coverage=Coverage(
        _WAVE_IN_STATE, "sp_code", ("claim", "harvest", "release"), ("wp_catch", "wp_int"), True
    ),
    serves_all_stocks=True,
    stub=_STUB,
)

MRIP_SIZE = Source(
    "mrip_size",
    "One landed fish in an MRIP interview",
    (
        *_INTERVIEW,
        _SPECIES,
        needed(amount("lngth", "Fork length, in mm"), may_be_blank=True),
        needed(amount("wgt", "Whole weight, in kg"), may_be_blank=True),
        code("lngth_imp", "1 if the length is imputed"),
        code("wgt_imp", "1 if the weight is imputed"),
        needed(amount("wp_size", "Landed fish that it stands for; none if blank"), True),
    ),
    notes=_FROM_REAL_FILES,
    coverage=Coverage(_WAVE_IN_STATE, "sp_code", ("wp_size",), all_subjects=True),
    serves_all_stocks=True,
    stub=_STUB,
)

MRIP_ESTIMATES = Source(
    "mrip_estimates",
    "MRIP's published estimate for one species, wave, state, mode and area",
    (
        _CALIBRATION,
        YEAR,
        replace(_OPTIONAL_WAVE, comment="1 to 6; 7 or blank for a whole year", codes={"7": ""}),
        *_CELL,
        *_REGIONS,
        needed(replace(_SPECIES, comment="NODC species code")),
        _NAME,
        code("status", "`FINAL` or `PRELIMINARY`"),
        amount("estclaim", "Fish landed and seen by the sampler (A)"),
        amount("estharv", "Fish killed but not seen (B1)"),
        needed(amount("landing", "A + B1", "ab1"), may_be_blank=True),
        amount("land_var", "Variance of `landing`", "var_ab1"),
        needed(amount("estrel", "Fish released alive (B2)", "b2"), may_be_blank=True),
        amount("estrlvar", "Variance of `estrel`", "var_b2"),
        amount("wgt_ab1", "Whole weight of A + B1, in kg"),
        amount("var_wab1", "Variance of `wgt_ab1`"),
        amount("lbs_ab1", "Whole weight of A + B1, in pounds"),
        amount("var_lbs", "Variance of `lbs_ab1`"),
    ),
    key=(*_WAVE_IN_STATE, "fl_reg", "nc_reg", "mode_fx", "area_x", "sp_code"),
    notes="Read from a real custom download, and from NOAA's files by year.",
    coverage=Coverage(
        ("calibration", "year", "sub_reg", "st", "mode_fx"),
        "sp_code",
        ("landing", "estrel"),
        period="wave",
    ),
    serves_all_stocks=True,
)


def _with_pse(name: str, comment: str, heading: str) -> tuple[SourceColumn, SourceColumn]:
    pse = amount(f"{name}_pse", "Its standard error, in percent", f"PSE {heading}")
    return amount(name, comment, heading), replace(pse, in_percent=True)


def _fish_with_pse(name: str, comment: str, heading: str) -> tuple[SourceColumn, SourceColumn]:
    """The query tool writes a dot where no fish of this type were met with."""
    fish, pse = _with_pse(name, comment, heading)
    return replace(fish, codes={".": "0"}), pse


def _from_query(name: str, comment: str, label: str) -> SourceColumn:
    return replace(code(name, comment, label), title=label)


_MODE_BY_LABEL = {
    "all modes combined": "all",
    "party boat": "headboat",
    "charter boat": "charter",
    "party/charter boat": "for_hire",
    "private/rental boat": "private",
}
_WAVE_BY_MONTHS = {
    "january/february": "1", "march/april": "2", "may/june": "3", "july/august": "4",
    "september/october": "5", "november/december": "6", "annual": "",
}  # fmt: skip
_QUERY_CELL = (
    "calibration",
    "year",
    "region",
    "state",
    "mode",
    "area",
    "catch_type",
    "information",
)

MRIP_QUERY = Source(
    "mrip_query",
    "One row of a time series exported from MRIP's query tool",
    (
        _CALIBRATION,
        YEAR,
        replace(_OPTIONAL_WAVE, codes=_WAVE_BY_MONTHS),
        code("status", "`FINAL` or `PRELIMINARY`", "estimate_status"),
        code("through", "`ANNUAL`, or how far an unfinished year goes", "cumulative_through"),
        needed(code("species", "The species' name", "common_name")),
        replace(STATE, comment="In an export by state"),
        _from_query("region", "The area that was asked for", "Geographic Area"),
        replace(
            _from_query("mode", "The mode, or all", "Fishing Mode"),
            type="text",
            codes={mode: mode for mode in get_args(Mode)} | _MODE_BY_LABEL,
        ),
        _from_query("area", "The waters, or all", "Fishing Area"),
        _from_query("catch_type", "The catch that was asked for", "Type of Catch"),
        _from_query("information", "Numbers or weight", "Information"),
        replace(
            code("fishing_year", "Only calendar years are read"),
            type="text",
            allowed=("calendar",),
            codes={"CALENDAR YEAR (JAN 1 - DEC 31)": "calendar"},
        ),
        *_fish_with_pse("observed", "Fish landed and seen by the sampler", "Observed Harvest (A)"),
        *_fish_with_pse("reported", "Fish killed but not seen", "Reported Harvest (B1)"),
        *_fish_with_pse("landed", "A + B1", "Total Harvest (A+B1)"),
        *_fish_with_pse("released", "Fish released alive", "Released Alive (B2)"),
        *_with_pse("pounds", "Whole weight of A + B1", "Harvest (A+B1) Total Weight (lb)"),
    ),
    one_of=(("observed", "landed", "released", "pounds"),),
    key=(*_QUERY_CELL, "wave", "species"),
    notes="Read from real yearly exports of all modes. The heading of `landed` and the labels of "
    "single modes and waves are unconfirmed. What no column gives is taken from the query's "
    "parameters above the table, so leave them in. A dot in place of a number of fish is none, "
    "and a blank is unknown.",
    coverage=Coverage(
        _QUERY_CELL,
        "species",
        ("observed", "reported", "landed", "released", "pounds"),
        period="wave",
    ),
    serves_all_stocks=True,
)

HEADBOAT = Source(
    "headboat",
    "The Southeast Region Headboat Survey's catch of one species in one area and month",
    (
        YEAR,
        MONTH,
        STATE,
        code("area", "The survey's area, such as 12"),
        code("trip", "In records of single trips, the trip", "trip_id", "collection"),
        VESSEL,
        SPECIES,
        needed(amount("landed", "Fish landed", "ab1", "number"), may_be_blank=True),
        amount("landed_variance", "Variance of `landed`", "var_ab1"),
        amount("released", "Fish released alive; blank before they were recorded", "b2"),
        amount("released_variance", "Variance of `released`", "var_b2"),
        amount("pounds", "Whole weight of the fish landed", "lbs"),
        amount("angler_days", "Effort"),
    ),
    key=("year", "month", "state", "area", "trip", "vessel", "species"),
    notes=UNCONFIRMED,
    coverage=Coverage(("year", "state", "area"), "species", ("landed", "released"), period="month"),
    serves_all_stocks=True,
)

_SURVEY_BY_NAME = {"MRFSS": "MRIP", "LA CREEL": "LA CREEL", "LACR": "LA CREEL", "LA BIO": "LA BIO"}
_AREA_BY_NAME = {
    "ocean<=3mi": "1", "ocean>3mi": "2", "ocean<=10mi": "3", "ocean>10mi": "4", "inshore": "5",
}  # fmt: skip
_GENREC_PLACE = ("calibration", "ds", "year", "new_sta")

GENREC = Source(
    "genrec",
    "The Southeast centre's general recreational estimate for one species, survey, wave, region, "
    "mode and area",
    (
        _CALIBRATION,
        replace(
            needed(code("ds", "The survey: `MRIP`, `SRHS`, `TPWD` or `LA Creel`")),
            codes=_SURVEY_BY_NAME,
        ),
        or_else(YEAR, "int_year"),
        replace(_OPTIONAL_WAVE, comment="1 to 6; 0 or blank if unknown", at_least=0),
        _CELL[0],
        replace(
            needed(STATE),
            name="new_sta",
            comment="Postal code, `FLE` or `FLW`, or two of them as in `FLE/GA`",
            aliases=(),
            fallbacks=("state",),
        ),
        *_REGIONS,
        needed(
            usual(
                "new_moden",
                "The mode, by name or as 1 shore, 2 headboat, 3 charter, 4 private, 5 charter or "
                "headboat, 6 private or shore. These are not MRIP's codes",
                "new_mode",
                shore=("1", "1.0"),
                headboat=("2", "2.0", "hbt"),
                charter=("3", "3.0", "cbt"),
                private=("4", "4.0", "priv"),
                for_hire=("5", "5.0", "cbt/hbt", "cbthbt"),
                private_or_shore=("6", "6.0", "priv/shore", "privshore"),
            )
        ),
        replace(_CELL[3], name="new_area", aliases=("new_arean",), codes=_AREA_BY_NAME),
        needed(or_else(code("sp_code", "NODC species code, or else its name"), "new_com"), True),
        code("new_com", "The species' name"),
        needed(amount("ab1", "Fish landed (A + B1)"), may_be_blank=True),
        amount("var_ab1", "Variance of `ab1`"),
        amount("b2", "Fish released alive"),
        amount("var_b2", "Variance of `b2`"),
        or_else(
            amount("lbsest_secwwt", "The centre's whole weight of `ab1`, in pounds"), "lbsest_sec"
        ),
    ),
    key=(*_GENREC_PLACE, "wave", "fl_reg", "nc_reg", "new_moden", "new_area", "sp_code"),
    repeats_add_up=True,
    notes=FROM_SCRIPTS,
    coverage=Coverage(_GENREC_PLACE, "sp_code", ("ab1", "b2"), period="wave"),
    serves_all_stocks=True,
)

RECREATIONAL = (MRIP_TRIP, MRIP_CATCH, MRIP_SIZE, MRIP_ESTIMATES, MRIP_QUERY, HEADBOAT, GENREC)
