"""Which of their inputs the models and the estimation steps take."""

from collections.abc import Iterator

import pyarrow as pa

from otolith.schemas.stock import Stock
from otolith.schemas.stock.fleets import Fleet, Sampled
from otolith.schemas.stock.life_history import FromSpecimens, LifeHistory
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

_CHOICE = {"fleets": TEXTS, "first_year": INTEGER, "last_year": INTEGER}


@setting(
    has_fleets=FLAG,
    youngest_age=INTEGER,
    oldest_age=INTEGER,
    production_from=INTEGER,
    removals_from=INTEGER,
    production_indices=TEXTS,
    merged_indices=TEXTS,
    catch_curve_fleets=TEXTS,
)
def models(stock: Stock) -> Iterator[Row]:
    """`removals_from` is the production model's first year, if the landings are its yields."""
    production, curves = stock.production, stock.life_history.catch_curves
    first_year = (production.first_year or stock.years[0]) if production else None
    yield (
        bool(stock.fleets),
        *stock.ages,
        first_year,
        None if stock.data.has("yields") else first_year,
        list(production.indices) if production else [],
        [name for merging in stock.standardisation.merged.values() for name in merging.indices],
        (curves.fleets or [*stock.fleets, *stock.surveys]) if curves else [],
    )


@setting(has_weights=FLAG)
def production(stock: Stock) -> Iterator[Row]:
    if stock.production:
        yield (len({index.weight for index in stock.production.indices.values()}) > 1,)


@setting(source=TEXT)
def production_tables(stock: Stock) -> Iterator[Row]:
    yield from ((name,) for name in ("yields", "other_indices") if stock.data.has(name))


def _sampled(stock: Stock) -> Iterator[tuple[str, str, Sampled]]:
    for name, owner in (stock.fleets | stock.surveys).items():
        yield name, "landings" if name in stock.fleets else "survey", owner
        if isinstance(owner, Fleet) and owner.discards:
            yield name, "discards", owner.discards


@setting(**SERIES_KEY, measure=TEXT, weight=NUMBER, min_sample_size=NUMBER, has_fitted_cv=FLAG)
def weights(stock: Stock) -> Iterator[Row]:
    """Of each composition and, without a `measure`, of each series."""
    indices = [(name, "index", one.index) for name, one in (stock.fleets | stock.surveys).items()]
    for name, kind, series in (*each_series(stock), *indices):
        yield name, kind, None, series.weight, None, series.fitted_cv is not None
    for name, kind, catch in _sampled(stock):
        for measure, each in (("age", catch.age_composition), ("length", catch.length_composition)):
            yield name, kind, measure, each.weight, each.min_sample_size, False


@setting(source=TEXT)
def release_sources(stock: Stock) -> Iterator[Row]:
    sources = {series.source for _, kind, series in each_series(stock) if kind == "discards"}
    yield from ((source,) for source in sorted(sources - {"summary"}))


@setting(source=TEXT, name=TEXT, gears=TEXTS, first_year=INTEGER, last_year=INTEGER)
def index_steps(stock: Stock) -> Iterator[Row]:
    for name, step in stock.standardisation.from_trips.items():
        yield step.source, name, [gear.lower() for gear in step.gears], *(step.years or ALL_YEARS)


def _choice(step: FromSpecimens) -> Row:
    return step.fleets, *(step.years or (None, None))


@setting(**_CHOICE)
def reading_step(stock: Stock) -> Iterator[Row]:
    if step := stock.life_history.ageing_error:
        yield _choice(step)


@setting(**_CHOICE, sexes=TEXTS, needs=pa.list_(TEXTS))
def specimen_steps(stock: Stock) -> Iterator[Row]:
    """A step needs one measurement from each list of its `needs`."""
    asked = stock.life_history
    for step, sex, needs in _needs(asked):
        yield *_choice(step), [sex] if sex else [], [_giving(name, asked) for name in needs]


def _needs(asked: LifeHistory) -> Iterator[tuple[FromSpecimens, str | None, list[str]]]:
    length = f"{asked.length}_length_mm"
    size = {"age": "age", "length": length, "length_mm": length, "weight_g": "whole_weight_kg"}
    for conversion in asked.conversions:
        yield conversion, None, [conversion.given, conversion.wanted]
    for curve in filter(None, (asked.growth, *asked.growth_curves.values())):
        yield curve, curve.sex, ["age", length]
    if weight := asked.length_weight:
        yield weight, None, [length, f"{weight.basis}_weight_kg"]
    if maturity := asked.female_maturity:
        yield maturity, "female", [size[maturity.by], "mature"]
    if change := asked.sex_change:
        yield change, None, [size[change.by], "sex"]
    if fecundity := asked.batch_fecundity:
        yield fecundity, None, [size[fecundity.of], "batch_eggs"]
    if frequency := asked.spawning_frequency:
        yield frequency, None, ["spawning_marker", *([size[frequency.by]] if frequency.by else [])]
    mortality = asked.natural_mortality
    if mortality and mortality.method != "then_growth" and not mortality.max_age:
        yield FromSpecimens(), None, ["age"]


def _giving(name: str, asked: LifeHistory) -> list[str]:
    """A measurement, and those that the conversions make it from."""
    names = [name]
    for conversion in reversed(asked.conversions):
        if conversion.wanted in names:
            names.append(conversion.given)
    return names
