"""The marks, among a lake's files, that say which catalogs use them and how far each has got."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from uuid import uuid4

from otolith.warehouse.lake.inventory import written_at
from otolith.warehouse.lake.storage import Storage

_START = "otolith-lake-"


@dataclass(frozen=True)
class Mark:
    lake: str
    """The catalog's identity."""
    files: str
    """Where the mark was made. Found anywhere else, it came with a copy of the files."""
    catalog: str
    catalog_key: str
    """Tells a catalog from a copy of it, by whatever address either is reached."""
    snapshot: int
    snapshot_microseconds: int
    writing_since: float | None = None
    """In seconds from 1970. It stays if the write is stopped."""

    def is_within(self, snapshot_times: Mapping[int, int]) -> bool:
        """Whether a catalog with these snapshots knows of all that was written under the mark."""
        return snapshot_times.get(self.snapshot) == self.snapshot_microseconds


@dataclass(frozen=True)
class Marks:
    """A place's marks by their names. One that cannot be read is None."""

    by_name: Mapping[str, Mark | None]

    @classmethod
    def read(cls, storage: Storage) -> "Marks":
        return cls({name: _parsed(content) for name, content in storage.read_all(_START).items()})

    def of_lake(self, lake: str) -> dict[str, Mark]:
        return {name: mark for name, mark in self.by_name.items() if mark and mark.lake == lake}

    def own_name(self, own: Mark, snapshot_times: Mapping[int, int]) -> str:
        """That of the catalog's last mark, or of one that came with a copy, or else a new one."""
        rivals = self.rivals(own, snapshot_times)
        found = [
            (mark.files == own.files, mark.snapshot, name)
            for name, mark in self.of_lake(own.lake).items()
            if name not in rivals
        ]
        return max(found)[-1] if found else f"{_START}{uuid4().hex[:12]}.json"

    def rivals(self, own: Mark, snapshot_times: Mapping[int, int]) -> dict[str, str]:
        """By their marks' names, why other catalogs may need the very files that this one has."""
        found = {
            name: "A mark among the lake's files cannot be read, and may be another catalog's."
            for name, mark in self.by_name.items()
            if mark is None
        }
        for name, mark in self.of_lake(own.lake).items():
            if mark.files != own.files:
                continue
            if mark.catalog_key != own.catalog_key:
                found[name] = f"A copy of the catalog, at {mark.catalog}, uses the same files."
            elif not mark.is_within(snapshot_times):
                found[name] = (
                    "The catalog is older than the lake's files, as after a restore: it lacks "
                    f"the snapshot {mark.snapshot} that a newer catalog wrote here."
                )
        return found


def write_mark(storage: Storage, name: str, mark: Mark) -> None:
    storage.write(name, f"{json.dumps(asdict(mark), indent=2)}\n".encode())


def is_mark(name: str) -> bool:
    return name.startswith(_START) and "/" not in name


def is_of_a_lake(name: str) -> bool:
    """Whether a file shows that a lake is, or was, in this very place."""
    return is_mark(name) or written_at(name) is not None


def _parsed(content: bytes) -> Mark | None:
    try:
        values = json.loads(content)
        mark = Mark(**{field.name: values[field.name] for field in fields(Mark)})
    except (ValueError, KeyError, TypeError):
        return None
    is_sound = isinstance(mark.snapshot, int) and isinstance(mark.writing_since, float | None)
    return mark if is_sound else None
