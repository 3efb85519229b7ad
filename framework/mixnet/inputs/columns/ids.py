"""Finding ids again after a spreadsheet has taken their leading zeros."""

import attrs
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mixnet.inputs.tables.table import Column
from mixnet.model.arrays import Array


def find_ids(column: Column, ids: Array, *, either_way: bool) -> tuple[Array, int]:
    """Return each cell's position among `ids` or -1, and how many were found without their zeros.

    7 finds 007 if it can mean no other. `either_way`, 007 finds 7 too.
    """
    found = column.positions_in(ids)
    if not len(found) or found.min() >= 0:
        return found, 0
    bare = _without_zeros(pa.array(ids, pa.string())).to_numpy(zero_copy_only=False)
    names, first, counts = np.unique(bare, return_index=True, return_counts=True)
    if either_way:
        column = attrs.evolve(column, cells=_without_zeros(column.cells))
    again = np.append(first[counts == 1], -1)[column.positions_in(names[counts == 1])]
    return np.where(found < 0, again, found), int(np.sum((found < 0) & (again >= 0)))


def _without_zeros(cells: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(cells, r"^0+(\d+)$", r"\1")
