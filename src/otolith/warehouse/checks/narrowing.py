"""The few records of a file that decide whether all of it meets its expectations."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from otolith.schemas.words import MOST_SHOWN
from otolith.warehouse.checks.value_checks import (
    ValueCheck,
    judged_columns,
    unique_key,
    value_checks_of,
)
from otolith.warehouse.database import Connection, identifier, in_memory
from otolith.warehouse.intake.deliveries import Delivery, check_each
from otolith.warehouse.reading.problems import Problem


@dataclass(frozen=True)
class Narrowed:
    delivery: Delivery
    deciding: pa.Table
    """Records with each column's least and greatest value, a blank if any, and each code."""
    sharing_a_key: pa.Table
    """The first records whose key may be another's."""

    @property
    def may_fail(self) -> bool:
        checks = value_checks_of(self.delivery.source)
        return bool(self.sharing_a_key) or not all(
            check.surely_passes(self.deciding[check.column.name].to_pylist()) for check in checks
        )


def narrow(deliveries: Sequence[Delivery]) -> list[Narrowed]:
    """Reads the files, and raises the problems of those that cannot be read or are empty."""
    if not deliveries:
        return []
    check_each(deliveries, _emptiness)
    with in_memory() as connection:
        return [
            Narrowed(each, pa.concat_tables(_deciding(each)), _sharing_a_key(connection, each))
            for each in deliveries
        ]


def _emptiness(delivery: Delivery) -> list[Problem]:
    if delivery.records.count or delivery.records.is_stub:
        return []
    return [Problem(delivery.file, "It has no records. Get a new copy, or take it off the list.")]


def _deciding(delivery: Delivery) -> Iterator[pa.Table]:
    checks = value_checks_of(delivery.source)
    for table in delivery.records.tables(judged_columns(delivery.source)):
        places = {
            at for check in checks for at in _deciding_places(check, table[check.column.name])
        }
        yield table.take(sorted({0, *places})) if table else table


def _deciding_places(check: ValueCheck, values: pa.ChunkedArray) -> list[int]:
    if check.demands == "filled":
        return [pc.index(pc.is_null(values), True).as_py()] if values.null_count else []
    if check.demands == "in_range":
        deciding = list(pc.min_max(values).values())
    else:  # If there are more kinds of value than are allowed, one of these is not.
        deciding = list(pc.unique(values).drop_null()[: len(check.column.allowed) + 1])
    return [pc.index(values, value).as_py() for value in deciding if value.is_valid]


def _sharing_a_key(connection: Connection, delivery: Delivery) -> pa.Table:
    """By hash, since a whole file's keys need not fit in memory."""
    source = delivery.source
    if not unique_key(source):
        return source.record_schema.empty_table()
    key = ", ".join(map(identifier, source.key))
    delivery.expose(connection, name := f"records_{delivery.id}")
    repeated = connection.execute(
        f"""SELECT hash({key}) FROM {name}
        GROUP BY ALL HAVING count(*) > 1 ORDER BY min(file_row) LIMIT {MOST_SHOWN}"""
    ).fetchall()
    suspects = source.record_schema.empty_table()
    if repeated:
        suspects = connection.execute(
            f"""FROM {name} WHERE hash({key}) IN ({", ".join(str(each) for (each,) in repeated)})
            ORDER BY {key}, file_row LIMIT {10 * MOST_SHOWN}"""
        ).to_arrow_table()
    connection.execute(f"DROP {'VIEW' if delivery.records.spool else 'TABLE'} {name}")
    return suspects
