"""What each source that a stock lists is read for."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from otolith.schemas.sources import SOURCES
from otolith.schemas.stock import Stock
from otolith.warehouse.inputs.settings.commercial import fleets_in_numbers
from otolith.warehouse.inputs.settings.compositions import sampled_catches
from otolith.warehouse.inputs.settings.records import SECTORS, rules_of, takes_records
from otolith.warehouse.inputs.settings.recreational import series_in_weight
from otolith.warehouse.inputs.settings.registry import FLAG, TEXT, Row, setting


class Purpose(NamedTuple):
    query: str
    """The file of `sql/omissions/records` that gives each record's fate."""
    aim: str = ""
    """What the records become, for a source that can have two purposes."""
    selects: Literal["all", "species", "trips"] = "all"
    """The records that reach the query: all, those of the stock's species, or single trips."""


SAMPLED_SECTORS = {
    "tip": {"commercial", "recreational"},
    "mrip_size": {"recreational"},
    "headboat_samples": {"recreational"},
    "survey_samples": {"survey"},
}
_BY_YEAR = (
    *("landings", "landings_by_gear", "discards", "yields", "indices", "other_indices"),
    *("age_compositions", "length_compositions"),
)
_REMEDIES = {
    "commercial": "Give a fleet's landings `source: commercial`",
    "logbook": "Give a fleet's discards `source: logbook`",
    "recreational": "Give a fleet's landings `source: recreational`",
    "samples": "Ask for compositions of them under records.compositions",
}


def possible_purposes(stock: Stock) -> Iterator[tuple[str, Purpose, object]]:
    """Each source with a purpose that it can have, and whether the stock file asks for that."""
    rules, life = rules_of(stock), stock.life_history
    for source in _BY_YEAR:
        yield source, Purpose("summaries"), True
    for source in ("biology", "ageing_error"):
        yield source, Purpose(source), True
    yield "specimens", Purpose("specimens"), set(life.steps) - {"ageing_error", "catch_curves"}
    yield "age_readings", Purpose("age_readings"), life.ageing_error

    for sector, query in (("commercial", "dealers"), ("recreational", "recreational")):
        for source in SECTORS[sector]:
            yield source, Purpose(query, "catch", "species"), takes_records(stock, sector)
    discards = takes_records(stock, "logbook")
    yield "logbook", Purpose("logbook", "discards"), discards
    shares = takes_records(stock, "commercial") and any(r.share_from for r in rules.commercial.area)
    yield "logbook", Purpose("area_shares", "area shares", "species"), shares and not discards
    yield "mrip_trip", Purpose("interviews"), True

    sampled = {source for source, *_ in read_samples(stock)}
    for source in SAMPLED_SECTORS:
        yield source, Purpose("samples", selects="species"), source in sampled
    raises = "survey_samples" in sampled
    yield "survey", Purpose("sets", "nominal indices and samples"), rules.nominal_indices or raises

    standardised = {step.source for step in stock.standardisation.from_trips.values()}
    every_trip = Purpose("standardised", "standardised indices")
    for source in ("trips", "survey"):
        yield source, every_trip, source in standardised
    for source in ("logbook", "headboat"):
        yield source, every_trip._replace(selects="trips"), source in standardised


def purposes(stock: Stock) -> dict[str, list[Purpose]]:
    """For each source that the stock lists. One that nothing reads has none."""
    found: dict[str, list[Purpose]] = {name: [] for name in SOURCES if stock.data.has(name)}
    for source, purpose, is_asked_for in possible_purposes(stock):
        if is_asked_for and source in found:
            found[source].append(purpose)
    return found


@setting(source=TEXT, gives_specimens=FLAG, gives_numbers=FLAG, gives_weights=FLAG)
def read_samples(stock: Stock) -> Iterator[Row]:
    """The sources of sampled fish that a rule reads, and their uses besides compositions."""
    composed = {sector for _, sector, *_ in sampled_catches(stock)}
    specimens = stock.life_history.sampled_fish and bool(stock.life_history.steps)
    numbers = takes_records(stock, "commercial") and any(fleets_in_numbers(stock))
    weights = takes_records(stock, "recreational") and any(series_in_weight(stock))
    for source, sectors in SAMPLED_SECTORS.items():
        uses = specimens, numbers and source == "tip", weights and sectors == {"recreational"}
        if stock.data.has(source) and (any(uses) or sectors & composed):
            yield source, *uses


def _sector_of(source: str) -> str | None:
    """For a source of catch or of sampled fish."""
    sectors = {**SECTORS, "samples": tuple(SAMPLED_SECTORS)}
    return next((sector for sector, sources in sectors.items() if source in sources), None)


@setting(source=TEXT, sector=TEXT)
def ruled_sources(stock: Stock) -> Iterator[Row]:
    """Those in `rule_record_fates`."""
    for source, found in purposes(stock).items():
        if {each.query for each in found} & {"dealers", "recreational", "logbook", "samples"}:
            yield source, _sector_of(source)


@setting(source=TEXT, remedy=TEXT)
def unread_sources(stock: Stock) -> Iterator[Row]:
    for source, found in purposes(stock).items():
        if not found and (sector := _sector_of(source)):
            yield source, f"{_REMEDIES[sector]}, or take {source} out of `data`."
