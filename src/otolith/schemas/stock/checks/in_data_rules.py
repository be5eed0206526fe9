"""Files and rules for data that nothing asks for."""

from collections.abc import Iterator

from otolith.schemas.stock import Stock
from otolith.schemas.stock.checks.ignoring import Unused, all_but, ignored, unused
from otolith.schemas.stock.data import DataFiles
from otolith.schemas.stock.fleets import Discards, Landings
from otolith.schemas.stock.records import Records
from otolith.schemas.units import is_count

_SAMPLES = ("tip", "mrip_size", "headboat_samples", "survey_samples")


def in_data_rules(stock: Stock) -> Unused:
    yield from _files(stock)
    for path, series in _each_series(stock):
        yield from _in_series(stock, path, series)
    if rules := stock.records:
        yield from _in_commercial(stock, rules)
        yield from _in_logbook(stock, rules)
        yield from _in_recreational(stock, rules)
        yield from _in_samples(stock, rules)
        for provider in all_but(rules.species):
            stands_in = provider == "mrip" and stock.data.has("genrec") and not rules.species.genrec
            if not (_has_provider(stock.data, provider) or stands_in):
                why = "There are no records of this provider under `data`."
                yield from ignored("records.species", rules.species, [provider], why, matters=False)


def _has_provider(data: DataFiles, provider: str) -> bool:
    return data.has(*(name for name in all_but(data) if name.partition("_")[0] == provider))


def _each_series(stock: Stock) -> Iterator[tuple[str, Landings | Discards]]:
    for name, fleet in stock.fleets.items():
        for kind, series in (("landings", fleet.landings), ("discards", fleet.discards)):
            if series:
                yield f"fleets.{name}.{kind}", series


def _taking(stock: Stock, source: str) -> list[Landings | Discards]:
    return [series for _, series in _each_series(stock) if series.source == source]


def _files(stock: Stock) -> Unused:
    steps, indices = stock.life_history, stock.standardisation
    readers = {
        "specimens": (steps.steps, "a step of life_history"),
        "age_readings": (steps.ageing_error, "life_history.ageing_error"),
        "trips": (
            any(step.source == "trips" for step in indices.from_trips.values()),
            "standardisation.from_trips",
        ),
        "yields": (stock.production, "the production model"),
        "other_indices": (stock.production or indices.merged, "production, or a merged index"),
    }
    for source, (is_read, reader) in readers.items():
        if stock.data.has(source) and not is_read:
            why = f"These data are for {reader}, which the stock file does not ask for."
            yield unused(f"data.{source}", why, matters=False)


def _in_series(stock: Stock, path: str, series: Landings | Discards) -> Unused:
    if not (isinstance(series.cv, dict) and len(series.cv) > 1):
        why = "It needs CVs keyed by two years or more. Give those, or remove it."
        yield from ignored(path, series, ["cv_between_years"], why, matters=series.cv is None)
    if series.fitted_cv and path.rpartition(".")[2] not in stock.ensemble.resample:
        why = "fitted_cv takes its place, and ensemble.resample leaves these data out. Keep one."
        yield from ignored(path, series, ["cv"], why, matters=True)
    if (cast := series.back_cast) and not cast.of:
        why = "Without `of`, the years rise from zero in a line. Name the fleets, or remove it."
        yield from ignored(f"{path}.back_cast", cast, ["method"], why, matters=True)


def _in_commercial(stock: Stock, rules: Records) -> Unused:
    commercial, series = rules.commercial, _taking(stock, "commercial")
    if not (series and stock.data.has("als", "foss")):
        why = "No fleet takes dealers' records. Give one `source: commercial`, or remove it."
        yield from ignored("records", rules, ["commercial"], why, matters=True)
    path = "records.commercial"
    is_counted = any(one.unit and is_count(one.unit) for one in series)
    if not is_counted:
        why = "No fleet's commercial landings are in numbers."
        yield from ignored(path, commercial, ["min_weighed_fish"], why, matters=False)
    if not any(rule.water_bodies for rule in commercial.area):
        why = "No rule under `area` goes by water body."
        yield from ignored(path, commercial, ["unknown_water_bodies"], why, matters=False)


def _in_logbook(stock: Stock, rules: Records) -> Unused:
    if _taking(stock, "logbook"):
        return
    steps = stock.standardisation.from_trips.values()
    has_areas = any(step.source == "logbook" for step in steps) or any(
        rule.share_from for rule in rules.commercial.area
    )
    why = "It is for discards with `source: logbook`, and no fleet has those. Add that."
    keys = all_but(rules.logbook, "areas" if has_areas else "")
    yield from ignored("records.logbook", rules.logbook, keys, why, matters=True)


def _in_recreational(stock: Stock, rules: Records) -> Unused:
    path, given, data = "records.recreational", rules.recreational, stock.data
    series = _taking(stock, "recreational")
    if not series:
        # These also place sampled fish, and the trips of an index.
        keys = all_but(given, "calibration", "monroe", "headboat_areas")
        why = "No fleet takes these records. Give one `source: recreational`, or remove it."
        yield from ignored(path, given, keys, why, matters=True)
    has_data = {
        "query_regions": (data.has("mrip_query"), "mrip_query"),
        "headboat_areas": (_has_provider(data, "headboat"), "headboat"),
        "genrec": (data.has("genrec"), "genrec"),
    }
    for key, (is_there, source) in has_data.items():
        if not is_there:
            why = f"There is no {source} under `data`."
            # No other source has genrec's regions, so the stock would keep catch from beyond them.
            yield from ignored(path, given, [key], why, matters=key == "genrec")


def _in_samples(stock: Stock, rules: Records) -> Unused:
    path, samples = "records.samples", rules.samples
    if not stock.data.has(*_SAMPLES):
        why = "There are no measured fish under `data`."
        yield from ignored("records", rules, ["samples"], why, matters=False)
    if samples.length_type in samples.length_from:
        why = "This is the model's own kind of length. Correct length_type, or remove it."
        yield unused(f"{path}.length_from.{samples.length_type}", why, matters=True)
    if not stock.data.has("tip"):
        why = "There is no tip under `data`."
        yield from ignored(path, samples, ["tip_areas", "border_counties"], why, matters=False)
    if not rules.compositions:
        why = "It is for compositions, and records.compositions asks for none."
        yield from ignored(path, samples, ["round_to_mm", "tails", "regions"], why, matters=False)
