"""One rider's cheapest journey over one line: directly, with a transfer, or with a feeder.

A function that is given a `journey` writes there the one that it finds. Costs are in ticks.
"""

from typing import Any

import numpy as np

from mixnet.estimate.junctions import STOP_BITS, STRETCHES, split
from mixnet.estimate.keys import NEVER, end_of, key_of, lead_of
from mixnet.estimate.on_demand import feeder_busy_s
from mixnet.estimate.slots import ALIGHT, BOARD, FIRST, LAST, row_of, stops_of_direction
from mixnet.estimate.tables import SketchTables
from mixnet.jit import inline_kernel, int64, leaf_kernel, uint16, uint32
from mixnet.model.arrays import Array
from mixnet.routing.drive_times import drive_s, prefetch_drive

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
    slots, slot, slot_again = tables.slots, uint16(pattern >> 1), uint16(onto >> 1)
    boarding = slots.near[slot, row_of(trip.origin, pattern) + BOARD]
    alighting = slots.near[slot_again, row_of(trip.destination, onto) + ALIGHT]
    board, alight_again = end_of(boarding), end_of(alighting)
    waits = slots.surcharge[slot, trip.period] + slots.surcharge[slot_again, trip.period]
    at_ends = lead_of(boarding) + lead_of(alighting) + tables.prices.transfer
    for stretch in range(STRETCHES):
        key = tables.junctions.keys[uint32(pattern), uint32(onto), stretch]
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
def best_feeder(
    tables: SketchTables, pattern: int, is_fed_after: bool, trip: Any, next_trip: Any, limit: int
) -> int:
    """Return the key of the cheapest journey that is fed at one end, for `write_feeder`.

    The pattern is within a walk of the other end. The key leads with the cost, and ends with the
    pattern's rank and the stop of the change. It stands for no journey unless that cost is below
    `limit`. `next_trip` is the one that will be asked next, most often about the same stops.
    """
    slot, per_busy_s = uint16(pattern >> 1), tables.margins[0].per_busy_s
    stops = tables.slots.stops[slot]
    walked, walked_to = _walk(tables, pattern, is_fed_after, trip)
    first, end = stops_of_direction(tables.slots.lines[slot], pattern & 1)
    first, end = (walked_to + 1, end) if is_fed_after else (first, walked_to)
    fixed = walked + tables.prices.transfer + tables.slots.wait[slot, trip.period]
    fixed += int64(tables.margins[0].per_feeder_leg)
    if fixed + per_busy_s * feeder_busy_s(0.0) >= limit:
        return 0
    best, longest_s = limit << STOP_BITS, np.inf if tables.twin.feeds_all else trip.direct_s
    next_goal = tables.riders.road_node[next_trip.destination]
    onwards = 1 if is_fed_after else -1
    fixed -= onwards * stops[uint32(walked_to)].ridden
    for number in range(first, end, max((end - first) // _FEEDER_STOPS, 1)):
        stop = stops[uint32(number)]
        leg_s = _leg_s(tables, stop, is_fed_after, trip)
        if is_fed_after:
            prefetch_drive(tables.streets.times, int64(stop.node), next_goal)
        cost = fixed + onwards * stop.ridden + int64(per_busy_s * feeder_busy_s(leg_s))
        best = min(best, cost << STOP_BITS | number) if leg_s <= longest_s else best
    cost, change = split(best)
    return key_of(cost, rank_of(pattern, is_fed_after) << STOP_BITS | change)


@inline_kernel
def write_feeder(tables: SketchTables, key: int, trip: Any, journey: Any) -> None:
    """Write the journey that a key of `best_feeder` stands for."""
    rank, change = split(end_of(key))
    slot, is_fed_after = uint16(rank >> 2), not rank & 2
    stops = tables.slots.stops[slot]
    walked, walked_to = _walk(tables, 2 * slot + (rank & 1), is_fed_after, trip)
    journey.slot, journey.slot_again = slot, -1
    journey.board, journey.alight = min(change, walked_to), max(change, walked_to)
    journey.on_foot = walked + tables.prices.transfer
    journey.vehicle_busy_s = feeder_busy_s(_leg_s(tables, stops[change], is_fed_after, trip))
    on_bus_s = stops[change].offset_s - stops[walked_to].offset_s if is_fed_after else 0
    journey.vehicle_start_s = trip.time_s + on_bus_s


@inline_kernel
def rank_of(pattern: int, at_origin: bool) -> int:
    """Of two journeys that cost the same, the lower rank wins: by slot, end and direction."""
    return int64(4 * (pattern >> 1) + 2 * (not at_origin) + (pattern & 1))


@inline_kernel
def _walk(tables: SketchTables, pattern: int, at_origin: bool, trip: Any) -> tuple[int, int]:
    """Return the cost of the walk between one end of a trip and a pattern, and its stop."""
    near, stops = tables.slots.near[uint16(pattern >> 1)], tables.slots.stops[uint16(pattern >> 1)]
    if at_origin:
        key = near[row_of(trip.origin, pattern) + BOARD]
        return lead_of(key) + stops[end_of(key)].ridden, end_of(key)
    key = near[row_of(trip.destination, pattern) + ALIGHT]
    return lead_of(key) - stops[end_of(key)].ridden, end_of(key)


@inline_kernel
def _leg_s(tables: SketchTables, stop: Any, is_fed_after: bool, trip: Any) -> float:
    times, road_node = tables.streets.times, tables.riders.road_node
    if is_fed_after:
        return drive_s(times, int64(stop.node), road_node[trip.destination])
    return drive_s(times, road_node[trip.origin], int64(stop.node))
