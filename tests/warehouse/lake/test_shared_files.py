"""A shared lake's files, in a folder or in S3, with a real PostgreSQL catalog."""

import os
import runpy
import shutil
from contextlib import ExitStack
from types import SimpleNamespace
from urllib.parse import quote
from uuid import uuid4

import boto3
import psycopg
import pytest

from otolith.flows.tasks import may_pass
from otolith.schemas.errors import InputError
from otolith.warehouse.lake import known_deliveries, lake_at
from otolith.warehouse.lake.location import DamageError
from otolith.warehouse.lake.verification import verify_lake
from tests.deploy.services import SCRIPT, postgres_program
from tests.flows.support import USERS_OWN
from tests.warehouse.lake.stores import private_authority, store_in
from tests.warehouse.lake.support import add, add_and_delete, compact, contents, notes

pytestmark = pytest.mark.system


@pytest.fixture(scope="module")
def servers():
    postgres_program("initdb")
    script = SimpleNamespace(**runpy.run_path(str(SCRIPT)))
    with ExitStack() as stack, pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith(USERS_OWN)]:
            patch.delenv(name)
        patch.setenv("no_proxy", script.HOST)
        services = script.Services(stack)
        variables = script.object_store(services)
        catalog, password = script.postgres(services)
        services.await_all()
        for name, value in (variables | password).items():
            patch.setenv(name, value)
        keys = {"aws_access_key_id": "otolith", "aws_secret_access_key": "made-up"}
        endpoint = variables["AWS_ENDPOINT_URL"]
        store = boto3.client("s3", "us-east-1", endpoint_url=endpoint, **keys)
        yield SimpleNamespace(postgres=catalog.rpartition("/")[0], endpoint=endpoint, store=store)


@pytest.fixture
def new_lake(servers):
    def new_lake(files, copy_of=None):
        name = f"lake_{uuid4().hex}"
        template = f"TEMPLATE {copy_of.catalog.rpartition('/')[2]}" if copy_of else ""
        with psycopg.connect(f"{servers.postgres}/postgres", autocommit=True) as session:
            session.execute(f"CREATE DATABASE {name} {template}")
        return lake_at(f"{servers.postgres}/{name}?files={quote(str(files))}")

    return new_lake


@pytest.fixture
def in_s3(tmp_path):
    return f"s3://otolith/{tmp_path.name}"


@pytest.fixture(params=["folder", "S3"])
def place(request, tmp_path, in_s3):
    return in_s3 if request.param == "S3" else tmp_path.as_posix()


def keys(servers, folder):
    start = folder.removeprefix("s3://otolith/")
    found = servers.store.list_objects_v2(Bucket="otolith", Prefix=start)["Contents"]
    return sorted(entry["Key"] for entry in found)


def test_a_doubled_slash_loses_nothing(new_lake, place):
    lake = add(new_lake(f"{place}//files/"), "a", "b")
    done = compact(lake)
    assert (done.files_before, done.files_after, done.foreign_files) == (3, 2, 0)
    assert notes(lake) == ["a", "b"]


@pytest.mark.skipif(os.name == "nt", reason="there, this would name another machine")
def test_a_path_in_the_form_of_a_windows_share_loses_nothing(new_lake, tmp_path):
    (tmp_path / "other").mkdir()
    lake = add(new_lake(f"/{tmp_path}/other/../files".replace("/", "\\")), "a", "b")
    assert compact(lake).files_after == len(contents(tmp_path)) == 2
    assert notes(lake) == ["a", "b"]


def test_a_pattern_in_s3_leaves_its_neighbours_and_a_users_files(servers, new_lake, in_s3):
    neighbour = add(new_lake(f"{in_s3}/v2 é'x"), "a")
    add_and_delete(lake := add(new_lake(f"{in_s3}/v[2] é'*"), "b", "c"))
    mine = f"{lake.files.removeprefix('s3://otolith/')}/results/notes/mine.parquet"
    servers.store.put_object(Bucket="otolith", Key=mine, Body=b"mine")
    before, done = keys(servers, neighbour.files), compact(lake)
    assert done.files_after < done.files_before
    assert len(keys(servers, lake.files)) == done.files_after + len(["the mark", mine])
    assert verify_lake(lake).foreign == ["results/notes/mine.parquet"]
    assert keys(servers, neighbour.files) == before and notes(lake) == ["b", "c", "kept"]


def test_no_second_catalog_is_begun_over_a_lakes_files(new_lake, place):
    first, second = add(new_lake(place), "a"), new_lake(place)
    for use in (lambda lake: add(lake, "b"), known_deliveries, compact):
        with pytest.raises(DamageError, match="Restore the catalog"):
            use(second)
    assert not second.has_catalog() and verify_lake(first).foreign == []


