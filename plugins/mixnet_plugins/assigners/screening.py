"""Which vehicles suit a request, found without trying them all."""

from typing import NamedTuple

import numpy as np

from mixnet.kernels import (
    Array,
    drive_s,
    expect_drives_to,
    in_parallel,
    inline_kernel,
    kernel,
    leaf_kernel,
    pop,
    push,
)
from mixnet_plugins.assigners.gaps import notepad
from mixnet_plugins.assigners.moves import MOVE, find_moves
from mixnet_plugins.assigners.requests import Requests, rider_of
from mixnet_plugins.assigners.routes import Plans, Service

TRY = np.dtype([("request", np.int32), ("vehicle", np.int32), ("added", np.float64)])
"""What a request adds to the cost of a vehicle's route: infinite where it does not fit."""

_LATENESS_WEIGHT = 3.0
"""Lateness at the nearest nodes takes a walk to mend, if it can be mended at all."""

_HOPELESS_S = 1e8
"""Added to the guess where no choice of meeting points can mend the lateness."""


class Screen(NamedTuple):
    """Stop at `max_vehicles` that fit, or after `max_tries` if at least one does.

    With `lists_misfits`, those that cannot fit are ranked too, since reordering may make room.
    """

    max_vehicles: int
    max_tries: int
    lists_misfits: bool = False


def try_all(
    service: Service, plans: Plans, requests: Requests, offered: Array, screen: Screen
) -> Array:
    """Return the TRY records of every request with the `offered` vehicles, request by request."""

    def work(start: int, stop: int) -> Array:
        return try_vehicles(service, plans, requests, (start, stop), offered, screen)

    return np.concatenate(in_parallel(work, len(requests.in_range), chunk=12), dtype=TRY)


@kernel
def try_vehicles(
    service: Service,
    plans: Plans,
    requests: Requests,
    span: tuple[int, int],
    offered: Array,
    screen: Screen,
) -> Array:
    """Insert each request of a range into the vehicles' routes, the most promising first.

    The search goes on until one fits, since the alternative is to pay for another vehicle.
    """
    tries, size = np.empty((span[1] - span[0]) * len(offered), TRY), 0
    queue, best = np.empty(len(offered) + 2, np.int64), np.empty(1, MOVE)
    for r in range(*span):
        rider = rider_of(requests, r)
        notes = notepad(plans.calls.shape[1], len(rider.pick_ups), len(rider.drop_offs))
        _rank(service, plans, requests, r, offered, screen, queue)
        fitting, enough = 0, size + screen.max_tries
        while queue[0] and fitting < screen.max_vehicles and (size < enough or not fitting):
            guess_s, v = pop(queue)
            tries[size].request, tries[size].vehicle, tries[size].added = r, v, np.inf
            if guess_s < _HOPELESS_S:
                route, zero = plans.calls[v, : plans.size[v]], np.int64(0).item()
                if find_moves(service, route, zero, rider, notes, best, zero):
                    tries[size].added = best[0].cost - route[-1].spent
                    fitting += 1
            size += 1
    return tries[:size]


@leaf_kernel
def _rank(
    service: Service,
    plans: Plans,
    requests: Requests,
    r: int,
    offered: Array,
    screen: Screen,
    queue: Array,
) -> None:
    """Fill the queue with the offered vehicles in range."""
    stops, start = requests.stops, requests.start
    pick_up, drop_off = stops[start[2 * r]], stops[start[2 * r + 1]]
    queue[0], leeway_s = 0, requests.leeway_s[r]
    expect_drives_to(service.times, pick_up.node, 4 * len(offered))
    for v in offered:
        if not requests.in_range[r, v]:
            continue
        route = plans.calls[v, : plans.size[v]]
        if screen.lists_misfits or _may_board(service, route, pick_up, leeway_s):
            guess_s = _guess_s(service, route, pick_up, drop_off, leeway_s)
            push(queue, int(min(max(guess_s, 0.0), 2 * _HOPELESS_S)), v)


@inline_kernel
def _may_board(service: Service, route: Array, pick_up: np.record, leeway_s: float) -> bool:
    """Return whether any gap has time for the pick-up. Later gaps never reach it sooner."""
    times, arrive_s = service.times, -np.inf
    for board in range(len(route)):
        call, is_last = route[board], board + 1 == len(route)
        by_s = np.inf if is_last else route[board + 1].arrive_by_s + leeway_s - service.dwell_s
        if call.load >= service.capacity or arrive_s > by_s:
            continue
        arrive_s = call.leave_s + drive_s(times, call.node, pick_up.node)
        if arrive_s > pick_up.latest_s + leeway_s:
            return False
        if is_last:
            return True
        following = route[board + 1].node
        if arrive_s <= by_s and arrive_s + drive_s(times, pick_up.node, following) <= by_s:
            return True
    return False


@leaf_kernel
def _guess_s(
    service: Service, route: Array, pick_up: np.record, drop_off: np.record, leeway_s: float
) -> float:
    """Guess how badly a rider suits a route, from the nearest nodes alone and with soft limits.

    The guess adds up the seconds that the rider, the other riders and the vehicle lose.
    """
    times, dwell_s, best_s = service.times, service.dwell_s, np.inf
    for board in range(len(route)):
        if route[board].load >= service.capacity:
            continue
        arrive_s = route[board].leave_s + drive_s(times, route[board].node, pick_up.node)
        node, clock_s = pick_up.node, max(arrive_s, pick_up.ready_s) + dwell_s
        lost_s, late_s = clock_s - pick_up.ready_s, max(arrive_s - pick_up.latest_s, 0.0)
        if late_s > leeway_s or _weigh(2 * lost_s, late_s, leeway_s) > best_s:
            return min(best_s, _weigh(2 * lost_s, late_s, leeway_s))
        for alight in range(board, len(route)):
            end_s = clock_s + drive_s(times, node, drop_off.node)
            own_s = lost_s + end_s - pick_up.ready_s
            own_late_s = max(late_s, end_s - drop_off.latest_s)
            if alight + 1 == len(route) or own_late_s > leeway_s:
                driven_s = (end_s - route[alight].leave_s) / 2
                best_s = min(best_s, _weigh(own_s + driven_s, own_late_s, leeway_s))
                break
            if _weigh(own_s, own_late_s, leeway_s) > best_s:
                break
            following = route[alight + 1]
            clock_s += following.leg_s if alight > board else drive_s(times, node, following.node)
            late_s = max(late_s, clock_s - following.arrive_by_s)
            if late_s > leeway_s:
                best_s = min(best_s, _weigh(own_s, late_s, leeway_s))
                break
            back_s = end_s + dwell_s + drive_s(times, drop_off.node, following.node)
            delay_s = max(back_s + dwell_s - following.leave_s, 0.0)
            own_late_s = max(own_late_s, back_s - following.arrive_by_s)
            others_s = delay_s * (len(route) - alight - 0.5)
            best_s = min(best_s, _weigh(own_s + others_s, own_late_s, leeway_s))
            if following.load >= service.capacity:
                break
            node, clock_s = following.node, max(clock_s, following.ready_s) + dwell_s
            lost_s += clock_s - following.leave_s
    return best_s


@leaf_kernel
def _weigh(lost_s: float, late_s: float, leeway_s: float) -> float:
    return lost_s + _LATENESS_WEIGHT * late_s + (_HOPELESS_S if late_s > leeway_s else 0.0)
