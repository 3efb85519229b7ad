"""One rider's cheapest journey over one line: directly, with a transfer, or with a feeder.

Each function writes the journey that it finds, and returns what that costs the rider, in ticks.
"""

from typing import Any

from mixnet.estimate.junctions import STRETCHES, split
from mixnet.estimate.keys import NEVER, end_of, lead_of
from mixnet.estimate.on_demand import feeder_busy_s
from mixnet.estimate.slots import ALIGHT, BOARD, FIRST, LAST, row_of, stops_of_direction
from mixnet.estimate.tables import SketchTables
from mixnet.jit import inline_kernel, int64, leaf_kernel, uint16
from mixnet.model.arrays import Array
from mixnet.routing.drive_times import drive_s

_FEEDER_STOPS = 12
"""A feeder leg is tried at about so many stops of a pattern, evenly spread."""


@inline_kernel
def direct_ride(near: Array, stops: Array, slot: int, trip: Any, journey: Any) -> int:
    """Return the cheapest ride on a slot's line without its surcharge, or `NEVER`.

    If the cheapest two stops make no ride, the first and the last in reach are tried instead.
    """
    best = NEVER
    for direction in range(2):
        here, there = row_of(trip.origin, direction), row_of(trip.destination, direction)
        first, last = near[here + FIRST], near[there + LAST]
        if lead_of(first) >= -lead_of(last):
            continue
        boarding, alighting = near[here + BOARD], near[there + ALIGHT]
        for pair in range(4):
            board = uint16(lead_of(first) if pair & 2 else end_of(boarding))
            alight = uint16(-lead_of(last) if pair & 1 else end_of(alighting))
            on, off = stops[board], stops[alight]
            if not 0 < off.offset_s - on.offset_s <= trip.longest_s:
                continue
            walked = end_of(first) if pair & 2 else lead_of(boarding) + on.ridden
            walked += end_of(last) if pair & 1 else lead_of(alighting) - off.ridden
            if walked + off.ridden - on.ridden < best:
                best = walked + off.ridden - on.ridden
                journey.slot, journey.board, journey.alight = slot, board, alight
                journey.slot_again, journey.on_foot, journey.vehicle_busy_s = -1, walked, 0
            if pair == 0:
                break
    return best


@leaf_kernel
def across_start(tables: SketchTables, slot: int, trip: Any, limit: int, journey: Any) -> int:
    """Return the lower of `limit` and the cheapest journey across the start of a loop."""
    near, stops = tables.slots.near[slot], tables.slots.stops[slot]
    boarding = near[row_of(trip.origin, 0) + BOARD]
    alighting = near[row_of(trip.destination, 0) + ALIGHT]
    on, off, end = end_of(boarding), end_of(alighting), tables.slots.lines[slot].stop_count - 1
    riding_on = stops[end].ridden + tables.slots.wait[slot, trip.period]
    cost = lead_of(boarding) + riding_on + lead_of(alighting)
    driven_s = stops[end].offset_s - stops[on].offset_s + stops[off].offset_s
    if not (boarding and 0 < off < on < end and cost < limit and driven_s <= trip.longest_s):
        return limit
    journey.slot, journey.board, journey.alight, journey.vehicle_busy_s = slot, on, end, 0
    journey.slot_again, journey.board_again, journey.alight_again = slot, 0, off
    journey.on_foot = lead_of(boarding) + stops[on].ridden + lead_of(alighting) - stops[off].ridden
    return int64(cost)


@inline_kernel
def with_transfer(
    tables: SketchTables, pattern: int, onto: int, trip: Any, limit: int, journey: Any
) -> int:
    """Return the lower of `limit` and the cheapest journey over two patterns within a walk."""
    slots, slot, slot_again = tables.slots, pattern >> 1, onto >> 1
    boarding = slots.near[slot, row_of(trip.origin, pattern) + BOARD]
    alighting = slots.near[slot_again, row_of(trip.destination, onto) + ALIGHT]
    board, alight_again = end_of(boarding), end_of(alighting)
    waits = slots.surcharge[slot, trip.period] + slots.surcharge[slot_again, trip.period]
    at_ends = lead_of(boarding) + lead_of(alighting) + tables.prices.transfer
    for stretch in range(STRETCHES):
        key = tables.junctions.keys[pattern, onto, stretch]
        cost, (alight, board_again) = at_ends + lead_of(key), split(end_of(key))
        if not (cost + waits < limit) & (board < alight) & (board_again < alight_again):
            continue
        on, off = slots.stops[slot, board], slots.stops[slot, alight]
        on_again = slots.stops[slot_again, board_again]
        off_again = slots.stops[slot_again, alight_again]
        if off.offset_s - on.offset_s + off_again.offset_s - on_again.offset_s <= trip.longest_s:
            limit = cost + waits
            journey.slot, journey.board, journey.alight = slot, board, alight
            journey.slot_again, journey.vehicle_busy_s = slot_again, 0
            journey.board_again, journey.alight_again = board_again, alight_again
            journey.on_foot = cost - (off.ridden - on.ridden + off_again.ridden - on_again.ridden)
    return limit


@inline_kernel
def with_feeder(
    tables: SketchTables, pattern: int, is_fed_after: bool, trip: Any, limit: int, journey: Any
) -> int:
    """Return the lower of `limit` and the cheapest journey that is fed at one end.

    The pattern is within a walk of the other end.
    """
    slot, per_busy_s = pattern >> 1, tables.margins[0].per_busy_s
    stops = tables.slots.stops[slot]
    first, end = stops_of_direction(tables.slots.lines[slot], pattern & 1)
    if is_fed_after:
        key = tables.slots.near[slot, row_of(trip.origin, pattern) + BOARD]
        walked, first = lead_of(key) + stops[end_of(key)].ridden, end_of(key) + 1
    else:
        key = tables.slots.near[slot, row_of(trip.destination, pattern) + ALIGHT]
        walked, end = lead_of(key) - stops[end_of(key)].ridden, end_of(key)
    walked_to = stops[end_of(key)]
    demand_node = tables.riders.road_node[trip.destination if is_fed_after else trip.origin]
    fixed = walked + tables.prices.transfer + tables.slots.surcharge[slot, trip.period]
    fixed += int64(tables.margins[0].per_feeder_leg)
    if fixed + per_busy_s * feeder_busy_s(0.0) >= limit:
        return limit
    for number in range(first, end, max((end - first) // _FEEDER_STOPS, 1)):
        stop = stops[number]
        leg = (int64(stop.node), demand_node) if is_fed_after else (demand_node, int64(stop.node))
        leg_s = drive_s(tables.streets.times, leg[0], leg[1])
        busy_s = feeder_busy_s(leg_s)
        cost = fixed + abs(stop.ridden - walked_to.ridden) + int64(per_busy_s * busy_s)
        if cost < limit and (leg_s <= trip.direct_s or tables.twin.feeds_all):
            limit, journey.slot, journey.slot_again = cost, slot, -1
            journey.board, journey.alight = min(number, end_of(key)), max(number, end_of(key))
            journey.on_foot, journey.vehicle_busy_s = walked + tables.prices.transfer, busy_s
            on_bus_s = stop.offset_s - walked_to.offset_s if is_fed_after else 0
            journey.vehicle_start_s = trip.time_s + on_bus_s
    return limit
