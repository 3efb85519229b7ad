"""How each node gets to and from a route, and what that means for each rider.

A node keeps four positions per direction in place of all those in reach. They show whether a rider
can use the route, and nearly always hold the cheapest pair of stops.
"""

from typing import NamedTuple

import numpy as np

from mixnet.compiled import kernel
from mixnet.model.arrays import Array
from mixnet.model.lines import Route
from mixnet.routing.city import City
from mixnet.routing.walks import Reach

BOARD, FIRST, ALIGHT, LAST = range(4)
"""The cheapest position to board at and the first in reach; the cheapest to alight at, the last."""

POSITION, WALK_S = range(2)

OFFER = np.dtype(
    [("rider", np.uint32), ("board", np.int16), ("alight", np.int16), ("cost", np.float32)]
)
"""A ride, with what its walking and driving cost the rider."""


class Prices(NamedTuple):
    """What a rider pays per second, and per transfer."""

    walk: float
    ride: float
    transfer: float


class Riders(NamedTuple):
    """The requests that need a vehicle. `longest_s` is the most that buses may drive with each."""

    request: Array
    origin: Array
    destination: Array
    period: Array
    longest_s: Array

    @staticmethod
    def of(city: City, bounds_s: Array) -> "Riders":
        """Put like trips side by side, which lets the processor foresee the kernels' branches."""
        demand, xy_m = city.demand, city.network.xy_m
        cell = (xy_m // max(np.ptp(xy_m, axis=0).max() / 20, 1)).T
        order = np.lexsort((*cell[:, demand.destination], *cell[:, demand.origin]))
        request = order[city.needs_vehicle[order]]
        return Riders(
            request,
            demand.origin[request].astype(np.uint32),
            demand.destination[request].astype(np.uint32),
            (np.searchsorted(bounds_s, demand.time_s[request], side="right") - 1).astype(np.uint32),
            city.direct_s[request] + city.rules.limits.max_delay_s,
        )


class Access(NamedTuple):
    """`near[node, direction, BOARD, POSITION]` and so on. Positions are -1 out of reach."""

    route: Route
    near: Array
    offers: Array

    @staticmethod
    def of(route: Route, city: City, riders: Riders, prices: Prices) -> "Access":
        """Work out the access to a route."""
        near = np.full((city.network.node_count, 2, 4, 2), -1, np.int16)
        calls = route.nodes, route.direction, route.offset_s, route.is_open
        _fill(near, calls, city.walks.reach(route.nodes), prices)
        return Access(route, near, _offers(near, route.offset_s, riders, prices))


@kernel
def _fill(
    near: Array, calls: tuple[Array, Array, Array, Array], reach: Reach, prices: Prices
) -> None:
    nodes, direction, offset_s, is_open = calls
    least = np.empty((len(near), 2))
    for position in range(len(nodes)):
        way, ridden = np.uint64(direction[position]), prices.ride * offset_s[position]
        first, stop = reach.start[nodes[position]], reach.stop[nodes[position]]
        for place in range(np.uint64(first), np.uint64(stop if is_open[position] else first)):
            node, walk_s = np.uint32(reach.node[place]), np.int16(reach.walk_s[place])
            walked = prices.walk * walk_s
            if near[node, way, FIRST, POSITION] < 0:
                near[node, way, FIRST, POSITION], near[node, way, FIRST, WALK_S] = position, walk_s
                least[node, 0] = least[node, 1] = np.inf
            if walked - ridden < least[node, 0]:
                least[node, 0] = walked - ridden
                near[node, way, BOARD, POSITION], near[node, way, BOARD, WALK_S] = position, walk_s
            if walked + ridden < least[node, 1]:
                least[node, 1] = walked + ridden
                near[node, way, ALIGHT, POSITION] = position
                near[node, way, ALIGHT, WALK_S] = walk_s
            near[node, way, LAST, POSITION], near[node, way, LAST, WALK_S] = position, walk_s


@kernel
def _offers(near: Array, offset_s: Array, riders: Riders, prices: Prices) -> Array:
    offers, count = np.empty(len(riders.origin) + 1, OFFER), 0
    for r in range(len(riders.origin)):
        here, there, best = riders.origin[r], riders.destination[r], np.inf
        for way in range(2):
            if not 0 <= near[here, way, FIRST, POSITION] < near[there, way, LAST, POSITION]:
                continue
            for pair in range(4):
                on, off = BOARD + pair // 2, ALIGHT + pair % 2
                board, alight = near[here, way, on, POSITION], near[there, way, off, POSITION]
                drive_s = offset_s[np.uint16(alight)] - offset_s[np.uint16(board)]
                if not 0 < drive_s <= riders.longest_s[r]:
                    continue
                walk_s = near[here, way, on, WALK_S] + near[there, way, off, WALK_S]
                if prices.walk * walk_s + prices.ride * drive_s < best:
                    best, offer = prices.walk * walk_s + prices.ride * drive_s, offers[count]
                    offer.rider, offer.board, offer.alight, offer.cost = r, board, alight, best
                if pair == 0:
                    break
        count += best < np.inf
    return offers[:count].copy()
