"""The sums over all riders' journeys. A change is booked apart, so that it can be dropped again."""

from typing import Any, NamedTuple

import numpy as np

from mixnet.compiled import inline_kernel, leaf_kernel, uint16
from mixnet.evaluation.estimate.on_demand import RIDERS_OWN_S, Curve, cost_on_curve, span_of
from mixnet.evaluation.estimate.slots import Slots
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
        ("vehicle_start_s", np.float32),
        ("vehicle_busy_s", np.float32),  # 0 without an on-demand vehicle
    ],
    align=True,
)

KEPT, CHANGE = range(2)
ON, OFF = range(2)


class Ledger(NamedTuple):
    """The first four have a row for what is KEPT, and one for the CHANGE that is being priced.

    `moves` goes on by slot, period, and twice the stop plus ON or OFF. `starts` counts the
    on-demand trips that start in each bin, less those that end. `is_touched` marks the slots that
    the change concerns.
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
            np.zeros((2, count, slots.surcharge.shape[1], 2 * most_stops), np.int32),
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
def close_books(ledger: Ledger, curve: Curve, tick: float, keep: bool) -> float:
    """Return what walks, transfers and on-demand trips cost. Then keep the change, or drop it."""
    starts, on_foot, priced_s = ledger.starts, ledger.on_foot, ledger.priced_s
    for column in range(starts.shape[1]):
        starts[CHANGE, column] += starts[KEPT, column]
    on_foot[CHANGE] += on_foot[KEPT]
    priced_s[CHANGE] += priced_s[KEPT]
    cost = tick * on_foot[CHANGE] + cost_on_curve(curve, starts[CHANGE], priced_s[CHANGE])
    if keep:
        on_foot[KEPT], priced_s[KEPT] = on_foot[CHANGE], priced_s[CHANGE]
    for column in range(starts.shape[1]):
        starts[KEPT, column] = starts[CHANGE if keep else KEPT, column]
        starts[CHANGE, column] = 0
    on_foot[CHANGE] = priced_s[CHANGE] = 0
    return float(cost)
