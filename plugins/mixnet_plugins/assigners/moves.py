"""Every way to put one more rider into a route, and the cheapest few of them."""

import numpy as np

from mixnet.kernels import Array, drive_s, inline_kernel, int64, kernel, leaf_kernel
from mixnet_plugins.assigners.boarding import (
    CLOCK_S,
    LEAST_COST,
    LEAST_HERE,
    SPENT,
    any_below,
    be_on_board,
    board,
    bound_gaps,
    drive_on,
    reach_any,
)
from mixnet_plugins.assigners.gaps import BY_S, LEAST, ONWARD_S, TAIL_COST, THERE_S, is_too_tight
from mixnet_plugins.assigners.requests import Rider
from mixnet_plugins.assigners.routes import CALL, Pooling, schedule, stop_cost
from mixnet_plugins.assigners.scratch import Scratch

MOVE = np.dtype(
    [
        ("cost", np.float64),  # of the whole new route
        ("route", np.int32),
        ("pick_up", np.int32),  # -1 for a rider who is on board
        ("pick_up_after", np.int32),
        ("drop_off", np.int32),
        ("drop_off_after", np.int32),
    ],
    align=True,
)
"""Which of a rider's pick-ups and drop-offs go after which calls of which route."""


@kernel
def extend(pooling: Pooling, routes: Array, rider: Rider, width: int, scratch: Scratch) -> Array:
    """Return the `width` cheapest feasible routes that add a rider to one of `routes`, best first.

    Both hold a route per row. A rider without pick-ups is on board, and is taken to have a seat.
    """
    size, pick_ups, drop_offs = routes.shape[1], len(rider.pick_ups), len(rider.drop_offs)
    possible = len(routes) * size * size * max(pick_ups, 1) * drop_offs
    moves, count = np.empty(min(width, possible), MOVE), int64(0)
    for index in range(len(routes)):
        count = find_moves(pooling, routes[index], index, rider, scratch, moves, count)
    longer = np.empty((count, size + 1 + min(pick_ups, 1)), CALL)
    for index in range(count):
        _make_move(pooling, routes[moves[index].route], moves[index], rider, longer[index])
    return longer


@leaf_kernel
def find_moves(
    pooling: Pooling,
    route: Array,
    index: int,
    rider: Rider,
    scratch: Scratch,
    moves: Array,
    count: int,
) -> int:
    """Merge a route's feasible moves into the sorted `moves[:count]`, and return the new count."""
    pick_ups, is_on_board = rider.pick_ups, len(rider.pick_ups) == 0
    for after in range(len(route)):
        scratch.gaps[after].is_filled = False
    for after in range(1 if is_on_board else len(route)):
        call = route[after]
        if is_on_board:
            be_on_board(route, scratch)
        else:
            if call.load >= pooling.capacity:
                continue
            if is_too_tight(pooling, route, after, pick_ups[0].node, rider.spread_s[0]):
                continue
            if not reach_any(pooling, call, rider, scratch):
                break
            if not board(pooling, route, after, rider, scratch):
                continue
        drive_on(pooling, route, after, rider, scratch)
        if is_on_board or any_below(pooling, after, rider, scratch, _bound(pooling, moves, count)):
            count = _ride(pooling, route, (index, after), rider, scratch, moves, count)
    return count


@inline_kernel
def _ride(
    pooling: Pooling,
    route: Array,
    gap: tuple[int, int],
    rider: Rider,
    scratch: Scratch,
    moves: Array,
    count: int,
) -> int:
    """Try the drop-offs of each gap with each pick-up, as far as their bounds leave any hope."""
    index, first = gap
    end, bound = bound_gaps(pooling, route, first, rider, scratch), _bound(pooling, moves, count)
    for k in range(rider.figures.shape[1]):
        if scratch.pick_ups[LEAST_COST, k] < bound:
            for after in range(first, end):
                if scratch.aboard[after, LEAST_HERE, k] < bound:
                    boarding = index, k if len(rider.pick_ups) else -1, first
                    count = _drop(pooling, route, boarding, after, rider, scratch, moves, count)
                    bound = _bound(pooling, moves, count)
    return count


