"""From a stock file's text to a `Stock`."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from otolith.schemas.encodings import decode
from otolith.schemas.errors import InputError, SettingError
from otolith.schemas.stock import Stock
from otolith.schemas.words import one_per_line
from otolith.stock_file.document import Mistake, Node, UnreadableError, parse_document
from otolith.stock_file.mistakes import describe, keys_of

MAX_BYTES = 1_000_000
_NAMES = ("stock.yaml", "stock.yml")
_WORD_EXPECTED = ("literal_error", "unknown_form", "bool_parsing")


@dataclass(frozen=True)
class StockFile:
    """A stock, with the text that it was read from."""

    stock: Stock
    text: str = field(repr=False)
    path: Path
    _root: Node = field(repr=False, compare=False)

    @property
    def folder(self) -> Path:
        return self.path.parent

    def line_of(self, setting: str) -> int:
        """The line of a setting or, if it is left at its default, of the section it belongs in."""
        return self._root.nearest(setting.split("."))[0].line

    @contextmanager
    def locating_errors(self) -> Iterator[None]:
        """Add this file and the line to a `SettingError` raised within."""
        try:
            yield
        except SettingError as error:
            raise _error(self.path, [Mistake(self.line_of(error.path), str(error))]) from error


def read_stock_file(path: str | Path) -> StockFile:
    """Read and check the stock file at `path`, or the `stock.yaml` of that folder.

    Returns the stock with its text. The mistakes are raised together in one `InputError`, each with
    its line and remedy. No data file is opened.
    """
    path = Path(path)
    if path.is_dir():
        path = next((path / name for name in _NAMES if (path / name).exists()), path / _NAMES[0])
    if not path.is_file():
        raise InputError(f"{path}: There is no such file. `otolith init` starts a stock folder.")
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: It cannot be read: {error.strerror}.") from None
    if len(content) > MAX_BYTES:
        raise InputError(f"{path}: It is over {MAX_BYTES:,} bytes. Put data in data files.")
    try:
        return parse_stock_file(decode(content), path)
    except UnicodeError:
        remedy = "Name the stock's folder or its stock.yaml, saved as UTF-8."
        raise InputError(f"{path}: It is not readable text. {remedy}") from None


def parse_stock_file(text: str, path: str | Path = _NAMES[0]) -> StockFile:
    """As `read_stock_file`, from the `text` of a stock file that lies, or lay, at `path`."""
    try:
        root, mistakes = parse_document(text)
    except UnreadableError as error:
        raise _error(path, [error.mistake]) from None
    stock, errors = _validate(root)
    if sum(_reinterpret(root, error) for error in errors):
        stock, errors = _validate(root)
    if stock is None or mistakes:
        raise _error(path, [*mistakes, *describe(errors, root)])
    return StockFile(stock, text, Path(path), root)


def _validate(root: Node) -> tuple[Stock | None, list[ErrorDetails]]:
    try:
        return Stock.model_validate(root.value()), []
    except ValidationError as error:
        return None, error.errors(include_url=False)


def _reinterpret(root: Node, error: ErrorDetails) -> bool:
    """Take a value as the setting wants it: as a name, a number, a choice or an empty section."""
    keys = keys_of(error["loc"])
    if error["type"] == "unknown_form" and root.nearest([*keys, "form"])[1]:
        keys.append("form")
    node, is_there = root.nearest(keys)
    if not is_there or node.members is not None:
        return False
    if (error["type"] in _WORD_EXPECTED or "<word>" in error["loc"]) and isinstance(
        node.scalar, str
    ):
        is_number = re.fullmatch(r"[0-9]*\.?[0-9]+", node.scalar)
        node.scalar = float(node.scalar) if is_number else node.scalar.lower()
        return True
    if error["type"] in ("string_type", "model_type") and isinstance(node.scalar, int | float):
        node.scalar = node.spelling
        return True
    if error["type"] in ("model_type", "dict_type", "list_type") and not node.spelling:
        node.members, node.is_list = {}, error["type"] == "list_type"
        return True
    return False


def _error(path: str | Path, mistakes: Iterable[Mistake]) -> InputError:
    in_order = sorted(dict.fromkeys(mistakes), key=lambda mistake: mistake.line)
    return InputError(
        one_per_line([f"{path}, line {each.line}: {each.message}" for each in in_order])
    )
