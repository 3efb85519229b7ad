"""Where on Earth a run's nodes and streets lie."""

from collections.abc import Sequence
from itertools import groupby, pairwise

import attrs
import numpy as np

from mixnet.errors import InputError
from mixnet.inputs.crs import checked_crs, to_degrees
from mixnet.model.arrays import Array
from mixnet.runs.run import Run

DECIMALS = 7  # about a centimetre


@attrs.frozen(eq=False)
class Places:
    """Gives points as rows of longitude and latitude in WGS 84."""

    _crs: str
    _nodes: dict[str, tuple[float, float]]
    _bends: dict[tuple[str, str], str]

    @staticmethod
    def of(run: Run, crs: str | None) -> "Places":
        """`crs` stands in where the run names no system."""
        nodes, arcs = run.nodes, run.arcs
        bent = arcs[arcs["bends"] != ""] if "bends" in arcs else arcs.iloc[:0].assign(bends="")
        return Places(
            _settled_crs(run.summary["inputs"]["network"].get("crs"), crs),
            {node: (x, y) for node, x, y in nodes[["node", "x", "y"]].to_numpy()},
            {(a, b): text for a, b, text in bent[["from_node", "to_node", "bends"]].to_numpy()},
        )

    def points(self, nodes: Sequence[str]) -> Array:
        """Return a row per node."""
        return self._in_degrees([self._nodes[node] for node in nodes])

    def paths(self, paths: Sequence[Sequence[str]]) -> list[list[list[float]]]:
        """Return each path through its nodes and the bends between them, with no point doubled."""
        traces = [self._trace(nodes) for nodes in paths]
        points = self._in_degrees([point for trace in traces for point in trace]).tolist()
        bounds = pairwise(np.cumsum([0, *map(len, traces)]))
        distinct = ([point for point, _ in groupby(points[first:end])] for first, end in bounds)
        return [path if len(path) > 1 else path * 2 for path in distinct]

    def _trace(self, nodes: Sequence[str]) -> list[tuple[float, float]]:
        points = [self._nodes[nodes[0]]]
        for tail, head in pairwise(nodes):
            if bends := self._bends.get((tail, head)):
                points += [(float(x), float(y)) for x, y in map(str.split, bends.split(","))]
            points.append(self._nodes[head])
        return points

    def _in_degrees(self, points: list[tuple[float, float]]) -> Array:
        x, y = np.array(points, dtype=float).reshape(-1, 2).T
        degrees = np.column_stack(to_degrees(x.tolist(), y.tolist(), self._crs))
        if not np.all(np.abs(degrees) <= (180, 90)):
            raise InputError(
                f"In {self._crs}, the run's nodes are not on Earth. Name the system that the x and"
                " y of nodes.csv are in."
            )
        return degrees.round(DECIMALS) + 0.0  # turns -0.0 into 0.0


def _settled_crs(recorded: str | None, given: str | None) -> str:
    if given is None:
        if recorded is None:
            raise InputError(
                "The run's coordinates are metres on a plane, and this format needs longitudes and"
                " latitudes. Name their system with --crs (crs= in Python), or set network.crs for"
                " later runs. For a generated city, --crs EPSG:32626 puts it in the Atlantic."
            )
        return recorded
    crs = checked_crs(given, "--crs")
    if recorded not in (None, crs):
        raise InputError(
            f"The run's coordinates are in {recorded}, not {crs}. Leave out --crs: exports are"
            " always in WGS 84."
        )
    return crs
