"""Each label in a record of fixed size, which is enough for nearly every drive.

Labels differ in length, and a loop that cannot foresee its end waits for each read of the table in
turn. Gates are read four at a time, with hardly a branch.
"""

from typing import Any

import numpy as np

from mixnet.jit import inline_kernel, leaf_kernel, uint32
from mixnet.model.arrays import Array, aligned_zeros
from mixnet.routing.graph import UNREACHED

OUT, IN = range(2)

MOST_CORE_NODES = 1 << 14
"""A gate's slot fits 16 bits, and a row of the table fits a thread's stack."""

_MOST_GATES, _AT_ONCE, _HUB_BITS = 16, 4, 64

GATES = np.dtype(
    [
        ("count", np.int32),
        ("radius_ms", np.int32),  # the longest way to a hub, with a round trip from it to the core
        ("hubs", np.int64),  # a bit for each, which it shares with many other nodes
        ("slot", np.uint16, _MOST_GATES),  # filled up with copies of the first
        ("ms", np.int32, _MOST_GATES),
        ("unused", np.int64, 2),  # so that a record fills two lines of the processor's cache
    ],
    align=True,
)


def gates_of(slot: Array, table: Array, start: Array, labels: Array) -> Array:
    """Return the GATES of each node's way OUT, and those of its way IN."""
    gates = aligned_zeros(2 * len(slot), GATES).reshape(2, -1)
    _fill(gates, slot, table, start, labels, np.zeros(len(slot), np.int64))
    return gates


@inline_kernel
def through_gates_ms(table: Array, of_rows: Any, of_columns: Any) -> int:
    """Return the quickest way through the core, between the rows' gates and the columns'."""
    best = UNREACHED
    for first in range(0, of_columns.count, _AT_ONCE):
        for gate in range(uint32(of_rows.count)):
            onward_ms = _through_four_ms(table[of_rows.slot[gate]], of_columns, first)
            best = min(best, of_rows.ms[gate] + onward_ms)
    return best


@inline_kernel
def spread(table: Array, of_rows: Any, row: Array) -> None:
    """Fill in the row that the table would have for a node with these gates."""
    for column in range(len(table)):
        row[column] = UNREACHED
    for gate in range(of_rows.count):
        own, ms = table[of_rows.slot[gate]], of_rows.ms[gate]
        for column in range(len(table)):
            row[column] = min(row[column], np.int32(own[column] + ms))


@inline_kernel
def along_row_ms(row: Array, of_columns: Any) -> int:
    """Return what `through_gates_ms` would, for the node whose row has been spread."""
    best = UNREACHED
    for first in range(0, of_columns.count, _AT_ONCE):
        best = min(best, _through_four_ms(row, of_columns, first))
    return best


@inline_kernel
def may_be_shorter(one: Any, other: Any, through_gates: int) -> bool:
    """Say whether the two labels have to be read in full.

    Were there a hub of both, a trip from it to the core and back would bound the way by gates.
    """
    is_near = through_gates <= one.radius_ms + other.radius_ms
    return bool(is_near & (one.hubs & other.hubs != 0) | (through_gates == UNREACHED))


@inline_kernel
def _through_four_ms(row: Array, of_columns: Any, first: int) -> int:
    best = UNREACHED
    for step in range(_AT_ONCE):
        gate = uint32(first + step)
        best = min(best, row[of_columns.slot[gate]] + of_columns.ms[gate])
    return best


@leaf_kernel
def _fill(
    gates: Array, slot: Array, table: Array, start: Array, labels: Array, round_trip_ms: Array
) -> None:
    """A label without a gate, or with too many, gets none, and so is always read in full."""
    for side in range(2):
        for node, own in enumerate(gates[side]):
            row = start[2 * slot[node] + side]
            while labels[row + own.count, 0] < len(table):
                own.count += 1
            if not 0 < own.count <= _MOST_GATES:
                own.count = 0
            for place in range(_MOST_GATES if own.count else 0):
                gate = row + (place if place < own.count else 0)
                own.slot[place], own.ms[place] = labels[gate, 0], labels[gate, 1]
    for node in range(len(slot)):
        round_trip_ms[slot[node]] = through_gates_ms(table, gates[IN, node], gates[OUT, node])
    for side in range(2):
        for node, own in enumerate(gates[side]):
            for row in range(
                start[2 * slot[node] + side] + own.count, start[2 * slot[node] + side + 1] - 1
            ):
                hub, ms = labels[row, 0], labels[row, 1]
                own.radius_ms = min(max(own.radius_ms, ms + round_trip_ms[hub]), UNREACHED)
                own.hubs |= 1 << hub % _HUB_BITS
