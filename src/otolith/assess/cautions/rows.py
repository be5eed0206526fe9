"""A caution, and the words that they share."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from otolith.assess.model.status import Status
from otolith.assess.results import Results
from otolith.schemas.results import CAUTIONS

RATIOS = ("f_over_reference", "ssb_over_msst")
"""The columns of `results.reference_points` that decide status."""
COMPARED = ("ssb_current", *RATIOS)
"""The results by which fits are set side by side."""


class Caution(NamedTuple):
    """A row of `results.cautions`."""

    kind: str
    subject: str
    message: str


def caution_tables(cautions: Iterable[Caution]) -> Results:
    """`results.cautions`, with these rows."""
    return {CAUTIONS.name: CAUTIONS.from_rows(one._asdict() for one in cautions)}


def name_of(column: str, basis: str) -> str:
    """Such as `F / Fmsy`. `basis` is that of a `Status`."""
    reference = basis if basis == "msy" else f"{basis.removeprefix('spr_')}%"
    names = {"f_over_reference": f"F / F{reference}", "ssb_over_msst": "SSB / MSST"}
    return names.get(column, "current SSB")


def figure(value: float) -> str:
    """Three digits, without an exponent where a reader would not expect one."""
    if math.isnan(value):
        return "undefined"
    return f"{float(f'{value:.3g}'):,.0f}" if 100 <= abs(value) < 1e9 else f"{value:.3g}"


def changes_status(before: Status, after: Status) -> bool:
    """Whether either ratio that decides status crosses 1."""
    return any((getattr(before, one) > 1) != (getattr(after, one) > 1) for one in RATIOS)


def differs(before: Status, after: Status, share: float) -> bool:
    """Whether current SSB or a status ratio changes by over this share."""
    pairs = ((getattr(before, one), getattr(after, one)) for one in COMPARED)
    return any(abs(new - old) > share * old for old, new in pairs)


def ratios_beside(after: Status, before: Status) -> str:
    """Such as `F / Fmsy is 1.39 in place of 1.7, and SSB / MSST is 0.4 in place of 0.35`."""
    return ", and ".join(
        f"{name_of(one, after.basis)} is {figure(getattr(after, one))} in place of "
        f"{figure(getattr(before, one))}"
        for one in RATIOS
    )
