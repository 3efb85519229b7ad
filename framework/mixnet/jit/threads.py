"""Spread work over threads. Kernels release the GIL, so they run side by side."""

import os
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import pairwise
from typing import TypeVar

import numba

T = TypeVar("T")


def thread_count() -> int:
    """Return the number of threads that kernels may use, which NUMBA_NUM_THREADS sets."""
    return numba.config.NUMBA_NUM_THREADS


def in_parallel(work: Callable[[int, int], T], count: int, chunk: int) -> list[T]:
    """Call `work(start, stop)` on slices of `range(count)`, and return the answers in order.

    The slices depend on `chunk` alone, so that results cannot depend on the number of threads.
    The caller is one of them, since it starts at once and another must first be woken.
    """
    slices = list(pairwise([*range(0, count, chunk), count]))
    helper_count = min(thread_count(), len(slices)) - 1
    if helper_count < 1:
        return [work(start, stop) for start, stop in slices]
    waiting, answers = deque(slices), {}

    def take_turns() -> None:
        try:
            while (bounds := _first_of(waiting)) is not None:
                answers[bounds] = work(*bounds)
        finally:
            waiting.clear()  # after an error, the other threads start nothing more

    helpers = [_pool(os.getpid()).submit(take_turns) for _ in range(helper_count)]
    take_turns()
    for helper in helpers:
        if not helper.cancel():
            helper.result()
    return [answers[bounds] for bounds in slices]


def _first_of(waiting: deque[T]) -> T | None:
    """Another thread may take the last one between a look and a grab, so there is no look."""
    try:
        return waiting.popleft()
    except IndexError:
        return None


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """Threads do not survive a fork, so each process gets a pool of its own."""
    return ThreadPoolExecutor(thread_count() - 1)
