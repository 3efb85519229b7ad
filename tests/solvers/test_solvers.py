from itertools import product

import attrs
import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_matrix

from mixnet import InputError, IntegerProgram, PluginError, Solver
from mixnet.interfaces.solver import ask_solver
from mixnet_plugins.solvers import OrTools, Pulp

each_solver = pytest.mark.parametrize("solver", [OrTools(), Pulp()], ids=lambda s: s.name)


def batch(seed, requests, vehicles, groups):
    """Each request is served once, alone at a high price or in a group on one of the vehicles."""
    rng = np.random.default_rng(seed)
    columns = [[request] for request in range(requests)]
    for _ in range(groups):
        riders = rng.choice(requests, rng.integers(1, 4), replace=False)
        columns.append([*riders, requests + rng.integers(vehicles)])
    cost = [80.0] * requests + [rng.uniform(1, 3) * len(c) ** 0.7 for c in columns[requests:]]
    rows, places = zip(*((row, j) for j, c in enumerate(columns) for row in c), strict=True)
    shape = requests + vehicles, len(columns)
    return IntegerProgram(
        cost=cost,
        matrix=coo_matrix((np.ones(len(rows)), (rows, places)), shape),
        lower=[1] * requests + [-np.inf] * vehicles,
        upper=np.ones(shape[0]),
    )


def general(seed):
    """Five small integers, with costs of both signs, ranges, equalities and often no solution."""
    rng = np.random.default_rng(seed)
    rows = rng.integers(1, 4)
    lower = rng.integers(-3, 6, rows).astype(float)
    upper = lower + rng.choice([0, 1, 3, np.inf], rows)
    lower[rng.random(rows) < 0.2] = -np.inf
    return IntegerProgram(
        cost=rng.integers(-4, 9, 5),
        matrix=rng.choice([-3, 0, 0, 2, 3, 5], (rows, 5)),
        lower=lower,
        upper=upper,
        most=rng.integers(0, 4, 5),
    )


def least_by_enumeration(program):
    x = np.array(list(product(*(range(int(most) + 1) for most in program.most))))
    rows = x @ program.matrix.toarray().T
    is_feasible = np.all((rows >= program.lower) & (rows <= program.upper), axis=1)
    return (x[is_feasible] @ program.cost).min(initial=np.inf)


def least_by_scipy(program, *, whole):
    rows = LinearConstraint(program.matrix, program.lower, program.upper)
    settings = {"bounds": Bounds(0, program.most), "options": {"mip_rel_gap": 0}}
    return milp(program.cost, constraints=rows, integrality=int(whole), **settings).fun


@each_solver
def test_small_batches_match_enumeration(solver):
    for seed in range(25):
        program = batch(seed, requests=4, vehicles=3, groups=9)
        cost = program.cost @ ask_solver(solver, program)
        assert cost == pytest.approx(least_by_enumeration(program))


@each_solver
def test_general_programmes_match_enumeration_or_are_refused(solver):
    programs = [general(seed) for seed in range(150)]
    optima = [least_by_enumeration(program) for program in programs]
    assert 10 < np.isinf(optima).sum() < 100
    for program, least in zip(programs, optima, strict=True):
        if np.isinf(least):
            with pytest.raises(ValueError, match="infeasible"):
                solver.solve(program)
        else:
            assert program.cost @ ask_solver(solver, program) == least


def test_both_solvers_reach_the_optimum_of_all_columns_where_the_relaxation_is_fractional():
    fractional = 0
    for seed in range(8):
        program = batch(seed, requests=14, vehicles=8, groups=250)
        least = least_by_scipy(program, whole=True)
        fractional += least > least_by_scipy(program, whole=False) + 1e-6
        for solver in OrTools(), Pulp():
            assert program.cost @ ask_solver(solver, program) == pytest.approx(least, abs=1e-7)
    assert fractional >= 4


@each_solver
def test_ties_fall_the_same_way_each_time_and_nothing_is_printed(solver, capfd):
    program = batch(1, requests=10, vehicles=6, groups=120)
    program = attrs.evolve(program, cost=np.round(program.cost))
    assert len({ask_solver(solver, program).tobytes() for _ in range(3)}) == 1
    assert capfd.readouterr() == ("", "")


@each_solver
def test_programmes_without_columns_or_without_rows_are_solved(solver):
    no_columns = IntegerProgram(cost=[], matrix=np.zeros((1, 0)), lower=[0], upper=[1])
    no_rows = IntegerProgram(cost=[2, -1, 0], matrix=np.zeros((0, 3)), lower=[], upper=[])
    assert ask_solver(solver, no_columns).tolist() == []
    assert ask_solver(solver, no_rows).tolist()[:2] == [0, 1]


@each_solver
def test_a_column_may_have_no_upper_bound_but_the_cost_needs_a_lower_one(solver):
    program = IntegerProgram(cost=[1], matrix=[[2]], lower=[7], upper=[np.inf], most=[np.inf])
    assert ask_solver(solver, program).tolist() == [4]
    with pytest.raises(ValueError, match="unbounded"):
        solver.solve(attrs.evolve(program, cost=[-1]))


@pytest.mark.parametrize(
    ("answer", "complaint"),
    [([1], "one value per column"), ([0.5, 0.5], "not whole"), ([1, 1], "not feasible")],
)
def test_a_wrong_answer_is_blamed_on_its_solver(answer, complaint):
    class Careless(Solver):
        name = "careless"

        def solve(self, program):
            return answer

    program = IntegerProgram(cost=[1, 2], matrix=[[1, 1]], lower=[1], upper=[1])
    with pytest.raises(PluginError, match=f"solver 'careless'.*{complaint}"):
        ask_solver(Careless(), program)


@pytest.mark.parametrize("solver", [OrTools(), Pulp()], ids=["ortools", "pulp"])
def test_past_the_cap_the_answer_is_feasible_and_far_better_than_serving_alone(solver):
    for seed in range(8):
        program = attrs.evolve(
            batch(seed, requests=14, vehicles=8, groups=250), max_exact_columns=20
        )
        least = least_by_scipy(program, whole=True)
        assert least - 1e-7 <= program.cost @ ask_solver(solver, program) <= least + 2 * 80


@each_solver
def test_a_programme_that_takes_too_long_ends_the_run_and_names_the_key(solver):
    """Splitting a market evenly (Cornuejols and Dawande) defeats branching even at this size."""
    shares = np.random.default_rng(0).integers(100, size=(7, 60))
    half = shares.sum(axis=1) // 2
    program = IntegerProgram(cost=np.zeros(60), matrix=shares, lower=half, upper=half)
    with pytest.raises(InputError, match=r"within 0\.2 s\. Raise solver\.max_time_s"):
        ask_solver(attrs.evolve(solver, max_time_s=0.2), program)


def test_highs_serves_mixnet_and_a_users_own_model_with_other_threads_in_turn():
    import pulp

    for _ in range(2):
        own = pulp.LpProblem("own", pulp.LpMinimize)
        own += own.add_variable("v", 1, 2)
        own.solve(pulp.HiGHS(msg=False, threads=2))
        assert own.solverModel.getModelStatus().name == "kOptimal"
        program = IntegerProgram(cost=[1, 2], matrix=np.ones((1, 2)), lower=[1], upper=[1])
        assert Pulp().solve(program).tolist() == [1, 0]
