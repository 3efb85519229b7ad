"""What it takes to drop a rider off in one gap of a route, worked out once for all pick-ups.

Each gap has a row of figures per drop-off, so that one vectorised pass bounds the cost of them all.
"""

import numpy as np

from mixnet.kernels import Array, drive_s, drives_from, drives_to, inline_kernel
from mixnet_plugins.assigners.requests import Rider
from mixnet_plugins.assigners.routes import ROUNDING_S, Pooling
from mixnet_plugins.assigners.scratch import Scratch

THERE_S, ONWARD_S, BY_S, TAIL_COST, LEAST = range(5)
"""The rows of `scratch.drop_offs[gap]`: the drive from the call before; the time on to the next;
the latest arrival; the other costs; and a bound on the whole route, with the pick-up on trial."""


@inline_kernel
def fill_gap(pooling: Pooling, route: Array, after: int, rider: Rider, scratch: Scratch) -> None:
    """Fill in the figures of the gap that follows the call `after`."""
    call, gap, rows = route[after], scratch.gaps[after], scratch.drop_offs[after]
    gap.is_filled, gap.leave_by_s = True, -np.inf
    drop_offs, start_s, in_time = rider.drop_offs, call.leave_s, False
    if is_too_tight(pooling, route, after, drop_offs[0].node, rider.spread_s[1]):
        gap.leave_by_s = -1.0
        return
    drives_from(pooling.times, call.node, drop_offs["node"], rows[THERE_S])
    for m in range(len(drop_offs)):
        in_time |= start_s + rows[THERE_S, m] <= drop_offs[m].latest_s
    if not in_time:
        return
    rest_cost, next_by_s, is_last = 0.0, np.inf, after + 1 == len(route)
    if not is_last:
        following = route[after + 1]
        rest_cost = route[-1].spent - call.spent - pooling.drive_price * following.leg_s
        next_by_s = following.arrive_by_s
        drives_to(pooling.times, drop_offs["node"], following.node, rows[ONWARD_S])
    leave_by_s, least_cost, least_s, least_onward_s = -np.inf, np.inf, np.inf, np.inf
    for m in range(len(drop_offs)):
        stop, there_s = drop_offs[m], rows[THERE_S, m]
        leg_s = 0.0 if is_last else rows[ONWARD_S, m]
        onward_s = rows[ONWARD_S, m] = pooling.dwell_s + leg_s
        by_s = rows[BY_S, m] = min(stop.latest_s, next_by_s - onward_s)
        own_cost = stop.fixed_cost + pooling.ride_price * pooling.dwell_s
        tail_cost = rows[TAIL_COST, m] = own_cost + pooling.drive_price * leg_s + rest_cost
        cost = (pooling.drive_price + pooling.ride_price) * there_s + tail_cost
        leave_by_s = max(leave_by_s, by_s - there_s)
        least_cost = min(least_cost, cost if start_s + there_s <= by_s else np.inf)
        least_s, least_onward_s = min(least_s, there_s + onward_s), min(least_onward_s, onward_s)
    gap.leave_by_s, gap.least_cost, gap.rest_cost = leave_by_s, least_cost, rest_cost
    gap.least_s, gap.least_onward_s = least_s, least_onward_s
    gap.delay_price, gap.free_until_s = _price_delay(pooling, route, after + 1)


@inline_kernel
def is_too_tight(pooling: Pooling, route: Array, after: int, node: int, spread_s: float) -> bool:
    """Return whether a gap has no time for any stop within a round trip of `spread_s` of `node`."""
    if after + 1 == len(route):
        return False
    call, following = route[after], route[after + 1]
    via_s = drive_s(pooling.times, call.node, node) + drive_s(pooling.times, node, following.node)
    least_s = max(via_s - spread_s, following.leg_s)
    return call.leave_s + least_s + pooling.dwell_s > following.arrive_by_s + ROUNDING_S


@inline_kernel
def _price_delay(pooling: Pooling, route: Array, first: int) -> tuple[float, float]:
    """Bound the cost of reaching `route[first]` late, from below, by one straight line.

    A stop is delayed only once the waiting before it is used up, so the true cost is convex.
    """
    price = weighted_s = since_s = 0.0
    for place in range(first, len(route)):
        stop = route[place]
        since_s += pooling.dwell_s + (stop.leg_s if place > first else 0.0)
        price += stop.cost_per_s
        weighted_s += stop.cost_per_s * (stop.leave_s - since_s)
    return price, weighted_s / price if price > 0 else 0.0
