"""Integer programmes through PuLP, with only the calls that its versions 3.3 and 4 share."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import Any

import attrs
import numpy as np

import mixnet
from mixnet.kernels import Array
from mixnet_plugins.solvers.relaxation import max_time_option, solve_exactly


@attrs.frozen
class Pulp(mixnet.Solver):
    """Solve with PuLP and HiGHS, branching only where the linear relaxation is fractional."""

    name = "pulp"
    max_time_s: float | None = max_time_option()

    def solve(self, program: mixnet.IntegerProgram) -> Array:
        """Return an optimal `x`."""
        return solve_exactly(program, _relax, _branch, self.max_time_s)


def _relax(program: mixnet.IntegerProgram, left_s: float) -> tuple[Array, Array] | None:
    return _run(program, "Continuous", presolve="off", timeLimit=left_s)


def _branch(program: mixnet.IntegerProgram, left_s: float) -> Array | None:
    optimum = _run(program, "Integer", gapRel=0, gapAbs=0, timeLimit=left_s)
    return None if optimum is None else optimum[0]


def _run(
    program: mixnet.IntegerProgram, category: str, **settings: Any
) -> tuple[Array, Array] | None:
    """Return the optimum and its reduced costs, or None if the programme has no optimum."""
    import pulp

    problem = pulp.LpProblem("mixnet", pulp.LpMinimize)
    variables = [
        problem.add_variable(f"x{column:09}", 0, most if math.isfinite(most) else None, category)
        for column, most in enumerate(program.most.tolist())
    ]
    problem += _weighted_sum(variables, program.cost)
    for constraint in _constraints(program, variables):
        problem += constraint
    # HiGHS fixes the number of its workers once per calling thread, and then refuses any other.
    # On a thread of its own, this solve and the user's own models cannot get in each other's way.
    thread = ThreadPoolExecutor(1)
    solving = thread.submit(problem.solve, pulp.HiGHS(msg=False, threads=1, **settings))
    thread.shutdown(wait=False)
    solving.result()
    status = problem.solverModel.getModelStatus().name  # PuLP's own status differs by version
    if status in ("kInfeasible", "kUnbounded", "kUnboundedOrInfeasible"):
        return None
    if status == "kTimeLimit":
        raise TimeoutError
    if status != "kOptimal":
        raise RuntimeError(f"HiGHS ended with {status}")
    # PuLP gives None for a variable that costs nothing and is in no row.
    x, reduced_cost = np.transpose([(v.varValue or 0.0, v.dj or 0.0) for v in variables])
    return x, reduced_cost


def _constraints(program: mixnet.IntegerProgram, variables: list[Any]) -> Iterator[Any]:
    matrix = program.matrix
    bounds = zip(program.lower.tolist(), program.upper.tolist(), strict=True)
    for (start, stop), (lower, upper) in zip(pairwise(matrix.indptr), bounds, strict=True):
        in_row = [variables[column] for column in matrix.indices[start:stop].tolist()]
        row = _weighted_sum(in_row, matrix.data[start:stop])
        if lower == upper:
            yield row == lower
            continue
        if math.isfinite(lower):
            yield row >= lower
        if math.isfinite(upper):
            yield row <= upper


def _weighted_sum(variables: list[Any], weights: Array) -> Any:
    import pulp

    return pulp.lpSum(v * weight for v, weight in zip(variables, weights.tolist(), strict=True))
