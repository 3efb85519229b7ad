"""Whom each line of a sketch could carry directly. That holds whatever the frequencies are."""

from typing import Any, NamedTuple

import numpy as np

from mixnet.estimate.keys import NEVER, lead_of
from mixnet.estimate.riders import Riders
from mixnet.estimate.slots import ALIGHT, BOARD, FIRST, LAST, Slots, row_of
from mixnet.jit import inline_kernel, int64, leaf_kernel, uint32
from mixnet.model.arrays import Array

BARRED = 4 << 50
"""Added where a line goes the wrong way. A product is quicker here than a branch."""

_MEMBER = np.dtype([("rider", np.uint32), ("period", np.uint32), ("least_cost", np.int32)])


class Catchments(NamedTuple):
    """By slot, the `members` of a line's catchment, and how many they are."""

    members: Array
    sizes: Array

    @staticmethod
    def empty(slot_count: int, rider_count: int) -> "Catchments":
        """Return catchments without riders. Memory is taken only as they fill."""
        members = np.empty((slot_count, rider_count + 1), _MEMBER)
        return Catchments(members, np.zeros(slot_count, np.int64))


@leaf_kernel
def find_catchment(catchments: Catchments, slots: Slots, riders: Riders, slot: int) -> None:
    """List the riders whom the line in a slot takes from near their origin to near their goal."""
    near, members, count = slots.near[slot], catchments.members[slot], uint32(0)
    is_loop, first = slots.lines[slot].is_loop, riders.first
    for demand_node in range(len(riders.road_node)):
        if is_in_reach(near, demand_node):
            for rider in range(uint32(first[demand_node]), uint32(first[demand_node + 1])):
                trip, member = riders.trips[rider], members[count]
                least = least_cost(near, trip, is_loop)
                member.rider, member.period, member.least_cost = rider, trip.period, least
                count = uint32(count + (least < NEVER))
    catchments.sizes[slot] = count


@inline_kernel
def is_in_reach(near: Array, demand_node: int) -> bool:
    """Say whether the line with these keys stops within a walk of a demand node."""
    return bool(near[row_of(demand_node, 0) + FIRST] | near[row_of(demand_node, 1) + FIRST])


@inline_kernel
def least_cost(near: Array, trip: Any, is_loop: bool) -> int:
    """Return the least that a direct ride could cost on the line with these keys, but its wait."""
    least = 2 * BARRED
    for direction in range(2):
        here, there = row_of(trip.origin, direction), row_of(trip.destination, direction)
        is_barred = lead_of(near[here + FIRST]) + lead_of(near[there + LAST]) >= 0
        cost = lead_of(near[here + BOARD]) + lead_of(near[there + ALIGHT])
        least = min(least, cost + int64(is_barred & ~is_loop) * BARRED)
    return least
