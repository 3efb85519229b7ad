import attrs
import numpy as np
import pytest

from cities import network_of, street
from mixnet import GraphReducer, PluginError, ReductionProblem
from mixnet.interfaces.reducer import ask_reducer

# Arcs 0 to 3 lead right and 4 to 7 left. The last street is a footway.
NETWORK = network_of(
    [(n, 0) for n in range(5)], [(n, n + 1, 10 if n < 3 else np.nan, 100) for n in range(4)]
)


@attrs.frozen
class Fixed(GraphReducer):
    name = "fixed"
    answer: object

    def reduce(self, problem):
        return self.answer


def mask(*arcs):
    return np.isin(np.arange(8), arcs)


@pytest.mark.parametrize(
    ("answer", "complaint"),
    [
        (None, "one boolean for each of the 8 arcs"),
        (np.arange(8), "one boolean"),
        (mask(0, 4)[:5], "one boolean"),
        (mask(), "kept no arc"),
        (mask(*range(8)), "not in network.drivable"),
        (mask(0, 1, 2), "not strongly connected"),
        (mask(0, 4, 2, 6), "not strongly connected"),
        (mask(0, 4), r"1 nodes, such as \['4'\]"),
    ],
)
def test_a_wrong_answer_is_blamed_on_the_reducer(answer, complaint):
    with pytest.raises(PluginError, match=f"reducer 'fixed' gave a wrong answer: .*{complaint}"):
        ask_reducer(Fixed(answer), ReductionProblem(network=NETWORK, max_walk_s=200))


def test_a_node_that_no_street_serves_is_not_stranded_by_the_reducer():
    assert ReductionProblem(network=NETWORK, max_walk_s=99).stranded([0, 1]).tolist() == [2, 3]


def test_a_walk_of_exactly_the_limit_strands_nobody():
    problem = ReductionProblem(network=street(3, walk_s=246), max_walk_s=4.1 * 60)
    assert problem.stranded([0]).tolist() == [2]
