"""The course of each edge, from well-known text in its table or in the geometry.csv of GMNS."""

import re
from pathlib import Path

import attrs
import numpy as np

from mixnet.inputs.account import Account
from mixnet.inputs.delimited import read_table
from mixnet.inputs.formats.network_tables import columns
from mixnet.inputs.formats.network_tables.find import beside
from mixnet.inputs.formats.network_tables.nodes import Nodes
from mixnet.inputs.table import Table
from mixnet.model.arrays import Array

_LINE = re.compile(r"LINESTRING[\sZM]*\((.*)\)", re.IGNORECASE | re.DOTALL)
_MAX_GAP_M = 100


@attrs.frozen(eq=False)
class Shapes:
    """Per edge, its bends as in Network and the length along them, or NaN."""

    files: tuple[Path, ...]
    bends: Array
    length_m: Array


def read_shapes(table: Table, nodes: Nodes, tail: Array, head: Array, account: Account) -> Shapes:
    """Read the shapes. Each is turned to start at its edge's first node, whatever dir_flag says."""
    texts, files = _texts(table)
    shapes = Shapes(files, np.full(len(table), "", object), np.full(len(table), np.nan))
    stated = np.flatnonzero(texts != "")
    lines = {row: line for row in stated if (line := _points(texts[row])) is not None}
    if lines and not nodes.is_sketch:
        nodes_m = nodes.in_metres(nodes.x, nodes.y)
        points_m = nodes.in_metres(*np.concatenate(list(lines.values())).T)
        lines_m = np.split(points_m, np.cumsum([len(line) for line in lines.values()]))
        for (row, line), line_m in zip(lines.items(), lines_m, strict=False):
            if step := _direction(line_m, nodes_m[[tail[row], head[row]]]):
                shapes.bends[row] = ",".join(f"{x} {y}" for x, y in line[::step][1:-1].tolist())
                shapes.length_m[row] = np.hypot(*np.diff(line_m, axis=0).T).sum()
    account.mend("unusable_shape", np.isnan(shapes.length_m[stated]).sum())
    return shapes


def _direction(line_m: Array, ends_m: Array) -> int:
    """Return 1 if the line runs from one end to the other, -1 if backwards, and 0 if elsewhere."""
    if not np.isfinite(line_m).all():
        return 0
    along, against = (np.hypot(*(line_m[at] - ends_m).T).max() for at in ([0, -1], [-1, 0]))
    if min(along, against) > _MAX_GAP_M:
        return 0
    return 1 if along <= against else -1


def _texts(table: Table) -> tuple[Array, tuple[Path, ...]]:
    texts = np.full(len(table), "", object)
    if column := table.find(columns.SHAPES):
        texts = np.where(column.missing(), "", column.texts())
    wanted = table.find(["geometry_id"])
    if wanted is None or (path := beside(table.path, "geometry.csv")) is None:
        return texts, ()
    shared = read_table(path, ("geometry_id", "geometry"), may_be_empty=True)
    found = shared.find_all([("geometry_id", "geometry")])
    if found is None:
        raise shared.lacks("shapes", "Name the columns 'geometry_id' and 'geometry'.")
    by_id = np.append(found[1].texts(), "")[wanted.positions_in(found[0].texts())]
    return np.where(texts == "", by_id, texts), (path,)


def _points(text: str) -> Array | None:
    if (match := _LINE.search(text)) is None:
        return None
    try:
        points = np.array([p.strip("() ").split()[:2] for p in match[1].split(",")], float)
    except ValueError:
        return None
    return points if len(points) > 1 and points.shape[1] == 2 else None
