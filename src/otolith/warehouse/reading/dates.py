"""Dates, however they are spelt."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache

import pyarrow as pa
import pyarrow.compute as pc

_TIME_OF_DAY = r"(?i)(T|,?\s+|:)\d{1,2}:\d{2}(:\d{2}([.,]\d+)?)?\s*([ap]m)?\s*(z|utc|[-+][\d:]+)?$"
_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
_SPREADSHEET_DAY_ZERO = date(1899, 12, 30)


def _parts(text: str) -> list[str]:
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b|^(mon|tue|wed|thu|fri|sat|sun)[a-z]*", "", text.lower())
    if re.fullmatch(r"\d{8}", text):
        return [text[:4], text[4:6], text[6:]]
    return re.findall(r"[0-9]+|[^\W\d]+", text)


def _month(word: str) -> str:
    names = enumerate(_MONTH_NAMES.split(), 1)
    return next((str(month) for month, name in names if name.startswith(word) and word[2:]), "")


def _date(year: str, month: str, day: str) -> date | None:
    try:
        if len(year) == 2:  # Records are of the past, so take the latest year that has begun.
            this_year = date.today().year
            return date(this_year - (this_year - int(year)) % 100, int(month), int(day))
        return date(int(year), int(month), int(day)) if len(year) == 4 else None
    except (ValueError, OverflowError):
        return None


@lru_cache(maxsize=100_000)
def _readings(text: str) -> dict[str, date | None]:
    """The date with the month first and with the day first. Most spellings give the same."""
    parts = _parts(text)
    only = None
    if re.fullmatch(r"[0-9]{5}(\.[0-9]+)?", text):
        only = _SPREADSHEET_DAY_ZERO + timedelta(days=int(parts[0]))
    elif len(parts) == 3:
        first, second, third = parts
        if first.isalpha():
            only = _date(third, _month(first), second)
        elif len(first) == 4:
            only = _date(first, _month(second) if second.isalpha() else second, third)
        elif second.isalpha():
            only = _date(third, _month(second), first)
        else:
            return {"mdy": _date(third, first, second), "dmy": _date(third, second, first)}
    return {"mdy": only, "dmy": only}


def _without_time(cells: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(cells, _TIME_OF_DAY, "")


@dataclass
class DateReader:
    """Reads one column's dates, which have one order of day and month throughout."""

    order: str | None
    usual_order: str | None

    def read(self, cells: pa.Array) -> pa.Array:
        """The dates, with null for a cell that is not one or could be either of two."""
        has_times = pc.any(pc.match_substring(cells, ":")).as_py()
        encoded = (_without_time(cells) if has_times else cells).dictionary_encode()
        readings = [_readings(text) for text in encoded.dictionary.to_pylist()]
        if self.order is None:
            valid = {order: sum(bool(each[order]) for each in readings) for order in ("mdy", "dmy")}
            if valid["mdy"] != valid["dmy"]:
                self.order = max(valid, key=valid.__getitem__)
        if order := self.order or self.usual_order:
            dates = [each[order] for each in readings]
        else:
            dates = [each["mdy"] if each["mdy"] == each["dmy"] else None for each in readings]
        return pa.array(dates, pa.date32()).take(encoded.indices)

    def remedy(self, cell: str) -> str:
        """What to do about a cell that could not be read."""
        if not any(_readings(_without_time(pa.array([cell]))[0].as_py()).values()):
            return "This is not a date. Write it as year-month-day, such as 2004-03-31."
        if self.order or self.usual_order:
            return "Day and month are in the other order here. Write all dates the same way."
        return (
            "Either the day or the month could come first. Add `date_order: mdy` or "
            "`date_order: dmy` to the file's entry in the stock file."
        )
