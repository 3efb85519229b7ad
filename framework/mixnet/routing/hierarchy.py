"""A contraction hierarchy, and the sweeps that read many driving times off it at once.

Nodes are removed from the least important up, with shortcuts that keep the times between the
rest. Every shortest path then has a twin that first climbs in importance and then descends.
"""

from typing import NamedTuple

import numpy as np

from mixnet.compiled import in_parallel, kernel, leaf_kernel
from mixnet.model.arrays import Array, ints
from mixnet.routing.graph import UNREACHED, Graph, pack, pop, push, unpack

_SWEEP_WIDTH = 32  # sources per sweep: enough for vector instructions, few enough for the cache
_WITNESS_BUDGET = 100  # a search that gives up early costs a needless shortcut, never a wrong time


class Hierarchy(NamedTuple):
    """`rank` is 0 for the most important node. The graphs are over ranks.

    `up` holds the arcs from each node to more important ones, `down` those into it from them.
    """

    rank: Array
    up: Graph
    down: Graph

    @staticmethod
    def of(graph: Graph) -> "Hierarchy":
        """Contract a graph."""
        rank, arcs = _contract(graph)
        tail, head, time_s = rank[arcs[:, 0]], rank[arcs[:, 1]], arcs[:, 2] / 1000
        climbs = head < tail
        up = Graph.of(len(rank), tail[climbs], head[climbs], time_s[climbs])
        down = Graph.of(len(rank), head[~climbs], tail[~climbs], time_s[~climbs])
        return Hierarchy(ints(rank), up, down)

    def reversed(self) -> "Hierarchy":
        """Return the hierarchy of the graph with every arc turned round."""
        return Hierarchy(self.rank, self.down, self.up)

    def table_ms(self, sources: Array, targets: Array) -> Array:
        """Return the times as 32-bit integers, with a row per target and a column per source."""
        table = np.empty((len(targets), len(sources)), np.int32)
        columns, rows = self.rank[sources], self.rank[targets]

        def fill(start: int, stop: int) -> None:
            _sweep(self.up, self.down, columns, rows, start, stop, table)

        in_parallel(fill, len(sources), chunk=8 * _SWEEP_WIDTH)
        return table


@kernel
def _sweep(
    up: Graph, down: Graph, sources: Array, targets: Array, start: int, stop: int, table: Array
) -> None:
    """Fill the table's columns from `start` to `stop`: one pass up the ranks, and one down."""
    count = len(up.start) - 1
    ms = np.empty((count, _SWEEP_WIDTH), np.int32)
    for first in range(start, stop, _SWEEP_WIDTH):
        width = min(_SWEEP_WIDTH, stop - first)
        ms[:] = UNREACHED
        reached = np.zeros(count, np.bool_)
        for column in range(width):
            ms[sources[first + column], column] = 0
            reached[sources[first + column]] = True
        for node in range(count - 1, -1, -1):
            if reached[node]:
                for arc in range(up.start[node], up.start[node + 1]):
                    reached[up.head[arc]] = True
                    _relax(ms[up.head[arc]], ms[node], up.ms[arc])
        for node in range(count):
            for arc in range(down.start[node], down.start[node + 1]):
                _relax(ms[node], ms[down.head[arc]], down.ms[arc])
        for row in range(len(targets)):
            for column in range(width):
                table[row, first + column] = ms[targets[row], column]


@leaf_kernel
def _relax(best: Array, via: Array, arc_ms: int) -> None:
    for column in range(len(best)):
        best[column] = min(best[column], np.int32(via[column] + arc_ms))


@kernel
def _contract(graph: Graph) -> tuple[Array, Array]:
    """Return each node's rank, and all arcs and shortcuts as rows of tail, head and time."""
    count = len(graph.start) - 1
    leaving = [[0 for _ in range(0)] for _ in range(count)]
    entering = [[0 for _ in range(0)] for _ in range(count)]
    queue = np.zeros(count + 2, np.int64)
    for node in range(count):
        push(queue, -UNREACHED, node)
        for arc in range(graph.start[node], graph.start[node + 1]):
            _link(leaving[node], graph.head[arc], graph.ms[arc])
            _link(entering[graph.head[arc]], node, graph.ms[arc])
    rank, depth = np.zeros(count, np.int64), np.zeros(count, np.int64)
    best = np.full(count, UNREACHED, np.int64)
    search = np.zeros(4 * len(graph.head) + count + 2, np.int64)
    arcs = [0 for _ in range(0)]
    while queue[0]:
        _, node = pop(queue)
        shortcuts = _shortcuts(node, leaving, entering, best, search)
        degree = max(1, len(leaving[node]) + len(entering[node]))
        priority = 40 * len(shortcuts) // degree + 5 * depth[node]
        if queue[0] and priority > unpack(queue[1])[0]:
            push(queue, priority, node)
            continue
        rank[node] = queue[0]
        for entry in leaving[node]:
            ms, head = unpack(entry)
            arcs.extend([node, head, ms])
            entering[head].remove(pack(ms, node))
            depth[head] = max(depth[head], depth[node] + 1)
        for entry in entering[node]:
            ms, tail = unpack(entry)
            arcs.extend([tail, node, ms])
            leaving[tail].remove(pack(ms, node))
            depth[tail] = max(depth[tail], depth[node] + 1)
        for tail, head, ms in shortcuts:
            _link(leaving[tail], head, ms)
            _link(entering[head], tail, ms)
    return rank, np.array(arcs).reshape((-1, 3))


@kernel
def _link(neighbours: list[int], node: int, ms: int) -> None:
    """Add an arc to a list of neighbours, or shorten the one that is there."""
    for place in range(len(neighbours)):
        if unpack(neighbours[place])[1] == node:
            neighbours[place] = min(neighbours[place], pack(ms, node))
            return
    neighbours.append(pack(ms, node))


@kernel
def _shortcuts(
    node: int, leaving: list[list[int]], entering: list[list[int]], best: Array, queue: Array
) -> list[tuple[int, int, int]]:
    """Return the paths through `node` that no search around it can match."""
    shortcuts = [(0, 0, 0) for _ in range(0)]
    longest_out = 0
    for entry in leaving[node]:
        longest_out = max(longest_out, unpack(entry)[0])
    for entry in entering[node]:
        in_ms, tail = unpack(entry)
        seen = _search_around(node, tail, in_ms + longest_out, leaving, best, queue)
        for other in leaving[node]:
            out_ms, head = unpack(other)
            if best[head] > in_ms + out_ms:
                shortcuts.append((tail, head, in_ms + out_ms))
        for other in seen:
            best[other] = UNREACHED
    return shortcuts


@kernel
def _search_around(
    avoided: int, source: int, limit_ms: int, leaving: list[list[int]], best: Array, queue: Array
) -> list[int]:
    """Write times from `source` into `best`, and return the nodes written."""
    seen = [source]
    best[source] = queue[0] = settled = 0
    push(queue, best[source], source)
    while queue[0] and settled < _WITNESS_BUDGET:
        ms, node = pop(queue)
        if ms > best[node]:
            continue
        settled += 1
        for entry in leaving[node]:
            arc_ms, head = unpack(entry)
            shorter = ms + arc_ms < best[head] and ms + arc_ms <= limit_ms
            if shorter and head != avoided and queue[0] + 2 < len(queue):
                best[head] = ms + arc_ms
                seen.append(head)
                push(queue, ms + arc_ms, head)
    return seen
