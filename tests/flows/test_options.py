"""What a run or a service is given, before any server starts."""

from unittest.mock import Mock

import pytest

import otolith
from otolith.examples.folders import create_stock_folder
from otolith.flows.assessment import launch
from otolith.flows.assessment.options import with_options
from otolith.flows.serving.centre import Centre
from otolith.schemas.errors import InputError
from otolith.stock_file import read_stock_file


@pytest.mark.parametrize(
    ("replicates", "seed", "problem"),
    [(-1, None, "ensemble.replicates"), (None, 2**63, "ensemble.seed: the lake cannot store")],
)
def test_an_option_that_no_run_could_store_is_a_mistake(tmp_path, replicates, seed, problem):
    stock = read_stock_file(create_stock_folder(tmp_path)).stock
    assert with_options(stock, 3, 2**63 - 1).ensemble.draw == stock.ensemble.draw
    with pytest.raises(InputError, match=problem):
        with_options(stock, replicates, seed)


def test_an_empty_variable_names_no_scheduler(monkeypatch):
    monkeypatch.setenv("OTOLITH_SCHEDULER", "")
    run_assessment = Mock(return_value=Mock(cautions=[]))
    monkeypatch.setattr(launch, "run_assessment", run_assessment)
    otolith.run("stock")
    assert run_assessment.call_args.kwargs["scheduler"] is None


def test_a_service_finds_a_stock_file_under_either_name(tmp_path):
    for file in ("b/stock.yaml", "a/stock.yml", "c/notes.yaml"):
        (tmp_path / file).parent.mkdir()
        (tmp_path / file).touch()
    assert list(Centre(tmp_path / "inbox", tmp_path, "lake").stock_folders()) == ["a", "b"]
