"""Who rides what: riders weigh each line that they are offered against the journey that they have.

A rider takes the direct ride that costs them least in walking, waiting and riding. Failing that,
they change buses once; failing that, they are fed; and failing that, they go on demand. Whoever
would rather walk than make their journey by bus does, by the rule of `journeys/rules.py`.
A rider who has a way outside (see `outside.py`) takes no journey that costs more than is bearable.
"""

from typing import Any

from mixnet.estimate.catchments import BARRED, is_in_reach, least_cost
from mixnet.estimate.journeys import (
    across_start,
    best_feeder,
    direct_ride,
    with_transfer,
    write_feeder,
)
from mixnet.estimate.keys import NEVER, lead_of
from mixnet.estimate.ledger import book
from mixnet.estimate.on_demand import direct_busy_s
from mixnet.estimate.slots import FIRST, row_of
from mixnet.estimate.tables import SketchTables
from mixnet.jit import inline_kernel, int64, leaf_kernel, uint32
from mixnet.model.arrays import Array

CHANGING, FED, ON_DEMAND = 1 << 50, 2 << 50, 3 << 50
"""Added to a rider's cost, so that each kind of journey is taken only for want of a better."""


@leaf_kernel
def find_tempted(tables: SketchTables, slot: int) -> int:
    """List in `found` the riders who might gain by a line, and return how many they are."""
    riders, near = tables.riders, tables.slots.near[slot]
    found, paid = tables.found, tables.own_cost
    surcharge, count = tables.slots.surcharge[slot], uint32(0)
    is_loop = tables.slots.lines[slot].is_loop
    listed_later = CHANGING if tables.twin.has_second_choices else BARRED
    for demand_node in range(len(riders.road_node)):
        if not is_in_reach(near, demand_node):
            continue
        for rider in range(
            uint32(riders.first[demand_node]), uint32(riders.first[demand_node + 1])
        ):
            trip = riders.trips[rider]
            least = least_cost(near, trip, is_loop) + surcharge[trip.period]
            found[count] = rider
            count = uint32(count + ((least <= paid[rider]) & (paid[rider] < listed_later)))
    if listed_later == CHANGING:
        for rider in tables.without_direct[1 : tables.without_direct[0] + 1]:
            found[count], count = rider, uint32(count + 1)
    return int64(count)


@leaf_kernel
def offer(tables: SketchTables, slot: int, riders: Array, keep: bool) -> None:
    """Book the change of each of these riders who would rather take the line in a slot."""
    new, near, stops = tables.journeys[-1], tables.slots.near[slot], tables.slots.stops[slot]
    direct_only = not tables.twin.has_second_choices
    for rider in riders:
        paid = better_journey(tables, slot, near, stops, rider, direct_only, new)
        if paid >= 0:
            period = tables.riders.trips[rider].period
            book(tables.ledger, tables.curve, tables.journeys[rider], period, -1)
            book(tables.ledger, tables.curve, new, period, 1)
            if keep:
                tables.own_cost[rider], tables.journeys[rider] = paid, new


@inline_kernel
def better_journey(
    tables: SketchTables,
    slot: int,
    near: Array,
    stops: Array,
    rider: int,
    direct_only: bool,
    journey: Any,
) -> int:
    """Write a rider's best journey with the line in a slot, which has these keys and stops.

    Return its generalised cost, or -1 if they would rather keep the journey that they have.
    """
    trip, was = tables.riders.trips[rider], tables.own_cost[rider]
    surcharge = tables.slots.surcharge[slot, trip.period]
    if surcharge > was:
        return -1
    ride = direct_ride(near, stops, slot, trip, journey)
    if tables.slots.lines[slot].is_loop:
        ride = across_start(tables, slot, trip, ride, journey)
    paid = ride + surcharge
    if ride == NEVER or paid >= _ceiling(tables, trip, 1):
        if direct_only or was < CHANGING:
            return -1
        paid = _second_choice(tables, slot, trip, was, journey)
    if paid < was or (paid == was < CHANGING and slot < tables.journeys[rider].slot):
        cost = paid % CHANGING if paid >= CHANGING else ride + tables.slots.wait[slot, trip.period]
        return if_taken(tables, trip, paid, cost, journey)
    return -1


