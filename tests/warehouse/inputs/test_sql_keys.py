"""Every SQL model has the key that it states, on data that give it rows."""

from collections import Counter
from dataclasses import replace

import pytest

from otolith.schemas.errors import InputError
from otolith.schemas.provenance import REVISIONS
from otolith.schemas.results import RESULT_TABLES
from otolith.schemas.results.runs import LABELS, RUNS
from otolith.warehouse.database import column_definitions, identifier, in_memory
from otolith.warehouse.inputs.models import PREFIXES, all_models, models, views
from otolith.warehouse.inputs.settings.estimation import estimation_queries
from otolith.warehouse.inputs.settings.purposes import purposes
from tests.warehouse.inputs.filling_stocks import REFUSED, SOUND
from tests.warehouse.rules.support import working


def rows_by_key(connection, model, sql):
    """The number of rows, once the key's columns are found to exist and to tell them apart."""
    key = ", ".join(f"model.{identifier(column)}" for column in model.key) or "NULL"
    rows = connection.execute(f"SELECT {key} FROM ({sql}) AS model").fetchall()
    repeated = [row for row, count in Counter(map(repr, rows)).items() if count > 1]
    assert not repeated, f"{model.folder}/{model.name}.sql repeats {model.key}: {repeated[:3]}"
    return len(rows)


def queries_of(work):
    """The models that a run of this stock ends in, and then the rules that those have made."""
    asked = {
        "estimation": estimation_queries(work.stock),
        "omissions/records": [
            each.query for some in purposes(work.stock).values() for each in some
        ],
    }
    for model in all_models():
        is_asked = model.name in asked.get(model.folder, [model.name])
        if model.layer not in ("rules", "results") and is_asked and work.applies(model):
            yield model, work.prepared(model)
    work.prepared("FROM rule_confidential_cells")
    made = {name for (name,) in work.connection.execute("SHOW TABLES").fetchall()}
    for model in models("rules").values():
        if (name := PREFIXES["rules"] + model.name) in made:
            yield model, f"FROM {name}"


def revisions_of(stock):
    """Only a lake with an earlier delivery has these."""
    about = {"stock": stock.name, "source": "landings", "earlier_total": 1.0, "total": 2.0}
    return REVISIONS.from_rows(
        about | {"subject": subject, "year": year, "measure": measure}
        for subject in ("trap", "pot")
        for year in (2001, 2002)
        for measure in ("value", "cv")
    )


def built(folder):
    """Each model with its connection and its query, for one stock after another."""
    for write in (*SOUND, *REFUSED):
        (folder / write.__name__).mkdir()
        with working(write(folder / write.__name__)) as work:
            work.raw.folder_revisions = revisions_of(work.stock)
            if write in SOUND:
                work.inputs()
                queries = queries_of(work)
            else:
                with pytest.raises(InputError):
                    work.inputs()
                refusals = filter(work.applies, models("checks/refusals").values())
                queries = ((model, work.prepared(model)) for model in refusals)
            yield from ((work.connection, model, sql) for model, sql in queries)


STORING_RUNS = """
CREATE TABLE made AS FROM (
    VALUES ('a', 'gag', 2020), ('b', 'gag', 2021), ('c', 'gag', 2022), ('d', 'scamp', 2022)
) AS made(run_id, stock, finished);
CREATE TABLE analyses AS FROM made, (VALUES ('base'), ('ensemble')) AS analyses(analysis);
INSERT INTO results.runs BY NAME
    SELECT run_id, stock, make_date(finished, 1, 1) AS finished_at FROM made;
INSERT INTO results.fits BY NAME SELECT run_id, analysis, true AS converged FROM analyses;
INSERT INTO results.reference_points BY NAME SELECT run_id, analysis FROM analyses;
INSERT INTO results.status_probabilities BY NAME
    SELECT run_id, unnest(['overfished', 'overfishing']) AS status FROM made;
INSERT INTO results.cautions BY NAME
    SELECT 'a' AS run_id, 'undetermined' AS kind, unnest(['size', 'ssb_over_msst']) AS subject;
INSERT INTO results.labels BY NAME
    SELECT run_id, label, true AS is_set, make_date(2023, month, 1) AS changed_at
    FROM made, (VALUES ('base', 1), ('base', 2), ('final', 2)) AS labels(label, month);
INSERT INTO results.advice BY NAME
    SELECT run_id, scenario, unnest([2024, 2025]) AS year, 'management' AS period
    FROM made, (VALUES ('rebuilding'), ('overfishing_limit')) AS scenarios(scenario);
"""


def over_stored_runs():
    with in_memory() as connection:
        connection.execute("CREATE SCHEMA results")
        for table in {*RESULT_TABLES, LABELS, RUNS}:
            columns = column_definitions(connection, table)
            of_run = "" if "run_id" in table.arrow_schema.names else "run_id VARCHAR, "
            connection.execute(f"CREATE TABLE results.{table.name} ({of_run}{columns})")
        connection.execute(STORING_RUNS)
        for model in views("results"):
            connection.execute(f"CREATE VIEW results.{model.name} AS {model.sql}")
            yield connection, model, model.sql


def test_every_model_is_filled_and_has_its_key(tmp_path):
    """A model that is new needs a stock in filling_stocks.py that gives it rows."""
    most_rows = Counter()
    for queries in (built(tmp_path), over_stored_runs()):
        for connection, model, sql in queries:
            path = f"{model.folder}/{model.name}"
            most_rows[path] = max(most_rows[path], rows_by_key(connection, model, sql))
    # One row cannot repeat a key.
    wanted = {f"{each.folder}/{each.name}": 2 if each.key else 1 for each in all_models()}
    assert [path for path, rows in wanted.items() if most_rows[path] < rows] == []


@pytest.mark.parametrize(
    ("key", "failure"), [(["mode"], "repeats"), ([], "repeats"), (["gear"], "gear")]
)
def test_a_wrong_key_is_found(key, failure):
    model = replace(models("staging")["mrip_modes"], key=key)
    with in_memory() as connection, pytest.raises(Exception, match=failure):
        rows_by_key(connection, model, model.sql)
