"""What it takes to pick a rider up in one gap of a route, worked out for all pick-ups at once.

Every figure is a row with an entry per pick-up. No loop over a row has a branch, so each is
vectorised, and only the few pick-ups that their bounds leave are looked at one by one.
"""

import numpy as np

from mixnet.kernels import Array, drives_from, drives_to, inline_kernel
from mixnet_plugins.assigners.gaps import fill_gap
from mixnet_plugins.assigners.requests import (
    FIXED_COST,
    LATEST_S,
    ONWARD_COST,
    READY_S,
    SHORTEST_RIDE_S,
    Rider,
)
from mixnet_plugins.assigners.routes import ROUNDING_S, Pooling
from mixnet_plugins.assigners.scratch import Scratch

_THERE_S, _ONWARD_S, _REST_COST, LEAST_COST = range(4)
"""The rows of `scratch.pick_ups`: the drive from the call before, and on to the next; the cost of
the later stops; and a bound on the whole route, which is infinite where anybody would be late."""

CLOCK_S, SPENT, LEAST_HERE = range(3)
"""The rows of `scratch.aboard[gap]`: the time and the cost at which the vehicle enters that gap
with the rider on board, and a bound on the whole route if the rider alights in it."""


@inline_kernel
def reach_any(pooling: Pooling, call: np.record, rider: Rider, scratch: Scratch) -> bool:
    """Read the drives from a call to the pick-ups, and return whether any is in time."""
    there_s, latest_s, leave_s = scratch.pick_ups[_THERE_S], rider.figures[LATEST_S], call.leave_s
    drives_from(pooling.times, call.node, rider.pick_ups["node"], there_s)
    found = 0
    for k in range(len(latest_s)):
        found += leave_s + there_s[k] <= latest_s[k]
    return found > 0


@inline_kernel
def board(pooling: Pooling, route: Array, after: int, rider: Rider, scratch: Scratch) -> bool:
    """Pick the rider up after a call, and return whether anywhere that leaves nobody late."""
    rows, figures, aboard = scratch.pick_ups, rider.figures, scratch.aboard[after]
    next_by_s = np.inf  # after the last call no drive on is read, and whatever is there will do
    if after + 1 < len(route):
        next_by_s = route[after + 1].arrive_by_s
        drives_to(pooling.times, rider.pick_ups["node"], route[after + 1].node, rows[_ONWARD_S])
    start_s, spent, per_s = route[after].leave_s, route[after].spent, rider.pick_ups[0].cost_per_s
    found = 0
    for k in range(figures.shape[1]):
        there_s = rows[_THERE_S, k]
        leave_s = max(start_s + there_s, figures[READY_S, k]) + pooling.dwell_s
        own = pooling.drive_price * there_s + figures[FIXED_COST, k] + per_s * leave_s
        is_late = leave_s - pooling.dwell_s > figures[LATEST_S, k]
        is_late |= leave_s + rows[_ONWARD_S, k] > next_by_s
        aboard[CLOCK_S, k], aboard[SPENT, k] = leave_s, spent + own
        rows[_REST_COST, k] = np.inf if is_late else 0.0
        found += not is_late
    return found > 0


@inline_kernel
def be_on_board(route: Array, scratch: Scratch) -> None:
    """Start out with a rider who needs no pick-up, as if there were a single one."""
    scratch.aboard[0, CLOCK_S, 0], scratch.aboard[0, SPENT, 0] = route[0].leave_s, route[0].spent
    scratch.pick_ups[_ONWARD_S, 0] = route[1].leg_s if len(route) > 1 else 0.0
    scratch.pick_ups[_REST_COST, 0], scratch.pick_ups[LEAST_COST, 0] = 0.0, -np.inf


