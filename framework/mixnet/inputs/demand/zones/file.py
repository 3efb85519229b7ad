"""Files that say where zones or stops lie: tables, GTFS stops and map layers."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from mixnet.errors import InputError
from mixnet.inputs.columns.geometry import holds, inside, read_parts
from mixnet.inputs.columns.ids import find_ids, refuse_rounded_ids, stay_in_doubt
from mixnet.inputs.columns.roles import (
    Columns,
    Role,
    Statement,
    require_stated_columns,
    statements,
    usual_keys,
)
from mixnet.inputs.demand.context import DemandContext
from mixnet.inputs.demand.snapping import on_plane_of, system_of
from mixnet.inputs.demand.zones.ids import ZONE, zone_ids
from mixnet.inputs.streets import roles as street_roles
from mixnet.inputs.tables.any_table import open_table
from mixnet.inputs.tables.layers import is_layer_file, parts_of
from mixnet.inputs.tables.numbers import read_numbers
from mixnet.inputs.tables.packed import is_archive, on_disk
from mixnet.inputs.tables.table import Column, name_key
from mixnet.model.arrays import Array

STOPS_FILE = "stops.txt"

_NODE = Role("node", ("node_id", "node"))
_AXES, _SHAPE = (street_roles.X, street_roles.Y), street_roles.SHAPE
_ROLES = ZONE, _NODE, _SHAPE, *_AXES
_AXIS_CALLED = {"lon": "x", "lat": "y"}
_LON_LAT = (
    ("stop_lon", "stop_lat"),
    *street_roles.LON_LAT,
    ("centroid_lon", "centroid_lat"),
    *(("blklondd", "blklatdd"), ("intptlong", "intptlat"), ("intptlon", "intptlat")),  # US Census
)
_SHAPES = "POINT|POLYGON"
_NAME_COLUMN = "name|nm$|^nom|label|^zone$|^district$"


def read_zone_file(
    path: Path, wanted: Column, context: DemandContext
) -> tuple[dict[str, Array], bool]:
    """Return the nodes of each `wanted` place, which may be none, and whether these are stops."""
    settings = context.settings
    key, name = "demand.zone_columns", settings.zone_column
    named = {
        own: _AXIS_CALLED.get(role, role) for own, role in (settings.zone_columns or {}).items()
    }
    stated = [Statement(name, ZONE.name, key="demand.zone_column")] if name else []
    stated += statements(named, _ROLES, key)
    usual = usual_keys(_ROLES, (*_LON_LAT, *street_roles.X_Y, ("id", "name", *named)))
    with the_file(path, "demand.zones", context) as file:
        table = open_table(file, usual, lambda: settings.zone_layer, "demand.zone_layer")
    require_stated_columns(stated, table)
    columns = Columns(table, _ROLES, stated, key, context.account)
    ids = zone_ids(columns, wanted)
    labels = ids.labels()
    found = find_ids(wanted, labels, either_way=True)[0]
    is_repeated = ids.positions_in(labels) != np.arange(len(labels))
    refuse_rounded_ids(ids, is_repeated | (np.any(found < 0) & stay_in_doubt(ids, wanted)))
    rows = np.flatnonzero(np.isin(labels, labels[found[found >= 0]]))
    grouped: dict[str, list[Array]] = {}
    for row, nodes in zip(rows, _nodes(columns, rows, context), strict=True):
        grouped.setdefault(labels[row], []).append(nodes)  # a zone may take several rows
    columns.close()
    of_stops = name_key(ids.name).startswith(("stop", "station"))
    zones = {zone: np.concatenate(parts) for zone, parts in grouped.items()}
    if not of_stops:
        names = dict(zip(labels, _names(ids), strict=True))
        context.name_districts({zone: names[zone] for zone in zones}, zones)
    return zones, of_stops


def _names(ids: Column) -> Array:
    """Return the column that names the zones in words, or else their ids."""
    for column in ids.table.all():
        is_named = re.search(_NAME_COLUMN, name_key(column.name))
        is_varied = 2 * len(column.cells.unique()) > len(ids.cells.unique())
        if is_named and is_varied and np.isnan(read_numbers(column)).all():
            return np.where(column.missing(), ids.texts(), column.texts())
    return ids.texts()


@contextmanager
def the_file(path: Path, key: str, context: DemandContext) -> Iterator[Path]:
    """In a folder or a zip, that is the stops of a feed, or the only map layer."""
    if not path.exists():
        raise InputError(f"{path} does not exist. Check {key}.")
    if not (path.is_dir() or is_archive(path)):
        shapes = (file for file in path.parent.glob("*") if file.suffix.lower() == ".shp")
        if path.suffix.lower() in (".dbf", ".shx", ".prj"):
            path = next((file for file in shapes if file.stem == path.stem), path)
        context.source._files.extend(parts_of(path))
        yield path
        return
    with on_disk(path) as folder:
        files = context.source.files_in(folder)
        stops = [file for file in files if file.name == STOPS_FILE]
        files = stops or list(filter(is_layer_file, files))
        if len(files) != 1:
            raise InputError(
                f"{path} holds neither a {STOPS_FILE} nor a single map layer. Name the file in"
                f" {key}."
            )
        context.source._files.extend(parts_of(files[0]) if path.is_dir() else [path])
        yield files[0]


def _nodes(columns: Columns, rows: Array, context: DemandContext) -> list[Array]:
    """Return the nodes of each of the rows."""
    if all(map(columns.stated, _AXES)):
        return _nodes_at_points(columns, rows, context)
    shapes = None if columns.stated(_NODE) else columns.peek(_SHAPE)
    if shapes and holds(shapes, "POLYGON"):
        return nodes_inside(columns.use(shapes, _SHAPE), rows, context)
    if listed := columns.find(_NODE):
        nodes = find_ids(listed, context.network.ids, either_way=False)[0]
        fix = "is not a node of the network, nor are the others. Spell them as it does."
        listed.refuse(np.full(len(nodes), nodes.max() < 0), fix)
        return [node[node >= 0] for node in nodes[rows, None]]
    if shapes and holds(shapes, _SHAPES):
        return nodes_inside(columns.use(shapes, _SHAPE), rows, context)
    return _nodes_at_points(columns, rows, context)


def _nodes_at_points(columns: Columns, rows: Array, context: DemandContext) -> list[Array]:
    lon_lat = columns.groups(_AXES, _LON_LAT)
    pairs = lon_lat or columns.groups(_AXES, street_roles.X_Y)
    if not pairs:
        raise columns.table.lacks(
            "places", "Give columns the roles x and y, or node, in demand.zone_columns."
        )
    x, y = (_coordinates(column, rows) for column in columns.use_all(pairs[0], _AXES))
    crs = system_of(x, y, columns.table.crs, bool(lon_lat), pairs[0][0].place, context)
    return _nodes_near(on_plane_of(context.network, x, y, crs), context)


def _coordinates(column: Column, rows: Array) -> Array:
    """A place without coordinates lies off the network, and costs only its own trips."""
    values = read_numbers(column)
    is_wanted = np.isin(np.arange(len(values)), rows)
    column.refuse(np.isnan(values) & ~column.missing() & is_wanted, "is not a number. Correct it.")
    return values[rows]


def _nodes_near(xy_m: Array, context: DemandContext) -> list[Array]:
    """Return, per point, the drivable nodes within `spread_m`, or else the one that it snaps to."""
    if not len(xy_m):
        return []
    nodes, settings = context.doors, context.settings
    tree = KDTree(context.network.xy_m[nodes])
    distance_m, nearest = tree.query(xy_m)
    return [
        nodes[near or ([closest] if away_m <= settings.max_snap_m else [])]
        for near, closest, away_m in zip(
            tree.query_ball_point(xy_m, settings.spread_m), nearest, distance_m, strict=True
        )
    ]


def nodes_inside(shapes: Column, rows: Array, context: DemandContext) -> list[Array]:
    """A shape with no node inside, such as a point, has those near the middle of its outline."""
    network, nodes = context.network, context.doors
    parts = read_parts(shapes.cells.take(rows), _SHAPES)
    crs = system_of(parts.x, parts.y, shapes.table.crs, False, shapes.table.path.name, context)
    rings = parts.by_row(on_plane_of(network, parts.x, parts.y, crs))
    found = [nodes[:0]] * len(rows)
    for row, points in zip(rings, inside(network.xy_m[nodes], rings.values()), strict=True):
        found[row] = nodes[points]
    empty = [row for row in rings if not len(found[row])]
    middles = np.array([rings[row][0].mean(axis=0) for row in empty])
    for row, near in zip(empty, _nodes_near(middles, context), strict=True):
        found[row] = near
    return found
