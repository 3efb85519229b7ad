"""The draft: a line that is not in the set, with the riders whom it has won.

A revision of the draft is laid in the same slot. The draft keeps its own stops and keys, so that
the two can be compared. `revisions.py` does that.
"""

from typing import Any, NamedTuple

import numpy as np

from mixnet.estimate.ledger import CHANGE, JOURNEY, KEPT, Ledger, book
from mixnet.estimate.on_demand import Curve
from mixnet.estimate.slots import Slots, empty_keys, stops_of_direction
from mixnet.jit import inline_kernel, leaf_kernel, uint32
from mixnet.model.arrays import Array

NO_SLOT = -1

_LINE = np.dtype(
    [(name, np.int64) for name in ("slot", "stop_count", "stops_out", "rider_count")], align=True
)

_RIDE = np.dtype(
    [
        ("rider", np.uint32),
        ("board", np.uint16),
        ("alight", np.uint16),
        ("longest_s", np.float32),  # infinite for a journey with a change, which is not watched
    ],
    align=True,
)


class Draft(NamedTuple):
    """`line` is one record. `nodes`, `near` and `moves` are as the draft's slot would have them.

    Whoever `is_aboard` has one of the draft's `journeys`, and one of its `rides`. The sketch's own
    journeys stay those that riders would make without the line.

    The rest is about the revision. By stop of the draft, `renumbered` is that stop's number in the
    revision, and `offset_s` its time there. A stop that is gone gets a number that no line has.
    `is_added` goes by stop of the revision, `node_marks` by demand node, `has_new_junction` by
    pattern, and `is_listed` by rider. `chosen` has the journey of each rider who chooses again, in
    their order, with `NO_SLOT` for one who leaves the line.
    """

    line: Array
    nodes: Array
    near: Array
    moves: Array
    is_aboard: Array
    journeys: Array
    rides: Array
    renumbered: Array
    offset_s: Array
    is_added: Array
    node_marks: Array
    has_new_junction: Array
    is_listed: Array
    chosen: Array

    @staticmethod
    def empty(slots: Slots, ledger: Ledger, node_count: int, rider_count: int) -> "Draft":
        """Return no draft. The last of its journeys is room for a copy."""
        line, (slot_count, most_stops) = np.zeros(1, _LINE), slots.stops.shape
        line["slot"] = NO_SLOT
        return Draft(
            line,
            nodes=np.zeros(most_stops, np.uint32),
            near=empty_keys(node_count),
            moves=np.zeros(ledger.moves.shape[2:], np.int32),
            is_aboard=np.zeros(rider_count, bool),
            journeys=np.empty(rider_count + 1, JOURNEY),
            rides=np.empty(rider_count, _RIDE),
            renumbered=np.zeros(most_stops, np.uint16),
            offset_s=np.zeros(most_stops, np.float32),
            is_added=np.zeros(most_stops, bool),
            node_marks=np.zeros(node_count, np.uint8),
            has_new_junction=np.zeros(2 * slot_count, bool),
            is_listed=np.zeros(rider_count, bool),
            chosen=np.empty(rider_count, JOURNEY),
        )


@inline_kernel
def gone(draft: Draft) -> int:
    """Return the number of a stop that the revision lacks. The ledger has a spare place for it."""
    return len(draft.renumbered)


@leaf_kernel
def match_stops(draft: Draft, slots: Slots, slot: int) -> bool:
    """Find the draft's stops in the revision, in their order. Say whether that has others too."""
    line, stops, matched = slots.lines[slot], slots.stops[slot], 0
    for new in range(line.stop_count):
        draft.is_added[new] = True
    for direction in range(2):
        first, end = stops_of_direction(line, direction)
        first_old, end_old = stops_of_direction(draft.line[0], direction)
        for old in range(first_old, end_old):
            new = first
            while new < end and stops[new].node != draft.nodes[old]:
                new += 1
            if new == end:
                draft.renumbered[old], draft.offset_s[old] = gone(draft), np.nan
                continue
            draft.renumbered[old], draft.offset_s[old] = new, stops[new].offset_s
            draft.is_added[new], first, matched = False, new + 1, matched + 1
    return bool(matched < line.stop_count)


