"""Providers' codes as the stock file gives them, and the records that a rule applies to."""

import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from otolith.schemas.stock.base import Section, Span
from otolith.schemas.stock.data import Text

_LONGEST_RANGE = 10_000
_RANGE = re.compile(r"([0-9]{1,18}) ?- ?([0-9]{1,18})")


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _is_short_range(text: str) -> str:
    ends = _RANGE.fullmatch(text)
    if ends and not 0 <= int(ends[2]) - int(ends[1]) < _LONGEST_RANGE:
        raise ValueError(f"a range runs upwards, over at most {_LONGEST_RANGE:,} codes")
    return text


def _in_capitals(value: Any) -> Any:
    return value.upper() if isinstance(value, str) else value


# One code or a list of them. `600-660` is a range.
Codes = Annotated[list[Annotated[Text, AfterValidator(_is_short_range)]], BeforeValidator(_as_list)]

StateCode = Annotated[
    Literal[
        "AK", "AL", "CA", "CT", "DE", "FL", "GA", "HI", "LA", "MA", "MD", "ME", "MS",
        "NC", "NH", "NJ", "NY", "OR", "PR", "RI", "SC", "TX", "VA", "VI", "WA",
    ],
    BeforeValidator(_in_capitals),
]  # fmt: skip


def spelt_out(codes: list[str]) -> list[str]:
    """Each code of a list, as the reader stores codes: in capitals, without leading zeros."""
    single: list[str] = []
    for code in codes:
        ends = _RANGE.fullmatch(code)
        single += map(str, range(int(ends[1]), int(ends[2]) + 1)) if ends else [code]
    stored = (re.sub(r"^0+([0-9]+)$", r"\1", code.strip().upper()) for code in single)
    return list(dict.fromkeys(stored))


class Scope(Section):
    """Where and when a rule applies. Of several that apply, the first holds."""

    states: list[StateCode] = Field(default_factory=list)
    """The stock's if left out."""
    years: Span | None = None
    """First and last year. All if left out."""
