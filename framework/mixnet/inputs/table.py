"""A table of text cells that finds its columns by their usual names and words its own errors."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

import attrs
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mixnet.errors import InputError
from mixnet.inputs import limits
from mixnet.model.arrays import Array

_NO_VALUE = ["", "-", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NaT", "NULL", "null", "None"]


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """Return what is left of a column's name without letter case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", name.casefold())


def matches(cells: Any, pattern: str) -> Array:
    """Return, per cell, whether all of it matches the pattern."""
    return np.asarray(pc.match_substring_regex(cells, f"^(?:{pattern})$"))


def require_few_rows(count: int, source: object) -> None:
    """Raise InputError if a table has more rows than there may be requests."""
    fix = "Cut out the days that you need."
    limits.require_at_most(count, limits.MAX_REQUESTS, "rows", source, fix)


def _without_point(cells: Any) -> Any:
    return pc.replace_substring_regex(cells, r"^(-?\d+)\.0$", r"\1")


@attrs.frozen(eq=False, kw_only=True)
class Column:
    """One column's cells, as trimmed text in an Arrow array."""

    table: "Table"
    name: str
    cells: Any

    def texts(self) -> Array:
        """Return the cells as Python strings."""
        return self.cells.to_numpy(zero_copy_only=False)

    def labels(self) -> Array:
        """Return the cells as Python strings, with 7 for the 7.0 that pandas may have written."""
        return _without_point(self.cells).to_numpy(zero_copy_only=False)

    def empty(self) -> Array:
        """Return, per cell, whether there is nothing in it."""
        return np.asarray(pc.equal(self.cells, ""))

    def missing(self) -> Array:
        """Return, per cell, whether it is empty or holds a word for that, such as NA."""
        return np.asarray(pc.is_in(self.cells, pa.array(_NO_VALUE)))

    def positions_in(self, ids: Array) -> Array:
        """Return each cell's position among `ids`, or -1.

        One gap in a column of whole numbers makes pandas write 7 as 7.0, so that finds 7 too.
        """
        known = pa.array(ids, pa.string())
        found = pc.index_in(self.cells, known)
        if found.null_count:
            found = pc.coalesce(
                found, pc.index_in(_without_point(self.cells), _without_point(known))
            )
        return np.asarray(found.fill_null(-1), dtype=np.int64)

    def refuse(self, rows: Array, problem: str) -> None:
        """Raise InputError at the first row of the mask, if any. `problem` follows its value."""
        if not rows.any():
            return
        row, others = int(rows.argmax()), int(rows.sum()) - 1
        value = self.cells[row].as_py()[:60]
        raise InputError(
            f"{self.table.path}, {self.table.line_word} {self.table.line_of(row)},"
            f" column '{self.name}': "
            f"{repr(value) if value else 'an empty cell'} {problem}"
            + (f" Rows like it further down: {others:,}." if others else "")
        )


@attrs.frozen(eq=False, kw_only=True)
class Table:
    """Named columns of text, with no empty rows.

    `lines` yields a row's line in the file. `decimal_mark` is None where the file leaves it open.
    A file that `has_semicolons` between its cells tends to come from where commas are decimal.
    """

    path: Path
    names: tuple[str, ...]
    columns: tuple[Any, ...]
    lines: Callable[[], Iterator[int]]
    decimal_mark: str | None
    has_semicolons: bool
    line_word: str = "line"

    def __len__(self) -> int:
        return len(self.columns[0])

    def line_of(self, row: int) -> int:
        """Return the line of the file on which a row starts."""
        return next(islice(self.lines(), row, None))

    def find(self, names: Iterable[str]) -> Column | None:
        """Return the column with the first of these names that the table has."""
        keys = [name_key(name) for name in self.names]
        for key in map(name_key, names):
            if keys.count(key) > 1:
                name = self.names[keys.index(key)]
                raise InputError(f"{self.path} has several columns '{name}'. Keep one of them.")
            if key in keys:
                at = keys.index(key)
                return Column(table=self, name=self.names[at], cells=self.columns[at])
        return None

    def find_all(self, groups: Iterable[tuple[str, ...]]) -> list[Column] | None:
        """Return the columns of the first group of names that the table has in full."""
        for group in groups:
            columns = [column for name in group if (column := self.find([name]))]
            if len(columns) == len(group):
                return columns
        return None

    def named(self, name: str, key: str) -> Column:
        """Return the column that the scenario's `key` names."""
        if column := self.find([name]):
            return column
        raise self.lacks(f"column '{name}'", f"Check {key}.")

    def lacks(self, what: str, fix: str) -> InputError:
        """Return the error for a column that is not there."""
        names = ", ".join(name for name in self.names if name)[:300]
        return InputError(f"{self.path} has no {what}. Its columns are: {names}. {fix}")
