import attrs
import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from cities import grid, network_of, street
from mixnet.kernels import drives_from, drives_to
from mixnet.routing import contraction, hierarchy
from mixnet.routing.roads import MAX_TABLE_BYTES, Roads


def uneven(seed):
    """Times from a millisecond to a quarter of an hour."""
    network = grid(12, seed)
    return attrs.evolve(
        network, drive_s=10 ** np.random.default_rng(seed).uniform(-3, 3, network.arc_count)
    )


def tangle(seed, count=60):
    """Random arcs with no plan, which need many shortcuts."""
    rng = np.random.default_rng(seed)
    pairs = {(a, b) for a, b in rng.integers(0, count, (6 * count, 2)).tolist() if a != b}
    arcs = [(a, b, rng.integers(1, 9), 60) for a, b in sorted(pairs)]
    return network_of(rng.random((count, 2)), arcs, two_way=False)


NETWORKS = {
    "two nodes": street(2),
    "street": street(40),
    "ties": attrs.evolve(grid(9), drive_s=np.ones(grid(9).arc_count)),
    "dead ends": grid(10, 1, one_way=0.5, missing=0.3),
    "several sweeps": grid(20, 2),
    "uneven": uneven(3),
    "tangle": tangle(4),
}


@pytest.fixture(scope="module", params=NETWORKS)
def network(request):
    return NETWORKS[request.param]


@pytest.fixture(
    scope="module", params=[MAX_TABLE_BYTES, 4 * 6**2, 0], ids=["table", "both", "labels"]
)
def roads(request, network):
    roads = Roads(network, network.drivable, request.param)
    assert bool(len(roads.times.table)) == bool(request.param)
    return roads


@pytest.fixture(scope="module")
def expected_s(network):
    return dijkstras_s(network)


def dijkstras_s(network):
    arcs, shape = network.drivable, (network.node_count, network.node_count)
    ends = network.from_node[arcs].astype(np.int32), network.to_node[arcs].astype(np.int32)
    return dijkstra(csr_array((network.drive_s[arcs], ends), shape=shape))


def test_all_times_equal_dijkstras(roads, expected_s):
    found = roads.drive_s(roads.nodes[:, None], roads.nodes)
    np.testing.assert_allclose(found, expected_s[np.ix_(roads.nodes, roads.nodes)], rtol=1e-12)


@pytest.mark.parametrize("streets", [grid(20, 2), uneven(3), tangle(4, 300)])
@pytest.mark.parametrize("core", [25, 100])
@pytest.mark.parametrize("at_once", [1, 400], ids=["gate by gate", "spread"])
def test_drives_between_one_node_and_many_equal_dijkstras(streets, core, at_once):
    """The tangle has labels with more gates than a record holds."""
    roads, expected_s = Roads(streets, streets.drivable, 4 * core**2), dijkstras_s(streets)
    for one in roads.nodes[::7]:
        for others in np.array_split(roads.nodes, -(-len(roads.nodes) // at_once)):
            there_s, back_s = np.empty((2, len(others)))
            drives_from(roads.times, one, others, there_s)
            drives_to(roads.times, others, one, back_s)
            assert np.abs(there_s - expected_s[one, others]).max() < 1e-6
            assert np.abs(back_s - expected_s[others, one]).max() < 1e-6


def test_the_times_hold_when_the_room_for_shortcuts_runs_out_and_sweeps_are_many(
    network, expected_s, monkeypatch
):
    monkeypatch.setattr(contraction, "_ROOM_PER_ARC", 1)
    monkeypatch.setattr(hierarchy, "_CORE_SWEEP_WIDTH", 7)
    test_all_times_equal_dijkstras(Roads(network, network.drivable), expected_s)


@pytest.mark.parametrize("shape", [(3, 40), (40, 3), (300, 300), (0, 5), (5, 0)])
def test_a_matrix_of_any_shape_equals_dijkstras(roads, expected_s, shape):
    sources, targets = (np.random.default_rng(0).choice(roads.nodes, size) for size in shape)
    found = roads.drive_matrix(sources, targets)
    assert (found.dtype, found.shape) == (np.float32, shape)
    np.testing.assert_allclose(found, expected_s[np.ix_(sources, targets)], rtol=1e-6)


def test_a_path_follows_roads_and_is_shortest_through_each_waypoint(roads, expected_s):
    graph = roads.to_networkx()
    for a, b, c in np.random.default_rng(0).choice(roads.nodes, (30, 3)):
        path = roads.shortest_path(a, b, c).tolist()
        assert (path[0], path[-1]) == (a, c)
        assert b in path
        expected = expected_s[a, b] + expected_s[b, c]
        assert nx.path_weight(graph, path, "drive_s") == pytest.approx(expected, abs=1e-6)


def middle_of_a_street():
    network = street(5)
    return Roads(network, np.isin(network.from_node + network.to_node, [3, 5]))


def test_nodes_off_the_roads_know_the_nearest_on_them():
    roads = middle_of_a_street()
    assert roads.contains(range(-1, 6)).tolist() == [False, False, True, True, True, False, False]
    assert roads.nearest.tolist() == [1, 1, 2, 3, 3]
    assert roads.nearest_walk_s.tolist() == [360, 0, 0, 0, 360]


def test_two_single_nodes_give_a_number():
    assert isinstance(middle_of_a_street().drive_s(1, 3), float)


@pytest.mark.parametrize("node", [-1, 0, 5])
def test_driving_to_a_node_off_the_roads_is_refused(node):
    roads = middle_of_a_street()
    for ask in (roads.drive_s, roads.shortest_path, lambda a, b: roads.drive_matrix([a], [b])):
        with pytest.raises(ValueError, match=f"node {node} is not on the roads"):
            ask(1, node)
