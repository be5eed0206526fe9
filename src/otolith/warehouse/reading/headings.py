"""What a heading says: its letters, its unit, and the sources that know it."""

import re
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from functools import cache, lru_cache

from otolith.schemas.sources import SOURCES, Source, SourceColumn

WEIGHT_UNITS = {"g", "kg", "t", "lb", "klb"}
_UNITS = {
    "mm": "mm", "cm": "cm", "m": "m", "inch": "inches", "inches": "inches",
    "ft": "feet", "feet": "feet", "fathoms": "fathoms",
    "g": "g", "grams": "g", "kg": "kg", "kgs": "kg", "mt": "t", "tonnes": "t",
    "lb": "lb", "lbs": "lb", "pounds": "lb", "klb": "klb",
}  # fmt: skip
_STOCK_SYNTHESIS = {
    "seas", "fltsvy", "part", "partition", "gender", "nsamp", "ageerr", "lbinlo", "lbinhi",
    "selog", "catchse", "obs",
}  # fmt: skip


@lru_cache(maxsize=4096)
def plain(heading: str) -> str:
    """A heading or code without case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", heading.casefold())


def words(heading: str) -> list[str]:
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).casefold()
    parted = re.sub(r"(?<![^\W_])in[\W_]*$", "inches", parted)
    return [word for word in re.findall(r"[^\W\d_]+|\d+", parted) if word != "in"]


def unit_in(heading: str) -> str | None:
    return next((_UNITS[word] for word in reversed(words(heading)) if word in _UNITS), None)


def spellings_of(column: SourceColumn) -> list[str]:
    """Every heading under which a file may give `column`."""
    return [heading for group in column.headings for heading in group]


def unit_of(column: SourceColumn) -> str | None:
    """The unit that the headings or the comment of a `column` of numbers state, if any."""
    if column.type != "number":
        return None
    stated = re.findall(r"\bin (\w+)", column.comment)
    return next(filter(None, map(unit_in, (*spellings_of(column), *stated))), None)


def is_in_other_unit(heading: str, column: SourceColumn) -> bool:
    return bool(unit_of(column)) and unit_in(heading) not in (None, unit_of(column))


def names_in_other_unit(heading: str, column: SourceColumn) -> bool:
    """Whether `heading` names what `column` holds in another unit: `length_cm`, `length_mm`."""
    measures = map(_measure, spellings_of(column))
    return is_in_other_unit(heading, column) and _measure(heading) in measures


def _measure(heading: str) -> str:
    return "".join(word for word in words(heading) if word not in _UNITS)


def is_slip(heading: str, wanted: str) -> bool:
    """Whether `heading` is `wanted` with one letter wrong, and means nothing to any source."""
    typed, right = plain(heading), plain(wanted)
    if typed in _known_headings() or min(len(typed), len(right)) < 4:
        return False
    if re.findall(r"\d", typed) != re.findall(r"\d", right) or unit_in(heading) != unit_in(wanted):
        return False
    alike = sum(block.size for block in SequenceMatcher(None, typed, right).get_matching_blocks())
    return alike >= max(len(typed), len(right)) - 1 or sorted(typed) == sorted(right)


@cache
def _known_headings() -> frozenset[str]:
    columns = (column for source in SOURCES.values() for column in source.columns)
    return frozenset(plain(heading) for column in columns for heading in spellings_of(column))


def _named(source: Source, headings: set[str]) -> set[str]:
    return {each.name for each in source.columns if headings & set(map(plain, spellings_of(each)))}


def better_sources(source: Source, headings: Sequence[str]) -> list[str]:
    """The sources that find here all that they need, and more columns than this one does."""
    given = set(map(plain, headings))
    counts = {source.name: len(_named(source, given))}
    for other in SOURCES.values():
        named = _named(other, given)
        needed = {each.name for each in other.columns if each.required}
        if needed and needed <= named and len(named) > counts[source.name]:
            counts.setdefault(other.name, len(named))
    return [name for name in list(counts)[1:] if counts[name] == max(counts.values())]


def are_of_stock_synthesis(headings: Iterable[str]) -> bool:
    return len(_STOCK_SYNTHESIS.intersection(map(plain, headings))) > 1


def amounts_of(source: Source) -> list[SourceColumn]:
    """The columns that hold what was caught or counted, and so can be added up."""
    names = {"value", "catch", *(form.cells for form in source.wide_forms)}
    if source.coverage:
        names |= {*source.coverage.amounts, *source.coverage.weight}
    names -= {form.headings for form in source.wide_forms}
    return [each for each in source.columns if each.name in names and each.type == "number"]