@inline_kernel
def _bound_drop_offs(
    pooling: Pooling,
    state: tuple[int, float, float],
    there_s: Array,
    scratch: Scratch,
    bound: float,
) -> bool:
    """Bound the whole route with each drop-off, and return whether any is below `bound`."""
    (after, clock_s, spent), found = state, 0
    rows, gap = scratch.drop_offs[after], scratch.gaps[after]
    free_until_s, delay_price = gap.free_until_s, gap.delay_price
    for m in range(len(there_s)):
        arrive_s = clock_s + there_s[m]
        late_s = max(arrive_s + rows[ONWARD_S, m] - free_until_s, 0.0)
        own = pooling.drive_price * there_s[m] + pooling.ride_price * arrive_s
        cost = spent + own + rows[TAIL_COST, m] + delay_price * late_s
        least = rows[LEAST, m] = cost if arrive_s <= rows[BY_S, m] else np.inf
        found += least < bound
    return found > 0


@inline_kernel
def _drop(
    pooling: Pooling,
    route: Array,
    boarding: tuple[int, int, int],
    after: int,
    rider: Rider,
    scratch: Scratch,
    moves: Array,
    count: int,
) -> int:
    """Cost the drop-offs of one gap that their bounds leave, and keep the cheap ones."""
    (_, k, first), width, bound = boarding, len(rider.drop_offs), _bound(pooling, moves, count)
    aboard = scratch.aboard[after]
    clock_s, spent = aboard[CLOCK_S, max(k, 0)], aboard[SPENT, max(k, 0)]
    there_s = scratch.drop_offs[after, THERE_S, :width]
    if after == first and k >= 0:
        there_s = rider.direct_s[k * width : (k + 1) * width]
    if not _bound_drop_offs(pooling, (after, clock_s, spent), there_s, scratch, bound):
        return count
    barred = rider.pick_ups[k].node if k >= 0 else -1
    for m in range(len(there_s)):
        if scratch.drop_offs[after, LEAST, m] < bound:
            stop, leave_s = rider.drop_offs[m], clock_s + there_s[m] + pooling.dwell_s
            leg_s = scratch.drop_offs[after, ONWARD_S, m] - pooling.dwell_s
            cost = spent + stop_cost(pooling, stop, there_s[m], leave_s)
            cost += _rest_cost(pooling, route, after + 1, leg_s, leave_s)
            if cost < _bar(moves, count) and stop.node != barred:
                count = _keep(moves, count, cost, boarding, m, after)
                bound = _bound(pooling, moves, count)
    return count


@inline_kernel
def _bar(moves: Array, count: int) -> float:
    """Return the cost that a move must beat to be kept."""
    return moves[-1].cost if count == len(moves) else np.inf


@inline_kernel
def _bound(pooling: Pooling, moves: Array, count: int) -> float:
    """Return the bar for lower bounds. None holds if waiting is cheaper than riding."""
    return _bar(moves, count) if pooling.wait_price >= pooling.ride_price else np.inf


@inline_kernel
def _rest_cost(pooling: Pooling, route: Array, first: int, leg_s: float, clock_s: float) -> float:
    """Return the cost of `route[first:]` after a drive of `leg_s`: infinite if that is too late."""
    if first < len(route) and clock_s + leg_s > route[first].arrive_by_s:
        return np.inf
    cost = 0.0
    for place in range(first, len(route)):
        stop = route[place]
        leg_s = leg_s if place == first else stop.leg_s
        clock_s = max(clock_s + leg_s, stop.ready_s) + pooling.dwell_s
        cost += stop_cost(pooling, stop, leg_s, clock_s)
    return cost


@inline_kernel
def _keep(
    moves: Array, count: int, cost: float, boarding: tuple[int, int, int], choice: int, after: int
) -> int:
    """Sort a move in, behind those that cost the same. The dearest falls out if all are taken."""
    place = min(count, len(moves) - 1)
    while place and moves[place - 1].cost > cost:
        moves[place] = moves[place - 1]
        place -= 1
    move = moves[place]
    move.route, move.pick_up, move.pick_up_after = boarding
    move.cost, move.drop_off, move.drop_off_after = cost, choice, after
    return min(count + 1, len(moves))


@leaf_kernel
def _make_move(pooling: Pooling, route: Array, move: np.record, rider: Rider, new: Array) -> None:
    """Write the route that a move makes into `new`."""
    size = 0
    for after in range(len(route)):
        new[size] = route[after]
        size += 1
        if after == move.pick_up_after and move.pick_up >= 0:
            new[size] = rider.pick_ups[move.pick_up]
            size += 1
        if after == move.drop_off_after:
            new[size] = rider.drop_offs[move.drop_off]
            size += 1
    for place in range(move.pick_up_after + 1, min(move.drop_off_after + 4, size)):
        new[place].leg_s = drive_s(pooling.times, new[place - 1].node, new[place].node)
    schedule(pooling, new)
