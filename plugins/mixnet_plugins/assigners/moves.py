"""Every way to put one more rider into a route, and the cheapest few of them."""

import numpy as np

from mixnet.kernels import (
    Array,
    drive_s,
    drives_from,
    drives_to,
    inline_kernel,
    kernel,
    leaf_kernel,
)
from mixnet_plugins.assigners.gaps import (
    BY_S,
    ONWARD_S,
    TAIL_COST,
    THERE_S,
    Notes,
    is_too_tight,
    note_gap,
    notepad,
)
from mixnet_plugins.assigners.requests import Rider
from mixnet_plugins.assigners.routes import CALL, Service, schedule, stop_cost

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
def extend(service: Service, routes: Array, rider: Rider, width: int) -> Array:
    """Return the `width` cheapest feasible routes that add a rider to one of `routes`, best first.

    Both hold a route per row. A rider without pick-ups is on board, and is taken to have a seat.
    """
    size, pick_ups, drop_offs = routes.shape[1], len(rider.pick_ups), len(rider.drop_offs)
    possible = len(routes) * size * size * max(pick_ups, 1) * drop_offs
    moves, count = np.empty(min(width, possible), MOVE), np.int64(0).item()
    notes = notepad(size, pick_ups, drop_offs)
    for index in range(len(routes)):
        count = find_moves(service, routes[index], index, rider, notes, moves, count)
    longer = np.empty((count, size + 1 + min(pick_ups, 1)), CALL)
    for index in range(count):
        _make_move(service, routes[moves[index].route], moves[index], rider, longer[index])
    return longer


@leaf_kernel
def find_moves(
    service: Service, route: Array, index: int, rider: Rider, notes: Notes, moves: Array, count: int
) -> int:
    """Merge a route's feasible moves into the sorted `moves[:count]`, and return the new count."""
    pick_ups, legs_s = rider.pick_ups, notes.legs_s
    for after in range(len(route)):
        notes.gaps[after].is_noted = False
    if not len(pick_ups):
        aboard = route[0].leave_s, route[0].spent, 0.0
        boarding = index, np.int64(-1).item(), np.int64(0).item()  # literals would compile anew
        return _ride(service, route, boarding, aboard, rider, notes, moves, count)
    for after in range(len(route)):
        call, in_time = route[after], False
        if call.load >= service.capacity:
            continue
        if is_too_tight(service, route, after, pick_ups[0].node, rider.spread_s[0]):
            continue
        drives_from(service.times, call.node, pick_ups["node"], legs_s[0])
        for k in range(len(pick_ups)):
            in_time |= call.leave_s + legs_s[0, k] <= pick_ups[k].latest_s
        if not in_time:
            break
        if after + 1 < len(route):
            drives_to(service.times, pick_ups["node"], route[after + 1].node, legs_s[1])
        for k in range(len(pick_ups)):
            stop = pick_ups[k]
            leave_s = max(call.leave_s + legs_s[0, k], stop.ready_s) + service.dwell_s
            if leave_s - service.dwell_s > stop.latest_s:
                continue
            spent = call.spent + stop_cost(service, stop, legs_s[0, k], leave_s)
            rest = _rest_cost(service, route, after + 1, legs_s[1, k], leave_s)
            least = spent + rest + stop.onward_cost + service.ride_price * leave_s
            if least < _bound(service, moves, count):
                aboard = leave_s, spent, legs_s[1, k]
                count = _ride(service, route, (index, k, after), aboard, rider, notes, moves, count)
    return count


