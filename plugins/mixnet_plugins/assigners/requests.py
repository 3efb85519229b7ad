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
    where vehicle `v` cannot reach any pick-up in time.
    """

    stops: Array
    start: Array
    in_range: Array

    @staticmethod
    def of(batch: mixnet.Batch, service: Service, max_meeting_points: int) -> "Requests":
        """Work out the meeting points of the batch's requests, with their times and costs."""
        ends = np.column_stack([batch.origin, batch.destination]).ravel()
        points = meeting_points(batch, ends, max_meeting_points)
        end, column = np.nonzero(points >= 0)
        stops = _priced_stops(batch, end // 2, points[end, column], end % 2 == 0)
        start = np.searchsorted(end, np.arange(len(ends) + 1))
        reach_by_s = np.full(len(batch), -np.inf)
        _tighten(service, stops, start, reach_by_s)
        arrive_s = batch.roads.drive_matrix(batch.fleet.node, points[::2, 0]).T + batch.fleet.free_s
        in_range = np.less_equal(arrive_s, reach_by_s[:, None] + _FLOAT32_ERROR_S, order="C")
        return Requests(stops, start, in_range)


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
def _tighten(service: Service, stops: Array, start: Array, reach_by_s: Array) -> None:
    """Price the stops' delays, and bring each pick-up's limit down to what a drop-off allows.

    A vehicle that can make any pick-up of `r` can be at the nearest one by `reach_by_s[r]`.
    """
    for stop in stops:
        stop.cost_per_s = cost_per_s(service, np.int64(stop.change))
    for r in range(len(reach_by_s)):
        for pick_up in stops[start[2 * r] : start[2 * r + 1]]:
            leave_by_s = -np.inf
            for drop_off in stops[start[2 * r + 1] : start[2 * r + 2]]:
                if drop_off.node != pick_up.node:
                    ride_s = drive_s(service.times, pick_up.node, drop_off.node)
                    leave_by_s = max(leave_by_s, drop_off.latest_s - ride_s)
            pick_up.latest_s = min(pick_up.latest_s, leave_by_s - service.dwell_s)
            if pick_up.ready_s <= pick_up.latest_s:
                on_s = drive_s(service.times, pick_up.node, stops[start[2 * r]].node)
                reach_by_s[r] = max(reach_by_s[r], pick_up.latest_s + on_s)
