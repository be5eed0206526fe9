"""The tables that say where records came from, and how they became a stock's inputs."""

import pyarrow as pa

from otolith.schemas.tables import Column, Table, flag, integer, number, text

_STOCK = text("stock", "The stock that the file is for; null if it serves all stocks")
_DELIVERY = (
    text("delivery_id", "The same whenever the same file is read in the same way"),
    text("source", "The raw table that holds its records"),
    text("file", "Its path from the stock folder, or its name when it was ingested"),
    text("sha256", "Checksum of its bytes"),
    text("options", "How it was read, as JSON"),
    integer("records", "Records that it gave"),
    integer("replaced_records", "Those of them that later deliveries have replaced"),
    flag("is_ingested", "Whether it came through `otolith ingest`, not from a stock's folder"),
)

DELIVERIES = Table(
    "deliveries",
    "One loading of one file",
    (
        _STOCK,
        *_DELIVERY,
        Column("loaded_at", pa.timestamp("us", "UTC"), "When it was loaded"),
        flag("is_current", "Whether any of its records are in the raw table"),
        integer("last_snapshot", "Once any are replaced, the last snapshot with all its records"),
    ),
)

REVISIONS = Table(
    "revisions",
    "A total that a delivery changed, among those that earlier deliveries covered",
    (
        _STOCK,
        flag("is_ingested", "Whether the deliveries came through `otolith ingest`"),
        text("source", "The raw table"),
        text("file", "A file that made the change; null if the earlier was only removed"),
        integer("year", "Calendar year; null for a source without years"),
        text("subject", "What the total is of, such as a species code or a fleet"),
        text("measure", "The column that is totalled, or `records` for their number"),
        number("earlier_total", "In the unit of that column"),
        number("total", "The same in the revised delivery"),
        integer("earlier_snapshot", "The last snapshot with the earlier total"),
    ),
)

VALIDATIONS = Table(
    "validations",
    "What Great Expectations made of one file. A file that fails is not stored",
    (
        text("delivery_id", "The file's entry in raw.deliveries"),
        Column("validated_at", pa.timestamp("us", "UTC"), "When the suite was run"),
        integer("expectations", "Expectations in the suite"),
        integer("successes", "Those that were met"),
        integer("files", "Files that were validated together, and share the result"),
        integer("deciding_records", "Their records with extremes, blanks or codes: those shown"),
        text("suite", "The expectation suite, as Great Expectations' JSON"),
        text("result", "The validation result, as Great Expectations' JSON"),
    ),
)

USED_DELIVERIES = Table("deliveries", "A file whose records the run read", _DELIVERY)

RECONCILIATION = Table(
    "reconciliation",
    "A series' total in one year after one rule",
    (
        text("fleet", "The fleet; null for catch that no fleet has taken at that step"),
        text("kind", "landings or discards"),
        text("sector", "commercial, logbook, recreational or summary"),
        integer("year", "Calendar year"),
        integer("step", "The rules' order. One that changes nothing in the series is left out"),
        text("rule", "What was done"),
        text("unit", "Of the change and the total"),
        number("change", "What the rule added; null where it changed the unit"),
        number("total", "The known total after it. The last is the model's input"),
    ),
)

PROVENANCE_TABLES = (USED_DELIVERIES, RECONCILIATION)