def test_a_copy_of_the_catalog_deletes_nothing_of_the_original(new_lake, place):
    first = add(new_lake(place), "a", "b")
    second = new_lake(place, copy_of=first)
    with pytest.raises(InputError, match=f"A copy of the catalog, at {first.catalog}"):
        compact(second)
    add(second, "c")
    with pytest.raises(InputError, match=f"A copy of the catalog, at {second.catalog}"):
        compact(first)
    assert (notes(first), notes(second)) == (["a", "b"], ["a", "b", "c"])


def test_a_backup_restored_to_another_place_goes_on_by_itself(new_lake, tmp_path):
    first = add(new_lake(tmp_path / "first"), "a", "b")
    restored = new_lake(tmp_path / "restored", copy_of=first)
    shutil.copytree(add(first, "c").files, restored.files)
    with psycopg.connect(restored.catalog, autocommit=True) as session:
        moving = "UPDATE ducklake_metadata SET value = %s WHERE key = 'data_path'"
        session.execute(moving, [restored.data_path])
    done = compact(restored)
    assert (done.files_after, done.foreign_files) == (2, 1)
    assert (notes(first), notes(restored)) == (["a", "b", "c"], ["a", "b"])


def test_one_catalog_by_another_address_is_no_rival(new_lake, tmp_path):
    lake = add(new_lake(tmp_path), "a", "b")
    assert compact(lake_at(f"{lake}&application_name=other")).files_after == 2


def test_damage_in_s3_is_named(servers, new_lake, in_s3):
    lake = add(new_lake(in_s3), "a", "b", "landed 1000")
    gone, cut, changed = keys(servers, f"{in_s3}/results")
    for key, harm in (cut, lambda c: c[:-9]), (changed, lambda c: c.replace(b"1000", b"9000")):
        content = servers.store.get_object(Bucket="otolith", Key=key)["Body"].read()
        servers.store.put_object(Bucket="otolith", Key=key, Body=harm(content))
    servers.store.delete_object(Bucket="otolith", Key=gone)
    assert [file.state for file in verify_lake(lake).damaged] == ["missing", "cut", "changed"]
    with pytest.raises(DamageError, match=f"{gone} is missing"):
        notes(lake)


def test_a_catalog_that_has_lost_a_table_is_damaged(new_lake, tmp_path):
    lake = add(new_lake(tmp_path), "a")
    with psycopg.connect(lake.catalog, autocommit=True) as session:
        session.execute("DROP TABLE ducklake_data_file")
    with pytest.raises(DamageError, match="catalog is damaged"):
        notes(lake)


def test_a_user_who_may_only_read_the_catalog_can_query_and_verify(new_lake, tmp_path):
    lake = add(new_lake(tmp_path), "a")
    with psycopg.connect(lake.catalog, autocommit=True) as session:
        password = os.environ["PGPASSWORD"]
        session.execute(f"CREATE USER reviewer PASSWORD '{password}' IN ROLE pg_read_all_data")
    reviewers = lake_at(str(lake).replace("otolith@", "reviewer@"))
    assert notes(reviewers) == ["a"] and verify_lake(reviewers).notes == []
    with pytest.raises(InputError, match="read-only for you"):
        add(reviewers, "b")
    assert len(contents(tmp_path)) == 2


@pytest.mark.parametrize(("given", "status"), [(None, 301), ("us-west-2", 400)])
def test_a_bucket_in_another_region_is_read(servers, new_lake, in_s3, monkeypatch, given, status):
    monkeypatch.setenv("AWS_REGION", given) if given else monkeypatch.delenv("AWS_REGION")
    with store_in("eu-west-1", servers.endpoint, wrong_region_status=status) as endpoint:
        monkeypatch.setenv("AWS_ENDPOINT_URL", endpoint)
        lake = add(new_lake(in_s3), "a", "b")
        assert compact(lake).files_after == 2 and notes(lake) == ["a", "b"]


def test_a_private_authority_is_named_and_then_trusted(
    servers, new_lake, in_s3, tmp_path, monkeypatch
):
    authority, certificate = private_authority(tmp_path, "ours")
    (tmp_path / "empty.pem").write_text("no certificate")
    lake = new_lake(in_s3)
    with store_in("us-east-1", servers.endpoint, certificate) as endpoint:
        monkeypatch.setenv("AWS_ENDPOINT_URL", endpoint)
        for bundle, message in {
            "": "certificate is not trusted.* public authority.* AWS_CA_BUNDLE",
            private_authority(tmp_path, "theirs")[0]: "not from the authority in .*theirs.pem",
            tmp_path / "absent.pem": "AWS_CA_BUNDLE names .*absent.pem: No such file",
            tmp_path / "empty.pem": "holds no certificate",
        }.items():
            monkeypatch.setenv("AWS_CA_BUNDLE", str(bundle))
            with pytest.raises(InputError, match=message) as refusal:
                add(lake, "a")
            assert not may_pass(refusal.value)
        monkeypatch.setenv("AWS_CA_BUNDLE", str(authority))
        assert compact(add(lake, "a", "b")).files_after == 2 and notes(lake) == ["a", "b"]
