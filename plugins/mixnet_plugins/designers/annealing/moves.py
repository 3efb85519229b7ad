"""Random changes to one route, which keep it on the links and free of loops.

A move works on the first `size` nodes of a copy, and returns their new number, or 0 if what it
drew is no route.
"""

from typing import NamedTuple

import numpy as np

import mixnet
from mixnet.kernels import Array, inline_kernel, leaf_kernel
from mixnet_plugins.designers.annealing.rows import is_same, place_of, reverse, shift, size_of
from mixnet_plugins.designers.draws import below, heads, new_draws

_CUT, _REROUTE, _TURN, _RELOCATE, _FOLLOW = np.cumsum([32, 35, 12, 12, 8]).tolist()
"""The moves' shares in per cent, added up. The last per cent copies another route."""

_FEW = 0, 0, 0, 1, 1, 1, 1, 2, 2, 3
"""The numbers of nodes that a rerouting takes out and puts in are drawn from these."""

_RESIZE_ODDS = 8
"""One move in so many adds a node, and as many drop one."""


class Moves(NamedTuple):
    """The links and limits. `new` holds the route that was last proposed, `partner` a second.

    With `fills`, every route is made as long as it may be, which never harms the riders.
    """

    link_min: Array
    neighbours: Array
    degree: Array
    min_nodes: int
    max_nodes: int
    draws: Array
    new: Array
    partner: Array
    fills: bool = False

    @staticmethod
    def of(link_min: Array, problem: mixnet.DesignProblem) -> "Moves":
        """Return the moves within the problem's limits, with draws from its seed."""
        is_link, limits = np.isfinite(link_min), problem.line_limits
        degree = is_link.sum(axis=1)
        neighbours = np.argsort(~is_link, axis=1, kind="stable")[:, : degree.max()].copy()
        room = np.full((2, 2 * limits.max_nodes + max(_FEW)), -1)
        sizes = limits.min_nodes, limits.max_nodes
        return Moves(link_min, neighbours, degree, *sizes, new_draws(problem.rng), *room)


@leaf_kernel
def propose(moves: Moves, routes: Array, chosen: int) -> bool:
    """Put a changed copy of one route into `moves.new`, and say whether that has worked."""
    draws = moves.draws
    size, resize = take(moves, routes[chosen], moves.new), below(draws, _RESIZE_ODDS)
    wanted = min(max(size + (resize == 0) - (resize == 1), moves.min_nodes), moves.max_nodes)
    kind = below(draws, 100)
    if kind < _CUT:
        size = _cut(moves, size, size if moves.fills else wanted)
    elif kind < _REROUTE:
        size = _reroute(moves, size)
    elif kind < _TURN:
        size = _turn(moves, size)
    elif kind < _RELOCATE:
        size = _relocate(moves, size)
    elif kind < _FOLLOW:
        size = _follow(moves, size, routes)
    else:
        size = take(moves, routes[below(draws, len(routes))], moves.new)
    if moves.fills:
        wanted = moves.max_nodes
    elif kind >= _CUT and size < wanted and heads(draws):
        wanted = max(size, moves.min_nodes)
    size = fit(moves, moves.new, size, wanted) if size else 0
    return size >= moves.min_nodes and not is_same(moves.new, routes[chosen], size)


@leaf_kernel
def take(moves: Moves, route: Array, into: Array) -> int:
    """Copy a route either way round, so that each move needs to know of one end alone."""
    size, is_reversed = size_of(route), heads(moves.draws)
    for stop in range(size):
        into[stop] = route[size - 1 - stop if is_reversed else stop]
    return size


@leaf_kernel
def fit(moves: Moves, route: Array, size: int, wanted: int) -> int:
    """Trim or grow a route at one end, towards the wanted size, and fill up its row."""
    if heads(moves.draws):
        reverse(route, 0, size)
    size = min(size, wanted)
    while size < wanted:
        route[size] = _free_neighbour(moves, route, size, route[size - 1], -1)
        if route[size] < 0:
            break
        size += 1
    route[size : moves.max_nodes + 1] = -1
    return size


