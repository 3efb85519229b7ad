"""Sparse integer programmes, and the plugins that solve them."""

import copy
from abc import abstractmethod
from typing import Any

import attrs
import numpy as np
from scipy.sparse import csr_matrix

from mixnet.interfaces.plugin import Plugin, blame, require
from mixnet.model.arrays import Array, floats, ints, require_same_length

# Solvers work in floating point, so their answers are off by their own tolerances.
_WHOLE_TOLERANCE = 1e-4
_ROW_TOLERANCE = 1e-6


def _sparse(matrix: Any) -> Any:
    if type(matrix) is csr_matrix and matrix.dtype == np.float64:
        sparse = copy.copy(matrix)  # scipy's checks would take longer than a small programme does
        for part in ("data", "indices", "indptr"):
            setattr(sparse, part, getattr(matrix, part).copy())
    else:
        sparse = csr_matrix(matrix, dtype=np.float64, copy=True)
    sparse.sum_duplicates()
    return sparse


@attrs.frozen(eq=False, kw_only=True)
class IntegerProgram:
    """Minimise `cost @ x` where `lower <= matrix @ x <= upper`, over whole `x` from 0 to `most`.

    `matrix` is held as a scipy CSR matrix. Bounds may be infinite. `most` is 1 unless given.
    With more than `max_exact_columns` columns, a good solution will do in place of the best.
    The run then counts the programme as inexact, unless the solver calls `confirm_optimal`.
    """

    cost: Array = attrs.field(converter=floats)
    matrix: Any = attrs.field(converter=_sparse)
    lower: Array = attrs.field(converter=floats)
    upper: Array = attrs.field(converter=floats)
    most: Array = attrs.field(
        default=attrs.Factory(lambda self: np.ones(len(self.cost)), takes_self=True),
        converter=floats,
    )
    max_exact_columns: int | None = None
    _proofs: list[bool] = attrs.field(factory=list, repr=False)

    def __attrs_post_init__(self) -> None:
        require_same_length(lower=self.lower, upper=self.upper)
        require_same_length(cost=self.cost, most=self.most)
        if self.matrix.shape != (len(self.lower), len(self.cost)):
            raise ValueError("the matrix needs a row per bound and a column per cost")

    @property
    def may_be_inexact(self) -> bool:
        """Whether there are more than `max_exact_columns` columns."""
        return self.max_exact_columns is not None and len(self.cost) > self.max_exact_columns

    def confirm_optimal(self) -> None:
        """For solvers: say that the answer is proven optimal, where a good one would have done."""
        self._proofs.append(True)


class Solver(Plugin):
    """Solves integer programmes for other plugins."""

    kind = "solver"

    @abstractmethod
    def solve(self, program: IntegerProgram) -> Array:
        """Return an optimal `x`, the same one each time. Raise ValueError if there is none."""


def ask_solver(solver: Solver, program: IntegerProgram) -> Array:
    """Return the solver's answer as integers, checked to be feasible."""
    with blame(solver):
        answer = np.asarray(solver.solve(program), dtype=float)
        require(answer.shape == program.cost.shape, "expected one value per column")
        x = answer.round()
        require((abs(answer - x) < _WHOLE_TOLERANCE).all(), "the solution is not whole")
        rows = program.matrix @ x
        lower, upper = program.lower - _ROW_TOLERANCE, program.upper + _ROW_TOLERANCE
        in_rows = ((rows >= lower) & (rows <= upper)).all()
        is_feasible = in_rows and ((x >= 0) & (x <= program.most)).all()
        require(is_feasible, "the solution is not feasible")
    return ints(x.astype(np.int64))
