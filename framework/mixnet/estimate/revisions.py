"""Who chooses again when the draft is revised: those for whom the change could matter most.

They are the riders whose best stops have changed, whose ride has become too long, or who could
use a new junction. The others keep their stops, and their ride takes as long as it now does. A few
of them would rather change lines for that, and so a revision's price is not quite exact.
"""

from typing import Any

from mixnet.estimate.catchments import least_cost
from mixnet.estimate.choices import CHANGING, FED, better_journey
from mixnet.estimate.drafts import NO_SLOT, Draft, is_direct, renumber
from mixnet.estimate.junctions import STRETCHES, split
from mixnet.estimate.keys import end_of, lead_of
from mixnet.estimate.ledger import book
from mixnet.estimate.slots import ALIGHT, BOARD, FIRST, LAST, row_of
from mixnet.estimate.tables import SketchTables
from mixnet.jit import inline_kernel, int64, leaf_kernel, uint32
from mixnet.model.arrays import Array

_IN_REACH, _NEW_BOARDING, _NEW_ALIGHTING = 0, 2, 4
"""Where a demand node's marks lie. Each has two bits, one for each direction of the line."""

_BOTH_WAYS = 0b11


@leaf_kernel
def find_concerned(tables: SketchTables, slot: int, adds_stops: bool) -> int:
    """List in `found` the riders who choose again, each once, and return how many they are."""
    draft, found = tables.draft, tables.found
    _mark_nodes(draft, tables.slots.near[slot])
    count = _list_by_nodes(tables, slot)
    if tables.twin.has_second_choices:
        count = _list_without_direct(tables, slot, adds_stops, count)
    for rider in found[:count]:
        draft.is_listed[rider] = True
    for ride in draft.rides[: draft.line[0].rider_count]:
        # A stop that is gone has no time, and then the ride is not short enough either.
        fits = draft.offset_s[ride.alight] - draft.offset_s[ride.board] <= ride.longest_s
        if not fits and not draft.is_listed[ride.rider]:
            draft.is_listed[ride.rider], found[count] = True, ride.rider
            count += 1
    for rider in found[:count]:
        draft.is_listed[rider] = False
    return count


@leaf_kernel
def choose_again(tables: SketchTables, slot: int, riders: Array) -> None:
    """Book the change of these riders, from the draft or from their journey without the line."""
    draft, ledger, curve = tables.draft, tables.ledger, tables.curve
    near, stops = tables.slots.near[slot], tables.slots.stops[slot]
    direct_only = not tables.twin.has_second_choices
    for place, rider in enumerate(riders):
        period, without = tables.riders.trips[rider].period, tables.journeys[rider]
        new, old = draft.chosen[place], without
        rides = better_journey(tables, slot, near, stops, rider, direct_only, new) >= 0
        if not rides:
            new.slot, new = NO_SLOT, without
        if draft.is_aboard[rider]:
            draft.journeys[-1] = draft.journeys[rider]
            old = draft.journeys[-1]
            renumber(draft, old, slot)
        elif not rides:
            continue
        book(ledger, curve, old, period, -1)
        book(ledger, curve, new, period, 1)


@leaf_kernel
def _mark_nodes(draft: Draft, near: Array) -> None:
    """Compare each demand node's best stops on the draft with those on the revision."""
    old, same = draft.near, draft.renumbered
    for demand_node in range(len(draft.node_marks)):
        marks = 0
        for direction in range(2):
            row = row_of(demand_node, direction)
            if not old[row + FIRST] | near[row + FIRST]:
                continue
            boarding = alighting = True
            if old[row + FIRST] and near[row + FIRST]:
                boarding = same[uint32(end_of(old[row + BOARD]))] != end_of(near[row + BOARD])
                boarding |= same[uint32(lead_of(old[row + FIRST]))] != lead_of(near[row + FIRST])
                alighting = same[uint32(end_of(old[row + ALIGHT]))] != end_of(near[row + ALIGHT])
                alighting |= same[uint32(-lead_of(old[row + LAST]))] != -lead_of(near[row + LAST])
            own = 1 << _IN_REACH | boarding << _NEW_BOARDING | alighting << _NEW_ALIGHTING
            marks |= own << direction
        draft.node_marks[demand_node] = marks


