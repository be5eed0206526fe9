"""Refuses a stock that would take more memory or time than any machine has."""

from collections.abc import Iterator

from pydantic import ValidationError

from otolith.schemas.stock import limits
from otolith.schemas.stock.quantities import AGE, SEED
from otolith.schemas.stock.sections import Sections
from otolith.schemas.stock.walking import numbers

_TYPO = "Check it for a digit too many"


def check_not_too_large(stock: Sections) -> None:
    """Raises `ValidationError` at the setting's own path, so that its line can be found."""
    for path, problem in _excesses(stock):
        place, cause = tuple(path.split(".")), {"error": ValueError(problem)}
        raise ValidationError.from_exception_data(
            "Stock", [{"type": "value_error", "loc": place, "input": None, "ctx": cause}]
        )


def _excesses(stock: Sections) -> Iterator[tuple[str, str]]:
    for one in numbers(stock):
        limit = limits.MAX_AGE if _is_span_of_ages(one.path) else limits.MAX_WHOLE_NUMBER
        for value in one.values if one.quantity is not SEED else ():
            if isinstance(value, int) and abs(value) > limit:
                what = AGE.noun if _is_span_of_ages(one.path) else "a whole number"
                yield one.path, f"{value} is beyond the limit of {limit:,} for {what}. {_TYPO}"
    yield from _too_many_years(stock)
    if stock.fleets:
        yield from _too_many_values(stock)


def _is_span_of_ages(path: str) -> bool:
    return path in ("ages", "natural_mortality_at_age.lorenzen.ages")


def _too_many_years(stock: Sections) -> Iterator[tuple[str, str]]:
    first_years = {
        "years": stock.years[0],
        "production.first_year": stock.production.first_year if stock.production else None,
    }
    for path, first in first_years.items():
        if first is not None and (count := stock.years[1] - first + 1) > limits.MAX_YEARS:
            problem = f"{first} to {stock.years[1]} is {count:,} years"
            remedy = "Write each year in four digits"
            yield path, f"{problem}, and the limit is {limits.MAX_YEARS:,}. {remedy}"


def _too_many_values(stock: Sections) -> Iterator[tuple[str, str]]:
    years, ages = (last - first + 1 for first, last in (stock.years, stock.ages))
    fleets, replicates = len(stock.fleets) + len(stock.surveys), stock.ensemble.replicates
    paths = stock.projections.paths if stock.projections.management_years else 0
    products = (
        ("fleets", "fleets and surveys", fleets, limits.MAX_FLEETS, "Pool some"),
        (
            "ages",
            "years times ages",
            years * ages,
            limits.MAX_YEARS_BY_AGES,
            "Check both, or lower the plus group",
        ),
        (
            "fleets",
            "fleets and surveys times years times ages",
            fleets * years * ages,
            limits.MAX_CATCH_VALUES,
            "Pool some fleets",
        ),
        (
            "ensemble.replicates",
            "replicates times the sum of years and ages",
            replicates * (years + ages),
            limits.MAX_REPLICATE_VALUES,
            "Give fewer replicates",
        ),
        (
            "projections.paths",
            "paths times ages",
            paths * ages,
            limits.MAX_PATH_VALUES,
            "Give fewer",
        ),
    )
    for path, what, size, limit, remedy in products:
        if size > limit:
            yield path, f"{what} come to {size:,}, and the limit is {limit:,}. {remedy}"
