"""The sums over all riders' journeys. A change is booked apart, so that it can be dropped again."""

from typing import Any, NamedTuple

import numpy as np

from mixnet.estimate.on_demand import RIDERS_OWN_S, Curve, cost_on_curve, span_of
from mixnet.estimate.slots import Slots
from mixnet.jit import inline_kernel, leaf_kernel, uint16
from mixnet.model.arrays import Array

JOURNEY = np.dtype(
    [
        ("slot", np.int16),  # -1 without a bus
        ("board", np.uint16),
        ("alight", np.uint16),
        ("slot_again", np.int16),  # -1 without a second bus
        ("board_again", np.uint16),
        ("alight_again", np.uint16),
        ("on_foot", np.int32),  # the cost of walks and transfers, in ticks
        ("walks", np.bool_),  # the rider has turned this journey down, and walks the whole way
        ("vehicle_start_s", np.float32),
        ("vehicle_busy_s", np.float32),  # 0 without an on-demand vehicle
    ],
    align=True,
)

KEPT, CHANGE = range(2)
ON, OFF = range(2)


class Ledger(NamedTuple):
    """The first five have a row for what is KEPT, and one for the CHANGE that is being priced.

    `moves` goes on by slot, period, and twice the stop plus ON or OFF. It has one stop to spare.
    `starts` counts the on-demand trips that start in each bin, less those that end. `busy_s` is
    the vehicles' work on them all. `is_touched` marks the slots that the change concerns.
    """

    moves: Array
    starts: Array
    on_foot: Array
    busy_s: Array
    feeder_legs: Array
    is_touched: Array

    @staticmethod
    def empty(slots: Slots, curve: Curve) -> "Ledger":
        """Return a ledger without any journey."""
        count, most_stops = slots.stops.shape
        return Ledger(
            np.zeros((2, count, slots.surcharge.shape[1], 2 * (most_stops + 1)), np.int32),
            np.zeros((2, curve.bins + 1), np.int64),
            np.zeros(2, np.int64),
            np.zeros(2),
            np.zeros(2, np.int64),
            np.zeros(count, bool),
        )


@inline_kernel
def book(ledger: Ledger, curve: Curve, journey: Any, period: int, sign: int) -> None:
    """Add a journey to the change (`sign` is 1), or take it away (-1)."""
    moves = ledger.moves[CHANGE]
    ledger.on_foot[CHANGE] += sign * journey.on_foot
    if journey.walks:
        return
    if journey.slot >= 0:
        slot = uint16(journey.slot)
        moves[slot, period, 2 * journey.board + ON] += sign
        moves[slot, period, 2 * journey.alight + OFF] += sign
        ledger.is_touched[slot] = True
    if journey.slot_again >= 0:
        slot = uint16(journey.slot_again)
        moves[slot, period, 2 * journey.board_again + ON] += sign
        moves[slot, period, 2 * journey.alight_again + OFF] += sign
        ledger.is_touched[slot] = True
    if journey.vehicle_busy_s:
        start, end = span_of(curve, journey.vehicle_start_s, journey.vehicle_busy_s)
        ledger.starts[CHANGE, start] += sign
        ledger.starts[CHANGE, end] -= sign
        ledger.busy_s[CHANGE] += sign * journey.vehicle_busy_s
        ledger.feeder_legs[CHANGE] += sign * (journey.slot >= 0)


@leaf_kernel
def unbook_all(ledger: Ledger) -> None:
    """Make it the change that every journey is taken away."""
    for slot, periods in enumerate(ledger.moves[KEPT]):
        ledger.is_touched[slot] = True
        for period, kept in enumerate(periods):
            _negate(kept, ledger.moves[CHANGE, slot, period])
    _negate(ledger.starts[KEPT], ledger.starts[CHANGE])
    ledger.on_foot[CHANGE], ledger.busy_s[CHANGE] = -ledger.on_foot[KEPT], -ledger.busy_s[KEPT]
    ledger.feeder_legs[CHANGE] = -ledger.feeder_legs[KEPT]


@inline_kernel
def _negate(kept: Array, change: Array) -> None:
    for place in range(len(change)):
        change[place] = -kept[place]


@leaf_kernel
def cost_off_buses(ledger: Ledger, curve: Curve, tick: float) -> float:
    """Return what walks, transfers and on-demand trips cost with the change."""
    on_foot = ledger.on_foot[KEPT] + ledger.on_foot[CHANGE]
    feeder_legs = ledger.feeder_legs[KEPT] + ledger.feeder_legs[CHANGE]
    priced_s = ledger.busy_s[KEPT] + ledger.busy_s[CHANGE] + RIDERS_OWN_S * feeder_legs
    return float(tick * on_foot + cost_on_curve(curve, ledger.starts, priced_s))


@leaf_kernel
def close_books(ledger: Ledger, slots: Slots, keep: bool) -> None:
    """Keep the change, or drop it."""
    for slot, line in enumerate(slots.lines):
        if ledger.is_touched[slot]:
            for period, change in enumerate(ledger.moves[CHANGE, slot]):
                _close(ledger.moves[KEPT, slot, period], change[: 2 * line.stop_count], keep)
            ledger.is_touched[slot] = False
    _close(ledger.starts[KEPT], ledger.starts[CHANGE], keep)
    ledger.on_foot[KEPT] += keep * ledger.on_foot[CHANGE]
    ledger.busy_s[KEPT] += keep * ledger.busy_s[CHANGE]
    ledger.feeder_legs[KEPT] += keep * ledger.feeder_legs[CHANGE]
    ledger.on_foot[CHANGE] = ledger.busy_s[CHANGE] = ledger.feeder_legs[CHANGE] = 0


@inline_kernel
def _close(kept: Array, change: Array, keep: bool) -> None:
    for place in range(len(change)):
        kept[place] += keep * change[place]
        change[place] = 0
