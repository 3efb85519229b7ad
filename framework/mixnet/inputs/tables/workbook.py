"""Spreadsheets: xlsx, xls and ods."""

import zipfile
import zlib
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time
from pathlib import Path
from typing import Any

import pyarrow as pa

from mixnet.errors import InputError
from mixnet.inputs import limits
from mixnet.inputs.tables.delimited import HEAD_LINES
from mixnet.inputs.tables.packed import is_archive, on_disk
from mixnet.inputs.tables.sheet_size import require_small_workbook
from mixnet.inputs.tables.table import Table, cell_text, name_key
from mixnet.inputs.tables.typed import table_of

_DAY_ZERO = datetime(1899, 12, 31)


def read_workbook(path: Path, usual_names: Iterable[str], sheet: str | None) -> Table:
    """Read the named sheet, or the one whose header has the most of `usual_names`."""
    from python_calamine import CalamineError, CalamineWorkbook

    keys = {name_key(name) for name in usual_names}
    if is_archive(path):
        raise InputError(f"{path} holds several files. Unpack it, and name the table.")
    try:
        with on_disk(path) as plain, plain.open("rb") as file:
            require_small_workbook(plain, path)
            book = CalamineWorkbook.from_filelike(file)
            name = _named(book, sheet, path) if sheet else _likeliest(book, keys, path)
            cells = book.get_sheet_by_name(name, load_merged_cells=False)
            limits.require_few_rows(cells.height - HEAD_LINES, path)
            rows = cells.to_python(skip_empty_area=False)
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError) as error:
        raise InputError(
            f"{path} is not a workbook that can be read ({error}). Save it as xlsx or CSV,"
            " without a password."
        ) from None
    _, at = _header(rows, keys)
    columns = [
        pa.array(map(_text, column), "string") for column in zip(*rows[at + 1 :], strict=True)
    ]
    return table_of(path, [cell_text(cell) for cell in rows[at]] if rows else [], columns, at + 2)


def _named(book: Any, sheet: str, path: Path) -> str:
    for name in (sheet, *book.sheet_names):
        if name in book.sheet_names and name.strip().casefold() == sheet.strip().casefold():
            return name
    raise InputError(
        f"{path} has no sheet '{sheet}'. Set demand.sheet to one of: {', '.join(book.sheet_names)}."
    )


def _likeliest(book: Any, keys: set[str], path: Path) -> str:
    names: list[str] = book.sheet_names
    if len(names) == 1:
        return names[0]
    sheets = (book.get_sheet_by_name(name, load_merged_cells=False) for name in names)
    tops = {sheet.name: sheet.to_python(nrows=HEAD_LINES) for sheet in sheets}
    known = {name: _header(rows, keys)[0] for name, rows in tops.items() if len(rows) > 1}
    # A sheet with fewer usual names than the best may be a table of trips all the same.
    enough = min(3, max(known.values(), default=0))
    likely = [name for name in known if known[name] >= enough] or names[:1]
    if len(likely) > 1:
        raise InputError(
            f"{path} has several sheets that may hold the table. Set demand.sheet to one of:"
            f" {', '.join(likely)}."
        )
    return likely[0]


def _header(rows: Sequence[Sequence[Any]], keys: set[str]) -> tuple[int, int]:
    """Return how many usual names the header has, and its position."""
    names = [[name_key(cell_text(cell)) for cell in row] for row in rows[:HEAD_LINES]] or [[]]
    marks = [(len(keys & set(row)), sum(map(bool, row[1:]))) for row in names]
    at = marks.index(max(marks))
    return marks[at][0], at


def _text(cell: Any) -> str:
    """A cell at midnight comes as a bare date, and a time past 24:00 as a day in January 1900."""
    if not isinstance(cell, date):
        return cell_text(cell)
    moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
    return cell_text(moment - _DAY_ZERO if moment.year <= 1900 else moment)
