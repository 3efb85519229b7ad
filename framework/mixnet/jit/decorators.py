"""The kinds of kernel."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np
from numba.extending import is_jitted, register_jitable

from mixnet.jit.cache import KernelCache
from mixnet.jit.digest import FORMULAS

F = TypeVar("F", bound=Callable[..., Any])

# Casts for kernels, where they give plain whole numbers. An unsigned index needs no test for -1.
# Numba compiles a kernel anew for each constant that it is passed, unless that is written int64(0).
int64: Any = np.int64
uint32: Any = np.uint32
uint16: Any = np.uint16


def kernel(function: F) -> F:
    """Compile a function over plain arrays, keep the code on disk, and release the GIL."""
    return _compiled(function)


def leaf_kernel(function: F) -> F:
    """Like `kernel`, for a function that makes no array or list.

    Numba otherwise counts references to each array argument on each call, atomically, which costs
    more than most inner loops do.
    """
    return _compiled(function, _nrt=False)


def inline_kernel(function: F) -> F:
    """Like `leaf_kernel`, and always compiled into its caller: for the very innermost step."""
    return _compiled(function, _nrt=False, forceinline=True)


def formula(function: F) -> F:
    """Leave a function as it is for Python, on numbers or arrays, and let kernels call it too."""
    FORMULAS.add(function)
    return register_jitable(error_model="numpy", forceinline=True)(function)


def _compiled(function: F, **options: bool) -> F:
    options.setdefault("forceinline", False)  # or it would be taken over from the first caller
    compiled = numba.njit(
        function, nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options
    )
    if is_jitted(compiled):  # it is not under NUMBA_DISABLE_JIT
        compiled._cache = KernelCache(compiled)
    return compiled
