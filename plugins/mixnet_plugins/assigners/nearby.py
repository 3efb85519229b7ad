"""The vehicles that are near enough to a request to be worth a look."""

import numpy as np

from mixnet.kernels import (
    Array,
    DriveTimes,
    Fleet,
    drives_to,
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

Room = tuple[Array, Array, Array]
"""Each vehicle's kind, then room for the time that it has to spare, and for a queue."""


@kernel
def room_to_mark(fleet: Fleet, active_count: int) -> Room:
    """Return what `mark_nearby` works with."""
    size = len(fleet.node)
    kinds = np.empty(size, np.int64)
    for v in range(size):
        kinds[v] = _POTENTIAL if v >= active_count else _BUSY if fleet.stop_count[v] else _IDLE
    return kinds, np.empty(size), np.empty(size + 2, np.int64)


@leaf_kernel
def mark_nearby(
    times: DriveTimes, fleet: Fleet, node: int, by_s: float, most: int, room: Room, marks: Array
) -> None:
    """Mark the vehicles that can be at a node in time.

    Of the idle, the busy and the potential vehicles, only the `most` that come first count.
    """
    (kinds, spare_s, queue), count = room, 0
    drives_to(times, fleet.node, node, spare_s)
    for v in range(len(marks)):
        spare_s[v] = by_s + _MARGIN_S - (fleet.free_s[v] + spare_s[v])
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
