"""Files that say where zones or stops lie: tables, GTFS stops and GeoJSON."""

import json
from collections.abc import Collection
from itertools import chain, pairwise
from pathlib import Path
from typing import Any

import attrs
import numpy as np
from pyproj import Transformer
from scipy.spatial import KDTree

from mixnet.errors import InputError
from mixnet.inputs.any_table import open_table
from mixnet.inputs.context import DemandContext
from mixnet.inputs.crs import checked_crs, in_degrees, look_like_degrees
from mixnet.inputs.numbers import read_numbers
from mixnet.inputs.packed import head, is_archive, on_disk
from mixnet.inputs.table import Column, name_key
from mixnet.inputs.text import read_text
from mixnet.model.arrays import Array
from mixnet.model.plane import WGS84, to_metres

STOPS_FILE = "stops.txt"

_IDS = ("stop_id", "zone_id", "zone", "taz", "taz_id", "stop", "station_id", "id", "name")
_NODES = ("node_id", "node")
_LON_LAT = (
    *(("stop_lon", "stop_lat"), ("lon", "lat"), ("lng", "lat"), ("long", "lat")),
    ("longitude", "latitude"),
)
_X_Y = (("x", "y"), ("x_coord", "y_coord"), ("easting", "northing"))


@attrs.frozen(eq=False, kw_only=True)
class ZoneFile:
    """The nodes of each zone or stop in `path`. One that lies off the network has none."""

    path: Path
    nodes: dict[str, Array]
    of_stops: bool = False


def read_zone_file(path: Path, wanted: Collection[str], context: DemandContext) -> ZoneFile:
    """Read the `wanted` zones or stops."""
    if not path.exists():
        raise InputError(f"{path} does not exist. Check demand.zones.")
    if path.is_dir() or is_archive(path):
        with on_disk(path) as folder:
            if not (folder / STOPS_FILE).is_file():
                raise InputError(f"{path} holds no {STOPS_FILE}. Name the file in demand.zones.")
            stops = _read_table(folder / STOPS_FILE, wanted, context)
        return stops if path.is_dir() else attrs.evolve(stops, path=path)
    if b'"features"' in head(path).replace(b"\0", b""):
        return _read_geojson(path, context)
    return _read_table(path, wanted, context)


def _read_table(path: Path, wanted: Collection[str], context: DemandContext) -> ZoneFile:
    table = open_table(path, chain(_IDS, _NODES, *_LON_LAT, *_X_Y))
    ids = table.find(_IDS)
    if ids is None:
        raise table.lacks("column of zone or stop ids", "Name it 'zone' or 'stop_id'.")
    of_stops = name_key(ids.name).startswith(("stop", "station"))
    if node_ids := table.find(_NODES):
        nodes = node_ids.positions_in(context.network.ids)
        fix = "is not a node of the network, nor are the others. Spell them as it does."
        node_ids.refuse(np.full(len(nodes), nodes.max() < 0), fix)
        listed = [node[node >= 0] for node in nodes[:, None]]
        return ZoneFile(path=path, nodes=_united(ids.labels(), listed), of_stops=of_stops)
    lon_lat = table.find_all(_LON_LAT)
    columns = lon_lat or table.find_all(_X_Y)
    if columns is None:
        raise table.lacks("places", "Add 'lon' and 'lat', or 'x' and 'y', or 'node'.")
    rows = np.array([label in wanted for label in ids.labels()])
    x, y = (_coordinates(column, rows) for column in columns)
    near = _nodes_near(_on_plane(x, y, bool(lon_lat), path, context), context) if rows.any() else []
    return ZoneFile(path=path, nodes=_united(ids.labels()[rows], near), of_stops=of_stops)


def _coordinates(column: Column, rows: Array) -> Array:
    values = read_numbers(column)
    column.refuse(np.isnan(values) & rows, "is not a number. Give every place its coordinates.")
    return values[rows]


def _united(ids: Any, parts: list[Array]) -> dict[str, Array]:
    """A zone may take several rows."""
    grouped: dict[str, list[Array]] = {}
    for zone, nodes in zip(ids, parts, strict=True):
        grouped.setdefault(zone, []).append(nodes)
    return {zone: np.unique(np.concatenate(nodes)) for zone, nodes in grouped.items()}