@inline_kernel
def _ride(
    service: Service,
    route: Array,
    boarding: tuple[int, int, int],
    aboard: tuple[float, float, float],
    rider: Rider,
    notes: Notes,
    moves: Array,
    count: int,
) -> int:
    """Follow the route with the rider on board, and try the drop-offs in each gap.

    `aboard` is the time and the cost at which the vehicle leaves, and its drive to the next call.
    """
    (_, k, first), (clock_s, spent, leg_s) = boarding, aboard
    for after in range(first, len(route)):
        gap = notes.gaps[after]
        if not gap.is_noted:
            note_gap(service, route, after, rider, notes)
        if gap.leave_by_s == -np.inf:
            break
        if route[after].leave_s <= gap.leave_by_s:
            there_s, is_worth_it = notes.rows[after, THERE_S], True
            if after == first and k >= 0:
                there_s = rider.direct_s[k * len(there_s) : (k + 1) * len(there_s)]
            else:
                late_s = max(clock_s + gap.least_s - gap.free_until_s, 0.0)
                least = (
                    spent + service.ride_price * clock_s + gap.least_cost + gap.delay_price * late_s
                )
                is_worth_it = clock_s <= gap.leave_by_s and least < _bound(service, moves, count)
            state = after, clock_s, spent
            if is_worth_it and _any_below(
                service, state, there_s, notes, _bound(service, moves, count)
            ):
                count = _drop(service, route, boarding, state, there_s, rider, notes, moves, count)
        if after + 1 == len(route) or route[after + 1].load >= service.capacity:
            break
        call = route[after + 1]
        leg_s = leg_s if after == first and k >= 0 else call.leg_s
        clock_s = max(clock_s + leg_s, call.ready_s) + service.dwell_s
        spent += stop_cost(service, call, leg_s, clock_s)
    return count


@inline_kernel
def _any_below(
    service: Service, state: tuple[int, float, float], there_s: Array, notes: Notes, bound: float
) -> bool:
    """Return whether any drop-off may cost less than `bound`. The loop has no branch."""
    found = 0
    for m in range(len(there_s)):
        found += _least_cost(service, state, there_s[m], notes, m) < bound
    return found > 0


@inline_kernel
def _least_cost(
    service: Service, state: tuple[int, float, float], there_s: float, notes: Notes, m: int
) -> float:
    """Bound the cost of the whole route with drop-off `m`: infinite if anybody would be late."""
    (after, clock_s, spent), rows = state, notes.rows
    arrive_s, gap = clock_s + there_s, notes.gaps[after]
    late_s = max(arrive_s + rows[after, ONWARD_S, m] - gap.free_until_s, 0.0)
    own = service.drive_price * there_s + service.ride_price * arrive_s
    cost = spent + own + rows[after, TAIL_COST, m] + gap.delay_price * late_s
    return cost if arrive_s <= rows[after, BY_S, m] else np.inf


@inline_kernel
def _drop(
    service: Service,
    route: Array,
    boarding: tuple[int, int, int],
    state: tuple[int, float, float],
    there_s: Array,
    rider: Rider,
    notes: Notes,
    moves: Array,
    count: int,
) -> int:
    """Cost the drop-offs of one gap that their bounds leave, and keep the cheap ones."""
    after, clock_s, spent = state
    barred = rider.pick_ups[boarding[1]].node if boarding[1] >= 0 else -1
    for m in range(len(there_s)):
        stop = rider.drop_offs[m]
        if _least_cost(service, state, there_s[m], notes, m) < _bound(service, moves, count):
            leave_s = clock_s + there_s[m] + service.dwell_s
            leg_s = notes.rows[after, ONWARD_S, m] - service.dwell_s
            cost = spent + stop_cost(service, stop, there_s[m], leave_s)
            cost += _rest_cost(service, route, after + 1, leg_s, leave_s)
            if cost < _bar(moves, count) and stop.node != barred:
                count = _keep(moves, count, cost, boarding, m, after)
    return count


@inline_kernel
def _bar(moves: Array, count: int) -> float:
    """Return the cost that a move must beat to be kept."""
    return moves[-1].cost if count == len(moves) else np.inf


@inline_kernel
def _bound(service: Service, moves: Array, count: int) -> float:
    """Return the bar for lower bounds. None holds if waiting is cheaper than riding."""
    return _bar(moves, count) if service.wait_price >= service.ride_price else np.inf


@inline_kernel
def _rest_cost(service: Service, route: Array, first: int, leg_s: float, clock_s: float) -> float:
    """Return the cost of `route[first:]` after a drive of `leg_s`: infinite if that is too late."""
    if first < len(route) and clock_s + leg_s > route[first].arrive_by_s:
        return np.inf
    cost = 0.0
    for place in range(first, len(route)):
        stop = route[place]
        leg_s = leg_s if place == first else stop.leg_s
        clock_s = max(clock_s + leg_s, stop.ready_s) + service.dwell_s
        cost += stop_cost(service, stop, leg_s, clock_s)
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
def _make_move(service: Service, route: Array, move: np.record, rider: Rider, new: Array) -> None:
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
        new[place].leg_s = drive_s(service.times, new[place - 1].node, new[place].node)
    schedule(service, new)
