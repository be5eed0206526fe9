"""Compiled code on disk, in place of numba's own cache.

numba's misses a change in another file, fails where it cannot write, and numbers its files in an
index that it updates without a lock, so that one process can be handed another's code. Here a
file's name says all that its content depends on, and there is no index to race for.
"""

import hashlib
import pickle
import re
import secrets
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.registry import cpu_target
from numba.core.serialize import dumps

from otolith.assess.cache_folders import CACHE_VARIABLE, cache_folders

_CHECKSUM_BYTES = hashlib.sha256().digest_size


class CompiledCache(NullCache):
    """One function's compiled forms, a file for each signature. numba calls it by these names."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = function.__name__
        # Taken now, since the files may be edited or upgraded before the first call.
        self._sources = _sources_digest(function.__module__)

    def is_empty(self) -> bool:
        for folder in self._folders():
            with suppress(OSError):
                if any(folder.glob("*.nbc")):
                    return False
        return True

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        for folder in self._folders():
            if content := _read_if_whole(folder / _file_name(sig)):
                signature, reduced = pickle.loads(content)
                if signature == sig:
                    return CompileResult._rebuild(target_context, *reduced)
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if cres.library.has_dynamic_globals:  # It holds addresses that end with this process.
            return
        content = dumps((sig, cres._reduce()))
        for folder in self._folders():
            with suppress(OSError):
                _write_whole(folder / _file_name(sig), content)
                return
        warnings.warn(
            "Compiled code cannot be saved, so each command will compile it again. Set "
            f"{CACHE_VARIABLE} to a folder that you can write in.",
            stacklevel=1,
        )

    def _folders(self) -> Iterator[Path]:
        return (root / "compiled" / f"{self._name}-{self._key}" for root in cache_folders())

    @cached_property
    def _key(self) -> str:
        processor = cpu_target.target_context.codegen().magic_tuple()
        libraries = [module.__version__ for module in (llvmlite, numba, np)]
        return _digest((self._sources, processor, libraries, sys.implementation.cache_tag))


def _file_name(signature: object) -> str:
    return f"{_digest(signature)}.nbc"


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:20]


@cache
def _sources_digest(module: str) -> str:
    """Of a module, and of those of its own package that it imports, directly or through others."""
    package = module.partition(".")[0]
    root = Path(sys.modules[package].__path__[0])
    imports = re.compile(rf"^\s*(?:from|import) {package}\b([\w.]*)".encode(), re.MULTILINE)
    digests: dict[str, str] = {}
    waiting = [module.removeprefix(package)]
    while waiting:
        place = root.joinpath(*waiting.pop().split("."))
        # What is imported from a package may be any of its modules.
        for file in place.rglob("*.py") if place.is_dir() else [place.with_suffix(".py")]:
            if (name := file.relative_to(root).as_posix()) not in digests and file.is_file():
                source = file.read_bytes()
                digests[name] = hashlib.sha256(source).hexdigest()
                waiting += map(bytes.decode, imports.findall(source))
    return _digest(sorted(digests.items()))


def _read_if_whole(file: Path) -> bytes | None:
    """A power cut can leave a file cut short, even one that was renamed into place."""
    try:
        stored = file.read_bytes()
    except OSError:
        return None
    checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
    return content if hashlib.sha256(content).digest() == checksum else None


def _write_whole(file: Path, content: bytes) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    unfinished = file.with_suffix(f".{secrets.token_hex(8)}")
    try:
        unfinished.write_bytes(hashlib.sha256(content).digest() + content)
        unfinished.replace(file)
    finally:
        unfinished.unlink(missing_ok=True)
