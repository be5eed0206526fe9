"""How the files and the software of two runs differ."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from otolith.warehouse.report.stored_run import StoredRun

_CHECKSUM_DIGITS = 8


class Difference(NamedTuple):
    kind: str
    name: str
    detail: str


def differences_of_origin(before: StoredRun, after: StoredRun) -> Iterator[Difference]:
    for kind, read in (("file", _files), ("software", _software)):
        old, new = read(before), read(after)
        for name in sorted(old.keys() | new.keys()):
            if name not in old or name not in new:
                yield Difference(kind, name, "added" if name in new else "removed")
            elif old[name] != new[name]:
                yield Difference(kind, name, f"from {old[name]} to {new[name]}")


def _files(run: StoredRun) -> dict[str, str]:
    """Ingested files can share a name."""
    found = defaultdict(list)
    for entry in run.table("deliveries"):
        count = entry["records"] - entry["replaced_records"]
        found[entry["file"]].append(f"{entry['sha256'][:_CHECKSUM_DIGITS]} ({count:,} records)")
    return {name: ", ".join(sorted(versions)) for name, versions in found.items()}


def _software(run: StoredRun) -> dict[str, str]:
    return {**run.versions, "platform": run.record["platform"]}
