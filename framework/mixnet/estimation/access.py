"""How each node gets to and from a route, and what that means for each request.

A node keeps four positions per direction in place of all those in reach. They decide whether a
rider can use the route, and nearly always hold the cheapest pair of stops.
"""

from typing import NamedTuple

import numpy as np

from mixnet.compiled import kernel, leaf_kernel
from mixnet.model.arrays import Array
from mixnet.model.lines import Route
from mixnet.routing.city import City
from mixnet.routing.walks import Reach

BOARD, FIRST, ALIGHT, LAST = range(4)
"""The cheapest position to board at and the first in reach; the cheapest to alight at, the last."""

POSITION, WALK_S = range(2)

OFFER = np.dtype(
    [("request", np.int32), ("board", np.int16), ("alight", np.int16), ("cost", np.float32)]
)
"""A ride, with what its walking and driving cost the rider."""


class Prices(NamedTuple):
    """What a rider pays per second, and per transfer."""

    walk: float
    ride: float
    transfer: float


class Access(NamedTuple):
    """`near[node, direction, BOARD, POSITION]` and so on. Positions are -1 out of reach."""

    route: Route
    near: Array
    offers: Array

    @staticmethod
    def of(route: Route, city: City, longest_s: Array, prices: Prices) -> "Access":
        """`longest_s` is the most that buses may drive with each request."""
        near = np.full((city.network.node_count, 2, 4, 2), -1, np.int16)
        calls = route.nodes, route.direction, route.offset_s, route.is_open
        _fill(near, calls, city.walks.reach(route.nodes), prices)
        ends = city.demand.origin, city.demand.destination
        return Access(route, near, _offers(near, route.offset_s, ends, longest_s, prices))


@leaf_kernel
def _fill(
    near: Array, calls: tuple[Array, Array, Array, Array], reach: Reach, prices: Prices
) -> None:
    nodes, direction, offset_s, is_open = calls
    for position in range(len(nodes)):
        if not is_open[position]:
            continue
        for place in range(reach.start[nodes[position]], reach.stop[nodes[position]]):
            known, walk_s = (
                near[reach.node[place], direction[position]],
                np.int16(reach.walk_s[place]),
            )
            is_new = known[FIRST, POSITION] < 0
            for role, sign in ((BOARD, -1), (ALIGHT, 1)):
                later_s = offset_s[position] - offset_s[known[role, POSITION]]
                change = prices.walk * (walk_s - known[role, WALK_S]) + sign * prices.ride * later_s
                if is_new or change < 0:
                    known[role, POSITION], known[role, WALK_S] = position, walk_s
            if is_new:
                known[FIRST, POSITION], known[FIRST, WALK_S] = position, walk_s
            known[LAST, POSITION], known[LAST, WALK_S] = position, walk_s


@kernel
def _offers(
    near: Array, offset_s: Array, ends: tuple[Array, Array], longest_s: Array, prices: Prices
) -> Array:
    origin, destination = ends
    offers, count = np.empty(len(origin) + 1, OFFER), 0
    for r in range(len(origin)):
        offer = offers[count]
        offer.request, offer.cost = r, np.inf
        for way in range(2):
            if (
                0
                <= near[origin[r], way, FIRST, POSITION]
                < near[destination[r], way, LAST, POSITION]
            ):
                _improve(
                    offer, near, (origin[r], destination[r], way), offset_s, longest_s[r], prices
                )
        count += offer.cost < np.inf
    return offers[:count].copy()


@leaf_kernel
def _improve(
    offer: np.record,
    near: Array,
    trip: tuple[int, int, int],
    offset_s: Array,
    longest_s: float,
    prices: Prices,
) -> None:
    here, there = near[trip[0], trip[2]], near[trip[1], trip[2]]
    for on in (BOARD, FIRST):
        for off in (ALIGHT, LAST):
            board, alight = here[on, POSITION], there[off, POSITION]
            drive_s = offset_s[alight] - offset_s[board]
            if 0 < drive_s <= longest_s:
                cost = prices.walk * (here[on, WALK_S] + there[off, WALK_S]) + prices.ride * drive_s
                if cost < offer.cost:
                    offer.board, offer.alight, offer.cost = board, alight, cost
                if on == BOARD and off == ALIGHT:
                    return
