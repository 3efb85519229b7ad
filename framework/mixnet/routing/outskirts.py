"""Driving times on a graph that is too large for a table of all pairs.

The nodes outside the core reach it by their labels: see `labels.py` and `gates.py`.
"""

from typing import NamedTuple

from mixnet.jit import inline_kernel, leaf_kernel, uint32
from mixnet.jit.intrinsics import prefetch, stack_array
from mixnet.model.arrays import Array
from mixnet.routing.gates import (
    IN,
    MOST_CORE_NODES,
    OUT,
    along_row_ms,
    may_be_shorter,
    spread,
    through_gates_ms,
)
from mixnet.routing.graph import UNREACHED
from mixnet.routing.labels import by_labels_ms, through_hubs_ms

_ENTRIES_PER_DRIVE = 20
"""Spreading so many entries of a row takes about as long as it then saves on one drive."""

_DRIVES_AHEAD = 16
"""A node's gates are sent for so many drives before they are read."""


class Outskirts(NamedTuple):
    """The labels, and what makes them quick to read."""

    slot: Array  # these two are those of the `DriveTimes`
    table: Array
    label_start: Array  # where each label starts in `labels`
    labels: Array
    turned: Array  # the table by [source's slot, target's slot]
    gates: Array  # [OUT or IN, node]


@leaf_kernel
def far_drive_ms(outskirts: Outskirts, source: int, target: int) -> int:
    """Return the milliseconds from one node to another."""
    way_out, way_in = outskirts.gates[OUT, source], outskirts.gates[IN, target]
    ms = through_gates_ms(outskirts.table, way_in, way_out)
    if may_be_shorter(way_out, way_in, ms):
        return _exact_ms(outskirts, source, target, ms)
    return ms


@leaf_kernel
def far_drives(
    outskirts: Outskirts,
    one: int,
    others: Array,
    found_s: Array,
    is_source: bool,
) -> None:
    """Write the seconds between one node and many. Its gates are rows, so reads lie together."""
    own = outskirts.gates[OUT if is_source else IN, one]
    theirs = outskirts.gates[IN if is_source else OUT]
    table = outskirts.turned if is_source else outskirts.table
    row, is_spread = stack_array(MOST_CORE_NODES), len(others) * _ENTRIES_PER_DRIVE > len(table)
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
            source, target = one if is_source else other, other if is_source else one
            ms = _exact_ms(outskirts, source, target, ms)
        found_s[place] = ms * 0.001


@inline_kernel
def _exact_ms(outskirts: Outskirts, source: int, target: int, through_gates: int) -> int:
    way_out = outskirts.label_start[2 * outskirts.slot[source] + OUT]
    way_in = outskirts.label_start[2 * outskirts.slot[target] + IN]
    if through_gates == UNREACHED:
        return by_labels_ms(outskirts.table, outskirts.labels, way_out, way_in)
    way_out += outskirts.gates[OUT, source].count
    way_in += outskirts.gates[IN, target].count
    return min(through_gates, through_hubs_ms(outskirts.labels, way_out, way_in))
