"""What the run was given, and what it ran on."""

import json
from collections.abc import Iterator

from otolith.report.blocks import Block, Folded, Listing, ReportedRun, Table
from otolith.schemas.provenance import USED_DELIVERIES


def blocks(reported: ReportedRun) -> Iterator[Block]:
    record = reported.run.record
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

    rows = [
        (entry["file"], f"{entry['records']:,}", entry["sha256"])
        for entry in reported.run.table(USED_DELIVERIES.name, order="file, sha256")
    ]
    yield Table("The data files.", ["File", "Records", "SHA-256"], rows, numeric=[1])

    yield Folded("The stock file", [Listing(record["stock_text"])])
    versions = list(json.loads(record["versions"]).items())
    yield Folded("Versions", [Table("What the run ran on.", ["Package", "Version"], versions)])
