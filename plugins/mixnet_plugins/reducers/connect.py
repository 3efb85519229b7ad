"""Connect: add the streets that keep the driving times between the selected nodes.

Each selected node is joined to those that it reaches without passing another. Longer drives are
made of such pieces, so a search ends as soon as all of its open paths have passed a selected node.
"""

import numpy as np

import mixnet
from mixnet.kernels import UNREACHED, Array, Graph, in_parallel, kernel, leaf_kernel, pop, push

_CHUNK = 1024
_COVERED = -1  # in place of a node's parent: a shortest path to it passes another selected node


def connect(network: mixnet.Network, nodes: Array) -> Array:
    """Return a mask of arcs over which `nodes` are as far apart as over all drivable ones."""
    count, arcs = network.node_count, np.flatnonzero(network.drivable)
    graph = Graph.of(count, network.from_node[arcs], network.to_node[arcs], network.drive_s[arcs])
    is_selected = np.isin(np.arange(count), nodes)
    is_used = np.zeros(len(arcs), bool)  # threads only ever write True, so share it
    in_parallel(lambda start, stop: _join(graph, is_selected, start, stop, is_used), count, _CHUNK)
    return np.isin(np.arange(network.arc_count), arcs[is_used])


@kernel
def _join(graph: Graph, is_selected: Array, start: int, stop: int, is_used: Array) -> None:
    """Search from each selected node. Of equally short paths, one that is covered wins."""
    count = len(is_selected)
    best, parent = np.empty(count, np.int64), np.empty(count, np.int64)
    seen_from = np.full(count, -1, np.int64)
    queue = np.zeros(len(graph.head) + 3, np.int64)
    for source in range(start, stop):
        best[source] = queue[0] = 0
        parent[source] = seen_from[source] = source
        push(queue, best[source], source)
        open_paths = int(is_selected[source])
        while open_paths:
            ms, node = pop(queue)
            if ms > best[node]:
                continue
            open_paths -= parent[node] != _COVERED
            is_target = is_selected[node] and node != source
            if is_target and parent[node] != _COVERED:
                _use_path(graph, parent, node, is_used)
            via = _COVERED if is_target or parent[node] == _COVERED else node
            for arc in range(graph.start[node], graph.start[node + 1]):
                head, total = graph.head[arc], ms + graph.ms[arc]
                if seen_from[head] != source:
                    best[head], parent[head], seen_from[head] = UNREACHED, _COVERED, source
                if total < best[head]:
                    push(queue, total, head)
                if total < best[head] or (total == best[head] and via == _COVERED):
                    open_paths += int(via != _COVERED) - int(parent[head] != _COVERED)
                    best[head], parent[head] = total, via


@leaf_kernel
def _use_path(graph: Graph, parent: Array, node: int, is_used: Array) -> None:
    """Mark the arcs from the source, which is its own parent, to `node`."""
    while parent[node] != node:
        arc = graph.start[parent[node]]
        while graph.head[arc] != node:
            arc += 1
        is_used[graph.arc[arc]] = True
        node = parent[node]
