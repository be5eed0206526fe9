"""How numerical code is compiled with numba.

A `kernel` stays an ordinary Python function, and is compiled into whichever `entry_point` calls
it. Compiled code may call only the kernels of its own folder: numba's cache does not notice a
change in another file, so each folder's cache is keyed on a hash of all its sources.
"""

import hashlib
import inspect
import os
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray
from platformdirs import user_cache_path
from threadpoolctl import ThreadpoolController

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Function = TypeVar("Function", bound=Callable[..., Any])

# Fused multiply-adds are allowed, but NaN and infinity keep their meaning.
_ARITHMETIC: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}}
# Kernels allocate nothing, so numba's reference counting would be pure overhead.
_KERNEL = _ARITHMETIC | {"_nrt": False}

_ENTRY_POINT: dict[str, Any] = _ARITHMETIC | {
    "cache": True,
    "nogil": True,
    "no_cfunc_wrapper": True,
}


def kernel(function: Function) -> Function:
    """Mark a function that compiled code may call. It must not allocate arrays."""
    return register_jitable(**_KERNEL)(function)


def inline_kernel(function: Function) -> Function:
    """A kernel that is merged into its caller, so that a loop around it can be vectorised."""
    return register_jitable(**_KERNEL, forceinline=True)(function)


def summing_kernel(function: Function) -> Function:
    """An inline kernel whose sums may be taken in any order, as vector units need."""
    options = _KERNEL | {"fastmath": {"contract", "reassoc", "nsz"}, "forceinline": True}
    return register_jitable(**options)(function)


def blas_kernel(function: Function) -> Function:
    """A kernel that calls BLAS, for which numba needs its reference counting."""
    return register_jitable(**_ARITHMETIC, _nrt=True)(function)


def entry_point(function: Function) -> Function:
    """Compile a function on its first call from Python, and keep the result on disk."""
    users_folder = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    source_folder = Path(inspect.getfile(function)).parent
    numba.config.CACHE_DIR = str(cache_folder(source_folder))  # type: ignore[attr-defined]
    try:
        return cast(Function, numba.njit(**_ENTRY_POINT)(function))
    finally:
        numba.config.CACHE_DIR = users_folder  # type: ignore[attr-defined]


def needs_compiling(function: Callable[..., Any]) -> bool:
    """Whether an entry point's folder has never been compiled, so that its first call is slow."""
    return not any(Path(cast(Any, function).stats.cache_path).glob("*.nbi"))


def one_blas_thread() -> AbstractContextManager[object]:
    """These matrices are too small to share out, and threads would change the rounding."""
    return cast(AbstractContextManager[object], _thread_pools().limit(limits=1, user_api="blas"))


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


@cache
def cache_folder(source_folder: Path) -> Path:
    """Where the compiled code of one folder of sources is kept."""
    digest = hashlib.sha256(numba.__version__.encode())
    for source in (Path(__file__), *sorted(source_folder.glob("*.py"))):
        digest.update(source.read_bytes())
    root = os.environ.get("OTOLITH_CACHE") or user_cache_path("otolith", appauthor=False)
    return Path(root) / "compiled" / f"{source_folder.name}-{digest.hexdigest()[:16]}"
