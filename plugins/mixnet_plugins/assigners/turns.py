"""Share small pieces of work among threads, which take them one by one from inside a kernel.

Handing out chunks from Python takes longer than a request or a vehicle does, and leaves one thread
waiting for the other's last chunk. Which thread gets which piece is chance, so answers are sorted.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numba
import numpy as np
from numba.extending import intrinsic

from mixnet.kernels import Array, in_parallel, kernel, leaf_kernel

NONE_LEFT = -1

_PIECES_PER_THREAD = 4
"""Fewer are done before another thread has woken."""


class Turns(NamedTuple):
    """The `pieces` are numbers, as of requests. The first `taken[0]` of them have been taken."""

    pieces: Array
    taken: Array

    @staticmethod
    def of(pieces: Array) -> "Turns":
        """Return the pieces with none taken."""
        return Turns(pieces, np.zeros(1, np.int64))


@leaf_kernel
def take(turns: Turns) -> int:
    """Return a piece that no other thread gets, or NONE_LEFT."""
    place = _add_at_once(turns.taken, 1)
    return turns.pieces[place] if place < len(turns.pieces) else NONE_LEFT


@leaf_kernel
def call_off(turns: Turns) -> int:
    """Let no more pieces be taken, and return how many have been."""
    return min(_add_at_once(turns.taken, len(turns.pieces)), len(turns.pieces))


@intrinsic  # type: ignore[untyped-decorator]
def _add_at_once(_: Any, counter: Any, amount: Any) -> Any:
    """Add to `counter[0]` with no other thread in between, and return what it was."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = context.make_array(counter)(context, builder, arguments[0]).data
        return builder.atomic_rmw("add", address, arguments[1], "monotonic")

    return numba.int64(counter, numba.int64), generate


def on_threads(
    work: Callable[[], Any], size: int, first: Sequence[Callable[[], Any]] = ()
) -> list[Any]:
    """Return the answers of the `first` jobs, then those of `work` on each of several threads.

    `size` is the number of requests that the work is for.
    """
    threads = min(numba.config.NUMBA_NUM_THREADS, size // _PIECES_PER_THREAD)
    if threads < 2:
        return [job() for job in (*first, work)]
    jobs = [*first, *[work] * threads]
    return in_parallel(lambda number, _: jobs[number](), len(jobs), chunk=1)


@kernel
def end_to_end(parts: list[Array]) -> Array:
    """Return a kernel's arrays of records as one."""
    size = 0
    for part in parts:
        size += len(part)
    whole, size = np.empty(size, parts[0].dtype), 0
    for part in parts:
        for row in range(len(part)):
            whole[size + row] = part[row]
        size += len(part)
    return whole


def joined(parts: list[Array]) -> Array:
    """Lay arrays of records end to end. As bytes, numpy need not copy them field by field."""
    if len(parts) == 1:
        return parts[0]
    return np.concatenate([part.view(np.uint8) for part in parts]).view(parts[0].dtype)


def merged(parts: list[Array], field: str) -> Array:
    """Merge arrays of records that are each sorted by a field."""
    whole = joined(parts)
    return whole if len(parts) == 1 else whole.take(whole[field].argsort(kind="stable"))
