"""Riders who give up their journey, and choose among all the lines of the set.

They end with what they would take if they were offered the lines one by one, from the lowest slot
on. But each is booked once, and nobody is priced a feeder who can change buses.
"""

from mixnet.estimate.choices import (
    CHANGING,
    FED,
    ON_DEMAND,
    better_journey,
    feeder_ceiling,
    if_taken,
    transfer_ceiling,
)
from mixnet.estimate.journeys import best_feeder, rank_of, with_transfer, write_feeder
from mixnet.estimate.keys import NEVER, lead_of
from mixnet.estimate.ledger import book, unbook_all
from mixnet.estimate.on_demand import direct_busy_s
from mixnet.estimate.tables import SketchTables
from mixnet.jit import inline_kernel, int64, leaf_kernel, uint32

_NO_RANK = -1


@leaf_kernel
def choose_afresh(tables: SketchTables, slot: int, direct_only: bool) -> None:
    """Let the riders of a line choose again, or everybody for -1, and book their change."""
    _give_up_journeys(tables, slot)
    _choose_direct_rides(tables)
    if tables.twin.has_transfers and not direct_only:
        _choose_transfers(tables)
    if tables.twin.has_feeders and not direct_only:
        _choose_feeders(tables)
    for rider, is_choosing in enumerate(tables.is_choosing):
        if is_choosing:
            _book(tables, rider, 1)


@leaf_kernel
def drive_the_fed(tables: SketchTables) -> None:
    """Put those who are fed on demand all the way, and book their change."""
    for rider, paid in enumerate(tables.own_cost):
        if FED <= paid < ON_DEMAND:
            _book(tables, rider, -1)
            _go_without_lines(tables, rider)
            _book(tables, rider, 1)


@leaf_kernel
def _give_up_journeys(tables: SketchTables, slot: int) -> None:
    """Mark the riders of a line, or everybody, as choosing, and take them off the books."""
    if slot < 0:
        unbook_all(tables.ledger)
    for rider, journey in enumerate(tables.journeys[:-1]):
        is_choosing = (slot < 0) | (journey.slot == slot) | (journey.slot_again == slot)
        tables.is_choosing[rider] = is_choosing
        if is_choosing:
            if slot >= 0:
                _book(tables, rider, -1)
            _go_without_lines(tables, rider)


@leaf_kernel
def _choose_direct_rides(tables: SketchTables) -> None:
    new = tables.journeys[-1]
    for slot, line in enumerate(tables.slots.lines):
        if line.is_in:
            near, stops = tables.slots.near[slot], tables.slots.stops[slot]
            for rider in tables.found[: _find_tempted(tables, slot)]:
                _take(tables, rider, better_journey(tables, slot, near, stops, rider, True, new))


@leaf_kernel
def _choose_transfers(tables: SketchTables) -> None:
    new, patterns = tables.journeys[-1], tables.junctions.patterns
    for rider in tables.found[: _find_left(tables)]:
        trip = tables.riders.trips[rider]
        here, there = patterns[trip.origin], patterns[trip.destination]
        least, best_rank = transfer_ceiling(tables, trip), _NO_RANK
        for pattern in here[1 : here[0] + 1]:
            for onto in there[1 : there[0] + 1]:
                rank = min(rank_of(pattern, True), rank_of(onto, False))
                limit = least + (rank < best_rank)
                cost = with_transfer(tables, pattern, onto, trip, limit, new)
                if cost < limit:
                    least, best_rank = cost, rank
        if best_rank != _NO_RANK:
            _take(tables, rider, if_taken(tables, trip, CHANGING + least, least, new))


@leaf_kernel
def _choose_feeders(tables: SketchTables) -> None:
    new, patterns = tables.journeys[-1], tables.junctions.patterns
    left = tables.found[: _find_left(tables)]
    for place, rider in enumerate(left):
        trip = tables.riders.trips[rider]
        next_trip = tables.riders.trips[left[min(place + 1, len(left) - 1)]]
        here, there = patterns[trip.origin], patterns[trip.destination]
        key, limit = 0, feeder_ceiling(tables, trip)
        for pattern in here[1 : here[0] + 1]:
            key = min(key, best_feeder(tables, pattern, True, trip, next_trip, limit))
        for pattern in there[1 : there[0] + 1]:
            key = min(key, best_feeder(tables, pattern, False, trip, next_trip, limit))
        cost = lead_of(key)
        if cost < limit:
            write_feeder(tables, key, trip, new)
            _take(tables, rider, if_taken(tables, trip, FED + cost, cost, new))


@inline_kernel
def _find_tempted(tables: SketchTables, slot: int) -> int:
    """List in `found` who is choosing and might gain by a direct ride on a line. Count them."""
    surcharge, paid, count = tables.slots.surcharge[slot], tables.own_cost, uint32(0)
    for member in tables.catchments.members[slot, : tables.catchments.sizes[slot]]:
        rider, least = member.rider, member.least_cost + surcharge[member.period]
        tables.found[count] = rider
        count = uint32(count + (tables.is_choosing[rider] & (least <= paid[rider])))
    return int64(count)


@inline_kernel
def _find_left(tables: SketchTables) -> int:
    """List in `found` who is choosing and has no journey by bus yet. Count them."""
    count = uint32(0)
    for rider, is_choosing in enumerate(tables.is_choosing):
        tables.found[count] = rider
        count = uint32(count + (is_choosing & (tables.own_cost[rider] == ON_DEMAND)))
    return int64(count)


@inline_kernel
def _book(tables: SketchTables, rider: int, sign: int) -> None:
    period = tables.riders.trips[rider].period
    book(tables.ledger, tables.curve, tables.journeys[rider], period, sign)


@inline_kernel
def _go_without_lines(tables: SketchTables, rider: int) -> None:
    """Put a rider on demand, or outside."""
    trip, journey = tables.riders.trips[rider], tables.journeys[rider]
    journey.slot = journey.slot_again = -1
    journey.on_foot, journey.walks, journey.vehicle_start_s = 0, False, trip.time_s
    journey.vehicle_busy_s = direct_busy_s(trip.direct_s)
    if trip.bearable < NEVER:
        journey.on_foot, journey.walks, journey.vehicle_busy_s = trip.outside, True, 0
    is_plain = tables.twin.has_choice and not tables.twin.has_second_choices
    tables.own_cost[rider] = trip.bearable if is_plain else ON_DEMAND


@inline_kernel
def _take(tables: SketchTables, rider: int, paid: int) -> None:
    """Give a rider the journey that was just written, unless they have turned it down."""
    if paid >= 0:
        tables.own_cost[rider], tables.journeys[rider] = paid, tables.journeys[-1]
