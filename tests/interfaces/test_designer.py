import re

import numpy as np
import pytest

import mixnet
from cities import city_of, demand_of, street
from line_problems import ask_designer, design_problem
from mixnet import Line


@pytest.fixture(scope="module")
def problem():
    """A street of six nodes, of which vehicles may not use the last."""
    network = street(6)
    trips = [(3, 0), (1, 2), (0, 4), (0, 5), (4, 5), (4, 5), (4, 5)]
    kept = (network.from_node < 5) & (network.to_node < 5)
    return design_problem(city_of(network, demand_of([(*trip, 0) for trip in trips]), kept))


def ask(answer, problem):
    class Mine(mixnet.RouteDesigner):
        name = "mine"

        def design(self, problem):
            return answer()

    return ask_designer(Mine(), problem)


@pytest.mark.parametrize(
    ("answer", "fault"),
    [
        (lambda: None, "expected a list of mixnet.Line, got None"),
        (lambda: Line([0, 1]), "expected a list of mixnet.Line, got Line"),
        (lambda: [[0, 1]], "it holds [0, 1]"),
        (lambda: [Line([0, 2])], "from node 0 to node 2, but no road does"),
        (lambda: [Line([1, 1])], "from node 1 to node 1, but no road does"),
        (lambda: [Line([4, 5])], "node 5 of a line is not on the roads"),
        (lambda: [Line([0, -1])], "node -1 of a line is not on the roads"),
        (lambda: [Line([0, 99])], "node 99 of a line is not on the roads"),
        (lambda: [Line([0, 1], back=[2, 0])], "from node 2 to node 0, but no road does"),
        (lambda: [Line([0, 1], back=[5, 4])], "node 5 is not on the roads"),
        (lambda: [Line([0, 1], stops=[0, 3])], "stop at node 3, which its buses do not pass"),
        (lambda: [Line([0, 1], name="A"), Line([1, 2], name="A")], "2 lines are named 'A'"),
        (lambda: [Line([0])], "two nodes or more"),
        (lambda: [Line([0, 1], back=[1])], "a way back needs two nodes or more"),
        (lambda: [Line([0, 1.5])], "expected whole numbers"),
        (lambda: 1 / 0, "raised ZeroDivisionError"),
    ],
)
def test_a_wrong_answer_is_blamed_on_the_designer(problem, answer, fault):
    with pytest.raises(mixnet.PluginError, match=f"designer 'mine' .*{re.escape(fault)}"):
        ask(answer, problem)


def test_lines_without_a_name_get_the_free_numbers(problem):
    lines = [Line([0, 1]), Line([1, 2], name="1"), Line([2, 3])]
    assert [route.name for route in ask(lambda: iter(lines), problem)] == ["2", "1", "3"]


def test_the_busiest_pairs_are_counted_on_the_roads(problem):
    assert problem.busiest_pairs(9) == [(0, 4), (1, 2), (3, 0)]
    assert problem.busiest_pairs(1, among=np.array([0, 1])) == [(1, 2)]
    assert problem.busiest_pairs(1, among=np.zeros(7, bool)) == []
