import numpy as np
import pytest

import mixnet
from line_problems import design_problem, random_city, random_lines
from small_worlds import one_street, plan

NAMES = "abcdefghij"
STREET = one_street(NAMES, block_m=100)


def stops_of(run):
    stops = run.lines[run.lines["is_open"] == 1]
    return ["".join(way["node"]) for _, way in stops.groupby("direction")]


def test_the_busiest_nodes_become_stops_first():
    # e has most trip ends and rules out c to g. Then come b and h, and h rules out i.
    rows = [("e", "a", 0), ("e", "j", 5), ("d", "j", 9)]
    run = plan(STREET, rows, [NAMES], buses__preset="operable")
    assert stops_of(run) == ["abehj", "jheba"]
    assert run.legs["mode"].tolist() == ["bus", "bus", "on_demand"]


def test_named_stops_stay_if_they_keep_their_distance(caplog):
    run = plan(STREET, [("b", "i", 0)], [NAMES], stops="abfij", buses__preset="operable")
    assert stops_of(run) == ["abfij", "jifba"]
    assert "not served" not in caplog.text


def test_named_stops_that_are_too_close_are_thinned_and_counted(caplog):
    run = plan(STREET, [("b", "i", 0)], [NAMES], stops="bcdi", buses__preset="operable")
    assert stops_of(run) == ["bi", "ib"]
    assert "2 of the 4 stops" in caplog.text


@pytest.mark.parametrize("seed", range(4))
def test_stops_keep_their_distance_and_leave_no_room_for_another(seed):
    city = random_city(seed, buses={"min_stop_spacing_m": 700})
    problem = design_problem(city)
    for line in random_lines(city, seed)[:3]:
        route = problem.route(line)
        for direction in set(route.direction):
            is_open = route.is_open[route.direction == direction]
            assert is_open[0] and is_open[-1]
            stops_m = 300 * np.flatnonzero(is_open[1:-1])
            assert np.all(np.diff(stops_m) >= 700)
            for other_m in 300 * np.flatnonzero(~is_open[1:-1]):
                assert np.abs(stops_m - other_m).min() < 700


def test_a_run_gives_the_same_stops_and_cost_again(tmp_path):
    scenario = {"generator.nodes": 600, "generator.requests": 300, "buses.preset": "operable"}
    first = mixnet.compose(scenario, assigner="insertion", out=tmp_path / "run", report=False)
    given = {"designer.path": tmp_path / "run"}
    again = mixnet.compose(scenario, assigner="insertion", designer="given", settings=given)
    assert 0 < first.lines["is_open"].mean() < 1
    assert again.lines.equals(first.lines)
    assert again.metrics == first.metrics
