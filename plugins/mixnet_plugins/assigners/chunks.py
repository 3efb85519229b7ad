"""Cut a batch's requests or vehicles into chunks for threads, and join the answers."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from mixnet.kernels import Array, in_parallel, thread_count

_CHUNKS_PER_THREAD, _LEAST_CHUNK = 3, 8
"""Python takes as long to hand a chunk to a thread as a kernel takes for a request or two."""


def chunk_size(count: int) -> int:
    """Return how many of `count` requests or vehicles a thread takes at a time."""
    return max(math.ceil(count / (_CHUNKS_PER_THREAD * thread_count())), _LEAST_CHUNK)


def side_by_side(jobs: Sequence[Callable[[], Array]]) -> list[Array]:
    """Return the jobs' answers in order."""
    return in_parallel(lambda number, _: jobs[number](), len(jobs), chunk=1)


def joined(parts: list[Array]) -> Array:
    """Lay arrays of records end to end. As bytes, numpy need not copy them field by field."""
    if len(parts) == 1:
        return parts[0]
    return np.concatenate([part.view(np.uint8) for part in parts]).view(parts[0].dtype)
