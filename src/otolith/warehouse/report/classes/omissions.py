"""The class of each part of the account of what was not used."""

import re

from otolith.warehouse.report.classes.settings import is_public_setting
from otolith.warehouse.report.confidential import Confidential
from otolith.warehouse.report.stored_run import Row

_WITHHELD = "withheld"
# Any other place, such as a heading or a code, is the file's own text and can name a dealer.
_SAFE_PLACE = re.compile(r"rows? [-\d, ]+( and [\d,]+ more)?|states? [A-Z]{2,3}(, [A-Z]{2,3})*|")
# A sentence with no number and nothing in quotes is Otolith's own.
_SAFE_REASON = re.compile(r"(?:[^\d'\"]|(?<=\w)'(?=s\b|\s))*")


def public_omission(omission: Row, confidential: Confidential) -> Row:
    """A row of `results.omissions`. Its counts are public, like those of the records."""
    source, place, reason = omission["source"], omission["place"], omission["reason"]
    if not confidential or (source and confidential.is_open_source(source)):
        return omission
    is_safe_place = (
        _SAFE_PLACE.fullmatch(place) if source else is_public_setting([place], confidential)
    )
    return omission | {
        "place": place if is_safe_place else _WITHHELD,
        "reason": reason if _SAFE_REASON.fullmatch(reason) else _WITHHELD.capitalize() + ".",
    }
