"""The algorithm's seed breaks ties, so that the solver does not."""

import numpy as np
import pytest

import mixnet
from commands import SMALL
from mixnet.interfaces.ties import ProgramCount, SeededSolver
from mixnet_plugins.solvers import OrTools, Pulp

TABLES = "legs", "lines", "frequencies", "itineraries"


def solve(program, seed, solver=None):
    return tuple(SeededSolver(solver or OrTools(), [seed], ProgramCount()).solve(program))


def pick_two(cost):
    return mixnet.IntegerProgram(cost=cost, matrix=np.ones((1, len(cost))), lower=[2], upper=[2])


@pytest.mark.parametrize("size", [0, 1e-6, 1, 1e9])
def test_both_solvers_pick_the_same_of_many_optima_and_seeds_pick_others(size):
    program = pick_two(np.full(12, size))
    found = [solve(program, seed) for seed in range(6)]
    assert found == [solve(program, seed, Pulp()) for seed in range(6)]
    assert len(set(found)) > 3


def test_a_small_true_difference_outweighs_the_draw():
    program = pick_two([1, 1.00001, 1, 1.00001, 1.00001])
    assert {solve(program, seed) for seed in range(10)} == {(1, 0, 1, 0, 0)}


@pytest.mark.parametrize("designer", ["greedy-paths", "line-pool"])
def test_both_solvers_give_the_same_run(designer):
    exact = {"assigner.max_exact_trips": 100_000}
    first, second = (
        mixnet.compose(SMALL, designer=designer, solver=solver, settings=exact)
        for solver in ("ortools", "pulp")
    )
    assert first.summary["solved"]["programs"] > 0 == first.summary["solved"]["inexact"]
    for table in TABLES:
        assert getattr(first, table).equals(getattr(second, table)), table


def test_a_run_counts_the_programmes_that_it_rounded():
    crowded = SMALL | {"generator.requests": 2500, "assigner.max_exact_trips": 1}
    solved = mixnet.compose(crowded, designer="none").summary["solved"]
    assert 0 < solved["inexact"] < solved["programs"]
