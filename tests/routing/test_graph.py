import heapq

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from mixnet.routing.graph import UNREACHED, Graph, pop, push


def test_arcs_are_grouped_by_their_tail_and_remember_their_place():
    graph = Graph.of(4, np.array([2, 0, 2]), np.array([1, 3, 0]), np.array([1.001, 2.0, 0.029]))
    assert graph.start.tolist() == [0, 1, 1, 3, 3]
    assert graph.head.tolist() == [3, 0, 1]
    assert graph.ms.tolist() == [2000, 29, 1001]
    assert graph.arc.tolist() == [1, 2, 0]


keys = st.integers(-UNREACHED, UNREACHED) | st.integers(0, 3)


@given(st.lists(st.none() | st.tuples(keys, st.integers(0, 2**28 - 1)), min_size=20))
def test_the_queue_behaves_like_heapq(steps):
    queue, expected = np.zeros(len(steps) + 2, np.int64), []
    for step in [*steps, *[None] * len(steps)]:
        if step:
            push(queue, *step)
            heapq.heappush(expected, step)
        elif expected:
            assert pop(queue) == heapq.heappop(expected)
        assert queue[0] == len(expected)
