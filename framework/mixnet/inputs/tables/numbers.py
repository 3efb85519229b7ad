"""Numbers as tables spell them: with a decimal point or comma, and with grouped digits."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mixnet.inputs.tables.table import Column, matches
from mixnet.model.arrays import Array

_GAPS = " '\u00a0\u202f\u2019"
_GROUPING = {".": "," + _GAPS, ",": "." + _GAPS}


def read_numbers(column: Column) -> Array:
    """Return a column's numbers, with NaN for each cell that holds no finite number."""
    numbers = _plain(column)
    if numbers is None:
        numbers = _spelled(column)
    return np.where(np.isfinite(numbers), numbers, np.nan)


def refuse_mostly_unreadable(column: Column, values: Array, problem: str) -> None:
    """Let stray bad cells cost their rows. Where most are bad, the spelling is at fault."""
    unreadable = np.isnan(values) & ~column.missing()
    if unreadable.sum() > np.isfinite(values).sum():
        column.refuse(unreadable, problem)


def decimal_mark(cells: Any) -> str | None:
    """Return the decimal mark that the cells prove, or None if they prove neither or both."""
    point, comma = _fits(cells, "."), _fits(cells, ",")
    proven = [mark for mark, only in ((".", point & ~comma), (",", comma & ~point)) if only.any()]
    return proven[0] if len(proven) == 1 else None


def _plain(column: Column) -> Array | None:
    mark = column.table.decimal_mark
    if mark == "," or (mark is None and column.table.has_semicolons):
        return None
    try:
        return _cast(column.cells, ~column.empty())
    except pa.ArrowInvalid:
        return None


def _spelled(column: Column) -> Array:
    cells = pc.replace_substring(column.cells, "\u2212", "-")
    point, comma = _read_with(cells, "."), _read_with(cells, ",")
    mark = decimal_mark(cells) or column.table.decimal_mark
    if mark is None:
        is_doubtful = np.abs(point - comma) > 0
        if column.table.has_semicolons:
            # Between semicolons 1,234 is a fraction, but 1.234 is often one too.
            mark, is_doubtful = ",", is_doubtful & matches(cells, r".*\..*")
        column.refuse(
            is_doubtful,
            "can be read with a decimal mark or with a thousands separator. Write the numbers"
            " with a decimal point and no separators, and part the cells with commas.",
        )
    first, second = (comma, point) if mark == "," else (point, comma)
    return np.where(np.isnan(first), second, first)


def _fits(cells: Any, mark: str) -> Array:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{_GROUPING[mark]}]\d{{3}})+)"
    return matches(cells, rf"[+-]?({whole}([{mark}]\d*)?|[{mark}]\d+)([eE][+-]?\d+)?")


def _read_with(cells: Any, mark: str) -> Array:
    bare = pc.replace_substring_regex(cells, f"[{_GROUPING[mark]}]", "")
    return _cast(pc.replace_substring(bare, ",", "."), _fits(cells, mark))


def _cast(cells: Any, wanted: Array) -> Array:
    return np.asarray(pc.cast(pc.if_else(wanted, cells, "nan"), pa.float64()))
