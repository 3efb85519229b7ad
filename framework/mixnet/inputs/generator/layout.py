"""Where a generated city's nodes may lie: along main roads, and in the districts between."""

from collections.abc import Iterator
from enum import IntEnum

import numpy as np
from scipy.spatial import KDTree, Voronoi

from mixnet.inputs.generator.terrain import Terrain, headings
from mixnet.model.arrays import Array

_DISTRICT_BLOCKS = 8.0
_RING_GAP_BLOCKS = 30.0
_CLEARANCE_BLOCKS = 0.6


class Level(IntEnum):
    """The street hierarchy, from fast to slow."""

    ARTERIAL = 0
    COLLECTOR = 1
    LOCAL = 2


def lay_out(terrain: Terrain, reach: float, rng: np.random.Generator) -> tuple[Array, Array]:
    """Return points up to the remoteness `reach`, and the level of the street that each is on."""
    hubs = _hubs(terrain, reach, rng)
    layers = {
        Level.ARTERIAL: np.vstack(list(_arterials(terrain, reach, rng))),
        Level.COLLECTOR: _district_borders(hubs),
        Level.LOCAL: _district_grids(hubs, terrain, rng),
    }
    kept: list[Array] = []
    for level, points in layers.items():
        kept.append(_spaced(points[_buildable(points, level, terrain, reach)], kept))
    return np.vstack(kept), np.repeat(list(layers), [len(points) for points in kept])


def _buildable(points: Array, level: Level, terrain: Terrain, reach: float) -> Array:
    """Only arterials bridge the river, and local streets stay out of parks."""
    allowed = (terrain.remoteness(points) < reach) & (points[:, 0] < terrain.coast_x)
    if level > Level.ARTERIAL:
        allowed &= ~terrain.is_river(points)
    if level == Level.LOCAL:
        allowed &= ~terrain.is_park(points)
    return allowed


def _spaced(points: Array, earlier: list[Array]) -> Array:
    """Drop the points that crowd an earlier layer, or each other."""
    if earlier:
        tree = KDTree(np.vstack(earlier))
        points = points[np.isinf(tree.query(points, distance_upper_bound=_CLEARANCE_BLOCKS)[0])]
    crowded = KDTree(points).query_pairs(0.7 * _CLEARANCE_BLOCKS, output_type="ndarray")
    return np.delete(points, crowded[:, 1], axis=0)


def _along(starts: Array, ends: Array) -> Array:
    """Return points about a block apart on each segment, both ends included."""
    steps = np.maximum(np.rint(np.hypot(*(ends - starts).T)), 1).astype(int)
    segment = np.repeat(np.arange(len(steps)), steps + 1)
    step = np.arange(len(segment)) - np.searchsorted(segment, segment)
    return starts[segment] + (step / steps[segment])[:, None] * (ends - starts)[segment]


def _arterials(terrain: Terrain, reach: float, rng: np.random.Generator) -> Iterator[Array]:
    """Yield a road from south to north through every town, then each town's spokes and rings."""
    beyond = np.array([0, reach * terrain.radii.max()])
    yield _along(terrain.centres[:1] - beyond, terrain.centres[-1:] + beyond)
    for centre, radius in zip(terrain.centres, terrain.radii, strict=True):
        rings = round(radius / _RING_GAP_BLOCKS + 0.2)
        for ring in 0.95 * radius * (np.arange(rings) + 0.65) / max(rings, 1):
            turn = np.linspace(0, 2 * np.pi, round(2 * np.pi * ring), endpoint=False)
            yield centre + ring * headings(turn)
        for inner, angles in _spokes(radius, rng):
            outward = headings(angles)
            yield _along(centre + inner * outward, centre + reach * radius * outward)


def _spokes(radius: float, rng: np.random.Generator) -> Iterator[tuple[float, Array]]:
    """Yield where spokes start and their angles. Further out, more fill the widening gaps."""
    yield 0.0, np.pi / 2 + np.pi / 3 * (np.array([1, 2, 4, 5]) + rng.uniform(-0.2, 0.2, 4))
    count, inner = 6, 1.2 * _RING_GAP_BLOCKS
    while inner < 0.8 * radius:
        places = np.arange(count) + rng.uniform(0.4, 0.6, count)
        yield inner, np.pi / 2 + 2 * np.pi * places / count
        count, inner = 2 * count, 2 * inner


def _lattice(xs: Array, ys: Array) -> Array:
    return np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)


def _hubs(terrain: Terrain, reach: float, rng: np.random.Generator) -> Array:
    """Return the middles of the districts."""
    margin = reach * terrain.radii.max() + 2 * _DISTRICT_BLOCKS
    low, high = terrain.centres[0] - margin, terrain.centres[-1] + margin
    hubs = _lattice(*(np.arange(a, b, _DISTRICT_BLOCKS) for a, b in zip(low, high, strict=True)))
    return hubs + _DISTRICT_BLOCKS * rng.uniform(-0.35, 0.35, hubs.shape)


def _district_borders(hubs: Array) -> Array:
    cells = Voronoi(hubs)
    ridges = np.array(cells.ridge_vertices)
    starts, ends = cells.vertices[ridges[(ridges >= 0).all(axis=1)].T]
    inner = np.hypot(*(ends - starts).T) < 2 * _DISTRICT_BLOCKS
    return _along(starts[inner], ends[inner])


def _district_grids(hubs: Array, terrain: Terrain, rng: np.random.Generator) -> Array:
    """Fill each district with a grid at its own angle, with smaller blocks near a centre."""
    patch = _lattice(np.arange(-9, 10), np.arange(-9, 10)) @ [1, 1j]
    block = np.minimum(0.75 + 0.4 * terrain.remoteness(hubs), 1.2)
    offsets = np.outer(block * np.exp(1j * rng.uniform(0, np.pi, len(hubs))), patch)
    district, place = np.nonzero(np.abs(offsets) < 0.85 * _DISTRICT_BLOCKS)
    offsets = offsets[district, place]
    points = hubs[district] + np.column_stack([offsets.real, offsets.imag])
    points = points[KDTree(hubs).query(points)[1] == district]
    return points + rng.normal(0, 0.05, points.shape)
