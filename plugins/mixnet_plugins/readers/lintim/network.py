"""A LinTim data set's stops and edges."""

from __future__ import annotations

import math
from typing import Any

import mixnet
from mixnet_plugins.readers.lintim.files import find, read_config, read_rows

_STOPS = ["stop-id", "short-name", "long-name", "x-coordinate", "y-coordinate"]
_EDGES = ["edge-id", "left-stop-id", "right-stop-id", "length", "lower-bound"]
_ROLES = {
    **{"stop-id": "id", "x-coordinate": "x", "y-coordinate": "y", "edge-id": "arc_id"},
    **{
        "left-stop-id": "from",
        "right-stop-id": "to",
        "length": "length_km",
        "lower-bound": "time_min",
    },
}
_KM_PER_METRE = 0.001


class LintimNetworkReader(mixnet.NetworkReader):
    """Read Stop.giv and Edge.giv. An edge takes its lower bound to drive."""

    name = "mixnet-lintim"
    formats = "LinTim"

    def read_source(self, source: mixnet.Source[Any]) -> mixnet.StreetTables | None:
        stop_path, edge_path = find(source, "Stop.giv"), find(source, "Edge.giv")
        if not (stop_path or edge_path):
            return None
        if not (stop_path and edge_path):
            raise mixnet.InputError(
                f"{source.path} needs both Stop.giv and Edge.giv. Add the other."
            )
        config_path = find(source, "Config.cnf")
        config = read_config(source, config_path)
        stops, stop_lines = read_rows(source, stop_path, _STOPS)
        edges, edge_lines = read_rows(source, edge_path, _EDGES)

        def factor(name: str) -> float:
            if name not in config:
                source.assume(f"No Config.cnf sets {name}, so it is 1.")
            text = config.get(name, "1")
            if not 0 < _number(text) < math.inf:
                raise mixnet.InputError(
                    f"{config_path}: {name} must be a number above 0, not {text!r}. Correct it."
                )
            return _number(text)

        edges["length"] = _times(edges["length"], factor("gen_conversion_length"))
        edges["lower-bound"] = _times(edges["lower-bound"], 1 / factor("time_units_per_minute"))
        if undirected := config.get("ptn_is_undirected", "").lower():
            edges["(oneway)"] = ["no" if undirected == "true" else "yes"] * len(edge_lines)
        source.assume("Each edge takes its lower bound to drive (network.drive_time_factor).")
        in_metres = _number(config.get("gen_conversion_coordinates", "")) == _KM_PER_METRE
        return mixnet.StreetTables(
            nodes=mixnet.Table.of(stop_path, stops, stop_lines),
            edges=mixnet.Table.of(edge_path, edges, edge_lines),
            columns=_ROLES,
            whole_streets=True,
            may_be_sketch=not in_metres,
        )


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return math.nan


def _times(cells: list[str], factor: float) -> list[Any]:
    """Multiply the numbers. Other cells stay, so that mixnet can name their lines."""
    return [cell if math.isnan(value := _number(cell) * factor) else value for cell in cells]
