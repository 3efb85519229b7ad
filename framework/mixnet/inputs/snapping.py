"""From the points at which trips start and end to the nearest nodes that vehicles use."""

import attrs
import numpy as np
from pyproj import Transformer
from scipy.spatial import KDTree

from mixnet.inputs.account import Account
from mixnet.inputs.context import DemandContext
from mixnet.inputs.sieve import Sieve
from mixnet.model.arrays import Array
from mixnet.model.network import Network
from mixnet.model.plane import to_metres

_ELSEWHERE_M = 200_000


@attrs.frozen(eq=False, kw_only=True)
class Points:
    """Places in the system `crs`, NaN where unknown."""

    x: Array
    y: Array
    crs: str | None


def snap(
    ends: tuple[Points, Points], context: DemandContext, sieve: Sieve, account: Account
) -> Array:
    """Return the kept trips' nodes, in one row for origins and one for destinations.

    A point is taken to have its coordinates swapped only if it lies in another part of the world
    as it stands, and on a street the other way round.
    """
    network = context.network
    sieve.drop("bad_coordinates", ~np.isfinite(sum(end.x + end.y for end in ends)))
    rows = np.flatnonzero(sieve.kept)
    nodes = network.nodes_of(network.drivable)
    tree = KDTree(network.xy_m[nodes], balanced_tree=False)

    def nearest(xy_m: Array) -> Array:
        # The bound spares the search for far points. It is exclusive, so it gets a margin.
        _, found = tree.query(xy_m, distance_upper_bound=context.settings.max_snap_m + 1e-3)
        return np.append(nodes, -1)[found]

    snapped = np.full((2, len(sieve.kept)), -1)
    swapped = np.zeros(len(sieve.kept), bool)
    for end, found in zip(ends, snapped, strict=True):
        xy_m = _on_plane_of(network, end.x[rows], end.y[rows], end.crs)
        found[rows] = nearest(xy_m)
        outside_m = np.maximum(tree.mins - xy_m, xy_m - tree.maxes).max(axis=1)
        far = rows[(outside_m > _ELSEWHERE_M) & (found[rows] < 0)]
        found[far] = nearest(_on_plane_of(network, end.y[far], end.x[far], end.crs))
        swapped[far] |= found[far] >= 0
    account.mend("swapped_coordinates", int(swapped.sum()))
    sieve.drop("too_far", snapped.min(axis=0) < 0)
    return snapped


def _on_plane_of(network: Network, x: Array, y: Array, crs: str | None) -> Array:
    """Return rows of metres. What cannot be projected lands far from everything."""
    if len(x) == 1:  # pyproj takes an array of one for a number
        return _on_plane_of(network, x.repeat(2), y.repeat(2), crs)[:1]
    if crs and network.crs and crs != network.crs:
        x, y = Transformer.from_crs(crs, network.crs, always_xy=True).transform(x, y)
    xy_m = to_metres(x, y, network.crs, like=(network.x, network.y))
    return np.where(np.isfinite(xy_m), xy_m, 1e12)
