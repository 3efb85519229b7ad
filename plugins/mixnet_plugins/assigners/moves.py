"""Every way to put one more rider into a route, and the cheapest few of them."""

import numpy as np

from mixnet.kernels import Array, drive_s, kernel, leaf_kernel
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
def extend(service: Service, routes: Array, pick_ups: Array, drop_offs: Array, width: int) -> Array:
    """Return the `width` cheapest feasible routes that add a rider to one of `routes`, best first.

    Both hold a route per row. A rider without pick-ups is on board, and is taken to have a seat.
    """
    size = routes.shape[1]
    possible = len(routes) * size * size * max(len(pick_ups), 1) * len(drop_offs)
    moves, count = np.empty(min(width, possible), MOVE), np.int64(0).item()
    rider, notes = (pick_ups, drop_offs), notepad(size, len(drop_offs))
    for index in range(len(routes)):
        count = find_moves(service, routes[index], index, rider, notes, moves, count)
    longer = np.empty((count, size + 1 + min(len(pick_ups), 1)), CALL)
    for index in range(count):
        move = moves[index]
        make_move(service, routes[move.route], move, pick_ups, drop_offs, longer[index])
    return longer


@kernel
def notepad(route_size: int, drop_off_count: int) -> Array:
    """Return room for `find_moves` to note, per call, which drop-offs could follow it."""
    return np.empty((route_size, drop_off_count + 1), np.int32)


@leaf_kernel
def find_moves(
    service: Service,
    route: Array,
    index: int,
    rider: tuple[Array, Array],
    notes: Array,
    moves: Array,
    count: int,
) -> int:
    """Merge a route's feasible moves into the sorted `moves[:count]`, and return the new count.

    `rider` holds the pick-ups and the drop-offs to choose from.
    """
    pick_ups, drop_offs = rider
    for after in range(len(route)):
        notes[after, 0] = -1
    if not len(pick_ups):
        aboard = route[0].node, route[0].leave_s, route[0].spent
        return _ride(service, route, (index, -1, 0), aboard, drop_offs, notes, moves, count)
    for after in range(len(route)):
        call, in_time = route[after], False
        if call.load >= service.capacity:
            continue
        for choice in range(len(pick_ups)):
            stop = pick_ups[choice]
            leg_s = drive_s(service.times, call.node, stop.node)
            start_s = max(call.leave_s + leg_s, stop.ready_s)
            if start_s > stop.latest_s:
                continue
            in_time, leave_s = True, start_s + service.dwell_s
            spent = call.spent + stop_cost(service, stop, leg_s, leave_s)
            rest = _rest_cost(service, route, after + 1, stop.node, leave_s)
            least = spent + rest + stop.onward_cost + service.ride_price * leave_s
            # Where waiting is cheaper than riding, a delay can lower the cost, and no bound holds.
            if least < (_bar(moves, count) if service.wait_price >= service.ride_price else np.inf):
                boarding, aboard = (index, choice, after), (stop.node, leave_s, spent)
                count = _ride(service, route, boarding, aboard, drop_offs, notes, moves, count)
        if not in_time:
            break
    return count


@leaf_kernel
def _ride(
    service: Service,
    route: Array,
    boarding: tuple[int, int, int],
    aboard: tuple[int, float, float],
    drop_offs: Array,
    notes: Array,
    moves: Array,
    count: int,
) -> int:
    """Follow the route with the rider on board, and try each drop-off after each call.

    `aboard` is the node, the time and the cost so far at which the vehicle leaves with the rider.
    """
    node, clock_s, spent = aboard
    barred = node if boarding[1] >= 0 else -1
    for after in range(boarding[2], len(route)):
        if notes[after, 0] < 0:
            _note_drop_offs(service, route, after, drop_offs, notes[after])
        for place in range(notes[after, 0]):
            choice = notes[after, place + 1]
            stop = drop_offs[choice]
            leg_s = drive_s(service.times, node, stop.node)
            if clock_s + leg_s > stop.latest_s or stop.node == barred:
                continue
            leave_s = clock_s + leg_s + service.dwell_s
            cost = spent + stop_cost(service, stop, leg_s, leave_s)
            cost += _rest_cost(service, route, after + 1, stop.node, leave_s)
            if cost < _bar(moves, count):
                count = _keep(moves, count, cost, boarding, choice, after)
        if after + 1 == len(route) or route[after + 1].load >= service.capacity:
            break
        call = route[after + 1]
        leg_s = call.leg_s if after > boarding[2] else drive_s(service.times, node, call.node)
        node, clock_s = call.node, max(clock_s + leg_s, call.ready_s) + service.dwell_s
        spent += stop_cost(service, call, leg_s, clock_s)
    return count


@leaf_kernel
def _note_drop_offs(
    service: Service, route: Array, after: int, drop_offs: Array, note: Array
) -> None:
    """Count, then list, the drop-offs that could follow a call if the pick-up took no time."""
    call, note[0] = route[after], 0
    for choice in range(len(drop_offs)):
        stop = drop_offs[choice]
        arrive_s = call.leave_s + drive_s(service.times, call.node, stop.node)
        leave_s = arrive_s + service.dwell_s
        if arrive_s <= stop.latest_s and (
            _rest_cost(service, route, after + 1, stop.node, leave_s) < np.inf
        ):
            note[0] += 1
            note[note[0]] = choice


@leaf_kernel
def _bar(moves: Array, count: int) -> float:
    """Return the cost that a move must beat to be kept."""
    return moves[-1].cost if count == len(moves) else np.inf


@leaf_kernel
def _rest_cost(service: Service, route: Array, first: int, node: int, clock_s: float) -> float:
    """Return the cost of `route[first:]` for a vehicle that comes from `node`: infinite if late."""
    if first == len(route):
        return 0.0
    leg_s = drive_s(service.times, node, route[first].node)
    if clock_s + leg_s > route[first].arrive_by_s:
        return np.inf
    cost = 0.0
    for place in range(first, len(route)):
        stop = route[place]
        leg_s = leg_s if place == first else stop.leg_s
        clock_s = max(clock_s + leg_s, stop.ready_s) + service.dwell_s
        cost += stop_cost(service, stop, leg_s, clock_s)
    return cost


@leaf_kernel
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
def make_move(
    service: Service, route: Array, move: np.record, pick_ups: Array, drop_offs: Array, new: Array
) -> None:
    """Write the route that a move makes into `new`."""
    size = 0
    for after in range(len(route)):
        new[size] = route[after]
        size += 1
        if after == move.pick_up_after and move.pick_up >= 0:
            new[size] = pick_ups[move.pick_up]
            size += 1
        if after == move.drop_off_after:
            new[size] = drop_offs[move.drop_off]
            size += 1
    for place in range(move.pick_up_after + 1, min(move.drop_off_after + 4, size)):
        new[place].leg_s = drive_s(service.times, new[place - 1].node, new[place].node)
    schedule(service, new)
