"""Solve an integer programme exactly, branching as seldom and on as few columns as possible.

The linear relaxation of an assignment batch mostly has a whole optimum, which ends the matter.
Otherwise its reduced costs show that most columns cannot be part of any better solution.
"""

import time
from collections.abc import Callable
from typing import NamedTuple

import attrs
import numpy as np

import mixnet
from mixnet.kernels import Array
from mixnet_plugins.solvers.presolve import presolve

_NEARLY_WHOLE = 1e-9
"""A relaxed answer that is so close to whole numbers needs no branching."""

_TOLERANCE = 1e-6
_FOREVER_S = 1e8
_FIRST_COLUMNS_PER_ROW = 2
_DIGITS = 7
"""Two libraries agree on a linear optimum to so many digits, and so round it alike."""

Relax = Callable[[mixnet.IntegerProgram, float], tuple[Array, Array] | None]
"""Returns the linear optimum and its reduced costs, or None if there is no optimum."""

Branch = Callable[[mixnet.IntegerProgram, float], Array | None]
"""Returns the integer optimum, or None if there is none."""


class _Answer(NamedTuple):
    x: Array
    is_optimal: bool


class _Library:
    """A library's two solvers, which share one time limit."""

    def __init__(self, relax: Relax, branch: Branch, max_time_s: float | None) -> None:
        self._relax, self._branch = relax, branch
        self._end_s = time.monotonic() + min(max_time_s or _FOREVER_S, _FOREVER_S)

    def relax(self, program: mixnet.IntegerProgram) -> tuple[Array, Array] | None:
        """A column that is ruled out gets an infinite reduced cost, since no optimum needs it."""
        is_chosen, columns, core = presolve(program)
        x, reduced_cost = is_chosen.astype(float), np.where(is_chosen, 0.0, np.inf)
        if core is not None:
            if (relaxed := self._relax(core, self._left_s())) is None:
                return None
            x[columns], reduced_cost[columns] = relaxed
        return x, reduced_cost

    def branch(self, program: mixnet.IntegerProgram, columns: Array) -> Array | None:
        """Return the integer optimum with all other columns at zero."""
        values = self._branch(_only(program, columns), self._left_s())
        if values is None:
            return None
        x = np.zeros(len(program.cost))
        x[columns] = np.round(values)
        return x

    def _left_s(self) -> float:
        return max(self._end_s - time.monotonic(), 0.001)


def max_time_option() -> float | None:
    """Declare the solvers' limit. A result never depends on it: a run that meets it is ended."""
    return mixnet.option(
        600.0, "Seconds for one programme, after which the run is ended. None: no limit.", above=0
    )


def solve_exactly(
    program: mixnet.IntegerProgram, relax: Relax, branch: Branch, max_time_s: float | None
) -> Array:
    """Return an optimal `x`, given a library's linear and integer solvers.

    Those are told the seconds that are left, and raise TimeoutError when they have passed.
    """
    try:
        answer = _optimum(program, _Library(relax, branch, max_time_s))
    except TimeoutError:
        raise mixnet.InputError(
            f"An integer programme of {len(program.cost):,} columns was not solved within"
            f" {max_time_s:g} s. Raise solver.max_time_s, or let the plugin that asks for it round"
            " large programmes, as assigner.max_exact_trips does."
        ) from None
    if answer is None:
        raise ValueError("the integer programme is infeasible or unbounded")
    if answer.is_optimal:
        program.confirm_optimal()
    return np.round(answer.x)


def _optimum(program: mixnet.IntegerProgram, library: _Library) -> _Answer | None:
    is_empty = program.matrix.indptr[1:] == program.matrix.indptr[:-1]
    if is_empty.any() and (is_empty & ((program.lower > 0) | (program.upper < 0))).any():
        return None
    if not len(program.cost):
        return _Answer(np.zeros(0), is_optimal=True)
    relaxed = library.relax(program)
    if relaxed is None:
        return None
    x, reduced_cost = relaxed
    if (abs(x - x.round()) < _NEARLY_WHOLE).all():
        return _Answer(x, is_optimal=True)
    if program.may_be_inexact:
        rounded = _dive(program, np.round(x, _DIGITS), library)
        if rounded is not None:
            return _Answer(rounded, is_optimal=False)
    best = _branch_on_few(program, float(program.cost @ x), reduced_cost, library)
    return None if best is None else _Answer(best, is_optimal=True)


