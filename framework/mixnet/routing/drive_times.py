"""The driving time between any two nodes, as kernels read it.

Small graphs get a table of all pairs. Large ones get hub labels: each node lists its times to and
from some hundred hubs, and a shortest path between two nodes passes a hub that both list.
"""

from typing import Any, NamedTuple

import numpy as np

from mixnet.compiled import kernel, leaf_kernel
from mixnet.model.arrays import Array, ints
from mixnet.routing.graph import UNREACHED, Graph, pop, push
from mixnet.routing.hierarchy import Hierarchy


class DriveTimes(NamedTuple):
    """Pass this to `drive_s`. Its fields are not part of the public API."""

    slot: Array
    table: Array  # [target's slot, source's slot], or empty
    label_start: Array  # the way out of slot s is label 2s, the way in is label 2s + 1
    labels: Array  # rows of hub and milliseconds, sorted by hub within a label

    @staticmethod
    def as_table(hierarchy: Hierarchy, nodes: Array) -> "DriveTimes":
        """Tabulate all pairs of `nodes`. Neighbours in that list are neighbours in memory."""
        slot = np.zeros(len(hierarchy.rank), np.int64)
        slot[nodes] = np.arange(len(nodes))
        no_labels = np.zeros(0, np.int64), np.zeros((0, 2), np.int32)
        return DriveTimes(ints(slot), hierarchy.table_ms(nodes, nodes), *no_labels)

    @staticmethod
    def as_labels(hierarchy: Hierarchy) -> "DriveTimes":
        """Label every node."""
        no_table = np.zeros((0, 0), np.int32)
        return DriveTimes(hierarchy.rank, no_table, *_label(hierarchy.up, hierarchy.down))


@leaf_kernel
def drive_s(times: DriveTimes, source: int, target: int) -> float:
    """Return the seconds from one node to another. Both must be on the roads."""
    if len(times.table):
        return times.table[times.slot[target], times.slot[source]] * 0.001
    way_out = times.label_start[2 * times.slot[source]]
    way_in = times.label_start[2 * times.slot[target] + 1]
    return _best_hub_ms(times.labels, way_out, way_in) * 0.001


@leaf_kernel
def _best_hub_ms(labels: Array, way_out: int, way_in: int) -> int:
    best = UNREACHED
    while max(labels[way_out, 0], labels[way_in, 0]) != UNREACHED:
        out_hub, in_hub = labels[way_out, 0], labels[way_in, 0]
        through = labels[way_out, 1] + labels[way_in, 1]
        best = min(best, through if out_hub == in_hub else UNREACHED)
        way_out += out_hub <= in_hub
        way_in += in_hub <= out_hub
    return best


@kernel
def _label(up: Graph, down: Graph) -> tuple[Array, Array]:
    """Label nodes from the most important down. A row with the hub UNREACHED ends each label."""
    count = len(up.start) - 1
    start = np.zeros(2 * count + 1, np.int64)
    labels = np.empty((4 * count + 4, 2), np.int32)
    best = np.full(count, UNREACHED, np.int64)
    queue = np.zeros(count + 2, np.int64)
    for label in range(2 * count):
        node, side = label // 2, label % 2
        _inherit_hubs(down if side else up, label, start, labels, best, queue)
        hubs = [pop(queue)[1] for _ in range(queue[0])]
        end = start[label]
        if end + len(hubs) >= len(labels):
            labels = np.concatenate((labels, labels))
        for hub in hubs:
            if hub == node or not _has_shorter_way(labels, start[2 * hub + 1 - side], best, hub):
                labels[end, 0], labels[end, 1] = hub, best[hub]
                end += 1
        labels[end, 0] = labels[end, 1] = UNREACHED
        start[label + 1] = end + 1
        for hub in hubs:
            best[hub] = UNREACHED
    return start, labels[: start[-1]].copy()


@leaf_kernel
def _inherit_hubs(
    graph: Graph, label: int, start: Array, labels: Array, best: Array, queue: Array
) -> None:
    """Queue a node and the hubs of its more important neighbours. Their times go into `best`."""
    node, side = label // 2, label % 2
    best[node] = 0
    push(queue, node, node)
    for arc in range(graph.start[node], graph.start[node + 1]):
        inherited = 2 * graph.head[arc] + side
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
