"""Guess how well each vehicle suits a request, from the request's nearest nodes alone.

Few of the vehicles are ever asked for, so each first gets a quick bound. Guesses are made only for
those whose bound could beat the best guess that is left, which changes nothing in the order.

They are made for many vehicles at once, and the drives are read first, in plain loops. The
processor then waits for many scattered entries of the table at once, and not for one at a time.
"""

from typing import NamedTuple

import numpy as np

from mixnet.kernels import (
    Array,
    drives_from,
    drives_to,
    inline_kernel,
    kernel,
    leaf_kernel,
    pop,
    push,
)
from mixnet_plugins.assigners.requests import Rider
from mixnet_plugins.assigners.routes import ROUNDING_S, Plans, Service

HOPELESS_S = 1e8
"""Added to the guess where no choice of meeting points can mend the lateness."""

_LATENESS_WEIGHT = 3.0
"""Lateness at the nearest nodes takes a walk to mend, if it can be mended at all."""

_GUESSED_AT_ONCE = 32
"""Enough vehicles to keep the memory busy, and about as many as a request then tries."""

_TO_PICK_UP, _FROM_PICK_UP, _TO_DROP_OFF, _FROM_DROP_OFF = range(4)


class Ranking(NamedTuple):
    """Vehicles are `bounded`, and later `guessed`: two queues. The rest is room to work in.

    `nodes` are those of the calls of the `vehicles`, end to end. `drives_s` has a column for each.
    `owners` says which of the vehicles a gap between two calls belongs to.
    """

    bounded: Array
    guessed: Array
    vehicles: Array
    nodes: Array
    owners: Array
    drives_s: Array


@kernel
def room_to_rank(vehicle_count: int, route_size: int) -> Ranking:
    """Return a ranking for so many vehicles, whose routes have at most this size."""
    size = max(vehicle_count + 2, _GUESSED_AT_ONCE * route_size)
    room = np.empty((5, size), np.int64)
    return Ranking(room[0], room[1], room[2], room[3], room[4], np.empty((4, size)))


@leaf_kernel
def rank(
    service: Service, plans: Plans, rider: Rider, offered: Array, in_range: Array, ranking: Ranking
) -> None:
    """Queue the offered vehicles that are in range, by the guess were they to go there directly."""
    bounded, guessed, vehicles, nodes, _, drives_s = ranking
    pick_up, drop_off, direct_s = rider.pick_ups[0], rider.drop_offs[0], rider.direct_s[0]
    there_s, leave_s, count = drives_s[0], drives_s[1], 0
    for v in offered:
        vehicles[count] = v
        count += in_range[v]
    for number, v in enumerate(vehicles[:count]):
        board = 0
        while plans.calls[v, board].load >= service.capacity:
            board += 1
        nodes[number], leave_s[number] = plans.calls[v, board].node, plans.calls[v, board].leave_s
    drives_to(service.times, nodes[:count], pick_up.node, there_s)
    bounded[0] = guessed[0] = 0
    for number, v in enumerate(vehicles[:count]):
        arrive_s = leave_s[number] + there_s[number]
        clock_s = max(arrive_s, pick_up.ready_s) + service.dwell_s
        late_s = max(arrive_s - pick_up.latest_s, clock_s + direct_s - drop_off.latest_s, 0.0)
        least_s = _weigh(2 * (clock_s - pick_up.ready_s) + direct_s, late_s, np.inf)
        push(bounded, _key(min(least_s, HOPELESS_S) - ROUNDING_S), v)


@leaf_kernel
def next_vehicle(
    service: Service,
    plans: Plans,
    rider: Rider,
    leeway_s: float,
    lists_misfits: bool,
    ranking: Ranking,
) -> tuple[int, int]:
    """Take the best guess that is left, and return it with its vehicle: -1 if there is none.

    Without `lists_misfits`, those that have no time for the pick-up are passed over.
    """
    bounded, guessed, vehicles, nodes, _, drives_s = ranking
    times, pick_up, drop_off = service.times, rider.pick_ups[0], rider.drop_offs[0]
    ends = pick_up, drop_off, rider.direct_s[0], leeway_s
    while bounded[0] and not (guessed[0] and guessed[1] < bounded[1]):
        count, first = min(bounded[0], _GUESSED_AT_ONCE), 0
        for number in range(count):
            vehicles[number] = pop(bounded)[1]
        if not lists_misfits:
            count = _keep_if_time(service, plans, ranking, count, pick_up, leeway_s)
        calls = _list_nodes(plans, vehicles[:count], nodes)
        drives_to(times, nodes[:calls], pick_up.node, drives_s[_TO_PICK_UP])
        drives_from(times, pick_up.node, nodes[:calls], drives_s[_FROM_PICK_UP])
        drives_to(times, nodes[:calls], drop_off.node, drives_s[_TO_DROP_OFF])
        drives_from(times, drop_off.node, nodes[:calls], drives_s[_FROM_DROP_OFF])
        for v in vehicles[:count]:
            route = plans.calls[v, : plans.size[v]]
            push(guessed, _key(_guess_s(service, route, drives_s, first, ends)), v)
            first += len(route)
    return pop(guessed) if guessed[0] else (0, -1)


