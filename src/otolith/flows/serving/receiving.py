"""From the inbox to the lake. No fault of one delivery holds up another."""

import os
from collections.abc import Iterator
from pathlib import Path

from otolith.flows.progress import warn
from otolith.flows.serving.outcomes import Outcome, in_words
from otolith.flows.tasks import may_pass, task
from otolith.schemas.errors import InputError
from otolith.schemas.words import counted, printable
from otolith.warehouse.checks import check_deliveries
from otolith.warehouse.checks.findings import described
from otolith.warehouse.inputs.checks.unused import omissions_of, unread_warnings
from otolith.warehouse.intake.inbox import Arrival, survey, unreadable
from otolith.warehouse.intake.incoming import naming_the_options_file
from otolith.warehouse.lake import Lake, ingest_deliveries, known_deliveries
from otolith.warehouse.lake.ingesting import Ingested
from otolith.warehouse.lake.unmoved import Unmoved, forget_unmoved, note_unmoved, unmoved_deliveries
from otolith.warehouse.reading.problems import DataError

_UNFINISHED = "It is still being written, or is named as an unfinished download, so it waits."
_CHANGED = "It has changed or gone since this refresh began."


class _RefusedError(Exception):
    """The fault is the delivery's, and not the lake's."""


def receive(lake: Lake, inbox: Path) -> Iterator[Outcome]:
    """Load each delivery that is ready in the `inbox` into the `lake`, and give its outcome."""
    # A fault of the lake must stop us here, and not be taken for a fault of each file.
    record = _open(lake)
    found = survey(inbox)
    yield from (Outcome(folder, "failed", reason) for folder, reason in found.closed.items())
    for arrival in found.ready:
        if entry := next((each for each in record if each.is_about(arrival)), None):
            yield _move_at_last.named(f"Moving {arrival.name}")(lake, arrival, entry)
        else:
            yield _take_in.named(f"Reading {arrival.name}").after([record])(lake, arrival)
    yield from (Outcome(arrival.name, "skipped", _UNFINISHED) for arrival in found.unfinished)


@task("Opening the lake", is_announced=False)
def _open(lake: Lake) -> list[Unmoved]:
    return unmoved_deliveries(lake)


@task("Reading a delivery")
def _take_in(lake: Lake, arrival: Arrival) -> Outcome:
    if not arrival.is_as_found():
        return Outcome(arrival.name, "skipped", _CHANGED)
    try:
        ingested = _load(lake, arrival)
    except _RefusedError as refusal:
        if not arrival.is_as_found():
            return Outcome(arrival.name, "skipped", _CHANGED)
        reason = str(refusal)
        return Outcome(arrival.name, "set aside", f"{reason}\n{_shelve(lake, arrival, reason)}")
    lines = list(_account_of(ingested))
    # If we die before this, the file is found again, and loading it twice changes nothing.
    if not arrival.is_as_found():
        lines.append("It has changed since, so the next refresh looks at it again.")
    elif whereabouts := _shelve(lake, arrival, None):
        lines.append(whereabouts)
    return Outcome(arrival.name, "loaded", "\n".join(lines))


def _load(lake: Lake, arrival: Arrival) -> Ingested:
    known = known_deliveries(lake)
    try:
        with naming_the_options_file("options.yaml in the file's folder"):
            deliveries = arrival.deliveries()
            passed = check_deliveries(deliveries, already_valid=known)
    except Exception as error:
        if isinstance(error, OSError) and _is_within(arrival.inbox, error.filename):
            raise _RefusedError(unreadable(arrival.inbox, error)) from None
        if may_pass(error):
            raise
        raise _RefusedError(in_words(error)) from None
    try:
        return ingest_deliveries(lake, deliveries, arrival.stock, validations=passed)
    except Exception as error:
        is_of_the_lake = isinstance(error, InputError) and not isinstance(error, DataError)
        if is_of_the_lake or may_pass(error):
            raise
        raise _RefusedError(in_words(error)) from None


def _is_within(inbox: Path, file: str | bytes | int | None) -> bool:
    return isinstance(file, str | bytes) and Path(os.fsdecode(file)).is_relative_to(inbox)


def _account_of(ingested: Ingested) -> Iterator[str]:
    added = ingested.added
    records = counted(sum(delivery.records.count for delivery in added), "record")
    yield records if added else "It was there already."
    unread = [row for delivery in added for row in omissions_of(delivery)]
    # A delivery's files often have the same spare columns.
    yield from dict.fromkeys(printable(described(row)) for row in unread if not row["matters"])
    for warning in (*unread_warnings(unread), *ingested.warnings()):
        warn(warning)
        yield f"Warning: {warning}"


def _shelve(lake: Lake, arrival: Arrival, reason: str | None) -> str:
    """Move it out of the way, or else note that it is dealt with. Gives what is worth telling."""
    try:
        moved = _move(arrival, reason)
    except OSError as error:
        note_unmoved(lake, arrival, reason)
        warn(f"{arrival.name}: {_stays(error)}")
        return _stays(error)
    return "" if reason is None else f"It is now {moved}."


@task("Moving a delivery", is_announced=False)
def _move_at_last(lake: Lake, arrival: Arrival, entry: Unmoved) -> Outcome:
    done = "loaded" if entry.is_loaded else "set aside"
    earlier = f"It was {done} on {entry.noted_at:%Y-%m-%d at %H:%M} UTC."
    if entry.reason:
        earlier += f" {entry.reason}"
    if not arrival.is_as_found():
        return Outcome(arrival.name, "skipped", _CHANGED)
    try:
        moved = _move(arrival, entry.reason)
    except OSError as error:
        return Outcome(arrival.name, "skipped", f"{earlier}\n{_stays(error)}")
    forget_unmoved(lake, entry)
    return Outcome(arrival.name, "skipped", f"{earlier}\nIt is now {moved}.")


def _move(arrival: Arrival, reason: str | None) -> str:
    moved = arrival.file_away() if reason is None else arrival.set_aside(reason)
    return os.fsencode(moved).decode(errors="backslashreplace")


def _stays(error: OSError) -> str:
    return (
        f"It cannot be moved: {error.strerror}. It stays in the inbox, and is not read again "
        "unless it changes. Close it in other programs, and check the folders' permissions."
    )
