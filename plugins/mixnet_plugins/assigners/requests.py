"""A batch's requests as kernels read them."""

from typing import NamedTuple

import numpy as np

import mixnet
from mixnet.kernels import Array, drive_s, drives_from, kernel, leaf_kernel
from mixnet_plugins.assigners.meeting_points import meeting_points
from mixnet_plugins.assigners.nearby import vehicles_in_range
from mixnet_plugins.assigners.routes import CALL, ROUNDING_S, Service, cost_per_s


class Rider(NamedTuple):
    """The stops to choose from. `direct_s` has the drives from each pick-up to each drop-off.

    `spread_s` is the longest round trip from the first pick-up to another, then that of drop-offs.
    """

    pick_ups: Array
    drop_offs: Array
    direct_s: Array
    spread_s: Array


class Requests(NamedTuple):
    """The stops that each request may use, and the vehicles that are near enough to try.

    The pick-ups of request `r` are `stops[start[2 * r] : start[2 * r + 1]]`, and its drop-offs are
    the next such slice. The first of each is at the nearest node. `in_range[r, v]` is false where
    vehicle `v` cannot reach any pick-up in time, or where enough others are nearer. Other meeting
    points than the nearest make up for at most `leeway_s[r]` of lateness, at any stop of a route.
    """

    stops: Array
    start: Array
    in_range: Array
    leeway_s: Array
    direct_s: Array
    direct_start: Array
    spread_s: Array

    @staticmethod
    def of(
        batch: mixnet.Batch, service: Service, max_meeting_points: int, max_nearby: int
    ) -> "Requests":
        """Work out the meeting points of the batch's requests, with their times and costs."""
        ends = np.column_stack([batch.origin, batch.destination]).ravel()
        points = meeting_points(batch, ends, max_meeting_points)
        end, column = np.nonzero(points >= 0)
        stops = _priced_stops(batch, end // 2, points[end, column], end % 2 == 0)
        start = np.searchsorted(end, np.arange(len(ends) + 1))
        reach_by_s, leeway_s = np.empty((2, len(batch)))
        direct_start = np.append(0, np.diff(start).reshape(-1, 2).prod(axis=1).cumsum())
        direct_s, spread_s = np.empty(direct_start[-1]), np.empty((len(batch), 2))
        _prepare(service, stops, start, (reach_by_s, leeway_s, spread_s), direct_s)
        in_range = vehicles_in_range(batch, points[::2, 0], reach_by_s, max_nearby)
        return Requests(stops, start, in_range, leeway_s, direct_s, direct_start, spread_s)


@kernel
def rider_of(requests: Requests, r: int) -> Rider:
    """Return a request's pick-ups and its drop-offs."""
    stops, start = requests.stops, requests.start[2 * r :]
    direct_s = requests.direct_s[requests.direct_start[r] : requests.direct_start[r + 1]]
    return Rider(
        stops[start[0] : start[1]], stops[start[1] : start[2]], direct_s, requests.spread_s[r]
    )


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
    service: Service,
    stops: Array,
    start: Array,
    bounds: tuple[Array, Array, Array],
    direct_s: Array,
) -> None:
    """Price the stops' delays, tighten the pick-ups' limits, and fill in two bounds per request.

    A vehicle that can make any pick-up of `r` can be at the nearest one by `reach_by_s[r]`.
    """
    (reach_by_s, leeway_s, spread_s), filled = bounds, 0
    for stop in stops:
        stop.cost_per_s = cost_per_s(service, stop.change)
    for r in range(len(reach_by_s)):
        pick_ups = stops[start[2 * r] : start[2 * r + 1]]
        drop_offs = stops[start[2 * r + 1] : start[2 * r + 2]]
        reach_by_s[r] = -np.inf
        for stop in pick_ups:
            _look_ahead(service, stop, drop_offs, direct_s[filled:])
            filled += len(drop_offs)
            if stop.ready_s <= stop.latest_s:
                on_s = drive_s(service.times, stop.node, pick_ups[0].node)
                reach_by_s[r] = max(reach_by_s[r], stop.latest_s + on_s)
        spread_s[r, 0] = _widest_detour_s(service, pick_ups)
        spread_s[r, 1] = _widest_detour_s(service, drop_offs)
        detours_s = spread_s[r, 0] + spread_s[r, 1]
        leeway_s[r] = max(detours_s, reach_by_s[r] - pick_ups[0].latest_s) + ROUNDING_S


@leaf_kernel
def _look_ahead(service: Service, pick_up: np.record, drop_offs: Array, direct_s: Array) -> None:
    """Note the last moment to board and still make a drop-off, and the least that one costs."""
    leave_by_s, pick_up.onward_cost = -np.inf, np.inf
    drives_from(service.times, pick_up.node, drop_offs["node"], direct_s)
    for m, stop in enumerate(drop_offs):
        ride_s = direct_s[m]
        if stop.node != pick_up.node:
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
