"""Data frames and Parquet files, whose typed columns become text that loses nothing."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import attrs
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mixnet.errors import InputError
from mixnet.inputs.in_memory import InMemory
from mixnet.inputs.limits import require_few_rows, require_small_file
from mixnet.inputs.tables.packed import on_disk
from mixnet.inputs.tables.table import Table, cell_text, numbers_as_text


def read_frame(source: InMemory) -> Table:
    """Read a pandas data frame. Its index counts as a column unless it merely numbers the rows."""
    frame = source.value
    if not hasattr(frame, "columns"):
        raise InputError(f"{source} is not a table. Give a data frame.")
    require_few_rows(len(frame), source)
    named = [*frame.items(), *_index_columns(frame)]
    columns = [_from_pandas(values) for _, values in named]
    table = table_of(Path(str(source)), [str(name) for name, _ in named], columns)
    crs = getattr(frame, "crs", None) if "geometry" in frame.columns else None
    return attrs.evolve(table, crs=crs and str(crs))


def read_parquet(path: Path) -> Table:
    """Read a Parquet file, once its metadata shows that it keeps the limits."""
    from pyarrow.parquet import ParquetFile

    try:
        with on_disk(path) as plain, ParquetFile(plain) as file:
            require_few_rows(file.metadata.num_rows, path)
            groups = map(file.metadata.row_group, range(file.num_row_groups))
            require_small_file(sum(group.total_byte_size for group in groups), path)
            stored = file.read()
        named = [*zip(stored.column_names, stored.columns, strict=True), *_stored_ranges(stored)]
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{path} is damaged or cut short ({error}). Get it again.") from None
    return table_of(path, [name for name, _ in named], [as_text(cells) for _, cells in named])


def table_of(path: Path, names: Sequence[str], texts: Sequence[Any], first_row: int = 1) -> Table:
    """Return the table of these Arrow columns of text, without its empty rows."""
    columns = [pc.utf8_trim_whitespace(cells.fill_null("")) for cells in texts]
    filled = np.any([np.asarray(pc.not_equal(cells, "")) for cells in columns], axis=0)
    if not filled.any():
        raise InputError(f"{path} has no rows of data. It needs a header, and rows below it.")
    return Table(
        path=path,
        names=tuple(name.strip() for name in names),
        columns=tuple(cells if filled.all() else cells.filter(filled) for cells in columns),
        lines=lambda: iter((np.flatnonzero(filled) + first_row).tolist()),
        decimal_mark=None,
        line_word="row",
    )


def _index_columns(frame: Any) -> Iterator[tuple[Any, Any]]:
    index = frame.index
    for level, name in enumerate(index.names):
        if name is not None and name not in frame.columns:
            yield name, index.get_level_values(level)
    if list(index.names) != [None]:
        return
    if index.dtype.kind in "mM":
        name = "timestamp"
    elif index.is_unique and not np.array_equal(index, np.arange(len(index))):
        name = "index"
    else:
        return
    if name not in frame.columns:
        yield name, index


def _from_pandas(values: Any) -> Any:
    try:
        return as_text(pa.array(values, from_pandas=True))
    except (pa.ArrowException, OverflowError, TypeError):
        cells = zip(values, values.isna(), strict=True)
        return pa.array(["" if absent else cell_text(value) for value, absent in cells])


def as_text(cells: Any) -> Any:
    """Return an Arrow column of any type as text."""
    if pa.types.is_dictionary(cells.type):
        cells = cells.cast(cells.type.value_type)
    if pa.types.is_floating(cells.type):
        return numbers_as_text(cells)
    if not pa.types.is_duration(cells.type):
        try:
            return cells.cast(pa.string())
        except pa.ArrowException:
            pass
    return pa.array(map(cell_text, cells.to_pylist()), pa.string())


def _stored_ranges(stored: Any) -> Iterator[tuple[str, Any]]:
    """pandas keeps an index of evenly spaced numbers in the metadata, and not as a column."""
    for index in (stored.schema.pandas_metadata or {}).get("index_columns", ()):
        if isinstance(index, dict) and index["name"] not in (None, *stored.column_names):
            values = index["start"] + index["step"] * np.arange(len(stored))
            yield str(index["name"]), pa.array(values)
