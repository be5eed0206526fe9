"""The rules for dealers' records and logbooks."""

from collections.abc import Iterator

from otolith.schemas.errors import SettingError
from otolith.schemas.stock import Stock
from otolith.schemas.stock.records.codes import spelt_out
from otolith.schemas.units import is_count
from otolith.warehouse.inputs.settings.records import (
    SCOPE,
    check_gear_groups,
    rules_of,
    scope_of,
    takes_records,
)
from otolith.warehouse.inputs.settings.registry import (
    ALL_YEARS,
    DATE,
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


@setting(unknown_water_bodies=TEXTS, withheld=TEXT, unknown_gear=TEXT)
def commercial(stock: Stock) -> Iterator[Row]:
    rules = rules_of(stock).commercial
    if takes_records(stock, "commercial"):
        yield spelt_out(rules.unknown_water_bodies), rules.withheld, rules.unknown_gear


@setting(**SCOPE, water_bodies=TEXTS, share=NUMBER, is_from_logbook=FLAG)
def area_rules(stock: Stock) -> Iterator[Row]:
    for place, rule in enumerate(rules_of(stock).commercial.area):
        if rule.share_from and not (stock.data.has("logbook") and rules_of(stock).logbook.areas):
            problem = "This needs `logbook` under `data`, and records.logbook.areas."
            raise SettingError(f"records.commercial.area.{place}.share_from", problem)
        how = spelt_out(rule.water_bodies), rule.share, bool(rule.share_from)
        yield *scope_of(stock, place, rule), *how


@setting(state=TEXT, state_factor=NUMBER)
def state_factors(stock: Stock) -> Iterator[Row]:
    yield from rules_of(stock).commercial.whole_per_gutted.items()


@setting(**SCOPE, gear=TEXT, weight=NUMBER)
def gear_shares(stock: Stock) -> Iterator[Row]:
    for place, rule in enumerate(rules_of(stock).commercial.gear_shares):
        check_gear_groups(stock, [*rule.shares], f"records.commercial.gear_shares.{place}.shares")
        for gear, share in rule.shares.items():
            yield *scope_of(stock, place, rule), gear.lower(), share


@setting(species_code=TEXT, role=TEXT)
def group_species(stock: Stock) -> Iterator[Row]:
    if group := rules_of(stock).commercial.unclassified:
        # A range of the group's codes may run over that of its unclassified landings.
        roles = dict.fromkeys(spelt_out(group.classified), "classified")
        yield from (roles | dict.fromkeys(spelt_out(group.species), "unclassified")).items()


@setting(first_year=INTEGER, last_year=INTEGER, standard_deviations=NUMBER)
def unclassified(stock: Stock) -> Iterator[Row]:
    if group := rules_of(stock).commercial.unclassified:
        yield *(group.reference_years or ALL_YEARS), group.standard_deviations


@setting(min_fish=INTEGER)
def commercial_weights(stock: Stock) -> Iterator[Row]:
    yield (rules_of(stock).commercial.min_weighed_fish,)


@setting(fleet=TEXT)
def fleets_in_numbers(stock: Stock) -> Iterator[Row]:
    for fleet, _, series in each_series(stock):
        if series.source == "commercial" and series.unit and is_count(series.unit):
            yield (fleet,)


@setting(
    since=DATE,
    most_lines=NUMBER,
    most_hooks=NUMBER,
    most_days=NUMBER,
    most_crew=NUMBER,
    area_breaks=INTEGERS,
    crew_breaks=INTEGERS,
)
def logbook(stock: Stock) -> Iterator[Row]:
    rules = rules_of(stock).logbook
    most = rules.at_most
    if takes_records(stock, "logbook"):
        limits = most.lines, most.hooks_per_line, most.days, most.crew
        yield rules.since, *limits, rules.area_breaks, rules.crew_breaks


@setting(area=TEXT)
def logbook_areas(stock: Stock) -> Iterator[Row]:
    yield from ((area,) for area in spelt_out(rules_of(stock).logbook.areas))


@setting(year=INTEGER, from_first_year=INTEGER, from_last_year=INTEGER)
def borrowing_years(stock: Stock) -> Iterator[Row]:
    lenders: dict[int, tuple[int, int]] = {}
    for each in rules_of(stock).logbook.borrow:
        for year in range(max(each.years[0], ALL_YEARS[0]), min(each.years[1], ALL_YEARS[1]) + 1):
            lenders.setdefault(year, each.from_years)
    yield from ((year, *span) for year, span in lenders.items())
