"""A network as a node table and an edge table, side by side in one folder."""

import re
from pathlib import Path

from mixnet.errors import InputError
from mixnet.inputs.formats.edge_table import read_edges
from mixnet.inputs.formats.node_table import read_nodes
from mixnet.inputs.settings import NetworkSettings
from mixnet.inputs.streets import Streets

_SUFFIXES = (".csv", ".tsv", ".txt")
_WORDS = {
    "node": re.compile(r"(?<![a-z])nodes?(?![a-z])", re.IGNORECASE),
    "edge": re.compile(r"(?<![a-z])(edge|link|arc)s?(?![a-z])", re.IGNORECASE),
}


def read_network_tables(path: Path, settings: NetworkSettings) -> Streets:
    """Read the two tables, given their folder or either of them."""
    node_path, edge_path = _find_tables(path)
    return read_edges(edge_path, read_nodes(node_path, settings.crs), settings.drive_speed_kmh)


def _find_tables(path: Path) -> tuple[Path, Path]:
    if path.is_dir():
        return _find("node", path, ""), _find("edge", path, "")
    if _WORDS["node"].search(path.stem):
        return path, _find("edge", path.parent, _rest_of_name(path, "node"))
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(
            f"{path} is not a node or edge table. Give a folder with nodes.csv and edges.csv."
        )
    return _find("node", path.parent, _rest_of_name(path, "edge")), path


def _find(kind: str, folder: Path, rest: str) -> Path:
    """Return the only table of this kind or, of several, the one whose name has this `rest`."""
    tables = [
        path
        for path in sorted(folder.glob("[!.]*"))
        if path.suffix.lower() in _SUFFIXES and _WORDS[kind].search(path.stem)
    ]
    tables = [path for path in tables if _rest_of_name(path, kind) == rest] or tables
    if not tables:
        raise InputError(f"{folder} holds no {kind} table. Add one named {kind}s.csv.")
    if len(tables) > 1:
        names = ", ".join(path.name for path in tables)
        raise InputError(
            f"{folder} holds several {kind} tables: {names}. Set network.path to the one to use."
        )
    return tables[0]


def _rest_of_name(path: Path, kind: str) -> str:
    return _WORDS[kind].sub("", path.stem).lower()