def _on_plane(x: Array, y: Array, is_lon_lat: bool, path: Path, context: DemandContext) -> Array:
    network, crs = context.network, context.settings.crs
    if is_lon_lat:
        crs = WGS84
    elif crs:
        crs = checked_crs(crs, "demand.crs")
    elif network.crs and not in_degrees(network.crs) and look_like_degrees(x, y):
        crs = WGS84
    if crs and network.crs is None:
        raise InputError(
            f"{path} gives places in {crs}, but the system of the network's x and y is unknown."
            " Set network.crs, such as EPSG:32632."
        )
    if crs and network.crs:
        x, y = Transformer.from_crs(crs, network.crs, always_xy=True).transform(x, y)
    # A point that cannot be projected is far away.
    xy_m = to_metres(x, y, network.crs, like=(network.x, network.y))
    return np.where(np.isfinite(xy_m), xy_m, 1e12)


def _nodes_near(xy_m: Array, context: DemandContext) -> list[Array]:
    """Return, per point, the drivable nodes within `spread_m`, or else the one that it snaps to."""
    network, settings = context.network, context.settings
    nodes = network.nodes_of(network.drivable)
    tree = KDTree(network.xy_m[nodes])
    distance_m, nearest = tree.query(xy_m)
    return [
        nodes[near or ([closest] if away_m <= settings.max_snap_m else [])]
        for near, closest, away_m in zip(
            tree.query_ball_point(xy_m, settings.spread_m), nearest, distance_m, strict=True
        )
    ]


def _read_geojson(path: Path, context: DemandContext) -> ZoneFile:
    try:
        features = json.loads(read_text(path))["features"]
        ids = [_feature_id(feature, path) for feature in features]
        shapes = [_rings(feature["geometry"]) for feature in features]
        x, y = np.vstack(list(chain(*shapes))).T
    except (ValueError, KeyError, TypeError, IndexError, AttributeError, RecursionError):
        raise InputError(
            f"{path} is not a GeoJSON collection of points and polygons. Export it again."
        ) from None
    is_lon_lat = bool(context.network.crs and np.abs(x).max() <= 180 and np.abs(y).max() <= 90)
    ends = np.cumsum([len(ring) for ring in chain(*shapes)])
    rings_m = iter(np.split(_on_plane(x, y, is_lon_lat, path, context), ends))
    shapes = [[next(rings_m) for _ in shape] for shape in shapes]
    near = _nodes_near(np.array([shape[0].mean(axis=0) for shape in shapes]), context)
    nodes = context.network.nodes_of(context.network.drivable)
    xy_m = context.network.xy_m[nodes]
    inside = [nodes[_inside(xy_m, shape)] for shape in shapes]
    found = [own if len(own) else others for own, others in zip(inside, near, strict=True)]
    return ZoneFile(path=path, nodes=_united(ids, found))


def _feature_id(feature: Any, path: Path) -> str:
    named = {name_key(name): value for name, value in (feature.get("properties") or {}).items()}
    values = [*(named.get(name_key(name)) for name in _IDS), feature.get("id")]
    value = next((value for value in values if value is not None), None)
    if value is None:
        raise InputError(f"{path} has a feature with no id. Give each a property 'zone'.")
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _rings(geometry: Any) -> list[Array]:
    """Return outlines and holes alike. A point is a ring with nothing inside."""
    points = geometry["coordinates"]
    polygons = {"Point": [[[points]]], "Polygon": [points], "MultiPolygon": points}
    return [np.array(ring, float)[:, :2] for ring in chain(*polygons[geometry["type"]])]


def _inside(xy_m: Array, rings: list[Array]) -> Array:
    """Return the points from which a ray to the east crosses the rings an odd number of times."""
    corners = np.vstack(rings)
    boxed = np.flatnonzero(((xy_m >= corners.min(0)) & (xy_m <= corners.max(0))).all(axis=1))
    (x, y), odd = xy_m[boxed].T, np.zeros(len(boxed), bool)
    for (x0, y0), (x1, y1) in chain(*map(pairwise, rings)):
        if y0 != y1:
            odd ^= ((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) * (x1 - x0) / (y1 - y0))
    return boxed[odd]
