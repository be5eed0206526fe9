"""Which records are the stock's, and which fleet takes each gear and mode."""

from collections.abc import Iterator
from itertools import pairwise
from typing import TypeVar, get_args

from otolith.schemas.errors import SettingError, suggest
from otolith.schemas.sources import RECORD_SOURCES, Source
from otolith.schemas.sources.tip_gears import TIP_GEARS
from otolith.schemas.stock import Stock
from otolith.schemas.stock.data import Mode
from otolith.schemas.stock.records import Records
from otolith.schemas.stock.records.codes import Scope, spelt_out
from otolith.schemas.stock.records.root import Species
from otolith.schemas.units import KG_PER_MASS_UNIT
from otolith.warehouse.inputs.settings.registry import (
    ALL_YEARS,
    FLAG,
    INTEGER,
    NUMBER,
    TEXT,
    TEXTS,
    Row,
    setting,
)
from otolith.warehouse.inputs.settings.series import SERIES_KEY, each_series

T = TypeVar("T")

SECTORS = {
    "commercial": ("als", "foss"),
    "logbook": ("logbook",),
    "recreational": ("mrip_catch", "mrip_estimates", "mrip_query", "headboat", "genrec"),
}
SCOPE = {"place": INTEGER, "states": TEXTS, "first_year": INTEGER, "last_year": INTEGER}
_NO_RULES = Records(species=Species())


def rules_of(stock: Stock) -> Records:
    return stock.records or _NO_RULES


def provider_of(source: Source) -> str:
    """The key of `records.species` whose codes a source of records has."""
    return source.name.partition("_")[0]


def scope_of(stock: Stock, place: int, scope: Scope) -> Row:
    return place, scope.states or rules_of(stock).states, *(scope.years or ALL_YEARS)


def blocks(by_year: T | dict[int, T] | None) -> Iterator[tuple[int, int, T]]:
    """Each value with its first and last year. The first also covers the years before it."""
    if isinstance(by_year, dict):
        starts = sorted(by_year)
        edges = [ALL_YEARS[0], *starts[1:], ALL_YEARS[1]]
        for start, (first, following) in zip(starts, pairwise(edges), strict=True):
            yield first, following - 1, by_year[start]
    elif by_year is not None:
        yield *ALL_YEARS, by_year


def check_records(stock: Stock) -> None:
    """Refuse records without the settings that they need, and settings without their records."""
    for source in RECORD_SOURCES:
        provider = provider_of(source)
        if stock.data.has(source.name) and not rules_of(stock).species.codes_of(provider):
            raise SettingError(
                f"records.species.{provider}",
                f"Give the stock's species code in {source.name}, which holds any species.",
            )
    for fleet, kind, series in each_series(stock):
        sources = SECTORS.get(series.source, ())
        sources += ("landings_by_gear",) if series.source == "commercial" else ()
        if sources and not stock.data.has(*sources):
            remedy = f"List files of {' or '.join(sources)} under `data`, or in `data.ingested`."
            raise SettingError(f"fleets.{fleet}.{kind}.source", f"There are no records. {remedy}")


def takes_records(stock: Stock, sector: str) -> bool:
    is_taken = any(series.source == sector for _, _, series in each_series(stock))
    return is_taken and stock.data.has(*SECTORS[sector])


@setting(states=TEXTS, coast=TEXT, headboat_areas=TEXTS, calibration=TEXT)
def records(stock: Stock) -> Iterator[Row]:
    if rules := stock.records:
        areas, calibration = rules.recreational.headboat_areas, rules.recreational.calibration
        yield rules.states, rules.coast, spelt_out(areas), calibration and calibration.upper()


@setting(sector=TEXT, first_year=INTEGER, last_year=INTEGER, source=TEXT)
def source_choices(stock: Stock) -> Iterator[Row]:
    for sector in ("commercial", "recreational"):
        for first_year, last_year, source in blocks(getattr(rules_of(stock), sector).source):
            if not stock.data.has(source):
                problem = f"There is no {source} under `data`, or in `data.ingested`."
                raise SettingError(f"records.{sector}.source", problem)
            yield sector, first_year, last_year, source


@setting(sector=TEXT, **SCOPE, species_code=TEXT, share=NUMBER)
def misidentified(stock: Stock) -> Iterator[Row]:
    for sector in ("commercial", "recreational"):
        for place, rule in enumerate(getattr(rules_of(stock), sector).misidentified):
            for code in spelt_out(rule.species):
                yield sector, *scope_of(stock, place, rule), code, rule.share


@setting(provider=TEXT, species_code=TEXT)
def species(stock: Stock) -> Iterator[Row]:
    for provider in Species.model_fields:
        codes = rules_of(stock).species.codes_of(provider)
        yield from ((provider, code) for code in spelt_out(codes))


@setting(provider=TEXT, name=TEXT)
def species_names(stock: Stock) -> Iterator[Row]:
    """The codes that are words, which a provider may spell in more than one way."""
    for provider, code in species(stock):
        if not any(map(str.isdigit, str(code))):
            yield provider, code


def gear_groups(stock: Stock) -> list[str]:
    return list(dict.fromkeys([*map(str.lower, rules_of(stock).gears), "other", "unknown"]))


def check_gear_groups(stock: Stock, names: list[str], path: str) -> None:
    groups = gear_groups(stock)
    for name in names:
        if name.lower() not in groups:
            problem = f"'{name}' is not a group of records.gears."
            raise SettingError(path, f"{problem} {suggest(name, groups)}")


