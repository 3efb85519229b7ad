"""How the nodes outside the core of a large graph reach the core, and each other.

Every node has two labels, one for the way out and one for the way in. A label lists the node's
*gates*, where its shortest paths meet the core, and the *hubs* outside the core that they pass.
A shortest path runs from gate to gate, or through a hub of both labels.

Labels are rows of slot and milliseconds: gates, then hubs by slot, then UNREACHED. The way out of
slot `s` is label `2 * s`, and the way in is the next.
"""

from typing import Any

import numpy as np

from mixnet.jit import inline_kernel, kernel, leaf_kernel
from mixnet.model.arrays import Array
from mixnet.routing.graph import UNREACHED, Graph, pop, push


@leaf_kernel
def by_labels_ms(table: Array, labels: Array, way_out: int, way_in: int) -> int:
    """Return the time between the nodes whose labels start at these two rows."""
    best, first_gate = UNREACHED, way_out
    while labels[way_out, 0] < len(table):
        way_out += 1
    while labels[way_in, 0] < len(table):
        for gate in range(first_gate, way_out):
            between = table[labels[way_in, 0], labels[gate, 0]]
            best = min(best, labels[gate, 1] + between + labels[way_in, 1])
        way_in += 1
    return min(best, through_hubs_ms(labels, way_out, way_in))


@inline_kernel
def through_hubs_ms(labels: Array, way_out: int, way_in: int) -> int:
    """Return the quickest way through a hub of two labels, whose hubs start at these rows."""
    best = UNREACHED
    while max(labels[way_out, 0], labels[way_in, 0]) != UNREACHED:
        out_hub, in_hub = labels[way_out, 0], labels[way_in, 0]
        through = labels[way_out, 1] + labels[way_in, 1]
        best = min(best, through if out_hub == in_hub else UNREACHED)
        way_out += out_hub <= in_hub
        way_in += in_hub <= out_hub
    return best


@kernel
def label_all(up: Graph, down: Graph, slot: Array, table: Array) -> tuple[Array, Array]:
    """Label the slots in order, and so each node after its more important neighbours."""
    count = len(slot)
    start = np.zeros(2 * count + 1, np.int64)
    labels = np.empty((4 * count + 4, 2), np.int32)
    best = np.full(count, UNREACHED, np.int64)
    queue = np.zeros(count + 2, np.int64)
    for label in range(2 * count):
        own, side = label // 2, label % 2
        best[own] = 0
        push(queue, own, own)
        if own >= len(table):
            _inherit(down if side else up, label, slot, start, labels, best, queue)
        hubs = [pop(queue)[1] for _ in range(queue[0])]
        end = start[label]
        if end + len(hubs) >= len(labels):
            labels = np.concatenate((labels, labels))
        for hub in hubs:
            is_needed = hub == own or not _has_shorter_way(
                labels, start[2 * hub + 1 - side], best, hub
            )
            for gate in hubs if hub < len(table) else hubs[:0]:
                if gate != hub and gate < len(table):
                    between = table[gate, hub] if side else table[hub, gate]
                    is_needed &= best[gate] + between > best[hub]
            if is_needed:
                labels[end, 0], labels[end, 1] = hub, best[hub]
                end += 1
        labels[end, 0] = labels[end, 1] = UNREACHED
        start[label + 1] = end + 1
        for hub in hubs:
            best[hub] = UNREACHED
    return start, labels[: start[-1]].copy()


@leaf_kernel
def _inherit(
    graph: Graph, label: int, slot: Array, start: Array, labels: Array, best: Array, queue: Array
) -> None:
    """Queue what a node's more important neighbours list. The times go into `best`."""
    node, side = label // 2, label % 2
    for arc in range(graph.start[node], graph.start[node + 1]):
        inherited = 2 * slot[graph.head[arc]] + side
        for row in range(start[inherited], start[inherited + 1] - 1):
            hub: Any = np.int64(labels[row, 0])
            if best[hub] == UNREACHED:
                push(queue, hub, hub)
            best[hub] = min(best[hub], graph.ms[arc] + labels[row, 1])


@leaf_kernel
def _has_shorter_way(labels: Array, row: int, best: Array, hub: int) -> bool:
    while labels[row, 0] != UNREACHED:
        if best[labels[row, 0]] + labels[row, 1] < best[hub]:
            return True
        row += 1
    return False
