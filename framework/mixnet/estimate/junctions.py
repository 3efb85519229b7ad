"""Where riders can change between the lines of a sketch. A pattern is one direction of a slot."""

from typing import NamedTuple

import numpy as np

from mixnet.estimate.keys import end_of, key_of, lead_of
from mixnet.estimate.slots import FIRST, KEYS_PER_NODE, Slots, row_of, stops_of_direction
from mixnet.jit import inline_kernel, int64, leaf_kernel, uint32
from mixnet.model.arrays import Array
from mixnet.routing.walks import Reach

STRETCHES = 4
"""From one pattern to another, the shortest walk is kept for so many stretches of the first."""

STOP_BITS = 16
"""A junction's key ends with its two stops, in so many bits each."""


class Junctions(NamedTuple):
    """`keys[pattern, onto, stretch]` ends with the two stops, and leads with what the change adds.

    That is the walk, plus riding to the first stop, less riding to the second.

    The rest is about the lines that are in the set. `patterns[demand_node]` holds how many are in
    reach, and then those. `nearest[slot, node, direction]` is a key of the walk there and its stop.
    """

    keys: Array
    patterns: Array
    nearest: Array

    @staticmethod
    def empty(slots: Slots, node_count: int) -> "Junctions":
        """Return the junctions of empty slots."""
        pattern_count, demand_nodes = 2 * len(slots.lines), slots.near.shape[1] // KEYS_PER_NODE
        return Junctions(
            np.zeros((pattern_count, pattern_count, STRETCHES), np.int64),
            np.zeros((demand_nodes, pattern_count + 1), np.uint16),
            np.empty((len(slots.lines), node_count, 2), np.int64),
        )


@leaf_kernel
def find_junctions(junctions: Junctions, slots: Slots, slot: int) -> None:
    """Find the changes to and from the line in a slot, which is not in the set."""
    for other, other_line in enumerate(slots.lines):
        if other_line.is_in:
            for pattern in range(2 * slot, 2 * slot + 2):
                for other_pattern in range(2 * other, 2 * other + 2):
                    _join(junctions, slots, pattern, other_pattern)


@inline_kernel
def _join(junctions: Junctions, slots: Slots, pattern: int, other_pattern: int) -> None:
    onto, back = junctions.keys[pattern, other_pattern], junctions.keys[other_pattern, pattern]
    stops, other_stops = slots.stops[pattern >> 1], slots.stops[other_pattern >> 1]
    nearest = junctions.nearest[other_pattern >> 1]
    first, end = stops_of_direction(slots.lines[pattern >> 1], pattern & 1)
    other_first, other_end = stops_of_direction(slots.lines[other_pattern >> 1], other_pattern & 1)
    for stretch in range(STRETCHES):
        onto[stretch] = back[stretch] = 0
    for stop in range(first, end):
        key = nearest[stops[uint32(stop)].node, other_pattern & 1]
        if key:
            walk, other_stop = key_of(lead_of(key), 0), end_of(key)
            own = _stretch_of(stop, first, end)
            onto[own] = min(onto[own], walk | stop << STOP_BITS | other_stop)
            others = _stretch_of(other_stop, other_first, other_end)
            back[others] = min(back[others], walk | other_stop << STOP_BITS | stop)
    for stretch in range(STRETCHES):
        onto[stretch] = _with_rides(onto[stretch], stops, other_stops)
        back[stretch] = _with_rides(back[stretch], other_stops, stops)


@inline_kernel
def _with_rides(key: int, stops: Array, stops_again: Array) -> int:
    if not key:
        return key
    alight, board = split(end_of(key))
    return key_of(lead_of(key) + stops[alight].ridden - stops_again[board].ridden, end_of(key))


@leaf_kernel
def enter(junctions: Junctions, slots: Slots, walks: Reach, walk_price: float, slot: int) -> None:
    """Let the lines that come later find this one."""
    line, nearest = slots.lines[slot], junctions.nearest[slot]
    for node in range(len(nearest)):
        nearest[node, 0] = nearest[node, 1] = 0
    for stop in range(line.stop_count):
        node, direction = slots.stops[slot, stop].node, int64(stop >= line.stops_out)
        for row in range(walks.start[node], walks.stop[node]):
            key, near = key_of(int64(walk_price * walks.walk_s[row]), stop), uint32(walks.node[row])
            nearest[near, direction] = min(nearest[near, direction], key)
    for demand_node in range(len(junctions.patterns)):
        for direction in range(2):
            if slots.near[slot, row_of(demand_node, direction) + FIRST]:
                junctions.patterns[demand_node, 0] += 1
                junctions.patterns[demand_node, junctions.patterns[demand_node, 0]] = (
                    2 * slot + direction
                )


@leaf_kernel
def leave(junctions: Junctions, slot: int) -> None:
    """Undo `enter`."""
    for patterns in junctions.patterns:
        count = 0
        for pattern in patterns[1 : patterns[0] + 1]:
            if pattern // 2 != slot:
                count += 1
                patterns[count] = pattern
        patterns[0] = count


@inline_kernel
def split(pair: int) -> tuple[int, int]:
    """Return the two numbers of a junction's end."""
    return pair >> STOP_BITS, pair & ((1 << STOP_BITS) - 1)


@inline_kernel
def _stretch_of(stop: int, first: int, end: int) -> int:
    return uint32((stop - first) * STRETCHES) // uint32(end - first)
