"""Headings that stand for an age or a length."""

import re
from collections.abc import Collection, Iterator, Mapping

from otolith.schemas.sources import SourceColumn
from otolith.schemas.words import quoted
from otolith.warehouse.reading.headings import are_of_stock_synthesis, plain, unit_in

_OPEN_ENDED = r"(?:and|or|&)[ _.]?(?:over|older|above|up|more|greater|larger|longer)"
# Such as 3, age3, 20+, 10 and over and 350mm, or X3 and X20. as R writes them.
_BIN = re.compile(
    r"(?:x|a|ages?|l|len|length|bin)?[ _.-]?(?:>=|\N{GREATER-THAN OR EQUAL TO})? ?"
    r"(\d+(?:[.,\s]\d+)*(?:e[-+]?\d+)?) ?(?:mm|yrs?|years?)?[ _.]?"
    rf"(?:\+|plus|p|{_OPEN_ENDED})?"
)
_PLUS_GROUP = re.compile(r"(age)?plus(group|gp|grp)?")
_DAMAGED_BIN = re.compile(r"\b\d+$|^#\w.*[!?]$|^(#?n/?a|nan|-?inf)$", re.IGNORECASE)
_BIN_IN_WORDS = re.compile(
    r"[<>+]|(?<![a-z])(plus|over|under|older|younger|above|below|yoy)(?![a-z])", re.IGNORECASE
)
_LARGEST_BIN_IN_CM = 300


def bins_among(headings: Mapping[int, str], column: SourceColumn) -> dict[int, str]:
    """By place, the bin that each heading stands for, if it is one."""
    matches = {at: _BIN.fullmatch(" ".join(text.lower().split())) for at, text in headings.items()}
    bins = {at: _value(match[1]) for at, match in matches.items() if match}
    if column.type != "integer" or not bins or not all(map(str.isdecimal, bins.values())):
        return bins
    last, ages = max(bins), [int(age) for age in bins.values()]
    ends_in_one_age = headings[last][-1].isdigit() and ages == list(range(ages[0], ages[-1] + 1))
    if ends_in_one_age and _PLUS_GROUP.fullmatch(plain(headings.get(last + 1, ""))):
        bins[last + 1] = str(ages[-1] + 1)
    return bins


def _value(digits: str) -> str:
    """No bin is given to three decimals, so 1,010 and 1.010 are both a thousand and ten."""
    return re.sub(r"^([1-9]\d?)[.,\s](\d{3})\b", r"\1\2", digits).replace(",", ".")


def lost_bins(
    headings: Mapping[int, str], bins: Collection[int], column: SourceColumn
) -> Iterator[str]:
    """A remedy for each of the unused headings that must be a bin, by its form or its place."""
    for at, heading in headings.items():
        is_beside = at > 0 and bool(bins) and at in (min(bins) - 1, max(bins) + 1)
        if (
            re.match(r"[<>=\s]*\d", heading)
            or (heading and bins and min(bins) < at < max(bins))
            or (is_beside and (_DAMAGED_BIN.search(heading) or _BIN_IN_WORDS.search(heading)))
        ):
            yield seems_a_bin(heading, column)


def seems_a_bin(heading: str, column: SourceColumn) -> str:
    if column.type == "integer":
        how = "Give each age a column, headed by its number. Only the last may pool ages, as 10+."
    elif unit_in(heading) in (None, "mm"):
        how = "Head it with the bin's midpoint in mm, such as 225 for 200 to 250 mm."
    else:
        how = f"It is in {unit_in(heading)}: head it with the bin's midpoint in mm, converted."
    return f"The heading {quoted(heading)} seems to be a bin. {how}"


def are_in_cm(headings: Collection[str], bins: Collection[str], column: SourceColumn) -> bool:
    """Whether these are Stock Synthesis's length bins, which look like Otolith's."""
    lengths = [float(each) for each in bins if re.fullmatch(r"\d+(\.\d+)?", each)]
    is_small = max(lengths, default=0) <= _LARGEST_BIN_IN_CM
    return column.type == "number" and is_small and are_of_stock_synthesis(headings)
