"""Find the rows of one table that those of another refer to."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mixnet.model.arrays import Array


def positions(ids: Any, among: Any) -> Array:
    """Return where each id is among unique ones, or -1."""
    if _is_text(ids) and _is_text(among):  # pandas would make an object of each id first
        return pc.index_in(pa.array(ids), pa.array(among)).fill_null(-1).to_numpy().astype(np.int64)
    return pd.Index(among).get_indexer(ids).astype(np.int64)


def _is_text(values: Any) -> bool:
    return isinstance(getattr(values, "dtype", None), pd.StringDtype)


def latest_rows(keys: Array, time_s: Array, row_keys: Array, row_time_s: Array) -> Array:
    """Return, per key and time, the latest row with that key that is not later, or -1."""
    wanted = pd.DataFrame({"key": keys, "time_s": time_s}).sort_values("time_s")
    rows = pd.DataFrame({"key": row_keys, "time_s": row_time_s}).reset_index(names="row")
    found = pd.merge_asof(wanted, rows.sort_values(["time_s", "row"]), on="time_s", by="key")
    return found["row"].fillna(-1).to_numpy(np.int64)[np.argsort(wanted.index)]


def starts_group(keys: Array) -> Array:
    """Return where a stretch of equal keys begins. Keys are positions, and so not negative."""
    return np.diff(keys, prepend=-1) != 0


def ends_group(keys: Array) -> Array:
    """Return where a stretch of equal keys ends."""
    return np.diff(keys, append=-1) != 0
