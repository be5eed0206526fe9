"""Fish that were measured or aged, and research surveys."""

from dataclasses import replace

from otolith.schemas.sources.columns import (
    CONDITION,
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
    yes_or_no,
)
from otolith.schemas.sources.declaration import Coverage, Source, SourceColumn
from otolith.schemas.sources.summaries import YEAR

_COLLECTION = needed(code("collection", "The trip, set or tow", "collectionnumber", "trip_id"))
_PROJECT = code("project", "The survey's name", "projectname")
_GEAR = code("gear", "The gear's code or name", "gearcode")
_MATURE = yes_or_no("mature", "Whether it was mature")
_STAGES = {"mature": "yes", "immature": "no", "unknown": "", "not coded": ""}
_FISH = (
    or_else(
        code("specimen", "The fish within its trip", "obs_id", "specimennumber", "sample_id"),
        "sample_id",
    ),
    needed(amount("length_mm", "Length, in mm", "length1_mm"), may_be_blank=True),
    usual(
        "length_type",
        "That of the model if blank",
        "length_type1",
        total=("total length", "tl", "maximum total length", "max total length"),
        fork=("fork length", "fl"),
        standard=("standard length", "sl"),
        curved_fork=("curved fork length", "cfl"),
        carapace=("carapace length",),
        none=("no length",),
    ),
    amount("weight_kg", "Weight, in kg; 0 or blank if not weighed", "obs_weight_kg"),
    CONDITION,
    SourceColumn("age", "integer", "Years", ("calendar_age",), False, at_least=0, at_most=300),
    or_else(code("sex", "`F` or `M`, or the word", "sex_name"), "sex"),
    replace(_MATURE, codes={**_MATURE.codes, **_STAGES}, fallbacks=("maturity_stage",)),
    or_else(yes_or_no("random", "Whether it was picked at random; yes if blank"), "sample_random"),
    amount("quantity", "Fish that the row stands for; 1 if blank"),
)
_TRIP_FISH = amount("trip_fish", "Fish of the species that the trip or set caught")

TIP = Source(
    "tip",
    "A fish that the Trip Interview Program measured",
    (
        needed(code("interview", "The trip", "id")),
        YEAR,
        SourceColumn("date", "date", "The day", ("interview_date",), False, date_order="mdy"),
        STATE,
        code("county", "The county of landing, whose name gives Florida's coast", "county_landed"),
        code("area", "Where the fish was caught", "land_standard_area_name"),
        VESSEL,
        or_else(code("dealer", "The dealer's identifier", "dealer_id"), "dealer_code"),
        code("mode", "The sector; commercial if blank", "fishing_mode"),
        or_else(
            code("gear", "The gear of the landing, by code or name", "land_standard_gear_name"),
            "land_standard_gear",
        ),
        or_else(
            code("first_gear", "Stands in for a gear that is not coded", "standardgearname_1"),
            "standardgear_1",
        ),
        replace(SPECIES, comment="ITIS serial number", aliases=("obs_standard_species_code",)),
        *_FISH,
        amount("trip_pounds", "The trip's landings of the species, in pounds whole"),
        yes_or_no("sub_sample_random", "Whether its subsample was random too; yes if blank"),
        usual(
            "bias_type",
            "The fish of a biased interview are not random",
            none=("no bias", "no bias known", "no information"),
            biased=("size bias", "effort bias", "size and effort bias"),
        ),
        yes_or_no("is_disabled", "A disabled interview is left out"),
    ),
    notes=f"{FROM_SCRIPTS} `trip_pounds` is Otolith's own: `LAND_WEIGHT` is that of one grade or "
    "size, and is not read. The values of `bias_type` and `mature` are unconfirmed.",
    coverage=Coverage(("year", "state"), "species", period="month", date="date"),
    serves_all_stocks=True,
)

HEADBOAT_SAMPLES = Source(
    "headboat_samples",
    "A fish that the headboat survey measured",
    (
        _COLLECTION,
        YEAR,
        MONTH,
        STATE,
        code("area", "The survey's area"),
        VESSEL,
        SPECIES,
        *_FISH,
        _TRIP_FISH,
    ),
    notes=UNCONFIRMED,
    coverage=Coverage(("year", "state", "area"), "species", period="month"),
    serves_all_stocks=True,
)

SURVEY = Source(
    "survey",
    "The catch of one species in one set or tow of a research survey, such as SERFS",
    (
        _PROJECT,
        _COLLECTION,
        code("event", "The tow, whose nets are one set", "eventname"),
        SourceColumn("date", "date", "The day", date_order="mdy"),
        _GEAR,
        code("station", "The station", "stationcode"),
        SourceColumn("latitude", "number", "Degrees north", ("latitudestart",), False),
        SourceColumn("longitude", "number", "Degrees east", ("longitudestart",), False),
        amount("depth_m", "Depth", "depthstart"),
        SourceColumn("temperature_c", "number", "At the bottom", ("tempbottom",), False),
        amount("minutes", "Time fished", "duration"),
        needed(replace(SPECIES, comment="Species code; blank for an empty set"), True),
        needed(amount("fish", "Fish caught", "numbertotal"), may_be_blank=True),
        amount("weight_kg", "Their whole weight", "speciestotalweight"),
    ),
    key=("project", "collection", "species"),
    repeats_add_up=True,
    notes=f"{FROM_SCRIPTS} They are of SEAMAP's trawl export. Keep the sets that caught other "
    "species or none: they are the zeros.",
    coverage=Coverage(
        ("project", "year"), "species", ("fish",), all_subjects=True, period="month", date="date"
    ),
    serves_all_stocks=True,
)

SURVEY_SAMPLES = Source(
    "survey_samples",
    "A fish that a research survey measured",
    (_PROJECT, _COLLECTION, YEAR, MONTH, _GEAR, SPECIES, *_FISH, _TRIP_FISH),
    notes=UNCONFIRMED,
    coverage=Coverage(("project", "year"), "species", period="month"),
    serves_all_stocks=True,
)

SAMPLING = (TIP, HEADBOAT_SAMPLES, SURVEY, SURVEY_SAMPLES)
