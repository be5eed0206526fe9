"""What to do about a column that a file lacks. No remedy may change what the file means."""

from collections.abc import Sequence
from difflib import get_close_matches

from otolith.schemas.sources import Source, SourceColumn, WideForm
from otolith.schemas.stock.data import FileOptions
from otolith.schemas.words import quoted
from otolith.warehouse.reading.headings import (
    better_sources,
    is_slip,
    names_in_other_unit,
    plain,
    unit_in,
    unit_of,
)

OF_STOCK_SYNTHESIS = (
    "These are Stock Synthesis's headings, whose columns mean other things than Otolith's: fleets "
    "are numbers, errors are on the log scale, length bins are lower edges in cm, and sexes, "
    "seasons and partitions stand apart. Convert the table to Otolith's own headings, with "
    "length bins as midpoints in mm."
)
_NEARLY_THE_SAME = 0.85


def on_better_sources(source: Source, headings: Sequence[str]) -> str | None:
    if not (better := " or ".join(better_sources(source, headings))):
        return None
    return (
        f"Its headings fit the source {better} better than {source.name}. If that is what it "
        "holds, give it as that source: mapped headings would keep its own codes and units."
    )


def on_absent_column(
    source: Source, column: SourceColumn, options: FileOptions, spare: Sequence[str]
) -> str | None:
    """Nothing, if the file may lack it."""
    wanted = options.columns.get(column.name, column.name)
    absent = f"There is no column {quoted(wanted)} ({column.comment})."
    is_needed = column.required or column.name in options.columns
    by_plain = {plain(heading): heading for heading in spare}
    near = get_close_matches(plain(wanted), by_plain, n=1, cutoff=_NEARLY_THE_SAME)
    if not (is_needed or (near and source.typed_by_hand)):
        return None
    for heading in spare:
        if names_in_other_unit(heading, column):
            return (
                f"{absent} {quoted(heading)} is in {unit_in(heading)}: convert its values to "
                f"{unit_of(column)}, and then rename it."
            )
        if is_slip(heading, wanted):
            return (
                f"There is no column {quoted(wanted)}. If it is {quoted(heading)}, rename that or "
                f"add `columns: {{{column.name}: {quoted(heading)}}}` to the file's entry in the "
                "stock file."
            )
    if not is_needed:
        return (
            f"{absent} If {quoted(by_plain[near[0]])} holds just that, give it this heading, "
            "and if not, one that is less like it."
        )
    constant = (
        "" if column.type == "number" else ", or under `constants` a value that all rows have"
    )
    return (
        f"{absent} Add it or, in the file's entry in the stock file, give under `columns` the "
        f"heading of one with the same unit and codes{constant}."
    )


def on_mixed_units(form: WideForm, first_heading: str) -> str:
    """A row of a wide table has one unit for all its columns."""
    by, first = form.headings, quoted(first_heading)
    return (
        f" If the unit differs by {by}, list the file once for each, as with `columns: "
        f"{{{form.cells}: {first}}}` and `constants: {{{by}: {first}, unit: ...}}`."
    )
