"""Square tables, with a row per origin and a column per destination."""

import numpy as np

from mixnet.inputs.account import Account
from mixnet.inputs.columns.ids import find_ids
from mixnet.inputs.columns.trip_roles import KIND_OF_WORD
from mixnet.inputs.tables.numbers import read_numbers
from mixnet.inputs.tables.table import Table, name_key

_MARGINS = ("total", "totals", "sum", "all", "grandtotal")
_MOST_ROWS_PER_COLUMN = 100


def is_square(table: Table) -> bool:
    """In a matrix, most names in the header come again in the first column, once each."""
    names = [name.removesuffix(".0") for name in table.names[1:] if name]
    if (
        len(names) < 2
        or len(set(names)) < len(names)
        or len(table) > _MOST_ROWS_PER_COLUMN * len(names)
    ):
        return False
    origins = table.all()[0]
    shared = int(np.sum(find_ids(origins, np.array(names, object), either_way=True)[0] >= 0))
    return len(origins.cells.unique()) == len(table) and 2 * shared > min(len(names), len(table))


def as_rows(table: Table, account: Account) -> Table:
    """Return the matrix with a row for each cell that has trips."""
    first, *others = table.all()
    origins = first.labels()
    rows = np.flatnonzero([name_key(origin) not in _MARGINS for origin in origins])
    others = [
        column
        for column in others
        if name_key(column.name) not in _MARGINS and not column.empty().all()
    ]
    counts = [read_numbers(column) for column in others]
    for column, trips in zip(others, counts, strict=True):
        problem = "is not a count. Write a number that is 0 or more."
        column.refuse(~(trips >= 0) & ~column.missing(), problem)
    cells = np.reshape(counts, (-1, len(table))).T[rows]
    row, place = np.nonzero(cells > 0)
    account.assume("The matrix has origins in its rows. Sums in its margins are left out.")
    words = (word for word in KIND_OF_WORD if word in name_key(first.name))
    kind = next((f"_{KIND_OF_WORD[word]}" for word in words), "")
    columns = {
        f"(origin{kind})": origins[rows[row]],
        f"(destination{kind})": np.array([column.name for column in others], object)[place],
        "(count)": cells[row, place],
    }
    return Table.of(table.path, columns, np.array(list(table.lines()))[rows[row]], table.line_word)
