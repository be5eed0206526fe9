"""Years in the settings that are not the model's."""

from collections.abc import Collection, Iterator
from itertools import pairwise

from otolith.schemas.stock import Stock
from otolith.schemas.stock.checks.ignoring import Unused, unused
from otolith.schemas.stock.curves import SameAs
from otolith.schemas.stock.data import SeriesData
from otolith.schemas.stock.quantities import FIRST_YEAR, MODEL_YEAR, YEAR
from otolith.schemas.stock.walking import Numbers, numbers, sections

# Their years are those of projections or of specimens.
_OTHER_YEARS = ("life_history.", "production.", "projections.")


def outside_years(stock: Stock) -> Unused:
    for one in numbers(stock):
        if one.quantity is FIRST_YEAR and not one.path.startswith(_OTHER_YEARS):
            yield from _blocks(stock, one)
        elif one.quantity is MODEL_YEAR:
            yield from _years(stock, one)


def _modelled(stock: Stock, path: str) -> tuple[int, int]:
    """The rules for data also serve a production model, which may begin earlier."""
    first, last = stock.years
    is_of_data = path.startswith("records.") or path.endswith((".interpolate", ".smooth.years"))
    if is_of_data and stock.production and stock.production.first_year:
        first = min(first, stock.production.first_year)
    return first, last


def _outside(first: int, last: int) -> str:
    return f"outside the model's years, {first} to {last}. Correct it, or remove it."


def _years(stock: Stock, one: Numbers) -> Unused:
    first, last = _modelled(stock, one.path)
    strays = [year for year in one.values if not first <= year <= last]
    if not strays:
        return
    if not isinstance(getattr(one.owner, one.path.rpartition(".")[2], None), tuple):
        years = f"{', '.join(map(str, strays))} {'is' if len(strays) == 1 else 'are'}"
        yield unused(one.path, f"{years} {_outside(first, last)}", matters=True)
    elif one.values[1] < first or one.values[0] > last:
        yield unused(one.path, f"It lies {_outside(first, last)}", matters=True)
    elif set(strays) - set(YEAR.also) and not one.path.startswith("records."):
        why = f"Only the part within the model's years, {first} to {last}, is used."
        yield unused(one.path, why, matters=False)


def _blocks(stock: Stock, one: Numbers) -> Unused:
    first, last = _modelled(stock, one.path)
    starts, years = sorted(map(int, one.values)), {*range(first, last + 1)}
    if isinstance(one.owner, SeriesData) and one.path.endswith(".cv"):
        if one.owner.cv_between_years == "linear" and last not in starts:
            # The line runs towards the next CV, wherever that is.
            years.add(min((start for start in starts if start > last), default=last))
    elif one.path.endswith(".selectivity"):
        years.update(years_borrowed(stock))
    for start in blocks_without(starts, years):
        yield unused(
            f"{one.path}.{start}", f"This block lies {_outside(first, last)}", matters=True
        )


def years_borrowed(stock: Stock) -> Iterator[int]:
    """Those whose selectivity another curve takes, which need not be the model's."""
    return (one.year for _, one in sections(stock) if isinstance(one, SameAs) and one.year)


def blocks_without(first_years: Collection[int], years: Collection[int]) -> Iterator[int]:
    """The blocks that hold none of these years. The first also covers those before it."""
    starts = sorted(first_years)
    edges = pairwise([-float("inf"), *starts[1:], float("inf")])
    for start, (begins, ends) in zip(starts, edges, strict=True):
        if not any(begins <= year < ends for year in years):
            yield start
