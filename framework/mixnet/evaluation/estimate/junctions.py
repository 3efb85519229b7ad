"""Where riders can change between the lines of a sketch. A way is one direction of a slot."""

from typing import NamedTuple

import numpy as np

from mixnet.compiled import inline_kernel, int64, leaf_kernel, uint32
from mixnet.evaluation.estimate.keys import key_of
from mixnet.evaluation.estimate.riders import Prices, Streets
from mixnet.evaluation.estimate.slots import FIRST, KEYS_PER_DOOR, Slots, row_of, stops_of_way
from mixnet.model.arrays import Array

STRETCHES = 4
"""From one way to another, the shortest walk is kept for each of so many stretches of the first."""

STOP_BITS = 16
"""A junction's key ends with its two stops, in so many bits each."""


class Junctions(NamedTuple):
    """`keys[way, onto, stretch]` leads with the cost of the walk, and ends with the two stops.

    The rest is about the lines that are in the set. `ways[door]` holds how many ways are in reach,
    and then those. The stops at a node are a chain of cells, `slot << STOP_BITS | stop` plus one:
    it starts at `first_cell[node]`, goes on by `next_cell[slot, stop]`, and ends with 0.
    """

    keys: Array
    ways: Array
    first_cell: Array
    next_cell: Array

    @staticmethod
    def empty(slots: Slots, node_count: int) -> "Junctions":
        """Return the junctions of empty slots."""
        way_count, door_count = 2 * len(slots.lines), slots.near.shape[1] // KEYS_PER_DOOR
        return Junctions(
            np.zeros((way_count, way_count, STRETCHES), np.int64),
            np.zeros((door_count, way_count + 1), np.uint16),
            np.zeros(node_count, np.int64),
            np.zeros(slots.stops.shape, np.int64),
        )


@leaf_kernel
def find_junctions(
    junctions: Junctions, slots: Slots, streets: Streets, prices: Prices, slot: int
) -> None:
    """Find the changes to and from the line in a slot, which is not in the set."""
    keys, walks = junctions.keys, streets.short_walks
    for way in range(2 * slot, 2 * slot + 2):
        for other_way in range(len(keys)):
            for stretch in range(STRETCHES):
                keys[way, other_way, stretch] = keys[other_way, way, stretch] = 0
    for stop in range(slots.lines[slot].stop_count):
        node, (way, stretch) = slots.stops[slot, stop].node, _way_and_stretch(slots, slot, stop)
        for row in range(walks.start[node], walks.stop[node]):
            cell = junctions.first_cell[walks.node[row]]
            while cell:
                other_slot, other_stop = split(cell - 1)
                other_way, other_stretch = _way_and_stretch(slots, other_slot, other_stop)
                walk = key_of(int64(prices.walk * walks.walk_s[row]), 0)
                onto, back = keys[way, other_way], keys[other_way, way]
                onto[stretch] = min(onto[stretch], walk | stop << STOP_BITS | other_stop)
                back[other_stretch] = min(
                    back[other_stretch], walk | other_stop << STOP_BITS | stop
                )
                cell = junctions.next_cell[other_slot, other_stop]


@leaf_kernel
def enter(junctions: Junctions, slots: Slots, slot: int) -> None:
    """Let the lines that come later find this one."""
    for stop in range(slots.lines[slot].stop_count):
        node = slots.stops[slot, stop].node
        junctions.next_cell[slot, stop] = junctions.first_cell[node]
        junctions.first_cell[node] = (slot << STOP_BITS | stop) + 1
    for door, ways in enumerate(junctions.ways):
        for direction in range(2):
            if slots.near[slot, row_of(door, direction) + FIRST]:
                ways[0] += 1
                ways[ways[0]] = 2 * slot + direction


@leaf_kernel
def leave(junctions: Junctions, slots: Slots, slot: int) -> None:
    """Undo `enter`."""
    for stop in range(slots.lines[slot].stop_count):
        node, own = slots.stops[slot, stop].node, (slot << STOP_BITS | stop) + 1
        if junctions.first_cell[node] == own:
            junctions.first_cell[node] = junctions.next_cell[slot, stop]
            continue
        before = split(junctions.first_cell[node] - 1)
        while junctions.next_cell[before] != own:
            before = split(junctions.next_cell[before] - 1)
        junctions.next_cell[before] = junctions.next_cell[slot, stop]
    for ways in junctions.ways:
        count = 0
        for way in ways[1 : ways[0] + 1]:
            if way // 2 != slot:
                count += 1
                ways[count] = way
        ways[0] = count


@inline_kernel
def split(pair: int) -> tuple[int, int]:
    """Return the two numbers of a cell, or of a junction's end."""
    return pair >> STOP_BITS, pair & ((1 << STOP_BITS) - 1)


@inline_kernel
def _way_and_stretch(slots: Slots, slot: int, stop: int) -> tuple[int, int]:
    direction = int64(stop >= slots.lines[slot].stops_out)
    first, end = stops_of_way(slots.lines[slot], direction)
    return 2 * slot + direction, uint32((stop - first) * STRETCHES) // uint32(end - first)
