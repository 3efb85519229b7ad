"""Integer programmes through Google's OR-Tools."""

from typing import Any

import attrs
import numpy as np

import mixnet
from mixnet.kernels import Array
from mixnet_plugins.solvers.relaxation import max_time_option, solve_exactly

_GLOP_SETTINGS = "use_preprocessing: false use_dual_simplex: true cost_scaling: NO_COST_SCALING"
"""Scaled down, the small differences that break ties would sink below GLOP's tolerance."""

_SCIP_SETTINGS = "limits/gap = 0\nlimits/absgap = 0"


@attrs.frozen
class OrTools(mixnet.Solver):
    """Solve with OR-Tools: GLOP for the linear relaxation, and SCIP where that is fractional."""

    name = "ortools"
    max_time_s: float | None = max_time_option()

    def solve(self, program: mixnet.IntegerProgram) -> Array:
        """Return an optimal `x`."""
        return solve_exactly(program, _relax, _branch, self.max_time_s)


def _relax(program: mixnet.IntegerProgram, left_s: float) -> tuple[Array, Array] | None:
    solver = _run("glop", _GLOP_SETTINGS, _model(program), left_s)
    return None if solver is None else (solver.variable_values(), solver.reduced_costs())


def _branch(program: mixnet.IntegerProgram, left_s: float) -> Array | None:
    model = _model(program)
    for column in range(len(program.cost)):
        model.set_var_integrality(column, True)
    solver = _run("scip", _SCIP_SETTINGS, model, left_s)
    return None if solver is None else solver.variable_values()


def _model(program: mixnet.IntegerProgram) -> Any:
    """Hand the matrix over whole. The layer above this one would import pandas to no purpose."""
    from ortools.linear_solver.python import model_builder_helper

    model: Any = model_builder_helper.ModelBuilderHelper()  # its stubs misdeclare arrays
    least = np.zeros(len(program.cost))
    model.fill_model_from_sparse_data(
        least, program.most, program.cost, program.lower, program.upper, program.matrix
    )
    return model


def _run(engine: str, settings: str, model: Any, left_s: float) -> Any:
    """Return the solver at its optimum, or None if the model has none."""
    from ortools.linear_solver.python.model_builder_helper import ModelSolverHelper, SolveStatus

    solver = ModelSolverHelper(engine)
    solver.set_solver_specific_parameters(settings)
    solver.set_time_limit_in_seconds(left_s)
    solver.solve(model)
    status = solver.status()
    if status in (SolveStatus.INFEASIBLE, SolveStatus.UNBOUNDED):
        return None
    if status in (SolveStatus.FEASIBLE, SolveStatus.NOT_SOLVED):
        raise TimeoutError
    if status != SolveStatus.OPTIMAL:
        raise RuntimeError(f"{engine} ended with {status.name} {solver.status_string()}".strip())
    return solver
