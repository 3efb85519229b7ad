"""Tables of every kind, told apart by their content."""

import re
from collections.abc import Iterable
from pathlib import Path

from mixnet.errors import InputError
from mixnet.inputs.delimited import HEAD_LINES, read_table
from mixnet.inputs.in_memory import InMemory
from mixnet.inputs.packed import head, open_unpacked
from mixnet.inputs.table import Table, require_few_rows
from mixnet.inputs.typed import read_frame, read_parquet
from mixnet.inputs.workbook import read_workbook

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_PICKLE = rb"\x80[\x02-\x05]|c(copy_reg|pandas\S*)\n"
_BINARY = rb"%PDF|ARROW1|SQLite format|\x89(HDF|PNG)|\x93NUMPY|7z\xbc|Rar!|\x28\xb5\x2f\xfd"
_KINDS = "Save the table as CSV, Excel or Parquet."


def open_table(
    source: Path | InMemory, usual_names: Iterable[str], sheet: str | None = None
) -> Table:
    """Read a table. Its header is the early row with the most of `usual_names`."""
    if isinstance(source, InMemory):
        return read_frame(source)
    start = head(source, 32)
    if start.startswith(_WORKBOOKS):
        return read_workbook(source, usual_names, sheet)
    if start.startswith(b"PAR1"):
        return read_parquet(source)
    if re.match(_PICKLE, start):
        raise InputError(f"{source} is a pickle, which can run code and is never opened. {_KINDS}")
    if re.match(_BINARY, start):
        raise InputError(f"{source} is a binary file of a kind that is not read. {_KINDS}")
    _require_few_lines(source)
    return read_table(source, usual_names)


def _require_few_lines(path: Path) -> None:
    feeds = returns = 0
    with open_unpacked(path) as stream:
        while chunk := stream.read(2**20):
            feeds += chunk.count(b"\n")
            returns += 0 if feeds else chunk.count(b"\r")
            require_few_rows(max(feeds, returns) - HEAD_LINES, path)
