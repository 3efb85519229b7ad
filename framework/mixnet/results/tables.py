"""One table of a run, to and from CSV. Ids stay text, and numbers come back bit for bit."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from mixnet.errors import InputError
from mixnet.inputs.tables.formulas import DECIMAL, guarded, unguarded
from mixnet.results.schema import Kind

_ROWS_AT_ONCE = 100_000
_COORDINATES = "bends"  # text that may start with a minus, but holds numbers alone
_LARGEST_WHOLE = 2**53
_REMEDY = "Restore the file, or make the run again."


def write_table(table: pd.DataFrame, columns: dict[str, Kind], path: Path) -> None:
    """Write UTF-8 with Unix line ends, and with quotes only where a value needs them."""
    typed = [
        columns[name].typed(values) if name in columns else values for name, values in table.items()
    ]
    with path.open("wb") as file:
        file.write(_header(table))
        for first in range(0, len(table), _ROWS_AT_ONCE):
            file.write(_as_lines([values.iloc[first : first + _ROWS_AT_ONCE] for values in typed]))


def as_csv(table: pd.DataFrame) -> bytes:
    """Return a table of any columns as `write_table` would write it."""
    return _header(table) + _as_lines([values for _, values in table.items()])


def read_table(path: Path, columns: dict[str, Kind], others: dict[str, Kind]) -> pd.DataFrame:
    """Read a table that has at least these columns, and any number of `others`."""
    cells = _read_cells(path)
    for name in columns:
        if (count := cells.column_names.count(name)) != 1:
            fault = f"has the column '{name}' twice" if count else f"lacks the column '{name}'"
            raise InputError(f"{path} {fault}. {_REMEDY}")
    names = unguarded(pa.array(cells.column_names)).to_pylist()
    named = zip(names, cells.columns, strict=True)
    return pd.DataFrame(
        {name: _parsed(text, columns.get(name) or others[name], path, name) for name, text in named}
    )


def _header(table: pd.DataFrame) -> bytes:
    return _as_lines([pd.Series([name]) for name in table.columns])


def _as_lines(columns: list[pd.Series]) -> bytes:
    rows = pc.binary_join_element_wise(*map(_as_cells, columns), ",")
    return "\n".join([*rows.to_pylist(), ""]).encode()


def _as_cells(values: pd.Series) -> pa.Array:
    if values.dtype.kind == "f":
        values = values + 0.0  # turns -0.0 into 0.0, which it equals
    cells = pc.fill_null(pa.array(values, from_pandas=True).cast(pa.string()), "")
    if values.dtype.kind in "iuf":
        return cells
    distinct = pc.unique(cells)
    written = _quoted(distinct if values.name == _COORDINATES else guarded(distinct))
    return cells if written.equals(distinct) else written.take(pc.index_in(cells, distinct))


def _quoted(cells: pa.Array) -> pa.Array:
    needs_quotes = pc.match_substring_regex(cells, '[",\r\n]')
    if not pc.any(needs_quotes).as_py():
        return cells
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(cells, '"', '""'), '"', "")
    return pc.if_else(needs_quotes, quoted, cells)


def _read_cells(path: Path) -> pa.Table:
    parsing = csv.ParseOptions(newlines_in_values=True)
    try:
        content = pa.py_buffer(path.read_bytes())
        names = csv.open_csv(content, parse_options=parsing).schema.names
        as_text = csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()))
        return csv.read_csv(content, parse_options=parsing, convert_options=as_text)
    except FileNotFoundError:
        raise InputError(f"{path} is missing. {_REMEDY}") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read as CSV in UTF-8 ({error}). {_REMEDY}") from None


def _parsed(text: pa.ChunkedArray, kind: Kind, path: Path, column: str) -> pd.Series:
    if kind is Kind.TEXT:
        return kind.typed(unguarded(text).to_pandas())
    decimals = pc.if_else(pc.match_substring_regex(text, f"^{DECIMAL}$"), text, None)
    values = decimals.cast(pa.float64()).to_numpy()
    valid = np.isfinite(values)
    if kind.is_whole:
        valid &= (np.floor(values) == values) & (np.abs(values) <= _LARGEST_WHOLE)
    if kind.may_be_empty:
        valid |= pc.equal(text, "").to_numpy()
    if not valid.all():
        row = int(np.argmin(valid))
        raise InputError(
            f"{path}, row {row + 1} below the header: '{column}' must be {kind.value},"
            f" not {text[row].as_py()!r}. {_REMEDY}"
        )
    return kind.typed(pd.Series(values))
