import math
import runpy
from pathlib import Path

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mixnet
from instances import LIMITS, grid, is_feasible, plain_score, repaired
from mixnet.kernels import score_routes

TOWN = grid(4, 3)
EXAMPLES = Path(__file__).parents[2] / "examples"


def run(designer, **more):
    return mixnet.classic.run(TOWN, designer=designer, **LIMITS, **more)


def random_set(problem):
    return problem.repair(problem.rng.integers(12, size=(4, 2)))


class Endless(mixnet.RouteDesigner):
    def __init__(self, ask):
        self.ask, self.seen = ask, []

    def design(self, problem):
        while True:
            lines = random_set(problem)
            self.seen.append(plain_score(TOWN, [line.nodes.tolist() for line in lines])[:2])
            self.ask(problem, lines)


class Fixed(mixnet.RouteDesigner):
    def __init__(self, routes):
        self.routes = routes

    def design(self, problem):
        return [mixnet.Line(route) for route in self.routes]


@given(st.lists(st.lists(st.integers(0, 11), max_size=9), max_size=7), st.integers(2, 6))
def test_anything_is_repaired_into_a_feasible_set_which_then_stays(routes, min_nodes):
    limits = LIMITS | {"min_nodes": min_nodes}
    problem = mixnet.classic.problem(TOWN, **limits)
    found = repaired(problem, routes)
    assert is_feasible(TOWN, found, **limits)
    assert repaired(problem, found) == found


def test_repair_finds_a_cover_with_no_node_to_spare():
    limits = {"routes": 3, "min_nodes": 2, "max_nodes": 6}
    found = repaired(mixnet.classic.problem(grid(4, 4), **limits), [])
    assert is_feasible(grid(4, 4), found, **limits)


@pytest.mark.parametrize(("objective", "total"), [("passenger", 0), ("operator", 1)])
def test_the_problem_gives_the_pairs_the_limits_and_the_score(objective, total):
    problem = mixnet.classic.problem(TOWN, objective=objective, **LIMITS)
    pairs, lines = problem.pairs, random_set(problem)
    assert pairs.weight.tolist() == TOWN.trips[pairs.origin, pairs.destination].tolist()
    assert pairs.weight.sum() == TOWN.trips.sum()
    assert attrs.astuple(problem.line_limits) == (4, 2, 6)
    expected = plain_score(TOWN, [line.nodes.tolist() for line in lines])
    estimate = problem.estimate(lines)
    assert (estimate.users_cost, estimate.operator_cost) == pytest.approx(expected[:2])
    assert estimate.total_cost == pytest.approx(expected[total])
    assert problem.evaluate(lines)["direct_share"] == pytest.approx(expected[2])
    assert problem.estimate([*lines, lines[0]]).total_cost == math.inf


def test_an_infeasible_answer_is_refused_with_its_rules_unless_repair_is_asked_for():
    designer = Fixed([[0, 1, 2], [0, 4]])
    rules = "route 2 must keep to the links.*must be 4 routes, not 2.*cover every node.*--repair"
    with pytest.raises(mixnet.PluginError, match=rules):
        run(designer)
    assert is_feasible(TOWN, run(designer, repair=True).routes, **LIMITS)


@pytest.mark.parametrize(
    "ask",
    [
        lambda problem, lines: problem.estimate(lines),
        lambda problem, lines: problem.evaluate(lines),
        lambda problem, lines: problem.scorer.score(lines),
    ],
)
@pytest.mark.parametrize(("objective", "column"), [("passenger", 0), ("operator", 1)])
def test_a_designer_is_stopped_at_its_budget_and_its_best_is_kept(ask, objective, column):
    result = run(designer := Endless(ask), evaluations=12, objective=objective)
    assert result.summary["search"]["evaluations"] == 12
    assert result.summary["search"]["stopped_by"] == "evaluations"
    best = min(score[column] for score in designer.seen[:12])
    assert result.metrics[f"{objective}_min"] == pytest.approx(best)


def test_each_set_of_a_batch_counts():
    designer = Endless(lambda problem, lines: problem.scorer.score_many([lines] * 5))
    assert run(designer, evaluations=12).summary["search"]["evaluations"] == 12
    assert len(designer.seen) == 3


def test_a_kernel_gets_no_score_beyond_the_budget():
    scores = []

    class Compiled(mixnet.RouteDesigner):
        def design(self, problem):
            lines, table = random_set(problem), np.full((4, 6), -1)
            for row, line in zip(table, lines, strict=True):
                row[: len(line.nodes)] = line.nodes
            scores.extend(score_routes(problem.scorer.tables(), table)[0] for _ in range(5))
            return lines

    assert run(Compiled(), evaluations=3).summary["search"]["evaluations"] == 3
    assert np.isfinite(scores).tolist() == [True, True, True, False, False]


@pytest.mark.parametrize("designer", ["greedy-paths", "greedy-od", "line-pool"])
def test_the_built_in_designers_of_cities_run_here(designer):
    assert is_feasible(TOWN, run(designer).routes, **LIMITS)


def test_a_search_that_knows_no_limits_runs_with_repair():
    assert is_feasible(TOWN, run("cost-search", repair=True, evaluations=100).routes, **LIMITS)


def test_a_released_plugin_runs_with_repair():
    designer = runpy.run_path(EXAMPLES / "busiest_pairs.py")["BusiestPairs"](count=1)
    with pytest.raises(mixnet.PluginError, match="must be 4 routes, not 1"):
        run(designer)
    assert is_feasible(TOWN, run(designer, repair=True).routes, **LIMITS)


def test_a_key_that_has_no_effect_here_is_refused():
    with pytest.raises(mixnet.InputError, match=r"buses\.preset has no effect"):
        run("greedy-od", settings={"buses.preset": "operable"})
