"""The vehicles that are near enough to a request to be worth a look."""

import numpy as np

import mixnet
from mixnet.kernels import (
    Array,
    DriveTimes,
    drives_to,
    in_parallel,
    inline_kernel,
    leaf_kernel,
    pop,
    push,
)

_MARGIN_S = 0.1
"""A vehicle at the very edge of the range is left for the exact test."""

_AMPLE_S = 1e6
"""More time to spare than this would not fit a queue's key."""

_PAIRS_PER_CHUNK = 200_000
"""So many pairs of a request and a vehicle are worth handing to another thread."""


def vehicles_in_range(batch: mixnet.Batch, nodes: Array, by_s: Array, most: int) -> Array:
    """Return, per request and vehicle, whether the vehicle can be at the request's node in time.

    Of the idle, the busy and the potential vehicles, only the `most` that come first count.
    """
    fleet, count = batch.fleet, len(batch.fleet.node)
    is_busy = fleet.stop_count[: batch.active_count] > 0
    kinds = np.flatnonzero(~is_busy), np.flatnonzero(is_busy), np.arange(len(is_busy), count)
    in_range, by_s = np.empty((len(nodes), count), np.bool_), by_s + _MARGIN_S
    vehicles, nodes = (fleet.node, fleet.free_s, kinds), nodes.astype(np.int64)

    def work(start: int, stop: int) -> None:
        own = slice(start, stop)
        room = np.empty(count), np.empty(count + 2, np.int64)
        _mark(batch.roads.times, vehicles, nodes[own], by_s[own], most, room, in_range[own])

    in_parallel(work, len(nodes), chunk=_PAIRS_PER_CHUNK // count + 1)
    return in_range


@leaf_kernel
def _mark(
    times: DriveTimes,
    vehicles: tuple[Array, Array, tuple[Array, ...]],
    nodes: Array,
    by_s: Array,
    most: int,
    room: tuple[Array, Array],
    in_range: Array,
) -> None:
    (at, free_s, kinds), (spare_s, queue) = vehicles, room
    for r, marks in enumerate(in_range):
        drives_to(times, at, nodes[r], spare_s)
        count = 0
        for v in range(len(at)):
            spare_s[v] = by_s[r] - (free_s[v] + spare_s[v])
            marks[v] = spare_s[v] >= 0
            count += marks[v]
        for own in kinds:
            if min(count, len(own)) > most:
                _keep_first(marks, spare_s, own, most, queue)


@leaf_kernel
def _keep_first(marks: Array, spare_s: Array, vehicles: Array, most: int, queue: Array) -> None:
    """Leave marked, of these vehicles, the `most` with the most time to spare, and any that tie."""
    queue[0] = least_ms = 0
    for v in vehicles:
        if marks[v] and _ms(spare_s[v]) >= least_ms:
            push(queue, _ms(spare_s[v]), v)
            if queue[0] > most:
                least_ms = pop(queue)[0]
    if queue[0] == most:
        least_ms = pop(queue)[0]
        for v in vehicles:
            marks[v] = marks[v] and _ms(spare_s[v]) >= least_ms


@inline_kernel
def _ms(spare_s: float) -> int:
    return int(1000 * min(spare_s, _AMPLE_S) + 0.5)
