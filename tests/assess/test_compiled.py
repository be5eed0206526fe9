"""The cache of compiled code, tried on a small package of its own."""

import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from threading import Barrier

import pytest

from otolith.assess.cache_folders import cache_folders, writable_cache_folder
from otolith.assess.compiled import entry_point, needs_compiling
from otolith.assess.compiled_cache import _sources_digest
from tests.permissions import unprivileged, unprivileged_command, with_mode

SOURCES = {
    "__init__.py": "",
    "far/__init__.py": "",
    "far/constants.py": "FACTOR = 2\n",
    "far/kernels.py": """
from otolith.assess.compiled import kernel
from toy.far.constants import FACTOR

@kernel
def scale(x):
    return FACTOR * x
""",
    "near.py": """
from otolith.assess.compiled import entry_point
from toy.far.kernels import scale

@entry_point
def scaled(x):
    return scale(x)
""",
    "unrelated.py": "",
}
PROGRAM = "from toy.near import scaled; print([scaled(21), len(scaled.stats.cache_hits)])"


@pytest.fixture
def toy(tmp_path, monkeypatch):
    for name, text in SOURCES.items():
        (file := tmp_path / "toy" / name).parent.mkdir(exist_ok=True)
        file.write_text(text)
    (tmp_path / "tmp").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "tmp"))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("OTOLITH_CACHE", str(tmp_path / "cache"))
    monkeypatch.syspath_prepend(tmp_path)
    yield tmp_path
    forget()


def forget():
    _sources_digest.cache_clear()
    for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
        del sys.modules[name]


def imported_afresh():
    forget()
    return import_module("toy.near").scaled


def called_afresh():
    """The result, and whether its code came from the cache."""
    scaled = imported_afresh()
    return [scaled(21), len(scaled.stats.cache_hits)]


def called_in_a_process(folder, variables):
    command = unprivileged_command([sys.executable, "-B", "-W", "error", "-c", PROGRAM])
    return json.loads(subprocess.check_output(command, cwd=folder, env=variables))


def test_a_change_in_any_imported_file_is_compiled_and_one_elsewhere_is_not(toy):
    assert needs_compiling(imported_afresh())
    assert called_afresh() == [42, False]
    assert not needs_compiling(imported_afresh())
    (toy / "toy/unrelated.py").write_text("FACTOR = 5\n")
    assert called_afresh() == [42, True]
    (toy / "toy/far/constants.py").write_text("FACTOR = 3\n")
    assert called_afresh() == [63, False]


@pytest.mark.system
def test_another_processor_keeps_its_own_code_in_a_shared_cache(toy):
    assert called_afresh() == [42, False]
    (ours,) = toy.glob("cache/compiled/*/*")
    before = ours.read_bytes()
    assert called_in_a_process(toy, os.environ | {"NUMBA_CPU_NAME": "generic"}) == [42, False]
    assert len(list(toy.glob("cache/compiled/*/*"))) == 2 and ours.read_bytes() == before


def test_those_who_save_at_once_each_get_their_own_code_back(toy):
    values = [21, 0.25, 1j, 22]
    scaled = imported_afresh()
    expected = [scaled(value) for value in values]
    for file in toy.glob("cache/compiled/*/*"):
        file.unlink()
    compiled = list(scaled.overloads.items()) * 3
    together = Barrier(len(compiled))

    def save(signature, code):
        together.wait()
        entry_point(scaled.py_func)._cache.save_overload(signature, code)

    with ThreadPoolExecutor(len(compiled)) as pool:
        list(pool.map(save, *zip(*compiled, strict=True)))
    again = imported_afresh()
    assert [again(value) for value in values] == expected == [42, 0.5, 2j, 44]
    assert len(again.stats.cache_hits) == len(list(toy.glob("cache/compiled/*/*"))) == 3


@pytest.mark.parametrize("bytes_left", [0, 2000])
def test_a_file_that_is_cut_short_is_made_again(toy, bytes_left):
    called_afresh()
    (file,) = toy.glob("cache/compiled/*/*")
    os.truncate(file, bytes_left)
    assert [called_afresh(), called_afresh()] == [[42, False], [42, True]]


@pytest.mark.system
def test_with_a_read_only_home_and_package_code_is_kept_in_a_temporary_folder(toy):
    (home := toy / "home").mkdir()
    kept = {k: v for k, v in os.environ.items() if k not in {"OTOLITH_CACHE", "XDG_CACHE_HOME"}}
    variables = kept | {"HOME": str(home), "TMPDIR": str(toy / "tmp")}
    with with_mode(0o555, home, toy / "toy"):
        calls = [called_in_a_process(toy, variables) for _ in range(2)]
    assert calls == [[42, False], [42, True]]
    assert not list(home.iterdir()) and list(toy.glob("tmp/*/compiled/*/*.nbc"))


@pytest.mark.system
def test_a_read_only_cache_is_still_read(toy):
    called_afresh()
    with with_mode(0o555, toy / "cache", *toy.glob("cache/**/")), unprivileged():
        assert called_afresh() == [42, True]


@pytest.mark.system
def test_a_temporary_folder_that_others_can_write_in_is_not_used(toy):
    (toy / "cache").mkdir()
    with with_mode(0o555, toy / "cache"), unprivileged():
        writable_cache_folder().chmod(0o777)
        assert list(cache_folders()) == [toy / "cache"]
        with pytest.warns(UserWarning, match="cannot be saved.*Set OTOLITH_CACHE"):
            assert called_afresh() == [42, False]
