import attrs
import numpy as np
import pytest
from scipy.sparse.csgraph import dijkstra

from cities import grid, street
from mixnet import Walks


def expected_s(network, limit_s):
    matrix = np.zeros((network.node_count, network.node_count))
    matrix[network.from_node, network.to_node] = network.walk_s
    walk_s = dijkstra(matrix, directed=False).round(3)
    return np.where(walk_s <= limit_s, walk_s, np.inf)


@pytest.mark.parametrize("limit_s", [0, 500, 7200])
def test_walks_equal_dijkstras_over_every_street_both_ways(limit_s):
    network = grid(17, one_way=0.5)
    walk_s = np.random.default_rng(0).uniform(100, 900, network.arc_count)
    network, nodes = attrs.evolve(network, walk_s=walk_s), np.arange(network.node_count)
    found = Walks(network, limit_s).walk_s(nodes[:, None], nodes)
    np.testing.assert_array_equal(found, expected_s(network, limit_s))


def test_surroundings_come_nearest_first_and_survive_later_searches():
    network = grid(8)
    walks, expected = Walks(network, 700), expected_s(network, 700)
    for node in np.random.default_rng(0).integers(0, 64, 200):
        near, walk_s = walks.around(node)
        assert sorted(near) == np.flatnonzero(np.isfinite(expected[node])).tolist()
        assert walk_s.tolist() == expected[node, near].tolist() == sorted(walk_s)


def test_all_walks_from_some_nodes_are_their_surroundings_end_to_end():
    walks, nodes = Walks(grid(8), 700), [9, 3, 9]
    index, end, walk_s = walks.all_from(nodes)
    for place, node in enumerate(nodes):
        near, seconds = walks.around(node)
        assert end[index == place].tolist() == near.tolist()
        assert walk_s[index == place] == pytest.approx(seconds)


def test_a_walk_of_exactly_the_limit_is_allowed():
    assert Walks(street(4), 720).walk_s(0, [2, 3]).tolist() == [720, np.inf]


@pytest.mark.parametrize("node", [-1, 4])
def test_a_walk_from_an_unknown_node_is_refused(node):
    with pytest.raises(ValueError, match=f"node {node} is not in the network"):
        Walks(street(4), 720).around(node)
