"""The compiled core of the scorer.

Times are found in rounds of one more ride each. A round drives along every route in both
directions, and carries the riders of a whole block of origins at once, one origin per lane.
Every boarding costs a transfer, the first one too, which is taken off at the end.
"""

from typing import NamedTuple

import numpy as np

from mixnet.jit import inline_kernel, leaf_kernel
from mixnet.jit.simd import ROW_BYTES, any_less, least, load, plus, store, weighted_sum
from mixnet.model.arrays import Array, aligned_zeros

TRANSFER_MIN = 5
_MOST_IN_A_BYTE = 255


class Sweeps(NamedTuple):
    """An instance's times in one type of number. `never` stands for no link and for no way.

    `start`, `shortest` and `trips` go by block of origins, destination, and origin within the
    block. `arrived` is the room in which one block is worked on, and `before` its last round.
    """

    link: Array
    never: float
    start: Array
    shortest: Array
    trips: Array
    arrived: Array
    before: Array

    @staticmethod
    def of(link_min: Array, shortest_min: Array, trips: Array, *, in_bytes: bool) -> "Sweeps":
        """Lay out three matrices, which go by origin and destination."""
        never = np.uint8(_MOST_IN_A_BYTE) if in_bytes else np.float64(np.inf)
        lanes = ROW_BYTES // never.itemsize

        def in_blocks(matrix: Array) -> Array:
            padded = np.pad(matrix, [(0, -len(matrix) % lanes), (0, 0)])
            return _aligned(padded.reshape(-1, lanes, len(matrix)).transpose(0, 2, 1))

        link = np.minimum(link_min, never).astype(never.dtype)
        shortest = np.minimum(shortest_min, never).astype(never.dtype)
        start = in_blocks(np.where(np.eye(len(link), dtype=bool), 0, never))
        room = _aligned(start[0]), _aligned(start[0])
        return Sweeps(link, never, start, in_blocks(shortest), in_blocks(trips), *room)  # type: ignore[arg-type]

    def with_own_room(self) -> "Sweeps":
        """Return these tables for another thread."""
        return self._replace(arrived=_aligned(self.arrived), before=_aligned(self.before))


class ScoreTables(NamedTuple):
    """What `score_routes` reads and writes. `tally` has the sets scored, and the most allowed."""

    in_bytes: Sweeps
    in_floats: Sweeps
    has_whole_minutes: bool
    all_trips: float
    tally: Array


def _aligned(array: Array) -> Array:
    """Return a copy that starts on a cache line, so that no load straddles two."""
    copy = aligned_zeros(array.size, array.dtype).reshape(array.shape)
    copy[...] = array
    return copy


@leaf_kernel
def score_routes(tables: ScoreTables, routes: Array) -> tuple[float, float]:
    """Return Cp and Co. `routes` has a row of nodes per route, filled up with -1.

    Cp is infinite unless the routes keep to the links and join all nodes. Both are infinite once
    the designer's budget is spent. The number and length of the routes are not checked.
    """
    if tables.tally[0] >= tables.tally[1]:
        return np.inf, np.inf
    tables.tally[0] += 1
    operator_min = _routes_min(tables.in_floats.link, routes)
    if operator_min == np.inf:
        return np.inf, np.inf
    # Bytes are exact unless some trip takes 250 minutes, and then floats decide.
    trips_min = _trips_min(tables.in_bytes, routes) if tables.has_whole_minutes else np.inf
    if trips_min == np.inf:
        trips_min = _trips_min(tables.in_floats, routes)
    return (trips_min - TRANSFER_MIN * tables.all_trips) / tables.all_trips, operator_min


@leaf_kernel
def score_sets(tables: ScoreTables, sets: Array, found: Array) -> None:
    """Write Cp and Co into a row of `found` for each of the sets."""
    for index in range(len(sets)):
        found[index, 0], found[index, 1] = score_routes(tables, sets[index])


@leaf_kernel
def times_within(sweeps: Sweeps, routes: Array, most_rides: int, found: Array) -> None:
    """Write the quickest times with so many rides at most into `found`, laid out like `start`."""
    for block in range(len(found)):
        _find_times(sweeps, routes, block, most_rides, sweeps.before)
        for node in range(len(sweeps.link)):
            store(found[block], node, load(sweeps.arrived, node))


@leaf_kernel
def _routes_min(link_min: Array, routes: Array) -> float:
    total = 0.0
    for index in range(len(routes)):
        route, own = routes[index], 0.0
        for stop in range(len(route)):
            if route[stop] < 0:
                break
            if route[stop] >= len(link_min):
                return np.inf
            if stop:
                own += link_min[np.uint64(route[stop - 1]), np.uint64(route[stop])]
        total += own
    return total


@leaf_kernel
def _trips_min(sweeps: Sweeps, routes: Array) -> float:
    """Return the time of all trips together, or infinity if some time is `never`."""
    total, arrived = 0.0, sweeps.arrived
    for block in range(len(sweeps.start)):
        _find_times(sweeps, routes, block, len(arrived), arrived)
        for node in range(len(arrived)):
            if _has_never(arrived[node], sweeps.never):
                return np.inf
            total += weighted_sum(load(arrived, node), sweeps.trips[block], node)
    return total


@leaf_kernel
def _find_times(sweeps: Sweeps, routes: Array, block: int, rounds: int, boarding: Array) -> None:
    """Leave the times from a block of origins in `sweeps.arrived`.

    Riders board at the times of `boarding`. With `sweeps.before`, a round is exactly one ride. With
    `sweeps.arrived` it may be several, so that fewer rounds are needed.
    """
    arrived, before, shortest = sweeps.arrived, sweeps.before, sweeps.shortest[block]
    for node in range(len(arrived)):
        store(arrived, node, load(sweeps.start[block], node))
        store(before, node, load(sweeps.start[block], node))
    for rides in range(1, rounds + 1):
        for index in range(len(routes)):
            size = _drive(sweeps, routes[index], boarding, 0, routes.shape[1], 1)
            _drive(sweeps, routes[index], boarding, size - 1, -1, -1)
        # A way with one more ride takes at least the shortest path and these boardings.
        boardings_min = min((rides + 1) * TRANSFER_MIN, _MOST_IN_A_BYTE)
        has_changed = could_improve = False
        for node in range(len(arrived)):
            now = load(arrived, node)
            has_changed |= any_less(now, load(before, node))
            could_improve |= any_less(plus(load(shortest, node), boardings_min), now)
            store(before, node, now)
        if not (has_changed and could_improve):
            return


@inline_kernel
def _drive(sweeps: Sweeps, route: Array, boarding: Array, first: int, end: int, step: int) -> int:
    """Return the stop at which the route has ended. Unsigned positions are quicker to look up."""
    if first == end or route[first] < 0:
        return first
    last = np.uint64(route[first])
    on_board = plus(load(boarding, last), TRANSFER_MIN)
    for stop in range(first + step, end, step):
        if route[np.uint64(stop)] < 0:
            return stop
        node = np.uint64(route[np.uint64(stop)])
        boarded = plus(load(boarding, node), TRANSFER_MIN)
        on_board = plus(on_board, sweeps.link[last, node])
        store(sweeps.arrived, node, least(on_board, load(sweeps.arrived, node)))
        on_board, last = least(on_board, boarded), node
    return end


@inline_kernel
def _has_never(times: Array, never: float) -> bool:
    found = False
    for lane in range(len(times)):
        found |= times[lane] == never
    return found
