"""Records what the installed Otolith writes and answers, for later releases to be held to.

    python -m tests.release.hold VERSION EMPTY_FOLDER

The lake keeps the path at which it was written, so name a folder such as /example, whose path
tells nothing of your machine. What is recorded for a version is never changed.
"""

import hashlib
import json
import os
import sys
import zipfile
from pathlib import Path

import yaml

from otolith import fit
from otolith.examples.folders import create_stock_folder, examples
from otolith.examples.simulated import write_simulated
from otolith.examples.simulated.sizes import Size
from otolith.warehouse.lake import lake_at, querying
from tests.flows import support
from tests.flows.in_process import otolith
from tests.release.surface import surface

RELEASES = Path(__file__).parent
SMALL = {
    "ensemble": {"replicates": 10, "draw": {"natural_mortality": {"uniform": [0.2, 0.3]}}},
    "retrospective": {"peels": 1},
    "diagnostics": False,
    "projections": {"paths": 200, "standard": ["acceptable_catch"]},
}
INGESTED = ["als", "tip", "mrip_catch"]
JSON_COMMANDS = ("fit stocks/summaries", "runs", "lineage accepted")
_SCHEMAS = ("raw", "staging", "inputs", "results")


def write_stocks(stocks):
    for example in (None, *examples()):
        create_stock_folder(stocks / (example or "starter"), example)
    write_simulated(stocks / "simulated", Size(years=12, intensity=0.1))
    create_stock_folder(stocks / "summaries")
    _change(stocks / "summaries", stocks / "summaries", lambda stock: stock.update(SMALL))

    def from_the_lake(stock):
        own = {name: f"../simulated/{file}" for name, file in stock["data"].items()}
        own = {name: file for name, file in own.items() if name not in INGESTED}
        stock.update(SMALL, name="records", data=own | {"ingested": INGESTED})

    _change(stocks / "simulated", stocks / "records", from_the_lake)


def _change(origin, folder, change):
    stock = yaml.safe_load((origin / "stock.yaml").read_text(encoding="utf-8"))
    change(stock)
    folder.mkdir(exist_ok=True)
    (folder / "stock.yaml").write_text(yaml.safe_dump(stock, sort_keys=False), encoding="utf-8")


def write_lake(folder):
    """Ingested and revised deliveries, a run of each kind of stock, and a label."""
    dealers = (folder / "stocks/simulated/data/als.csv").read_bytes().splitlines(keepends=True)
    (folder / "als_early.csv").write_bytes(b"".join(dealers[:40]))
    support.otolith("ingest", "als", "als_early.csv", cwd=folder)
    for source in INGESTED:
        support.otolith("ingest", source, f"stocks/simulated/data/{source}.csv", cwd=folder)
    for stock in ("records", "summaries"):
        printed = support.otolith(
            "run", f"stocks/{stock}", "--workers", 1, "--json", cwd=folder
        ).stdout
    support.otolith("label", "summaries:latest", "accepted", "--note", "Made up", cwd=folder)
    return json.loads(printed)


def lake_columns(lake):
    """By table or view, the type of each column."""
    with querying(lake_at(lake)) as reader:
        found = reader.query(
            "SELECT schema_name || '.' || table_name, column_name, data_type FROM duckdb_columns() "
            "WHERE database_name = 'lake' AND list_contains(?, schema_name) ORDER BY ALL",
            [list(_SCHEMAS)],
        )
    tables = {}
    for table, column, kind in zip(*found.to_pydict().values(), strict=True):
        tables.setdefault(table, {})[column] = kind
    return tables


def lake_contents(lake, columns, at=None):
    """By stored table, its number of rows and a checksum of these columns."""
    contents = {}
    with querying(lake_at(lake), at) as reader:
        stored = {f"{schema}.{name}" for schema in _SCHEMAS for name in reader.tables(schema)}
        for table in sorted(stored & columns.keys()):
            names = ", ".join(f'"{name}"' for name in columns[table])
            rows = reader.query(f"SELECT {names} FROM {table} ORDER BY ALL")
            plain = [each.cast("int64") if "time" in str(each.type) else each for each in rows]
            text = json.dumps([each.to_pylist() for each in plain], default=str)
            contents[table] = [rows.num_rows, hashlib.sha256(text.encode()).hexdigest()[:16]]
    return contents


def json_keys(value, path=""):
    if isinstance(value, list):
        return {key for each in value for key in json_keys(each, f"{path}[]")}
    if not isinstance(value, dict) or path.endswith("versions"):
        return set()
    inner = (json_keys(each, f"{path}.{key}") for key, each in value.items())
    return {f"{path}.{key}" for key in value}.union(*inner)


def printed_keys(command, folder):
    return json_keys(json.loads(otolith(*command.split(), "--json", cwd=folder).stdout))


def answers(stock, lake):
    """A fit's numbers that a manager would use."""
    tables = fit(stock, lake=lake)
    wanted = {
        "reference_points": ("fmsy", "msy", "ssb_msy", "f_over_reference", "ssb_over_msst"),
        "timeseries": ("ssb", "f_full", "recruits"),
        "fits": ("objective",),
    }
    found = {key: tables[name][key].to_pylist() for name in wanted for key in wanted[name]}
    found = {key: [each and float(f"{each:.9g}") for each in found[key]] for key in found}
    return found | {"tables": sorted(tables)}


def _pack(folder, archive):
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_LZMA) as packed:
        for file in sorted(folder.rglob("*")):
            name = file.relative_to(folder)
            if file.is_file() and name.parts[0] in ("lake", "stocks") and file.suffix != ".html":
                packed.write(file, name)


def main(version, folder):
    (held := RELEASES / version).mkdir()
    os.chdir(folder)
    write_stocks(folder / "stocks")
    run, lake = write_lake(folder), folder / "lake"
    columns = lake_columns(lake)
    keys = {command: printed_keys(command, folder) for command in JSON_COMMANDS}
    records = {
        "columns": columns,
        "contents": {"latest": lake_contents(lake, columns), "2": lake_contents(lake, columns, 2)},
        "json": {name: sorted(each) for name, each in (keys | {"run": json_keys(run)}).items()},
        "answers": {each.name: answers(each, lake) for each in sorted(folder.glob("stocks/*"))},
    }
    for name, record in records.items():
        lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(each)}" for key, each in record.items())
        (held / f"{name}.json").write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")
    (held / "surface.txt").write_text("\n".join([*sorted(surface()), ""]), encoding="utf-8")
    _pack(folder, held / "written.zip")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]).absolute())
