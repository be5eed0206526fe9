"""A stock file, rewritten in the newest format."""

import codecs
import json
import shutil
from pathlib import Path
from typing import Any
from uuid import uuid4

from otolith.schemas.errors import InputError
from otolith.schemas.stock.formats import left_to_format
from otolith.schemas.stock.paths import with_changes
from otolith.schemas.stock.sections import NEWEST_FORMAT
from otolith.stock_file.editing import with_setting
from otolith.stock_file.json_schema import stock_file_schema
from otolith.stock_file.reader import StockFile, parse_stock_file

SCHEMA_FILE = "stock.schema.json"


def upgraded(old: StockFile, keep_results: bool) -> StockFile:
    """The stock file `old` in the newest format, with its comments and layout kept.

    With `keep_results`, the old format's defaults are spelt out. The edited text is read again, and
    `InputError` is raised unless only the intended keys changed. Nothing is written.
    """
    kept = left_to_format(old.stock) if keep_results else []
    # Each new section goes to the top, so the format is added last to stay first.
    changes = {one.path: one.in_format_1 for one in reversed(kept)} | {"format": NEWEST_FORMAT}
    try:
        text = old.text
        for path, value in changes.items():
            text = with_setting(text, path, spelt(value))
        new = parse_stock_file(text, old.path)
        if new.stock.model_dump() == with_changes(old.stock, changes).model_dump():
            return new
    except (InputError, ValueError):
        pass
    by_hand = ", ".join(f"{path} to {spelt(value)}" for path, value in reversed(changes.items()))
    raise InputError(
        f"{old.path}: It is written in a way that cannot be edited safely, and was left as it is. "
        f"Set {by_hand} by hand."
    )


def spelt(value: Any) -> str:
    """`value` as it is written in a stock file, with no exponent and no quotes around a word."""
    if isinstance(value, float):
        return f"{value:.10f}".rstrip("0").rstrip(".")
    return value if isinstance(value, str) else json.dumps(value)


def save(new: StockFile) -> None:
    """Write `new` in place of the file that it came from, whole or not at all, and as UTF-8.

    An editor's schema beside it is renewed too.
    """
    path = new.path.resolve()
    try:
        mark = codecs.BOM_UTF8 if path.read_bytes().startswith(codecs.BOM_UTF8) else b""
        if (schema := new.folder / SCHEMA_FILE).is_file():
            _replace(schema.resolve(), json.dumps(stock_file_schema(), indent=1).encode())
        _replace(path, mark + new.text.encode())
    except OSError as error:
        problem = f"It cannot be written: {error.strerror}."
        raise InputError(f"{new.path}: {problem} Upgrade a copy of its folder.") from None


def _replace(path: Path, content: bytes) -> None:
    path.open("ab").close()  # Renaming would get round a file that is read-only.
    unfinished = path.with_name(f".{uuid4().hex}{path.suffix}")
    try:
        unfinished.write_bytes(content)
        shutil.copymode(path, unfinished)
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)
