"""Codes and identifiers, which programs that take them for numbers write in several ways."""

from decimal import Decimal

import pyarrow as pa
import pyarrow.compute as pc

LOST_DIGITS = (
    "A spreadsheet has rounded this code, and its last digits are lost. Use the provider's own "
    "file, or format the column as text before you save it."
)
_MARK = r"[., \x{a0}\x{202f}]"
_SCIENTIFIC = r"^\d([.,]\d+)?E\+\d\d$"


def are_plain_codes(text: pa.Array) -> bool:
    """Whether all are digits with no leading zero, as most codes are."""
    is_digits = pc.ascii_is_decimal(text).false_count == 0
    return bool(is_digits and pc.starts_with(text, "0").true_count == 0)


def as_codes(text: pa.Array, point_groups: bool = False) -> pa.Array:
    """In capitals, and if numeric without leading zeros, thousands marks, exponent or `.0`."""
    text = pc.utf8_upper(text)
    is_odd = pc.match_substring_regex(
        text, rf"^(0\d+|\d+{_MARK}(\d|{_MARK})+(E\+\d\d)?|\dE\+\d\d)$"
    )
    if not pc.any(is_odd).as_py():
        return text
    text = pc.replace_substring_regex(text, r"^0*(\d+)([.,]00?)?$", r"\1")
    is_grouped = pc.match_substring_regex(text, rf"^[1-9]\d{{0,2}}({_MARK}\d{{3}})+$")
    if not point_groups:
        is_grouped = pc.and_not(is_grouped, pc.match_substring_regex(text, r"^\d+\.\d+$"))
    text = pc.if_else(is_grouped, pc.replace_substring_regex(text, _MARK, ""), text)
    is_scientific = pc.match_substring_regex(text, _SCIENTIFIC).fill_null(False)
    spelt = [_spelt_out(code) for code in text.filter(is_scientific).to_pylist()]
    return pc.replace_with_mask(text, is_scientific, pa.array(spelt, pa.string()))


def _spelt_out(code: str) -> str:
    """R writes 100000 as 1e+05, which is exact. A spreadsheet's 8.84E+09 is not."""
    number = Decimal(code.replace(",", "."))
    _, digits, exponent = number.as_tuple()
    return f"{number:f}" if exponent == 0 or len(digits) == 1 else code


def has_lost_digits(codes: pa.Array) -> pa.Array:
    return pc.match_substring_regex(codes, _SCIENTIFIC)
