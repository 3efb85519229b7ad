"""The driving time between any two nodes, as kernels read it.

A table holds all pairs of the *core*: the most important nodes of the hierarchy, and on a small
graph all of them. Every other node has two labels, one for the way out and one for the way in.
A label lists the node's *gates*, where its shortest paths meet the core, and the *hubs* outside
the core that they pass. A shortest path runs from gate to gate, or through a hub of both labels.
"""

from typing import Any, NamedTuple

import numpy as np

from mixnet.compiled import inline_kernel, kernel, leaf_kernel, prefetch
from mixnet.model.arrays import Array, ints
from mixnet.routing.graph import UNREACHED, Graph, pop, push
from mixnet.routing.hierarchy import Hierarchy

_CACHE_LINE = 16  # entries of the table


class DriveTimes(NamedTuple):
    """Pass this to `drive_s`. Its fields are not part of the public API."""

    slot: Array  # per node: in the core, its row of the table; otherwise its rank
    table: Array  # [target's slot, source's slot]
    label_start: Array  # the way out of slot s is label 2s, the way in is label 2s + 1
    labels: Array  # rows of slot and milliseconds: gates, then hubs by slot, then UNREACHED

    @staticmethod
    def of(hierarchy: Hierarchy, core: Array, *, has_others: bool) -> "DriveTimes":
        """Tabulate `core`, whose neighbours become neighbours in memory, and label the others.

        If there are others, the core must be the most important nodes.
        """
        slot = np.array(hierarchy.rank) if has_others else np.zeros_like(hierarchy.rank)
        slot[core] = np.arange(len(core))
        table = hierarchy.core_table_ms(core)
        if not has_others:
            return DriveTimes(ints(slot), table, np.zeros(0, np.int64), np.zeros((0, 2), np.int32))
        by_rank = slot[np.argsort(hierarchy.rank)]
        return DriveTimes(ints(slot), table, *_label(hierarchy.up, hierarchy.down, by_rank, table))


@inline_kernel
def drive_s(times: DriveTimes, source: int, target: int) -> float:
    """Return the seconds from one node to another. Both must be on the roads."""
    out, into = times.slot[source], times.slot[target]
    if max(out, into) < len(times.table):
        return times.table[into, out] * 0.001
    way_out, way_in = times.label_start[2 * out], times.label_start[2 * into + 1]
    return _by_labels_ms(times.table, times.labels, way_out, way_in) * 0.001


@inline_kernel
def drives_from(times: DriveTimes, source: int, targets: Array, found_s: Array) -> None:
    """Write the seconds from one node to each of `targets` into `found_s`."""
    if len(times.labels):
        _drives_by_labels(times, source, targets, found_s, True)
        return
    column = np.uint64(times.slot[source])
    for place in range(len(targets)):
        row = np.uint64(times.slot[np.uint64(targets[place])])
        found_s[place] = times.table[row, column] * 0.001


@inline_kernel
def drives_to(times: DriveTimes, sources: Array, target: int, found_s: Array) -> None:
    """Write the seconds from each of `sources` to one node into `found_s`."""
    if len(times.labels):
        _drives_by_labels(times, target, sources, found_s, False)
        return
    row = times.table[times.slot[target]]
    for place in range(len(sources)):
        found_s[place] = row[np.uint64(times.slot[np.uint64(sources[place])])] * 0.001


@inline_kernel
def expect_drives_to(times: DriveTimes, target: int, count: int) -> None:
    """Say that about `count` drives to one node are about to be read. This changes no result.

    Memory yields a whole row of the table sooner than a fortieth of it at random.
    """
    if times.slot[target] < len(times.table) < 40 * count:
        row = times.table[times.slot[target]]
        for slot in range(0, len(row), _CACHE_LINE):
            prefetch(row, slot)


@leaf_kernel
def _drives_by_labels(
    times: DriveTimes, one: int, others: Array, found_s: Array, is_source: bool
) -> None:
    for place, other in enumerate(others):
        found_s[place] = drive_s(times, one if is_source else other, other if is_source else one)


@leaf_kernel
def _by_labels_ms(table: Array, labels: Array, way_out: int, way_in: int) -> int:
    best, first_gate = UNREACHED, way_out
    while labels[way_out, 0] < len(table):
        way_out += 1
    while labels[way_in, 0] < len(table):
        for gate in range(first_gate, way_out):
            between = table[labels[way_in, 0], labels[gate, 0]]
            best = min(best, labels[gate, 1] + between + labels[way_in, 1])
        way_in += 1
    while max(labels[way_out, 0], labels[way_in, 0]) != UNREACHED:
        out_hub, in_hub = labels[way_out, 0], labels[way_in, 0]
        through = labels[way_out, 1] + labels[way_in, 1]
        best = min(best, through if out_hub == in_hub else UNREACHED)
        way_out += out_hub <= in_hub
        way_in += in_hub <= out_hub
    return best


@kernel
def _label(up: Graph, down: Graph, slot: Array, table: Array) -> tuple[Array, Array]:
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
