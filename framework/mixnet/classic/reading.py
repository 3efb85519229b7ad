"""Read an instance's folder: a table each of nodes, links and demand."""

import logging
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from mixnet.classic.instance import Instance
from mixnet.classic.route_files import NODE_ID
from mixnet.errors import InputError
from mixnet.inputs.tables.delimited import read_table
from mixnet.inputs.tables.numbers import read_numbers
from mixnet.inputs.tables.table import Column, Table
from mixnet.model.arrays import Array

_log = logging.getLogger(__name__)

_MOST_NODES = 3000
"""Every table has a cell per pair of nodes. The largest published instances have a few hundred."""

_HEADERS = {
    "nodes": ("id", "lat", "lon", "terminal"),
    "links": ("from", "to", "travel_time"),
    "demand": ("from", "to", "demand"),
}


def read_instance(folder: str | PathLike[str]) -> Instance:
    """Read `*_nodes.txt`, `*_links.txt` and `*_demand.txt`. The folder gives the name."""
    path = Path(folder).expanduser()
    nodes, links, demand = (read_table(_file(path, kind), _HEADERS[kind]) for kind in _HEADERS)
    ids = _ids(nodes)
    _warn_of_terminals(nodes)
    return Instance(
        link_min=_link_min(links, nodes, ids),
        trips=_trips(demand, nodes, ids),
        name=path.resolve().name,
        ids=ids,
        places=_places(nodes),
    )


def _file(folder: Path, kind: str) -> Path:
    if not folder.is_dir():
        raise InputError(f"{folder} is no folder. Name the one that holds *_nodes.txt.")
    endings = f"{kind}.txt", f"{kind}.csv"
    visible = sorted(file for file in folder.iterdir() if not file.name.startswith("."))
    found = [file for file in visible if file.name.lower().endswith(endings)]
    if len(found) > 1:
        names = " and ".join(file.name for file in found)
        raise InputError(f"{folder} holds {names}. Give each instance a folder of its own.")
    if not found:
        inner = [each for each in visible if any(each.glob(f"*{endings[0]}"))]
        fix = f"Name one instance, such as {inner[0]}." if inner else "See docs/classic.md."
        header = ",".join(_HEADERS[kind])
        raise InputError(f"{folder} has no file *_{kind}.txt, with the columns {header}. {fix}")
    return found[0]


def _column(table: Table, kind: str, position: int) -> Column:
    name = _HEADERS[kind][position]
    if (column := table.find([name])) is None:
        raise table.lacks(f"column '{name}'", f"Make its line 1: {','.join(_HEADERS[kind])}")
    return column


def _ids(nodes: Table) -> Array:
    if len(nodes) > _MOST_NODES:
        raise InputError(
            f"{nodes.path} has more than {_MOST_NODES:,} nodes, which is the limit. Run it with"
            " mixnet compose."
        )
    column = _column(nodes, "nodes", 0)
    ids = column.labels()
    is_unusable = np.array([not NODE_ID.fullmatch(name) for name in ids])
    column.refuse(is_unusable, "cannot name a node in a route file. Use digits or letters.")
    column.refuse(pd.Index(ids).duplicated(), "names two nodes. Give each its own id.")
    return ids


def _places(nodes: Table) -> Array | None:
    pairs = ([nodes.find([name]) for name in pair] for pair in [("lon", "lat"), ("x", "y")])
    columns = next(([x, y] for x, y in pairs if x and y), [])
    places = [read_numbers(column) for column in columns]
    for column, values in zip(columns, places, strict=True):
        column.refuse(np.isnan(values), "is no number. Give the node's place, or drop the column.")
    return np.column_stack(places) if places else None


def _warn_of_terminals(nodes: Table) -> None:
    if (column := nodes.find(["terminal"])) and (count := np.sum(read_numbers(column) == 0)):
        message = "%s bars %d nodes as terminals. Under the standard rules, a route may end at any."
        _log.warning(message, nodes.path, count)


def _rows(table: Table, kind: str, nodes: Table, ids: Array) -> tuple[Array, Array, Array]:
    """Return the two ends and the value of each row."""
    first, second, value = (_column(table, kind, position) for position in range(3))
    ends = [column.positions_in(ids) for column in (first, second)]
    for column, found in zip((first, second), ends, strict=True):
        column.refuse(found < 0, f"is no node of {nodes.path.name}. Correct it, or add it there.")
    values = read_numbers(value)
    value.refuse(~(values >= 0), "is no number of 0 or more. Correct it, or delete the row.")
    is_repeated = pd.Index(ends[0] * len(ids) + ends[1]).duplicated()
    second.refuse(is_repeated, "repeats the two nodes of an earlier row. Keep one of the rows.")
    is_loop = (ends[0] == ends[1]) & ((values > 0) | (kind == "links"))
    second.refuse(is_loop, "is also where the row starts. Correct it, or delete the row.")
    return ends[0], ends[1], values


def _link_min(links: Table, nodes: Table, ids: Array) -> Array:
    """A file may list every link once. One that lists some twice must list all twice."""
    start, end, minutes = _rows(links, "links", nodes, ids)
    link_min = np.full((len(ids), len(ids)), np.inf)
    link_min[start, end] = minutes
    is_one_way = np.isinf(link_min[end, start])
    if is_one_way.all():
        link_min[end, start] = minutes
    else:
        fix = "has no link back. Routes run both ways, so add a row for the other direction."
        _column(links, "links", 1).refuse(is_one_way, fix)
    _, part = connected_components(np.isfinite(link_min))
    _column(nodes, "nodes", 0).refuse(
        part != np.bincount(part).argmax(),
        f"cannot be reached from most nodes. Add its links to {links.path.name}, or delete it.",
    )
    return link_min


def _trips(demand: Table, nodes: Table, ids: Array) -> Array:
    origin, destination, count = _rows(demand, "demand", nodes, ids)
    if not count.any():
        raise InputError(f"{demand.path} has no trips. Give some pair of nodes a demand above 0.")
    trips = np.zeros((len(ids), len(ids)))
    trips[origin, destination] = count
    return trips
