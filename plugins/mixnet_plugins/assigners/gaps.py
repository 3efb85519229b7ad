"""What it takes to drop a rider off in one gap of a route, worked out once for all pick-ups.

Each gap has a row of figures per drop-off, so that one vectorised pass bounds the cost of them all.
"""

from typing import NamedTuple

import numpy as np

from mixnet.kernels import (
    Array,
    drive_s,
    drives_from,
    drives_to,
    inline_kernel,
    kernel,
)
from mixnet_plugins.assigners.requests import Rider
from mixnet_plugins.assigners.routes import ROUNDING_S, Service

THERE_S, ONWARD_S, BY_S, TAIL_COST = range(4)
"""The drive from the call before; the time on to the next; the latest arrival; the other costs."""

GAP = np.dtype(
    [
        ("is_noted", np.bool_),
        ("leave_by_s", np.float64),  # to leave the call before; -inf if later gaps fail too
        ("least_cost", np.float64),  # of any drop-off, were that call left at time 0
        ("least_s", np.float64),  # from that call to the next, by way of any drop-off
        ("least_onward_s", np.float64),  # from reaching any drop-off to reaching the next call
        ("rest_cost", np.float64),  # of the later stops without the drive there, if none is delayed
        ("delay_price", np.float64),  # the later stops cost at least this per second
        ("free_until_s", np.float64),  # by which the next call is reached after this time
    ],
    align=True,
)


class Notes(NamedTuple):
    """Room to work in. `rows[gap, THERE_S]` and so on have an entry per drop-off.

    So has `least`. For `pick_ups` and `aboard`, see `boarding.py`.
    """

    gaps: Array
    rows: Array
    least: Array
    pick_ups: Array
    aboard: Array


@kernel
def notepad(route_size: int, rider: Rider) -> Notes:
    """Return room for a rider, and a route of at most this size."""
    pick_ups, drop_offs = max(len(rider.pick_ups), 1), len(rider.drop_offs)
    return Notes(
        np.empty(route_size, GAP),
        np.empty((route_size, 4, drop_offs)),
        np.empty(drop_offs),
        np.empty((4, pick_ups)),
        np.empty((route_size, 3, pick_ups)),
    )


@inline_kernel
def note_gap(service: Service, route: Array, after: int, rider: Rider, notes: Notes) -> None:
    """Fill in the notes on the gap that follows the call `after`."""
    call, gap, rows = route[after], notes.gaps[after], notes.rows[after]
    gap.is_noted, gap.leave_by_s = True, -np.inf
    drop_offs, in_time = rider.drop_offs, False
    if is_too_tight(service, route, after, drop_offs[0].node, rider.spread_s[1]):
        gap.leave_by_s = -1.0
        return
    drives_from(service.times, call.node, drop_offs["node"], rows[THERE_S])
    for m in range(len(drop_offs)):
        in_time |= call.leave_s + rows[THERE_S, m] <= drop_offs[m].latest_s
    if not in_time:
        return
    rest_cost, next_by_s = 0.0, np.inf
    if after + 1 < len(route):
        following = route[after + 1]
        rest_cost = route[-1].spent - call.spent - service.drive_price * following.leg_s
        next_by_s = following.arrive_by_s
        drives_to(service.times, drop_offs["node"], following.node, rows[ONWARD_S])
    leave_by_s, least_cost, least_s, least_onward_s = -np.inf, np.inf, np.inf, np.inf
    start_s, is_last = call.leave_s, after + 1 == len(route)
    for m in range(len(drop_offs)):
        stop, there_s = drop_offs[m], rows[THERE_S, m]
        leg_s = 0.0 if is_last else rows[ONWARD_S, m]
        onward_s = rows[ONWARD_S, m] = service.dwell_s + leg_s
        by_s = rows[BY_S, m] = min(stop.latest_s, next_by_s - onward_s)
        own_cost = stop.fixed_cost + service.ride_price * service.dwell_s
        tail_cost = rows[TAIL_COST, m] = own_cost + service.drive_price * leg_s + rest_cost
        cost = (service.drive_price + service.ride_price) * there_s + tail_cost
        leave_by_s = max(leave_by_s, by_s - there_s)
        least_cost = min(least_cost, cost if start_s + there_s <= by_s else np.inf)
        least_s, least_onward_s = min(least_s, there_s + onward_s), min(least_onward_s, onward_s)
    gap.leave_by_s, gap.least_cost, gap.rest_cost = leave_by_s, least_cost, rest_cost
    gap.least_s, gap.least_onward_s = least_s, least_onward_s
    gap.delay_price, gap.free_until_s = _price_delay(service, route, after + 1)


@inline_kernel
def is_too_tight(service: Service, route: Array, after: int, node: int, spread_s: float) -> bool:
    """Return whether a gap has no time for any stop within a round trip of `spread_s` of `node`."""
    if after + 1 == len(route):
        return False
    call, following = route[after], route[after + 1]
    via_s = drive_s(service.times, call.node, node) + drive_s(service.times, node, following.node)
    least_s = max(via_s - spread_s, following.leg_s)
    return call.leave_s + least_s + service.dwell_s > following.arrive_by_s + ROUNDING_S


@inline_kernel
def _price_delay(service: Service, route: Array, first: int) -> tuple[float, float]:
    """Bound the cost of reaching `route[first]` late, from below, by one straight line.

    A stop is delayed only once the waiting before it is used up, so the true cost is convex.
    """
    price = weighted_s = since_s = 0.0
    for place in range(first, len(route)):
        stop = route[place]
        since_s += service.dwell_s + (stop.leg_s if place > first else 0.0)
        price += stop.cost_per_s
        weighted_s += stop.cost_per_s * (stop.leave_s - since_s)
    return price, weighted_s / price if price > 0 else 0.0
