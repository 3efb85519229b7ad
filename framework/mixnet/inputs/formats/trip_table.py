"""A table of trips: a time, an origin and a destination per row."""

from itertools import chain
from pathlib import Path

import numpy as np
import pyarrow.compute as pc

from mixnet.errors import InputError
from mixnet.inputs.delimited import read_table
from mixnet.inputs.numbers import read_numbers
from mixnet.inputs.table import Column, Table, name_key
from mixnet.inputs.times import read_times
from mixnet.inputs.trips import Points, Trips
from mixnet.model.arrays import Array
from mixnet.model.network import Network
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
_IDS = ("request_id", "trip_id", "rq_id", "id")
_DATES = ("date", "request_date", "departure_date", "pickup_date", "start_date", "trip_date")
_TIME_WORDS = (
    *("request_time", "rq_time", "request_datetime", "departure_time", "departure", "depart"),
    *("pickup_time", "pickup_datetime", "tpep_pickup_datetime", "lpep_pickup_datetime"),
    *("start_time", "started_at", "time", "datetime", "timestamp"),
)
_SPREADSHEET_DAYS = (36_526, 54_789)  # the years 2000 to 2049
_UNITS_S = {"s": 1, "sec": 1, "seconds": 1, "": 1, "min": 60, "minutes": 60, "h": 3600}
_TIMES = {name_key(word + unit): s for word in _TIME_WORDS for unit, s in _UNITS_S.items()}


def read_trip_table(path: Path, network: Network) -> Trips:
    """Read trips whose ends are nodes, longitudes and latitudes, or x and y like the network's."""
    table = read_table(path, chain(_IDS, _TIMES, *_NAMED_NODES, *_BARE_NODES, *_LON_LAT, *_X_Y))
    origin, destination = _ends(table, network)
    time_s, dated = _times(table)
    return Trips(
        files=(path,),
        ids=_ids(table),
        origin=origin,
        destination=destination,
        time_s=time_s,
        dated=dated,
    )


def _ends(table: Table, network: Network) -> list[Points] | list[Array]:
    """Prefer coordinates to columns such as `origin`, which beside them tend to name places."""
    nodes, lon_lat = table.find_all(_NAMED_NODES), table.find_all(_LON_LAT)
    if not nodes and lon_lat and network.crs:
        return _points(lon_lat, WGS84)
    if not nodes and (x_y := table.find_all(_X_Y)):
        return _points(x_y, network.crs)
    if nodes := nodes or table.find_all(_BARE_NODES):
        return [column.positions_in(network.ids) for column in nodes]
    if lon_lat:
        raise InputError(
            f"{table.path} gives longitudes and latitudes, but the system of the network's x and y"
            " is unknown. Set network.crs, such as EPSG:32632."
        )
    raise table.lacks(
        "origins and destinations",
        "Name them 'origin' and 'destination' for nodes, or 'origin_lon', 'origin_lat',"
        " 'destination_lon' and 'destination_lat'.",
    )


def _points(columns: list[Column], crs: str | None) -> list[Points]:
    values = [read_numbers(column) for column in columns]
    for column, numbers in zip(columns, values, strict=True):
        _refuse_mostly_unreadable(column, numbers, "is not a number. Write it as 48.137.")
    if crs == WGS84:
        # Meters and receivers with no fix write zeros.
        for lon, lat in (values[:2], values[2:]):
            lon[(lon == 0) & (lat == 0)] = np.nan
    return [Points(x=x, y=y, crs=crs) for x, y in (values[:2], values[2:])]


def _times(table: Table) -> tuple[Array, bool]:
    column = table.find(_TIMES)
    if column is None:
        raise table.lacks("column of departure times", "Name it 'time'.")
    time_s, dated = read_times(column, table.find(_DATES), _TIMES[name_key(column.name)])
    _refuse_mostly_unreadable(
        column,
        time_s,
        "is not a time, or its date is unreadable. Write seconds since midnight, 08:30:00 or"
        " 2024-01-31 08:30:00.",
    )
    if not dated and name_key(column.name) in map(name_key, _TIME_WORDS):
        _refuse_spreadsheet_days(column, time_s)
    return time_s, dated


def _refuse_spreadsheet_days(column: Column, values: Array) -> None:
    """Spreadsheets count days since 1900. As seconds, all trips would start within one minute."""
    is_recent = (values > _SPREADSHEET_DAYS[0]) & (values < _SPREADSHEET_DAYS[1])
    known = values[np.isfinite(values)]
    if is_recent.sum() == len(known) > 1 and np.ptp(known) < 60:
        column.refuse(
            values % 1 > 0,
            "looks like a spreadsheet's count of days. Write it as 2024-01-31 08:30:00 or, if it"
            " is seconds, name the column 'time_s'.",
        )


def _refuse_mostly_unreadable(column: Column, values: Array, problem: str) -> None:
    """Let stray bad cells cost their rows. Where most are bad, the spelling is at fault."""
    unreadable = np.isnan(values) & ~column.missing()
    if unreadable.sum() > np.isfinite(values).sum():
        column.refuse(unreadable, problem)


def _ids(table: Table) -> Array:
    row_numbers = pc.cast(np.arange(1, len(table) + 1), "string")
    column = table.find(_IDS)
    if column is None:
        return row_numbers.to_numpy(zero_copy_only=False)
    ids = pc.if_else(column.empty(), row_numbers, column.cells)
    column.refuse(
        np.asarray(pc.index_in(ids, ids)) != np.arange(len(table)),
        "repeats the id of an earlier trip. Give every trip its own, or remove the column.",
    )
    return ids.to_numpy(zero_copy_only=False)
