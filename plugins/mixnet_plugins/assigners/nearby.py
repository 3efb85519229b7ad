"""The vehicles that are near enough to a request to be worth a look."""

import numpy as np

import mixnet
from mixnet.kernels import (
    Array,
    DriveTimes,
    Fleet,
    drives_to,
    in_parallel,
    inline_kernel,
    kernel,
    leaf_kernel,
    pop,
    push,
)

_IDLE, _BUSY, _POTENTIAL = range(3)

_MARGIN_S = 0.1
"""A vehicle at the very edge of the range is left for the exact test."""

_AMPLE_S = 1e6
"""More time to spare than this would not fit a queue's key."""

_PAIRS_PER_CHUNK = 200_000
"""So many pairs of a request and a vehicle are worth handing to another thread."""


def mark_nearby(batch: mixnet.Batch, nodes: Array, by_s: Array, most: int, in_range: Array) -> None:
    """Mark, per request and vehicle, whether the vehicle can be at the request's node in time.

    Of the idle, the busy and the potential vehicles, only the `most` that come first count.
    """
    vehicles, nodes = (batch.roads.times, batch.fleet, batch.active_count), nodes.astype(np.int64)

    def work(start: int, stop: int) -> None:
        _mark(*vehicles, nodes[start:stop], by_s[start:stop], most, in_range[start:stop])

    in_parallel(work, len(nodes), chunk=_PAIRS_PER_CHUNK // len(batch.fleet.node) + 1)


@kernel
def _mark(
    times: DriveTimes,
    fleet: Fleet,
    active_count: int,
    nodes: Array,
    by_s: Array,
    most: int,
    in_range: Array,
) -> None:
    size = len(fleet.node)
    spare_s, queue, kinds = np.empty(size), np.empty(size + 2, np.int64), np.empty(size, np.int64)
    for v in range(size):
        kinds[v] = _POTENTIAL if v >= active_count else _BUSY if fleet.stop_count[v] else _IDLE
    for r, marks in enumerate(in_range):
        drives_to(times, fleet.node, nodes[r], spare_s)
        count = 0
        for v in range(size):
            spare_s[v] = by_s[r] + _MARGIN_S - (fleet.free_s[v] + spare_s[v])
            marks[v] = spare_s[v] >= 0
            count += marks[v]
        if count > most:
            for kind in (_IDLE, _BUSY, _POTENTIAL):
                _keep_first(marks, spare_s, kinds, kind, most, queue)


@leaf_kernel
def _keep_first(
    marks: Array, spare_s: Array, kinds: Array, kind: int, most: int, queue: Array
) -> None:
    """Leave marked, of one kind, the `most` with the most time to spare, and any that tie."""
    queue[0] = least_ms = count = 0
    for v in range(len(marks)):
        count += marks[v] & (kinds[v] == kind)
    if count <= most:
        return
    for v in range(len(marks)):
        if marks[v] & (kinds[v] == kind) and _ms(spare_s[v]) >= least_ms:
            push(queue, _ms(spare_s[v]), v)
            if queue[0] > most:
                least_ms = pop(queue)[0]
    least_ms = pop(queue)[0]
    for v in range(len(marks)):
        marks[v] &= (kinds[v] != kind) | (_ms(spare_s[v]) >= least_ms)


@inline_kernel
def _ms(spare_s: float) -> int:
    return int(1000 * min(spare_s, _AMPLE_S) + 0.5)
