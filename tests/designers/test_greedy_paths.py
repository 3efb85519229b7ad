from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

from cities import city_of, demand_of, network_of, street
from line_problems import design_problem, random_city
from mixnet import InputError, Line
from mixnet_plugins.designers import GreedyPaths


def problem_of(network, paths, capacity=1):
    """Riders who cannot walk at all, and so travel from one end of their path to the other."""
    demand = demand_of([(path[0], path[-1], 0) for path in paths])
    tables = {"limits": {"max_walk_min": 0}, "on_demand": {"capacity": capacity}}
    return design_problem(city_of(network, demand, **tables), paths)


def lines_of(problem, **options):
    return [line.nodes.tolist() for line in GreedyPaths(**options).design(problem)]


def test_figure_4_keeps_the_rider_whose_path_is_covered_furthest():
    # The line is 1, 2, 3. Each way on has two riders, and the arc to 4 comes last in a tie.
    arcs = [(a, b, 60, 360) for a, b in [(1, 2), (2, 3), (3, 6), (3, 5), (3, 4), (0, 1)]]
    network = network_of([(500 * node, 0) for node in range(7)], arcs)
    paths = [[1, 2, 3, 4], [1, 2], [1, 2], [2, 3, 5], [3, 4], [3, 5], [3, 6], [3, 6]]
    assert lines_of(problem_of(network, paths))[0] == [1, 2, 3, 4]


@pytest.mark.parametrize(("newcomers", "end"), [(3, 2), (5, 3)])
def test_a_rider_with_one_arc_covered_weighs_as_much_as_four_newcomers(newcomers, end):
    arcs = [(a, b, 60, 360) for a, b in [(0, 1), (1, 2), (1, 3)]]
    network = network_of([(500 * node, 0) for node in range(4)], arcs)
    paths = [[0, 1]] * 9 + [[0, 1, 2]] + [[1, 3]] * newcomers
    assert lines_of(problem_of(network, paths))[0] == [0, 1, end]


@pytest.mark.parametrize(("drop", "nodes"), [(0.7, [1, 2]), (0.9, [1, 2, 3]), (1.0, [0, 1, 2, 3])])
def test_a_line_ends_where_the_load_has_dropped_by_the_given_share(drop, nodes):
    paths = [[1, 2]] * 6 + [[1, 2, 3]] * 3 + [[0, 1, 2]]  # loads of 1, 10 and 3
    assert lines_of(problem_of(street(5), paths), max_load_drop=drop)[0] == nodes


def test_the_peak_load_must_exceed_a_full_vehicle_and_its_share_of_the_requests():
    paths = [[0, 1]] * 5 + [[3, 4]] * 3 + [[6, 7]] * 2
    assert lines_of(problem_of(street(8), paths, capacity=2)) == [[0, 1], [3, 4]]
    assert lines_of(problem_of(street(8), paths), min_load_share=0.3) == [[0, 1]]


def test_the_first_line_with_too_few_new_riders_ends_the_design():
    paths = [[0, 1]] * 5 + [[3, 4]] * 3 + [[6, 7]] * 2
    assert lines_of(problem_of(street(8), paths), min_rider_share=0.3) == [[0, 1], [3, 4]]


def test_a_line_that_nobody_can_use_ends_the_design_even_without_a_threshold():
    city = city_of(street(9), demand_of([(0, 8, 0)] * 9), limits={"max_walk_min": 0})
    assert lines_of(design_problem(city, [[3, 4]] * 9), min_rider_share=0) == []


def test_there_are_no_lines_when_everybody_walked():
    city = city_of(street(3), demand_of([(0, 1, 0)] * 9))
    assert lines_of(design_problem(city, [[]] * 9)) == []


def test_a_threshold_out_of_range_is_refused():
    with pytest.raises(InputError, match="max_load_drop must be at most 1"):
        GreedyPaths(max_load_drop=98)


@pytest.mark.parametrize("seed", range(12))
def test_the_lines_are_those_of_a_slow_and_obvious_algorithm_1(seed):
    city = random_city(seed, 150, limits={"max_walk_min": 4}, on_demand={"capacity": 2})
    rng, roads = np.random.default_rng(seed), city.roads
    ends = roads.nearest[city.demand.origin], roads.nearest[city.demand.destination]
    paths = [  # with detours, so that some riders pass an arc twice
        roads.shortest_path(a, *rng.choice(roads.nodes, rng.integers(3)), b).tolist()
        for a, b in zip(*ends, strict=True)
    ]
    problem, drop = design_problem(city, paths), (0.8, 0.9, 1.0)[seed % 3]
    expected = slow_algorithm_1(problem, paths, drop)
    assert expected
    assert lines_of(problem, max_load_drop=drop) == expected


def slow_algorithm_1(problem, paths, drop):
    streets = list(zip(problem.network.from_node, problem.network.to_node, strict=True))
    waiting, lines = dict(enumerate(paths)), []
    while True:
        flow = Counter(arc for path in waiting.values() for arc in set(pairwise(path)))
        first = max(streets, key=lambda arc: flow[arc])
        line, loads = list(first), [flow[first]]
        slow_extend(line, loads, first, streets, waiting, drop)
        line.reverse()
        backward = {rider: path[::-1] for rider, path in waiting.items()}
        slow_extend(line, loads, first[::-1], [arc[::-1] for arc in streets], backward, drop)
        line.reverse()
        if max(loads) <= max(0.0005 * len(paths), problem.rules.on_demand.capacity):
            return lines
        served = waiting.keys() & set(problem.coverage(Line(line)).request)
        if len(served) < 0.005 * len(paths):
            return lines
        lines.append(line)
        waiting = {rider: path for rider, path in waiting.items() if rider not in served}


def slow_extend(line, loads, first, streets, paths, drop):
    arcs = {rider: list(pairwise(path)) for rider, path in paths.items()}
    aboard = {(r, i) for r in arcs for i, arc in enumerate(arcs[r]) if arc == first}
    while True:
        options = []
        for arc in (arc for arc in streets if arc[0] == line[-1]):
            stay = {(r, i + 1) for r, i in aboard if arcs[r][i + 1 : i + 2] == [arc]}
            start = {(r, 0) for r in arcs if arcs[r][:1] == [arc]}
            weights = {r: 1 for r, _ in start}
            weights |= {r: (1 + len(set(pairwise(line)) & set(arcs[r]))) ** 2 for r, _ in stay}
            options.append((sum(weights.values()), len(weights), arc[1], stay | start))
        weight, load, node, aboard = max(options, key=lambda option: option[0])
        if not weight or node in line or 1 - load / max([*loads, load]) >= drop - 1e-12:
            return
        line.append(node)
        loads.append(load)
