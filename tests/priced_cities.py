"""Small generated cities whose problems can price lines."""

import numpy as np

import mixnet
from commands import SMALL


class Fixed(mixnet.RouteDesigner):
    def __init__(self, draw):
        self.draw = draw

    def design(self, problem):
        return self.draw(problem)


def problem_of(**settings):
    return mixnet.problem(SMALL, settings=settings)


def random_lines(problem, count, seed):
    rng, roads, demand = np.random.default_rng(seed), problem.roads, problem.demand
    ends = roads.nearest[np.column_stack([demand.origin, demand.destination])]
    pairs = rng.choice(ends[ends[:, 0] != ends[:, 1]], count)
    return [mixnet.Line(roads.shortest_path(*pair)) for pair in pairs]
