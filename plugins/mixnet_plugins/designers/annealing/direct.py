"""A quick stand-in for Cp, which knows of direct rides alone.

In a good set of routes, nearly everybody who has to change gets a shortest path with one transfer.
So Cp is nearly the mean of the better of that and the quickest direct ride, and a route is worth
the time that it saves against those two. That is far quicker to find than a score.
"""

from typing import NamedTuple

import numpy as np

import mixnet
from mixnet.kernels import Array, leaf_kernel
from mixnet_plugins.designers.annealing.moves import Moves, propose
from mixnet_plugins.designers.annealing.rows import exchange, size_of
from mixnet_plugins.designers.draws import allowed_rise, below

TRIES_PER_TURN = 400
"""A route gets so many changes in a row, which spreads the cost of `set_aside` thin."""


class DirectRides(NamedTuple):
    """Matrices by pair of nodes, with both directions taken together.

    `otherwise_min` is the time without the route that was set aside. `clock_min` is room for the
    times along one route.
    """

    link_min: Array
    share: Array
    with_transfer_min: Array
    otherwise_min: Array
    clock_min: Array

    @staticmethod
    def of(instance: "mixnet.classic.Instance", transfer_min: float) -> "DirectRides":
        """Return the tables for an instance."""

        def both_ways(matrix: Array) -> Array:
            return ((matrix + matrix.T) / 2).astype(np.float32)

        share = both_ways(2 * instance.trips / instance.trips.sum())
        with_transfer = both_ways(instance.shortest_min + transfer_min)
        room = with_transfer.copy(), np.zeros(instance.node_count, np.float32)
        return DirectRides(both_ways(instance.link_min), share, with_transfer, *room)


@leaf_kernel
def anneal_direct(
    rides: DirectRides, moves: Moves, routes: Array, temperature: float, tries: int
) -> None:
    """Change the routes at one temperature. They may come to miss some nodes."""
    for _ in range(max(tries // TRIES_PER_TURN, 1)):
        chosen = below(moves.draws, len(routes))
        set_aside(rides, routes, chosen)
        saved = saved_min(rides, routes[chosen])
        for _ in range(min(tries, TRIES_PER_TURN)):
            if propose(moves, routes, chosen):
                new_saved = saved_min(rides, moves.new)
                if saved - new_saved <= allowed_rise(moves.draws, temperature):
                    exchange(routes[chosen], moves.new)
                    saved = new_saved


@leaf_kernel
def set_aside(rides: DirectRides, routes: Array, chosen: int) -> None:
    """Find the times that riders would have without one of the routes."""
    otherwise, clock = rides.otherwise_min, rides.clock_min
    for origin in range(len(otherwise)):
        for destination in range(len(otherwise)):
            otherwise[origin, destination] = rides.with_transfer_min[origin, destination]
    for other in range(len(routes)):
        route = routes[other]
        for last in range(_set_clock(rides, route) if other != chosen else 0):
            for first in range(last):
                one, two = np.uint64(route[first]), np.uint64(route[last])
                quickest = min(otherwise[two, one], clock[last] - clock[first])
                otherwise[two, one] = otherwise[one, two] = quickest


@leaf_kernel
def saved_min(rides: DirectRides, route: Array) -> float:
    """Return what a route saves the average rider, in place of the one that was set aside."""
    total, clock = 0.0, rides.clock_min
    for last in range(_set_clock(rides, route)):
        otherwise, share = rides.otherwise_min[route[last]], rides.share[route[last]]
        own = np.float32(0)
        for first in range(last):
            node = np.uint64(route[first])
            own += share[node] * max(otherwise[node] - (clock[last] - clock[first]), np.float32(0))
        total += float(own)
    return total


@leaf_kernel
def _set_clock(rides: DirectRides, route: Array) -> int:
    size, clock = size_of(route), rides.clock_min
    for stop in range(1, size):
        clock[stop] = clock[stop - 1] + rides.link_min[route[stop - 1], route[stop]]
    return size
