"""The place of a lake's files. A file's name is its path from there, with forward slashes."""

import hashlib
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Protocol


class Storage(Protocol):
    """It has no way to delete."""

    @property
    def place(self) -> str:
        """One spelling of where the files really are."""

    def names(self) -> Iterator[str]:
        """Of all files, at any depth."""

    def sizes(self, names: Iterable[str]) -> dict[str, int]:
        """In bytes, of those that are there."""

    def sha256(self, name: str) -> str: ...

    def is_linked(self, name: str) -> bool:
        """Whether a link leads to the file, which other lakes might then share."""

    def read_all(self, start: str) -> dict[str, bytes]:
        """The small files at the top whose names start so."""

    def write(self, name: str, content: bytes) -> None:
        """A small file, whole or not at all."""


class FolderStorage:
    def __init__(self, folder: str) -> None:
        self._folder = Path(os.path.realpath(folder))

    @property
    def place(self) -> str:
        return self._folder.as_posix()

    def names(self) -> Iterator[str]:
        for folder, _, files in os.walk(self._folder):
            within = Path(folder).relative_to(self._folder)
            yield from ((within / file).as_posix() for file in files)

    def sizes(self, names: Iterable[str]) -> dict[str, int]:
        sizes = {}
        for name in names:
            with suppress(FileNotFoundError, NotADirectoryError):
                sizes[name] = (self._folder / name).stat().st_size
        return sizes

    def sha256(self, name: str) -> str:
        with (self._folder / name).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    def is_linked(self, name: str) -> bool:
        return Path(os.path.realpath(self._folder / name)) != self._folder / name

    def read_all(self, start: str) -> dict[str, bytes]:
        return {file.name: file.read_bytes() for file in self._folder.glob(f"{start}*")}

    def write(self, name: str, content: bytes) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        unfinished = self._folder / f".{name}.part"
        with unfinished.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        unfinished.replace(self._folder / name)