@inline_kernel
def if_taken(tables: SketchTables, trip: Any, paid: int, cost: int, journey: Any) -> int:
    """Return `paid`, or -1 if the rider would rather stay outside. Note if they would walk."""
    walked = journey.on_foot - tables.prices.transfer * (paid >= CHANGING)
    is_cheaper = trip.on_foot <= min(cost, tables.prices.longest_walk)
    journey.walks = (is_cheaper and not tables.twin.has_choice) or trip.on_foot <= walked
    if cost >= trip.bearable or (journey.walks and tables.twin.has_choice):
        return -1
    if journey.walks:
        journey.on_foot, journey.vehicle_busy_s = trip.on_foot, 0
    return int64(paid)


@leaf_kernel
def list_without_direct(tables: SketchTables) -> None:
    """Note the riders who would take a second choice, since any new line may give them one."""
    count = 0
    for rider in range(len(tables.own_cost) if tables.twin.has_second_choices else 0):
        tables.without_direct[count + 1] = rider
        count += tables.own_cost[rider] >= CHANGING
    tables.without_direct[0] = count


@inline_kernel
def _ceiling(tables: SketchTables, trip: Any, rides: int) -> int:
    """Return what a journey by bus may cost its rider, before the operator would rather drive."""
    if trip.bearable < NEVER and not tables.twin.takes_first_line:
        return int64(trip.bearable)
    if not tables.twin.weighs_on_demand:
        return CHANGING
    margins = tables.margins[0]
    return int64(margins.per_busy_s * direct_busy_s(trip.direct_s) - rides * margins.per_ride)


@inline_kernel
def _second_choice(tables: SketchTables, slot: int, trip: Any, was: int, journey: Any) -> int:
    """Return what a rider pays for their best journey with a change that uses this line."""
    near, twin, best = tables.slots.near[slot], tables.twin, ON_DEMAND
    if twin.has_transfers:
        least = limit = min(was - CHANGING, transfer_ceiling(tables, trip))
        for end in range(4):
            pattern, starts_here = 2 * slot + (end & 1), end < 2
            if near[row_of(trip.origin if starts_here else trip.destination, end) + FIRST]:
                others = tables.junctions.patterns[trip.destination if starts_here else trip.origin]
                for place in range(1, others[0] + 1):
                    other = int64(others[place])
                    first, second = (pattern, other) if starts_here else (other, pattern)
                    least = with_transfer(tables, first, second, trip, least, journey)
        best = CHANGING + least if least < limit else best
    if twin.has_feeders and min(best, was) >= FED:
        key, limit = 0, min(was - FED, feeder_ceiling(tables, trip))
        for end in range(4):
            if near[row_of(trip.origin if end < 2 else trip.destination, end) + FIRST]:
                pattern = 2 * slot + (end & 1)
                key = min(key, best_feeder(tables, pattern, end < 2, trip, trip, limit))
        if lead_of(key) < limit:
            write_feeder(tables, key, trip, journey)
            best = FED + lead_of(key)
    return best


@inline_kernel
def transfer_ceiling(tables: SketchTables, trip: Any) -> int:
    """Return what a journey on two buses must cost less than."""
    return min(_ceiling(tables, trip, 2), NEVER)


@inline_kernel
def feeder_ceiling(tables: SketchTables, trip: Any) -> int:
    """Return what a journey with a feeder must cost less than."""
    if tables.twin.feeds_all:
        return NEVER
    margins = tables.margins[0]
    return min(int64(margins.per_busy_s * direct_busy_s(trip.direct_s) - margins.per_ride), NEVER)
