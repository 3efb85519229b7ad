"""A table of edges: two nodes per row, with a time, a length or a speed."""

from itertools import chain
from pathlib import Path

import attrs
import numpy as np

from mixnet.errors import InputError
from mixnet.inputs.delimited import read_table
from mixnet.inputs.formats.node_table import Nodes
from mixnet.inputs.numbers import read_numbers
from mixnet.inputs.streets import KMH_PER_M_S, Streets
from mixnet.inputs.table import Column, Table, matches
from mixnet.model.arrays import Array
from mixnet.model.plane import to_metres

_ENDS = (
    ("from_node", "to_node"),
    ("from_node_id", "to_node_id"),
    ("from_id", "to_id"),
    ("from", "to"),
    ("source", "target"),
    ("u", "v"),
    ("start_node", "end_node"),
    ("start", "end"),
    ("origin", "destination"),
)
_ONE_WAY = ("oneway", "directed")
_CLASSES = ("road_class", "highway", "fclass", "road_type", "facility_type", "link_type")


def _with_units(names: tuple[str, ...], units: dict[str, float]) -> dict[str, float]:
    return {f"{name}_{unit}": factor for unit, factor in units.items() for name in names}


_BARE_TIMES = ("travel_time", "drive_time", "time", "duration")
_BARE_LENGTHS = ("length", "distance")
_TIMES = _with_units(
    (*_BARE_TIMES, "drive"), {"s": 1, "sec": 1, "seconds": 1, "min": 60, "minutes": 60, "h": 3600}
) | dict.fromkeys(_BARE_TIMES, 1.0)
_LENGTHS = _with_units(
    _BARE_LENGTHS,
    {"m": 1, "meters": 1, "metres": 1, "km": 1000, "ft": 0.3048, "mi": 1609.344, "miles": 1609.344},
) | dict.fromkeys(_BARE_LENGTHS, 1.0)
_SPEEDS = _with_units(("speed",), {"kmh": 1, "kph": 1, "mph": 1.609344})

_MAX_MEAN_SPEED_KMH = 200
_LENGTH_OVER_STRAIGHT = (0.5, 3.0)


def read_edges(path: Path, nodes: Nodes, drive_speed_kmh: float | None) -> Streets:
    """Read the edges between `nodes`. Each goes one way, unless a column `oneway` says no."""
    table = read_table(path, chain(*_ENDS, _TIMES, _LENGTHS, _SPEEDS))
    ends = table.find_all(_ENDS)
    if ends is None:
        raise table.lacks("columns for the two nodes of an edge", "Name them 'from' and 'to'.")
    tail, head = (_positions(column, nodes) for column in ends)
    xy_m = to_metres(nodes.x, nodes.y, nodes.crs, like=(nodes.x, nodes.y))
    straight_m = np.hypot(*(xy_m[tail] - xy_m[head]).T)
    stated_m, stated_s = _measure(table, _LENGTHS), _measure(table, _TIMES)
    length_m = np.where(np.isnan(stated_m), straight_m, stated_m)
    if nodes.crs:
        _check_length_unit(table, stated_m, straight_m)
    _check_time_unit(table, stated_s, length_m)
    streets = Streets(
        files=(path, *nodes.files),
        ids=nodes.ids,
        x=nodes.x,
        y=nodes.y,
        crs=nodes.crs,
        from_node=tail,
        to_node=head,
        length_m=length_m,
        drive_s=_drive_s(table, stated_s, length_m, drive_speed_kmh),
        road_class=_road_classes(table),
        mended={
            "length_from_coordinates": int(np.isnan(stated_m).sum()),
            "time_from_speed": int(np.isnan(stated_s).sum()),
        },
    )
    return _with_ways_back(streets, _two_way(table))


def _positions(column: Column, nodes: Nodes) -> Array:
    positions = column.positions_in(nodes.ids)
    column.refuse(
        positions < 0, f"is not a node of {nodes.files[0].name}. Add it, or spell it as there."
    )
    return positions


