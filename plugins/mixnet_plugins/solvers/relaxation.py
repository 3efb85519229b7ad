"""Solve an integer programme exactly, branching as seldom and on as few columns as possible.

The linear relaxation of an assignment batch mostly has a whole optimum, which ends the matter.
Otherwise its reduced costs show that most columns cannot be part of any better solution.
"""

from collections.abc import Callable

import attrs
import numpy as np

import mixnet
from mixnet.kernels import Array

_TOLERANCE = 1e-6
_FIRST_COLUMNS_PER_ROW = 2

Relax = Callable[[mixnet.IntegerProgram], tuple[Array, Array] | None]
"""Returns the linear optimum and its reduced costs, or None if there is no optimum."""

Branch = Callable[[mixnet.IntegerProgram], Array | None]
"""Returns the integer optimum, or None if there is none."""


def solve_exactly(program: mixnet.IntegerProgram, relax: Relax, branch: Branch) -> Array:
    """Return an optimal `x`, given a library's linear and integer solvers."""
    x = _optimum(program, relax, branch)
    if x is None:
        raise ValueError("the integer programme is infeasible or unbounded")
    return np.round(x)


def _optimum(program: mixnet.IntegerProgram, relax: Relax, branch: Branch) -> Array | None:
    is_empty = np.diff(program.matrix.indptr) == 0
    if np.any(is_empty & ((program.lower > 0) | (program.upper < 0))):
        return None
    if not len(program.cost):
        return np.zeros(0)
    relaxed = relax(program)
    if relaxed is None:
        return None
    x, reduced_cost = relaxed
    if np.all(np.abs(x - np.round(x)) < 1e-9):
        return x
    return _branch_on_few(program, float(program.cost @ x), reduced_cost, branch)


def _branch_on_few(
    program: mixnet.IntegerProgram, bound: float, reduced_cost: Array, branch: Branch
) -> Array | None:
    """Branch on the most promising columns, and on more until the rest are ruled out.

    A solution that uses a column costs at least `bound` plus that column's reduced cost.
    """
    ranked = np.sort(np.maximum(reduced_cost, 0))
    count = _FIRST_COLUMNS_PER_ROW * max(len(program.lower), 1)
    while True:
        is_kept = reduced_cost <= ranked[min(count, len(ranked)) - 1] + _TOLERANCE
        x = _branch_on(program, is_kept, branch)
        gap = np.inf if x is None else program.cost @ x - bound
        needed = int(np.count_nonzero(ranked <= gap + _TOLERANCE))
        kept = int(np.count_nonzero(is_kept))
        if needed <= kept:
            return x
        count = min(needed, 8 * kept)


def _branch_on(program: mixnet.IntegerProgram, is_kept: Array, branch: Branch) -> Array | None:
    """Return the integer optimum with all other columns at zero."""
    columns = np.flatnonzero(is_kept)
    cost, matrix, most = program.cost[columns], program.matrix[:, columns], program.most[columns]
    values = branch(attrs.evolve(program, cost=cost, matrix=matrix, most=most))
    if values is None:
        return None
    x = np.zeros(len(program.cost))
    x[columns] = np.round(values)
    return x
