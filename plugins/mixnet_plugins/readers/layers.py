"""Streets as a map layer of lines, perhaps with a layer of their nodes."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import mixnet

_Layer = tuple[Path, str]
_NODES = re.compile(r"(?i)(?<![a-z])(node|junction|vert(ex|ice))s?(?![a-z])")
_STREETS = re.compile(r"(?i)(?<![a-z])(edge|link|road|street)s?(?![a-z])")


class LayerReader(mixnet.NetworkReader):
    """Read streets from a shapefile, a GeoPackage or GeoJSON."""

    name = "mixnet-layers"
    formats = "lines in a shapefile, a GeoPackage or GeoJSON"

    def read_source(self, source: mixnet.Source[Any]) -> mixnet.StreetTables | None:
        path = source.path
        if path.suffix.lower() in (".dbf", ".shx", ".prj"):
            path = source.beside(path, f"{path.stem}.shp") or path
        layers = _layers(source, source.files_in(path) if path.is_dir() else [path])
        if not layers:
            return None
        file, name = _streets(
            [layer for layer, kind in layers.items() if kind in ("line", "")], source
        )
        edges = source.table(file, "streets", layer=name)
        nodes = _nodes(source, file, layers) if source.likeness(edges, "edges") else None
        # OSMnx keeps one row of a two-way street, with its direction in `from` and `to`.
        is_osmnx = {"u", "v", "osmid"} <= set(edges.names)
        return mixnet.StreetTables(
            nodes=nodes,
            edges=edges,
            columns={"reversed": "ignore"} if is_osmnx else {},
            whole_streets=True,
        )


def _layers(source: mixnet.Source[Any], files: list[Path]) -> dict[_Layer, str]:
    return {(file, name): kind for file in files for name, kind in source.layers(file).items()}


def _streets(lines: list[_Layer], source: mixnet.Source[Any]) -> _Layer:
    names, wanted = ", ".join(name for _, name in lines), source.settings.layer
    if not lines:
        raise mixnet.InputError(
            f"{source.path} has no layer of lines. Name a file with the streets. Zones go in"
            " demand.zones."
        )
    if wanted:
        lines = [layer for layer in lines if layer[1].casefold() == wanted.casefold()]
    elif len(lines) > 1:
        lines = [layer for layer in lines if _STREETS.search(layer[1])]
    if len(lines) != 1:
        problem = f"no layer of lines '{wanted}'" if wanted else "several layers of lines"
        raise mixnet.InputError(
            f"{source.path} has {problem}. Set network.layer to one of: {names}."
        )
    return lines[0]


def _nodes(
    source: mixnet.Source[Any], edges: Path, layers: dict[_Layer, str]
) -> mixnet.Table | None:
    """Return the one layer of points that is named for nodes, in the edges' file or beside it."""
    beside = [file for file in source.files_in(edges.parent) if _NODES.search(file.stem)]
    for near in (
        {key: layer for key, layer in layers.items() if key[0] == edges},
        _layers(source, beside),
    ):
        found = [
            layer for layer, kind in near.items() if kind == "point" and _NODES.search(layer[1])
        ]
        if len(found) == 1:
            return source.table(found[0][0], "streets", layer=found[0][1])
    return None
