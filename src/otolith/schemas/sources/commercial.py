"""Commercial landings and logbooks, record by record."""

from dataclasses import replace

from otolith.schemas.sources.columns import (
    FROM_SCRIPTS,
    MONTH,
    OPTIONAL_YEAR,
    SPECIES,
    STATE,
    VESSEL,
    amount,
    choice,
    code,
    needed,
    or_else,
    usual,
)
from otolith.schemas.sources.declaration import Coverage, Source, SourceColumn
from otolith.schemas.sources.summaries import YEAR

_NMFS_STATES = {
    "10": "FLE", "11": "FLW", "12": "FL", "13": "GA", "43": "SC", "36": "NC",
    "49": "VA", "1": "AL", "27": "MS", "21": "LA", "46": "TX", "55": "PR", "0": "FL",
}  # fmt: skip

ALS = Source(
    "als",
    "Landings of one species that a dealer reported to the Accumulated Landings System",
    (
        replace(YEAR, aliases=("yearland",), fallbacks=("year_landed",)),
        replace(
            MONTH,
            comment="1 to 12, or 13 for a year",
            aliases=("monthland",),
            fallbacks=("month_landed",),
            at_most=13,
        ),
        replace(
            needed(STATE),
            comment="NMFS state code, postal code, name, `FLE` or `FLW`",
            aliases=("alsstate",),
            codes={**STATE.codes, **_NMFS_STATES},
        ),
        code("county", "NMFS county code", "nmfscounty"),
        code("dealer", "The dealer's identifier", "dealer_id"),
        VESSEL,
        code("water_body", "Where the fish were caught"),
        code("gear", "NMFS gear code", "nmfsgear", "gear_code"),
        replace(SPECIES, comment="NMFS species code", aliases=("nmfs_code", "species_code")),
        needed(amount("pounds", "Landings; blank if withheld", "lbs", "live_lbs"), True),
        usual("condition", "How `pounds` were weighed; whole if blank", whole=(), gutted=()),
        amount("dollars", "What the dealer paid", "value"),
    ),
    notes="NOAA documents the headings of year, month, state, county, dealer and water body, "
    "state 00 (Florida's out-of-state landings, read as Florida without a coast) and 55 (Puerto "
    "Rico). The other headings and states are unconfirmed: 10 is east Florida, 11 west and 12 "
    "inland, 13 GA, 43 SC, 36 NC, 49 VA, 1 AL, 27 MS, 21 LA and 46 TX. Map any others with "
    "`codes`.",
    coverage=Coverage(("year", "state"), "species", ("pounds",), period="month"),
    serves_all_stocks=True,
)

FOSS = Source(
    "foss",
    "A species' landings in one state and year, from Fisheries One Stop Shop",
    (
        YEAR,
        replace(STATE, comment="The state of landing"),
        code("region", "In exports by region", "region_name"),
        code("name", "The species' name", "nmfs_name"),
        needed(code("tsn", "ITIS serial number of the species", "itis"), may_be_blank=True),
        SourceColumn(
            "pounds",
            "number",
            "Whole weight; blank if withheld",
            may_be_blank=True,
            is_rounded=True,
        ),
        SourceColumn("dollars", "number", "What dealers paid", required=False, is_rounded=True),
        choice("confidentiality", "Whether the amount is withheld", public=(), confidential=()),
        needed(choice("collection", "The sector", commercial=(), recreational=())),
        code("provider", "Who collected it", "source"),
    ),
    notes="Read from real exports. Recreational rows repeat MRIP's estimates, and are not used.",
    coverage=Coverage(("year", "state", "region", "collection"), "tsn", ("pounds",)),
    serves_all_stocks=True,
)

LOGBOOK = Source(
    "logbook",
    "The catch of one species on one trip in the coastal logbook",
    (
        code("schedule", "The trip's identifier", "trip_id", "schedule_number"),
        VESSEL,
        or_else(
            SourceColumn("landed", "date", "Day of landing", ("date",), False, date_order="mdy"),
            "land_date",
        ),
        replace(
            OPTIONAL_YEAR, comment="Calendar year, where there is no date", fallbacks=("land_year",)
        ),
        or_else(STATE, "st_abrv"),
        usual(
            "region",
            "Gives the coast of a trip from Florida",
            atlantic=("satl", "sa", "south atlantic"),
            gulf=("gom", "gulf of mexico", "gulf of america"),
        ),
        needed(or_else(code("area", "Statistical area, such as 3477"), "area_fished"), True),
        needed(code("gear", "Gear code, such as H"), may_be_blank=True),
        amount("numgear", "Lines fished", "lines"),
        amount("effort", "Hooks on a line", "hooks_per_line"),
        amount("fished", "Hours fished", "hours"),
        amount("crew", "People on board"),
        or_else(amount("away", "Days at sea", "days"), "days_away"),
        needed(replace(SPECIES, comment="Code or name", fallbacks=("common_name",)), True),
        code("catch_type", "The pounds are landings if this is `CATCH` or blank"),
        or_else(amount("totlbs", "Landings, in pounds whole", "pounds"), "total_whole_pounds"),
        amount("gutted", "Landings, in pounds gutted"),
        amount("discards", "Fish released; blank if the trip reported no discards", "released"),
        amount("trips", "In a table of strata, the trips that each had these amounts"),
    ),
    one_of=(("landed", "year"), ("totlbs", "gutted", "discards")),
    key=("schedule", "year", "area", "gear", "crew", "species", "catch_type"),
    notes=f"{FROM_SCRIPTS} `discards` and `trips` are Otolith's own. "
    "A trip with a number under `discards` in any row reported all of its discards.",
    coverage=Coverage(
        ("year", "state"),
        "species",
        ("totlbs", "gutted", "discards"),
        all_subjects=True,
        period="month",
        date="landed",
    ),
    serves_all_stocks=True,
)

COMMERCIAL = (ALS, FOSS, LOGBOOK)
