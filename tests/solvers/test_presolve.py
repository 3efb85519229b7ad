from itertools import product

import attrs
import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from mixnet import IntegerProgram
from mixnet.interfaces.solver import ask_solver
from mixnet_plugins.solvers import OrTools, Pulp
from mixnet_plugins.solvers.presolve import presolve


def partitioning(seed, needs, others, columns):
    """Rows in any order, tied and negative costs, and columns of no need or of several rows."""
    rng = np.random.default_rng(seed)
    is_needed = rng.permutation(needs + others) < needs
    matrix = np.zeros((needs + others, columns))
    for column in matrix.T:
        for kind, shares in (is_needed, [0.03, 0.6, 0.3, 0.07]), (~is_needed, [0.2, 0.7, 0.1, 0]):
            column[rng.choice(np.flatnonzero(kind), rng.choice(4, p=shares), replace=False)] = 1
    cost = rng.integers(-1, 12, columns) + seed % 2 * rng.random(columns)
    lower = np.where(is_needed, 1, rng.choice([0, -np.inf], len(matrix)))
    return IntegerProgram(cost=cost, matrix=matrix, lower=lower, upper=np.ones(len(matrix)))


def least(program, *, whole):
    rows = LinearConstraint(program.matrix, program.lower, program.upper)
    settings = {"bounds": Bounds(0, 1), "options": {"mip_rel_gap": 0}}
    found = milp(program.cost, constraints=rows, integrality=int(whole), **settings)
    return found.fun if found.success else np.inf


@pytest.mark.parametrize("whole", [False, True])
def test_the_core_has_the_optimum_of_the_whole_programme(whole):
    kept = []
    for seed in range(100):
        program = attrs.evolve(partitioning(seed, 8, 10 + seed // 2, 50), max_exact_columns=0)
        is_chosen, columns, core = presolve(program)
        found = program.cost[is_chosen].sum() + (least(core, whole=whole) if core else 0)
        assert found == pytest.approx(least(program, whole=whole))
        kept.append(len(columns))
    assert min(kept) < 10 < 30 < max(kept)


@pytest.mark.parametrize("solver", [OrTools(), Pulp()], ids=lambda solver: solver.name)
def test_tiny_programmes_match_brute_force_or_are_refused(solver):
    choices, refused = np.array(list(product((0, 1), repeat=11))), 0
    for seed in range(120):
        program = partitioning(seed, 5, 3, 11)
        rows = choices @ program.matrix.toarray().T
        costs = choices[((rows >= program.lower) & (rows <= 1)).all(axis=1)] @ program.cost
        if len(costs):
            assert program.cost @ ask_solver(solver, program) == pytest.approx(costs.min())
        else:
            refused += 1
            with pytest.raises(ValueError, match="infeasible"):
                solver.solve(program)
    assert 5 < refused < 100


def test_an_odd_ring_of_pairs_is_settled_only_if_the_relaxation_is_not_wanted():
    pairs_then_singles = np.hstack([1 - np.eye(3), np.eye(3)])
    ring = IntegerProgram(
        cost=[2, 2, 2, 5, 4, 6], matrix=pairs_then_singles, lower=[1] * 3, upper=[1] * 3
    )
    assert presolve(ring).is_chosen.tolist() == [False, True, False, False, True, False]
    assert len(presolve(attrs.evolve(ring, max_exact_columns=5)).columns) == 6


def test_a_group_goes_if_its_vehicle_could_take_one_rider_and_a_fallback_the_other():
    matrix = [[1, 1, 0, 0], [1, 0, 1, 1], [1, 1, 1, 0]]  # two riders, then the vehicle
    for group_cost, is_open in (6.9, True), (7.1, False):
        program = IntegerProgram(
            cost=[group_cost, 3, 1, 4],
            matrix=matrix,
            lower=[1, 1, 0],
            upper=[1, 1, 1],
            max_exact_columns=0,
        )
        assert (0 in presolve(program).columns) == is_open


@pytest.mark.parametrize(
    "change", [{"most": [2, 1]}, {"upper": [2]}, {"lower": [0.5]}, {"matrix": [[1, 2]]}]
)
def test_a_programme_of_another_kind_is_left_alone(change):
    program = IntegerProgram(cost=[1, 2], matrix=[[1, 1]], lower=[1], upper=[1])
    assert presolve(program).core is None
    other = attrs.evolve(program, **change)
    assert presolve(other).core is other
