"""Go through the solutions of a tiny set-partitioning programme, sooner than a library starts."""

import numpy as np

from mixnet.kernels import Array, int64, kernel, leaf_kernel

_MOST_ROWS = 63
"""A column's rows are the bits of one number."""

_MOST_STEPS = 200_000
"""So many take about a millisecond. SCIP takes several to start."""


@kernel
def cheapest_partition(cost: Array, start: Array, column: Array, lower: Array) -> Array:
    """Return the columns of an optimum, or none if it has too many rows or none is found in time.

    Row `r` has the columns `column[start[r] : start[r + 1]]`, and is needed if `lower[r]` is 1.
    What every solution pays for each need is taken off first, so the search counts only the extra.
    """
    rows_of, extra, needed = np.zeros(len(cost), np.int64), np.empty(len(cost)), int64(0)
    if len(lower) > _MOST_ROWS:
        return rows_of[:0]
    for row in range(len(lower)):
        needed |= (lower[row] > 0) << row
        for own in column[start[row] : start[row + 1]]:
            rows_of[own] |= 1 << row
    for own in range(len(cost)):
        if not rows_of[own] & needed:  # the search would never come to it
            return rows_of[:0]
        extra[own] = cost[own]
    for is_shared in (True, False):
        for row in range(len(lower)):
            if lower[row] > 0:
                in_row, unpaid = column[start[row] : start[row + 1]], needed >> row << row
                _pay(in_row, rows_of, unpaid, is_shared, extra)
    trail, best = np.zeros((len(lower) + 1, 3), np.int64), np.zeros(len(lower), np.int64)
    size = _search((start, column), rows_of, needed, extra, trail, np.zeros(len(trail)), best)
    return best[:size]


@leaf_kernel
def _pay(columns: Array, rows_of: Array, unpaid: int, is_shared: bool, extra: Array) -> None:
    """Take the same amount off all the columns of a need. Every solution has just one of them.

    The amount leaves no cost negative. If `is_shared`, it leaves a column's unpaid needs as much.
    """
    least = np.inf
    for own in columns:
        rest, count = rows_of[own] & unpaid, 0
        while rest:
            rest, count = rest & (rest - 1), count + 1
        least = min(least, extra[own] / count if is_shared else extra[own])
    for own in columns:
        extra[own] -= least


@leaf_kernel
def _search(
    rows: tuple[Array, Array],
    rows_of: Array,
    needed: int,
    extra: Array,
    trail: Array,
    spent: Array,
    best: Array,
) -> int:
    """Meet the needs in turn, depth first. Write the best columns, and return how many they are.

    At each depth, `trail` has the rows that are taken, the need, and the next place in its row.
    """
    (start, column), depth, size, least = rows, 0, 0, np.inf
    trail[0, 1] = _first_of(needed)
    trail[0, 2] = start[trail[0, 1]]
    for _ in range(_MOST_STEPS):
        taken, need, place = trail[depth, 0], trail[depth, 1], trail[depth, 2]
        if place == start[need + 1]:
            depth -= 1
            if depth < 0:
                return size
            continue
        own, trail[depth, 2] = column[place], place + 1
        if taken & rows_of[own] or spent[depth] + extra[own] >= least:
            continue
        taken |= rows_of[own]
        if needed & ~taken:
            need, spent[depth + 1] = _first_of(needed & ~taken), spent[depth] + extra[own]
            depth += 1
            trail[depth, 0], trail[depth, 1], trail[depth, 2] = taken, need, start[need]
        else:
            size, least = depth + 1, spent[depth] + extra[own]
            for level in range(size):
                best[level] = column[trail[level, 2] - 1]
    return 0


@leaf_kernel
def _first_of(rows: int) -> int:
    row = 0
    while not rows >> row & 1:
        row += 1
    return row
