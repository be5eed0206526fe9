"""What is installed is what was tested."""

import ast
import re
import tomllib
from importlib.metadata import metadata, version
from pkgutil import resolve_name

import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name
from packaging.version import Version

from tests.reference import CHECKOUT

PROJECT = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]
ALLOWED = {
    canonicalize_name(each.name): each.specifier
    for each in map(Requirement, PROJECT["dependencies"])
}
PINNED_FILES = ["requirements.txt", "requirements-dev.txt"]

# What we use of each library that its makers do not promise to keep.
INTERNALS = {
    "dask": ["distributed.client:ClosedClientError", "distributed.comm.core:CommClosedError"],
    "great-expectations": ["great_expectations.data_context.types.base:ProgressBarsConfig"],
    "numba": [
        "numba.core.caching:NullCache.load_overload",
        "numba.core.caching:NullCache.save_overload",
        "numba.core.codegen:JITCPUCodegen.magic_tuple",
        "numba.core.compiler:CompileResult._rebuild",
        "numba.core.compiler:CompileResult._reduce",
        "numba.core.registry:cpu_target",
        "numba.core.serialize:dumps",
    ],
    "prefect": [
        "prefect.events.worker:EventsWorker.drain_all",
        "prefect.runner:Runner._get_and_submit_flow_runs",
        "prefect.runner:Runner._limiter",
        "prefect.server.api.server:create_app",
        "prefect.server.database:provide_database_interface",
    ],
    "ruamel-yaml": ["ruamel.yaml.reader:ReaderError", "ruamel.yaml.events:AliasEvent"],
}


def pins(file):
    return list(map(Requirement, (CHECKOUT / file).read_text("utf-8").splitlines()))


@pytest.mark.parametrize("library", INTERNALS)
def test_a_library_whose_internals_we_use_is_held_to_the_series_that_has_them(library):
    assert all(map(resolve_name, INTERNALS[library]))
    tested = Version(version(library))
    assert tested in ALLOWED[library]
    assert f"{tested.major}.{tested.minor + 1}" not in ALLOWED[library]


def test_prefect_is_held_to_one_release():
    """It reshapes its runner and its server within a series."""
    assert ALLOWED["prefect"] == SpecifierSet(f"=={version('prefect')}")


def imported_names():
    for file in (CHECKOUT / "src").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_no_other_librarys_private_name_is_imported():
    private = {name.partition(".")[0] for name in imported_names() if re.search(r"\._[^_]", name)}
    held = {name.partition(".")[0] for names in INTERNALS.values() for name in names}
    assert private <= held | {"otolith"}


@pytest.mark.parametrize("file", PINNED_FILES)
def test_pins_are_exact_hold_no_address_and_meet_the_projects_limits(file):
    assert "://" not in (CHECKOUT / file).read_text("utf-8")
    assert all(re.fullmatch(r"==[\w.]+", str(pin.specifier)) for pin in pins(file))
    pinned = {pin.name: str(pin.specifier)[2:] for pin in pins(file)}
    assert [name for name, allowed in ALLOWED.items() if pinned[name] not in allowed] == []


def test_every_python_that_is_allowed_can_install_every_library():
    ours = SpecifierSet(PROJECT["requires-python"])
    pythons = list(ours.filter(f"3.{minor}.9" for minor in range(30)))
    for pin in pins("requirements.txt"):
        if pin.marker is None:
            theirs = SpecifierSet(metadata(pin.name).get("Requires-Python", ""))
            assert list(theirs.filter(pythons)) == pythons != [], pin.name


def test_images_have_exact_versions():
    text = "".join(
        (CHECKOUT / "deploy" / name).read_text("utf-8") for name in ("Dockerfile", "compose.yaml")
    )
    images = set(re.findall(r"(?:^FROM|image:) (\S+)", text, re.MULTILINE)) - {"otolith"}
    exact = r"postgres:\d+\.\d+-\w+|[\w/]+:v?\d+\.\d+\.\d+[\w-]*"
    assert images and [image for image in images if not re.fullmatch(exact, image)] == []
