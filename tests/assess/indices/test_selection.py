import numpy as np
import pyarrow as pa
import pytest
from scipy.special import expit

from otolith.assess.indices import select_trips
from otolith.assess.statistics import EstimationWarning
from otolith.schemas.errors import InputError
from tests.assess.statistics.simulation import assert_recovers, generators

pytestmark = pytest.mark.filterwarnings("error")
EFFECTS = {"scamp": 2.0, "red porgy": 1.2, "grunt": 0.4, "mackerel": -1.5, "dolphin": -0.8}


def simulate(rng, trips=1500, intercept=-1.5, strength=1.0):
    others = rng.random((trips, len(EFFECTS))) < 0.3
    gag = rng.random(trips) < expit(intercept + strength * others @ list(EFFECTS.values()))
    return dict(zip(EFFECTS, others.T, strict=True)) | {
        "gag": gag,
        "wreckfish": np.arange(trips) < 5,
    }


def catches(presence):
    caught = np.column_stack(list(presence.values()))
    trip, species = np.nonzero(np.column_stack([caught, ~caught.any(axis=1)]))
    return pa.table({"trip": trip, "species": pa.array([*presence, None]).take(species)})


def test_the_regression_recovers_the_truth():
    fits = [select_trips(catches(simulate(rng)), "gag").estimates for rng in generators(100)]
    truth = {f"species {name}": effect for name, effect in EFFECTS.items()} | {"intercept": -1.5}
    assert_recovers(fits, truth)
    assert set(fits[0].names) == set(truth)


def test_no_threshold_matches_the_positive_trips_better():
    presence = simulate(np.random.default_rng(1))
    table = catches(presence)
    selection = select_trips(pa.concat_tables([table, table.slice(0, 100)]), "gag")
    gaps = [
        abs((selection.probability >= p).sum() - presence["gag"].sum())
        for p in selection.probability
    ]
    assert abs(selection.is_selected.sum() - presence["gag"].sum()) == min(gaps)
    assert presence["gag"][selection.is_selected].mean() > 1.5 * presence["gag"].mean()
    np.testing.assert_array_equal(selection.probability, select_trips(table, "gag").probability)

    kept = selection.keep(pa.table({"schedule": np.arange(1600).astype(str)}), "schedule")
    assert (
        list(map(int, kept["schedule"].to_pylist()))
        == np.flatnonzero(selection.is_selected).tolist()
    )


def test_a_species_never_caught_with_the_target_is_named():
    presence = simulate(np.random.default_rng(1))
    presence["tilefish"] = ~presence["gag"] & (np.arange(1500) < 100)
    with pytest.raises(InputError, match=r"separation .* at species tilefish\. .*leave_out"):
        select_trips(catches(presence), "gag")
    mended = select_trips(catches(presence), "gag", leave_out=["tilefish"])
    assert "species tilefish" not in mended.estimates.names


def test_species_that_say_nothing_are_pointed_out():
    with pytest.warns(EstimationWarning, match="say little"):
        select_trips(catches(simulate(np.random.default_rng(1), intercept=-2.5, strength=0)), "gag")


def test_mistakes_are_named():
    table = catches(simulate(np.random.default_rng(1)))
    with pytest.raises(InputError, match="Did you mean 'gag'"):
        select_trips(table, "gagg")
    with pytest.raises(InputError, match=r"Too few trips.*5 of 1500"):
        select_trips(table, "wreckfish")
    with pytest.raises(InputError, match="min_share is 5"):
        select_trips(table, "gag", min_share=5)
