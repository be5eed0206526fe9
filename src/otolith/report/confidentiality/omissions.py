"""What is public of each part of the account of what was not used."""

import re

from otolith.report.confidentiality.confidential import Confidential
from otolith.report.confidentiality.settings import is_public_setting, public_path
from otolith.warehouse.inputs.accounting.reasons import REASONS
from otolith.warehouse.runs.stored_run import Row

_ROWS = re.compile(r"rows? [-\d, ]+( and [\d,]+ more)?")
_AIM_OR_YEARS = re.compile(r"for [a-z ]+|any year|(some of )?\d{4}((-|, )\d{4})*")
_GROUP = re.compile(r"(state|region|gear|mode|calibration) [\w ]+")
# A sentence with no number and nothing in quotes holds nothing from a file.
_PLAIN_WORDS = re.compile(r"(?:[^\d'\"]|(?<=\w)'(?=s\b|\s))*")


def public_omission(omission: Row, confidential: Confidential) -> Row:
    """A row of `results.omissions`. Its counts are public, like those of the records."""
    source, place, reason = omission["source"], omission["place"], omission["reason"]
    if source is None:
        is_public = is_public_setting([place], confidential)
    else:
        is_public = not confidential or confidential.is_open_source(source)
    if is_public:
        return omission
    if source is None:
        place = public_path(place, confidential)
    else:
        place = _in_a_file(place) if omission["file"] else _among_records(place, confidential)
    if reason not in REASONS.values() and not _PLAIN_WORDS.fullmatch(reason):
        reason = "The reason is withheld."
    return omission | {"place": place or "withheld", "reason": reason}


def _in_a_file(place: str) -> str:
    """The rows alone. A heading, a code or a sheet's name can be a dealer's name."""
    rows = place.rpartition("', ")[2]
    return rows if _ROWS.fullmatch(rows) else ""


def _among_records(place: str, confidential: Confidential) -> str:
    """The parts of a place such as `for discards; state FL; 2012-2023`."""

    def is_known(name: str) -> bool:
        of_a_fleet = (f"{name} ".startswith(f"{owner} ") for owner in confidential.owners)
        return bool(_GROUP.fullmatch(name)) or any(of_a_fleet)

    return "; ".join(
        part
        for part in place.split("; ")
        if _AIM_OR_YEARS.fullmatch(part) or all(map(is_known, part.split(", ")))
    )