def _measure(table: Table, factors: dict[str, float]) -> Array:
    """Return the first of these columns, converted by its factor. NaN stands for no value."""
    for name, factor in factors.items():
        if column := table.find([name]):
            values = read_numbers(column)
            column.refuse(~column.missing() & ~(values >= 0), "must be a number, 0 or more.")
            return values * factor
    return np.full(len(table), np.nan)


def _drive_s(table: Table, stated_s: Array, length_m: Array, default_kmh: float | None) -> Array:
    if not np.isnan(stated_s).any():
        return stated_s
    speed_kmh = _measure(table, _SPEEDS)
    speed_kmh = np.where(speed_kmh > 0, speed_kmh, default_kmh or np.nan)
    drive_s = np.where(np.isnan(stated_s), length_m / speed_kmh * KMH_PER_M_S, stated_s)
    if column := table.find(_TIMES) or table.find(_SPEEDS):
        column.refuse(
            np.isnan(drive_s), "gives no driving time. Fill it in, or set network.drive_speed_kmh."
        )
    elif default_kmh is None:
        raise table.lacks(
            "driving times", "Add 'time_s' or 'speed_kmh', or set network.drive_speed_kmh."
        )
    return drive_s


def _check_length_unit(table: Table, stated_m: Array, straight_m: Array) -> None:
    column = _unitless(table, _LENGTHS, _BARE_LENGTHS)
    comparable = (stated_m > 0) & (straight_m > 0)
    if column is None or not comparable.any():
        return
    ratio = np.median(stated_m[comparable] / straight_m[comparable])
    if not _LENGTH_OVER_STRAIGHT[0] <= ratio <= _LENGTH_OVER_STRAIGHT[1]:
        raise InputError(
            f"{table.path}, column '{column.name}': as metres, edges are {ratio:.2g} times as long"
            " as the straight line between their nodes. Check network.crs, or name the column"
            " with its unit: length_m, length_km, length_ft or length_mi."
        )


def _check_time_unit(table: Table, stated_s: Array, length_m: Array) -> None:
    column = _unitless(table, _TIMES, _BARE_TIMES)
    timed = stated_s > 0
    if column is None or not timed.any():
        return
    speed_kmh = length_m[timed].sum() / stated_s[timed].sum() * KMH_PER_M_S
    if speed_kmh > _MAX_MEAN_SPEED_KMH:
        raise InputError(
            f"{table.path}, column '{column.name}': as seconds, these times mean {speed_kmh:,.0f}"
            " km/h. Name the column with its unit: time_s, time_min or time_h."
        )


def _unitless(table: Table, names: dict[str, float], bare: tuple[str, ...]) -> Column | None:
    """Return the column in use if its name leaves its unit to be assumed."""
    return None if table.find(name for name in names if name not in bare) else table.find(bare)


def _road_classes(table: Table) -> Array:
    column = table.find(_CLASSES)
    if column is None:
        return np.full(len(table), "", object)
    return np.where(column.missing(), "", column.labels())


def _two_way(table: Table) -> Array:
    column = table.find(_ONE_WAY)
    if column is None:
        return np.zeros(len(table), bool)
    no, yes = (matches(column.cells, f"(?i){word}") for word in ("no?|false|0", "y|yes|true|1"))
    column.refuse(~(no | yes | column.missing()), "must be yes or no.")
    return no


def _with_ways_back(streets: Streets, two_way: Array) -> Streets:
    """Add the way back along each two-way edge, unless the table lists one itself."""
    tail, head, count = streets.from_node, streets.to_node, len(streets.ids)
    back = two_way & ~np.isin(head * count + tail, tail * count + head)
    return attrs.evolve(
        streets,
        from_node=np.append(tail, head[back]),
        to_node=np.append(head, tail[back]),
        length_m=np.append(streets.length_m, streets.length_m[back]),
        drive_s=np.append(streets.drive_s, streets.drive_s[back]),
        road_class=np.append(streets.road_class, streets.road_class[back]),
    )
