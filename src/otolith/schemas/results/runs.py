"""The tables of runs: what each was given, what it ran on, and how it was labelled."""

import pyarrow as pa

from otolith.schemas.tables import Column, Table, flag, integer, text


def _moment(name: str, comment: str) -> Column:
    return Column(name, pa.timestamp("us"), comment)


RUN_ID = text("run_id", "The run, which results.runs describes")

RUNS = Table(
    "runs",
    "One run of an assessment, with all that is needed to repeat it",
    (
        text("stock", "The stock's name"),
        text("description", "The stock's description"),
        _moment("started_at", "When the run began, in UTC"),
        _moment("finished_at", "When its last result was ready to store, in UTC"),
        integer("seed", "Seed of all random draws"),
        integer("replicates", "Replicates asked of the ensemble"),
        integer("snapshot", "The lake's snapshot that holds the run's data and inputs"),
        text("stock_file", "Where the stock file was"),
        text("stock_text", "The stock file as it was written"),
        text(
            "settings", "JSON: the stock file as run, with its defaults and the command's options"
        ),
        text("otolith_version", "Version of Otolith"),
        text("versions", "JSON: the version of Python and of each package that Otolith needs"),
        text("platform", "Operating system and processor type"),
        text("flow_run_id", "Prefect's identifier of the flow run"),
    ),
)

LABELS = Table(
    "labels",
    "A label put on a run or taken off it. The view results.labelled has those that stand",
    (
        RUN_ID,
        text("label", "Such as accepted"),
        flag("is_set", "Whether it was put on, not taken off"),
        _moment("changed_at", "When, in UTC"),
        text("note", "Who said so, or why"),
    ),
)
