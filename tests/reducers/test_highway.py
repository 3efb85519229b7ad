import attrs
import networkx as nx
import numpy as np
import pytest

from cities import grid, network_of, street
from mixnet import InputError, ReductionProblem
from mixnet.interfaces.reducer import ask_reducer
from mixnet_plugins.reducers.connect import connect
from mixnet_plugins.reducers.highway import Highway
from mixnet_plugins.reducers.none import NoReduction
from mixnet_plugins.reducers.outposts import outposts


def town(seed, side=12):
    """A grid with many chains, dead ends and footways, and with ties if the seed is odd."""
    network = grid(side, seed, one_way=0.15, missing=0.35)
    drive_s = network.drive_s // 20 if seed % 2 else network.drive_s
    is_footway = np.random.default_rng(seed).random(network.arc_count) < 0.04
    return attrs.evolve(network, drive_s=np.where(is_footway, np.nan, drive_s))


def reduce(network, max_walk_s, **options):
    return ask_reducer(Highway(**options), ReductionProblem(network=network, max_walk_s=max_walk_s))


def driving(network, arcs):
    graph = nx.DiGraph()
    columns = network.from_node[arcs], network.to_node[arcs], network.drive_s[arcs]
    graph.add_weighted_edges_from(zip(*columns, strict=True))
    return graph


def within_walk(network, nodes, max_walk_s):
    graph = nx.Graph()
    graph.add_weighted_edges_from(
        zip(network.from_node, network.to_node, network.walk_s, strict=True)
    )
    return set(nx.multi_source_dijkstra_path_length(graph, set(nodes), cutoff=max_walk_s))


def times_between(graph, nodes):
    found = (nx.single_source_dijkstra_path_length(graph, node) for node in nodes)
    return [[times[node] for node in nodes] for times in found]


@pytest.mark.parametrize("max_walk_s", [0, 250, 700, 5000])
@pytest.mark.parametrize(("neighbourhood", "rounds"), [(2, 5), (8, 1), (8, 5), (20, 1)])
def test_the_result_is_strongly_connected_and_within_everybodys_walk(
    max_walk_s, neighbourhood, rounds
):
    for seed in range(8):
        network = town(seed)
        kept = reduce(network, max_walk_s, neighbourhood=neighbourhood, rounds=rounds)
        before, after = driving(network, network.drivable), driving(network, kept)
        assert nx.is_strongly_connected(after)
        assert within_walk(network, after, max_walk_s) == within_walk(network, before, max_walk_s)


@pytest.mark.parametrize("seed", range(6))
def test_selected_nodes_keep_their_driving_times(seed):
    network, highway = town(seed), Highway(neighbourhood=12)
    problem = ReductionProblem(network=network, max_walk_s=500)
    nodes = network.nodes_of(highway._select(problem, network.drivable))
    nodes = np.union1d(nodes, outposts(problem, nodes))
    kept = highway.reduce(problem)
    assert 1 < len(nodes) <= len(network.nodes_of(kept)) < len(network.nodes_of(network.drivable))
    full = times_between(driving(network, network.drivable), nodes)
    assert times_between(driving(network, kept), nodes) == full


@pytest.mark.parametrize("seed", range(6))
def test_connect_keeps_the_times_between_any_nodes(seed):
    network = town(seed)
    nodes = np.random.default_rng(seed).choice(network.nodes_of(network.drivable), 12)
    full = times_between(driving(network, network.drivable), nodes)
    assert times_between(driving(network, connect(network, nodes)), nodes) == full


@pytest.mark.parametrize("middle", [1, 2])
def test_connect_adds_no_street_where_an_equal_way_passes_a_selected_node(middle):
    square = [(0, 1, 10, 60), (1, 3, 10, 60), (0, 2, 10, 60), (2, 3, 10, 60)]
    network = network_of([(0, 0), (0, 1), (1, 0), (1, 1)], square)
    assert network.nodes_of(connect(network, [0, middle, 3])).tolist() == [0, middle, 3]


def test_an_outpost_lies_as_near_to_the_selected_nodes_as_the_walk_allows():
    problem = ReductionProblem(network=street(10, walk_s=100), max_walk_s=200)
    assert outposts(problem, np.array([0, 1, 2])).tolist() == [7]


def test_further_rounds_prune_more_until_somebody_would_be_stranded():
    network = town(0, side=20)
    arcs = [reduce(network, 7000, neighbourhood=8, rounds=rounds).sum() for rounds in (1, 2, 3)]
    assert network.drivable.sum() > arcs[0] > arcs[1] > arcs[2]
    once, often = (reduce(network, 300, neighbourhood=8, rounds=rounds) for rounds in (1, 9))
    assert np.array_equal(once, often)


def test_the_result_is_the_same_however_the_searches_are_split(monkeypatch):
    network = town(1, side=20)
    whole = reduce(network, 600, neighbourhood=15)
    monkeypatch.setattr("mixnet_plugins.reducers.select._LEAST_CHUNK", 7)
    monkeypatch.setattr("mixnet_plugins.reducers.connect._CHUNK", 7)
    assert np.array_equal(reduce(network, 600, neighbourhood=15), whole)


RING = network_of(
    [(0, 0), (0, 1), (1, 0)], [(n, (n + 1) % 3, 9, 9) for n in range(3)], two_way=False
)


@pytest.mark.parametrize("network", [street(2), street(30), RING, grid(6)], ids=repr)
@pytest.mark.parametrize("reducer", [Highway(rounds=3), NoReduction()], ids=repr)
def test_a_graph_too_small_for_highways_is_kept_whole(network, reducer):
    kept = ask_reducer(reducer, ReductionProblem(network=network, max_walk_s=600))
    assert np.array_equal(kept, network.drivable)


@pytest.mark.parametrize("name", ["neighbourhood", "rounds"])
def test_options_below_one_are_refused(name):
    with pytest.raises(InputError, match=f"{name} must be at least 1"):
        Highway(**{name: 0})
