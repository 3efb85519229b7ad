"""Settle the easy part of a set-partitioning programme, before a library sees it.

Such a programme picks columns of ones. Each row is *needed* exactly once, as a request is, or may
be used at most once, as a vehicle may. A column that serves one need, and competes with no column
for another need, is always to be had: the cheapest is that need's *fallback*. No optimum, whole or
relaxed, has use for a column that costs as much as the fallbacks of its needs. Nor has it if the
same vehicle could serve one of those needs alone, and the fallbacks the others, for no more.
Each column that goes leaves fewer rivals, and so more fallbacks.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix

import mixnet
from mixnet.kernels import Array, kernel, leaf_kernel
from mixnet_plugins.solvers.enumeration import cheapest_partition

_OPEN, _CHOSEN, _RULED_OUT = range(3)
_NONE, _SEVERAL = -1, -2


class Presolved(NamedTuple):
    """`core` is the programme over the `columns` that are still open, or None if none is."""

    is_chosen: Array
    columns: Array
    core: mixnet.IntegerProgram | None


def presolve(program: mixnet.IntegerProgram) -> Presolved:
    """Return what is settled, and what is not. A programme of another kind is all open.

    Where only the optimum will do, a tiny core is settled too. Then the relaxation is not wanted.
    """
    matrix, count = program.matrix, len(program.cost)
    if not _is_partitioning(matrix.data, program.lower, program.upper, program.most):
        return Presolved(np.zeros(count, bool), np.arange(count), program)
    rows = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64)
    state, is_left = _settle(program.cost, rows, program.lower)
    is_chosen, columns = state == _CHOSEN, (state == _OPEN).nonzero()[0]
    if not len(columns):
        return Presolved(is_chosen, columns, None)
    starts, entries = _restrict(rows, state, is_left)
    cost, lower = program.cost[columns], program.lower[is_left]
    if not program.may_be_inexact and len(best := cheapest_partition(cost, starts, entries, lower)):
        is_chosen[columns[best]] = True
        return Presolved(is_chosen, columns[:0], None)
    core = mixnet.IntegerProgram(
        cost=cost,
        matrix=csr_matrix((np.ones(len(entries)), entries, starts), (len(lower), len(cost))),
        lower=lower,
        upper=np.ones(len(lower)),
    )
    return Presolved(is_chosen, columns, core)


@leaf_kernel
def _is_partitioning(entries: Array, lower: Array, upper: Array, most: Array) -> bool:
    others = 0
    for entry in entries:
        others += entry != 1
    for bound in most:
        others += bound != 1
    for row in range(len(lower)):
        others += upper[row] != 1 or 0 < lower[row] != 1
    return not others


class _Columns(NamedTuple):
    """A column's `need`, and the row that it is `contested` for, may each be _NONE or _SEVERAL.

    `instead` is what its needs cost by their fallbacks, and `swapped` is that with one of them
    served from the same contested row.
    """

    cost: Array
    state: Array
    need: Array
    contested: Array
    instead: Array
    swapped: Array


@kernel
def _settle(cost: Array, rows: tuple[Array, Array], lower: Array) -> tuple[Array, Array]:
    """Return the state of each column, and which rows still bind the open ones."""
    (start, column), count = rows, len(cost)
    state, need, contested = np.zeros(count, np.int64), np.full(count, _NONE), np.full(count, _NONE)
    columns = _Columns(cost, state, need, contested, np.empty(count), np.empty(count))
    is_left, alone = np.zeros(len(lower), np.bool_), np.full(len(lower), _NONE)
    for row in range(len(lower)):
        if lower[row] > 0:
            _note(column[start[row] : start[row + 1]], row, need)
    is_shrinking = True
    while is_shrinking:
        for own in range(count):
            contested[own], columns.instead[own], columns.swapped[own] = _NONE, 0.0, np.inf
        for row in range(len(lower)):
            if lower[row] <= 0:
                is_left[row] = _is_contested(column[start[row] : start[row + 1]], columns)
                _note(column[start[row] : start[row + is_left[row]]], row, contested)
        for row in range(len(lower)):
            if lower[row] > 0:
                _price_need(column[start[row] : start[row + 1]], columns, alone)
        is_shrinking = _rule_out(columns)
    for row in range(len(lower)):
        if lower[row] > 0:
            is_left[row] = not _choose_if_alone(column[start[row] : start[row + 1]], columns)
    return state, is_left


@leaf_kernel
def _note(in_row: Array, row: int, row_of: Array) -> None:
    for own in in_row:
        row_of[own] = row if row_of[own] == _NONE else _SEVERAL


@leaf_kernel
def _is_contested(in_row: Array, columns: _Columns) -> bool:
    """Return whether two open columns of a row might be wanted together."""
    need, last = columns.need, _NONE
    for own in in_row:
        if columns.state[own] == _OPEN:
            if last != _NONE and (need[own] < 0 or need[own] != need[last]):
                return True
            last = own
    return False


@leaf_kernel
def _price_need(in_row: Array, columns: _Columns, alone: Array) -> None:
    """Add a need to `instead` and `swapped` of its columns. No column stands in for itself.

    `alone` is room for each contested row's cheapest column that serves just this need.
    """
    (cost, state, need, contested, instead, swapped), fallback, least = columns, _NONE, np.inf
    for own in in_row:
        if state[own] == _OPEN and need[own] >= 0:
            row = contested[own]
            if row == _NONE and cost[own] < least:
                fallback, least = own, cost[own]
            if row >= 0 and (alone[row] == _NONE or cost[own] < cost[alone[row]]):
                alone[row] = own
    for own in in_row:
        other = alone[contested[own]] if contested[own] >= 0 else _NONE
        swapped[own] += least
        if other != _NONE and other != own:
            swapped[own] = min(swapped[own], instead[own] + cost[other])
        instead[own] += np.inf if own == fallback else least
    for own in in_row:
        if contested[own] >= 0:
            alone[contested[own]] = _NONE


@leaf_kernel
def _rule_out(columns: _Columns) -> bool:
    """Return whether any open column could be done without."""
    (cost, state, _, _, instead, swapped), found = columns, False
    for own in range(len(cost)):
        if state[own] == _OPEN and cost[own] >= min(instead[own], swapped[own]):
            state[own], found = _RULED_OUT, True
    return found


@leaf_kernel
def _choose_if_alone(in_row: Array, columns: _Columns) -> bool:
    """Choose a need's fallback if it has no other open column, and return whether that is so."""
    count = last = 0
    for own in in_row:
        if columns.state[own] == _OPEN:
            count, last = count + 1, own
    if count != 1 or columns.need[last] < 0 or columns.contested[last] != _NONE:
        return False
    columns.state[last] = _CHOSEN
    return True


@kernel
def _restrict(rows: tuple[Array, Array], state: Array, is_left: Array) -> tuple[Array, Array]:
    """Return the starts and the entries of the rows that are left, over the open columns."""
    (start, column), position, count = rows, np.zeros(len(state), np.int32), 0
    for own in range(len(state)):
        position[own], count = count, count + (state[own] == _OPEN)
    starts, entries = np.zeros(len(start), np.int32), np.zeros(len(column), np.int32)
    count = size = 0
    for row in range(len(is_left)):
        if is_left[row]:
            for own in column[start[row] : start[row + 1]]:
                entries[size] = position[own]
                size += state[own] == _OPEN
            count += 1
            starts[count] = size
    return starts[: count + 1], entries[:size]
