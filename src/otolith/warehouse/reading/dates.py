"""Dates, however they are spelt."""

import math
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
DAY_ZERO = {
    1900: date(1899, 12, 30),
    1904: date(1904, 1, 1),
    1960: date(1960, 1, 1),
    1970: date(1970, 1, 1),
}
"""By epoch. The first is two days early, since spreadsheets take 1900 for a leap year."""
_DAYS = re.compile(r"-?[0-9]{1,5}([.,][0-9]+)?")
_FEWEST_SPREADSHEET_DAYS = 10_000
_NO_EPOCH = (
    "This date is a bare number, and the file does not say from which day it counts. Add "
    "`date_epoch: 1900` to the file's entry in the stock file if a spreadsheet wrote it (1904 for "
    "an old Mac's), 1960 if SAS did, or 1970 if R did. Or save the dates as year-month-day."
)
_OTHER_EPOCH = (
    "Counted in days from {}, this number is not the day of a record. If another program wrote "
    "it, give its `date_epoch` in the file's entry in the stock file: 1900 or 1904 for a "
    "spreadsheet, 1960 for SAS, 1970 for R. Or save the dates as year-month-day."
)


def _parts(text: str) -> list[str]:
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b|^(mon|tue|wed|thu|fri|sat|sun)[a-z]*", "", text.lower())
    if re.fullmatch(r"\d{8}(\.0)?", text):
        return [text[:4], text[4:6], text[6:8]]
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


def _counted(days: int, day_zero: date | None) -> date | None:
    """A day to come shows the wrong epoch. In a spreadsheet, a small number is rather a year."""
    if day_zero is None or (day_zero <= DAY_ZERO[1904] and days < _FEWEST_SPREADSHEET_DAYS):
        return None
    day = day_zero + timedelta(days=days)
    return day if day <= date.today() + timedelta(days=1) else None


@lru_cache(maxsize=100_000)
def _readings(text: str, day_zero: date | None) -> dict[str, date | None]:
    """The date with the month first and with the day first. Most spellings give the same."""
    parts = _parts(text)
    only = None
    if _DAYS.fullmatch(text):
        only = _counted(math.floor(float(text.replace(",", "."))), day_zero)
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
    day_zero: date | None
    _has_taken_usual_order: bool = False

    def read(self, cells: pa.Array) -> pa.Array:
        """The dates, with null for a cell that is not one or could be either of two."""
        has_times = pc.any(pc.match_substring(cells, ":")).as_py()
        encoded = (_without_time(cells) if has_times else cells).dictionary_encode()
        readings = [_readings(text, self.day_zero) for text in encoded.dictionary.to_pylist()]
        if self.order is None and not self._has_taken_usual_order:
            valid = {order: sum(bool(each[order]) for each in readings) for order in ("mdy", "dmy")}
            if valid["mdy"] != valid["dmy"]:
                self.order = max(valid, key=valid.__getitem__)
            elif self.usual_order:  # Later dates must then keep to it, or these were misread.
                self._has_taken_usual_order = any(each["mdy"] != each["dmy"] for each in readings)
        if order := self.order or self.usual_order:
            dates = [each[order] for each in readings]
        else:
            dates = [each["mdy"] if each["mdy"] == each["dmy"] else None for each in readings]
        return pa.array(dates, pa.date32()).take(encoded.indices)

    def remedy(self, cell: str) -> str:
        """What to do about a cell that could not be read."""
        if _DAYS.fullmatch(cell):
            return _OTHER_EPOCH.format(self.day_zero) if self.day_zero else _NO_EPOCH
        if not any(_readings(_without_time(pa.array([cell]))[0].as_py(), None).values()):
            return "This is not a date. Write it as year-month-day, such as 2004-03-31."
        if self.order or self.usual_order:
            return (
                "Day and month are in the other order here. Write all dates the same way or, if "
                "all are, give their `date_order` in the file's entry in the stock file."
            )
        return (
            "Either the day or the month could come first. Add `date_order: mdy` or "
            "`date_order: dmy` to the file's entry in the stock file."
        )
