"""The tables must fit together before any other rule can be checked."""

import numpy as np

from mixnet.model.arrays import Array
from mixnet.model.record import Record
from mixnet.results.checker.faults import Faults
from mixnet.results.lookup import positions
from mixnet.results.plan import has_planned_trips
from mixnet.results.schema import TABLES, Kind, table_names

_KEYS = {
    "nodes": ["node"],
    "arcs": ["from_node", "to_node"],
    "requests": ["request_id"],
    "vehicles": ["vehicle_id"],
    "buses": ["bus_id"],
}
_DEFINED_IN = {
    **dict.fromkeys(["node", "from_node", "to_node", "origin", "destination"], ("nodes", "node")),
    "request_id": ("requests", "request_id"),
    "vehicle_id": ("vehicles", "vehicle_id"),
    "line_id": ("lines", "line_id"),
    "bus_id": ("buses", "bus_id"),
    "trip_id": ("bus_stop_times", "trip_id"),
}
_SERVICES = {"bus": _DEFINED_IN["line_id"], "on_demand": _DEFINED_IN["vehicle_id"]}


def check_references(run: Record, faults: Faults) -> None:
    """Every column is there and filled, ids are unique, and every id that is used exists."""
    tables = [name for name in TABLES if getattr(run, name) is not None]
    for table in table_names(run.summary):
        if table not in tables:
            faults.add("A table is missing", 1, f"{table}.csv")
    for table in tables:
        _check_values(run, table, faults)
    if "plan" in run.summary and "trip_id" not in run.legs:
        faults.add("A column is missing", 1, "trip_id in legs.csv")
    faults.raise_any()
    for table, key in _KEYS.items():
        if table in tables:
            faults.require(~getattr(run, table).duplicated(key), "An id is listed twice", table)
    for table in tables:
        for column in TABLES[table]:
            if (table, column) == ("planned_rides", "request_id") and not has_planned_trips(run):
                continue
            if (table, column) == ("front_lines", "line_id"):  # each point names its own lines
                continue
            if column in _DEFINED_IN and _DEFINED_IN[column][0] != table:
                is_known = _is_among(run, table, column, *_DEFINED_IN[column])
                faults.require(is_known, f"{column} is not in {_DEFINED_IN[column][0]}.csv", table)
    _check_services(run, faults)


def _check_values(run: Record, table: str, faults: Faults) -> None:
    frame = getattr(run, table)
    for column, kind in TABLES[table].items():
        if column not in frame:
            faults.add("A column is missing", 1, f"{column} in {table}.csv")
        elif not kind.may_be_empty:
            values = frame[column]
            is_given = values.notna() if kind is Kind.TEXT else np.isfinite(values.astype(float))
            faults.require(is_given, f"{column} has no value", table)


def _is_among(run: Record, table: str, column: str, home: str, key: str) -> Array:
    return positions(getattr(run, table)[column], getattr(run, home)[key].unique()) >= 0


def _check_services(run: Record, faults: Faults) -> None:
    mode = run.legs["mode"]
    faults.require(mode.isin(["walk", *_SERVICES]), "A leg has an unknown mode", "legs")
    is_plain = (mode != "walk") | (run.legs["service_id"] == "")
    faults.require(is_plain, "A walk names a line or a vehicle", "legs")
    has_place = run.legs[["direction", "board_sequence", "alight_sequence"]].notna().any(axis=1)
    faults.require((mode == "bus") | ~has_place, "A leg off the bus has a place on a line", "legs")
    for name, home in _SERVICES.items():
        is_known = (mode != name) | _is_among(run, "legs", "service_id", *home)
        faults.require(is_known, f"service_id is not in {home[0]}.csv", "legs")
