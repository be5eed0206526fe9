"""Numbers, units and lists as a reader expects them, for every package's messages."""

import math
from collections.abc import Iterable, Sequence
from itertools import groupby

MISSING = "n/a"
MOST_SHOWN = 20
"""The most problems that one error lists."""
_LONGEST_VALUE = 60

_UNITS = {
    "thousand_fish": "thousands of fish",
    "klb_whole": "1,000 lb whole",
    "klb_gutted": "1,000 lb gutted",
}


def finite(value: float | None) -> float | None:
    """`value`, or None if it is NaN or infinite."""
    return value if value is not None and math.isfinite(value) else None


def number(value: float | None, digits: int = 3) -> str:
    """`value` to `digits` significant digits, or to the unit if that is more. `n/a` if unknown."""
    if value is None or not math.isfinite(value):
        return MISSING
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e9:
        return f"{value:.{digits - 1}e}"
    exponent = math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))
    return f"{value:,.{max(digits - 1 - exponent, 0)}f}"


def ratio(value: float) -> str:
    """`value` to two decimals, or more where rounding would hide which side of 1 it lies on."""
    decimals = next((count for count in range(2, 7) if round(value, count) != 1), 2)
    return f"{value:.{decimals}f}"


def percent(share: float) -> str:
    """A `share` from 0 to 1 in whole percent, but never 0% or 100% unless it is exactly that."""
    if 0 < share < 0.01:
        return "under 1%"
    return "over 99%" if 0.99 < share < 1 else f"{share:.0%}"


def unit(code: str) -> str:
    """A unit's `code` in words, such as `1,000 lb whole` for `klb_whole`."""
    return _UNITS.get(code, code.replace("_", " "))


def span(first: int, last: int) -> str:
    """From `first` to `last`, such as `1990-1993`, or one number if they are the same."""
    return str(first) if first == last else f"{first}-{last}"


def spans_of(years: Iterable[int]) -> str:
    """Rising `years` with each run of them shortened, such as `1981, 1990-1993`."""
    runs = groupby(enumerate(years), lambda each: each[1] - each[0])
    ends = ([year for _, year in run] for _, run in runs)
    return ", ".join(span(run[0], run[-1]) for run in ends)


def counted(count: int, noun: str) -> str:
    """A `count` with its `noun`, such as `1 trip` or `1,200 trips`. The plural only adds an s."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str], most: int = 6) -> str:
    """One or more `items` as `a, b and c`, or beyond the first `most` as `a, b and 7 more`."""
    shown = [*items[:most], f"{len(items) - most} more"] if len(items) > most else list(items)
    return " and ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))


def one_per_line(messages: list[str]) -> str:
    """The first `MOST_SHOWN` of `messages`, a line each, and a last line if there are more."""
    more = ["More problems follow; mend these first."] if len(messages) > MOST_SHOWN else []
    return "\n".join(messages[:MOST_SHOWN] + more)


def quoted(value: str) -> str:
    """A user's `value` in quotes, cut short, with no control character for a terminal to obey."""
    return repr(value if len(value) <= _LONGEST_VALUE else value[:_LONGEST_VALUE] + "...")


def printable(message: str) -> str:
    """`message` with a space for each control character, since it may hold a user's names."""
    return "".join(letter if letter.isprintable() else " " for letter in message)


def catch_name(fleet: str, kind: str) -> str:
    """A `fleet` and `kind` of catch, such as `handline landings`. A survey has only its name."""
    return fleet if kind == "survey" else f"{fleet} {kind}"
