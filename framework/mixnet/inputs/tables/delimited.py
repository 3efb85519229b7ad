"""The one place where CSV files are read, as people and spreadsheets save them."""

import csv
import io
from collections.abc import Iterable, Iterator
from functools import reduce
from pathlib import Path
from typing import Any

import attrs
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from mixnet.errors import InputError
from mixnet.inputs.tables.numbers import decimal_mark
from mixnet.inputs.tables.table import Table, name_key
from mixnet.inputs.tables.text import read_text

_DELIMITERS = ",;\t| "
_HEAD_CHARACTERS = 65_536
HEAD_LINES = 50
_SAMPLE_ROWS = 1000

csv.field_size_limit(2**31 - 1)  # a zone's outline is longer than the module allows by default


@attrs.frozen
class _Header:
    delimiter: str
    line: int
    names: tuple[str, ...]


def read_table(path: Path, usual_names: Iterable[str], *, may_be_empty: bool = False) -> Table:
    """Read a delimited file. Its header is the early line with the most of `usual_names`."""
    text = read_text(path)
    header = _find_header(text, {name_key(name) for name in usual_names})
    body = "".join(text.split("\n", header.line)[header.line :])
    columns = _without_empty_rows(_parse(path, body, header))
    if not len(columns[0]) and not (may_be_empty and any(header.names)):
        raise InputError(f"{path} has no rows of data. It needs a header, and rows below it.")
    sample = [part for cells in columns for part in cells[:_SAMPLE_ROWS].chunks]
    return Table(
        path=path,
        names=header.names,
        columns=columns,
        lines=lambda: (line for line, _ in _records(path, body, header)),
        decimal_mark=decimal_mark(pa.chunked_array(sample, pa.string())),
        has_semicolons=header.delimiter == ";",
    )


def _find_header(text: str, keys: set[str]) -> _Header:
    lines = text[:_HEAD_CHARACTERS].split("\n")[:HEAD_LINES]
    candidates = [
        _Header(delimiter, number, _split(line, delimiter))
        for number, line in enumerate(lines, start=1)
        for delimiter in _DELIMITERS
        # Spaces part the words of a title too, so they count only where nothing else does.
        if delimiter != " " or not set(text[-200:]) & set(";\t|,")
    ]

    def likelihood(header: _Header) -> tuple[int, int, bool]:
        # pandas leaves the first column unnamed, which must not count against its header.
        known = keys & set(map(name_key, header.names))
        return len(known), sum(map(bool, header.names[1:])), any(header.names)

    return max(candidates, key=likelihood)


def _split(line: str, delimiter: str) -> tuple[str, ...]:
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return tuple(cell.strip() for cell in cells) or ("",)


def _parse(path: Path, body: str, header: _Header) -> list[Any]:
    """Use Arrow for speed, and the csv module for what Arrow refuses or would let pass."""
    odd_quotes = '"' in body and (body.count('"') % 2 or f'{header.delimiter} "' in body)
    if odd_quotes or header.delimiter == " ":
        return _parse_ragged(path, body, header)
    try:
        return _parse_regular(body, header)
    except pa.ArrowInvalid:
        return _parse_ragged(path, body, header)


def _parse_regular(body: str, header: _Header) -> list[Any]:
    names = [str(at) for at in range(len(header.names))]
    return pyarrow.csv.read_csv(
        pa.BufferReader(body.encode()),
        pyarrow.csv.ReadOptions(column_names=names),
        pyarrow.csv.ParseOptions(delimiter=header.delimiter, newlines_in_values='"' in body),
        pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
    ).columns


def _parse_ragged(path: Path, body: str, header: _Header) -> list[Any]:
    width = len(header.names)
    columns: list[list[str]] = [[] for _ in range(width)]
    for line, cells in _records(path, body, header):
        if any(cell.strip() for cell in cells[width:]):
            raise InputError(
                f"{path}, line {line}: {len(cells)} cells under a header of {width}. Name every"
                f" column, and put quotes round values that hold {header.delimiter!r}."
            )
        for column, cell in zip(columns, cells + [""] * width, strict=False):
            column.append(cell)
    return [pa.chunked_array([column], pa.string()) for column in columns]


def _records(path: Path, body: str, header: _Header) -> Iterator[tuple[int, list[str]]]:
    """Yield each row that is not empty, with the line of the file on which it starts."""
    # The extra line comes back as a row of its own unless an open quote swallows it.
    lines = io.StringIO(body + "\n\n")
    reader = csv.reader(lines, delimiter=header.delimiter, skipinitialspace=True)
    line, last_line = header.line + 1, body.count("\n") + 2
    try:
        for cells in reader:
            if cells and reader.line_num == last_line:
                raise csv.Error
            if any(cell.strip() for cell in cells):
                yield line, cells
            line = header.line + reader.line_num + 1
    except csv.Error:
        raise InputError(f"{path}, line {line}: a quote is never closed. Close it.") from None


def _without_empty_rows(columns: list[Any]) -> tuple[Any, ...]:
    trimmed = tuple(pc.utf8_trim_whitespace(cells) for cells in columns)
    filled = reduce(pc.or_, (pc.not_equal(cells, "") for cells in trimmed))
    return trimmed if pc.all(filled).as_py() else tuple(cells.filter(filled) for cells in trimmed)
