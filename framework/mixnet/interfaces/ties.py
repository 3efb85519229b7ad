"""Give a programme one optimum, so that a result does not depend on which solver finds it."""

from collections.abc import Sequence

import attrs
import numpy as np

from mixnet.interfaces.solver import IntegerProgram, Solver, ask_solver
from mixnet.model.arrays import Array

_TYPICAL_COST = 1e6
"""Costs are scaled to this, and each gains a random number below 1. That is far above a solver's
tolerance of about 1e-7, and moves a cost by a millionth of a typical one at most."""

_LARGEST_COST = 1e9
"""Beyond this, rounding errors reach a solver's tolerance."""


@attrs.define
class ProgramCount:
    """How many programmes were solved, and how many of them without a proof of the optimum."""

    programs: int = 0
    inexact: int = 0

    def add(self, programs: int, inexact: int) -> None:
        """Count some more."""
        self.programs += int(programs)
        self.inexact += int(inexact)


class SeededSolver(Solver):
    """Hands programmes to the scenario's solver, with their ties broken by a seed."""

    def __init__(self, solver: Solver, seed: Sequence[int], count: ProgramCount) -> None:
        self._solver, self._seed, self._count = solver, seed, count

    def solve(self, program: IntegerProgram) -> Array:
        """Return the checked optimum of the programme without ties."""
        # Programmes of another size get other draws, so that no position is favoured throughout.
        rng = np.random.default_rng([*self._seed, len(program.cost)])
        cost = program.cost * _scale(program.cost) + rng.random(len(program.cost))
        proofs: list[bool] = []
        x = ask_solver(self._solver, attrs.evolve(program, cost=cost, proofs=proofs))
        self._count.add(1, program.may_be_inexact and not proofs)
        return x


def _scale(cost: Array) -> float:
    sizes = np.sort(np.abs(cost[cost != 0]))
    if not len(sizes):
        return 1.0
    median = (sizes[(len(sizes) - 1) // 2] + sizes[len(sizes) // 2]) / 2
    return float(min(_TYPICAL_COST / median, _LARGEST_COST / sizes[-1]))
