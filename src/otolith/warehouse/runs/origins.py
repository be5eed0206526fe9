"""How the files and the software of two runs differ."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from otolith.warehouse.runs.stored_run import StoredRun

_CHECKSUM_DIGITS = 8


class Difference(NamedTuple):
    """One thing that differs between two runs. `kind` is file, software, data or setting."""

    kind: str
    name: str
    detail: str


def differences_of_origin(before: StoredRun, after: StoredRun) -> Iterator[Difference]:
    """The files and software that were added, removed or changed from `before` to `after`.

    Files are compared by checksum and number of records, and software by version.
    """
    for kind, read in (("file", _files), ("software", _software)):
        old, new = read(before), read(after)
        for name in sorted(old.keys() | new.keys()):
            if name not in old or name not in new:
                yield Difference(kind, name, "added" if name in new else "removed")
            elif old[name] != new[name]:
                yield Difference(kind, name, f"from {old[name]} to {new[name]}")


def _files(run: StoredRun) -> dict[str, str]:
    """Ingested files can share a name, and a workbook has an entry for each sheet."""
    records: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for entry in run.table("deliveries"):
        records[entry["file"]][entry["sha256"]] += entry["records"] - entry["replaced_records"]
    return {
        name: ", ".join(
            f"{checksum[:_CHECKSUM_DIGITS]} ({count:,} records)"
            for checksum, count in sorted(versions.items())
        )
        for name, versions in records.items()
    }


def _software(run: StoredRun) -> dict[str, str]:
    return {**run.versions, "platform": run.record["platform"]}
