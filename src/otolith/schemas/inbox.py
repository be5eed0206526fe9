"""What the lake remembers of the watched folder."""

import pyarrow as pa

from otolith.schemas.tables import Column, Table, flag, text

UNMOVED = Table(
    "unmoved",
    "A delivery that a refresh has dealt with, and could not move out of the inbox",
    (
        text("file", "Its path in the inbox"),
        text("stamp", "Checksum of its files' sizes and times. With another, it is a new delivery"),
        flag("is_loaded", "Whether it was loaded. If not, it is set aside"),
        text("reason", "Why it is set aside"),
        Column("noted_at", pa.timestamp("us"), "When it was dealt with, in UTC"),
    ),
)
