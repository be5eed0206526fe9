"""A shared lake's address, and its servers when they are down. tests/deploy has them up."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from otolith.schemas.errors import InputError, UnreachableError
from otolith.warehouse.lake import lake_at, query
from otolith.warehouse.lake.shared import SharedLake

CATALOG = "postgresql://otolith@127.0.0.1:1/fish"


@given(st.text("abc é&+%#=?'-", min_size=1, max_size=12))
def test_a_lake_is_found_again_from_its_name(folder):
    lake = SharedLake(f"{CATALOG}?sslmode=require", f"s3://b/{folder}")
    assert lake_at(str(lake)) == lake


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("postgresql://otolith:made-up@127.0.0.1:1/fish?files=s3://b/lake", "PGPASSWORD"),
        (f"{CATALOG}?password=made-up&files=s3://b/lake", "PGPASSWORD"),
        ("postgresql://otolith:made-up/@x@127.0.0.1:1/fish?files=s3://b", "of the form"),
        ("mysql://otolith:made-up@127.0.0.1:1/fish?files=s3://b/lake", "of the form"),
        (f"{CATALOG}?file=s3://b/lake", "of the form"),
        (f"{CATALOG}?files=lake", "of the form"),
        ("s3://b/lake", "of the form"),
    ],
)
def test_a_wrong_address_is_refused_without_being_shown(address, message):
    with pytest.raises(InputError, match=message) as refusal:
        lake_at(address)
    assert "made-up" not in str(refusal.value)


def test_a_catalog_that_does_not_answer_is_named(closed_port, tmp_path):
    catalog = f"postgresql://otolith@127.0.0.1:{closed_port}/fish"
    with pytest.raises(UnreachableError, match=f"PostgreSQL catalog at {catalog} does not answer"):
        query(lake_at(f"{catalog}?files={tmp_path}"), "SELECT 1")


def test_a_store_that_does_not_answer_is_named(closed_port, monkeypatch):
    lake, store = lake_at(f"{CATALOG}?files=s3://b/lake"), f"127.0.0.1:{closed_port}"
    monkeypatch.setenv("AWS_ENDPOINT_URL_S3", f"http://{store}")
    monkeypatch.setenv("AWS_ACCESS_KEY_ID", "otolith")
    monkeypatch.delenv("AWS_SECRET_ACCESS_KEY", raising=False)
    with pytest.raises(InputError, match="Set AWS_ACCESS_KEY_ID and AWS_SECRET"), lake.connection():
        pass
    monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", "made-up")
    message = f"object store, s3://b/lake/ on {store}, does not answer"
    with pytest.raises(UnreachableError, match=message), lake.connection():
        pass
