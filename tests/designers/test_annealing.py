from itertools import combinations, combinations_with_replacement

import networkx as nx
import numpy as np
import pytest

import mixnet
from instances import LIMITS, grid, is_feasible, plain_score
from mixnet_plugins.designers.annealing.designer import Annealing
from mixnet_plugins.designers.annealing.picking import picked
from mixnet_plugins.designers.annealing.pool import likely_routes
from mixnet_plugins.designers.annealing.state import AnnealingState

SHORT = {"designer.effort": 0.1}


def every_score(instance, *, routes, min_nodes, max_nodes):
    graph = nx.from_numpy_array(instance.is_link)
    paths = [
        path
        for start in graph
        for path in nx.all_simple_paths(graph, start, range(start + 1, len(graph)), max_nodes - 1)
        if len(path) >= min_nodes
    ]
    scores = [
        plain_score(instance, each)[:2] for each in combinations_with_replacement(paths, routes)
    ]
    return sorted({(round(cp, 9), co) for cp, co in scores if cp < np.inf})


@pytest.mark.parametrize("seed", range(3))
def test_it_equals_brute_force_on_a_small_instance(seed):
    instance, limits = grid(3, 2, seed=seed), {"routes": 2, "min_nodes": 2, "max_nodes": 5}
    scores = every_score(instance, **limits)
    front = [each for n, each in enumerate(scores) if all(each[1] < co for _, co in scores[:n])]

    def run(objective):
        return mixnet.classic.run(
            instance, objective=objective, settings={"designer.effort": 0.02}, **limits
        )

    assert run("passenger").metrics["passenger_min"] == pytest.approx(front[0][0])
    assert run("operator").metrics["operator_min"] == front[-1][1]
    found = run("front").front[["passenger_min", "operator_min"]].to_numpy()
    assert found == pytest.approx(np.array(front))


@pytest.mark.parametrize("objective", ["passenger", "operator", "front"])
@pytest.mark.parametrize("evaluations", [1, 40, 2000])
def test_it_keeps_any_budget(objective, evaluations):
    town = grid(4, 3, minutes=lambda rng, shape: rng.uniform(1, 9, shape))
    result = mixnet.classic.run(town, objective=objective, evaluations=evaluations, **LIMITS)
    assert result.summary["search"]["evaluations"] <= evaluations
    assert is_feasible(town, result.routes, **LIMITS)


def test_the_set_picked_from_a_pool_has_its_best_direct_rides():
    town = grid(3, 3)
    state = AnnealingState(mixnet.classic.problem(town, routes=3, min_nodes=2, max_nodes=4), None)
    pool = likely_routes(state, 0)
    share = (town.trips + town.trips.T)[np.triu_indices(9, 1)]

    def cost(rows):
        return pool.times_min[list(rows)].min(axis=0) @ share

    state.stop_min *= 10  # so small a pool needs more heat to be searched through
    found = [pool.routes.tolist().index(route) for route in picked(state, pool, 3000).tolist()]
    assert cost(found) == min(map(cost, combinations(range(len(pool.routes)), 3)))


def test_a_seed_finds_the_same_routes_again():
    def routes(seed):
        limits = {"routes": 6, "min_nodes": 3, "max_nodes": 9}
        return mixnet.classic.run(grid(6, 5), seed=seed, evaluations=2000, **limits).routes

    assert routes(1) == routes(1) != routes(2)


def test_in_a_city_its_lines_cost_less_than_none():
    problem = mixnet.problem(
        {"generator.nodes": 300, "generator.requests": 1000, "search.lines": 4}
    )
    lines = Annealing(effort=0.1).design(problem)
    assert 1 <= len(lines) <= 4
    assert problem.estimate(lines).total_cost < problem.estimate([]).total_cost


@pytest.mark.real_data
@pytest.mark.parametrize(
    ("name", "objective", "journals"),
    [("mumford0", "passenger", 14.09), ("mumford1", "operator", 408)],
)
def test_a_tenth_of_its_usual_search_matches_the_journals(data, name, objective, journals):
    result = mixnet.classic.run(data / "classic" / name, objective=objective, settings=SHORT)
    assert result.metrics[f"{objective}_min"] <= journals
