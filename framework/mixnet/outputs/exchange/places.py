"""Where on Earth a run's nodes and streets lie."""

from itertools import groupby

import attrs
import numpy as np
import pandas as pd

from mixnet.errors import InputError
from mixnet.inputs.crs import checked_crs
from mixnet.model.arrays import Array
from mixnet.outputs.views.geometry import Geometry
from mixnet.results.city import crs_of
from mixnet.results.run import Run

DECIMALS = 7  # about a centimetre


@attrs.frozen(eq=False)
class Places:
    """Gives points as rounded pairs of longitude and latitude in WGS 84."""

    _geometry: Geometry

    @staticmethod
    def of(run: Run, crs: str | None) -> "Places":
        """`crs` stands in where the run names no system."""
        crs = _settled_crs(crs_of(run), crs)
        geometry = Geometry.in_degrees(run, crs)
        if geometry is None or not np.all(np.abs(geometry.nodes) <= (180, 90)):
            raise InputError(
                f"In {crs}, the run's nodes are not on Earth. Name the system that the x and y of"
                " nodes.csv are in."
            )
        return Places(geometry)

    def points(self, nodes: list[str]) -> Array:
        """Return a row per node."""
        return _rounded(self._geometry.at(nodes))

    def arcs(self, arcs: pd.DataFrame) -> list[list[list[float]]]:
        """Return a path per row of a table with `from_node` and `to_node`."""
        return [_listed(path) for path in self._geometry.arc_paths(arcs)]

    def path(self, line_id: str, direction: int) -> list[list[float]]:
        """Return a line's way through its nodes and the bends between them."""
        return _listed(self._geometry.line_paths(line_id)[direction])


def _rounded(points: Array) -> Array:
    return points.round(DECIMALS) + 0.0  # turns -0.0 into 0.0


def _listed(path: Array) -> list[list[float]]:
    """No point is doubled, unless the path has no other."""
    distinct = [point for point, _ in groupby(_rounded(path).tolist())]
    return distinct if len(distinct) > 1 else distinct * 2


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
