"""A designer is held to its budget, whatever it does."""

import itertools
import math
import time
from contextlib import suppress

import numpy as np
import pytest

import mixnet
from mixnet.testing import scenario

STREET = scenario("street")


def line(problem, ends):
    ids = list(problem.network.ids)
    return mixnet.Line(problem.roads.shortest_path(*map(ids.index, ends)))


def compose(design, **search):
    designer = type("Trial", (mixnet.RouteDesigner,), {"design": lambda _, p: design(p)})()
    settings = {f"search.{key}": value for key, value in search.items()}
    return mixnet.compose(STREET, designer=designer, settings=settings, cache=False)


def way_out(run):
    return "".join(run.lines.query("direction == 0")["node"])


def test_a_designer_that_never_stops_leaves_the_cheapest_lines_that_it_priced():
    prices = []

    def design(problem):
        for ends in itertools.cycle(["cd", "ag", "ce"]):
            prices.append((problem.estimate([line(problem, ends)]).total_cost, ends))

    run = compose(design, evaluations=7)
    assert len(prices) == 7 and min(prices)[1] == "ag"
    assert way_out(run) == "abcdefg"
    counts = {"evaluations": 7, "estimates": 7, "full_evaluations": 0}
    assert run.summary["search"] == counts | {"stopped_by": "evaluations"}
    assert run.progress["cost_per_trip"].iloc[-1] == pytest.approx(min(prices)[0] / 12)


def test_a_full_evaluation_weighs_as_much_as_the_scenario_says():
    left = []

    def design(problem):
        while True:
            left.append(problem.evaluations_left)
            problem.evaluate([line(problem, "ag")])

    assert compose(design, evaluations=25, evaluation_weight=10).summary["search"] == {
        "evaluations": 20,
        "estimates": 0,
        "full_evaluations": 2,
        "stopped_by": "evaluations",
    }
    assert left == [25, 15, 5]


def test_a_designer_that_keeps_to_the_budget_has_its_own_answer_run():
    def design(problem):
        while problem.evaluations_left:
            problem.estimate([line(problem, "ag")])
        return []

    run = compose(design, evaluations=3)
    assert run.metrics["lines"] == 0 and run.summary["search"]["stopped_by"] is None


def test_catching_the_stop_buys_nothing():
    def design(problem):
        problem.estimate([line(problem, "ag")])
        for _ in range(3):
            with suppress(BaseException):
                problem.estimate([])
        return []

    run = compose(design, evaluations=1)
    assert way_out(run) == "abcdefg" and run.summary["search"]["estimates"] == 1


@pytest.mark.parametrize("idle", [lambda: None, lambda: time.sleep(0.01)], ids=["busy", "asleep"])
def test_a_designer_that_asks_for_nothing_is_stopped_by_its_time(idle):
    def design(problem):
        problem.report([line(problem, "ag")], temperature=0.5, nothing=math.nan)
        while True:
            idle()

    run = compose(design, max_cpu_s=0.1)
    assert run.summary["search"]["stopped_by"] == "max_cpu_s" and way_out(run) == "abcdefg"
    assert list(run.progress) == ["evaluations", "cost_per_trip", "temperature"]


def test_a_designer_that_is_stopped_with_nothing_to_show_names_the_key():
    with pytest.raises(mixnet.PluginError, match=r"Raise search\.max_cpu_s"):
        compose(lambda _: sum(1 for _ in itertools.count()), max_cpu_s=0.05)


@pytest.mark.parametrize("designer", ["cost-search", "line-pool"])
@pytest.mark.parametrize("budget", [1, 30, 400])
def test_the_built_in_searches_keep_to_any_budget(designer, budget):
    settings = {"search.evaluations": budget}
    run = mixnet.compose(scenario("town"), designer=designer, settings=settings)
    assert 0 < run.summary["search"]["evaluations"] <= budget


def test_each_point_of_a_front_costs_what_a_run_of_it_does(tmp_path):
    sets = [["ag"], [], ["ad", "dg"]]
    run = compose(lambda p: mixnet.Front([[line(p, ends) for ends in each] for each in sets]))
    alone = [compose(lambda p, each=each: [line(p, ends) for ends in each]) for each in sets]
    assert run.front["total_cost"].tolist() == [each.metrics["total_cost"] for each in alone]
    assert run.lines.equals(alone[0].lines)
    points = run.front[["users_cost", "operator_cost"]].to_numpy()
    beaten = [
        any(np.all(other <= own) and np.any(other < own) for other in points) for own in points
    ]
    assert run.front["is_dominated"].tolist() == beaten
    run.save(tmp_path / "run")
    loaded = mixnet.Run.load(tmp_path / "run")
    loaded.check()
    assert loaded.front_lines["point"].unique().tolist() == [0, 2]


@pytest.mark.parametrize("departures", [3, [11]])
def test_a_line_runs_the_departures_that_its_designer_fixed(departures):
    def design(problem):
        return [mixnet.Line(line(problem, "ag").nodes, departures=departures)]

    assert compose(design).frequencies["departures"].tolist() == np.ravel(departures).tolist()


@pytest.mark.parametrize("departures", [[3, 4], 2.5, -1])
def test_departures_that_fit_no_timetable_are_refused(departures):
    with pytest.raises(mixnet.PluginError, match="departures"):
        compose(lambda p: [mixnet.Line(line(p, "ag").nodes, departures=departures)])
