import os
from functools import partial

import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

from otolith.assess.inference import fit_model
from otolith.assess.inference.ensemble.refitting import Ensemble
from otolith.assess.model import build_model
from otolith.assess.results import combine
from otolith.flows.fan_out import batches, fan_out, refit_replicates
from otolith.flows.services.dask_cluster import dask_cluster
from otolith.flows.spool import Spool, streams_of
from otolith.stock_file import read_stock_file
from otolith.warehouse.inputs import read_inputs
from tests.flows.support import starter


@pytest.fixture(scope="module")
def client():
    with dask_cluster(workers=2) as cluster, cluster.connected() as client:
        yield client


@pytest.fixture(scope="module")
def ensemble(tmp_path_factory):
    stock_file = read_stock_file(starter(tmp_path_factory.mktemp("stock")))
    return Ensemble(fit_model(build_model(stock_file.stock, read_inputs(stock_file))), seed=3)


@given(st.integers(0, 50_000), st.integers(1, 300))
def test_batches_hold_each_replicate_once_and_in_order(count, workers):
    assert [n for batch in batches(count, workers) for n in batch] == list(range(1, count + 1))


def test_results_come_in_the_order_of_the_items(client):
    assert list(fan_out(client, partial(pow, 2), range(40))) == [2**n for n in range(40)]


def test_workers_have_one_blas_thread(client):
    def threads():
        from threadpoolctl import threadpool_info

        return {pool["num_threads"] for pool in threadpool_info()}

    assert list(client.run(threads).values()) == [{1}, {1}]


@pytest.mark.system
def test_killing_every_worker_changes_no_result(client, ensemble):
    workers = client.run(os.getpid).values()
    arriving = refit_replicates(client, ensemble, 300)
    parts = [next(arriving)]
    for process_id in workers:
        psutil.Process(process_id).kill()
    assert combine(one.tables for one in [*parts, *arriving]) == ensemble.tables(range(1, 301))


def test_a_spool_gives_back_its_rows_in_order_and_as_often_as_asked(ensemble):
    first, *spooled, last = parts = [ensemble.tables([number]) for number in (9, 1, 2, 5)]
    results = [first, Spool(spooled), last]
    next(streams_of(results[1:])["fits"])  # As an attempt that fails leaves it.
    for _ in range(2):
        read = {name: rows.read_all() for name, rows in streams_of(results).items()}
        assert read == combine(parts)
