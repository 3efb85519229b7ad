"""The shapes of a graph's edges, from WKT or from shapely's lines."""

import re

import numpy as np

from mixnet.inputs.account import Account
from mixnet.inputs.crs import in_degrees
from mixnet.inputs.formats.graph_places import Places
from mixnet.inputs.formats.graph_records import Records
from mixnet.model.arrays import Array

_LINE = re.compile(r"LINESTRING[\sZM]*\(([^()]+)\)", re.IGNORECASE)
_NEAR_DEGREES, _NEAR_UNITS = 0.002, 200.0


def bends_of(edges: Records, places: Places, tail: Array, head: Array, account: Account) -> Array:
    """Return the points between each edge's nodes, from tail to head.

    Shapes serve maps alone, so one that is no line between its nodes is counted and left out.
    """
    near = _NEAR_DEGREES if in_degrees(places.crs) else _NEAR_UNITS
    nodes = (places.x + 1j * places.y).tolist()
    bends = np.full(len(edges), "", object)
    for row, shape in edges.columns.get("geometry", {}).items():
        points = _along(_points(shape), nodes[tail[row]], nodes[head[row]], near)
        account.mend("unusable_shape", not points)
        bends[row] = ",".join(f"{point.real:.12g} {point.imag:.12g}" for point in points[1:-1])
    return bends


def _points(shape: object) -> list[complex]:
    line = _LINE.fullmatch(str(getattr(shape, "wkt", shape)).strip())
    try:
        pairs = [point.split()[:2] for point in line[1].split(",")] if line else []
        return [complex(float(x), float(y)) for x, y in pairs]
    except ValueError:
        return []


def _along(points: list[complex], start: complex, end: complex, near: float) -> list[complex]:
    """Return the points in the order, and with the axes, that lead from `start` to `end`."""

    def gap(line: list[complex]) -> float:
        return abs(line[0] - start) + abs(line[-1] - end)

    if not points:
        return []
    swapped = [complex(point.imag, point.real) for point in points]
    best = min(points, points[::-1], swapped, swapped[::-1], key=gap)
    return best if gap(best) <= near else []
