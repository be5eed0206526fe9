"""What stands in a cell in place of a value."""

import re

UNKNOWN_TEXT = ("na", "n/a", "#n/a", "null")
UNKNOWN_NUMBER = (*UNKNOWN_TEXT, "nan", ".", "-", "--", "\N{EN DASH}", "*", "conf", "confidential")

NO_STORED_VALUE = "#UNCALCULATED!"
"""Stands for a workbook's formula whose value was never saved."""
SPREADSHEET_ERROR = r"^(#[¡¿]?[A-ZÀ-Ü][A-ZÀ-Ü/0_]*[!?]|#N/[AD]|#NV|#GETTING_DATA|Err:\d{3})$"
"""Such as #REF!, in the languages of Excel and LibreOffice."""
NUMBER = r"^[-+(]?\$?[.,]?\d([\d.,]|[ \xa0]\d{3})*([eE][-+]?\d+)?\)? ?%?$"

_ERROR, _NUMBER = re.compile(SPREADSHEET_ERROR), re.compile(NUMBER)


def is_error(cell: str) -> bool:
    return bool(_ERROR.match(cell))


def is_number(cell: str) -> bool:
    return bool(_NUMBER.match(cell))
