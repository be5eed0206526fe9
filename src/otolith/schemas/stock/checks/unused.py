"""Every key that is given and has no effect."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from otolith.schemas.inputs import Inputs
from otolith.schemas.omissions import Omission
from otolith.schemas.stock import Stock
from otolith.schemas.stock.checks import alternatives
from otolith.schemas.stock.checks.ignoring import NO_WEIGHT, Unused, unused
from otolith.schemas.stock.checks.in_analyses import in_analyses, without_fleets
from otolith.schemas.stock.checks.in_data_rules import in_data_rules
from otolith.schemas.stock.checks.in_model import in_model
from otolith.schemas.stock.checks.outside_years import outside_years
from otolith.schemas.stock.checks.without_data import Held, without_data
from otolith.schemas.stock.data import LandingsData
from otolith.schemas.stock.walking import numbers

# Sensitivity runs and peels refit the catch-at-age model, and do nothing more.
_NOT_REFITTED = (
    "acknowledged",
    "description",
    "diagnostics",
    "ensemble",
    "life_history",
    "production",
    "projections",
    "retrospective",
    "standardisation",
)


def unused_settings(stock: Stock, inputs: Inputs | None = None) -> Iterator[Omission]:
    """The keys that `stock` gives and that have no effect, each with its path as `place`.

    Keys that sensitivity runs change are judged too, and a key within an unused section is not
    named again. With `inputs`, settings for data that the stock lacks are also found.
    """
    held = Held(stock, inputs) if inputs and stock.fleets else None
    own = list(_in_stock(stock, held))
    named: list[str] = []
    for omission in (*own, *_in_changed_runs(stock, held, own)):
        if not any(_is_within(omission.place, outer) for outer in named):
            named.append(omission.place)
            yield omission


def _is_within(path: str, outer: str) -> bool:
    return f"{path}.".startswith(f"{outer}.")


def _in_stock(stock: Stock, held: Held | None) -> Unused:
    """Whole sections come before their keys."""
    if not stock.fleets:
        yield from without_fleets(stock)
    yield from in_analyses(stock)
    yield from in_data_rules(stock)
    yield from outside_years(stock)
    if stock.fleets:
        yield from without_data(stock, held) if held else ()
        yield from in_model(stock)


def _in_changed_runs(stock: Stock, held: Held | None, own: list[Omission]) -> Unused:
    runs = list(alternatives.changed_runs(stock))
    amounts = {one.setting for one in numbers(stock) if _is_amount(one.values[0])} if runs else ()
    for where, changes in runs:
        if not changes:
            yield unused(where, "It changes nothing. Give its changes, by path.", matters=False)
        for path in changes:
            if path.partition(".")[0] in _NOT_REFITTED:
                why = "Such a run only fits the model again. Change this in a copy of the stock."
                yield unused(f"{where}.{path}", why, matters=True)
        # Most runs put one amount in place of another, which leaves the same keys in use.
        is_alike = all(path in amounts and _is_amount(value) for path, value in changes.items())
        for omission in own if is_alike else _in_changed(stock, changes, held):
            for path in changes:
                if omission.reason == NO_WEIGHT and omission not in own:
                    continue  # To switch it off is the purpose of the run.
                if _is_within(path, omission.place) or _is_within(omission.place, path):
                    # The run would be reported as a trial of this setting.
                    matters = omission.matters or _is_within(path, omission.place)
                    place = f"{where}.{max(path, omission.place, key=len)}"
                    yield replace(omission, place=place, matters=matters)


def _is_amount(value: object) -> bool:
    """Zero can switch something off."""
    return isinstance(value, float) and value != 0


def _in_changed(stock: Stock, changes: Mapping[str, object], held: Held | None) -> Unused:
    if changed := alternatives.changed_stock(stock, changes):
        yield from _in_stock(changed, held if _sources(changed) == _sources(stock) else None)


def _sources(stock: Stock) -> object:
    """What decides which years have data."""
    series = [
        [getattr(one, key, None) for key in LandingsData.model_fields]
        for fleet in stock.fleets.values()
        for one in (fleet.landings, fleet.discards)
    ]
    return stock.years, stock.data, stock.records, series
