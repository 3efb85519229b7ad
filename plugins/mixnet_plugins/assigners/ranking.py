"""Guess how well each vehicle suits a request, from the request's nearest nodes alone.

The drives between those two nodes and all the vehicles' calls are read first, in plain loops. The
processor then waits for many scattered entries of the table at once, and not for one at a time.
"""

from typing import NamedTuple

import numpy as np

from mixnet.kernels import (
    Array,
    drive_s,
    drives_from,
    drives_to,
    inline_kernel,
    int64,
    leaf_kernel,
    push,
)
from mixnet_plugins.assigners.requests import BatchTables
from mixnet_plugins.assigners.routes import Plans, Pooling

HOPELESS_S = 1e8
"""Added to the guess where no choice of meeting points can mend the lateness."""

_LATENESS_WEIGHT = 3.0
"""Lateness at the nearest nodes takes a walk to mend, if it can be mended at all."""

_TO_PICK_UP, _FROM_PICK_UP, _TO_DROP_OFF, _FROM_DROP_OFF = range(4)


class Ranking(NamedTuple):
    """The `queue` has the vehicles by their guess. The rest is room to work in.

    `nodes` are those of the calls of the `vehicles`, end to end. `drives_s` has a column for each,
    but where a vehicle sets out, only the drive to the pick-up is wanted: the other rows skip it.
    `owners` says which of the vehicles a gap between two calls belongs to.
    """

    queue: Array
    vehicles: Array
    nodes: Array
    owners: Array
    drives_s: Array


@leaf_kernel
def rank(
    tables: BatchTables, r: int, offered: Array, lists_misfits: bool, ranking: Ranking
) -> None:
    """Fill the queue with the offered vehicles that are in range, and that may have time."""
    pooling, plans, requests = tables
    queue, vehicles, nodes, _, drives_s = ranking
    stops, start, times = requests.stops, requests.start, pooling.times
    pick_up, drop_off, leeway_s = stops[start[2 * r]], stops[start[2 * r + 1]], requests.leeway_s[r]
    count = int64(0)
    for v in offered:
        vehicles[count] = v
        count += requests.in_range[r, v]
    if not lists_misfits:
        count = _keep_if_time(tables, ranking, count, pick_up, leeway_s)
    calls = nodes[: _list_nodes(plans, vehicles[:count], 0, nodes)]
    drives_to(times, calls, pick_up.node, drives_s[_TO_PICK_UP])
    later = nodes[: _list_nodes(plans, vehicles[:count], 1, nodes)]
    drives_from(times, pick_up.node, later, drives_s[_FROM_PICK_UP])
    drives_to(times, later, drop_off.node, drives_s[_TO_DROP_OFF])
    drives_from(times, drop_off.node, later, drives_s[_FROM_DROP_OFF])
    queue[0], first, direct_s = 0, int64(0), drive_s(times, pick_up.node, drop_off.node)
    for number, v in enumerate(vehicles[:count]):
        route, ends = plans.calls[v, : plans.size[v]], (pick_up, drop_off, direct_s, leeway_s)
        guess_s = _guess_s(pooling, route, drives_s, (first, first - number - 1), ends)
        push(queue, int(min(max(guess_s, 0.0), 2 * HOPELESS_S)), v)
        first += len(route)


@inline_kernel
def _list_nodes(plans: Plans, vehicles: Array, skipped: int, nodes: Array) -> int:
    """List the nodes of these vehicles' calls end to end, but each one's first `skipped`."""
    count = 0
    for v in vehicles:
        for place in range(plans.size[v] - skipped):
            nodes[count + place] = plans.calls[v, place + skipped].node
        count += plans.size[v] - skipped
    return count


@inline_kernel
def _keep_if_time(
    tables: BatchTables, ranking: Ranking, count: int, pick_up: np.record, leeway_s: float
) -> int:
    """Keep those of the first so many vehicles that have time for the pick-up, and count them.

    A gap is listed if the pick-up is reached in time. Only then is the drive on from it read.
    """
    pooling, plans, _ = tables
    _, vehicles, nodes, owners, drives_s = ranking
    there_s, onward_s, spare_s, has_time = drives_s[0], drives_s[1], drives_s[2], drives_s[3]
    calls, latest_s = _list_nodes(plans, vehicles[:count], 0, nodes), pick_up.latest_s + leeway_s
    drives_to(pooling.times, nodes[:calls], pick_up.node, there_s)
    column = gaps = 0
    for number, v in enumerate(vehicles[:count]):
        route = plans.calls[v, : plans.size[v]]
        for board in range(len(route) - 1):
            call, following = route[board], route[board + 1]
            arrive_s = call.leave_s + there_s[column + board]
            nodes[gaps], owners[gaps] = following.node, number
            spare_s[gaps] = following.arrive_by_s + leeway_s - pooling.dwell_s - arrive_s
            gaps += (arrive_s <= latest_s) & (spare_s[gaps] >= 0) & (call.load < pooling.capacity)
        column += len(route)
        has_time[number] = route[-1].leave_s + there_s[column - 1] <= latest_s
    drives_from(pooling.times, pick_up.node, nodes[:gaps], onward_s)
    for gap in range(gaps):
        has_time[owners[gap]] += onward_s[gap] <= spare_s[gap]
    kept = 0
    for number, v in enumerate(vehicles[:count]):
        vehicles[kept] = v
        kept += has_time[number] > 0
    return kept


@inline_kernel
def _guess_s(
    pooling: Pooling,
    route: Array,
    drives_s: Array,
    columns: tuple[int, int],
    ends: tuple[np.record, np.record, float, float],
) -> float:
    """Guess how badly a rider suits a route, with soft limits.

    The guess adds up the seconds that the rider, the other riders and the vehicle lose. `columns`
    says where the route's first call is in the first row of `drives_s`, and would be in the others.
    """
    first, later = columns
    (pick_up, drop_off, direct_s, leeway_s), dwell_s, best_s = ends, pooling.dwell_s, np.inf
    for board in range(len(route)):
        if route[board].load >= pooling.capacity:
            continue
        arrive_s = route[board].leave_s + drives_s[_TO_PICK_UP, first + board]
        clock_s = max(arrive_s, pick_up.ready_s) + dwell_s
        lost_s, late_s = clock_s - pick_up.ready_s, max(arrive_s - pick_up.latest_s, 0.0)
        if late_s > leeway_s or _weigh(2 * lost_s, late_s, leeway_s) > best_s:
            return min(best_s, _weigh(2 * lost_s, late_s, leeway_s))
        for alight in range(board, len(route)):
            column = later + alight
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
            if following.load >= pooling.capacity:
                break
            clock_s = max(clock_s, following.ready_s) + dwell_s
            lost_s += clock_s - following.leave_s
    return best_s


@inline_kernel
def _weigh(lost_s: float, late_s: float, leeway_s: float) -> float:
    return lost_s + _LATENESS_WEIGHT * late_s + (HOPELESS_S if late_s > leeway_s else 0.0)
