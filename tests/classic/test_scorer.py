import math

import attrs
import numpy as np
import pandas as pd
import pytest

import mixnet
from instances import LIMITS, grid, plain_score, repaired
from mixnet.classic import Instance, Scorer, read_instance, read_routes

NO = math.inf
TIMES = {
    "whole": lambda rng, shape: rng.integers(1, 9, shape),
    "some of no length": lambda rng, shape: rng.integers(0, 3, shape),
    "tenths, which tie but for rounding": lambda rng, shape: rng.integers(1, 40, shape) / 10,
    "fractional": lambda rng, shape: rng.uniform(0.1, 9, shape).round(6),
    "around the end of a byte": lambda rng, shape: rng.integers(10, 45, shape),
    "large": lambda rng, shape: rng.integers(200, 100_000, shape),
}


def random_sets(instance, count, **limits):
    problem, rng = mixnet.classic.problem(instance, **limits), np.random.default_rng(1)
    shape = count, limits["routes"], 3
    return [repaired(problem, ends) for ends in rng.integers(instance.node_count, size=shape)]


def test_a_case_worked_on_paper():
    """From 0 to 2 the direct ride takes 7 minutes, as does 1 + 5 + 1 with a change: it is direct.
    From 0 to 4 there is one change, and it takes 1 + 5 + 1 + 2 minutes."""
    link_min = np.full((5, 5), NO)
    for a, b, minutes in (0, 1, 1), (1, 2, 1), (0, 3, 3), (3, 2, 4), (2, 4, 2):
        link_min[a, b] = link_min[b, a] = minutes
    trips = np.zeros((5, 5))
    trips[0, 2], trips[0, 4] = 3, 1
    score = Scorer(Instance(link_min=link_min, trips=trips)).score([[0, 3, 2], [0, 1], [1, 2, 4]])
    assert score == ((3 * 7 + 9) / 4, 11, 0.75, 0.25, 0, 0)


@pytest.mark.parametrize("times", TIMES)
@pytest.mark.parametrize(("columns", "rows", "count"), [(4, 3, 25), (10, 7, 2)])
def test_it_agrees_with_a_plain_twin(times, columns, rows, count):
    instance = grid(columns, rows, minutes=TIMES[times])
    sets = random_sets(instance, count, routes=columns + 2, min_nodes=2, max_nodes=2 * columns)
    scorer, expected = Scorer(instance), np.array([plain_score(instance, each) for each in sets])
    assert np.array([scorer.score(each) for each in sets]) == pytest.approx(expected, abs=1e-9)
    assert scorer.score_many(sets) == pytest.approx(expected[:, :2], abs=1e-9)


def test_the_two_directions_of_a_link_may_differ():
    instance = grid(4, 3)
    instance = attrs.evolve(instance, link_min=instance.link_min + 3 * np.tri(12))
    for routes in random_sets(instance, 10, **LIMITS):
        assert Scorer(instance).score(routes) == pytest.approx(plain_score(instance, routes))


def test_a_batch_on_several_threads_keeps_its_order():
    instance = grid(4, 3)
    sets = random_sets(instance, 7, **LIMITS)
    scores = Scorer(instance).score_many(sets * 300)
    assert scores.tolist() == [list(Scorer(instance).score(each)[:2]) for each in sets] * 300


def test_a_set_that_strands_riders_has_no_finite_cp():
    scorer, apart = Scorer(grid(2, 2)), [[0, 1], [2, 3]]
    assert scorer.score(apart).passenger_min == NO > scorer.score(apart).operator_min
    assert scorer.score([[0, 1, 3]]).passenger_min == NO
    for off_the_links in [[0, 3, 1], [0, 2]], [[0, 1, 3, 2, 99]]:
        assert scorer.score(off_the_links)[:2] == (NO, NO)


@pytest.mark.real_data
def test_it_reproduces_the_published_scores(data):
    published = pd.read_csv(data / "classic" / "published-scores.csv", dtype=str)
    assert len(published) >= 18
    for name, routes, *printed in published.itertuples(index=False):
        folder = data / "classic" / name
        instance = read_instance(folder)
        score = Scorer(instance).score(read_routes(folder / f"published/{routes}.txt", instance))
        for found, text in zip(np.multiply(score, [1, 1, *[100] * 4]), printed, strict=True):
            digits = max(len(text.partition(".")[2]), 2)
            assert found == pytest.approx(float(text), abs=0.50001 / 10**digits), (name, routes)
