"""The record of deliveries that cannot be moved out of the inbox.

Loaded again, such a delivery would replace any revision that came after it. The record is in the
lake, since the whole inbox may be read-only.
"""

from datetime import UTC, datetime
from typing import NamedTuple

from otolith.schemas.inbox import UNMOVED
from otolith.warehouse.intake.inbox import Arrival
from otolith.warehouse.lake import Lake, querying
from otolith.warehouse.lake.catalog import ensure_tables, writing
from otolith.warehouse.lake.queries import NoLakeError


class Unmoved(NamedTuple):
    """A delivery that stays in the inbox, though it was loaded or refused."""

    file: str
    stamp: str
    is_loaded: bool
    reason: str | None
    noted_at: datetime

    def is_about(self, arrival: Arrival) -> bool:
        """Whether `arrival` is this very delivery, unchanged since it was noted."""
        return (self.file, self.stamp) == (arrival.name, _stamp(arrival, self.is_loaded))


def _stamp(arrival: Arrival, is_loaded: bool) -> str:
    """One that was refused is read again once its options or its permissions change, too."""
    return arrival.stamp if is_loaded else arrival.stamp_with_circumstances


def unmoved_deliveries(lake: Lake) -> list[Unmoved]:
    """All that `lake` has noted and not yet forgotten. Empty if there is no lake."""
    try:
        with querying(lake) as reader:
            if not reader.has_table("raw", UNMOVED.name):
                return []
            rows = reader.query(f"SELECT {', '.join(Unmoved._fields)} FROM raw.{UNMOVED.name}")
    except NoLakeError:
        return []
    return [Unmoved(**row) for row in rows.to_pylist()]


def note_unmoved(lake: Lake, arrival: Arrival, reason: str | None) -> None:
    """Note in `lake` that `arrival` stays: refused for `reason` or, without one, loaded."""
    is_loaded, now = reason is None, datetime.now(UTC).replace(tzinfo=None)
    entry = Unmoved(arrival.name, _stamp(arrival, is_loaded), is_loaded, reason, now)
    with writing(lake, "Note a delivery that stays in the inbox") as transaction:
        ensure_tables(transaction.connection, "raw", [UNMOVED])
        transaction.connection.execute(
            f"INSERT INTO raw.{UNMOVED.name} ({', '.join(entry._fields)}) VALUES (?, ?, ?, ?, ?)",
            list(entry),
        )


def forget_unmoved(lake: Lake, entry: Unmoved) -> None:
    """Take `entry` off the record in `lake`, but only once its file has been moved.

    One that is merely missing may be on a disk that will come back.
    """
    with writing(lake, "Note a delivery that has left the inbox") as transaction:
        transaction.connection.execute(
            f"DELETE FROM raw.{UNMOVED.name} WHERE file = ? AND stamp = ?",
            [entry.file, entry.stamp],
        )
