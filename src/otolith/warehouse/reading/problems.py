"""Faults in users' files, reported together, each with its place and remedy."""

from collections.abc import Iterable
from dataclasses import dataclass

from otolith.schemas.errors import InputError
from otolith.schemas.words import one_per_line, quoted


@dataclass(frozen=True)
class Problem:
    """One fault in a file: what to do and, where known, its row, column and value."""

    file: str
    remedy: str
    row: int | None = None
    column: str | None = None
    value: str | None = None

    def __str__(self) -> str:
        place = [self.file]
        if self.row is not None:
            place.append(f"row {self.row}")
        if self.column is not None:
            place.append(f"column {quoted(self.column)}")
        if self.value is not None:
            place.append(f"value {quoted(self.value)}")
        return f"{', '.join(place)}: {self.remedy}"


class DataError(InputError):
    """One or more problems in data files."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        """Keep `problems` in their order, without repeats."""
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__(self.problems)

    def __str__(self) -> str:
        return one_per_line([str(problem) for problem in self.problems])


def refusal(file: str, remedy: str, row: int | None = None) -> DataError:
    """The error for a `file` that cannot be read any further, with its `remedy` and any `row`."""
    return DataError([Problem(file, remedy, row)])


def with_sheet(file: str, sheet: str | None) -> str:
    """The name of `file` in messages, with any `sheet`, since a workbook can hold many sources."""
    return f"{file}, sheet {quoted(sheet)}" if sheet else file
