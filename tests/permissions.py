"""Being held to files' permissions, which root otherwise is not."""

import ctypes
import os
import shutil
import sys
from contextlib import contextmanager

import pytest

from tests.tiers import refuse_in_quick_tier

_CAPABILITY_VERSION = 0x20080522
_OVERRIDING_PERMISSIONS = 0b110  # CAP_DAC_OVERRIDE and CAP_DAC_READ_SEARCH


def _is_root():
    refuse_in_quick_tier("POSIX permissions")
    if os.name != "posix" or (os.geteuid() == 0 and sys.platform != "linux"):
        pytest.skip("needs POSIX permissions")
    return os.geteuid() == 0


def unprivileged_command(command):
    if not _is_root():
        return command
    if not shutil.which("setpriv"):
        pytest.skip("needs setpriv, when run as root")
    without = "-dac_override,-dac_read_search"
    return ["setpriv", f"--bounding-set={without}", f"--inh-caps={without}", *command]


@contextmanager
def unprivileged():
    """For this thread."""
    if not _is_root():
        yield
        return
    libc = ctypes.CDLL(None)
    header, sets = (ctypes.c_uint32 * 2)(_CAPABILITY_VERSION, 0), (ctypes.c_uint32 * 6)()
    assert libc.capget(header, sets) == 0
    effective = sets[0]
    sets[0] &= ~_OVERRIDING_PERMISSIONS
    assert libc.capset(header, sets) == 0
    try:
        yield
    finally:
        sets[0] = effective
        assert libc.capset(header, sets) == 0


@contextmanager
def with_mode(mode, *paths):
    before = {path: path.stat().st_mode for path in paths}
    for path in paths:
        path.chmod(mode)
    try:
        yield
    finally:
        for path, earlier in before.items():
            if path.exists():
                path.chmod(earlier)
