"""The options of a file's entry that did nothing to it, or cannot mean what they say."""

from collections import Counter

from otolith.schemas.sources import Source
from otolith.schemas.words import quoted
from otolith.warehouse.reading.cells import CellReader
from otolith.warehouse.reading.headings import is_in_other_unit, plain, unit_in, unit_of
from otolith.warehouse.reading.layout import Layout
from otolith.warehouse.reading.ledger import Reason

NOT_NEEDED = Reason("Nothing in this file needs it.")
_NO_CELL = Reason("No cell of the file holds this.")
_NO_COLUMN = Reason(
    "The file has no such column, so these codes cannot apply. Give its heading under `columns`, "
    "or put the codes under the column that has them.",
    matters=True,
)
_TWO_MEANINGS = Reason(
    "These codes are the same but for case or zeros, and have different meanings. Only the first "
    "can apply: give each code one meaning.",
    matters=True,
)
_CODE_FIRST = Reason(
    "This mark is also a code, which applies first, so in that column it is not unknown. Keep "
    "the entry that is meant.",
    matters=True,
)
_OVERRULED = Reason(
    "A line above the header gives this column another value, which is not used. Remove the "
    "constant if the file is right.",
    matters=True,
)
_CONFIDENTIAL = ("dealer", "vessel")


def account_for_options(source: Source, layout: Layout, reader: CellReader) -> None:
    options, ledger = reader.options, reader.ledger
    for name in options.codes:
        if name in layout.given or name in options.constants:
            _account_for_codes(source, name, reader)
        else:
            ledger.options([f"codes.{name}"], _NO_COLUMN)
    for mark in options.missing:
        if not reader.recoder.has_met(None, mark):
            is_code = any(reader.recoder.has_met(name, mark) for name in options.codes)
            ledger.options([f"missing {quoted(mark)}"], _CODE_FIRST if is_code else _NO_CELL)
    if not any(source.column(name).type == "date" for name in layout.positions):
        ledger.options(
            (key for key in ("date_order", "date_epoch") if getattr(options, key)), NOT_NEEDED
        )
    for name, value in options.constants.items():
        if plain(layout.titles.get(name, value)) != plain(value):
            stated = reader.stated([layout.titles[name], value], source.column(name))
            if stated[0] != stated[1]:
                ledger.options([f"constants.{name}"], _OVERRULED)
    for name, heading in options.columns.items():
        if is_in_other_unit(heading, column := source.column(name)):
            text = (
                f"The heading says {unit_in(heading)}, but the values are read as "
                f"{unit_of(column)}. Convert them, and rename the column."
            )
            ledger.options([f"columns.{name}"], Reason(text, matters=True))


def _account_for_codes(source: Source, name: str, reader: CellReader) -> None:
    codes = reader.options.codes[name]
    folded = reader.recoder.folded_codes(source.column(name))
    meanings = Counter(code for code, _ in set(zip(folded, codes.values(), strict=True)))
    for code, same in zip(codes, folded, strict=True):
        path = f"codes.{name}" if name in _CONFIDENTIAL else f"codes.{name} {quoted(code)}"
        if meanings[same] > 1:
            reader.ledger.options([path], _TWO_MEANINGS)
        elif not reader.recoder.has_met(name, code):
            reader.ledger.options([path], _NO_CELL)
