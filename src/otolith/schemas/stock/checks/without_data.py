"""Settings for data that the stock does not have."""

from collections import defaultdict

from otolith.schemas.inputs import Inputs
from otolith.schemas.stock import Stock
from otolith.schemas.stock.biology import CatchWeight, Growth
from otolith.schemas.stock.checks.ignoring import Unused, all_but, ignored, unused
from otolith.schemas.stock.checks.in_model import surplus_starts
from otolith.schemas.stock.checks.outside_years import blocks_without
from otolith.schemas.stock.curves import BelowSizeLimit, Maximum, SameAs
from otolith.schemas.stock.fleets import Discards, Landings, Sampled, Survey
from otolith.schemas.stock.parameters import Shared
from otolith.schemas.stock.walking import sections

_SPREAD_KEYS = ("cv", "sd_mm", "cv_multiplier_at_age")


class Held:
    """The model's years that have data."""

    def __init__(self, stock: Stock, inputs: Inputs) -> None:
        first, last = stock.years
        # By fleet, then landings, discards, index, or a catch's age or length.
        self.years: dict[tuple[str, ...], set[int]] = defaultdict(set)
        self.gears: dict[str, set[str | None]] = defaultdict(set)
        for row in inputs.removals.select(["fleet", "kind", "year", "gear", "value"]).to_pylist():
            if first <= row["year"] <= last and row["value"]:
                self.years[row["fleet"], row["kind"]].add(row["year"])
            if row["kind"] == "discards":
                self.gears[row["fleet"]].add(row["gear"])
        for row in inputs.indices.select(["fleet", "year"]).to_pylist():
            if first <= row["year"] <= last:
                self.years[row["fleet"], "index"].add(row["year"])
        for name in stock.standardisation.steps:
            self.years[name, "index"].update(range(first, last + 1))
        keys = (
            inputs.compositions[key].to_pylist() for key in ("fleet", "kind", "measure", "year")
        )
        for fleet, kind, measure, year in set(zip(*keys, strict=True)):
            if first <= year <= last:
                self.years[fleet, "discards" if kind == "discards" else "", measure].add(year)


def without_data(stock: Stock, held: Held) -> Unused:
    yield from _surveys(stock, held)
    for group, catches in (("fleets", stock.fleets), ("surveys", stock.surveys)):
        for name, catch in catches.items():
            yield from _index(held, f"{group}.{name}", name, catch)
            yield from _compositions(held, f"{group}.{name}", (name, ""), catch)
    for name, fleet in stock.fleets.items():
        if fleet.landings:
            years = held.years[name, "landings"]
            yield from _removals(stock, f"fleets.{name}.landings", fleet.landings, years)
        if discards := fleet.discards:
            path, years = f"fleets.{name}.discards", held.years[name, "discards"]
            yield from _removals(stock, path, discards, years)
            yield from _mortality(path, discards, years, held.gears[name])
            yield from _compositions(held, path, (name, "discards"), discards)
    yield from _spread_of_lengths(stock, held)
    yield from _length_bins(stock, held)


def _none_of(what: str, name: str) -> str:
    return f"'{name}' has no {what} in the model's years. Add the data, or remove this."


def _surveys(stock: Stock, held: Held) -> Unused:
    """One without data may still lend its curve."""
    curves = (one for _, one in sections(stock) if isinstance(one, SameAs | Shared | Maximum))
    names = [one.of if isinstance(one, Maximum) else one.same_as for one in curves]
    lenders = {name.removeprefix("surveys.").partition(".")[0] for name in names}
    for name, survey in stock.surveys.items():
        if name in lenders:
            continue
        years = held.years[name, "index"] | held.years[name, "", "age"]
        years |= held.years[name, "", "length"]
        is_pooled = (
            survey.age_composition.predicted_from or survey.length_composition.predicted_from
        )
        if not years:
            yield unused(f"surveys.{name}", _none_of("index or composition", name), matters=True)
        elif isinstance(survey.selectivity, dict) and not is_pooled:
            for start in blocks_without(survey.selectivity, years):
                why = "The survey has no data in this block's years."
                yield unused(f"surveys.{name}.selectivity.{start}", why, matters=False)


