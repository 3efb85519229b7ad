"""The driving time between any two nodes, as kernels read it.

A table holds all pairs of the *core*: the most important nodes of the hierarchy, and on a small
graph all of them. The other nodes reach it by their labels: see `labels.py` and `gates.py`.
"""

from typing import NamedTuple

import numpy as np

from mixnet.compiled import inline_kernel, inner_inline_kernel, leaf_kernel, prefetch, uint32
from mixnet.model.arrays import CACHE_LINE_BYTES, Array, ints
from mixnet.routing.gates import (
    GATES,
    IN,
    OUT,
    along_row_ms,
    gates_of,
    may_be_shorter,
    room_for_row,
    spread,
    through_gates_ms,
)
from mixnet.routing.graph import UNREACHED
from mixnet.routing.hierarchy import Hierarchy
from mixnet.routing.labels import by_labels_ms, label_all, through_hubs_ms

_ENTRIES_PER_DRIVE = 20
"""Spreading so many entries of a row takes about as long as it then saves on one drive."""

_DRIVES_AHEAD = 16
"""A node's gates are sent for so many drives before they are read."""


class DriveTimes(NamedTuple):
    """Pass this to `drive_s`. Its fields are not part of the public API."""

    slot: Array  # per node: in the core, its row of the table; otherwise its rank
    table: Array  # [target's slot, source's slot]
    turned: Array  # [source's slot, target's slot]; this and the rest are empty on a small graph
    gates: Array  # [OUT or IN, node]
    label_start: Array
    labels: Array

    @staticmethod
    def of(hierarchy: Hierarchy, core: Array, *, has_others: bool) -> "DriveTimes":
        """Tabulate `core`, whose neighbours become neighbours in memory, and label the others.

        If there are others, the core must be the most important nodes.
        """
        slot = np.array(hierarchy.rank) if has_others else np.zeros_like(hierarchy.rank)
        slot[core] = np.arange(len(core))
        table = hierarchy.core_table_ms(core)
        if not has_others:
            no_rows, no_gates = np.zeros((0, 2), np.int32), np.zeros((2, 0), GATES)
            return DriveTimes(ints(slot), table, no_rows, no_gates, np.zeros(0, np.int64), no_rows)
        by_rank = slot[np.argsort(hierarchy.rank)]
        start, labels = label_all(hierarchy.up, hierarchy.down, by_rank, table)
        turned, gates = (
            hierarchy.reversed().core_table_ms(core),
            gates_of(slot, table, start, labels),
        )
        return DriveTimes(ints(slot), table, turned, gates, start, labels)


@inline_kernel
def drive_s(times: DriveTimes, source: int, target: int) -> float:
    """Return the seconds from one node to another. Both must be on the roads."""
    if len(times.labels):
        return _far_drive_ms(times, source, target) * 0.001
    return times.table[times.slot[target], times.slot[source]] * 0.001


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
        for slot in range(0, len(row), CACHE_LINE_BYTES // row.itemsize):
            prefetch(row, slot)


@leaf_kernel
def _far_drive_ms(times: DriveTimes, source: int, target: int) -> int:
    way_out, way_in = times.gates[OUT, source], times.gates[IN, target]
    ms = through_gates_ms(times.table, way_in, way_out)
    return _exact_ms(times, source, target, ms) if may_be_shorter(way_out, way_in, ms) else ms


@leaf_kernel
def _drives_by_labels(
    times: DriveTimes, one: int, others: Array, found_s: Array, is_source: bool
) -> None:
    """Read the table that has the one node's gates as its rows, so that the reads lie together."""
    own, theirs = times.gates[OUT if is_source else IN, one], times.gates[IN if is_source else OUT]
    table = times.turned if is_source else times.table
    row, is_spread = room_for_row(), len(others) * _ENTRIES_PER_DRIVE > len(table)
    if is_spread:
        spread(table, own, row)
    for other in others[:_DRIVES_AHEAD]:
        prefetch(theirs, other)
    for gate in range(0 if is_spread else own.count):
        of_gate = table[own.slot[gate]]
        for other in others:
            prefetch(of_gate, theirs[uint32(other)].slot[0])
    for place, other in enumerate(others):
        prefetch(theirs, others[min(place + _DRIVES_AHEAD, len(others) - 1)])
        gates = theirs[uint32(other)]
        ms = along_row_ms(row, gates) if is_spread else through_gates_ms(table, own, gates)
        if may_be_shorter(own, gates, ms):
            ms = _exact_ms(times, one if is_source else other, other if is_source else one, ms)
        found_s[place] = ms * 0.001


@inner_inline_kernel
def _exact_ms(times: DriveTimes, source: int, target: int, through_gates: int) -> int:
    way_out = times.label_start[2 * times.slot[source] + OUT]
    way_in = times.label_start[2 * times.slot[target] + IN]
    if through_gates == UNREACHED:
        return by_labels_ms(times.table, times.labels, way_out, way_in)
    way_out += times.gates[OUT, source].count
    way_in += times.gates[IN, target].count
    return min(through_gates, through_hubs_ms(times.labels, way_out, way_in))
