"""What the run was given, and what it ran on."""

import json
from collections.abc import Iterator

from otolith.warehouse.report.blocks import Block, Folded, Listing, Subject, Table


def blocks(subject: Subject) -> Iterator[Block]:
    record = subject.run.record
    facts = [
        ("Run", record["run_id"]),
        ("Finished", f"{record['finished_at']:%Y-%m-%d %H:%M:%S} UTC"),
        ("Seed", str(record["seed"])),
        ("Replicates", f"{record['replicates']:,}"),
        ("Snapshot", str(record["snapshot"])),
        ("Otolith", record["otolith_version"]),
        ("Platform", record["platform"]),
    ]
    caption = "Given the snapshot, otolith sql --at shows the data as this run found them."
    yield Table(caption, ["Item", "Value"], facts)

    files = subject.run.reader.query(
        f"""SELECT file, format('{{:,}}', records), sha256
        FROM raw.deliveries AT (VERSION => {record["snapshot"]:d})
        WHERE stock = ? AND is_current ORDER BY file""",
        [record["stock"]],
    )
    rows = [list(row.values()) for row in files.to_pylist()]
    yield Table("The data files.", ["File", "Records", "SHA-256"], rows, numeric=[1])

    yield Folded("The stock file", [Listing(record["stock_text"])])
    versions = list(json.loads(record["versions"]).items())
    yield Folded("Versions", [Table("What the run ran on.", ["Package", "Version"], versions)])