def _dive(program: mixnet.IntegerProgram, x: Array, library: _Library) -> Array | None:
    """Settle the columns that the relaxation prefers, and solve the rest. None if that fails."""
    matrix = program.matrix
    if np.any(program.most != 1):
        return None
    if np.any(matrix.data < 0):
        return _dive_on_openers(program, x, library)
    settled = x > 1 - _TOLERANCE
    if not settled.any():
        settled = _round_up(program, x)
    used = matrix @ settled
    is_full = used >= program.upper - _TOLERANCE
    columns = np.flatnonzero(~settled & (is_full @ matrix == 0))
    rest = attrs.evolve(
        program,
        cost=program.cost[columns],
        matrix=matrix[~is_full][:, columns],
        lower=(program.lower - used)[~is_full],
        upper=(program.upper - used)[~is_full],
        most=program.most[columns],
    )
    if not settled.any() or (found := _optimum(rest, library)) is None:
        return None
    solution = settled.astype(float)
    solution[columns] = found.x
    return solution


def _dive_on_openers(program: mixnet.IntegerProgram, x: Array, library: _Library) -> Array | None:
    """A column with a negative entry makes room for others, as a line does for its riders.

    The one that is most nearly open is opened if it can be. Once all are whole, they stay so.
    """
    openers = np.unique(program.matrix.indices[program.matrix.data < 0])
    choices = [np.round(x[openers])]
    if len(undecided := openers[np.abs(x[openers] - choices[0]) > _TOLERANCE]):
        openers, choices = undecided[[x[undecided].argmax()]], [np.ones(1), np.zeros(1)]
    others = np.setdiff1d(np.arange(len(x)), openers)
    for values in choices:
        used = program.matrix[:, openers] @ values
        rest = attrs.evolve(
            _only(program, others), lower=program.lower - used, upper=program.upper - used
        )
        if (found := _optimum(rest, library)) is not None:
            solution = np.zeros(len(x))
            solution[openers], solution[others] = values, found.x
            return solution
    return None


def _round_up(program: mixnet.IntegerProgram, x: Array) -> Array:
    """Return the columns at a half or more, or else the largest, as far as they fit together."""
    by_column, room = program.matrix.tocsc(), program.upper + _TOLERANCE
    settled = np.zeros(len(x), bool)
    for column in np.argsort(-x, kind="stable")[: max(1, np.sum(x > 0.5 - _TOLERANCE))]:
        entries = slice(*by_column.indptr[column : column + 2])
        rows, values = by_column.indices[entries], by_column.data[entries]
        if np.all(values <= room[rows]):
            room[rows] -= values
            settled[column] = True
    return settled


def _branch_on_few(
    program: mixnet.IntegerProgram, bound: float, reduced_cost: Array, library: _Library
) -> Array | None:
    """Branch on the most promising columns, and on more until the rest are ruled out.

    A solution that uses a column costs at least `bound` plus that column's reduced cost.
    """
    ranked = np.sort(np.maximum(reduced_cost[reduced_cost < np.inf], 0))
    count = _FIRST_COLUMNS_PER_ROW * max(len(program.lower), 1)
    while True:
        is_kept = reduced_cost <= ranked[min(count, len(ranked)) - 1] + _TOLERANCE
        x = library.branch(program, np.flatnonzero(is_kept))
        gap = np.inf if x is None else program.cost @ x - bound
        needed = int(np.count_nonzero(ranked <= gap + _TOLERANCE))
        kept = int(np.count_nonzero(is_kept))
        if needed <= kept:
            return x
        count = min(needed, 8 * kept)


def _only(program: mixnet.IntegerProgram, columns: Array) -> mixnet.IntegerProgram:
    cost, matrix, most = program.cost[columns], program.matrix[:, columns], program.most[columns]
    return attrs.evolve(program, cost=cost, matrix=matrix, most=most)
