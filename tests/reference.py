"""Reference data that the project may not hold, read where it lies."""

import os
import shutil
from pathlib import Path

import pytest

from tests.tiers import refuse_in_quick_tier

CHECKOUT = Path(__file__).resolve().parents[1]


def reference_path(*parts):
    """A file or folder of the reference data. Skips the test if it is not there."""
    refuse_in_quick_tier("reference data")
    root = Path(os.environ.get("OTOLITH_REFERENCE_DATA", CHECKOUT.parent / "shared"))
    path = root.joinpath(*parts)
    if not path.exists():
        pytest.skip(f"needs reference data {'/'.join(parts)}; set OTOLITH_REFERENCE_DATA")
    return path


def system_program(name):
    """The path of a program that a system package provides. Skips the test without it."""
    refuse_in_quick_tier(name)
    path = shutil.which(name)
    if path is None:
        pytest.skip(f"needs {name} on the PATH")
    return path
