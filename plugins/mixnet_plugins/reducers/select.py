"""Select: find the arcs that some shortest path uses outside the neighbourhoods of both its ends.

If a path proves an arc (u, w) in this way, so does its shortest part that still does. In that
part, u is in the neighbourhood of every node before it but the source, and w in that of every node
after it but the target. So a search from each source need follow only paths of that shape, which
stay local (after Sanders and Schultes, 2005). Of equally short paths, all count.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mixnet.kernels import UNREACHED, Array, Graph, in_parallel, kernel, leaf_kernel, pop, push

_LEAST_CHUNK, _MOST_CHUNKS = 256, 100
"""Small chunks let the threads end together, but each sets up arrays of all the nodes."""


class _Radii(NamedTuple):
    """Per node, the milliseconds that its neighbourhood spans, from it and towards it."""

    leaving: Array
    arriving: Array


class _Search(NamedTuple):
    """Per node, what is known of the shortest paths to it. Times count from the source.

    `border` is the latest time at which such a path may still reach its u. `anchor` is the latest
    time at which one passed its w, or -1 if none has the shape. `outside` is the time before which
    a w is outside the neighbourhood of a target at or beyond the node.
    """

    ms: Array
    border: Array
    anchor: Array
    outside: Array
    settled: Array  # the nodes, nearest first
    queue: Array


def select(
    node_count: int, from_node: Array, to_node: Array, drive_s: Array, neighbourhood: int
) -> Array:
    """Return, per arc, whether it is a highway."""
    graph = Graph.of(node_count, from_node, to_node, drive_s)
    backwards = Graph.of(node_count, to_node, from_node, drive_s)
    radii = _Radii(_radii_ms(graph, neighbourhood), _radii_ms(backwards, neighbourhood))
    is_highway = np.zeros(len(from_node), bool)  # threads only ever write True, so share it
    _for_all(graph, lambda start, stop: _mark(graph, radii, start, stop, is_highway))
    return is_highway


def _for_all(graph: Graph, search: Callable[[int, int], None]) -> None:
    count = len(graph.start) - 1
    in_parallel(search, count, max(count // _MOST_CHUNKS, _LEAST_CHUNK))


def _radii_ms(graph: Graph, size: int) -> Array:
    """Return, per node, the longest time within which at most `size` nodes lie, itself included."""
    count = len(graph.start) - 1
    radius = np.full(count, UNREACHED, np.int64)
    if size < count:
        _for_all(graph, lambda start, stop: _measure(graph, size, start, stop, radius))
    return radius


@kernel
def _measure(graph: Graph, size: int, start: int, stop: int, radius: Array) -> None:
    best = np.empty(len(radius), np.int64)
    seen_from = np.full(len(radius), -1, np.int64)
    queue = np.zeros(len(graph.head) + 3, np.int64)
    for source in range(start, stop):
        best[source] = queue[0] = settled = 0
        seen_from[source] = source
        push(queue, best[source], source)
        while queue[0]:
            ms, node = pop(queue)
            if ms > best[node]:
                continue
            if settled == size:
                radius[source] = ms - 1
                break
            settled += 1
            for arc in range(graph.start[node], graph.start[node + 1]):
                head, total = graph.head[arc], ms + graph.ms[arc]
                if seen_from[head] != source or total < best[head]:
                    best[head], seen_from[head] = total, source
                    push(queue, total, head)


@kernel
def _mark(graph: Graph, radii: _Radii, start: int, stop: int, is_highway: Array) -> None:
    count = len(radii.leaving)
    search = _Search(
        np.full(count, UNREACHED, np.int64),
        np.full(count, -1, np.int64),
        np.full(count, -1, np.int64),
        np.full(count, -1, np.int64),
        np.empty(count, np.int64),
        np.zeros(len(graph.head) + 3, np.int64),
    )
    for source in range(start, stop):
        if radii.leaving[source] < UNREACHED:
            settled = _search_forwards(graph, radii, source, search)
            _mark_backwards(graph, radii, settled, search, is_highway)
            _forget(graph, settled, search)


@leaf_kernel
def _search_forwards(graph: Graph, radii: _Radii, source: int, search: _Search) -> int:
    """Settle nodes until no path of the right shape is open, and return how many."""
    best, border, anchor, _, order, queue = search
    best[source] = anchor[source] = queue[0] = settled = 0
    border[source] = UNREACHED
    push(queue, best[source], source)
    open_paths = 1
    while open_paths:
        ms, node = pop(queue)
        if ms > best[node]:
            continue
        order[settled] = node
        settled += 1
        open_paths -= anchor[node] >= 0
        goes_on = anchor[node] >= 0 and ms - anchor[node] <= radii.arriving[node]
        for arc in range(graph.start[node], graph.start[node + 1]):
            head, total = graph.head[arc], ms + graph.ms[arc]
            if total < best[head]:
                open_paths -= anchor[head] >= 0
                best[head], border[head], anchor[head] = total, -1, -1
                push(queue, total, head)
            if goes_on and total == best[head]:
                open_paths += anchor[head] < 0
                anchor[head] = max(anchor[head], total if ms <= border[node] else anchor[node])
                border[head] = max(border[head], min(border[node], total + radii.leaving[head]))
    return settled


@leaf_kernel
def _mark_backwards(
    graph: Graph, radii: _Radii, settled: int, search: _Search, is_highway: Array
) -> None:
    """Decide the arcs on shortest paths between the settled nodes, the farthest first."""
    best, _, _, outside, order, _ = search
    for place in range(settled - 1, -1, -1):
        node = order[place]
        if best[node] <= radii.leaving[order[0]]:
            break
        outside[node] = best[node] - radii.arriving[node]
        for arc in range(graph.start[node], graph.start[node + 1]):
            head = graph.head[arc]
            if best[node] + graph.ms[arc] == best[head]:
                outside[node] = max(outside[node], outside[head])
                if best[head] < outside[head]:
                    is_highway[graph.arc[arc]] = True


@leaf_kernel
def _forget(graph: Graph, settled: int, search: _Search) -> None:
    """Clear what a search wrote, which is at the settled nodes and their successors."""
    best, _, anchor, outside, order, _ = search
    for place in range(settled):
        node = order[place]
        best[node], anchor[node], outside[node] = UNREACHED, -1, -1
        for arc in range(graph.start[node], graph.start[node + 1]):
            best[graph.head[arc]], anchor[graph.head[arc]] = UNREACHED, -1
