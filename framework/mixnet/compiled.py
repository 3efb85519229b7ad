"""How kernels are compiled, and how they are spread over threads."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import pairwise
from typing import Any, TypeVar

import numba

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")


def kernel(function: F) -> F:
    """Compile a function over plain arrays, keep the code on disk, and release the GIL."""
    return numba.njit(cache=True, nogil=True, error_model="numpy")(function)


def leaf_kernel(function: F) -> F:
    """Like `kernel`, for a function that makes no array or list.

    Numba otherwise counts references to each array argument on each call, atomically, which costs
    more than most inner loops do.
    """
    return numba.njit(cache=True, nogil=True, error_model="numpy", _nrt=False)(function)


def in_parallel(work: Callable[[int, int], T], count: int, chunk: int) -> list[T]:
    """Call `work(start, stop)` on slices of `range(count)`, and return the answers in order.

    The slices depend on `chunk` alone, so that results cannot depend on the number of threads,
    which is NUMBA_NUM_THREADS.
    """
    slices: Iterable[tuple[int, int]] = pairwise([*range(0, count, chunk), count])
    if count <= chunk or numba.config.NUMBA_NUM_THREADS == 1:
        return [work(start, stop) for start, stop in slices]
    return list(_pool(os.getpid()).map(lambda bounds: work(*bounds), slices))


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """Threads do not survive a fork, so each process gets a pool of its own."""
    return ThreadPoolExecutor(numba.config.NUMBA_NUM_THREADS)
