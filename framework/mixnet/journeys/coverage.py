"""Who can ride a line, and between which stops: conditions (i) and (ii) of the paper."""

import attrs
import numpy as np

from mixnet.jit import kernel, leaf_kernel
from mixnet.model.arrays import Array, ints, offsets, seconds
from mixnet.model.rides import Rides
from mixnet.routing.city import TOLERANCE_S, City
from mixnet.routing.walks import Reach
from mixnet.service.lines import Route


@attrs.frozen(eq=False, kw_only=True)
class Coverage:
    """The requests that can ride a route, each with its cheapest pair of positions.

    `walk_s` adds up both walks. `drive_s` leaves out the time at stops.
    """

    request: Array = attrs.field(converter=ints)
    board: Array = attrs.field(converter=ints)
    alight: Array = attrs.field(converter=ints)
    walk_s: Array = attrs.field(converter=seconds)
    drive_s: Array = attrs.field(converter=seconds)

    def rides(self, line: int) -> Rides:
        """Return a ride for each of these requests, on the route that has the index `line`."""
        lines = np.full(len(self.request), line)
        return Rides(request=self.request, line=lines, board=self.board, alight=self.alight)


def cover(route: Route, city: City) -> Coverage:
    """Return who can walk to and from `route` and ride it without too long a detour.

    Riders who need no vehicle are left out: by way of two stops they would walk no less.
    """
    demand, costs = city.demand, city.rules.costs
    near = _positions_in_reach(route.nodes, route.is_open, city.walks.reach(route.nodes))
    longest_s = city.direct_s + city.rules.limits.max_delay_s + TOLERANCE_S
    request, board, alight, walk_s = _cheapest_pairs(
        near,
        (route.nodes, route.direction, route.offset_s),
        demand.origin,
        demand.destination,
        np.where(city.needs_vehicle, longest_s, -np.inf),
        (float(costs.walk_per_h), float(costs.ride_per_h)),
    )
    drive_s = route.offset_s[alight] - route.offset_s[board]
    return Coverage(request=request, board=board, alight=alight, walk_s=walk_s, drive_s=drive_s)


def _positions_in_reach(nodes: Array, is_open: Array, reach: Reach) -> Reach:
    """Turn the stops' surroundings inside out: per node, the positions near it, in order."""
    positions, counts = np.flatnonzero(is_open), np.zeros(len(reach.start), np.int64)
    _count_near(nodes[positions], reach, counts)
    start, size = offsets(counts)[:-1], counts.sum()
    near = Reach(start.copy(), start.copy(), np.empty(size, np.int32), np.empty(size, np.float32))
    _list_near(nodes, positions, reach, near)
    return near


@leaf_kernel
def _count_near(stops: Array, reach: Reach, counts: Array) -> None:
    for stop in stops:
        for place in range(reach.start[stop], reach.stop[stop]):
            counts[reach.node[place]] += 1


@leaf_kernel
def _list_near(nodes: Array, positions: Array, reach: Reach, near: Reach) -> None:
    for position in positions:
        for place in range(reach.start[nodes[position]], reach.stop[nodes[position]]):
            row = near.stop[reach.node[place]]
            near.node[row], near.walk_s[row] = position, reach.walk_s[place]
            near.stop[reach.node[place]] += 1


@kernel
def _cheapest_pairs(
    near: Reach,
    route: tuple[Array, Array, Array],
    origin: Array,
    destination: Array,
    longest_s: Array,
    prices: tuple[float, float],
) -> tuple[Array, Array, Array, Array]:
    request = np.empty(len(origin), np.int64)
    board, alight, walk_s = np.empty_like(request), np.empty_like(request), np.empty(len(origin))
    count = 0
    for r in range(len(origin)):
        if near.start[origin[r]] == near.stop[origin[r]]:
            continue
        on, off = _cheapest_pair(near, route, origin[r], destination[r], longest_s[r], prices)
        if on >= 0:
            request[count], board[count], alight[count] = r, near.node[on], near.node[off]
            walk_s[count] = near.walk_s[on] + near.walk_s[off]
            count += 1
    return request[:count], board[:count], alight[:count], walk_s[:count]


@leaf_kernel
def _cheapest_pair(
    near: Reach,
    route: tuple[Array, Array, Array],
    origin: int,
    destination: int,
    longest_s: float,
    prices: tuple[float, float],
) -> tuple[int, int]:
    """Return the rows of `near` at which to board and to alight, or -1 twice.

    The cheapest boarding so far bounds each alighting, so most pairs are never looked at.
    """
    nodes, direction, offset_s = route
    walk_price, ride_price = prices
    best, best_on, best_off = np.inf, -1, -1
    first = ahead = near.start[origin]
    bound, heading = np.inf, 0
    for off in range(near.start[destination], near.stop[destination]):
        end = near.node[off]
        if direction[end] != heading:
            while first < near.stop[origin] and direction[near.node[first]] == heading:
                first += 1
            bound, heading, ahead = np.inf, direction[end], first
        while ahead < near.stop[origin] and near.node[ahead] < end:
            cost = walk_price * near.walk_s[ahead] - ride_price * offset_s[near.node[ahead]]
            bound, ahead = min(bound, cost), ahead + 1
        alighting = walk_price * near.walk_s[off] + ride_price * offset_s[end]
        if bound + alighting >= best:
            continue
        for on in range(ahead - 1, first - 1, -1):
            begin = near.node[on]
            if offset_s[end] - offset_s[begin] > longest_s:
                break
            cost = walk_price * near.walk_s[on] - ride_price * offset_s[begin]
            if cost + alighting < best and nodes[begin] != nodes[end]:
                best, best_on, best_off = cost + alighting, on, off
                if cost <= bound:
                    break
    return best_on, best_off