@inline_kernel
def drive_on(pooling: Pooling, route: Array, after: int, rider: Rider, scratch: Scratch) -> None:
    """Make the route's later stops with the rider on board."""
    rows = scratch.pick_ups
    for place in range(after + 1, len(route)):
        stop, before, here = route[place], scratch.aboard[place - 1], scratch.aboard[place]
        usual_s, ready_s, fixed_cost = stop.leg_s, stop.ready_s, stop.fixed_cost
        per_s, is_next = stop.cost_per_s, place == after + 1
        for k in range(rider.figures.shape[1]):
            onward_s = rows[_ONWARD_S, k]
            leg_s = onward_s if is_next else usual_s
            clock_s = max(before[CLOCK_S, k] + leg_s, ready_s) + pooling.dwell_s
            cost = pooling.drive_price * leg_s + fixed_cost + per_s * clock_s
            here[CLOCK_S, k], here[SPENT, k] = clock_s, before[SPENT, k] + cost
            rows[_REST_COST, k] += cost


@inline_kernel
def any_below(pooling: Pooling, after: int, rider: Rider, scratch: Scratch, bound: float) -> bool:
    """Bound each pick-up as if its drop-off were on the way. Return whether any beats `bound`."""
    rows, aboard, found = scratch.pick_ups, scratch.aboard[after], 0
    for k in range(rider.figures.shape[1]):
        least = aboard[SPENT, k] + rows[_REST_COST, k] + rider.figures[ONWARD_COST, k]
        least = rows[LEAST_COST, k] = least + pooling.ride_price * aboard[CLOCK_S, k]
        found += least < bound
    return found > 0


@inline_kernel
def bound_gaps(pooling: Pooling, route: Array, first: int, rider: Rider, scratch: Scratch) -> int:
    """Bound the drop-offs of each gap from `first` on. Return the first gap out of reach."""
    for after in range(first, len(route)):
        gap, aboard = scratch.gaps[after], scratch.aboard[after]
        if after > first and route[after].load >= pooling.capacity:
            return after
        if not gap.is_filled:
            fill_gap(pooling, route, after, rider, scratch)
        if gap.leave_by_s == -np.inf:
            return after
        if route[after].leave_s > gap.leave_by_s:
            for k in range(rider.figures.shape[1]):
                aboard[LEAST_HERE, k] = np.inf
        elif after == first and len(rider.pick_ups):
            _bound_own_gap(pooling, gap, rider.figures, aboard)
        else:
            _bound_later_gap(pooling, gap, rider.figures.shape[1], aboard)
    return len(route)


@inline_kernel
def _bound_own_gap(pooling: Pooling, gap: np.record, figures: Array, aboard: Array) -> None:
    """The vehicle drives at least the shortest ride, and the shortest way on from a drop-off."""
    onward_s, free_until_s, delay_price = gap.least_onward_s, gap.free_until_s, gap.delay_price
    rest_cost = gap.rest_cost + pooling.drive_price * (onward_s - pooling.dwell_s)
    for k in range(figures.shape[1]):
        clock_s, ride_s = aboard[CLOCK_S, k] - ROUNDING_S, figures[SHORTEST_RIDE_S, k] - ROUNDING_S
        own = figures[ONWARD_COST, k] + pooling.ride_price * clock_s + pooling.drive_price * ride_s
        late_s = max(clock_s + ride_s + onward_s - free_until_s, 0.0)
        aboard[LEAST_HERE, k] = aboard[SPENT, k] + own + rest_cost + delay_price * late_s


@inline_kernel
def _bound_later_gap(pooling: Pooling, gap: np.record, count: int, aboard: Array) -> None:
    least_s, least_cost, leave_by_s = gap.least_s, gap.least_cost, gap.leave_by_s
    free_until_s, delay_price = gap.free_until_s, gap.delay_price
    for k in range(count):
        clock_s = aboard[CLOCK_S, k]
        late_s = max(clock_s + least_s - free_until_s, 0.0)
        least = aboard[SPENT, k] + pooling.ride_price * clock_s + least_cost + delay_price * late_s
        aboard[LEAST_HERE, k] = least if clock_s <= leave_by_s else np.inf
