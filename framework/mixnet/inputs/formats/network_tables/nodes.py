"""Nodes: an id and two coordinates each, in a system that may have to be worked out."""

import logging
from pathlib import Path

import attrs
import numpy as np
import pyarrow.compute as pc

from mixnet.inputs.account import Account
from mixnet.inputs.crs import in_degrees, look_like_degrees
from mixnet.inputs.formats.network_tables import columns
from mixnet.inputs.numbers import read_numbers
from mixnet.inputs.table import Column, Table, matches
from mixnet.model.arrays import Array
from mixnet.model.plane import WGS84, to_metres

_log = logging.getLogger(__name__)

_POINT = r"(?i)^.*POINT\s*Z?\s*\(\s*(\S+)\s+([^\s)]+).*$"


@attrs.frozen(eq=False, kw_only=True)
class Nodes:
    """The nodes in `path`, with unique ids. A sketch's coordinates are on a plane of no scale."""

    path: Path
    ids: Array
    x: Array
    y: Array
    crs: str | None
    is_sketch: bool = False

    def in_metres(self, x: Array, y: Array) -> Array:
        """Return points in the nodes' system as rows of metres."""
        return to_metres(x, y, self.crs, like=(self.x, self.y))

    def straight_m(self, tail: Array, head: Array) -> Array:
        """Return the straight distances between pairs of nodes."""
        xy_m = self.in_metres(self.x, self.y)
        return np.hypot(*(xy_m[tail] - xy_m[head]).T)

    def swapped(self, account: Account) -> "Nodes":
        """Return the nodes with latitude and longitude changed round, and say so."""
        _log.warning("%s has latitude and longitude swapped. They were changed round.", self.path)
        account.mend("swapped_coordinates", len(self.ids))
        return attrs.evolve(self, x=self.y, y=self.x)


def read_nodes(table: Table, crs: str | None, account: Account, *, may_be_sketch: bool) -> Nodes:
    """Read nodes, whose x and y are in `crs` if that is known."""
    ids = table.find(columns.NODE_IDS)
    if ids is None:
        raise table.lacks("column of node ids", "Name it 'id'.")
    lon_lat, x_y = table.find_all(columns.LON_LAT), table.find_all(columns.X_Y)
    pair = ((x_y or lon_lat) if crs else (lon_lat or x_y)) or _points(table)
    x, y = map(_coordinates, pair)
    nodes = Nodes(path=table.path, ids=_unique_ids(ids), x=x, y=y, crs=crs)
    like_degrees = look_like_degrees(x, y) or look_like_degrees(y, x)
    if crs is None and may_be_sketch and not like_degrees:
        return attrs.evolve(nodes, is_sketch=True)
    if pair is lon_lat and (crs is None or (like_degrees and not in_degrees(crs))):
        nodes = attrs.evolve(nodes, crs=WGS84)
    elif crs is None:
        unit = "degrees" if like_degrees else "metres"
        account.assume(f"The nodes' x and y are {unit}. If not, set network.crs.")
        nodes = attrs.evolve(nodes, crs=WGS84 if like_degrees else None)
    return _checked(nodes, pair, account)


def _checked(nodes: Nodes, pair: list[Column], account: Account) -> Nodes:
    x, y = nodes.x, nodes.y
    if in_degrees(nodes.crs):
        if np.abs(y).max() > 90 and look_like_degrees(y, x):
            return nodes.swapped(account)
        fix = "Check the order of the columns or, if they are projected, set network.crs."
        pair[0].refuse(np.abs(x) > 180, f"is not a longitude. {fix}")
        pair[1].refuse(np.abs(y) > 90, f"is not a latitude. {fix}")
    elif nodes.crs:
        pair[0].refuse(
            np.full(len(x), look_like_degrees(x, y)),
            f"looks like degrees, which {nodes.crs} does not use. Set network.crs to {WGS84}.",
        )
    return nodes


def _points(table: Table) -> list[Column]:
    column = table.find(columns.SHAPES)
    if column is None:
        raise table.lacks("coordinates", "Name them 'lon' and 'lat', or 'x' and 'y'.")
    parts = (pc.replace_substring_regex(column.cells, _POINT, part) for part in (r"\1", r"\2"))
    return [attrs.evolve(column, cells=cells) for cells in parts]


def _coordinates(column: Column) -> Array:
    values = read_numbers(column)
    column.refuse(np.isnan(values), "is not a number. Give every node its coordinates.")
    return values


def _unique_ids(column: Column) -> Array:
    ids = column.labels()
    column.refuse(
        matches(column.cells, "(?i)total|sum"), "is a row of sums, not a node. Remove it."
    )
    column.refuse(column.empty(), "is not an id. Give every node one.")
    repeated = column.positions_in(ids) != np.arange(len(ids))
    column.refuse(repeated, "is the id of an earlier node too. Give every node its own.")
    return ids
