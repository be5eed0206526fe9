"""How sampled fish become compositions."""

import math
from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import get_args

from otolith.schemas.errors import SettingError, suggest
from otolith.schemas.stock import Stock
from otolith.schemas.stock.data import Mode
from otolith.schemas.stock.records.codes import spelt_out
from otolith.schemas.stock.records.sampling import AgeWeighting, Sampled, Weighting
from otolith.warehouse.inputs.settings import records
from otolith.warehouse.inputs.settings.commercial import fleets_in_numbers
from otolith.warehouse.inputs.settings.records import check_gear_groups, gear_groups, rules_of
from otolith.warehouse.inputs.settings.recreational import series_in_weight
from otolith.warehouse.inputs.settings.registry import (
    FLAG,
    INTEGER,
    NUMBER,
    TEXT,
    TEXTS,
    Row,
    setting,
)

_MODES: tuple[str, ...] = get_args(Mode)


def _each_sampled(stock: Stock) -> Iterator[tuple[str, Sampled, str]]:
    """With the path of its settings."""
    names = [*stock.fleets, *stock.surveys]
    for name, sampled in rules_of(stock).compositions.items():
        path = f"records.compositions.{name}"
        if name not in names:
            problem = f"The stock file has no such fleet or survey. {suggest(name, names)}"
            raise SettingError(path, problem)
        if not (sampled.lengths or sampled.ages):
            raise SettingError(path, "Give `lengths: {}`, `ages: {}` or both.")
        yield name, sampled, path


def _catch_of(stock: Stock, name: str, sampled: Sampled, path: str) -> tuple[str, list[str]]:
    """The sector whose fish count, and its gear groups or modes."""
    if sum(map(bool, (sampled.gears, sampled.modes, sampled.projects))) > 1:
        raise SettingError(path, "Give one of gears, modes and projects.")
    if sampled.projects or (name in stock.surveys and not (sampled.gears or sampled.modes)):
        return "survey", [""]
    check_gear_groups(stock, sampled.gears, f"{path}.gears")
    gears, modes = [gear.lower() for gear in sampled.gears], list[str](sampled.modes)
    if not (gears or modes):
        gears = [gear for gear, fleet, *_ in records.gears(stock) if fleet == name]
        modes = [mode for *series, mode in records.modes(stock) if series == [name, "landings"]]
    if not (gears or modes):
        gears = [gear for gear in gear_groups(stock) if gear == name.lower()]
        modes = [mode for mode in _MODES if mode == name.lower()]
    if not (gears or modes):
        raise SettingError(path, "Say whose fish count, with `gears`, `modes` or `projects`.")
    if gears:
        return "commercial", sorted(set(gears))
    return "recreational", sorted(_MODES if modes == ["all"] else set(modes))


@setting(fleet=TEXT, sector=TEXT, part=TEXT, projects=TEXTS)
def sampled_catches(stock: Stock) -> Iterator[Row]:
    for name, sampled, path in _each_sampled(stock):
        sector, parts = _catch_of(stock, name, sampled, path)
        yield from ((name, sector, part, spelt_out(sampled.projects)) for part in parts)


def _by_landings(stock: Stock, sector: str, weighting: Weighting, path: str) -> str:
    if sector != "survey" and records.takes_records(stock, sector):
        return weighting.by_landings or ("weight" if sector == "commercial" else "numbers")
    if weighting.by_landings not in (None, "none"):
        problem = "No records give these landings by stratum. Write `none`, or leave it out."
        raise SettingError(f"{path}.by_landings", problem)
    return "none"


