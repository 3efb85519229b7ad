import json

import attrs
import numpy as np
import pytest

import mixnet
from cities import city_of, demand_of, network_of, street
from commands import SMALL
from line_problems import ask_designer, design_problem
from mixnet_plugins.designers.given.designer import Given

# A two-way street 0-1-2-3, and a slow two-way side street 1-4-2.
POINTS = [(0, 0), (1, 0), (2, 0), (3, 0), (1, 1)]
SIDE = network_of(
    POINTS, [(0, 1, 9, 90), (1, 2, 9, 90), (2, 3, 9, 90), (1, 4, 20, 50), (4, 2, 20, 70)]
)
MAIN = (SIDE.from_node != 4) & (SIDE.to_node != 4)
WHOLE = "line_id,direction,sequence,node,is_stop\n"


@pytest.fixture
def given(tmp_path):
    """Return each route of a table as its nodes, and the nodes at which it is open."""

    def routes(text, network=SIDE, kept=None, stops="auto", **tables):
        (tmp_path / "lines.csv").write_text(text)
        problem = design_problem(city_of(network, demand_of([(0, 1, 0)]), kept, **tables))
        found = ask_designer(Given(path=tmp_path / "lines.csv", stops=stops), problem)
        return {r.name: (r.nodes.tolist(), r.nodes[r.is_open].tolist()) for r in found}

    return routes


def listed(*nodes):
    return "line_id,node\n" + "".join(f"A,{node}\n" for node in nodes)


def test_stops_are_joined_by_shortest_paths_and_are_the_only_stops(given, caplog):
    assert given(listed(0, 3)) == {"A": ([0, 1, 2, 3, 3, 2, 1, 0], [0, 3, 3, 0])}
    assert given(listed(0, 3), stops="all")["A"][1] == [0, 1, 2, 3, 3, 2, 1, 0]
    assert not caplog.text


def test_a_listed_street_is_driven_even_where_another_way_is_quicker(given):
    network = network_of(POINTS[:3], [(0, 1, 99, 9), (0, 2, 9, 9), (2, 1, 9, 9)])
    assert given(listed(0, 1), network)["A"][0] == [0, 1, 1, 0]


def test_a_loop_needs_no_way_back(given):
    assert given(listed(1, 4, 2, 1))["A"][0] == [1, 4, 2, 1]


def test_the_way_back_serves_a_stop_on_a_one_way_street(given):
    arcs = [(0, 1, 9, 9), (1, 2, 9, 9), (2, 3, 9, 9), (3, 0, 9, 9), (3, 1, 9, 9), (2, 0, 9, 9)]
    network = network_of(POINTS[:4], arcs, two_way=False)
    assert given(listed(0, 2, 3), network)["A"] == ([0, 1, 2, 3, 3, 1, 2, 0], [0, 2, 3, 3, 2, 0])


def test_rows_go_by_sequence_and_ids_stay_text(given):
    network = attrs.evolve(street(3), ids=["007", "7", "NA"])
    routes = given("Route;Stop Sequence;Node\n01;10;007\n1;1;7.0\n01;9;7\n1;2;NA\n", network)
    assert [(name, nodes[:2]) for name, (nodes, _) in routes.items()] == [
        ("01", [1, 0]),
        ("1", [1, 2]),
    ]


def test_spellings_that_look_alike_are_one_line_and_one_node(given):
    network = attrs.evolve(street(2), ids=["S\u00fcd", "Nord"])
    routes = given("line_id,node\nA 1,Su\u0308d\nA\u00a01,Nord\n", network)
    assert routes == {"A 1": ([0, 1, 1, 0], [0, 1, 1, 0])}


def test_return_empty_holds_for_a_listed_way_back_too(given, caplog):
    text = "line_id,direction,node\nA,0,1\nA,0,2\nA,1,2\nA,1,4\nA,1,1\n"
    assert given(text)["A"] == ([1, 2, 2, 4, 1], [1, 2, 2, 4, 1])
    assert given(text, buses={"return_empty": True})["A"] == ([1, 2, 2, 1], [1, 2])
    assert "not by the one listed" in caplog.text


