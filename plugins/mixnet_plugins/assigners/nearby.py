"""The vehicles that are near enough to a request to be worth a look."""

from typing import NamedTuple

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

KINDS = 3
_IDLE, _BUSY, _POTENTIAL = range(KINDS)

MARGIN_S = 0.1
"""A vehicle at the very edge of the range is left for the exact test."""

_AMPLE_S = 1e6
"""More time to spare than this would not fit a queue's key."""


class ByKind(NamedTuple):
    """Those of a kind are `vehicle[start[kind] : start[kind + 1]]`, each free at a node and a time.

    `spare_s` and `queue` are room to work in.
    """

    start: Array
    vehicle: Array
    node: Array
    free_s: Array
    spare_s: Array
    queue: Array


@kernel
def sorted_by_kind(fleet: Fleet, active_count: int) -> ByKind:
    """Return the fleet as `mark_nearby` reads it."""
    size, place = len(fleet.node), 0
    start, queue = np.zeros(KINDS + 1, np.int64), np.empty(size + 2, np.int64)
    vehicle, node, free_s = np.empty(size, np.int64), np.empty(size, np.int64), np.empty(size)
    for kind in range(KINDS):
        for v in range(size):
            own = _POTENTIAL if v >= active_count else _BUSY if fleet.stop_count[v] else _IDLE
            if own == kind:
                vehicle[place], node[place], free_s[place] = v, fleet.node[v], fleet.free_s[v]
                place += 1
        start[kind + 1] = place
    return ByKind(start, vehicle, node, free_s, np.empty(size), queue)


@leaf_kernel
def mark_nearby(
    times: DriveTimes, fleet: ByKind, node: int, by_s: float, most: int, marks: Array
) -> None:
    """Mark the vehicles that can be at a node in time.

    Of the idle, the busy and the potential vehicles, only the `most` that come first count.
    """
    spare_s = fleet.spare_s
    drives_to(times, fleet.node, node, spare_s)
    for place in range(len(spare_s)):
        spare_s[place] = by_s + MARGIN_S - (fleet.free_s[place] + spare_s[place])
    for kind in range(KINDS):
        own = slice(fleet.start[kind], fleet.start[kind + 1])
        own_s = spare_s[own]
        lowest_ms = least_ms(own_s, most, fleet.queue)
        for place, v in enumerate(fleet.vehicle[own]):
            marks[v] = (own_s[place] >= 0) & (_ms(own_s[place]) >= lowest_ms)


@leaf_kernel
def least_ms(spare_s: Array, most: int, queue: Array) -> int:
    """Return the time to spare of the last of the `most` that have the most. Ties count too."""
    queue[0] = lowest_ms = count = 0
    for place in range(len(spare_s)):
        count += spare_s[place] >= 0
    if count <= most:
        return 0
    for place in range(len(spare_s)):
        if (spare_s[place] >= 0) & (_ms(spare_s[place]) >= lowest_ms):
            push(queue, _ms(spare_s[place]), place)
            if queue[0] > most:
                lowest_ms = pop(queue)[0]
    return pop(queue)[0]


@inline_kernel
def _ms(spare_s: float) -> int:
    return int(1000 * min(max(spare_s, 0.0), _AMPLE_S) + 0.5)
