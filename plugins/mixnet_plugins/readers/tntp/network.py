"""A network in the TNTP format: a _net file, with the nodes' coordinates in a file beside it."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import mixnet

# A _flow file has the same heading, with -1 for its numbers.
_NET = re.compile(r"^\s*<NUMBER OF LINKS>(?!\s*-)", re.IGNORECASE | re.MULTILINE)
_NODE_HEADER = re.compile(r"\A[~\s]*node\w*\s+(x|lon)\w*\s+(y|lat)", re.IGNORECASE)
_NODE_ROW = re.compile(r"\A\s*\d+([ \t]+[-+\d.eE]+){2}[ \t;]*\n")
_POINTS = re.compile(r'"type"\s*:\s*"Point"')
_LINK_COLUMNS = "init_node term_node capacity length free_flow_time b power limit toll link_type"


class TntpNetworkReader(mixnet.NetworkReader):
    """Read the links and their nodes. Those below FIRST THRU NODE are not driven through."""

    name = "mixnet-tntp"
    formats = "TNTP"

    def read_source(self, source: mixnet.Source[Any]) -> mixnet.StreetTables | None:
        files = source.files_in(source.path) if source.path.is_dir() else [source.path]
        nets = [file for file in files if _NET.search(source.start(file))]
        nets = [net for net in nets if "_flow" not in net.name.lower()] or nets
        if not nets:
            return None
        if len(nets) > 1:
            names = ", ".join(file.name for file in nets)
            raise mixnet.InputError(
                f"{source.path} holds several networks: {names}. Set network.path to one."
            )
        node_path = _node_file(nets[0], source)
        text = source.text(nets[0]).replace("\u00a0", " ")
        source.require_size(edges=text.count("\n"))
        # The format fixes the order of the columns. Only a header's words tell their units.
        header = " ".join(re.findall(r"^.*~.*$", text, re.MULTILINE))
        return mixnet.StreetTables(
            nodes=_with_zones(_nodes(node_path, source), text),
            edges=_links(nets[0], text, header),
            columns={"id": "id"},
            time_unit="min",
            may_be_sketch=True,
        )


def _node_file(net: Path, source: mixnet.Source[Any]) -> Path:
    """Of several files with coordinates, take the one named most like the network, a map first."""
    starts = {file: source.start(file) for file in source.files_in(net.parent)}
    files = [
        file
        for file, start in starts.items()
        if _NODE_HEADER.search(start)
        or _POINTS.search(start)
        or ("node" in file.name.lower() and _NODE_ROW.search(start + "\n"))
    ]
    if not files:
        raise mixnet.InputError(
            f"{net} has no coordinates beside it. Add a _node.tntp file with the columns node, x"
            " and y, or a GeoJSON file of points that each have an 'id'."
        )

    def likelihood(file: Path) -> tuple[int, bool]:
        shared = set(file.name.lower().split("_")[:-1]) & set(net.name.lower().split("_"))
        return len(shared), bool(_POINTS.search(starts[file]))

    return max(files, key=likelihood)


def _nodes(path: Path, source: mixnet.Source[Any]) -> mixnet.Table:
    if not _POINTS.search(source.start(path)):
        rows = [row for row in _rows(source.text(path)) if not row[1][0].lower().startswith("node")]
        return _table(path, ("id", "x", "y"), rows)
    if not source.layers(path):
        raise mixnet.InputError(f"{path} is not a GeoJSON collection of points. Export it again.")
    return source.table(path)


def _with_zones(nodes: mixnet.Table, text: str) -> mixnet.Table:
    names = ("id", "node", "node_id", "feature id")
    ids = next((texts for texts in map(nodes.texts, names) if any(texts)), nodes.texts("id"))
    zones, first_thru = _stated(text, "NUMBER OF ZONES"), _stated(text, "FIRST THRU NODE")
    numbers = [int(name) if re.fullmatch("[0-9]{1,18}", name) else math.inf for name in ids]
    return nodes.with_columns(
        {
            next((name for name in nodes.names if name.lower() == "id"), "id"): ids,
            "(zone)": [
                name if number <= zones else "" for name, number in zip(ids, numbers, strict=True)
            ],
            "(centroid)": [number < first_thru for number in numbers],
        }
    )


def _links(path: Path, text: str, header: str) -> mixnet.Table:
    rows = _rows(text)
    if len(rows) < (stated := _stated(text, "NUMBER OF LINKS")):
        raise mixnet.InputError(
            f"{path} lists {len(rows):,} links, but its NUMBER OF LINKS is {stated:,}. If it is"
            " cut short, get it again. Otherwise correct the number."
        )
    names = _LINK_COLUMNS.split()
    for at, word, units in ((3, "length", "m|km|kilo|f[teo]"), (4, "time", "s|min|h")):
        if unit := re.search(rf"{word}[\s_]*[(\[]\s*((?:{units})[a-z]*)", header, re.IGNORECASE):
            names[at] += f" ({unit[1]})"
    return _table(path, names, rows)


def _rows(text: str) -> list[tuple[int, list[str]]]:
    """Return the cells of each line that is neither metadata nor a comment, with its number."""
    lines = enumerate((line.replace(";", " ").split() for line in text.split("\n")), start=1)
    return [(number, cells) for number, cells in lines if cells and cells[0][0] not in "<~"]


def _table(path: Path, names: Sequence[str], rows: list[tuple[int, list[str]]]) -> mixnet.Table:
    if not rows:
        raise mixnet.InputError(f"{path} has no rows of data. Get it again.")
    columns = {
        name: [row[at] if at < len(row) else "" for _, row in rows] for at, name in enumerate(names)
    }
    return mixnet.Table.of(path, columns, [number for number, _ in rows])


def _stated(text: str, key: str) -> int:
    match = re.search(rf"<{key}>\s*([0-9]{{1,18}})", text, re.IGNORECASE)
    return int(match[1]) if match else 0
