"""What a process runs. A Dask worker must run the same as the process that sends it work."""

import hashlib
import platform
from collections.abc import Iterator, Mapping
from importlib import metadata
from pathlib import Path

Installation = Mapping[str, Mapping[str, str]]
"""`versions` by package and `files` by path. Plain data, so that any version can read it."""

# Those that compute a worker's results, or hold what it is sent.
_LIBRARIES = ("llvmlite", "numba", "numpy", "pandas", "pyarrow", "pydantic", "scipy", "statsmodels")
_FILES_NAMED = 3


def _versions() -> dict[str, str]:
    found = {"Python": ".".join(platform.python_version_tuple()[:2])}
    for name in ("Otolith", *_LIBRARIES):
        try:
            found[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            found[name] = "missing"
    return found


def file_digests(package: Path) -> dict[str, str]:
    """The same on every system, whatever it does to paths and the ends of lines."""
    digests = {}
    for file in package.rglob("*"):
        # Editors keep hidden copies of the files that they have open.
        name = file.relative_to(package).as_posix()
        if file.suffix in {".py", ".sql"} and "/." not in f"/{name}":
            code = file.read_bytes().replace(b"\r\n", b"\n")
            digests[name] = hashlib.sha256(code).hexdigest()[:16]
    return dict(sorted(digests.items()))


# Taken on import, since a process keeps its code when the files are upgraded under it.
INSTALLED: Installation = {
    "versions": _versions(),
    "files": file_digests(Path(__file__).parents[2]),
}
FINGERPRINT = hashlib.sha256(repr(INSTALLED).encode()).hexdigest()


def differences(theirs: Installation, ours: Installation) -> Iterator[str]:
    for name, version in ours["versions"].items():
        if (other := theirs["versions"].get(name, "missing")) != version:
            yield f"{name} is {other} there and {version} here"
    changed = sorted({name for name, _ in theirs["files"].items() ^ ours["files"].items()})
    if changed:
        more = f" and {len(changed) - _FILES_NAMED:,} more" if changed[_FILES_NAMED:] else ""
        yield f"Otolith's code differs in {', '.join(changed[:_FILES_NAMED])}{more}"
