"""Upgrading changes the few characters that it must, however the file is written."""

import json
import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from otolith.schemas.errors import InputError
from otolith.schemas.stock.formats import with_format_defaults
from otolith.stock_file import read_stock_file
from otolith.stock_file.reader import parse_stock_file
from otolith.stock_file.upgrading import save, upgraded
from tests.assess.small_stock import SETTINGS

REST = {key: value for key, value in SETTINGS.items() if key != "recruitment"}
BODY = "".join(f"{key}: {json.dumps(value)}  # About {key}.\n" for key, value in REST.items())
RECRUITMENT = [
    "",
    "recruitment:\n",
    "recruitment: {}\n",
    "recruitment: {steepness: 0.8}  # A {brace}.\n",
    "recruitment: {steepness: {}, deviations: {weight: 2}}\n",
    "recruitment:\n  {steepness: 0.8,\n   deviations: {}}\n",
    "recruitment:  # Fish.\n\n    # Fixed.\n    steepness: 0.8\n",
    "recruitment:\n\tdeviations:\n\t\tweight: 2\n",
    "recruitment:\n  deviations:  # None yet.\n  steepness: 0.8\n",
    "recruitment:\n  deviations: {sum_to_zero: false}\n",
    "recruitment:\n  deviations:\n    sum_to_zero: null\n",
    "recruitment: &shared\n  steepness: 0.8\n",
]
HEADS = ["", "# A heading.\n\n", "---\n", "format: 1  # The first.\n", '"format":   1\n']


def is_within(old, new):
    """Whether every character of the old text but a replaced value is still there, in order."""
    rest = iter(new)
    kept = old.replace(": 1  # The first", ":  # The first").replace('":   1', '":')
    return all(letter in rest for letter in kept.replace(" null", ""))


@given(
    st.sampled_from(HEADS),
    st.sampled_from(RECRUITMENT),
    st.sampled_from(["\n", "\r\n"]),
    st.booleans(),
)
def test_comments_and_layout_stay_and_the_results_can_be_kept(head, recruitment, newline, keep):
    old = parse_stock_file((head + BODY + recruitment).replace("\n", newline))
    new = upgraded(old, keep_results=keep)
    assert new.stock.format == 2 and is_within(old.text, new.text)
    assert new.text.count("\n") == new.text.count(newline)
    before, after = (
        with_format_defaults(one.stock).model_dump(exclude={"format"}) for one in (old, new)
    )
    assert (before == after) == keep


def test_a_plain_upgrade_adds_one_line_under_the_heading():
    new = upgraded(parse_stock_file(f"# A heading.\n{BODY}"), keep_results=False)
    assert new.text == f"# A heading.\nformat: 2\n{BODY}"


def test_a_file_written_as_json_is_upgraded():
    new = upgraded(parse_stock_file(json.dumps(SETTINGS, indent=2)), keep_results=True)
    assert (new.stock.format, new.stock.ensemble.method) == (2, "sedar")


def test_a_section_that_another_shares_is_left_for_the_user():
    shared = "weighting: &nothing {}\nlikelihoods: *nothing\n"
    with pytest.raises(InputError, match=r"left as it is. Set format to 2, recruitment"):
        upgraded(parse_stock_file(BODY + shared), keep_results=True)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_saving_keeps_the_words_and_the_permissions_and_renews_the_schema(tmp_path, encoding):
    (path := tmp_path / "stock.yaml").write_text(f"# Mérou\n{BODY}", encoding=encoding)
    (schema := tmp_path / "stock.schema.json").write_text("{}")
    path.chmod(0o640)
    mode = path.stat().st_mode
    save(upgraded(read_stock_file(tmp_path), keep_results=False))
    assert read_stock_file(tmp_path).text.startswith(f"# Mérou{os.linesep}format: 2")
    assert path.stat().st_mode == mode and "format" in json.loads(schema.read_text())["properties"]
    assert sorted(tmp_path.iterdir()) == [schema, path]


def test_a_later_format_asks_for_a_later_otolith():
    with pytest.raises(InputError, match=r"line 1: format.*install a later Otolith"):
        parse_stock_file(f"format: 3\n{BODY}")