def _length_bins(stock: Stock, held: Held) -> Unused:
    has_lengths = any(years for key, years in held.years.items() if key[2:] == ("length",))
    is_weighed = any(getattr(one, "length", None) == "mean_of_bins" for _, one in sections(stock))
    if not (has_lengths or is_weighed or stock.records):
        why = "There is no length composition, and no weight is a mean over bins."
        yield from ignored("", stock, ["length_bins"], why, matters=False)


def _index(held: Held, path: str, name: str, catch: Survey) -> Unused:
    index, years, path = catch.index, held.years[name, "index"], f"{path}.index"
    if not years:
        # A survey's compositions are taken at the time of its index.
        is_sampled = held.years[name, "", "age"] or held.years[name, "", "length"]
        keys = all_but(index, "time" if is_sampled and type(catch) is Survey else "")
        yield from ignored(path, index, keys, _none_of("index", name), matters=index.weight > 0)
        return
    if index.creep and index.creep.until is not None and index.creep.until <= min(years):
        why = f"The rise ends before the index begins, in {min(years)}. Correct `until`."
        yield unused(f"{path}.creep", why, matters=True)
    if walk := index.random_walk:
        yield from surplus_starts(f"{path}.random_walk", walk, max(years) - min(years))


def _compositions(held: Held, path: str, catch: tuple[str, str], sampled: Sampled) -> Unused:
    for measure in ("age", "length"):
        key, years = f"{measure}_composition", held.years[(*catch, measure)]
        if not years:
            why = _none_of(f"{measure} composition{' of discards' * bool(catch[1])}", catch[0])
            yield from ignored(path, sampled, [key], why, matters=getattr(sampled, key).weight > 0)
        for year in sorted(getattr(sampled, key).predicted_from.keys() - years):
            why = f"There is no composition of {year}. Correct the year, or remove it."
            yield unused(f"{path}.{key}.predicted_from.{year}", why, matters=True)


def _removals(stock: Stock, path: str, series: Landings | Discards, years: set[int]) -> Unused:
    if not years:
        keys = "weight", "fitted_cv", "cv_divisor", "log_f", "cv"
        why = "There is no such catch in the model's years."
        yield from ignored(path, series, keys, why, matters=not series.f_without_data)
    yield from surplus_starts(f"{path}.log_f", series.log_f, len(years))
    for place, filled in enumerate(series.f_without_data):
        first, last = max(filled.years[0], stock.years[0]), min(filled.years[1], stock.years[1])
        if first <= last and years.issuperset(range(first, last + 1)):
            why = "Each of its years has data, from which F is estimated."
            yield unused(f"{path}.f_without_data.{place}", why, matters=False)


def _mortality(path: str, discards: Discards, years: set[int], gears: set[str | None]) -> Unused:
    if not years:
        why = "There are no releases for it to act on. f_without_data gives the F of dead fish."
        yield from ignored(path, discards, ["mortality", "mortality_by_gear"], why, matters=False)
    for gear in sorted((discards.mortality_by_gear or {}).keys() - gears):
        yield unused(f"{path}.mortality_by_gear.{gear}", "No release has this gear.", matters=False)
    if isinstance(discards.mortality, dict):
        for start in blocks_without(discards.mortality, years):
            why = "There are no releases in this block's years."
            yield unused(f"{path}.mortality.{start}", why, matters=False)


def _spread_of_lengths(stock: Stock, held: Held) -> Unused:
    """Only length compositions, size limits and weights over bins ask how lengths are spread."""
    found, asked = list(sections(stock)), set[str | None]()
    for name, catch in (stock.fleets | stock.surveys).items():
        for kind, sampled in (("", catch), ("discards", getattr(catch, "discards", None))):
            if sampled and held.years[name, kind, "length"]:
                asked.add(sampled.length_composition.growth)
    for _, one in found:
        if isinstance(one, BelowSizeLimit) or (
            isinstance(one, CatchWeight) and one.length == "mean_of_bins"
        ):
            asked.add(one.growth)
    shared = {getattr(one, "same_as", None) for _, one in found}
    for path, growth in found:
        if isinstance(growth, Growth) and (path.partition(".")[2] or None) not in asked:
            keys = [key for key in _SPREAD_KEYS if f"{path}.{key}" not in shared]
            why = "No length composition or size limit uses the spread of this curve's lengths."
            yield from ignored(path, growth, keys, why, matters=False)