@leaf_kernel
def _list_by_nodes(tables: SketchTables, slot: int) -> int:
    """List those with both ends in reach and new stops at one, if they ride or might."""
    riders, draft, found, paid = tables.riders, tables.draft, tables.found, tables.own_cost
    near, surcharge = tables.slots.near[slot], tables.slots.surcharge[slot]
    count, least_surcharge = uint32(0), surcharge[0]
    for of_period in surcharge:
        least_surcharge = min(least_surcharge, of_period)
    for demand_node, marks in enumerate(draft.node_marks):
        if not marks:
            continue
        wanted = (marks >> _NEW_BOARDING & _BOTH_WAYS) << _IN_REACH
        wanted |= (marks >> _IN_REACH & _BOTH_WAYS) << _NEW_ALIGHTING
        for rider in range(
            uint32(riders.first[demand_node]), uint32(riders.first[demand_node + 1])
        ):
            has_new_stops = draft.node_marks[riders.destination[rider]] & wanted != 0
            found[count] = rider
            count = uint32(count + (has_new_stops & (least_surcharge <= paid[rider])))
    kept = uint32(0)
    for rider in found[:count]:
        trip = riders.trips[rider]
        is_tempted = (
            least_cost(near, trip, tables.slots.lines[slot].is_loop) + surcharge[trip.period]
            <= paid[rider]
        )
        is_listed_later = tables.twin.has_second_choices & (paid[rider] >= CHANGING)
        found[kept] = rider
        kept = uint32(kept + ((is_tempted | draft.is_aboard[rider]) & ~is_listed_later))
    return int64(kept)


@leaf_kernel
def _list_without_direct(tables: SketchTables, slot: int, adds_stops: bool, count: int) -> int:
    """Add those who have no direct ride on other lines, and so may use this one at one end."""
    draft, patterns = tables.draft, tables.junctions.patterns
    any_junction = adds_stops and tables.twin.has_transfers and _mark_junctions(tables, slot)
    may_feed = adds_stops and tables.twin.has_feeders
    for rider in tables.without_direct[1 : tables.without_direct[0] + 1]:
        trip = tables.riders.trips[rider]
        here, there = draft.node_marks[trip.origin], draft.node_marks[trip.destination]
        is_concerned = (here >> _NEW_BOARDING | there >> _NEW_ALIGHTING) & _BOTH_WAYS != 0
        if not is_concerned and here | there:
            is_concerned = may_feed and _is_left_to_feed(tables, rider)
            if any_junction and not is_concerned and not _rides_direct(draft, rider):
                is_concerned = here != 0 and _any_marked(draft, patterns[trip.destination])
                is_concerned |= there != 0 and _any_marked(draft, patterns[trip.origin])
        tables.found[count] = rider
        count += is_concerned
    return count


@inline_kernel
def _is_left_to_feed(tables: SketchTables, rider: int) -> bool:
    draft = tables.draft
    if tables.own_cost[rider] < FED:
        return False
    return bool(not draft.is_aboard[rider] or draft.journeys[rider].vehicle_busy_s > 0)


@inline_kernel
def _rides_direct(draft: Draft, rider: int) -> bool:
    return bool(draft.is_aboard[rider] and is_direct(draft.journeys[rider]))


@inline_kernel
def _any_marked(draft: Draft, patterns: Any) -> bool:
    is_marked = False
    for place in range(1, patterns[0] + 1):
        is_marked |= draft.has_new_junction[patterns[place]]
    return is_marked


@leaf_kernel
def _mark_junctions(tables: SketchTables, slot: int) -> bool:
    """Mark the other patterns that meet the revision at an added stop. Say if any does."""
    draft, keys, is_any = tables.draft, tables.junctions.keys, False
    for other in range(len(keys)):
        if not tables.slots.lines[other >> 1].is_in:
            continue
        is_new = False
        for pattern in range(2 * slot, 2 * slot + 2):
            for stretch in range(STRETCHES):
                onto, back = keys[pattern, other, stretch], keys[other, pattern, stretch]
                is_new |= onto != 0 and draft.is_added[split(end_of(onto))[0]]
                is_new |= back != 0 and draft.is_added[split(end_of(back))[1]]
        draft.has_new_junction[other] = is_new
        is_any |= is_new
    return is_any
