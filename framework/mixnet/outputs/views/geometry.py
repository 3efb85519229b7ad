"""Where a run's nodes, streets and lines lie."""

from collections.abc import Callable
from functools import cached_property, partial

import attrs
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mixnet.model.arrays import Array
from mixnet.model.plane import WGS84, to_metres, transformer
from mixnet.results.city import crs_of, line_nodes
from mixnet.results.run import Run


@attrs.frozen(eq=False)
class Geometry:
    """Points as rows of (x, y), or (longitude, latitude). Nodes are asked for by their ids.

    `nodes` follows the order of `run.nodes`. A path is an array of points, bends included.
    """

    nodes: Array
    _run: Run
    _ids: pd.Index
    _row_of: dict[tuple[str, str], int]  # by an arc's two nodes
    _points: Array  # the paths of all arcs, end to end
    _starts: Array  # where each begins in `_points`, and where the last ends

    @staticmethod
    def in_metres(run: Run) -> "Geometry":
        """Return the run on a plane in metres, with north at the top."""
        like = run.nodes["x"].to_numpy(float), run.nodes["y"].to_numpy(float)
        return _projected(run, partial(to_metres, crs=crs_of(run), like=like))

    @staticmethod
    def in_degrees(run: Run, crs: str | None = None) -> "Geometry | None":
        """Return the run in WGS 84, or None if it lies on a plane whose `crs` is not given."""
        if (crs := crs or crs_of(run)) is None:
            return None
        return _projected(run, lambda x, y: np.c_[transformer(crs, WGS84).transform(x, y)])

    def at(self, nodes: ArrayLike) -> Array:
        """Return the points of these nodes."""
        return self.nodes[self._ids.get_indexer(nodes)]

    def arc_paths(self, arcs: pd.DataFrame) -> list[Array]:
        """Return a path per row of a table with `from_node` and `to_node`, such as `run.flows`."""
        return self._paths(self._rows(arcs["from_node"].to_numpy(), arcs["to_node"].to_numpy()))

    def line_paths(self, line_id: str) -> list[Array]:
        """Return a line's path in each direction. A loop has one."""
        paths = []
        for nodes in line_nodes(self._run, line_id):
            arcs = self._paths(self._rows(nodes[:-1], nodes[1:]))
            paths.append(np.vstack([self.at(nodes[:1]), *(arc[1:] for arc in arcs)]))
        return paths

    def along(self, nodes: Array) -> pd.DataFrame:
        """Return `drive_s` and `length`, in the unit of the points, of each step along a path."""
        rows = self._rows(nodes[:-1], nodes[1:])
        lengths = [self._steps[self._starts[row] : self._starts[row + 1] - 1].sum() for row in rows]
        drive_s = self._run.arcs["drive_s"].to_numpy()[rows]
        return pd.DataFrame({"drive_s": drive_s, "length": lengths})

    @cached_property
    def _steps(self) -> Array:
        """The distance from each of the `_points` to the next."""
        return np.hypot(*np.diff(self._points, axis=0).T)

    def _rows(self, from_node: Array, to_node: Array) -> list[int]:
        return [self._row_of.get(ends, -1) for ends in zip(from_node, to_node, strict=True)]

    def _paths(self, rows: list[int]) -> list[Array]:
        return [self._points[self._starts[row] : self._starts[row + 1]] for row in rows]


def line_ids(run: Run) -> list[str]:
    """Return the lines in the order of their table, which is also the order of their colours."""
    return list(run.lines["line_id"].unique())


def streets(arcs: pd.DataFrame) -> pd.DataFrame:
    """Return these arcs with each two-way street once, which is all that a map needs."""
    ends = pd.factorize(pd.concat([arcs["from_node"], arcs["to_node"]]))[0].reshape(2, -1)
    return arcs[~pd.DataFrame(np.sort(ends.T)).duplicated().to_numpy()]


def distances_along(path: Array) -> Array:
    """Return how far along a path each of its points is."""
    return np.append(0, np.hypot(*np.diff(path, axis=0).T).cumsum())


def _projected(run: Run, project: Callable[[Array, Array], Array]) -> Geometry:
    """`project` takes the x and y of the run's own system to rows of points."""
    texts = run.arcs["bends"].tolist() if "bends" in run.arcs else [""] * len(run.arcs)
    bend_counts = np.array([text.count(",") + 1 if text else 0 for text in texts], int)
    bends = np.array(" ".join(texts).replace(",", " ").split(), float).reshape(-1, 2)
    points = project(*np.vstack([run.nodes[["x", "y"]].to_numpy(float), bends]).T)
    ids, arcs = pd.Index(run.nodes["node"]), run.arcs
    nodes, bends = points[: len(ids)], points[len(ids) :]
    starts = np.append(0, np.cumsum(bend_counts + 2))
    paths, is_bend = np.empty((starts[-1], 2)), np.ones(starts[-1], bool)
    for places, column in (starts[:-1], "from_node"), (starts[1:] - 1, "to_node"):
        paths[places], is_bend[places] = nodes[ids.get_indexer(arcs[column])], False
    paths[is_bend] = bends
    ends = zip(arcs["from_node"].tolist(), arcs["to_node"].tolist(), strict=True)
    return Geometry(nodes, run, ids, {pair: row for row, pair in enumerate(ends)}, paths, starts)
