from math import prod

import attrs

from cities import city_of, demand_of, street
from line_problems import design_problem
from mixnet_plugins.designers import GreedyOd, GreedyPaths, NoLines


def problem_of(pairs, kept=None, max_walk_min=0):
    demand = demand_of([(*pair, 0) for pair in pairs])
    return design_problem(city_of(street(10), demand, kept, limits={"max_walk_min": max_walk_min}))


def lines_of(problem, **options):
    return [line.nodes.tolist() for line in GreedyOd(**options).design(problem)]


def test_riders_of_earlier_lines_do_not_count_for_later_ones():
    pairs = [(0, 3)] * 4 + [(1, 2)] * 3 + [(3, 1)] * 3 + [(7, 5)] * 2 + [(8, 9)]
    assert lines_of(problem_of(pairs)) == [[0, 1, 2, 3], [7, 6, 5], [8, 9]]


def test_the_first_line_with_too_few_riders_ends_the_design():
    # The line from 5 to 9 would have five riders, but its turn never comes.
    pairs = [(0, 1)] * 3 + [(2, 3)] * 2 + [(5, 9), (6, 9), (7, 9), (8, 9), (9, 5)]
    assert lines_of(problem_of(pairs), min_rider_share=0.3) == [[0, 1]]


def test_ties_go_to_the_lowest_origin():
    assert lines_of(problem_of([(8, 7), (2, 1)])) == [[2, 1], [8, 7]]


def test_trips_count_at_the_nearest_kept_nodes_unless_those_are_one():
    network = street(10)
    kept = (network.from_node <= 7) & (network.to_node <= 7)
    problem = problem_of([(8, 9)] * 5 + [(0, 1)] * 2 + [(5, 7), (5, 8), (5, 9)], kept, 12)
    assert lines_of(problem) == [[5, 6, 7], [0, 1]]


def test_both_greedy_designers_are_tuned_equally_hard():
    paths, od = (
        {field.name: field.metadata["tune"] or [field.default] for field in attrs.fields(designer)}
        for designer in (GreedyPaths, GreedyOd)
    )
    assert prod(map(len, paths.values())) == prod(map(len, od.values()))
    assert set(paths["min_rider_share"]) <= set(od["min_rider_share"])


def test_the_designer_none_draws_nothing_where_a_line_would_be_full():
    assert NoLines().design(problem_of([(0, 9)] * 50)) == []
