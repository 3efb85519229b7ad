"""Which vehicles to try for a request, without trying them all."""

from typing import NamedTuple

import numpy as np

from mixnet.kernels import UNREACHED, Array, drive_s, kernel, leaf_kernel, pop, push
from mixnet_plugins.assigners.moves import MOVE, find_moves
from mixnet_plugins.assigners.requests import Requests, stops_of
from mixnet_plugins.assigners.routes import Plans, Service

_LATENESS_WEIGHT = 3.0
"""Lateness at the nearest nodes takes a walk to mend, if it can be mended at all."""


class Screen(NamedTuple):
    """Stop at `max_vehicles` that fit, or after `max_tries` if at least one does."""

    max_vehicles: int
    max_tries: int


@kernel
def try_vehicles(
    service: Service, plans: Plans, requests: Requests, r: int, offered: Array, screen: Screen
) -> tuple[Array, Array]:
    """Insert a request into the `offered` vehicles' routes, the most promising first.

    Return the vehicles tried and what the request adds to their cost, infinite where it does not
    fit. The search goes on until one fits, since the alternative is to pay for another vehicle.
    """
    pick_ups, drop_offs = stops_of(requests, r)
    queue = np.zeros(len(offered) + 2, np.int64)
    for v in range(len(offered)):
        if offered[v] and requests.in_range[r, v]:
            guess_s = _guess_s(service, plans.calls[v, : plans.size[v]], pick_ups[0], drop_offs[0])
            push(queue, np.int64(min(max(guess_s, 0.0), UNREACHED)), v)
    vehicles, added = np.empty(queue[0], np.int64), np.full(queue[0], np.inf)
    best, zero = np.empty(1, MOVE), np.int64(0)
    tried = fitting = 0
    while queue[0] and fitting < screen.max_vehicles and (tried < screen.max_tries or not fitting):
        v = vehicles[tried] = pop(queue)[1]
        route = plans.calls[v, : plans.size[v]]
        if find_moves(service, route, zero, pick_ups, drop_offs, best, zero):
            added[tried] = best[0].cost - route[-1].spent
            fitting += 1
        tried += 1
    return vehicles[:tried], added[:tried]


@leaf_kernel
def _guess_s(service: Service, route: Array, pick_up: np.record, drop_off: np.record) -> float:
    """Guess how badly a rider suits a route, from the nearest nodes alone and with soft limits.

    The guess adds up the seconds that the rider, the other riders and the vehicle lose.
    """
    times, dwell_s, best_s = service.times, service.dwell_s, np.inf
    for board in range(len(route)):
        if route[board].load >= service.capacity:
            continue
        if route[board].leave_s - pick_up.ready_s > best_s:
            break
        arrive_s = route[board].leave_s + drive_s(times, route[board].node, pick_up.node)
        node, clock_s = pick_up.node, max(arrive_s, pick_up.ready_s) + dwell_s
        lost_s, late_s = clock_s - pick_up.ready_s, max(arrive_s - pick_up.latest_s, 0.0)
        for alight in range(board, len(route)):
            if lost_s + _LATENESS_WEIGHT * late_s > best_s:
                break
            end_s = clock_s + drive_s(times, node, drop_off.node)
            own_s = lost_s + end_s - pick_up.ready_s
            own_late_s = max(late_s, end_s - drop_off.latest_s)
            if alight + 1 == len(route):
                driven_s = (end_s - route[alight].leave_s) / 2
                best_s = min(best_s, own_s + driven_s + _LATENESS_WEIGHT * own_late_s)
                break
            following = route[alight + 1]
            back_s = end_s + dwell_s + drive_s(times, drop_off.node, following.node)
            delay_s = max(back_s + dwell_s - following.leave_s, 0.0)
            own_late_s = max(own_late_s, back_s - following.arrive_by_s)
            others_s = delay_s * (len(route) - alight - 0.5)
            best_s = min(best_s, own_s + others_s + _LATENESS_WEIGHT * own_late_s)
            if following.load >= service.capacity:
                break
            clock_s += following.leg_s if alight > board else drive_s(times, node, following.node)
            late_s = max(late_s, clock_s - following.arrive_by_s)
            node, clock_s = following.node, max(clock_s, following.ready_s) + dwell_s
            lost_s += clock_s - following.leave_s
    return best_s
