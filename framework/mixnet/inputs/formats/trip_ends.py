"""Where the trips of a table start and end: at nodes, or at points in some system."""

from itertools import chain

import numpy as np
import pyarrow.compute as pc

from mixnet.errors import InputError
from mixnet.inputs.account import Account
from mixnet.inputs.context import DemandContext
from mixnet.inputs.crs import checked_crs, in_degrees, look_like_degrees
from mixnet.inputs.demand_settings import DemandSettings
from mixnet.inputs.numbers import read_numbers, refuse_mostly_unreadable, refuse_rounded_ids
from mixnet.inputs.snapping import Points
from mixnet.inputs.table import Column, Table, matches, name_key
from mixnet.model.arrays import Array
from mixnet.model.plane import WGS84

_ENDS = (
    ("origin", "destination"),
    ("origin", "dest"),
    ("orig", "dest"),
    ("pickup", "dropoff"),
    ("start", "end"),
    ("from", "to"),
    ("source", "target"),
    ("o", "d"),
    ("start_station", "end_station"),
)


def _at_both_ends(*groups: tuple[str, ...]) -> list[tuple[str, ...]]:
    """Return names such as (origin_x, origin_y, destination_x, destination_y), in both orders."""
    return [
        tuple(layout.format(end=end, word=word) for end in ends for word in words)
        for words in groups
        for ends in _ENDS
        for layout in ("{end}_{word}", "{word}_{end}")
    ]


_NAMED_NODES = _at_both_ends(("node",), ("node_id",))
_BARE_NODES = [*_ENDS, *_at_both_ends(("id",))]
_LON_LAT = _at_both_ends(("lon", "lat"), ("lng", "lat"), ("long", "lat"), ("longitude", "latitude"))
_X_Y = _at_both_ends(("x", "y"))
_WKT = _at_both_ends(
    ("point",), ("geometry",), ("geom",), ("wkt",), ("location",), ("centroid_location",)
)
_NUMBER = r"[+-]?\d+(?:\.\d*)?(?:e[+-]?\d+)?"
_POINT = rf"(?i)(?:SRID=\d+;)?POINT\s*Z?\s*\(\s*(?P<x>{_NUMBER})\s+(?P<y>{_NUMBER})[^)]*\)"
_DEGREE_NAMES = set(map(name_key, chain(*_LON_LAT)))

END_NAMES = tuple(chain(*_NAMED_NODES, *_BARE_NODES, *_LON_LAT, *_X_Y, *_WKT))


def read_ends(table: Table, context: DemandContext, account: Account) -> list[Points] | list[Array]:
    """Return the origins and the destinations, as points or as positions of nodes."""
    columns = _chosen(table, context.settings) or _usual(table, context)
    if len(columns) == 4:
        values = [read_numbers(column) for column in columns]
        for column, numbers in zip(columns, values, strict=True):
            refuse_mostly_unreadable(column, numbers, "is not a number. Write it as 48.137.")
    elif matches(columns[0].cells[:1000], _POINT).any():
        values = [axis for column in columns for axis in _from_wkt(column)]
    else:
        return [_nodes(column, context.network.ids, account) for column in columns]
    crs = _crs(columns[0], values, context, account)
    ends = values[:2], values[2:]
    if in_degrees(crs):
        # Meters and receivers with no fix write zeros.
        for lon, lat in ends:
            lon[(lon == 0) & (lat == 0)] = np.nan
    return [Points(x=x, y=y, crs=crs) for x, y in ends]


def _chosen(table: Table, settings: DemandSettings) -> list[Column]:
    origin, destination = settings.origin_columns, settings.destination_columns
    if len(origin) != len(destination) or len(origin) > 2:
        raise InputError(
            "demand.origin_columns and demand.destination_columns must name one column each, or"
            " two each for x and y."
        )
    return [
        *(table.named(name, "demand.origin_columns") for name in origin),
        *(table.named(name, "demand.destination_columns") for name in destination),
    ]


def _usual(table: Table, context: DemandContext) -> list[Column]:
    """Prefer coordinates to columns such as `origin`, which beside them tend to name places."""
    placed, unplaced = (_LON_LAT, []) if context.network.crs else ([], _LON_LAT)
    if columns := table.find_all([*_NAMED_NODES, *placed, *_X_Y, *_WKT, *_BARE_NODES, *unplaced]):
        return columns
    raise table.lacks(
        "origins and destinations",
        "Name their columns in demand.origin_columns and demand.destination_columns.",
    )


def _from_wkt(column: Column) -> list[Array]:
    parts = pc.extract_regex(column.cells, _POINT)
    return [np.asarray(pc.struct_field(parts, axis).cast("float64")).copy() for axis in "xy"]


def _nodes(column: Column, ids: Array, account: Account) -> Array:
    """Find each node. 7 finds 007, as a spreadsheet leaves it, if it can mean no other."""
    found = column.positions_in(ids)
    if found.min() >= 0:
        return found
    refuse_rounded_ids(column, found < 0)
    bare = np.array([name.lstrip("0") or "0" if name.isdigit() else name for name in ids], object)
    names, first, counts = np.unique(bare, return_index=True, return_counts=True)
    again = np.append(first[counts == 1], -1)[column.positions_in(names[counts == 1])]
    account.mend("leading_zeros", int(((found < 0) & (again >= 0)).sum()))
    return np.where(found < 0, again, found)


def _crs(
    first: Column, values: list[Array], context: DemandContext, account: Account
) -> str | None:
    source, own, stated = first.table.path, context.network.crs, context.settings.crs
    degrees = _are_degrees(values, name_key(first.name) in _DEGREE_NAMES or in_degrees(own))
    if own is None and (stated or degrees):
        raise InputError(
            f"{source} gives places on the Earth, but the system of the network's x and y is"
            " unknown. Set network.crs, such as EPSG:32632."
        )
    if stated:
        return checked_crs(stated, "demand.crs")
    if not degrees and in_degrees(own):
        raise InputError(
            f"{source}, column '{first.name}': these coordinates are not degrees, as the network's"
            " are. Set demand.crs, such as EPSG:32632."
        )
    if not (degrees and name_key(first.name) in _DEGREE_NAMES):
        system = "longitudes and latitudes" if degrees else "in the network's system"
        account.assume(f"The trips' coordinates are {system} (demand.crs).")
    return WGS84 if degrees else own


def _are_degrees(values: list[Array], expected: bool) -> bool:
    """Judge by the middle half of the points, so that strays have no say."""
    x, y = np.concatenate(values[::2]), np.concatenate(values[1::2])
    known = np.isfinite(x + y) & ((x != 0) | (y != 0))
    if not known.any():
        return expected
    step = known.sum() // 10_000 + 1
    x, y = (np.quantile(np.abs(a[known][::step]), [0.25, 0.75], method="nearest") for a in (x, y))
    if expected:
        return bool(max(x[0], y[0]) <= 180)
    return look_like_degrees(x, y) or look_like_degrees(y, x)
