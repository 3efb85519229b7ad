"""`mixnet.problem`, as it is used in a notebook."""

import numpy as np
import pytest

import mixnet
from commands import SMALL
from mixnet_plugins.designers.greedy_paths import GreedyPaths


@pytest.fixture(scope="module")
def problem():
    return mixnet.problem(SMALL)


def test_it_is_the_problem_that_a_run_poses(problem):
    metrics = mixnet.compose(SMALL).metrics
    assert problem.evaluate(GreedyPaths().design(problem)).items() <= metrics.items()
    assert metrics["lines"] > 0 and problem.evaluations_left == np.inf


def test_the_parts_of_an_estimate_are_near_those_of_a_run(problem):
    lines = GreedyPaths().design(problem)
    estimate, metrics = problem.estimate(lines), problem.evaluate(lines)
    buses = metrics["cost_bus_capital"] + metrics["cost_bus_operating"]
    vehicles = metrics["cost_on_demand_capital"] + metrics["cost_on_demand_operating"]
    assert estimate.bus_cost == pytest.approx(buses, rel=0.2)
    assert estimate.operator_cost == pytest.approx(buses + vehicles, rel=0.2)
    assert estimate.users_cost == pytest.approx(metrics["total_cost"] - buses - vehicles, rel=0.2)
    assert estimate.riders.sum() == round(metrics["fixed_share"] * metrics["trips"])
    assert problem.estimate([]).bus_cost == 0


def test_it_solves_a_knapsack_and_says_when_there_is_no_solution(problem):
    def pack(least):
        weights = [[5, 4, 3]]
        program = mixnet.IntegerProgram(
            cost=[-10, -7, -6], matrix=weights, lower=[least], upper=[7]
        )
        return problem.solve(program).tolist()

    assert pack(0) == [0, 1, 1]
    with pytest.raises(ValueError, match="infeasible"):
        problem.solve(mixnet.IntegerProgram(cost=[1], matrix=[[2]], lower=[1], upper=[1]))


def test_a_wrong_attribute_suggests_the_right_one(problem):
    with pytest.raises(AttributeError, match="Did you mean 'tracked_paths'"):
        _ = problem.tracked_path
    with pytest.raises(AttributeError, match="Did you mean 'frequencies'"):
        _ = mixnet.compose(SMALL).frequency