def test_where_riders_may_board_counts_before_where_they_did(given, tmp_path, caplog):
    text = WHOLE + "A,0,0,0,1\nA,0,1,1,0\nA,0,2,2,1\nA,1,0,2,0\nA,1,1,1,0\nA,1,2,0,0\n"
    assert given(text)["A"][1] == [0, 2, 2, 0]
    text = text.replace("\n", ",1\n").replace("is_stop,1", "is_stop,is_open")
    summary = {"scenario": {"buses": {"return_empty": False}}}
    (tmp_path / "summary.json").write_text(json.dumps(summary))
    assert given(text)["A"][1] == [0, 1, 2, 2, 1, 0]
    assert given(text, stops="listed")["A"][1] == [0, 2, 2, 0]
    assert given(WHOLE) == {}
    given(text.replace(",2,1,1\n", ",3,1,1\n"))
    assert "this network lacks: 1." in caplog.text


def test_a_line_on_removed_streets_is_moved_with_a_warning(given, caplog):
    assert given(listed(0, 1, 4, 2), kept=MAIN)["A"][0] == [0, 1, 2, 2, 1, 0]
    assert "removed 1 of their nodes and 2 of their arcs. Use --reducer none" in caplog.text
    assert given(listed(4, 3), kept=MAIN)["A"] == ([1, 2, 3, 3, 2, 1], [1, 3, 3, 1])


def test_a_stop_on_a_footway_is_moved_without_blaming_the_reducer(given, caplog):
    network = network_of(POINTS[:3], [(0, 1, 9, 9), (1, 2, np.nan, 9)])
    assert given(listed(0, 2), network)["A"][0] == [0, 1, 1, 0]
    assert "such as '2'" in caplog.text
    assert "reducer" not in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("line_id,node\nA,0\n\nA,03\n", r"lines.csv, line 4, column 'node': '03' is not a node"),
        ("line_id,node\nA,0\n,3\n", "line 3, column 'line_id': an empty cell"),
        ("line_id,place\nA,0\n", "no column 'node'"),
        ("line_id,node\n", "lists no lines"),
        (listed(0, 0), "only one node"),
        (listed(4, 1), "shrinks to one node.*--reducer none"),
        (WHOLE + "A,2,0,0,1\n", "must be 0"),
        (WHOLE + "A,0,first,0,1\n", "whole number"),
        (WHOLE + "A,0,0,0,maybe\n", "must be 1 or 0"),
        (WHOLE + "A,0,0,0,1\nA,0,0,1,1\n", "line 3.*comes twice"),
        (WHOLE + "A,0,0,0,1\nA,0,1,1,0\n", "fewer than two stops"),
    ],
)
def test_a_faulty_table_is_refused_with_its_place(given, text, message):
    with pytest.raises(mixnet.InputError, match=message):
        given(text, kept=MAIN)


@pytest.mark.parametrize(("name", "message"), [(None, "needs"), ("x", "exist"), (".", "not a run")])
def test_a_path_that_holds_no_lines_is_refused(tmp_path, name, message):
    problem = design_problem(city_of(SIDE, demand_of([(0, 1, 0)])))
    with pytest.raises(mixnet.InputError, match=message):
        Given(path=name and tmp_path / name).design(problem)


@pytest.mark.parametrize("return_empty", [False, True])
def test_a_runs_lines_give_the_same_run_again(tmp_path, return_empty):
    scenario = SMALL | {"buses.return_empty": return_empty, "assigner": "insertion"}
    first = mixnet.compose(scenario, designer="greedy-od", out=tmp_path / "run")
    again = mixnet.compose(scenario | {"designer": {"name": "given", "path": tmp_path / "run"}})
    assert first.metrics["lines"] > 1
    assert again.lines.equals(first.lines)
    assert again.metrics == first.metrics


def test_a_run_whose_lines_had_few_stops_is_repeated_exactly(tmp_path):
    class Express(mixnet.RouteDesigner):
        def design(self, problem):
            paths = [problem.roads.shortest_path(*pair) for pair in problem.busiest_pairs(6)]
            return [mixnet.Line(path, stops=[*path[::3], path[-1]]) for path in paths]

    first = mixnet.compose(SMALL, designer=Express(), out=tmp_path / "run")
    again = mixnet.compose(SMALL, designer=Given(path=tmp_path / "run"))
    assert not first.lines["is_open"].all()
    assert again.lines.equals(first.lines) and again.metrics == first.metrics
