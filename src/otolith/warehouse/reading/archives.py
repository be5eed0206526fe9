"""Unpacking zip and gz files, within limits."""

import gzip
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO

from otolith.schemas.errors import suggest
from otolith.warehouse.reading.ledger import Ledger, Reason
from otolith.warehouse.reading.problems import refusal

MAX_FILE_BYTES = 20 * 10**9
MAX_PACKING_RATIO = 200
"""Tables pack to about a tenth. A file that unpacks to little is not held to this."""
_ALWAYS_UNPACKED = 50 * 10**6
_MAX_LAYERS = 2
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_DOCUMENTS = {".pdf", ".doc", ".docx", ".md", ".html"}
DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, RuntimeError)
_NO_TABLE = Reason("Its name is not that of a table. If it is one, name it with `sheet`.")
_NOT_NAMED = Reason("The option `sheet` names another.")


def first_bytes(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(32)


def check_file_size(path: Path, name: str) -> None:
    """Refuse the file at `path`, called `name` in the message, if it is too large to read."""
    if path.stat().st_size > MAX_FILE_BYTES:
        raise refusal(name, f"It is over {MAX_FILE_BYTES / 1e9:g} GB. Split it, such as by year.")


@dataclass
class Unpacker:
    name: str
    sheet: str | None
    """The user's option, until it has been found to name a file of an archive."""
    ledger: Ledger
    is_zip: bool = False

    def unpack(self, path: Path, scratch: Path) -> Path:
        """The table that a file holds: the file itself, unless it is an archive."""
        size = path.stat().st_size
        limit = min(MAX_FILE_BYTES, max(_ALWAYS_UNPACKED, size * MAX_PACKING_RATIO))
        try:
            for layer in range(_MAX_LAYERS + 1):
                target = scratch / f"unpacked-{layer}"
                if not self._unpack_once(path, target, limit):
                    return path
                path = target
        except DAMAGE as error:
            remedy = f"It is damaged, cut short or locked ({error}). Get a new copy, or unpack it."
            raise refusal(self.name, remedy) from None
        raise refusal(self.name, "It holds archives within archives. Unpack it first.")

    def _unpack_once(self, path: Path, target: Path, limit: int) -> bool:
        start = first_bytes(path)
        if start.startswith(b"\x1f\x8b"):
            with gzip.open(path) as packed:
                _copy(packed, target, self.name, limit)
            return True
        if not start.startswith(b"PK\x03\x04"):
            return False
        with zipfile.ZipFile(path) as archive:
            if _WORKBOOK_PARTS & set(archive.namelist()):
                _check_size(sum(part.file_size for part in archive.infolist()), self.name, limit)
                return False
            chosen = self._choose([part for part in archive.infolist() if not part.is_dir()])
            _check_size(chosen.file_size, self.name, limit)
            with archive.open(chosen) as unzipped:
                _copy(unzipped, target, self.name, limit)
        self.is_zip = True
        return True

    def _choose(self, parts: list[zipfile.ZipInfo]) -> zipfile.ZipInfo:
        tables = [part for part in parts if _may_be_table(part)]
        named = [part for part in parts if self.sheet == part.filename] or [
            part for part in parts if self.sheet == PurePosixPath(part.filename).name
        ]
        if len(candidates := named or tables) != 1:
            choices = suggest(self.sheet or "", (part.filename for part in tables or parts))
            remedy = f"It holds {len(tables)} tables. List it once for each that you need, and "
            raise refusal(self.name, f"{remedy}name that with `sheet`. {choices}")
        if named:
            self.sheet = None
        for part in parts:
            if part is not candidates[0]:
                reason = _NOT_NAMED if _may_be_table(part) else _NO_TABLE
                self.ledger.sheets("file", [part.filename], reason)
        return candidates[0]


def _may_be_table(part: zipfile.ZipInfo) -> bool:
    inner = PurePosixPath(part.filename.lower())
    is_aside = inner.name.startswith((".", "readme", "thumbs.db")) or "__macosx" in inner.parts
    return not (is_aside or inner.suffix in _DOCUMENTS)


def _copy(packed: IO[bytes] | gzip.GzipFile, target: Path, name: str, limit: int) -> None:
    with target.open("wb") as unpacked:
        while chunk := packed.read(1 << 20):
            unpacked.write(chunk)
            _check_size(unpacked.tell(), name, limit)


def _check_size(unpacked_bytes: int, name: str, limit: int) -> None:
    if unpacked_bytes > limit:
        remedy = f"It unpacks to over {limit / 1e6:,.0f} MB, too much for its size. "
        raise refusal(name, remedy + "If that is right, unpack it or save it as CSV.")
