"""bam.dat: a stream of numbers that a layout cuts into named items."""

import hashlib
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

import numpy as np

from otolith.exchange.bam.files.formulas import MAX_DEFINITION_DEPTH, FormulaError, compute
from otolith.exchange.bam.files.layout import Declaration, Layout
from otolith.exchange.bam.files.plausible import implausibility
from otolith.exchange.bam.files.text import read_text
from otolith.schemas.errors import InputError, suggest

_END_MARK = 999
# Of one item's rows or columns, and of the numbers that they run between.
MAX_SIZE = 1_000_000


@dataclass(frozen=True)
class Item:
    declaration: Declaration
    value: Any
    """A number, a list, or a list of rows."""
    indices: range
    """Those of a vector's values or a matrix's rows, such as years."""


@dataclass(frozen=True)
class BamData(Mapping[str, Any]):
    """The values of a bam.dat, by item name and in reading order."""

    by_name: dict[str, Item]

    def __getitem__(self, name: str) -> Any:
        return self.by_name[name].value

    def __iter__(self) -> Iterator[str]:
        return iter(self.by_name)

    def __len__(self) -> int:
        return len(self.by_name)

    @property
    def fingerprint(self) -> str:
        """Of the values alone, so that comments, spaces and line ends do not count."""
        values = np.concatenate([np.ravel(self[name]) for name in self]).astype("<f8")
        return f"sha256-{hashlib.sha256(values.tobytes()).hexdigest()[:12]}"

    def with_values(self, changes: Mapping[str, Any]) -> "BamData":
        """A copy with other values, of the same shapes, for these items."""
        changed = dict(self.by_name)
        for name, value in changes.items():
            if name not in changed:
                raise InputError(f"bam.dat has no item '{name}'. {suggest(name, changed)}")
            if np.shape(value) != np.shape(self[name]):
                raise InputError(f"{name} has shape {np.shape(self[name])}, not {np.shape(value)}.")
            changed[name] = replace(changed[name], value=np.asarray(value, dtype=float).tolist())
        return BamData(changed)


def read_dat(path: Path, layout: Layout) -> BamData:
    """The items of a bam.dat. One that does not fit the layout is refused."""
    reader = _Reader(path, layout)
    for declaration in layout.declarations:
        reader.read(declaration)
    reader.check_end()
    return BamData(reader.items)


def write_dat(data: BamData, path: Path) -> None:
    """Writes a bam.dat from which BAM reads exactly these values."""
    lines = []
    for name, value in data.items():
        lines.append(f"# {name}")
        for row in np.atleast_2d(value).tolist():
            lines.append(" ".join(repr(float(number)).removesuffix(".0") for number in row))
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


class _Word(NamedTuple):
    text: str
    line: int
    paragraph: int
    """Counts the lines before it that hold only a comment."""


def _words(text: str) -> list[_Word]:
    words: list[_Word] = []
    paragraph = 0
    for number, line in enumerate(text.split("\n"), start=1):
        paragraph += line.lstrip().startswith("#")
        words.extend(_Word(word, number, paragraph) for word in line.partition("#")[0].split())
    return words


class _Reader:
    """Reads items in turn, and notes where the numbers first seem to slip.

    A missing or extra number often leaves a few more items readable. The place to mend is
    the first vector that does not end where its line does, so a failure names that too.
    """

    def __init__(self, path: Path, layout: Layout) -> None:
        self.items: dict[str, Item] = {}
        self._path = path
        self._derived = layout.derived
        self._sizes: dict[str, Any] = {}
        self._being_derived: list[str] = []
        self._words = _words(read_text(path))
        self._position = 0
        self._first_slip = ""

    def read(self, declaration: Declaration) -> None:
        ranges = [self._range(declaration, *limits) for limits in declaration.ranges]
        shape = [len(indices) for indices in ranges]
        words = self._take(declaration.name, math.prod(shape))
        value = np.reshape([self._number(word, declaration) for word in words], shape).tolist()
        if words and (problem := implausibility(declaration, value)):
            self._fail(f"line {words[0].line}: {declaration.name} {problem}")
        self.items[declaration.name] = Item(declaration, value, ranges[0] if ranges else range(0))

    def check_end(self) -> None:
        name, item = next(reversed(self.items.items()))
        if name.startswith("end_of") and item.value != _END_MARK:
            line = self._words[self._position - 1].line
            self._fail(f"line {line}: {name} is {item.value:g}, where {_END_MARK} is due")
        if item.value != _END_MARK and self._position < len(self._words):
            line = self._words[self._position].line
            self._fail(f"line {line}: numbers are left over after the last item, {name}")

    def _take(self, name: str, count: int) -> list[_Word]:
        words = self._words[self._position : self._position + count]
        if len(words) < count:
            self._fail(f"at its end: {name} has {len(words)} of its {count} numbers")
        self._position += count
        if count > 1 and not self._first_slip:
            self._first_slip = self._slip(name, words)
        return words

    def _slip(self, name: str, words: list[_Word]) -> str:
        where = f"line {words[0].line}: {name} needs {len(words)} numbers"
        before_comment = sum(word.paragraph == words[0].paragraph for word in words)
        if before_comment < len(words):
            return f"{where}, but has {before_comment} before the next comment"
        following = self._words[self._position : self._position + 1]
        if following and following[0].line == words[-1].line:
            return f"{where}, which end partway through line {words[-1].line}"
        return ""

    def _number(self, word: _Word, declaration: Declaration) -> float:
        try:
            number = float(word.text)
        except ValueError:
            number = math.nan
        if not math.isfinite(number) or "_" in word.text:
            raise InputError(
                f"{self._path}, line {word.line}: '{word.text}' in {declaration.name} is not a "
                "number. Separate numbers with spaces, use a decimal point, and start comments "
                "with #."
            )
        return number

    def _range(self, declaration: Declaration, first: str, last: str) -> range:
        try:
            start, stop = (int(compute(limit, self._size)) for limit in (first, last))
        except (FormulaError, TypeError) as error:
            raise InputError(f"The layout's size of {declaration.name}: {error}") from None
        line = self._words[self._position - 1].line if self._position else 1
        run = f"line {line}: {declaration.name} would run from {start:.10g}"
        if stop < start - 1:
            self._fail(f"{run} back to {stop:.10g}")
        if max(abs(start), abs(stop), stop - start) > MAX_SIZE:
            self._fail(f"{run} to {stop:.10g}, and the limit is {MAX_SIZE:,}")
        return range(start, stop + 1)

    def _size(self, name: str) -> Any:
        if name in self.items:
            return self.items[name].value
        if name not in self._derived or name in self._being_derived:
            raise FormulaError(f"'{name}' is neither read nor computed before it.")
        if len(self._being_derived) >= MAX_DEFINITION_DEPTH:
            raise FormulaError(f"sizes rest on one another over {MAX_DEFINITION_DEPTH} deep.")
        if name not in self._sizes:
            self._being_derived.append(name)
            self._sizes[name] = compute(self._derived[name], self._size)
            self._being_derived.pop()
        return self._sizes[name]

    def _fail(self, problem: str) -> NoReturn:
        found = f"{self._first_slip}. Then, {problem}" if self._first_slip else problem
        raise InputError(
            f"{self._path}, {found}. Look there, or just before, for a missing or extra number, "
            "and check that the layout is this file's."
        )
