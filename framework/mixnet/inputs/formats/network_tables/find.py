"""Which files of a folder are the node table and the edge table."""

import re
from collections.abc import Iterable
from pathlib import Path

from mixnet.errors import InputError
from mixnet.inputs.formats.network_tables import columns
from mixnet.inputs.packed import head
from mixnet.inputs.table import name_key

_FORMATS = (
    "mixnet reads OpenStreetMap (PBF or XML), GraphML, MATSim, TNTP, GMNS, and a node table"
    " (id, lon, lat) with an edge table (from, to, time_s) beside it."
)
_TEXT_SUFFIXES = {".csv", ".tsv", ".txt"}
_WORDS = {
    "node": re.compile(r"(?<![a-z])nodes?(?![a-z])", re.IGNORECASE),
    "edge": re.compile(r"(?<![a-z])(edge|link|arc)s?(?![a-z])", re.IGNORECASE),
}
_HEAD_LINES = 50


def find_tables(path: Path) -> tuple[Path, Path]:
    """Return the node table and the edge table, given their folder or either of them."""
    if path.is_dir():
        return _find("node", path, ""), _find("edge", path, "")
    as_nodes, as_edges = _likeness("node", path), _likeness("edge", path)
    if not any(as_nodes + as_edges):
        raise InputError(f"{path} is not a network in a known format. {_FORMATS}")
    if as_nodes > as_edges:
        return path, _find("edge", path.parent, _rest_of_name(path, "node"))
    return _find("node", path.parent, _rest_of_name(path, "edge")), path


def beside(path: Path, name: str) -> Path | None:
    """Return the file of this name in the same folder, in any letter case and packed or not."""
    return next(
        (p for p in files_in(path.parent) if name in (p.name.lower(), p.stem.lower())), None
    )


def files_in(folder: Path) -> list[Path]:
    """Return a folder's files in a fixed order, without the hidden ones."""
    return [path for path in sorted(folder.glob("[!.]*")) if path.is_file()]


def start_of(path: Path) -> str:
    """Return the ASCII among a file's first characters. A file that cannot be read has none."""
    try:
        return (
            head(path)
            .replace(b"\0", b"")
            .replace(b"\r\n", b"\n")
            .replace(b"\r", b"\n")
            .decode("ascii", "ignore")
        )
    except InputError:
        return ""


def _find(kind: str, folder: Path, rest: str) -> Path:
    """Return the likeliest table of this kind or, of equals, the one whose name has this `rest`."""
    ranks = {
        path: (*likeness, _rest_of_name(path, kind) == rest)
        for path in files_in(folder)
        if any(likeness := _likeness(kind, path))
    }
    if not ranks:
        raise InputError(f"{folder} holds no {kind} table. Add one, or name a file. {_FORMATS}")
    best = max(ranks.values())
    tables = [path for path, rank in ranks.items() if rank == best]
    if len(tables) > 1:
        names = ", ".join(path.name for path in tables)
        raise InputError(
            f"{folder} holds several {kind} tables: {names}. Set network.path to the one to use."
        )
    return tables[0]


def _likeness(kind: str, path: Path) -> tuple[bool, bool, int]:
    """Rank a file. A name alone counts too, so that a faulty table gets to say what it lacks."""
    judge = _like_nodes if kind == "node" else _like_edges
    lines = start_of(path).splitlines()[:_HEAD_LINES]
    content = max((judge(keys) for line in lines for keys in _as_header(line)), default=0)
    named = bool(_WORDS[kind].search(path.name))
    is_text = not _TEXT_SUFFIXES.isdisjoint(map(str.lower, path.suffixes))
    return named and content > 0, named and is_text, content


def _as_header(line: str) -> list[set[str]]:
    if line.lstrip().startswith(("<", "{")):
        return []
    return [set(map(name_key, re.split(marks, line[:4000]))) for marks in ("[,;\t|]", " ")]


def _like_nodes(keys: set[str]) -> int:
    if _has_pair(keys, columns.ENDS) or not _has(keys, columns.NODE_IDS):
        return 0
    return 2 if _has_pair(keys, columns.LON_LAT + columns.X_Y) else _has(keys, columns.SHAPES)


def _like_edges(keys: set[str]) -> int:
    """Trip tables have two ends and a time too, so each sign of streets adds a point."""
    if not _has_pair(keys, columns.ENDS):
        return 0
    measures = _has(keys, [*columns.LENGTHS, *columns.SPEEDS, *columns.SPEED_LIMITS])
    times = _has(keys, (name for name in columns.TIMES if name != "time"))
    signs = _has_pair(keys, columns.STREET_ENDS) + (measures or times)
    return int(signs == 2) if _has(keys, columns.OF_TRIPS) else 2 * signs


def _has(keys: set[str], names: Iterable[str]) -> bool:
    return not keys.isdisjoint(map(name_key, names))


def _has_pair(keys: set[str], pairs: Iterable[tuple[str, str]]) -> bool:
    return any(keys.issuperset(map(name_key, pair)) for pair in pairs)


def _rest_of_name(path: Path, kind: str) -> str:
    return _WORDS[kind].sub("", path.name.partition(".")[0]).lower()
