from itertools import pairwise

import numpy as np
import pytest

from cities import network_of, street
from line_problems import random_city, random_lines
from mixnet import Line, Roads
from mixnet.service.routes import close_line


def route_of(line, network, return_empty=False):
    return close_line(line, "A", Roads(network, network.drivable), return_empty=return_empty)


def streets(two_way, one_way):
    pairs = [*two_way, *(pair[::-1] for pair in two_way), *one_way]
    points = [(node, 0) for node in range(np.max(pairs) + 1)]
    return network_of(points, [(*pair, 60, 360) for pair in pairs], two_way=False)


def test_buses_come_back_along_two_way_streets_even_past_a_short_cut():
    route = route_of(Line([0, 1, 2]), streets([(0, 1), (1, 2), (0, 2)], []))
    assert route.nodes.tolist() == [0, 1, 2, 2, 1, 0]
    assert route.direction.tolist() == [0, 0, 0, 1, 1, 1]
    assert route.offset_s.tolist() == [0, 60, 120, 120, 180, 240]
    assert route.is_open.all()
    assert route.cycle_s == 240


def test_the_way_back_goes_round_a_one_way_street():
    network = streets([(0, 1), (2, 3)], [(1, 2), (2, 4), (4, 1)])
    assert route_of(Line([0, 1, 2, 3]), network).nodes[4:].tolist() == [3, 2, 4, 1, 0]


def test_the_way_back_has_no_spur_where_a_deviation_uses_the_line_itself():
    network = streets([(0, 1), (2, 3)], [(1, 2), (3, 4), (4, 0)])
    assert route_of(Line([0, 1, 2, 3]), network).nodes[4:].tolist() == [3, 4, 0]


def test_a_loop_has_no_way_back():
    route = route_of(Line([0, 1, 2, 0]), streets([], [(0, 1), (1, 2), (2, 0)]))
    assert route.nodes.tolist() == [0, 1, 2, 0]
    assert not route.direction.any()


def test_an_added_way_back_can_run_empty():
    route = route_of(Line([0, 1]), street(2), return_empty=True)
    assert route.is_open.tolist() == [True, True, False, False]


def test_a_given_way_back_carries_riders_and_is_joined_up_by_empty_runs():
    route = route_of(Line(range(5), back=[3, 2]), street(5), return_empty=True)
    assert route.nodes[5:].tolist() == [4, 3, 2, 1, 0]
    assert route.is_open[5:].tolist() == [False, True, True, False, False]


def test_a_line_with_stops_is_open_there_alone():
    route = route_of(Line([0, 1, 2], stops=[0, 2]), street(3))
    assert route.nodes[route.is_open].tolist() == [0, 2, 2, 0]


@pytest.mark.parametrize("seed", range(10))
def test_every_route_is_a_cycle_on_the_roads_with_the_times_of_its_streets(seed):
    city = random_city(seed)
    graph = city.roads.to_networkx()
    for line in random_lines(city, seed):
        route = close_line(line, "A", city.roads, return_empty=False)
        assert route.nodes[route.direction == 0].tolist() == line.nodes.tolist()
        assert route.nodes[-1] == route.nodes[0]
        for a, b in pairwise(range(len(route.nodes))):
            step_s = route.offset_s[b] - route.offset_s[a]
            if route.direction[a] == route.direction[b]:
                assert step_s == graph.edges[route.nodes[a], route.nodes[b]]["drive_s"]
            else:
                assert (route.nodes[a], step_s) == (route.nodes[b], 0)
