"""The conventions of the SQL files: a declaration, conditions in Jinja, and named columns."""

import json
import re

import duckdb
import pytest
from jinja2 import UndefinedError

from otolith.warehouse.inputs.checks import examine
from otolith.warehouse.inputs.lineage import lineage
from otolith.warehouse.inputs.models import SqlModel, all_models, models, names_after
from otolith.warehouse.inputs.settings import setting_table
from otolith.warehouse.inputs.templates import render
from otolith.warehouse.inputs.workspace import Workspace
from tests.warehouse.rules.support import stock_of, working
from tests.warehouse.stocks import write_stock

DECLARED = '{{ model(grain="a year", key=["year"]) }}\n'


def stars(node):
    """How often a syntax tree selects all columns. Those of an EXISTS go nowhere."""
    if isinstance(node, list):
        return sum(map(stars, node))
    if not isinstance(node, dict):
        return 0
    if node.get("subquery_type") == "EXISTS":
        return stars(node["subquery"]["node"] | {"select_list": []})
    if node.get("from_table", {}).get("type") == "EXPRESSION_LIST":  # How DuckDB holds VALUES.
        return 0
    return (node.get("class") == "STAR") + stars(list(node.values()))


def stars_in(queries):
    with duckdb.connect() as connection:
        parsed = connection.execute("SELECT json_serialize_sql(unnest(?)::VARCHAR)", [queries])
        trees = [json.loads(tree) for (tree,) in parsed.fetchall()]
    assert [tree["error_message"] for tree in trees if tree["error"]] == []
    return [stars(tree) for tree in trees]


def test_every_model_names_its_columns():
    every = all_models()
    found = stars_in([model.sql for model in every])
    assert [model.name for model, count in zip(every, found, strict=True) if count] == []


def test_each_way_to_select_all_columns_is_seen():
    hiding = [
        "SELECT * FROM t",
        "FROM t",
        "SELECT a, t.* FROM t",
        "SELECT * EXCLUDE (a) FROM t",
        "SELECT COLUMNS('a') FROM t",
        "WITH s AS (FROM t) SELECT a FROM s",
        "SELECT a FROM t UNION ALL BY NAME FROM s",
        "SELECT a FROM t WHERE a IN (FROM s)",
    ]
    assert stars_in(hiding) == [1] * len(hiding)
    assert stars_in(["SELECT count(*) * 2 FROM (VALUES (1)) WHERE EXISTS (FROM t)"]) == [0]


def test_no_comment_looks_like_a_condition():
    """It would do nothing."""
    comment = re.compile(r"-- *(if setting_|as a view)")
    assert [model.name for model in all_models() if comment.search(model.template)] == []


def test_no_file_has_a_branch_that_the_lineage_would_miss():
    branch = re.compile(r"\{%-? *(else|elif|if not)\b")
    assert [model.name for model in all_models() if branch.search(model.template)] == []


def test_every_setting_that_a_file_names_is_declared(tmp_path):
    stock = write_stock(tmp_path).stock
    for model in all_models():
        assert all(table.startswith("setting_") for table in model.needs)
        for name in names_after("setting_", " ".join([*model.needs, model.template])):
            assert setting_table(name, stock).num_columns


@pytest.mark.parametrize(
    "opening",
    [
        "",
        "-- A comment first.\n" + DECLARED,
        '{{ model(key=["year"]) }}',
        '{{ model(grain="a year") }}',
        '{{ model(grain="", key=["year"]) }}',
        '{{ model(grain="a year", key="year") }}',
        '{{ model(grain="a year", key=[year]) }}',
        '{{ model(grain="a year" key=["year"]) }}',
        '{{ model(grain="a year", key=["year"], needs="setting_logbook") }}',
        '{{ model(grain="a year", key=["year"], view=true) }}',
    ],
)
def test_a_file_without_its_grain_and_key_does_not_load(opening):
    with pytest.raises(ValueError, match=r"sql/rules/new\.sql must open with"):
        SqlModel.parse("rules", "new", f"{opening}\nSELECT 1 AS year")


def test_conditions_do_not_depend_on_where_lines_break(tmp_path):
    text = """{{ model(grain="a number", key=["n"], needs=["setting_stock"]) }}
        SELECT 1 AS n
        {% if has_rows("setting_logbook") %} UNION SELECT 2 {% endif %}
        {% if has_rows("setting_series", kind="landings") %} UNION SELECT 3 {% endif %}
        {% if has_rows("setting_series", kind="discards") %} UNION SELECT 4 {% endif %}
        ORDER BY n"""
    with working(write_stock(tmp_path)) as work:
        for layout in (text, " ".join(text.split()), "\n ".join(text.split())):
            model = SqlModel.parse("rules", "new", layout)
            assert work.query(model)["n"].to_pylist() == [1, 3]
        assert not work.applies(models("checks/refusals")["0_logbook"])


def test_a_template_cannot_reach_the_stock(tmp_path):
    with working(write_stock(tmp_path)) as work, pytest.raises(UndefinedError):
        render("SELECT '{{ stock.name }}'", work)


def test_a_users_names_reach_no_model(tmp_path, monkeypatch):
    name = "O'Brien {{ 7 * 7 }}"
    landings = f"fleet,year,value,unit,cv\n{name},2001,10,klb_whole,0.1"
    prepared, queries = Workspace.prepared, []
    monkeypatch.setattr(
        Workspace, "prepared", lambda *given: queries.append(prepared(*given)) or queries[-1]
    )
    with working(stock_of(tmp_path, {name: {}}, landings=landings)) as work:
        assert work.inputs().removals["fleet"].to_pylist() == [name]
        assert f"{name} landings" in examine(work)["warnings"]["subject"].to_pylist()
    assert queries
    assert not [sql for sql in queries if "Brien" in sql]


def test_lineage_has_what_a_model_reads_under_any_condition():
    found = {(each.model.layer, each.model.name): each for each in lineage()}
    indices = found["rules", "indices"]
    assert [parent.name for parent in indices.parents] == ["nominal_indices"]
    assert (indices.tables, indices.settings) == (["raw.indices"], ["setting_stock"])
    assert [(each.layer, each.name) for each in found["inputs", "indices"].parents] == [
        ("rules", "indices")
    ]
    advice = found["results", "latest_advice"]
    assert [parent.name for parent in advice.parents] == ["latest_status"]
    assert advice.tables == ["results.advice", "results.cautions"]


def test_every_rule_is_read():
    read = {(parent.layer, parent.name) for each in lineage() for parent in each.parents}
    # `examine` reads this one itself.
    assert [name for name in models("rules") if ("rules", name) not in read] == [
        "confidential_cells"
    ]