@inline_kernel
def _key(guess_s: float) -> int:
    return int(min(max(guess_s, 0.0), 2 * HOPELESS_S))


@inline_kernel
def _list_nodes(plans: Plans, vehicles: Array, nodes: Array) -> int:
    """List the nodes of these vehicles' calls end to end, and count them."""
    count = 0
    for v in vehicles:
        for place in range(plans.size[v]):
            nodes[count + place] = plans.calls[v, place].node
        count += plans.size[v]
    return count


@inline_kernel
def _keep_if_time(
    service: Service,
    plans: Plans,
    ranking: Ranking,
    count: int,
    pick_up: np.record,
    leeway_s: float,
) -> int:
    """Keep those of the first so many vehicles that have time for the pick-up, and count them.

    A gap is noted if the pick-up is reached in time. Only then is the drive on from it read.
    """
    _, _, vehicles, nodes, owners, drives_s = ranking
    there_s, onward_s, spare_s, has_time = drives_s[0], drives_s[1], drives_s[2], drives_s[3]
    calls, latest_s = _list_nodes(plans, vehicles[:count], nodes), pick_up.latest_s + leeway_s
    drives_to(service.times, nodes[:calls], pick_up.node, there_s)
    column = gaps = 0
    for number, v in enumerate(vehicles[:count]):
        route = plans.calls[v, : plans.size[v]]
        for board in range(len(route) - 1):
            call, following = route[board], route[board + 1]
            arrive_s = call.leave_s + there_s[column + board]
            nodes[gaps], owners[gaps] = following.node, number
            spare_s[gaps] = following.arrive_by_s + leeway_s - service.dwell_s - arrive_s
            gaps += (arrive_s <= latest_s) & (spare_s[gaps] >= 0) & (call.load < service.capacity)
        column += len(route)
        has_time[number] = route[-1].leave_s + there_s[column - 1] <= latest_s
    drives_from(service.times, pick_up.node, nodes[:gaps], onward_s)
    for gap in range(gaps):
        has_time[owners[gap]] += onward_s[gap] <= spare_s[gap]
    kept = 0
    for number, v in enumerate(vehicles[:count]):
        vehicles[kept] = v
        kept += has_time[number] > 0
    return kept


@inline_kernel
def _guess_s(
    service: Service,
    route: Array,
    drives_s: Array,
    first: int,
    ends: tuple[np.record, np.record, float, float],
) -> float:
    """Guess how badly a rider suits a route, with soft limits.

    The guess adds up the seconds that the rider, the other riders and the vehicle lose.
    """
    (pick_up, drop_off, direct_s, leeway_s), dwell_s, best_s = ends, service.dwell_s, np.inf
    for board in range(len(route)):
        if route[board].load >= service.capacity:
            continue
        arrive_s = route[board].leave_s + drives_s[_TO_PICK_UP, first + board]
        clock_s = max(arrive_s, pick_up.ready_s) + dwell_s
        lost_s, late_s = clock_s - pick_up.ready_s, max(arrive_s - pick_up.latest_s, 0.0)
        if late_s > leeway_s or _weigh(2 * lost_s, late_s, leeway_s) > best_s:
            return min(best_s, _weigh(2 * lost_s, late_s, leeway_s))
        for alight in range(board, len(route)):
            column = first + alight
            end_s = clock_s + (drives_s[_TO_DROP_OFF, column] if alight > board else direct_s)
            own_s = lost_s + end_s - pick_up.ready_s
            own_late_s = max(late_s, end_s - drop_off.latest_s)
            if alight + 1 == len(route) or own_late_s > leeway_s:
                driven_s = (end_s - route[alight].leave_s) / 2
                best_s = min(best_s, _weigh(own_s + driven_s, own_late_s, leeway_s))
                break
            if _weigh(own_s, own_late_s, leeway_s) > best_s:
                break
            following = route[alight + 1]
            clock_s += following.leg_s if alight > board else drives_s[_FROM_PICK_UP, column + 1]
            late_s = max(late_s, clock_s - following.arrive_by_s)
            if late_s > leeway_s:
                best_s = min(best_s, _weigh(own_s, late_s, leeway_s))
                break
            back_s = end_s + dwell_s + drives_s[_FROM_DROP_OFF, column + 1]
            delay_s = max(back_s + dwell_s - following.leave_s, 0.0)
            own_late_s = max(own_late_s, back_s - following.arrive_by_s)
            others_s = delay_s * (len(route) - alight - 0.5)
            best_s = min(best_s, _weigh(own_s + others_s, own_late_s, leeway_s))
            if following.load >= service.capacity:
                break
            clock_s = max(clock_s, following.ready_s) + dwell_s
            lost_s += clock_s - following.leave_s
    return best_s


@inline_kernel
def _weigh(lost_s: float, late_s: float, leeway_s: float) -> float:
    return lost_s + _LATENESS_WEIGHT * late_s + (HOPELESS_S if late_s > leeway_s else 0.0)
