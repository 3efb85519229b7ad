"""A batch's requests as kernels read them."""

from typing import NamedTuple

import numpy as np

import mixnet
from mixnet.kernels import Array, drive_s, kernel, leaf_kernel
from mixnet_plugins.assigners.meeting_points import meeting_points
from mixnet_plugins.assigners.routes import CALL, ROUNDING_S, Service, cost_per_s

_FLOAT32_ERROR_S = 0.1


class Requests(NamedTuple):
    """The stops that each request may use, and the vehicles that are near enough to try.

    The pick-ups of request `r` are `stops[start[2 * r] : start[2 * r + 1]]`, and its drop-offs are
    the next such slice. The first of each is at the nearest node. `in_range[r, v]` is false only
    where vehicle `v` cannot reach any pick-up in time. Other meeting points than the nearest make
    up for at most `leeway_s[r]` of lateness, at any stop of a route.
    """

    stops: Array
    start: Array
    in_range: Array
    leeway_s: Array

    @staticmethod
    def of(batch: mixnet.Batch, service: Service, max_meeting_points: int) -> "Requests":
        """Work out the meeting points of the batch's requests, with their times and costs."""
        ends = np.column_stack([batch.origin, batch.destination]).ravel()
        points = meeting_points(batch, ends, max_meeting_points)
        end, column = np.nonzero(points >= 0)
        stops = _priced_stops(batch, end // 2, points[end, column], end % 2 == 0)
        start = np.searchsorted(end, np.arange(len(ends) + 1))
        reach_by_s, leeway_s = np.empty((2, len(batch)))
        _prepare(service, stops, start, reach_by_s, leeway_s)
        arrive_s = batch.roads.drive_matrix(batch.fleet.node, points[::2, 0]).T + batch.fleet.free_s
        in_range = np.less_equal(arrive_s, reach_by_s[:, None] + _FLOAT32_ERROR_S, order="C")
        return Requests(stops, start, in_range, leeway_s)


@kernel
def stops_of(requests: Requests, r: int) -> tuple[Array, Array]:
    """Return a request's pick-ups and its drop-offs."""
    stops, start = requests.stops, requests.start
    return stops[start[2 * r] : start[2 * r + 1]], stops[start[2 * r + 1] : start[2 * r + 2]]


def _priced_stops(batch: mixnet.Batch, request: Array, node: Array, is_pick_up: Array) -> Array:
    given, stops = batch.stops(request, node, is_pick_up), np.zeros(len(node), CALL)
    for name in ("rider", "node", "change", "ready_s"):
        stops[name] = given[name]
    stops["request"], stops["latest_s"] = request, given["latest_s"] + ROUNDING_S
    walk_s, dwell_s = given["walk_s"], batch.rules.on_demand.dwell_s
    not_waiting_s = is_pick_up * (batch.time_s[request] + walk_s + dwell_s)
    stops["fixed_cost"] = batch.rules.costs.riders(walk_s, -not_waiting_s, is_pick_up * dwell_s)
    return stops


@leaf_kernel
def _prepare(
    service: Service, stops: Array, start: Array, reach_by_s: Array, leeway_s: Array
) -> None:
    """Price the stops' delays, tighten the pick-ups' limits, and fill in two bounds per request.

    A vehicle that can make any pick-up of `r` can be at the nearest one by `reach_by_s[r]`.
    """
    for stop in stops:
        stop.cost_per_s = cost_per_s(service, stop.change)
    for r in range(len(reach_by_s)):
        pick_ups = stops[start[2 * r] : start[2 * r + 1]]
        drop_offs = stops[start[2 * r + 1] : start[2 * r + 2]]
        reach_by_s[r] = -np.inf
        for stop in pick_ups:
            _look_ahead(service, stop, drop_offs)
            if stop.ready_s <= stop.latest_s:
                on_s = drive_s(service.times, stop.node, pick_ups[0].node)
                reach_by_s[r] = max(reach_by_s[r], stop.latest_s + on_s)
        detours_s = _widest_detour_s(service, pick_ups) + _widest_detour_s(service, drop_offs)
        leeway_s[r] = max(detours_s, reach_by_s[r] - pick_ups[0].latest_s) + ROUNDING_S


@leaf_kernel
def _look_ahead(service: Service, pick_up: np.record, drop_offs: Array) -> None:
    """Note the last moment to board and still make a drop-off, and the least that one costs."""
    leave_by_s, pick_up.onward_cost = -np.inf, np.inf
    for stop in drop_offs:
        if stop.node != pick_up.node:
            ride_s = drive_s(service.times, pick_up.node, stop.node)
            leave_by_s = max(leave_by_s, stop.latest_s - ride_s)
            cost = stop.fixed_cost + stop.cost_per_s * (ride_s + service.dwell_s)
            pick_up.onward_cost = min(pick_up.onward_cost, cost)
    pick_up.latest_s = min(pick_up.latest_s, leave_by_s - service.dwell_s)


@leaf_kernel
def _widest_detour_s(service: Service, stops: Array) -> float:
    """Return the longest round trip from the first stop to another."""
    widest_s, nearest = 0.0, stops[0].node
    for stop in stops:
        there_s = drive_s(service.times, nearest, stop.node)
        widest_s = max(widest_s, there_s + drive_s(service.times, stop.node, nearest))
    return widest_s
