"""Kernels that only other kernels call.

Numba gives each kernel an entrance for Python, which unpacks every array of its arguments. For the
tables of a sketch, compiling that takes longer than the kernel does. These kernels have none, so
Python must never call them.
"""

from typing import Any

from mixnet.compiled import F, inline_kernel, leaf_kernel


def inner_kernel(function: F) -> F:
    """Like `leaf_kernel`, without an entrance for Python."""
    return _without_entrance(leaf_kernel(function))


def inner_inline_kernel(function: F) -> F:
    """Like `inline_kernel`, without an entrance for Python."""
    return _without_entrance(inline_kernel(function))


def _without_entrance(compiled: F) -> F:
    options: dict[str, Any] = getattr(compiled, "targetoptions", {})  # none under NUMBA_DISABLE_JIT
    options["no_cpython_wrapper"] = True
    return compiled
