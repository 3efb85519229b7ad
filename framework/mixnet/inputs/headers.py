"""Telling tables by their headers, before they are read."""

import re
from collections.abc import Iterable
from typing import Any

from mixnet.inputs.columns import trip_roles as of_trips
from mixnet.inputs.columns.roles import Role
from mixnet.inputs.streets import roles
from mixnet.inputs.tables.delimited import HEAD_LINES
from mixnet.inputs.tables.table import name_key

_LONGEST_HEADER = 4000
_BINARY = re.compile("[\x01-\x03].*[\x01-\x03]", re.DOTALL)
_OF_TRIPS = Role("", ("demand trips count total rq_time request_time request_id trip_id",))
_OF_STREETS = (roles.LENGTH, roles.SPEED, roles.SPEED_LIMIT, roles.TIME)


def names_expected(expected: str | Iterable[str], settings: Any) -> set[str]:
    """Return the usual names of "streets" or "trips" with those that the scenario speaks of."""
    if expected == "streets":
        return roles.usual_names() | set(settings.columns or ())
    if expected == "trips":
        single = settings.id_column, settings.time_column, settings.count_column
        ends = *settings.origin_columns, *settings.destination_columns
        return of_trips.usual_names() | {*filter(None, single), *ends, *(settings.columns or ())}
    return set(expected)


def likeness(start: str, kind: str, settings: Any) -> int:
    """Return how strongly the likeliest of a file's first lines is the header of nodes or edges."""
    if _BINARY.search(start[:_LONGEST_HEADER]):
        return 0
    judge = _like_nodes if kind == "nodes" else _like_edges
    stated = {name_key(name): role for name, role in (settings.columns or {}).items()}
    headers = (
        {
            stated.get(name_key(name), name.strip("\"' "))
            for name in re.split(marks, line[:_LONGEST_HEADER])
        }
        for line in start.splitlines()[:HEAD_LINES]
        if not line.lstrip().startswith(("<", "{"))
        for marks in ("[,;\t|]", " ")
    )
    return max(map(judge, headers), default=0)


def _like_nodes(names: set[str]) -> int:
    if _has_pair(names, roles.ENDS[:-1]) or not _has(names, roles.ID):
        return 0
    return 2 if _has_pair(names, roles.LON_LAT + roles.X_Y) else _has(names, roles.POINT)


def _like_edges(names: set[str]) -> int:
    """Trip tables have two ends and a time too, so each sign of streets adds a point."""
    if not _has_pair(names, roles.ENDS[:-1]):
        return 0
    measures = {name for name in names if name_key(name) != "time"}
    signs = _has_pair(names, roles.STREET_ENDS) + any(_has(measures, role) for role in _OF_STREETS)
    return int(signs == 2) if _has(names, _OF_TRIPS) else 2 * signs


def _has(names: set[str], role: Role) -> bool:
    return any(map(role.match, names))


def _has_pair(names: set[str], pairs: Iterable[tuple[str, str]]) -> bool:
    keys = set(map(name_key, names))
    return any(all({name_key(name), name_key(name[:10])} & keys for name in pair) for pair in pairs)
