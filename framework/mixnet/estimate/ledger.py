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
    """The first four have a row for what is KEPT, and one for the CHANGE that is being priced.

    `moves` goes on by slot, period, and twice the stop plus ON or OFF. It has one stop to spare.
    `starts` counts the on-demand trips that start in each bin, less those that end. `is_touched`
    marks the slots that the change concerns.
    """

    moves: Array
    starts: Array
    on_foot: Array
    priced_s: Array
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
        riders_own_s = RIDERS_OWN_S * (journey.slot >= 0)
        ledger.priced_s[CHANGE] += sign * (journey.vehicle_busy_s + riders_own_s)


@leaf_kernel
def cost_off_buses(ledger: Ledger, curve: Curve, tick: float) -> float:
    """Return what walks, transfers and on-demand trips cost with the change."""
    on_foot = ledger.on_foot[KEPT] + ledger.on_foot[CHANGE]
    priced_s = ledger.priced_s[KEPT] + ledger.priced_s[CHANGE]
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
    ledger.priced_s[KEPT] += keep * ledger.priced_s[CHANGE]
    ledger.on_foot[CHANGE] = ledger.priced_s[CHANGE] = 0


@inline_kernel
def _close(kept: Array, change: Array, keep: bool) -> None:
    for place in range(len(change)):
        kept[place] += keep * change[place]
        change[place] = 0
