"""Designers where travellers choose, or where money and fleets are limited."""

import attrs
import numba
import numpy as np
import pytest

import mixnet
from commands import SMALL
from mixnet_plugins.designers.greedy_od import GreedyOd
from mixnet_plugins.designers.greedy_paths import GreedyPaths
from mixnet_plugins.mode_choice.logit import Logit

FLEET, BUDGET = "on_demand.max_fleet", "limits.max_operator_cost"
QUICK = SMALL | {"assigner": "insertion"}
CHOICE = QUICK | {
    "generator.requests": 2500,
    "generator.nodes": 500,
    "mode_choice": "logit",
    "costs": {"ride_per_h": 10, "walk_per_h": 20, "wait_per_h": 20},
    "fares": {"transit": 1.5, "on_demand": 1.5},
    "buses.preset": "operable",
}
RIDERS = CHOICE | {"search.objective": "ridership", BUDGET: 800}
BUSES = RIDERS | {FLEET: 0}


class Stranger(mixnet.RouteDesigner):
    """Written for captive riders: it knows neither `objective` nor provisions."""

    name = "stranger"

    def design(self, problem):
        lines = [mixnet.Line(problem.roads.shortest_path(*p)) for p in problem.busiest_pairs(4)]
        best = min([lines[:2], lines], key=lambda each: problem.estimate(each).total_cost)
        assert problem.evaluate(best)["total_cost"] > 0 < problem.simulate(best)["total_cost"]
        return best


def search(scenario, iterations, **how):
    settings = {"designer.iterations": iterations}
    return mixnet.compose(scenario, designer="cost-search", settings=settings, **how)


@pytest.mark.parametrize("designer", ["greedy-paths", "greedy-od", "annealing", Stranger()])
def test_a_designer_wins_riders_within_the_budget(designer):
    scenario = BUSES | {"search.evaluations": 400, "search.lines": 3}
    metrics = mixnet.compose(scenario, designer=designer).metrics
    assert metrics["ridership"] > 0 < metrics["lines"] and metrics["operator_cost"] <= 800


def test_the_searching_designers_win_more_riders_than_the_papers():
    paper = mixnet.compose(BUSES, designer="greedy-paths", simulate=True).metrics
    pool = mixnet.compose(BUSES, designer="line-pool", simulate=True).metrics
    found = search(RIDERS, 6000, simulate=True).metrics
    assert found["ridership"] > 1.05 * paper["ridership"]
    assert pool["ridership"] > paper["ridership"]
    assert max(found["operator_cost"], pool["operator_cost"]) <= 800


def test_for_the_least_cost_no_search_is_worse_than_no_service():
    nothing = mixnet.compose(CHOICE | {FLEET: 0}, designer="none").metrics["total_cost"]
    assert search(CHOICE, 1000).metrics["total_cost"] <= 1.01 * nothing
    pool = mixnet.compose(CHOICE | {FLEET: 0}, designer="line-pool")
    assert pool.metrics["total_cost"] <= 1.01 * nothing


def test_the_estimate_comes_near_the_days_ridership_where_buses_have_room():
    problem = mixnet.problem(BUSES | {BUDGET: 2000})
    lines = GreedyPaths().design(problem)
    estimate, day = problem.estimate(lines), problem.simulate(lines)
    assert estimate.ridership == pytest.approx(day["ridership"], rel=0.1)
    assert estimate.objective == -estimate.ridership


@pytest.mark.parametrize("budget", [450, 700, 950])
def test_the_estimate_spends_the_budget_to_within_a_bus_and_no_more(budget):
    problem = mixnet.problem(BUSES | {BUDGET: budget, "buses.max_capacity": 20})
    spent = problem.estimate(GreedyOd().design(problem)).operator_cost
    assert budget - 1.1 * problem.rules.costs.capital(20) < spent <= budget


