"""In a city: search between a few zones by the classic rules, and let the estimate choose."""

from contextlib import suppress

import numpy as np

import mixnet
from mixnet.kernels import Array
from mixnet_plugins.designers.annealing.objectives.front import front
from mixnet_plugins.designers.annealing.state import AnnealingState

_ZONES_PER_LINE = 4, 2
"""A long thin city may have no cover of so many zones. Two zones a line can always be covered."""

_MOST_ZONES, _MOST_CANDIDATES = 100, 1500
_EFFORT = 0.02
"""The classic rules only approximate a city's costs, so a long search would gain nothing."""

_SETS_ESTIMATED = 30


def design_on_zones(problem: mixnet.DesignProblem, effort: float) -> list[mixnet.Line]:
    """Return the cheapest set along the zones' front, without the lines that do not pay."""
    centres, found = _zoned_front(problem, effort)
    spread = np.unique(np.linspace(0, len(found) - 1, _SETS_ESTIMATED, dtype=int))
    sets = [problem.repair(_distinct(found[index], centres)) for index in spread]
    lines = min(sets, key=lambda lines: problem.estimate(lines).total_cost)
    nested = [(problem.estimate(lines).total_cost, lines)]
    while lines:
        fewer = [[*lines[:place], *lines[place + 1 :]] for place in range(len(lines))]
        priced = [(problem.estimate(each).total_cost, each) for each in fewer]
        nested.append(min(priced, key=lambda pair: pair[0]))
        lines = nested[-1][1]
    return min(nested, key=lambda pair: pair[0])[1]


def _zoned_front(problem: mixnet.DesignProblem, effort: float) -> tuple[Array, list[Array]]:
    count = problem.line_limits.count
    for per_line in _ZONES_PER_LINE if len(problem.pairs) else ():
        centres = _centres(problem, min(per_line * count, _MOST_ZONES))
        with suppress(mixnet.InputError):
            zoned = mixnet.classic.problem(
                _instance(problem, centres),
                routes=count,
                min_nodes=2,
                max_nodes=len(centres) // 2 + 2,
                objective="front",
                seed=int(problem.rng.integers(2**31)),
            )
            return centres, front(AnnealingState(zoned, _EFFORT * effort))
    return np.zeros(0, int), [np.zeros((0, 0), int)]


def _centres(problem: mixnet.DesignProblem, count: int) -> Array:
    """Add centres one by one, each where it most shortens the drives to the nearest."""
    pairs = problem.pairs
    ends = np.bincount(np.append(pairs.origin, pairs.destination), np.tile(pairs.weight, 2))
    nodes = problem.rng.permutation(np.flatnonzero(ends))[:_MOST_CANDIDATES]
    drive_s = problem.roads.drive_matrix(nodes, nodes)
    nearest_s, chosen = np.full(len(nodes), np.inf), []
    for _ in range(min(count, len(nodes))):
        chosen.append((np.minimum(drive_s, nearest_s) * ends[nodes]).sum(axis=1).argmin())
        nearest_s = np.minimum(nearest_s, drive_s[chosen[-1]])
    return nodes[chosen]


def _instance(problem: mixnet.DesignProblem, centres: Array) -> "mixnet.classic.Instance":
    """Two centres have a link unless a third lies between them, as in a Gabriel graph."""
    drive_s = problem.roads.drive_matrix(centres, centres).astype(float)
    squares = (drive_s + drive_s.T) ** 2
    is_link = squares <= (squares[:, None] + squares).min(axis=2)
    np.fill_diagonal(is_link, False)
    minutes = np.maximum(np.round((drive_s + drive_s.T) / 120), 1)
    pairs, trips = problem.pairs, np.zeros_like(drive_s)
    ends = (
        problem.roads.drive_matrix(centres, n).argmin(0) for n in (pairs.origin, pairs.destination)
    )
    np.add.at(trips, tuple(ends), pairs.weight)
    np.fill_diagonal(trips, 0)
    return mixnet.classic.Instance(link_min=np.where(is_link, minutes, np.inf), trips=trips)


def _distinct(routes: Array, centres: Array) -> list[Array]:
    paths = (tuple(route[route >= 0]) for route in routes)
    return [centres[list(way)] for way in dict.fromkeys(min(path, path[::-1]) for path in paths)]