@setting(
    fleet=TEXT,
    kind=TEXT,
    measure=TEXT,
    is_input=FLAG,
    by_trip=FLAG,
    by_landings=TEXT,
    by_length=FLAG,
    strata=TEXTS,
    first_year=INTEGER,
    last_year=INTEGER,
    min_fish=INTEGER,
    min_trips=INTEGER,
    counts_trips=FLAG,
    oldest_age=INTEGER,
)
def compositions(stock: Stock) -> Iterator[Row]:
    """Ages that are reweighted need lengths, which are an input only if they are asked for."""
    for name, sampled, path in _each_sampled(stock):
        sector, _ = _catch_of(stock, name, sampled, path)
        ages = sampled.ages
        lengths = sampled.lengths or (ages if ages and ages.by_length else None)
        if lengths and not stock.length_bins.midpoints_mm:
            other = "" if sampled.lengths else ", or set `by_length: false`"
            raise SettingError(path, f"Lengths need bins. Give length_bins.midpoints_mm{other}.")
        for measure, each in (("length", lengths), ("age", ages)):
            if each is None:
                continue
            is_input = measure == "age" or each is sampled.lengths
            own_path = f"{path}.{measure if is_input else 'age'}s"
            if sector == "commercial" and set(each.strata) - {"state"}:
                raise SettingError(f"{own_path}.strata", "Commercial landings are by state alone.")
            yield (
                name,
                "survey" if name in stock.surveys else "landings",
                measure,
                is_input,
                each.by_trip,
                _by_landings(stock, sector, each, own_path),
                measure == "age" and isinstance(each, AgeWeighting) and each.by_length,
                each.strata,
                *(each.years or stock.years),
                each.min_fish,
                each.min_trips,
                each.sample_size == "trips",
                _oldest_age(stock, ages, f"{path}.ages.oldest_age"),
            )


def _oldest_age(stock: Stock, ages: AgeWeighting | None, path: str) -> int:
    youngest, oldest = stock.ages
    given = ages.oldest_age if ages else None
    if given and not youngest < given <= oldest:
        raise SettingError(path, f"This must be from {youngest + 1} to the model's {oldest}.")
    return given or oldest


@setting(round_to_mm=NUMBER, pools_tails=FLAG, youngest_age=INTEGER)
def binning(stock: Stock) -> Iterator[Row]:
    samples = rules_of(stock).samples
    yield samples.round_to_mm, samples.tails == "pool", stock.ages[0]


@setting(bin=NUMBER, lower_mm=NUMBER, upper_mm=NUMBER)
def length_bins(stock: Stock) -> Iterator[Row]:
    bins = stock.length_bins
    if not (midpoints := bins.midpoints_mm):
        return
    inner = bins.upper_edges_mm or [(low + high) / 2 for low, high in pairwise(midpoints)]
    first, last = -math.inf, math.inf
    if rules_of(stock).samples.tails == "drop":
        first = bins.lower_edges_mm[0] if bins.lower_edges_mm else 2 * midpoints[0] - inner[0]
        last = 2 * midpoints[-1] - inner[-1]
    edges = list(pairwise([first, *inner, last]))
    if len(edges) != len(midpoints) or any(low >= high for low, high in edges):
        problem = "Midpoints and edges must rise, with an upper edge for each bin but the last."
        raise SettingError("length_bins", problem)
    yield from ((midpoint, *ends) for midpoint, ends in zip(midpoints, edges, strict=True))


@setting(state=TEXT, region=TEXT)
def regions(stock: Stock) -> Iterator[Row]:
    region_of: dict[str, str] = {}
    for name, states in rules_of(stock).samples.regions.items():
        for state in states:
            if region_of.setdefault(state, name) != name:
                problem = f"{state} is also in {region_of[state]}. Keep it in one region."
                raise SettingError(f"records.samples.regions.{name}", problem)
    yield from region_of.items()
    # The headboat survey gives some catch for two states together.
    for one, other in combinations(sorted(region_of), 2):
        if region_of[one] == region_of[other]:
            yield f"{one}/{other}", region_of[one]


@setting(use=TEXT)
def sample_uses(stock: Stock) -> Iterator[Row]:
    """What the stock needs sampled fish for."""
    is_needed = {
        "compositions": rules_of(stock).compositions,
        "mean_weights": [*fleets_in_numbers(stock), *series_in_weight(stock)],
        "life_history": stock.life_history.sampled_fish,
    }
    yield from ((use,) for use, needed in is_needed.items() if needed)
