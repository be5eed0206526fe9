"""The rules for MRIP, the headboat survey and the Southeast centre's general estimates."""

from collections.abc import Iterator

from otolith.schemas.errors import SettingError
from otolith.schemas.sources.recreational import GENREC, RECREATIONAL
from otolith.schemas.stock import Stock
from otolith.schemas.stock.data import MODE_FX_BY_NEW_MODE, DataFile
from otolith.schemas.stock.records.codes import spelt_out
from otolith.schemas.units import is_count
from otolith.warehouse.inputs.settings.records import rules_of, takes_records
from otolith.warehouse.inputs.settings.registry import (
    FLAG,
    INTEGER,
    INTEGERS,
    NUMBER,
    TEXT,
    TEXTS,
    Row,
    setting,
)
from otolith.warehouse.inputs.settings.series import each_series
from otolith.warehouse.reading.headings import plain


@setting(query_regions=TEXTS, removes_headboats=FLAG, uses_stated_weights=FLAG, min_fish=INTEGER)
def recreational(stock: Stock) -> Iterator[Row]:
    rules = rules_of(stock).recreational
    weights = rules.mean_weights.source == "estimates", rules.mean_weights.min_fish
    if takes_records(stock, "recreational"):
        yield spelt_out(rules.query_regions), rules.mrip_headboats == "remove", *weights


@setting(surveys=TEXTS, florida_regions=TEXTS, carolina_side=TEXT)
def genrec(stock: Stock) -> Iterator[Row]:
    rules = rules_of(stock).recreational.genrec
    regions = spelt_out(rules.florida_regions)
    if not {*regions} <= {*"12345"}:
        problem = "Florida's regions are 1 (the Panhandle) to 5 (the northeast)."
        raise SettingError("records.recreational.genrec.florida_regions", problem)
    if stock.data.has("genrec") and takes_records(stock, "recreational"):
        known = {plain(name): survey for name, survey in GENREC.column("ds").codes.items()}
        surveys = [known.get(plain(name), name) for name in spelt_out(rules.surveys)]
        yield surveys, regions, rules.hatteras and rules.hatteras[0].upper()


@setting(source=TEXT, file=TEXT)
def files_with_new_mode(stock: Stock) -> Iterator[Row]:
    """Those of MRIP's sources whose modes were taken to have the Southeast centre's codes."""
    for source in RECREATIONAL:
        listed = getattr(stock.data, source.name)
        for entry in listed if isinstance(listed, list) else [listed]:
            if isinstance(entry, DataFile) and entry.codes.get("mode_fx") == MODE_FX_BY_NEW_MODE:
                yield source.name, entry.file


@setting(coast=TEXT)
def monroe(stock: Stock) -> Iterator[Row]:
    if rules_of(stock).recreational.monroe == "atlantic":
        yield ("atlantic",)


@setting(first_year=INTEGER, last_year=INTEGER, stated_share=NUMBER)
def for_hire(stock: Stock) -> Iterator[Row]:
    if rule := rules_of(stock).recreational.for_hire:
        charter = sum(each.charter_share * each.intercepts for each in rule.shares)
        intercepts = sum(each.intercepts for each in rule.shares)
        yield *rule.years, charter / intercepts if rule.shares else None


@setting(
    first_year=INTEGER,
    last_year=INTEGER,
    modes=TEXTS,
    periods=INTEGERS,
    scale_first_year=INTEGER,
    scale_last_year=INTEGER,
)
def release_proxy(stock: Stock) -> Iterator[Row]:
    if rule := rules_of(stock).recreational.headboat_releases:
        yield *rule.years, rule.modes, rule.periods, *(rule.scaled_over or (None, None))


@setting(
    place=INTEGER,
    states=TEXTS,
    year=INTEGER,
    wave=INTEGER,
    from_first_year=INTEGER,
    from_last_year=INTEGER,
    is_by_ratio=FLAG,
    other_waves=INTEGERS,
)
def missing_waves(stock: Stock) -> Iterator[Row]:
    rules = rules_of(stock).recreational.missing_waves
    for place, rule in enumerate(rules):
        alongside = [
            other.wave
            for other in rules
            if other.year == rule.year
            and (not (rule.states and other.states) or {*rule.states} & {*other.states})
        ]
        if alongside.count(rule.wave) > 1:
            problem = "Another entry fills the same wave and state. Keep one."
            raise SettingError(f"records.recreational.missing_waves.{place}", problem)
        others = [wave for wave in range(1, 7) if wave not in alongside]
        when = rule.year, rule.wave, *rule.from_years
        yield place, rule.states, *when, rule.method == "ratio", others


@setting(fleet=TEXT, kind=TEXT)
def series_in_weight(stock: Stock) -> Iterator[Row]:
    for fleet, kind, series in each_series(stock):
        if series.source == "recreational" and series.unit and not is_count(series.unit):
            if kind == "discards":
                problem = "Released fish are counted, not weighed. Use fish or thousand_fish."
                raise SettingError(f"fleets.{fleet}.discards.unit", problem)
            yield fleet, kind
