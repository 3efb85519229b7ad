"""Joins a generated city's points into a connected, planar graph of streets."""

from bisect import bisect_left
from typing import Any

import attrs
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, minimum_spanning_tree
from scipy.spatial import Delaunay

from mixnet.inputs.generator.layout import Level, lay_out
from mixnet.inputs.generator.terrain import Terrain, headings
from mixnet.model.arrays import Array

_LONGEST_BLOCKS = 2.0
_ONE_WAY_CHANCE = 0.42


@attrs.frozen(eq=False)
class Streets:
    """Points in blocks, and per street a row with its two points and its level."""

    points: Array
    ends: Array
    level: Array

    def only(self, streets: Array) -> "Streets":
        """Return all points with the given streets (a mask or positions) alone."""
        return Streets(self.points, self.ends[streets], self.level[streets])

    def among(self, points: Array) -> "Streets":
        """Return the points at these positions, numbered anew, and the streets between them."""
        number = np.full(len(self.points), -1)
        number[points] = np.arange(len(points))
        ends = number[self.ends]
        return Streets(self.points[points], ends, self.level).only(ends.min(axis=1) >= 0)

    def matrix(self, weights: Array | None = None) -> Any:
        """Return the adjacency matrix, each street leading from its first end to its second."""
        return _matrix(self.ends, len(self.points), weights)


def draw_streets(
    terrain: Terrain, nodes: int, streets_per_node: float, rng: np.random.Generator
) -> Streets:
    """Return connected streets with exactly this many nodes, and at most so many to a node."""
    reach = 1.15
    while True:
        streets = _join(*lay_out(terrain, reach, rng), terrain)
        if len(_largest_part(streets)) >= nodes:
            return _thin(_innermost(streets, terrain, nodes), streets_per_node, rng)
        reach *= 1.2


def direct(streets: Streets, rng: np.random.Generator) -> Streets:
    """Return one row per direction of travel, with every node still reachable from every other."""
    stretch = _stretches(streets)
    count = stretch.max() + 1
    one_way = (rng.random(count) < _ONE_WAY_CHANCE)[stretch] & (streets.level == Level.LOCAL)
    flow = headings(rng.uniform(0, 2 * np.pi, count))[stretch]
    start, end = streets.points[streets.ends.T]
    against = ((end - start) * flow).sum(axis=1) < 0
    turned = attrs.evolve(
        streets, ends=np.where(against[:, None], streets.ends[:, ::-1], streets.ends)
    )
    _, part = connected_components(_with_ways_back(turned, ~one_way).matrix(), connection="strong")
    traps = part[turned.ends[:, 0]] != part[turned.ends[:, 1]]
    return _with_ways_back(turned, ~one_way | traps)


def _matrix(pairs: Array, size: int, weights: Array | None = None) -> Any:
    values = np.ones(len(pairs)) if weights is None else weights
    matrix = csr_array((values, tuple(pairs.T.astype(np.int32))), shape=(size, size))
    matrix.sum_duplicates()  # sorts each row too: searches visit neighbours in the stored order
    return matrix


def _join(points: Array, levels: Array, terrain: Terrain) -> Streets:
    """Triangulate, then open each triangle at its longest side, sparing the main roads."""
    corners = Delaunay(points).simplices.astype(np.int64)
    sides = np.sort(np.stack([corners, np.roll(corners, 1, axis=1)], axis=-1))
    keys, side = np.unique(sides[..., 0] * len(points) + sides[..., 1], return_inverse=True)
    ends = np.column_stack(np.divmod(keys, len(points)))
    level = levels[ends].max(axis=1)
    length = np.hypot(*(points[ends[:, 0]] - points[ends[:, 1]]).T)
    side = side.reshape(corners.shape)
    weight = length * np.array([0.4, 0.6, 1.0])[level]
    keep = length < _LONGEST_BLOCKS
    keep[side[np.arange(len(side)), weight[side].argmax(axis=1)]] = False
    north, wet = terrain.across_river(points)[ends] > 0, terrain.is_river(points)[ends]
    dry = (north[:, 0] == north[:, 1]) & ~wet.any(axis=1)
    return Streets(points, ends, level).only(keep & (dry | (level == Level.ARTERIAL)))


def _largest_part(streets: Streets) -> Array:
    _, part = connected_components(streets.matrix(), directed=False)
    return np.flatnonzero(part == np.bincount(part).argmax())


def _innermost(streets: Streets, terrain: Terrain, nodes: int) -> Streets:
    """Admit points from the centres outward until `nodes` of them hang together."""
    order = np.argsort(terrain.remoteness(streets.points), kind="stable")
    enough = bisect_left(
        range(len(order)),
        nodes,
        lo=nodes,
        key=lambda n: len(_largest_part(streets.among(order[:n]))),
    )
    inner = streets.among(order[:enough])
    reached, _ = breadth_first_order(inner.matrix(), _largest_part(inner)[0], directed=False)
    return inner.among(reached[:nodes])


def _thin(streets: Streets, streets_per_node: float, rng: np.random.Generator) -> Streets:
    """Remove local streets outside a random spanning tree, which leaves dead ends and bends."""
    order = np.argsort(streets.level + rng.random(len(streets.level)), kind="stable")
    ranked = streets.only(order)
    tree = minimum_spanning_tree(ranked.matrix(np.arange(1.0, len(order) + 1)))
    keep = ranked.level < Level.LOCAL
    keep[tree.data.astype(int) - 1] = True
    spare = max(round(streets_per_node * len(streets.points)) - keep.sum(), 0)
    keep[rng.permutation(np.flatnonzero(~keep))[:spare]] = True
    return ranked.only(keep)


def _stretches(streets: Streets) -> Array:
    """Label the streets, with one label for all that lie between the same two junctions."""
    node = streets.ends.ravel()
    passing = np.flatnonzero(np.bincount(node)[node] == 2)
    pairs = passing[np.argsort(node[passing], kind="stable")].reshape(-1, 2) // 2
    return connected_components(_matrix(pairs, len(streets.ends)), directed=False)[1]


def _with_ways_back(streets: Streets, two_way: Array) -> Streets:
    ends = np.vstack([streets.ends, streets.ends[two_way, ::-1]])
    return Streets(streets.points, ends, np.append(streets.level, streets.level[two_way]))
