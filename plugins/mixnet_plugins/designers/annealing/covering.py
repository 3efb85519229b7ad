"""The search for the least Co, which needs no score: short routes that cover and connect.

A node may go uncovered at a price, so the search can pass between sets that no single change within
the rules would join.
"""

from typing import NamedTuple

import numpy as np

from mixnet.kernels import Array, inline_kernel, leaf_kernel
from mixnet_plugins.designers.annealing.moves import Moves, propose
from mixnet_plugins.designers.annealing.rows import copy_routes, exchange, size_of, time_of
from mixnet_plugins.designers.draws import allowed_rise, below


class Cover(NamedTuple):
    """Per node: the routes that call there, its price, and its parent in a union-find forest."""

    calls: Array
    price_min: Array
    parent: Array

    @staticmethod
    def of(node_count: int, price_min: float) -> "Cover":
        """Return room for so many nodes, each at its first price."""
        counts = np.zeros(node_count, np.int64)
        return Cover(counts, np.full(node_count, price_min), counts.copy())


@leaf_kernel
def anneal_cover(
    cover: Cover, moves: Moves, routes: Array, best: Array, temperature: float, tries: int
) -> None:
    """Change connected routes at one temperature. `best` takes any full cover that beats it."""
    cover.calls[:] = 0
    total_min = best_min = 0.0
    for index in range(len(routes)):
        _count(cover, routes[index], 1)
        total_min += time_of(moves.link_min, routes[index])
        best_min += time_of(moves.link_min, best[index])
    for _ in range(tries):
        chosen = below(moves.draws, len(routes))
        if not propose(moves, routes, chosen):
            continue
        route, new = routes[chosen], moves.new
        longer_min = time_of(moves.link_min, new) - time_of(moves.link_min, route)
        rise_min = longer_min + _count(cover, route, -1) - _count(cover, new, 1)
        if rise_min <= allowed_rise(moves.draws, temperature):
            exchange(route, new)
            if _are_connected(cover, routes):
                total_min += longer_min
                if total_min < best_min and cover.calls.all():
                    copy_routes(routes, best)
                    best_min = total_min
                continue
            exchange(route, new)
        _count(cover, new, -1)
        _count(cover, route, 1)


@inline_kernel
def _count(cover: Cover, route: Array, change: int) -> float:
    """Add or remove a route's calls, and return the price of the nodes that it alone serves."""
    alone_min = 0.0
    for stop in range(size_of(route)):
        node = route[stop]
        cover.calls[node] += change
        alone_min += cover.price_min[node] * (cover.calls[node] == (change > 0))
    return alone_min


@leaf_kernel
def _are_connected(cover: Cover, routes: Array) -> bool:
    parent, parts = cover.parent, 0
    for node in range(len(parent)):
        parent[node] = node
        parts += cover.calls[node] > 0
    for route in routes:
        root = _root(parent, route[0])
        for stop in range(1, size_of(route)):
            other = _root(parent, route[stop])
            if other != root:
                parent[other], parts = root, parts - 1
    return parts == 1


@inline_kernel
def _root(parent: Array, node: int) -> int:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node
