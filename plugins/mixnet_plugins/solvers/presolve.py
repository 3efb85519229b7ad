"""Settle the easy part of a set-partitioning programme, before a library sees it.

Such a programme picks columns of ones. Each row is *needed* exactly once, as a request is, or may
be used at most once, as a vehicle may. A column that serves one need, and competes with no column
for another need, is always to be had: it is that need's *fallback*. No optimum, whole or relaxed,
has use for a column that costs more than the fallbacks of its needs. Each column that goes leaves
fewer rivals, and so more fallbacks. Of an assigner's programme, little or nothing remains.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix

import mixnet
from mixnet.kernels import Array, kernel, leaf_kernel
from mixnet_plugins.solvers.enumeration import cheapest_partition

_OPEN, _CHOSEN, _RULED_OUT = range(3)
_NO_NEED, _SEVERAL_NEEDS = -1, -2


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


@kernel
def _settle(cost: Array, rows: tuple[Array, Array], lower: Array) -> tuple[Array, Array]:
    """Return the state of each column, and which rows still bind the open ones."""
    (start, column), state = rows, np.zeros(len(cost), np.int64)
    need, is_left = np.full(len(cost), _NO_NEED, np.int64), np.zeros(len(lower), np.bool_)
    for row in range(len(lower)):
        if lower[row] > 0:
            for own in column[start[row] : start[row + 1]]:
                need[own] = row if need[own] == _NO_NEED else _SEVERAL_NEEDS
    has_rivals, instead, ruled_out = np.empty(len(cost), np.bool_), np.empty(len(cost)), 1
    while ruled_out:
        for own in range(len(cost)):
            has_rivals[own], instead[own] = need[own] < 0, 0.0
        for row in range(len(lower)):
            if lower[row] <= 0:
                is_left[row] = _is_contested(column[start[row] : start[row + 1]], state, need)
                for own in column[start[row] : start[row + 1]]:
                    has_rivals[own] |= is_left[row]
        for row in range(len(lower)):
            if lower[row] > 0:
                _add_fallback(column[start[row] : start[row + 1]], state, has_rivals, cost, instead)
        ruled_out = 0
        for own in range(len(cost)):
            if state[own] == _OPEN and cost[own] >= instead[own]:
                state[own], ruled_out = _RULED_OUT, ruled_out + 1
    for row in range(len(lower)):
        if lower[row] > 0:
            is_left[row] = not _choose_if_alone(
                column[start[row] : start[row + 1]], state, has_rivals
            )
    return state, is_left


@leaf_kernel
def _is_contested(columns: Array, state: Array, need: Array) -> bool:
    """Return whether two open columns of a row might be wanted together."""
    first = -1
    for own in columns:
        if state[own] == _OPEN:
            if first >= 0 and (need[own] < 0 or need[own] != need[first]):
                return True
            first = own
    return False


@leaf_kernel
def _add_fallback(
    columns: Array, state: Array, has_rivals: Array, cost: Array, instead: Array
) -> None:
    """Add what it costs to meet a need without each of its columns: infinite for the fallback."""
    fallback, least = -1, np.inf
    for own in columns:
        if state[own] == _OPEN and not has_rivals[own] and cost[own] < least:
            fallback, least = own, cost[own]
    for own in columns:
        instead[own] += np.inf if own == fallback else least


@leaf_kernel
def _choose_if_alone(columns: Array, state: Array, has_rivals: Array) -> bool:
    """Choose a need's fallback if it has no other open column, and return whether that is so."""
    count = last = 0
    for own in columns:
        if state[own] == _OPEN:
            count, last = count + 1, own
    if count != 1 or has_rivals[last]:
        return False
    state[last] = _CHOSEN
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
