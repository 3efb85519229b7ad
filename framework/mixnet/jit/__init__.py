"""Compile inner loops with numba, keep their machine code on disk, and run them on threads.

This package alone may use more of numba than its documented API.
"""

from mixnet.jit.decorators import formula, inline_kernel, int64, kernel, leaf_kernel, uint16, uint32
from mixnet.jit.events import around_compiling
from mixnet.jit.threads import in_parallel, thread_count

__all__ = [
    "around_compiling",
    "formula",
    "in_parallel",
    "inline_kernel",
    "int64",
    "kernel",
    "leaf_kernel",
    "thread_count",
    "uint16",
    "uint32",
]
