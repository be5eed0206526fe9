"""How numerical code is compiled with numba.

A `kernel` stays an ordinary Python function, and is compiled into whichever `entry_point` calls
it. An entry point is compiled again when its module changes, or any that it imports from Otolith.
"""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController

from otolith.assess.compiled_cache import CompiledCache

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Function = TypeVar("Function", bound=Callable[..., Any])

# Fused multiply-adds are allowed, but NaN and infinity keep their meaning.
_ARITHMETIC: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}}
# Kernels allocate nothing, so numba's reference counting would be pure overhead.
_KERNEL = _ARITHMETIC | {"_nrt": False}

_ENTRY_POINT: dict[str, Any] = _ARITHMETIC | {"nogil": True, "no_cfunc_wrapper": True}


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


def allocating_kernel(function: Function) -> Function:
    """A kernel that makes arrays or calls BLAS, for which numba needs its reference counting."""
    return register_jitable(**_ARITHMETIC, _nrt=True)(function)


def entry_point(function: Function) -> Function:
    """Compile a function on its first call from Python, and keep the result on disk."""
    compiled: Any = numba.njit(**_ENTRY_POINT)(function)
    compiled._cache = CompiledCache(function)
    return cast(Function, compiled)


def needs_compiling(function: Callable[..., Any]) -> bool:
    """Whether an entry point has never been compiled, so that its first call is slow."""
    return bool(cast(Any, function)._cache.is_empty())


def one_blas_thread() -> AbstractContextManager[object]:
    """These matrices are too small to share out, and threads would change the rounding."""
    return cast(AbstractContextManager[object], _thread_pools().limit(limits=1, user_api="blas"))


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()