@setting(provider=TEXT, gear_code=TEXT, gear=TEXT)
def gear_codes(stock: Stock) -> Iterator[Row]:
    given = {name.lower(): codes for name, codes in rules_of(stock).gears.items()}
    for provider in ("als", "tip", "logbook"):
        groups: dict[str, str] = {}
        for name, codes in given.items():
            for code in spelt_out(getattr(codes, provider)):
                if groups.setdefault(code, name) != name:
                    problem = f"{code} is also a code of {groups[code]}. Keep it in one group."
                    raise SettingError(f"records.gears.{name}.{provider}", problem)
        own_names = {name.upper(): name for name in gear_groups(stock)}
        usual = _tip_synonyms(groups) if provider == "tip" else {}
        yield from ((provider, code, name) for code, name in (usual | own_names | groups).items())


def _tip_synonyms(groups: dict[str, str]) -> dict[str, str]:
    """Every spelling of TIP's gears, with the group that lists any spelling of that gear."""
    return {
        spelling: next((groups[each] for each in spellings if each in groups), "other")
        for spellings in TIP_GEARS
        for spelling in spellings
    }


@setting(gear=TEXT, fleet=TEXT, is_group=FLAG)
def gears(stock: Stock) -> Iterator[Row]:
    groups = gear_groups(stock) if stock.data.has(*SECTORS["commercial"]) else []
    for gear, fleet in _owners(stock, "landings", "commercial", "gears", groups).items():
        yield gear, fleet, gear in groups


@setting(gear=TEXT, fleet=TEXT)
def discard_gears(stock: Stock) -> Iterator[Row]:
    for gear, fleet in _owners(stock, "discards", "logbook", "gears", gear_groups(stock)).items():
        if named := getattr(stock.fleets[fleet].discards, "gears", None):
            check_gear_groups(stock, named, f"fleets.{fleet}.discards.gears")
        yield gear, fleet


@setting(**SERIES_KEY, mode=TEXT)
def modes(stock: Stock) -> Iterator[Row]:
    for kind in ("landings", "discards"):
        owners = _owners(stock, kind, "recreational", "modes", list(get_args(Mode)))
        yield from ((fleet, kind, mode) for mode, fleet in owners.items())


def _owners(stock: Stock, kind: str, source: str, key: str, known: list[str]) -> dict[str, str]:
    """The fleet that takes each gear or mode: as listed, by its own name, or as what is left."""
    owners: dict[str, str] = {}
    takes_the_rest = []
    for name, its_kind, series in each_series(stock):
        if (its_kind, series.source) != (kind, source):
            continue
        parts = getattr(series, key) or getattr(stock.fleets[name].landings, key, None)
        if not parts and known and name.lower() not in known:
            takes_the_rest.append(name)
            continue
        for part in parts or [name]:
            if (owner := owners.setdefault(part.lower(), name)) != name:
                problem = f"'{part}' is also a {key[:-1]} of {owner}, and would count twice."
                raise SettingError(f"fleets.{name}.{kind}.{key}", f"{problem} Give it to one.")
    if len(takes_the_rest) > 1:
        first, second, *_ = takes_the_rest
        problem = f"Both this fleet and {first} would take all the {key} that are free."
        raise SettingError(f"fleets.{second}.{kind}.{key}", f"{problem} List this fleet's.")
    if kind == "discards" and takes_the_rest:
        # What another fleet lands is not this one's to discard.
        landed = _owners(stock, "landings", source.replace("logbook", "commercial"), key, known)
        known = [part for part in known if landed.get(part) in (None, *takes_the_rest)]
    return {part: name for name in takes_the_rest for part in known} | owners


@setting(
    length_type=TEXT,
    tip_areas=TEXTS,
    border_counties=TEXTS,
    whole_kg_at_1_mm=NUMBER,
    power=NUMBER,
    shortest_mm=NUMBER,
    longest_mm=NUMBER,
)
def fish(stock: Stock) -> Iterator[Row]:
    samples, weight = rules_of(stock).samples, _whole_weight(stock)
    places = spelt_out(samples.tip_areas), spelt_out(samples.border_counties)
    yield samples.length_type, *places, *weight, *(samples.lengths_mm or (None, None))


@setting(stock=TEXT)
def no_length_weight(stock: Stock) -> Iterator[Row]:
    if _whole_weight(stock) == (None, None):
        yield (stock.name,)


def _whole_weight(stock: Stock) -> tuple[float | None, float | None]:
    """The whole kg of a fish of 1 mm, and the power of length."""
    relation = stock.length_weight
    if relation and (whole := 1 if relation.basis == "whole" else stock.whole_per_gutted):
        return relation.a * KG_PER_MASS_UNIT[relation.unit] * whole, relation.b
    return None, None


@setting(length_type=TEXT, intercept_mm=NUMBER, slope=NUMBER)
def length_conversions(stock: Stock) -> Iterator[Row]:
    samples = rules_of(stock).samples
    lines = {name: (each.intercept_mm, each.slope) for name, each in samples.length_from.items()}
    for name, line in (lines | {samples.length_type: (0.0, 1.0)}).items():
        yield name, *line


@setting(fleet=TEXT, projects=TEXTS, gears=TEXTS, per=TEXT)
def nominal_indices(stock: Stock) -> Iterator[Row]:
    names = [*stock.fleets, *stock.surveys]
    for name, index in rules_of(stock).nominal_indices.items():
        if name not in names:
            problem = f"The stock file has no such survey. {suggest(name, names)}"
            raise SettingError(f"records.nominal_indices.{name}", problem)
        yield name, spelt_out(index.projects), spelt_out(index.gears), index.per
