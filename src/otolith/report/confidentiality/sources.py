"""Which sources hold single dealers' or vessels' records."""

PUBLIC = frozenset(
    """
    landings landings_by_gear discards indices age_compositions length_compositions biology
    ageing_error specimens age_readings yields other_indices foss survey survey_samples
    mrip_trip mrip_catch mrip_size mrip_estimates mrip_query
    """.split()  # noqa: SIM905
)
# A source in neither set is treated like these.
CONFIDENTIAL = frozenset({"als", "logbook", "tip", "headboat", "headboat_samples", "genrec"})
# A survey's sets come in this layout too, so it is confidential only if it names vessels.
TRIPS = "trips"

BEHIND_A_CATCH = {
    "summary": frozenset({"landings", "discards"}),
    "commercial": frozenset({"als", "foss", "landings_by_gear"}),
    "logbook": frozenset({"logbook"}),
    "recreational": frozenset({"mrip_catch", "mrip_estimates", "mrip_query", "headboat", "genrec"}),
}
"""By a series' `source` in the stock file, the sources whose amounts can be in it."""
