"""The lines that could take each rider all the way, and the stops within a walk."""

from typing import NamedTuple

import numpy as np

import mixnet
from mixnet.kernels import Array
from mixnet_plugins.choosers.layout import Places, longest_drive_s, no_journeys, surroundings


class Offers(NamedTuple):
    """Rider `r` has the offers from `start[r]` up to `start[r + 1]`, cheapest first.

    An offer is a run. `cost` is the walking and driving between its best `pair` of places.
    `rows` holds two ranges of `place` and `walk_cost`: near the origin, and near the destination.
    """

    start: Array
    cost: Array
    pair: Array
    rows: Array
    place: Array
    walk_cost: Array
    longest_s: Array

    @staticmethod
    def of(problem: mixnet.ChoiceProblem, places: Places) -> "Offers":
        """Return the offers of all the lines."""
        parts, used = [], 0
        for line in range(len(problem.routes)):
            parts.append(_of_line(problem, places, line, used))
            used += len(parts[-1][-1])
        request, cost, pair, rows, place, walk_cost = map(np.concatenate, zip(*parts, strict=True))
        order = np.lexsort((cost, request))
        start = np.searchsorted(request[order], np.arange(len(problem.demand) + 1))
        offers = cost[order], pair[order], rows[order]
        return Offers(start, *offers, place, walk_cost, longest_drive_s(problem))

    def least(self, key: Array) -> Array:
        """Return the journeys in which each rider takes the offer with the least key."""
        counts = np.diff(self.start)
        order = np.lexsort((key, np.repeat(np.arange(len(counts)), counts)))
        journeys = no_journeys(len(counts))
        journeys[counts > 0, 0] = self.pair[order[self.start[:-1][counts > 0]]]
        return journeys


def _of_line(
    problem: mixnet.ChoiceProblem, places: Places, line: int, first_row: int
) -> tuple[Array, ...]:
    route, demand, first = problem.routes[line], problem.demand, places.start[line]
    stops = np.flatnonzero(route.is_open)
    stop, node, walk_cost = surroundings(problem, route.nodes[stops])
    key = 2 * node + route.direction[stops[stop]]
    order = np.argsort(key, kind="stable")
    bounds = first_row + np.searchsorted(key[order], np.arange(2 * problem.network.node_count + 1))

    covered = problem.coverage(route)
    ends = np.column_stack([demand.origin[covered.request], demand.destination[covered.request]])
    wanted = 2 * ends + route.direction[covered.board, None]
    return (
        covered.request,
        problem.rules.costs.riders(walk_s=covered.walk_s, ride_s=covered.drive_s),
        (first + np.column_stack([covered.board, covered.alight])).astype(np.int32),
        np.stack([bounds[wanted], bounds[wanted + 1]], axis=2).astype(np.int32),
        (first + stops[stop[order]]).astype(np.int32),
        walk_cost[order],
    )
