"""LinTim's files: cells between semicolons in a fixed order, and comments after #."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import mixnet

_CELL = re.compile(r'(\s*"[^"]*"\s*|[^;]*);')
_MAX_INCLUDES = 5  # deep, which a ring of files that include each other would pass


def find(source: mixnet.Source[Any], name: str) -> Path | None:
    """Return a file of the data set, given its folder, its `basis` or a .giv file in that."""
    path = source.path
    if not path.is_dir():
        return source.beside(path, name) if ".giv" in path.name.lower() else None
    return source.beside(path / name, name) or source.beside(path / "basis" / name, name)


def read_rows(
    source: mixnet.Source[Any], path: Path, names: list[str]
) -> tuple[dict[str, Any], list[int]]:
    """Return the cells by column, and each row's line in the file."""
    rows = list(_rows(source, path))
    if rows and not rows[0][1][0].lstrip("-").isdigit():
        del rows[0]  # a header that has lost its #
    if not rows:
        raise mixnet.InputError(f"{path} has no rows of data. Get it again.")
    for line, cells in rows:
        if len(cells) < len(names):
            raise mixnet.InputError(
                f"{path}, line {line}: LinTim has {len(names)} cells here, parted by semicolons:"
                f" {'; '.join(names)}. Correct the line."
            )
    columns = {name: [cells[at] for _, cells in rows] for at, name in enumerate(names)}
    return columns, [line for line, _ in rows]


def read_config(source: mixnet.Source[Any], path: Path | None, depth: int = 0) -> dict[str, str]:
    """Return the settings, with those of the included files that exist. The last one holds."""
    settings: dict[str, str] = {}
    if path is None or not path.is_file() or depth > _MAX_INCLUDES:
        return settings
    for _, (name, value, *_) in ((line, [*cells, ""]) for line, cells in _rows(source, path)):
        if name in ("include", "include_if_exists") and value.endswith(".cnf"):
            settings |= read_config(source, path.parent / value, depth + 1)
        else:
            settings[name] = value
    return settings


def _rows(source: mixnet.Source[Any], path: Path) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(source.text(path).split("\n"), start=1):
        text = line.partition("#")[0].strip()
        if text.strip(';" \t\x1a'):
            source.require_size(trips=number)
            cells = _CELL.findall(text + ";") if '"' in text else text.split(";")
            yield number, [cell.strip().strip('"') for cell in cells]
