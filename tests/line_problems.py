"""The problems that designers, choosers and residual servers are given, for tests."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import floyd_warshall

from cities import city_of, grid, random_demand
from mixnet import ChoiceProblem, DesignProblem, Line, Paths, ResidualProblem, Rides
from mixnet.interfaces.designer import checked_designs, close_lines
from mixnet.interfaces.plugin import blame


def paths_of(paths):
    """Tracked paths from a list of nodes per request."""
    return Paths(np.cumsum([0, *map(len, paths)]), [node for path in paths for node in path])


def design_problem(city, paths=None):
    """Without `paths`, asking for the tracked paths fails."""
    return DesignProblem(
        appraiser=None, city=city, rng=np.random.default_rng(0), track=lambda: paths_of(paths)
    )


def ask_designer(designer, problem):
    """The routes of a designer's answer, with no budget."""
    with blame(designer):
        return checked_designs(designer.design(problem), problem)[0]


def choice_problem(city, lines):
    routes = close_lines(lines, design_problem(city))
    return ChoiceProblem(appraiser=None, city=city, rng=np.random.default_rng(0), routes=routes)


def residual_problem(city, lines, rides=None):
    routes, rng = close_lines(lines, design_problem(city)), np.random.default_rng(0)
    return ResidualProblem(
        appraiser=None, city=city, rng=rng, routes=routes, rides=rides or Rides()
    )


def random_city(seed, requests=60, **tables):
    """A 7 by 7 grid with one-way streets. For odd seeds, vehicles may use only part of it."""
    network = grid(7, seed)
    allowed = np.random.default_rng(seed).random(network.arc_count) >= 0.15 * (seed % 2)
    kept = network.largest_strong_part(allowed)
    return city_of(network, random_demand(network, requests, seed), kept, **tables)


def random_lines(city, seed):
    """A plain line, one that may cross itself, a loop, one with few stops, one with a way back."""
    rng = np.random.default_rng(seed)
    a, b, c, d, e, f, g, h = rng.choice(city.roads.nodes, 8, replace=False)
    path = city.roads.shortest_path
    return [
        Line(path(a, b)),
        Line(path(c, d, e, f)),
        Line(path(g, h, a, g)),
        Line(path(b, e, h), stops=path(b, e, h)[::2]),
        Line(path(d, g), back=path(h, c)),
    ]


def all_walks_s(city):
    """The walk between any two nodes by Floyd and Warshall, infinite beyond the limit."""
    net = city.network
    walk_s = _all_pairs(net, net.walk_s, np.ones(net.arc_count, bool), directed=False)
    return np.where(walk_s <= city.rules.limits.max_walk_s, walk_s, np.inf)


def all_drives_s(city):
    """The drive between any two nodes by Floyd and Warshall."""
    return _all_pairs(city.network, city.network.drive_s, city.roads.kept, directed=True)


def _all_pairs(net, weights, arcs, directed):
    ends = net.from_node[arcs].astype(np.int32), net.to_node[arcs].astype(np.int32)
    matrix = csr_array((weights[arcs], ends), shape=(net.node_count, net.node_count))
    return floyd_warshall(matrix, directed=directed)


def possible_rides(route):
    """Every pair of positions between which one may ride, and the driving time, as arrays."""
    open_at = np.flatnonzero(route.is_open)
    pairs = [
        (on, off)
        for on in open_at
        for off in open_at
        if on < off
        and route.direction[on] == route.direction[off]
        and route.nodes[on] != route.nodes[off]
    ]
    board, alight = np.array(pairs, int).reshape(-1, 2).T
    return board, alight, route.offset_s[alight] - route.offset_s[board]
