import attrs
import networkx as nx
import numpy as np
import pytest

from cities import grid, network_of, street
from mixnet import InputError


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"ids": [1, "1"]}, "unique"),
        ({"x": [0]}, "one length"),
        ({"walk_s": [1]}, "one length"),
        ({"y": [0, np.nan]}, "coordinates"),
        ({"to_node": [2, 0]}, "by their position"),
        ({"to_node": [-1, 0]}, "by their position"),
        ({"to_node": [0.5, 0]}, "whole numbers"),
        ({"to_node": [0, 0]}, "loops"),
        ({"from_node": [0, 0], "to_node": [1, 1]}, "parallel"),
        ({"drive_s": [-1, 1]}, "driving times"),
        ({"drive_s": [np.inf, 1]}, "driving times"),
        ({"walk_s": [-1, 1]}, "walking times"),
        ({"walk_s": [np.nan, 1]}, "walking times"),
    ],
)
def test_a_malformed_network_is_refused(change, complaint):
    with pytest.raises(ValueError, match=complaint):
        attrs.evolve(street(2), **change)


def test_a_time_that_would_overflow_the_searches_is_refused_by_the_users_ids():
    with pytest.raises(InputError, match="from node b to node a takes 9999999 s"):
        attrs.evolve(street(2), ids="ab", drive_s=[1, 9_999_999])


def test_times_are_whole_milliseconds_and_never_zero():
    assert attrs.evolve(street(2), drive_s=[0, 1.23456]).drive_s.tolist() == [0.001, 1.235]


@pytest.mark.parametrize("seed", range(5))
def test_drivable_is_the_largest_strong_component_without_footways(seed):
    network = grid(8, seed, one_way=0.4)
    is_road = np.random.default_rng(seed).random(network.arc_count) > 0.1
    network = attrs.evolve(network, drive_s=np.where(is_road, network.drive_s, np.nan))
    arcs = np.column_stack([network.from_node, network.to_node])
    graph = nx.DiGraph(arcs[is_road].tolist())
    largest = graph.subgraph(max(nx.strongly_connected_components(graph), key=len))
    assert network.drivable.tolist() == [largest.has_edge(*arc) for arc in arcs]


def test_arcs_are_found_by_their_ends():
    assert street(3).arcs_between([0, 2, 0, 2], [1, 1, 2, 2]).tolist() == [0, 3, -1, -1]


def test_no_arc_leads_to_an_unknown_node():
    assert street(3).arcs_between([0, 1, -1], [3, -2, 4]).tolist() == [-1, -1, -1]


def test_the_nearest_on_foot_may_be_against_a_one_way_street_or_missing():
    points = [(node, 0) for node in range(4)]
    network = network_of(points, [(0, 1, 5, 30), (1, 2, 5, 40)], two_way=False)
    nearest, walk_s = network.nearest_on_foot([0, 2])
    assert nearest.tolist() == [0, 0, 2, -1]
    assert walk_s.tolist() == [0, 30, 0, np.inf]
