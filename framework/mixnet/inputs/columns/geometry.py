"""Points, lines and polygons, from well-known text."""

from typing import Any

import attrs
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mixnet.inputs.tables.table import Column, matches
from mixnet.model.arrays import Array, offsets

_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
_X_AND_Y = rf"(?P<x>{_NUMBER})[\s,]+(?P<y>{_NUMBER})"
_POINT = rf"(?i)^(?:SRID=\d+;)?(?:POINT\s*Z?)?\s*[(\[]\s*{_X_AND_Y}"
_SHAPE = r"(?is)(SRID=\d+;)?(MULTI)?({})[\sZM]*\(.*\)"


@attrs.frozen(eq=False)
class Parts:
    """Lines and rings, end to end. Part `p` is in `row[p]`, with the points from `first[p]` on.

    `first` has one more entry, for the end of the last part. What is unreadable is NaN.
    """

    row: Array
    first: Array
    x: Array
    y: Array

    @property
    def part_of_point(self) -> Array:
        """For each point, the part that it belongs to."""
        return np.repeat(np.arange(len(self.row)), np.diff(self.first))


def holds(column: Column, kinds: str) -> bool:
    """Return whether a column has shapes of the kinds, such as "POINT|POLYGON"."""
    return bool(matches(column.sample().cells, _SHAPE.format(kinds)).any())


def read_points(column: Column) -> tuple[Array, Array]:
    """Return x and y from "POINT (1 2)", or from a pair as Python prints it. NaN for the rest."""
    cells = column.cells
    if pc.any(pc.match_substring(cells[:100], "np.")).as_py():
        cells = pc.replace_substring_regex(cells, r"np\.\w+\(([^)]*)\)", r"\1")
    return _x_and_y(pc.extract_regex(cells, _POINT))


def read_parts(cells: Any, kinds: str) -> Parts:
    """Return the parts of all shapes of these kinds."""
    rows = np.flatnonzero(matches(cells, _SHAPE.format(kinds)))
    texts = cells.take(rows)
    bodies = pc.replace_substring_regex(texts, r"^[^(]*[(\s]+|[)\s]+$", "")
    parts = pc.split_pattern_regex(bodies, r"\)[)\s]*,[(\s]*")
    points = pc.split_pattern(pc.list_flatten(parts), ",")
    return Parts(
        np.repeat(rows, np.asarray(pc.list_value_length(parts))),
        offsets(np.asarray(pc.list_value_length(points))),
        *_x_and_y(pc.extract_regex(pc.list_flatten(points), rf"^\s*{_X_AND_Y}")),
    )


def as_bends(x: Array, y: Array, counts: Array) -> Array:
    """Return a text such as "1 5,2 6" for each of several runs of points."""
    points = pc.binary_join_element_wise(
        *(pa.array(axis).cast(pa.string()) for axis in (x, y)), " "
    )
    runs = pa.ListArray.from_arrays(offsets(counts).astype(np.int32), points)
    return np.asarray(pc.binary_join(runs, ",").to_numpy(zero_copy_only=False))


def _x_and_y(found: Any) -> tuple[Array, Array]:
    x, y = (np.array(pc.struct_field(found, axis).cast(pa.float64()), float) for axis in "xy")
    return x, y
