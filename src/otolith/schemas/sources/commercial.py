"""Commercial landings and logbooks, record by record."""

from dataclasses import replace

from otolith.schemas.sources.columns import (
    MONTH,
    OPTIONAL_YEAR,
    SPECIES,
    STATE,
    UNCONFIRMED,
    VESSEL,
    amount,
    choice,
    code,
    needed,
)
from otolith.schemas.sources.declaration import Coverage, Source, SourceColumn
from otolith.schemas.sources.summaries import YEAR

_NMFS_STATES = {
    "10": "FLE", "11": "FLW", "12": "FL", "13": "GA", "43": "SC", "36": "NC",
    "49": "VA", "1": "AL", "27": "MS", "21": "LA", "46": "TX",
}  # fmt: skip

ALS = Source(
    "als",
    "Landings of one species that a dealer reported to the Accumulated Landings System",
    (
        replace(YEAR, aliases=("yearland",)),
        replace(MONTH, comment="1 to 12, or 13 for a year", aliases=("monthland",), at_most=13),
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
        choice("condition", "How `pounds` were weighed; whole if blank", whole=(), gutted=()),
        amount("dollars", "What the dealer paid", "value"),
    ),
    notes="The headings of year, month, state, county, dealer and water body are NOAA's. The "
    "others and the state codes are unconfirmed: 10 is east Florida, 11 west and 12 inland, 13 GA, "
    "43 SC, 36 NC, 49 VA, 1 AL, 27 MS, 21 LA and 46 TX. Map any others with `codes`.",
    coverage=Coverage(("year", "state"), "species", ("pounds",), period="month"),
    serves_all_stocks=True,
)

FOSS = Source(
    "foss",
    "A species' landings in one state and year, from Fisheries One Stop Shop",
    (
        YEAR,
        replace(STATE, comment="The state of landing", allowed=()),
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
        SourceColumn("landed", "date", "Day of landing", ("date",), False, date_order="mdy"),
        replace(OPTIONAL_YEAR, comment="Calendar year, where there is no date"),
        STATE,
        needed(code("area", "Statistical area, such as 3477"), may_be_blank=True),
        needed(code("gear", "Gear code, such as H"), may_be_blank=True),
        amount("numgear", "Lines fished", "lines"),
        amount("effort", "Hooks on a line", "hooks_per_line"),
        amount("fished", "Hours fished", "hours"),
        amount("crew", "People on board"),
        amount("away", "Days at sea", "days"),
        needed(SPECIES, may_be_blank=True),
        amount("totlbs", "Landings, in pounds whole", "pounds"),
        amount("gutted", "Landings, in pounds gutted"),
        amount("discards", "Fish released; blank if the trip reported no discards", "released"),
        amount("trips", "In a table of strata, the trips that each had these amounts"),
    ),
    one_of=(("landed", "year"),),
    key=("schedule", "year", "area", "gear", "crew", "species"),
    notes=f"{UNCONFIRMED} The headings are those of analysts' scripts, but for `discards` and "
    "`trips`. A trip with a number under `discards` in any row reported all of its discards.",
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
