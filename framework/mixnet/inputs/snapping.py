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
        order, found = _by_cell(xy_m, tree.mins, tree.maxes), np.empty(len(xy_m), int)
        # The bound spares the search for far points. It is exclusive, so it gets a margin.
        bound_m = context.settings.max_snap_m + 1e-3
        _, found[order] = tree.query(xy_m.take(order, axis=0), distance_upper_bound=bound_m)
        return np.append(nodes, -1)[found]

    snapped = np.full((2, len(sieve.kept)), -1)
    swapped = np.zeros(len(sieve.kept), bool)
    for end, found in zip(ends, snapped, strict=True):
        xy_m = _on_plane_of(network, end.x[rows], end.y[rows], end.crs)
        found[rows] = nearest(xy_m)
        lost = found[rows] < 0
        outside_m = np.maximum(tree.mins - xy_m[lost], xy_m[lost] - tree.maxes).max(axis=1)
        far = rows[lost][outside_m > _ELSEWHERE_M]
        found[far] = nearest(_on_plane_of(network, end.y[far], end.x[far], end.crs))
        swapped[far] |= found[far] >= 0
    account.mend("swapped_coordinates", int(swapped.sum()))
    sieve.drop("too_far", snapped.min(axis=0) < 0)
    return snapped


def _by_cell(xy_m: Array, low_m: Array, high_m: Array) -> Array:
    """Return an order in which neighbours follow each other, which the tree answers faster."""
    column, row = (
        np.clip((along - low) * (255 / (high - low + 1)), 0, 255).astype(np.uint16)
        for along, low, high in zip(xy_m.T, low_m, high_m, strict=True)
    )
    return np.argsort(column * 256 + row, kind="stable")


def _on_plane_of(network: Network, x: Array, y: Array, crs: str | None) -> Array:
    """Return rows of metres. What cannot be projected lands far from everything."""
    if len(x) == 1:  # pyproj takes an array of one for a number
        return _on_plane_of(network, x.repeat(2), y.repeat(2), crs)[:1]
    if crs and network.crs and crs != network.crs:
        x, y = Transformer.from_crs(crs, network.crs, always_xy=True).transform(x, y)
    xy_m = to_metres(x, y, network.crs, like=(network.x, network.y))
    return np.where(np.isfinite(xy_m), xy_m, 1e12)
