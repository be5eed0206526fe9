import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from otolith.report.cautions import cautions_of
from otolith.report.status import status_of
from otolith.schemas import words
from otolith.schemas.errors import InputError
from otolith.warehouse.lake import querying
from otolith.warehouse.runs.stored_run import StoredRun


def changed(rows, where, **values):
    return pa.Table.from_pylist(
        [row | values if where.items() <= row.items() else row for row in rows.to_pylist()],
        rows.schema,
    )


@pytest.fixture(scope="module")
def troubled(stored):
    """The run with one of each kind of trouble."""
    base, peel = {"analysis": "base"}, {"analysis": "retrospective", "member": 2}
    seventh, eighth = ({"analysis": "ensemble", "member": member} for member in (7, 8))
    failure = {"converged": False, "kept": False}
    results = dict(stored.results)
    for table, where, values in [
        ("fits", seventh, failure | {"reason": "It stalled."}),
        ("fits", peel, failure | {"reason": "It has no index."}),
        ("reference_points", seventh, {"ssb_over_msst": 1e-3}),
        ("reference_points", eighth, {"basis": "spr_30"}),
        ("reference_points", base, {"ssb_over_msst": 0.9996, "f_over_reference": 1.5}),
        ("parameters", base | {"path": "recruitment.log_r0"}, {"on_bound": True}),
        ("diagnostics", {"subject": "replicate 3"}, {"value": 2.5}),
    ]:
        results[table] = changed(results[table], where, **values)
    run_id = stored.store(results)
    with querying(stored.lake) as reader:
        yield StoredRun(reader, run_id)


def test_a_sound_run_has_no_warnings(stored, troubled):
    run = StoredRun(troubled.reader, stored.id)
    assert cautions_of(run, status_of(run)) == []


def test_each_kind_of_trouble_is_warned_of(troubled):
    bound, replicate, peel, optimum, basis = cautions_of(troubled, status_of(troubled))
    assert "recruitment.log_r0 on a bound" in bound
    assert "1 of 40 replicates failed" in replicate and "number 7: It stalled." in replicate
    assert "1 of 2 retrospective peels failed" in peel and "It has no index." in peel
    assert "1 of 4 replicates found a better optimum, by up to 2.50" in optimum
    assert "Fmsy is undefined in 1 of 39 replicates" in basis


def test_a_failed_replicate_counts_in_no_summary(stored, troubled):
    rows = stored.results["reference_points"].to_pylist()
    kept = [row for row in rows if row["analysis"] == "ensemble" and row["member"] != 7]
    ssb, f = (np.array([row[key] for row in kept]) for key in ("ssb_over_msst", "f_over_reference"))
    status = status_of(troubled)
    assert status.chances == pytest.approx((39, np.mean(ssb < 1), np.mean(f > 1)))
    assert status.intervals["ssb_over_msst"] == pytest.approx(np.quantile(ssb, [0.05, 0.95]))


def test_a_verdict_just_past_its_limit_shows_which_side_it_is_on(troubled):
    overfished, overfishing = status_of(troubled).verdicts()
    assert (overfished.answer, overfishing.answer) == ("Yes", "Yes")
    assert "0.9996 times its limit" in overfished.evidence


def test_runs_are_named_by_latest_or_by_a_start_that_is_theirs_alone(troubled):
    assert StoredRun(troubled.reader, "latest").id == troubled.id
    for name, problem in [("2", "Several runs begin with"), ("%", "has no run")]:
        with pytest.raises(InputError, match=problem):
            StoredRun(troubled.reader, name)


@given(st.floats(-1e15, 1e15, allow_subnormal=False))
def test_a_number_keeps_three_digits(value):
    assert float(words.number(value).replace(",", "")) == pytest.approx(value, rel=5.01e-3, abs=0)


@pytest.mark.parametrize(
    ("share", "text"), [(0, "0%"), (0.004, "under 1%"), (0.5, "50%"), (0.996, "over 99%")]
)
def test_a_share_is_never_rounded_to_certainty(share, text):
    assert words.percent(share) == text


def cautions_with(stored, table, where, **values):
    run_id = stored.store(stored.results | {table: changed(stored.results[table], where, **values)})
    with querying(stored.lake) as reader:
        run = StoredRun(reader, run_id)
        return " ".join(cautions_of(run, status_of(run)))


@pytest.mark.parametrize(
    ("closed", "warning"),
    [
        ({"kind": "discards"}, "There are no recreational discards after 2023, so"),
        ({"kind": "landings"}, "Nothing was landed after 2023, so"),
    ],
)
def test_a_fleet_without_catch_in_the_last_year_is_warned_of(stored, closed, warning):
    cautions = cautions_with(stored, "catch_at_age", closed | {"year": 2024}, f=0.0)
    assert warning in cautions and cautions.count("after 2023") == 1


@pytest.mark.parametrize(("estimate", "is_warned_of"), [(5.0, False), (-10.0, True)])
def test_only_a_low_log_theta_on_its_bound_is_warned_of(stored, estimate, is_warned_of):
    where = {"path": f"fleets.{stored.fleet}.age_composition.log_theta"}
    cautions = cautions_with(stored, "parameters", where, on_bound=True, estimate=estimate)
    assert ("log_theta on a bound" in cautions) == is_warned_of


def test_a_stock_without_fmsy_or_its_proxy_is_said_to_have_no_status(stored):
    missing = {"fmsy": None, "f_reference": None, "basis": "spr_30"}
    cautions = cautions_with(stored, "reference_points", {"analysis": "base"}, **missing)
    assert "There is no F30% below" in cautions and "Status is judged" not in cautions