def test_the_estimate_follows_a_day_on_which_buses_are_full():
    keen = Logit(constants={"transit": 3.0})
    crowded = BUSES | {"generator.requests": 6000, "buses.max_capacity": 20}
    problem = mixnet.problem(crowded, mode_choice=keen)
    lines = GreedyPaths().design(problem)[:3]
    day = problem.simulate(lines)
    assert day["denied_share"] > 0.3
    assert problem.estimate(lines).ridership == pytest.approx(day["ridership"], rel=0.15)


class AlwaysTheSame(mixnet.ModeChoice):
    name = "always-the-same"

    def draw(self, problem):
        return Logit().draw(attrs.evolve(problem, rng=np.random.default_rng(3)))


def test_a_sample_of_equal_draws_is_estimated_as_one_of_them():
    problem = mixnet.problem(BUSES, mode_choice=AlwaysTheSame())
    lines = GreedyPaths().design(problem)
    one, sample = problem.estimate(lines), problem.expected(lines)
    assert one.ridership == sample.ridership > 0
    assert sample.total_cost == pytest.approx(one.total_cost)
    assert np.array_equal(one.departures, sample.departures)


def test_the_expected_riders_are_the_mean_over_the_draws():
    problem = mixnet.problem(CHOICE | {FLEET: 0})
    lines = [attrs.evolve(line, departures=6) for line in GreedyOd().design(problem)[:3]]
    draws = [problem.under(mixnet.Provision(), draw=n).estimate(lines).ridership for n in range(6)]
    assert np.ptp(draws) > 0.05 * np.mean(draws)
    assert problem.expected(lines).ridership == pytest.approx(np.mean(draws), rel=0.01)


def test_where_few_travel_the_search_runs_vans_alone():
    thin = RIDERS | {"generator.requests": 300, BUDGET: 400, "search.evaluations": 900}
    found = mixnet.compose(thin, designer="cost-search").metrics
    assert not found["lines"] and found["on_demand_fleet"] >= 3


def test_a_design_is_scored_on_other_travellers_than_it_was_searched_on():
    problem = mixnet.problem(BUSES)
    lines, run = GreedyOd().design(problem), mixnet.compose(BUSES, designer="greedy-od")
    assert (run.travellers["outside_mode"] != problem.travellers.outside_mode).mean() > 0.1
    first, second = (problem.sketch(lines, 0, draw=draw).estimate.bearable for draw in (0, 1))
    assert np.isclose(first, second).mean() < 0.5


@pytest.mark.parametrize("limit", [{BUDGET: 900}, {FLEET: 3}])
def test_with_captive_riders_the_search_keeps_a_limit_and_beats_its_starts(limit):
    run = search(QUICK | limit, 1500)
    starts = [mixnet.compose(QUICK | limit, designer=n) for n in ("greedy-paths", "greedy-od")]
    assert run.metrics["total_cost"] < min(start.metrics["total_cost"] for start in starts)
    assert run.metrics["operator_cost"] <= limit.get(BUDGET, np.inf)
    assert run.metrics["on_demand_fleet"] <= limit.get(FLEET, np.inf)


def test_line_pool_draws_lines_for_captive_riders_who_have_no_vehicle():
    run = mixnet.compose(QUICK | {BUDGET: 500, FLEET: 0}, designer="line-pool")
    assert run.metrics["lines"] and run.metrics["operator_cost"] <= 500


@pytest.mark.parametrize("evaluations", [1, 3, 30, 300, 2500])
def test_the_search_ends_by_itself_within_its_evaluations(evaluations):
    scenario = RIDERS | {"search.evaluations": evaluations, "generator.requests": 600}
    spent = mixnet.compose(scenario, designer="cost-search").summary["search"]
    assert spent["evaluations"] <= evaluations and not spent["stopped_by"]


def test_the_result_is_the_same_on_one_thread_and_on_two(monkeypatch):
    found = []
    for threads in (2, 1):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        found.append(search(BUSES | {"generator.requests": 800}, 12_100))
    assert found[0].lines.equals(found[1].lines) and len(found[0].lines)
