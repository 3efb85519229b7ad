"""The table reader, as plugins get it."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from mixnet.inputs.tables import delimited
from mixnet.inputs.tables.formulas import unguarded
from mixnet.inputs.tables.table import name_key


def read_table(path: str | os.PathLike[str], expected: Iterable[str] = ()) -> pd.DataFrame:
    """Read a CSV file of any encoding and dialect as trimmed text, indexed by line in the file.

    Column names come in lower case with underscores: "Line ID" is `line_id`. `expected` names the
    columns that the file may have. They tell the header from a title above it, and come spelled as
    given, whatever their case and punctuation in the file. Empty rows and columns without a name
    are left out. Text that a spreadsheet would run loses the apostrophe that guards it: '=1 is =1.
    Raises InputError, which names the file and the line.
    """
    spelling = {name_key(name): name for name in expected}
    table = delimited.read_table(Path(path).expanduser(), spelling, may_be_empty=True)
    cells = {
        spelling.get(name_key(name), _snake_case(name)): unguarded(column.cells).to_pylist()
        for name in table.names
        if name_key(name) and (column := table.find([name]))
    }
    return pd.DataFrame(cells, index=pd.Index(table.lines(), dtype="int64"), dtype="str")


def _snake_case(name: str) -> str:
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_")