@inline_kernel
def renumber(draft: Draft, journey: Any, slot: int) -> None:
    """Give a journey of the draft the revision's numbers for its stops."""
    if journey.slot == slot:
        journey.board = draft.renumbered[journey.board]
        journey.alight = draft.renumbered[journey.alight]
    if journey.slot_again == slot:
        journey.board_again = draft.renumbered[journey.board_again]
        journey.alight_again = draft.renumbered[journey.alight_again]


@leaf_kernel
def carry_over(draft: Draft, ledger: Ledger, slot: int) -> None:
    """Book all the draft's riders on the revision, at the stops that they had."""
    for period, moves in enumerate(draft.moves):
        change = ledger.moves[CHANGE, slot, period]
        for old in range(draft.line[0].stop_count):
            for on_or_off in range(2):
                change[2 * draft.renumbered[old] + on_or_off] += moves[2 * old + on_or_off]
    ledger.is_touched[slot] = True


@leaf_kernel
def adopt_journeys(draft: Draft, concerned: Array, trips: Array, slot: int) -> None:
    """Give the draft's riders their journeys on the revision: `chosen` anew, or as before."""
    for ride in draft.rides[: draft.line[0].rider_count]:
        renumber(draft, draft.journeys[ride.rider], slot)
    for place, rider in enumerate(concerned):
        draft.journeys[rider] = draft.chosen[place]
        draft.is_aboard[rider] = draft.chosen[place].slot != NO_SLOT
    count = uint32(0)
    for rider, is_aboard in enumerate(draft.is_aboard):
        draft.rides[count].rider = rider
        count = uint32(count + is_aboard)
    for ride in draft.rides[:count]:
        journey = draft.journeys[ride.rider]
        ride.board, ride.alight = journey.board, journey.alight
        if journey.slot != slot:
            ride.board, ride.alight = journey.board_again, journey.alight_again
        ride.longest_s = trips[ride.rider].longest_s if is_direct(journey) else np.inf
    draft.line[0].rider_count = count


@leaf_kernel
def adopt_stops(draft: Draft, slots: Slots, ledger: Ledger, slot: int) -> None:
    """Give the draft the revision's stops and keys, and move its riders' sums out of the ledger."""
    line, near = slots.lines[slot], slots.near[slot]
    draft.line[0].stop_count, draft.line[0].stops_out = line.stop_count, line.stops_out
    for stop in range(line.stop_count):
        draft.nodes[stop] = slots.stops[slot, stop].node
    for place in range(len(near)):
        draft.near[place] = near[place]
    for period, kept in enumerate(ledger.moves[KEPT, slot]):
        for place in range(2 * line.stop_count):
            draft.moves[period, place], kept[place] = kept[place], 0


@inline_kernel
def is_direct(journey: Any) -> bool:
    """Say whether a journey by bus takes no other vehicle."""
    return bool(journey.slot_again < 0 and not journey.vehicle_busy_s)


@leaf_kernel
def give_up(draft: Draft, ledger: Ledger, curve: Curve, trips: Array, journeys: Array) -> None:
    """Book the draft's riders back on the `journeys` that they have without it, and forget it."""
    line = draft.line[0]
    for ride in draft.rides[: line.rider_count]:
        book(ledger, curve, draft.journeys[ride.rider], trips[ride.rider].period, -1)
        book(ledger, curve, journeys[ride.rider], trips[ride.rider].period, 1)
        draft.is_aboard[ride.rider] = False
    for change in ledger.moves[CHANGE, line.slot]:  # its own sums were never in the ledger
        for place in range(2 * line.stop_count):
            change[place] = 0
    for place in range(len(draft.near)):
        draft.near[place] = 0
    ledger.is_touched[line.slot] = True
    line.slot, line.stop_count, line.stops_out, line.rider_count = NO_SLOT, 0, 0, 0