@leaf_kernel
def route_through(moves: Moves, routes: Array, node: int, other_than: int) -> int:
    """Return some route that calls at a node, or -1."""
    first = below(moves.draws, len(routes))
    for offset in range(len(routes)):
        found = (first + offset) % len(routes)
        if found != other_than and place_of(routes[found], routes.shape[1], node) >= 0:
            return found
    return -1


@inline_kernel
def _cut(moves: Moves, size: int, wanted: int) -> int:
    """Take mostly a few nodes off the end. The route then grows again, at that end or the other."""
    kept = size - (wanted == size)
    while kept > 1 and heads(moves.draws):
        kept -= 1
    return kept


@leaf_kernel
def _reroute(moves: Moves, size: int) -> int:
    """Put a few other nodes in the place of a few inner ones."""
    new, draws = moves.new, moves.draws
    kept = 1 + below(draws, size - 1)
    rejoined = min(kept + _FEW[below(draws, len(_FEW))], size - 1)
    added = _FEW[below(draws, len(_FEW))]
    shift(new, rejoined, size, kept + added - rejoined)
    size += kept + added - rejoined
    new[kept : kept + added] = -1
    for stop in range(kept, kept + added):
        towards = new[stop + 1] if stop == kept + added - 1 else -1
        new[stop] = _free_neighbour(moves, new, size, new[stop - 1], towards)
        if new[stop] < 0:
            return 0
    return size if _is_link(moves, new[kept + added - 1], new[kept + added]) else 0


@leaf_kernel
def _turn(moves: Moves, size: int) -> int:
    """Link a node to an earlier one, and run the nodes between the two backwards."""
    new = moves.new
    last = size - 1 if heads(moves.draws) else below(moves.draws, size)
    first = place_of(new, last, _any_neighbour(moves, new[last])) + 1
    if not first or (last + 1 < size and not _is_link(moves, new[first], new[last + 1])):
        return 0
    reverse(new, first, last + 1)
    return size


@leaf_kernel
def _relocate(moves: Moves, size: int) -> int:
    """Take a node out, and call there after one of its neighbours instead."""
    new, old = moves.new, below(moves.draws, size)
    node = new[old]
    if 0 < old < size - 1 and not _is_link(moves, new[old - 1], new[old + 1]):
        return 0
    shift(new, old + 1, size, -1)
    place = place_of(new, size - 1, _any_neighbour(moves, node)) + 1
    if not place or (place < size - 1 and not _is_link(moves, node, new[place])):
        return 0
    shift(new, place, size - 1, 1)
    new[place] = node
    return size


@leaf_kernel
def _follow(moves: Moves, size: int, routes: Array) -> int:
    """From some stop, go on along any route that calls there."""
    new, size = moves.new, 1 + below(moves.draws, size)
    other = routes[route_through(moves, routes, new[size - 1], -1)]
    step = 1 if heads(moves.draws) else -1
    first = place_of(other, len(other), new[size - 1]) + step
    for stop in range(first, size_of(other) if step > 0 else -1, step):
        if size == moves.max_nodes or place_of(new, size, other[stop]) >= 0:
            break
        new[size], size = other[stop], size + 1
    return size


@leaf_kernel
def _free_neighbour(moves: Moves, route: Array, size: int, node: int, towards: int) -> int:
    """Return a neighbour that is not on the route, or -1. It has a link to `towards`, if given."""
    degree = moves.degree[node]
    index = below(moves.draws, degree)
    for _ in range(degree):
        index = index + 1 if index + 1 < degree else 0
        found = moves.neighbours[node, index]
        if (towards < 0 or _is_link(moves, found, towards)) and place_of(route, size, found) < 0:
            return found
    return -1


@inline_kernel
def _any_neighbour(moves: Moves, node: int) -> int:
    return moves.neighbours[node, below(moves.draws, moves.degree[node])]


@inline_kernel
def _is_link(moves: Moves, one: int, other: int) -> bool:
    return moves.link_min[one, other] < np.inf
