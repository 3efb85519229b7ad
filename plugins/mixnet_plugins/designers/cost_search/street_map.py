"""The roads as the search's kernels see them: what lies near a point, and how to get there."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

import mixnet
from mixnet.kernels import Array, DriveTimes, Graph, drive_s, inline_kernel, leaf_kernel

_CELLS_PER_NODE = 16
"""So fine a grid leaves hardly any node without a cell of its own."""


class StreetMap(NamedTuple):
    """`grid` has the nearest node of each cell. `ends` has the two nodes of each request.

    `block_m` is the usual length of an arc. `heading` is each arc's, as a vector of length 1.
    """

    graph: Graph
    times: DriveTimes
    xy_m: Array
    heading: Array
    grid: Array
    corner_m: tuple[float, float]
    cell_m: float
    block_m: float
    ends: Array

    @staticmethod
    def of(problem: mixnet.DesignProblem) -> "StreetMap":
        """Return the map of a problem's roads."""
        roads, demand, xy_m = problem.roads, problem.demand, problem.network.xy_m.astype(float)
        graph, points_m = roads.graph, xy_m[roads.nodes]
        steps_m = xy_m[graph.head] - np.repeat(xy_m, np.diff(graph.start), axis=0)
        lengths_m = np.hypot(*steps_m.T).clip(min=1)
        corner_m, extent_m = points_m.min(axis=0), np.ptp(points_m, axis=0).clip(min=1)
        cell_m = float(np.sqrt(extent_m.prod() / (_CELLS_PER_NODE * len(points_m))))
        shape = (extent_m // cell_m + 1).astype(int)
        centres_m = corner_m + cell_m * (np.indices(shape).transpose(1, 2, 0) + 0.5)
        return StreetMap(
            graph,
            roads.times,
            xy_m,
            steps_m / lengths_m[:, None],
            roads.nodes[KDTree(points_m).query(centres_m)[1]],
            (float(corner_m[0]), float(corner_m[1])),
            cell_m,
            float(lengths_m.mean()),
            roads.nearest[np.column_stack([demand.origin, demand.destination])],
        )


@inline_kernel
def node_at(streets: StreetMap, node: int, east_m: float, north_m: float) -> int:
    """Return the node that is nearest to a point so far from another node."""
    column = (streets.xy_m[node, 0] + east_m - streets.corner_m[0]) / streets.cell_m
    row = (streets.xy_m[node, 1] + north_m - streets.corner_m[1]) / streets.cell_m
    columns, rows = streets.grid.shape
    return streets.grid[int(min(max(column, 0), columns - 1)), int(min(max(row, 0), rows - 1))]


@inline_kernel
def squared_gap(xy_m: Array, one: int, other: int) -> float:
    """Return the square of the distance between two nodes."""
    return (xy_m[one, 0] - xy_m[other, 0]) ** 2 + (xy_m[one, 1] - xy_m[other, 1]) ** 2


@leaf_kernel
def nearest_place(xy_m: Array, path: Array, node: int) -> int:
    """Return the place on a path that is nearest to a node."""
    nearest, least = 0, np.inf
    for place, own in enumerate(path):
        gap = squared_gap(xy_m, own, node)
        if gap < least:
            nearest, least = place, gap
    return nearest


@inline_kernel
def arc_between(graph: Graph, one: int, other: int) -> int:
    """Return the arc that joins two neighbours."""
    arc = graph.start[one]
    while graph.head[arc] != other and arc + 1 < graph.start[one + 1]:
        arc += 1
    return arc


@leaf_kernel
def next_node(streets: StreetMap, before: int, node: int, target: int, turn_s: float) -> int:
    """Return the next node towards a target, where a right angle costs `turn_s`.

    Each step comes closer, so the path ends. `before` is the node just left, or -1.
    """
    graph, heading, left_s = streets.graph, streets.heading, drive_s(streets.times, node, target)
    came_by = arc_between(graph, before, node) if before >= 0 else -1
    best, least_s = -1, np.inf
    for arc in range(graph.start[node], graph.start[node + 1]):
        onward_s = drive_s(streets.times, graph.head[arc], target)
        total_s = onward_s + graph.ms[arc] / 1000
        if came_by >= 0:
            cosine = heading[arc, 0] * heading[came_by, 0] + heading[arc, 1] * heading[came_by, 1]
            total_s += turn_s * (1 - cosine)
        if onward_s < left_s and total_s < least_s:
            best, least_s = graph.head[arc], total_s
    return best
