"""A table of nodes: an id and two coordinates per row."""

from itertools import chain
from pathlib import Path

import attrs
import numpy as np

from mixnet.inputs.crs import checked_crs, in_degrees, look_like_degrees
from mixnet.inputs.delimited import read_table
from mixnet.inputs.numbers import read_numbers
from mixnet.inputs.table import Column
from mixnet.inputs.text import read_text
from mixnet.model.arrays import Array
from mixnet.model.plane import WGS84

_IDS = ("node_id", "node_index", "node", "id", "osmid")
_LON_LAT = (("lon", "lat"), ("lng", "lat"), ("long", "lat"), ("longitude", "latitude"))
_X_Y = (("x", "y"), ("pos_x", "pos_y"), ("x_coord", "y_coord"), ("easting", "northing"))
_CRS_FILE = "crs.info"


@attrs.frozen(eq=False, kw_only=True)
class Nodes:
    """The nodes in `files`, with unique ids and known coordinates."""

    files: tuple[Path, ...]
    ids: Array
    x: Array
    y: Array
    crs: str | None


def read_nodes(path: Path, stated_crs: str | None) -> Nodes:
    """Read nodes. The system of x and y is the stated one, or that in a crs.info beside them."""
    table = read_table(path, chain(_IDS, *_LON_LAT, *_X_Y))
    ids = table.find(_IDS)
    if ids is None:
        raise table.lacks("column of node ids", "Name it 'id'.")
    crs, crs_files = _declared_crs(path.with_name(_CRS_FILE), stated_crs)
    lon_lat, x_y = table.find_all(_LON_LAT), table.find_all(_X_Y)
    columns = (x_y or lon_lat) if crs else (lon_lat or x_y)
    if columns is None:
        raise table.lacks("coordinates", "Name them 'lon' and 'lat', or 'x' and 'y'.")
    x, y = map(_coordinates, columns)
    if columns is lon_lat:
        crs = crs if in_degrees(crs) else WGS84
    elif crs is None and look_like_degrees(x, y):
        crs = WGS84
    if in_degrees(crs):
        fix = "Check the order of the columns. Projected ones are 'x' and 'y', with network.crs."
        columns[0].refuse(np.abs(x) > 180, f"is not a longitude. {fix}")
        columns[1].refuse(np.abs(y) > 90, f"is not a latitude. {fix}")
    elif crs:
        columns[0].refuse(
            np.full(len(x), look_like_degrees(x, y)),
            f"looks like degrees, which {crs} does not use. Set network.crs to {WGS84}.",
        )
    return Nodes(files=(path, *crs_files), ids=_unique_ids(ids), x=x, y=y, crs=crs)


def _declared_crs(path: Path, stated: str | None) -> tuple[str | None, tuple[Path, ...]]:
    if stated is not None:
        return checked_crs(stated, "network.crs"), ()
    if path.is_file():
        return checked_crs(read_text(path), str(path)), (path,)
    return None, ()


def _coordinates(column: Column) -> Array:
    values = read_numbers(column)
    column.refuse(np.isnan(values), "is not a number. Give every node its coordinates.")
    return values


def _unique_ids(column: Column) -> Array:
    ids = column.texts()
    column.refuse(column.empty(), "is not an id. Give every node one.")
    repeated = column.positions_in(ids) != np.arange(len(ids))
    column.refuse(repeated, "is the id of an earlier node too. Give every node its own.")
    return ids
