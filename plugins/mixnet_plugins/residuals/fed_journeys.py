"""Each rider's quickest journey by one bus, with an on-demand leg at one end or at both."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import attrs
import numpy as np

import mixnet
from mixnet.kernels import Array, kernel, leaf_kernel
from mixnet_plugins.residuals.stops import Stops

_MAX_TABLE_CELLS = 2**23


class FedEnds(NamedTuple):
    """Which ends of a journey are covered on demand. The others are walked."""

    before: bool
    after: bool


ONE_END = (FedEnds(before=True, after=False), FedEnds(before=False, after=True))
BOTH_ENDS = (FedEnds(before=True, after=True),)


@attrs.frozen(eq=False)
class FedJourneys:
    """A ride for each rider who has one, and its time from door to door without the waits."""

    rides: mixnet.Rides
    weighted_s: Array


def quickest_fed_journeys(
    problem: mixnet.ResidualProblem, requests: Array, kinds: Sequence[FedEnds], weight: float
) -> FedJourneys:
    """Return the quickest journeys of the given kinds, with on-demand time counted `weight` times.

    Ties go to the first line, and then to the first kind.
    """
    best_s = np.full(len(requests), np.inf)
    line, board, alight = np.zeros((3, len(requests)), np.int64)
    is_fed = np.zeros((len(requests), 2), bool)
    doors = problem.demand.origin[requests], problem.demand.destination[requests]
    for index, route in enumerate(problem.routes if len(requests) else ()):
        stops = Stops(problem, route)
        for ends in kinds:
            for riders, on, off, time_s in _on_route(route, stops, doors, ends, weight):
                wins = time_s < best_s[riders]
                won = riders[wins]
                best_s[won], board[won], alight[won] = time_s[wins], on[wins], off[wins]
                line[won], is_fed[won] = index, ends
    rides = mixnet.Rides(
        request=requests,
        line=line,
        board=board,
        alight=alight,
        on_demand_before=is_fed[:, 0],
        on_demand_after=is_fed[:, 1],
    )
    found = np.isfinite(best_s)
    return FedJourneys(rides.take(found), best_s[found])


def _on_route(
    route: mixnet.Route, stops: Stops, doors: tuple[Array, Array], ends: FedEnds, weight: float
) -> Iterator[tuple[Array, Array, Array, Array]]:
    """Yield some riders at a time, with where they best board and alight, and the time it takes."""
    if len(stops.nodes) < 2:
        return
    origin, destination = doors
    can_come = ends.before | stops.in_reach(origin)
    can_leave = ends.after | stops.in_reach(destination)
    candidates = np.flatnonzero(can_come & can_leave)
    calls = stops.column, route.direction[stops.positions], route.offset_s[stops.positions]

    def table_s(nodes: Array, is_fed: bool, to_stop: bool) -> Array:
        if is_fed:
            return stops.on_demand_s(nodes, weight, to_stop=to_stop)
        return stops.on_foot_s(nodes)

    chunk = max(1, _MAX_TABLE_CELLS // len(stops.nodes))
    for start in range(0, len(candidates), chunk):
        riders = candidates[start : start + chunk]
        to_stop_s = table_s(origin[riders], ends.before, to_stop=True)
        from_stop_s = table_s(destination[riders], ends.after, to_stop=False)
        on, off, time_s = _quickest_pairs(to_stop_s, from_stop_s, calls)
        yield riders, stops.positions[on], stops.positions[off], time_s


@kernel
def _quickest_pairs(
    to_stop_s: Array, from_stop_s: Array, calls: tuple[Array, Array, Array]
) -> tuple[Array, Array, Array]:
    count = len(to_stop_s)
    on, off, time_s = np.empty(count, np.int64), np.empty(count, np.int64), np.empty(count)
    for r in range(count):
        on[r], off[r], time_s[r] = _quickest_pair(to_stop_s[r], from_stop_s[r], calls)
    return on, off, time_s


@leaf_kernel
def _quickest_pair(
    to_stop_s: Array, from_stop_s: Array, calls: tuple[Array, Array, Array]
) -> tuple[int, int, float]:
    """Return the calls at which to board and to alight, and the time, in one pass along the route.

    The pass remembers the best boarding so far. A route may call at a stop twice, and nobody
    alights where they boarded, so it also remembers the best boarding at any other stop.
    """
    stop, direction, offset_s = calls
    best_on, best_off, best_s = 0, 0, np.inf
    lead, lead_s, spare, spare_s = 0, np.inf, 0, np.inf
    for call in range(len(stop)):
        if call and direction[call] != direction[call - 1]:
            lead_s = spare_s = np.inf
        is_elsewhere = stop[call] != stop[lead]
        on, on_s = (lead, lead_s) if is_elsewhere else (spare, spare_s)
        total_s = on_s + offset_s[call] + from_stop_s[stop[call]]
        if total_s < best_s:
            best_on, best_off, best_s = on, call, total_s
        boarding_s = to_stop_s[stop[call]] - offset_s[call]
        if boarding_s < lead_s:
            lead, lead_s, spare, spare_s = call, boarding_s, on, on_s
        elif is_elsewhere and boarding_s < spare_s:
            spare, spare_s = call, boarding_s
    return best_on, best_off, best_s
