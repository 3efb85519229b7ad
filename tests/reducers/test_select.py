import numpy as np
import pytest
from scipy.sparse.csgraph import floyd_warshall

from cities import grid
from mixnet_plugins.reducers.select import select


def by_definition(count, tail, head, time, size):
    """The paper's section 4.2 over all pairs, with each node inside its own neighbourhood."""
    matrix = np.zeros((count, count))
    matrix[tail, head] = time
    t = floyd_warshall(matrix)
    far_from_source = (t[:, :, None] <= t[:, None, :]).sum(axis=1) > size  # [source, node]
    far_from_target = (t[:, None, :] <= t[None, :, :]).sum(axis=0) > size  # [node, target]
    return [
        np.any(
            (t[:, [u]] + length + t[[w], :] == t)
            & np.isfinite(t)
            & far_from_source[:, [u]]
            & far_from_target[[w], :]
        )
        for u, w, length in zip(tail, head, time, strict=True)
    ]


@pytest.mark.parametrize("size", [1, 3, 8, 20])
@pytest.mark.parametrize("times", [[1], [1, 2, 3], [1, 1, 1, 2, 30], range(1, 1000)], ids=str)
def test_local_searches_find_what_the_definition_does_over_all_pairs(size, times):
    for seed in range(8):
        network = grid(9, seed, one_way=0.3, missing=0.3)
        tail, head = network.from_node[network.drivable], network.to_node[network.drivable]
        ms = np.random.default_rng(seed).choice(times, len(tail))
        expected = by_definition(81, tail, head, ms, size)
        assert select(81, tail, head, ms / 1000, size).tolist() == expected


def test_the_middle_of_a_street_is_selected():
    # With three nodes to a neighbourhood, an end node's covers two steps. Going right, arcs
    # must start at node 3 or later, and end at node 6 or earlier.
    tail, head = np.r_[0:9, 1:10], np.r_[1:10, 0:9]
    found = select(10, tail, head, np.ones(18), 3)
    assert tail[found].tolist() == [3, 4, 5, 4, 5, 6]
    assert head[found].tolist() == [4, 5, 6, 3, 4, 5]
