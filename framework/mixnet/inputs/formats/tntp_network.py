"""A network in the TNTP format: a _net file, with the nodes' coordinates in a file beside it."""

import json
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa

from mixnet.errors import InputError
from mixnet.inputs.account import Account
from mixnet.inputs.crs import checked_crs
from mixnet.inputs.formats.network_tables.config import Config, unit_called
from mixnet.inputs.formats.network_tables.find import files_in, start_of
from mixnet.inputs.formats.network_tables.nodes import read_nodes
from mixnet.inputs.formats.network_tables.reader import count_rows, read_edges
from mixnet.inputs.formats.network_tables.zones import with_zones
from mixnet.inputs.network_settings import NetworkSettings
from mixnet.inputs.numbers import read_numbers
from mixnet.inputs.streets import Streets, require_city_size
from mixnet.inputs.table import Column, Table
from mixnet.inputs.text import read_text

_NET = re.compile(r"^\s*<NUMBER OF LINKS>", re.IGNORECASE | re.MULTILINE)
_NODE_LIST = re.compile(r"\A[~\s]*node\w*\s+(x|lon)\w*\s+(y|lat)", re.IGNORECASE)
_POINTS = re.compile(r'"type"\s*:\s*"Point"')

_Rows = Sequence[tuple[int, Sequence[str]]]


def recognises(path: Path) -> bool:
    """Return whether this is a _net file, or a folder that holds one."""
    return bool(_net_files(path))


def read(path: Path, settings: NetworkSettings) -> Streets:
    """Read the links and their nodes. Those below FIRST THRU NODE are not driven through."""
    net, *others = _net_files(path)
    if others:
        names = ", ".join(file.name for file in (net, *others))
        raise InputError(f"{path} holds several networks: {names}. Set network.path to one.")
    node_path, account = _node_file(net), Account()
    require_city_size(net, 0, count_rows(net))
    text = read_text(net).replace("\u00a0", " ")
    node_table, crs = _node_table(node_path)
    crs = checked_crs(settings.crs, "network.crs") if settings.crs else crs
    nodes = read_nodes(node_table, crs, account, may_be_sketch=True)
    streets = read_edges(_link_table(net, text), nodes, Config(), settings, account, "min")
    numbers = read_numbers(Column(table=node_table, name="id", cells=node_table.columns[0]))
    zone_of = np.where(numbers <= _stated(text, "NUMBER OF ZONES"), nodes.ids, "")
    return with_zones(streets, zone_of, numbers < _stated(text, "FIRST THRU NODE"))


def _net_files(path: Path) -> list[Path]:
    files = files_in(path) if path.is_dir() else [path]
    return [file for file in files if _NET.search(start_of(file))]


def _node_file(net: Path) -> Path:
    """Of several files with coordinates, take the one named most like the network, a map first."""
    starts = {file: start_of(file) for file in files_in(net.parent)}
    files = [f for f, start in starts.items() if _NODE_LIST.search(start) or _POINTS.search(start)]
    if not files:
        raise InputError(
            f"{net} has no coordinates beside it. Add a _node.tntp file with the columns node, x"
            " and y, or a GeoJSON file of points that each have an 'id'."
        )

    def likelihood(file: Path) -> tuple[int, bool]:
        shared = set(file.name.lower().split("_")[:-1]) & set(net.name.lower().split("_"))
        return len(shared), bool(_POINTS.search(starts[file]))

    return max(files, key=likelihood)


def _link_table(path: Path, text: str) -> Table:
    """The format fixes the order of the columns. Only a header's words tell their units."""
    header = " ".join(re.findall(r"^.*~.*$", text, re.MULTILINE))
    length = _with_unit("length", header, "m", "km", "ft", "mi")
    time = _with_unit("time", header, "s", "min", "h")
    rows = _rows(text)
    if len(rows) < (stated := _stated(text, "NUMBER OF LINKS")):
        raise InputError(
            f"{path} lists {len(rows):,} links, but its NUMBER OF LINKS is {stated:,}. If it is"
            " cut short, get it again. Otherwise correct the number."
        )
    names = ("init_node", "term_node", "capacity", length, time, "b", "power", "limit", "toll")
    return _table(path, (*names, "link_type"), rows)


def _with_unit(name: str, header: str, *units: str) -> str:
    match = re.search(rf"{name}[\s_]*[(\[]\s*(\w+)", header, re.IGNORECASE)
    unit = unit_called(match[1], *units) if match else None
    return f"{name}_{unit}" if unit else name


def _node_table(path: Path) -> tuple[Table, str | None]:
    """Return the nodes, and their system if the file names it."""
    if _NODE_LIST.search(start_of(path)):
        require_city_size(path, count_rows(path), 0)
        rows = [row for row in _rows(read_text(path)) if not row[1][0].lower().startswith("node")]
        return _table(path, ("id", "x", "y"), rows), None
    try:
        collection = json.loads(read_text(path))
        rows = []
        for number, feature in enumerate(collection["features"], start=1):
            named = {name.lower(): value for name, value in (feature["properties"] or {}).items()}
            node = named.get("id", named.get("node", named.get("node_id", feature.get("id", ""))))
            rows.append((number, [*map(str, [node, *feature["geometry"]["coordinates"]])]))
        crs = collection["crs"]["properties"]["name"] if collection.get("crs") else "CRS84"
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(
            f"{path} is not a GeoJSON collection of points. Export it again."
        ) from None
    return _table(path, ("id", "x", "y"), rows), None if "CRS84" in crs else checked_crs(
        crs, str(path)
    )


def _rows(text: str) -> _Rows:
    """Return the cells of each line that is neither metadata nor a comment, with its number."""
    lines = enumerate((line.replace(";", " ").split() for line in text.split("\n")), start=1)
    return [(number, cells) for number, cells in lines if cells and cells[0][0] not in "<~"]


def _table(path: Path, names: tuple[str, ...], rows: _Rows) -> Table:
    if not rows:
        raise InputError(f"{path} has no rows of data. Get it again.")
    cells = ([row[at] if at < len(row) else "" for _, row in rows] for at in range(len(names)))
    return Table(
        path=path,
        names=names,
        columns=tuple(pa.chunked_array([column], pa.string()) for column in cells),
        lines=lambda: (number for number, _ in rows),
        decimal_mark=".",
        has_semicolons=False,
    )


def _stated(text: str, key: str) -> int:
    match = re.search(rf"<{key}>\s*(\d+)", text, re.IGNORECASE)
    return int(match[1]) if match else 0
