"""Integer programmes whose optimum is known."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from mixnet.interfaces.solver import IntegerProgram


def solved_programs() -> Iterator[tuple[str, IntegerProgram, float]]:
    """Yield a description, a programme, and its least cost as found by trying every `x`."""
    for description, program in _programs():
        every = np.array(list(product(*(range(int(most) + 1) for most in program.most))))
        rows = (program.matrix @ every.T).T
        feasible = ((rows >= program.lower) & (rows <= program.upper)).all(axis=1)
        yield description, program, float((every[feasible] @ program.cost).min())


def infeasible_program() -> IntegerProgram:
    """Return a programme that only fractions can solve."""
    return IntegerProgram(cost=[1, 1], matrix=[[2, 2]], lower=[1], upper=[1])


def _programs() -> Iterator[tuple[str, IntegerProgram]]:
    pairs, inf = [[1, 1, 0], [0, 1, 1], [1, 0, 1]], np.inf
    yield (
        "a cover whose relaxation is fractional",
        IntegerProgram(cost=[1, 1, 1], matrix=pairs, lower=[1] * 3, upper=[inf] * 3),
    )
    yield (
        "a knapsack with whole numbers above 1",
        IntegerProgram(
            cost=[-7, -5, -1], matrix=[[5, 4, 3]], lower=[-inf], upper=[13], most=[2, 3, 4]
        ),
    )
    rng = np.random.default_rng(0)
    for number in range(1, 6):
        matrix = np.hstack([np.eye(5), rng.random((5, 7)) < 0.45])
        cost = rng.uniform(1, 2, 12) * np.sqrt(matrix.sum(axis=0))
        yield (
            f"random partition {number}",
            IntegerProgram(cost=cost, matrix=matrix, lower=[1] * 5, upper=[1] * 5),
        )
