"""The drivable streets as lines on a plane in metres, for finding what is near a point."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree

import mixnet
from mixnet.kernels import Array

_SPACING_M = 10.0
_NEIGHBOURS = 96  # points looked at, which is several arcs' worth
_SAME_WAY_COSINE = 0.3  # headings within about 70 degrees run the same way


def along_m(points: Array) -> Array:
    """Return the distance along a line from its start to each of its points."""
    return np.concatenate([[0.0], np.hypot(*(points[1:] - points[:-1]).T).cumsum()])


def resample(points: Array, spacing_m: float) -> tuple[Array, Array, Array]:
    """Return even points on a line, with their distance along it and their unit heading."""
    along = along_m(points)
    at_m = np.linspace(0, along[-1], int(along[-1] / spacing_m) + 2)
    even = np.column_stack([np.interp(at_m, along, axis) for axis in points.T])
    segment = np.minimum(np.searchsorted(along, at_m, "right"), len(points) - 1)
    step = points[segment] - points[segment - 1]
    return even, at_m, step / np.maximum(np.hypot(*step.T), 1e-9)[:, None]


class StreetMap:
    """Arcs are counted among the drivable ones; nodes keep their positions in the network."""

    def __init__(self, network: mixnet.Network) -> None:
        self.network = network
        self.to_plane = project = _projection(network)
        self.xy = project(np.c_[network.x, network.y])
        self.nodes = KDTree(self.xy)
        arcs = np.flatnonzero(network.drivable)
        self.tail, self.head = network.from_node[arcs], network.to_node[arcs]
        bends = [np.array(text.replace(",", " ").split(), float) for text in network.bends[arcs]]
        self.bend_count = np.array([len(each) // 2 for each in bends])
        inner = np.split(project(np.concatenate(bends).reshape(-1, 2)), self.bend_count.cumsum())
        lines = [
            resample(np.vstack([self.xy[tail], between, self.xy[head]]), _SPACING_M)
            for tail, between, head in zip(self.tail, inner[:-1], self.head, strict=True)
        ]
        points, self._offset_m, self._heading = map(np.concatenate, zip(*lines, strict=True))
        self._points = KDTree(points)
        self._arc = np.repeat(np.arange(len(arcs)), [len(line[1]) for line in lines])
        self.length_m = np.array([max(line[1][-1], 0.001) for line in lines])
        ends = self.tail.astype(np.int32), self.head.astype(np.int32)
        self.graph = csr_array((self.length_m, ends), shape=(network.node_count,) * 2)
        self.graph.sort_indices()  # searches break ties by the stored order
        self._number = np.append(np.where(network.drivable, network.drivable.cumsum() - 1, -1), -1)

    def arcs_between(self, tails: Any, heads: Any) -> Array:
        """Return the drivable arc from each node to its counterpart, or -1."""
        return np.asarray(self._number[self.network.arcs_between(tails, heads)])

    def near(
        self, points: Array, headings: Array | None, within_m: float, count: int
    ) -> tuple[Array, Array, Array]:
        """Return per point its `count` nearest arcs, the offsets on them, and the distances.

        With `headings`, only arcs that run the same way count. A vacancy has distance infinity.
        """
        away_m, found = self._points.query(points, _NEIGHBOURS, distance_upper_bound=within_m)
        found = np.minimum(found, len(self._arc) - 1)
        if headings is not None:
            away_m[(self._heading[found] * headings[:, None]).sum(axis=2) < _SAME_WAY_COSINE] = (
                np.inf
            )
        arcs = np.where(np.isfinite(away_m), self._arc[found], -1)
        away_m[_is_repeat(arcs)] = np.inf
        best = np.arange(len(points))[:, None], np.argsort(away_m, kind="stable")[:, :count]
        return self._arc[found[best]], self._offset_m[found[best]], away_m[best]


def _is_repeat(rows: Array) -> Array:
    """Return whether each value stands earlier in its row too."""
    order, is_repeat = np.argsort(rows, kind="stable"), np.zeros(rows.shape, bool)
    is_same = np.diff(np.take_along_axis(rows, order, axis=1)) == 0
    np.put_along_axis(is_repeat, order[:, 1:], is_same, axis=1)
    return is_repeat


def _projection(network: mixnet.Network) -> Callable[[Array], Array]:
    """Return the way from the network's coordinates to a local plane."""
    from pyproj import Transformer

    if network.crs is None:
        return np.asarray
    to_degrees = Transformer.from_crs(network.crs, "EPSG:4326", always_xy=True)
    lon, lat = to_degrees.transform(float(network.x[0]), float(network.y[0]))
    plane = f"+proj=aeqd +lon_0={lon} +lat_0={lat} +datum=WGS84"
    transformer = Transformer.from_crs(network.crs, plane, always_xy=True)
    return lambda points: np.column_stack(transformer.transform(*points.T.tolist()))
