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
    return value if value is not None and math.isfinite(value) else None


def number(value: float | None, digits: int = 3) -> str:
    """To that many significant digits, or to the unit if that is more."""
    if value is None or not math.isfinite(value):
        return MISSING
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e9:
        return f"{value:.{digits - 1}e}"
    exponent = math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))
    return f"{value:,.{max(digits - 1 - exponent, 0)}f}"


def ratio(value: float) -> str:
    """Two decimals, or more where rounding would hide which side of 1 it lies on."""
    decimals = next((count for count in range(2, 7) if round(value, count) != 1), 2)
    return f"{value:.{decimals}f}"


def percent(share: float) -> str:
    """Never 0% or 100% unless it is exactly that."""
    if 0 < share < 0.01:
        return "under 1%"
    return "over 99%" if 0.99 < share < 1 else f"{share:.0%}"


def unit(code: str) -> str:
    return _UNITS.get(code, code.replace("_", " "))


def span(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}-{last}"


def spans_of(years: Iterable[int]) -> str:
    """Rising years, such as `1981, 1990-1993`."""
    runs = groupby(enumerate(years), lambda each: each[1] - each[0])
    ends = ([year for _, year in run] for _, run in runs)
    return ", ".join(span(run[0], run[-1]) for run in ends)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str], most: int = 6) -> str:
    """Such as `a, b and c`, or `a, b and 7 more`."""
    shown = [*items[:most], f"{len(items) - most} more"] if len(items) > most else list(items)
    return " and ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))


def one_per_line(messages: list[str]) -> str:
    """One message a line, up to the number that a person would read."""
    more = ["More problems follow; mend these first."] if len(messages) > MOST_SHOWN else []
    return "\n".join(messages[:MOST_SHOWN] + more)


def quoted(value: str) -> str:
    """A user's text, short and with no control character that a terminal would obey."""
    return repr(value if len(value) <= _LONGEST_VALUE else value[:_LONGEST_VALUE] + "...")


def printable(message: str) -> str:
    """Messages hold users' names, whose control characters a terminal would obey."""
    return "".join(letter if letter.isprintable() else " " for letter in message)


def catch_name(fleet: str, kind: str) -> str:
    """Such as `handline landings`. A survey's catch goes by the survey's name."""
    return fleet if kind == "survey" else f"{fleet} {kind}"
